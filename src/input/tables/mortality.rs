//! Life tables: survivors or death rates, long or wide, for one sex or both.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::holder::SEXES;
use super::usual_names;
use crate::contracts::Sex;
use crate::contracts::mortality::{DeathRates, LifeTable, Mortality};
use crate::input::binding::key;
use crate::input::field::{Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{MortalitySource, Reader, Source};
use crate::support::journal::Journal;

const SURVIVORS: Field = Field::number("lx", "Survivors at that age.").optional("see qx").aliases(&["survivants"]);
const DEATH_RATE: Field = Field::rate("qx", "Probability of dying within the year.").optional("see lx");

pub const MORTALITY: Schema = Schema::new(
    "mortality",
    &[
        Field::whole("age", "Age in years, without gaps.").aliases(&["x", "age x", "ages", "age/génération"]),
        SURVIVORS,
        DEATH_RATE,
        Field::whole("birth_year", "Generation, in a generational table.")
            .between(1800.0, 2200.0)
            .optional("a period table")
            .aliases(&["génération", "gen", "annee_naissance"]),
        Field::choice("sex", SEXES, "Sex, where one file holds both.")
            .optional("the same for both")
            .aliases(&["sexe", "gender"]),
    ],
)
.with_usual_names(usual_names::MORTALITY)
.with_family(wide_column);

/// A column for one generation (`1950`) or one sex (`lx_male`, `qx F`, `Hommes`, `TF00-02`).
fn wide_column(header: &str) -> Option<(String, Field)> {
    let plain = key(header);
    let measured =
        |measure| plain.strip_prefix(measure).or_else(|| plain.strip_suffix(measure)).map(|rest| (measure, rest));
    let (measure, rest) = measured("lx").or_else(|| measured("qx")).unwrap_or(("column", &plain));
    let group = match rest {
        "m" | "h" | "male" | "males" | "men" | "homme" | "hommes" | "th" | "th0002" | "tgh05" => "male".to_owned(),
        "f" | "female" | "females" | "women" | "femme" | "femmes" | "tf" | "tf0002" | "tgf05" => "female".to_owned(),
        _ => {
            let year = ["generation", "gen", "x"].iter().find_map(|word| rest.strip_prefix(word)).unwrap_or(rest);
            year.parse::<i32>().ok().filter(|year| (1800..=2200).contains(year))?.to_string()
        }
    };
    Some((format!("{measure}_{group}"), if measure == "qx" { DEATH_RATE } else { SURVIVORS }))
}

/// Period tables of the Code des assurances, with their survivors at ages 1 and 65 out of 100,000.
const REGULATORY: [(&str, f64, f64); 2] = [("TH 00-02", 99_511.0, 79_926.0), ("TF 00-02", 99_616.0, 90_797.0)];
/// The regulatory tables by generation.
const GENERATIONAL: [&str; 2] = ["TGH 05", "TGF 05"];
/// A table of death rates that reaches this age was not cut short by mistake.
const OLD_AGE: usize = 100;
/// The survivors that a published table starts from, and pads its early ages with.
const RADIX: f64 = 100_000.0;

/// A file's tables, by sex where it tells them apart.
type Tables = BTreeMap<Option<Sex>, Arc<LifeTable>>;

impl Reader<'_> {
    /// Reads the life tables of the input called `input`.
    pub fn mortality(&mut self, input: &str, source: &MortalitySource) -> Option<Mortality> {
        let (male, female) = match source {
            MortalitySource::One(source) => {
                let mut tables = self.life_tables(input, source, &[Sex::Male, Sex::Female])?;
                (tables.remove(0), tables.remove(0))
            }
            MortalitySource::BySex { male, female } => {
                let male = self.life_tables(&format!("{input}.male"), male, &[Sex::Male]);
                let female = self.life_tables(&format!("{input}.female"), female, &[Sex::Female]);
                (male?.remove(0), female?.remove(0))
            }
        };
        Some(Mortality { male, female })
    }

    /// One table for each of `sexes`.
    fn life_tables(&mut self, input: &str, source: &Source, sexes: &[Sex]) -> Option<Vec<Arc<LifeTable>>> {
        let journal = self.journal;
        self.table(input, source, &MORTALITY, |table| {
            table.filled()?;
            table.sound()?;
            let tables = tables(table, journal)?;
            table.sound()?;
            check_name(source, &tables, table, journal);
            let of = |sex: &Sex| {
                let found = tables.get(&Some(*sex)).or_else(|| tables.get(&None)).cloned();
                if found.is_none() {
                    let lives = if *sex == Sex::Male { "men" } else { "women" };
                    table.problem(format_args!("there are no rates for {lives}; to use a column whatever the sex, map it with `columns: {{lx: ...}}`"));
                }
                found
            };
            sexes.iter().map(of).collect()
        })
    }
}

