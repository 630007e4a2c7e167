//! Past zero rates and index levels.

use std::collections::BTreeMap;

use chrono::Datelike;

use crate::input::field::{Field, Schema};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::input::{Reader, Source, number};
use crate::market::history::{Compounding, IndexHistory, Month, RateHistory};
use crate::support::setting::MOST_YEARS;

const DATE: Field = Field::date("date", "Day of the observation. The last of each month counts.");

pub const RATE_HISTORY: Schema = Schema::new("rate_history", &[DATE]).with_family(maturity_column);

pub const INDEX_HISTORY: Schema = Schema::new(
    "history",
    &[
        DATE,
        Field::number("level", "The index, with its income reinvested.")
            .positive()
            .aliases(&["close", "value", "price", "cours", "clôture", "valeur"]),
    ],
);

/// The years of a header such as `3M`, `10Y` or `10`.
fn maturity(header: &str) -> Option<f64> {
    let years = number::tenor(header.trim()).or_else(|| header.trim().parse().ok())?;
    (years > 0.0 && years <= MOST_YEARS as f64).then_some(years)
}

fn maturity_column(header: &str) -> Option<(String, Field)> {
    Some((format!("{}Y", maturity(header)?), Field::rate("1Y, 5Y...", "").between(-0.1, 0.3)))
}

impl Reader<'_> {
    /// Reads a column of zero rates for each maturity.
    pub fn rate_history(&mut self, source: &Source, compounding: Compounding) -> Option<RateHistory> {
        let history = self.table("rate_history", source, &RATE_HISTORY, |table| {
            let mut columns: Vec<(f64, &str)> =
                table.names().filter_map(|name| Some((maturity(name)?, name))).collect();
            columns.sort_by(|a, b| a.0.total_cmp(&b.0));
            if columns.is_empty() {
                table.problem("there is no column of rates; name each by its maturity, such as 3M or 10Y");
            }
            let rates = |row: CheckedRow| columns.iter().map(|(_, name)| table.numbers(name)[row.index]).collect();
            let maturities = columns.iter().map(|column| column.0).collect();
            Some(RateHistory { maturities, compounding, rates: month_ends(table, rates)? })
        })?;
        self.warn_of_hindsight("rate_history", history.rates.keys());
        Some(history)
    }

    pub fn index_history(&mut self, name: &str, source: &Source) -> Option<IndexHistory> {
        let input = format!("indices.{name}.history");
        let levels =
            self.table(&input, source, &INDEX_HISTORY, |table| month_ends(table, |row| row.number("level")))?;
        self.warn_of_hindsight(&input, levels.keys());
        Some(IndexHistory(levels))
    }

    fn warn_of_hindsight<'m>(&self, input: &str, mut months: impl Iterator<Item = &'m Month>) {
        if months.any(|observed| *observed > month(self.valuation_date)) {
            self.journal.warn(format!("scenarios.{input} goes on after the valuation date, and all of it is used"));
        }
    }
}

fn month(date: chrono::NaiveDate) -> Month {
    12 * date.year() + date.month0() as Month
}

/// The last observation of each month. The months must be evenly spaced.
fn month_ends<T>(table: &CheckedTable, observation: impl Fn(CheckedRow) -> T) -> Option<BTreeMap<Month, T>> {
    table.filled()?;
    table.sound()?;
    let mut rows: Vec<_> = table.rows().filter_map(|row| Some((row.date("date")?, row))).collect();
    rows.sort_by_key(|(date, _)| *date);
    for pair in rows.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        pair[1].1.problem("date", format_args!("is also on {}; keep one", pair[0].1.place()));
    }
    let ends: BTreeMap<Month, CheckedRow> = rows.into_iter().map(|(date, row)| (month(date), row)).collect();
    let steps = || ends.keys().zip(ends.iter().skip(1)).map(|(before, (month, row))| (month - before, row));
    let usual = steps().map(|step| step.0).min();
    for (step, row) in steps().filter(|step| Some(step.0) != usual) {
        row.problem("date", format_args!("comes {step} months after the observation before; fill the gap"));
    }
    Some(ends.into_iter().map(|(month, row)| (month, observation(row))).collect())
}
