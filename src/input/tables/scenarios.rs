//! Economic scenarios, in one table: that of our own `scenarios` output, or one with years across.

use std::collections::BTreeMap;

use chrono::Datelike;
use rayon::prelude::*;

use super::scenario_points::{self, LAST_CALENDAR_YEAR, Points};
use super::usual_names;
use crate::input::field::{Field, Schema};
use crate::input::table::CheckedTable;
use crate::input::{Reader, Source};
use crate::market::Curve;
use crate::market::tabulated::Tabulated;
use crate::support::journal::Journal;
use crate::support::setting::MOST_SCENARIOS;

pub const SCENARIOS: Schema = Schema::new(
    "scenarios",
    &[
        Field::whole("scenario", "Number of the scenario, from 1; 0 is the certainty equivalent.")
            .between(0.0, MOST_SCENARIOS as f64)
            .aliases(&["simulation"]),
        Field::whole("year", "Years from the valuation date, from 0, or calendar years.")
            .between(0.0, LAST_CALENDAR_YEAR)
            .unless("variable")
            .aliases(&["année"]),
        Field::number("deflator", "Value today of 1 paid that year in that scenario.")
            .positive()
            .unless("variable")
            .aliases(&["déflateur"]),
        Field::text("variable", "What the row holds, where years go across.").between(0.0, 256.0).optional("see year"),
        Field::tenor("term", "Maturity of the row's zero-coupon prices, where years go across.")
            .between(0.0, 300.0)
            .optional("none"),
        Field::number("weight", "Weight in a mean. It must be the same for every scenario.").optional("equal weights"),
    ],
)
.with_usual_names(usual_names::SCENARIOS)
.with_family(scenario_points::family);

/// How far apart two figures that should be equal may be, relatively: files round them.
const TOLERANCE: f64 = 1e-6;

fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
}

/// A scenario set read from a file.
#[derive(Debug)]
pub struct ImportedSet {
    /// Neither antithetic nor real-world until the pipeline says so.
    pub set: Tabulated,
    /// The indices, in the order of the set's values.
    pub index_names: Vec<String>,
    /// The file that ends first, or the only one.
    pub shortest_file: String,
}

impl Reader<'_> {
    /// Reads a complete set of scenarios.
    pub fn scenarios(&mut self, source: &Source) -> Option<ImportedSet> {
        let (journal, valuation_year) = (self.journal, self.valuation_date.year());
        self.table("scenarios", source, &SCENARIOS, |table| {
            table.filled()?;
            table.sound()?;
            Layout::new(&Points::new(table, valuation_year)?)?.import(journal)
        })
    }
}

/// The points of a table, by scenario and then year.
struct Layout<'a> {
    table: &'a CheckedTable,
    points: &'a Points<'a>,
    order: Vec<usize>,
    /// The rows in each scenario.
    years: usize,
    deflators: &'a [f64],
    prices: BTreeMap<usize, &'a [f64]>,
}

impl<'a> Layout<'a> {
    /// Sorts the rows, and checks that every scenario has every year once.
    fn new(points: &'a Points<'a>) -> Option<Self> {
        let Points { table, scenarios, years, .. } = points;
        let place = |row: usize| (scenarios[row] as usize, years[row] as usize);
        let mut order: Vec<usize> = (0..years.len()).collect();
        order.par_sort_by_key(|row| place(*row));
        let last_year = years.iter().fold(0.0, |last: f64, year| last.max(*year)) as usize;
        let mut expected = place(order[0]).0.min(1);
        for rows in order.chunk_by(|a, b| place(*a).0 == place(*b).0) {
            let scenario = place(rows[0]).0;
            if scenario != expected {
                table.problem(format_args!(
                    "scenario {expected} is missing; scenarios are numbered from 1 without gaps"
                ));
            }
            expected = scenario + 1;
            if let Some([first, again]) = rows.array_windows().find(|[a, b]| place(*a) == place(*b)) {
                let first = table.row(*first).place();
                table.row(*again).problem("year", format_args!("of scenario {scenario} is also on {first}"));
            } else if let Some(year) =
                (0..=last_year).find(|year| rows.get(*year).is_none_or(|row| place(*row).1 != *year))
            {
                table.problem(format_args!(
                    "scenario {scenario} lacks year {year}; each needs every year from 0 to {last_year}"
                ));
            }
        }
        let prices: BTreeMap<usize, &[f64]> =
            points.named("zc_").filter_map(|(maturity, prices)| Some((maturity.parse().ok()?, prices))).collect();
        let deflators = points.named("deflator").next();
        if deflators.is_none() {
            table.problem("there is no deflator; name its column with `columns`, or its rows with `values`");
        }
        if prices.is_empty() {
            table.problem("there is no column of zero-coupon prices; give at least one, such as zc_1 or zc_10");
        }
        if last_year == 0 {
            table.problem("there is no year after year 0");
        }
        table.sound()?;
        Some(Self { table, points, order, years: last_year + 1, deflators: deflators?.1, prices })
    }