/// Whom a series describes. What is absent is not told apart by the table.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Population {
    sex: Option<Sex>,
    birth_year: Option<i32>,
}

/// One value of one series.
struct Point<'a> {
    age: usize,
    value: f64,
    row: CheckedRow<'a>,
    column: &'a str,
}

fn tables(table: &CheckedTable, journal: &Journal) -> Option<Tables> {
    let wide = |prefix| table.names().filter(|name| name.starts_with(prefix)).collect::<Vec<_>>();
    let long = |name| Vec::from_iter(table.has(name).then_some(name));
    let choices = [long("lx"), long("qx"), wide("lx_"), wide("qx_"), wide("column_")];
    let Some(columns) = choices.into_iter().find(|columns| !columns.is_empty()) else {
        table.problem(
            "there is no column lx or qx, nor one for each sex or birth year; name yours with `columns: {lx: ...}`",
        );
        return None;
    };
    let mut series = BTreeMap::<Population, Vec<Point>>::new();
    for column in columns {
        let group = column.split_once('_').map_or("", |(_, group)| group);
        let sex = [("male", Sex::Male), ("female", Sex::Female)].into_iter().find(|(name, _)| *name == group);
        for row in table.rows() {
            let sex = sex.map(|(_, sex)| sex).or(row.choice("sex", &[Sex::Male, Sex::Female]));
            let birth_year = group.parse().ok().or(row.whole("birth_year").map(i32::from));
            if birth_year.is_none() && table.has("birth_year") {
                row.problem("birth_year", "is empty, in a table by generation");
            } else if sex.is_none() && table.has("sex") {
                row.problem("sex", "is empty, in a table by sex");
            } else if let Some(value) = row.optional(column) {
                series.entry(Population { sex, birth_year }).or_default().push(Point {
                    age: row.number("age") as usize,
                    value,
                    row,
                    column,
                });
            }
        }
    }
    let mut tables = BTreeMap::new();
    for (Population { sex, birth_year }, mut points) in series {
        points.sort_by_key(|point| point.age);
        let Some(rates) = death_rates(&points, birth_year.is_some(), table, journal) else { continue };
        match (birth_year, tables.entry(sex).or_insert_with(|| LifeTable::Generational(BTreeMap::new()))) {
            (Some(year), LifeTable::Generational(generations)) => drop(generations.insert(year, rates)),
            (_, life_table) => *life_table = LifeTable::Period(rates),
        }
    }
    if tables.is_empty() && table.sound().is_some() {
        table.problem("the table has no survivors or death rates");
    }
    Some(tables.into_iter().map(|(sex, table)| (sex, Arc::new(table))).collect())
}

