//! The four tables of a fund of generations. Their years are calendar years.

use std::collections::BTreeMap;

use super::holder::{self, interest};
use crate::contracts::generations::{FIRST_YEAR, Generation, Schedule};
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedRow;
use crate::input::{Reader, Source};
use crate::support::text::{grouped, near_miss};

const fn calendar_year(name: &'static str, meaning: &'static str) -> Field {
    Field::whole(name, meaning).between(FIRST_YEAR as f64, 2350.0)
}

const YEAR: Field = calendar_year("year", "Calendar year.").aliases(&["année", "calendar_year", "exercice"]);

pub const GENERATIONS: Schema = Schema::new(
    "generations",
    &[
        Field::identifier("generation", "Its name, usually the year in which it opened."),
        calendar_year("maturity_year", "Year in which its capital is paid.").aliases(&["échéance", "année_échéance"]),
        holder::GUARANTEED_RATE,
        holder::PROFIT_SHARE,
    ],
);

pub const SUBSCRIPTIONS: Schema = Schema::new(
    "subscriptions",
    &[
        Field::text("generation", "Name of the generation."),
        YEAR,
        Field::amount("amount", "Capital subscribed, net of any loading.").aliases(&["montant"]),
    ],
);

pub const SURRENDERS: Schema = Schema::new(
    "surrenders",
    &[
        YEAR,
        Field::amount("capital", "Capital surrendered, without its interest.").aliases(&["montant"]),
        interest("guaranteed_rate", "The guarantee of this capital.")
            .optional("that of its generation")
            .aliases(&["tmg"]),
    ],
);

pub const SERVED_RATES: Schema = Schema::new(
    "served_rates",
    &[
        YEAR,
        Field::rate("rate", "Rate served to every generation.").between(-0.1, 0.3).aliases(&["taux", "taux_servi"]),
    ],
);

/// The most rows in each table, since every subscription is projected apart.
const MOST_ROWS: usize = 20_000;

fn year(row: CheckedRow, name: &str) -> i32 {
    row.number(name) as i32
}

impl Reader<'_> {
    /// Reads generations and their subscriptions, then takes out the surrenders.
    pub fn schedule(
        &mut self,
        generations: &Source,
        subscriptions: &Source,
        surrenders: Option<&Source>,
    ) -> Option<Schedule> {
        let generations = self.rows("generations", generations, &GENERATIONS, |rows| {
            let generation = |row: CheckedRow| Generation {
                name: row.text("generation").unwrap_or_default().to_owned(),
                maturity_year: year(row, "maturity_year"),
                guaranteed_rate: row.number("guaranteed_rate"),
                profit_share: row.number("profit_share"),
            };
            Some(rows.into_iter().map(generation).collect::<Vec<_>>())
        });
        let mut schedule = self.rows("subscriptions", subscriptions, &SUBSCRIPTIONS, |rows| {
            let Some(generations) = generations else { return Some(None) };
            let subscriptions: Vec<_> = rows.into_iter().filter_map(|row| subscription(row, &generations)).collect();
            Some(Some(Schedule::new(generations, &subscriptions)))
        });
        let Some(surrenders) = surrenders else { return schedule.flatten() };
        self.rows("surrenders", surrenders, &SURRENDERS, |mut rows| {
            let Some(Some(schedule)) = &mut schedule else { return Some(()) };
            rows.sort_by_key(|row| year(*row, "year"));
            for row in rows {
                if let Err(left) =
                    schedule.surrender(year(row, "year"), row.number("capital"), row.optional("guaranteed_rate"))
                {
                    row.problem(
                        "capital",
                        format_args!("is more than the {} that is left in {}", grouped(left, 2), year(row, "year")),
                    );
                }
            }
            Some(())
        })?;
        schedule.flatten()
    }

    pub fn served_rates(&mut self, source: &Source) -> Option<BTreeMap<i32, f64>> {
        self.rows("served_rates", source, &SERVED_RATES, |rows| {
            let mut rates = BTreeMap::new();
            for row in rows {
                if rates.insert(year(row, "year"), row.number("rate")).is_some() {
                    row.problem("year", "has a rate already; keep one");
                }
            }
            Some(rates)
        })
    }

    fn rows<T>(
        &mut self,
        input: &str,
        source: &Source,
        schema: &Schema,
        build: impl FnOnce(Vec<CheckedRow>) -> Option<T>,
    ) -> Option<T> {
        self.table(input, source, schema, |table| {
            if table.len() > MOST_ROWS {
                table.problem(format_args!("there are more rows than the limit of {MOST_ROWS}; add them up by year"));
            }
            table.sound()?;
            build(table.rows().collect())
        })
    }
}

fn subscription(row: CheckedRow, generations: &[Generation]) -> Option<(usize, i32, f64)> {
    let name = row.text("generation")?;
    // An export may write a name that is a year as 2025.0.
    let as_year =
        |name: &str| name.parse::<f64>().ok().filter(|year| *year >= f64::from(FIRST_YEAR) && year.fract() == 0.0);
    let same_year = |of: &Generation| as_year(name).is_some_and(|year| as_year(&of.name) == Some(year));
    let named = generations.iter().position(|generation| generation.name == name);
    let Some(place) = named.or_else(|| generations.iter().position(same_year)) else {
        let hint = near_miss(name, generations.iter().map(|generation| generation.name.as_str()));
        row.problem("generation", format_args!("is not in the table of generations{hint}"));
        return None;
    };
    let maturity = generations[place].maturity_year;
    if year(row, "year") > maturity {
        row.problem("year", format_args!("is after {maturity}, when this generation matures"));
    }
    Some((place, year(row, "year"), row.number("amount")))
}