    fn import(&self, journal: &Journal) -> Option<ImportedSet> {
        let (table, first) = (self.table, &self.order[..self.years]);
        self.check_openings();
        let has_zero = self.points.scenarios[first[0]] == 0.0;
        let central = Some(first).filter(|rows| has_zero && self.is_certainty_equivalent(rows));
        let rows = &self.order[central.map_or(0, <[usize]>::len)..];
        let count = rows.len() / self.years;
        if has_zero && central.is_none() {
            let file = &table.shown;
            journal.warn(format!("{file}: scenario 0 is not the certainty equivalent, so it counts as a scenario and each number rises by 1"));
        }
        if count > MOST_SCENARIOS {
            table.problem(format_args!("there are more than {MOST_SCENARIOS} scenarios, which is the limit"));
        }
        if table.has("year") {
            self.check_weights(rows);
        }
        table.sound()?;

        let indices: Vec<(&str, &[f64])> = self.points.named("index_").collect();
        let columns: Vec<&[f64]> = [self.deflators]
            .into_iter()
            .chain(self.prices.values().copied())
            .chain(indices.iter().map(|index| index.1))
            .collect();
        let mut values = Vec::with_capacity(rows.len() * columns.len());
        for row in rows.iter() {
            values.extend(columns.iter().map(|column| column[*row]));
        }
        let set = Tabulated {
            count,
            last_year: self.years - 1,
            maturities: self.prices.keys().copied().collect(),
            index_count: indices.len(),
            values,
            curve: self.opening_curve(central),
            antithetic: false,
            real_world: false,
        };
        let index_names = indices.iter().map(|(name, _)| (*name).to_owned()).collect();
        Some(ImportedSet { set, index_names, shortest_file: table.shown.clone() })
    }

    /// Every scenario starts from a deflator of 1 and from the same curve.
    fn check_openings(&self) {
        let first = self.order[0];
        for &opening in self.order.iter().step_by(self.years) {
            if !is_close(self.deflators[opening], 1.0) {
                self.points.problem(opening, "deflator", "is not 1, in year 0");
            }
            if let Some((maturity, prices)) =
                self.prices.iter().find(|(_, prices)| !is_close(prices[opening], prices[first]))
            {
                let name = format!("zc_{maturity}");
                let (price, place) = (prices[first], self.points.place(first, &name));
                let cause =
                    format_args!("differs from the {price} on {place}; all scenarios start from one opening curve");
                self.points.problem(opening, &name, cause);
            }
        }
        // Rates in place of prices are positive too, but no year is discounted by half.
        for (maturity, prices) in &self.prices {
            if !(0.6..1.2).contains(&libm::pow(prices[first], 1.0 / *maturity as f64)) {
                return self.points.problem(
                    first,
                    &format!("zc_{maturity}"),
                    "is not the price of 1; give prices, not rates",
                );
            }
        }
    }

    fn check_weights(&self, rows: &[usize]) {
        let weights = self.table.numbers("weight");
        let Some(first) = rows.first().and_then(|row| weights.get(*row)) else { return };
        let differs = |row: &&usize| !(is_close(weights[**row], *first) || weights[**row].is_nan() && first.is_nan());
        if let Some(row) = rows.iter().find(differs) {
            self.table
                .row(*row)
                .problem("weight", format_args!("differs from the first, {first}; scenarios must weigh the same"));
        }
    }

    /// Whether each price of a scenario comes true: D(t)·P(t,k) = D(t+k).
    fn is_certainty_equivalent(&self, rows: &[usize]) -> bool {
        let comes_true = |(maturity, prices): (&usize, &&[f64])| {
            let mut spans = rows.iter().zip(rows.iter().skip(*maturity));
            spans.all(|(from, to)| is_close(self.deflators[*from] * prices[*from], self.deflators[*to]))
        };
        self.prices.keys().any(|maturity| *maturity < self.years) && self.prices.iter().all(comes_true)
    }

    /// The prices of year 0, filled in and extended by the certainty equivalent if there is one.
    fn opening_curve(&self, central: Option<&[usize]>) -> Curve {
        let mut knots = BTreeMap::new();
        if let Some(rows @ [.., last]) = central {
            knots.extend(rows.iter().enumerate().skip(1).map(|(year, row)| (year, self.deflators[*row])));
            let later = |(maturity, prices): (&usize, &&[f64])| {
                (self.years - 1 + maturity, self.deflators[*last] * prices[*last])
            };
            knots.extend(self.prices.iter().map(later));
        }
        knots.extend(self.prices.iter().map(|(maturity, prices)| (*maturity, prices[self.order[0]])));
        Curve::from_prices(knots.into_iter().map(|(maturity, price)| (maturity as f64, price)))
    }
}