/// The rates of one series, sorted by age. There are none if it is all padding, or has a problem.
fn death_rates(points: &[Point], is_generation: bool, table: &CheckedTable, journal: &Journal) -> Option<DeathRates> {
    if let Some([earlier, later]) = points.array_windows().find(|[earlier, later]| later.age != earlier.age + 1) {
        if later.age == earlier.age {
            later.row.problem(
                "age",
                format_args!("is also on {}; tell the two apart by sex or birth_year", earlier.row.place()),
            );
        } else {
            later.row.problem(
                "age",
                format_args!("follows age {} in {}; give every age between", earlier.age, later.column),
            );
        }
        return None;
    }
    let first_alive = points.iter().position(|point| point.value > 0.0);
    let holds_survivors = match points[0].column.split('_').next() {
        Some("lx") => true,
        Some("qx") => false,
        // Death rates stay below 1 until the table ends; survivors start from 1 or more.
        _ => points[first_alive?].value == 1.0 || points.iter().any(|point| point.value > 1.0),
    };
    if !holds_survivors {
        let padding = first_alive.filter(|first| is_generation && points[*first].value < 1.0).unwrap_or(0);
        let end = points.iter().position(|point| point.value >= 1.0).map_or(points.len(), |last| last + 1);
        let mut rates: Vec<f64> = points[padding..end].iter().map(|point| point.value).collect();
        let last = &points[end - 1];
        if !is_generation && last.age < OLD_AGE && rates.iter().map(|rate| 1.0 - rate).product::<f64>() > 0.5 {
            warn_of_early_end(table, last.age, journal);
        }
        // Those who outlive the last age given die in the next year, and an aged position may hold them.
        if last.value < 1.0 {
            rates.push(1.0);
        }
        return Some(DeathRates { first_age: points[padding].age, rates });
    }

    let mut points = &points[first_alive?..];
    if let Some([earlier, later]) = points.array_windows().find(|[earlier, later]| later.value > earlier.value) {
        let (survivors, age) = (earlier.value, earlier.age);
        later.row.problem(
            later.column,
            format_args!("is above the {survivors} of age {age}; survivors cannot rise with age"),
        );
        return None;
    }
    let level = points.iter().take_while(|point| point.value == RADIX).count();
    if is_generation && level > 1 && points.get(level).is_some_and(|next| next.value > 0.0) {
        points = &points[level - 1..];
    }
    let last = points.last()?;
    if last.value > 0.5 * points[0].value && !is_generation {
        warn_of_early_end(table, last.age, journal);
    }
    let alive = points.iter().take_while(|point| point.value > 0.0).count();
    let rate = |at: usize| 1.0 - points.get(at + 1).map_or(0.0, |next| next.value) / points[at].value;
    Some(DeathRates { first_age: points[0].age, rates: (0..alive).map(rate).collect() })
}

fn warn_of_early_end(table: &CheckedTable, age: usize, journal: &Journal) {
    let file = &table.shown;
    journal.warn(format!("{file}: the table stops at age {age} with most lives left; they die at its end"));
}

/// Warns of a file or sheet that bears the name of one regulatory table but holds another.
fn check_name(source: &Source, tables: &Tables, table: &CheckedTable, journal: &Journal) {
    let title = key(source.sheet.as_deref().or(source.file.rsplit(['/', '\\']).next()).unwrap_or_default());
    if let Some(name) = GENERATIONAL.into_iter().find(|name| title.contains(&key(name)))
        && tables.values().any(|life_table| matches!(**life_table, LifeTable::Period(_)))
    {
        journal.warn(format!(
            "{}: this is not {name}, which goes by birth year; check the file, or rename it",
            table.shown
        ));
    }
    for (name, at_1, at_65) in REGULATORY.into_iter().filter(|(name, ..)| title.contains(&key(name))) {
        let is_that_table = |life_table: &Arc<LifeTable>| {
            let LifeTable::Period(DeathRates { first_age, rates }) = &**life_table else { return false };
            let survival = |from: usize, to: usize| {
                Some(
                    rates
                        .get(from.checked_sub(*first_age)?..to - first_age)?
                        .iter()
                        .map(|rate| 1.0 - rate)
                        .product::<f64>(),
                )
            };
            // A table that starts after age 1 cannot be told from these figures.
            *first_age > 1
                || survival(1, 65).is_some_and(|share| (share * at_1 - at_65).abs() < 10.0)
                    && survival(0, 1).is_none_or(|share| (share * RADIX - at_1).abs() < 1.0)
        };
        if !tables.values().any(is_that_table) {
            let file = &table.shown;
            journal.warn(format!(
                "{file}: this is not {name}, which has l(1) = {at_1} and l(65) = {at_65}; check the file, or rename it"
            ));
        }
    }
}
