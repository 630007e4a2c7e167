//! What the report reads: the small tables, and the first scenarios of the large ones.

use std::collections::BTreeMap;

use chrono::NaiveDate;

use super::language::Language;
use super::settings::ReportSettings;
use super::text::Text;
use crate::input::Summary;
use crate::output::parquet::read_numbers;
use crate::output::spec::Spec;
use crate::output::table::Row;
use crate::output::{Output, Table};
use crate::projection::Position;
use crate::projection::values::Controls;
use crate::stages::shared::blocks::BLOCK_SIZE;
use crate::support::error::Result;
use crate::support::journal::Warning;

/// A fan chart reads no more, so that its time and memory do not grow with the run.
const FAN_SCENARIOS: usize = 1024;

/// What the report says of a run, beside its tables.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub valuation_date: NaiveDate,
    pub settings: &'a ReportSettings,
    /// The settings of the stages that ran, by name, as the manifest has them.
    pub stages: &'a serde_json::Value,
    /// The opening position, if it has contracts.
    pub fund: Option<&'a Position>,
    /// Whether its contracts are valued at another date than a year end.
    pub is_mid_year: bool,
    pub is_real_world: bool,
    /// Sorted, and without the paths of this run, so that the page is the same wherever it is made.
    pub warnings: &'a [Warning],
    pub controls: Controls,
    /// Without assets, own funds and results mean nothing, and are not shown.
    pub has_assets: bool,
    pub inputs: &'a [Summary],
    /// Every table that a run may write, in the order of the workbook.
    pub catalogue: &'a [&'static Spec],
}

pub struct Results<'a> {
    pub run: Run<'a>,
    /// In the order of the catalogue.
    pub tables: Vec<Table>,
    pub language: Language,
    pub output: &'a Output,
}

/// One column of a large table.
pub struct Sample {
    /// Scenario 0, by year.
    pub central: Vec<Option<f64>>,
    /// By year, the figures of the other scenarios, without nulls.
    pub years: Vec<Vec<f64>>,
    pub scenario_count: usize,
    /// Whether the run has more scenarios than these.
    pub is_partial: bool,
}

impl<'a> Results<'a> {
    pub fn take(run: Run<'a>, output: &'a Output) -> Self {
        let mut tables = output.take_tables();
        tables.sort_by_key(|table| run.catalogue.iter().position(|spec| spec.name == table.spec.name));
        Self { run, tables, language: run.settings.language, output }
    }

    /// No row if the table was not written.
    pub fn rows(&self, spec: &Spec) -> Vec<Row<'_>> {
        self.tables.iter().filter(|table| table.spec.name == spec.name).flat_map(Table::iter).collect()
    }

    pub fn first(&self, spec: &Spec) -> Option<Row<'_>> {
        self.tables.iter().find(|table| table.spec.name == spec.name)?.iter().next()
    }

    pub fn sample(&self, spec: &Spec, column: &str) -> Result<Sample> {
        let part = |block| Some(self.output.path(&Output::part_name(spec, "", block))).filter(|path| path.is_file());
        let central = part(0).map(|path| read_numbers(&path, column)).transpose()?.unwrap_or_default();
        let (mut years, mut scenario_count) = (vec![Vec::new(); central.len()], 0);
        let blocks = FAN_SCENARIOS / BLOCK_SIZE;
        for path in (1..=blocks).map_while(part) {
            for scenario in read_numbers(&path, column)?.chunks(central.len().max(1)) {
                years.iter_mut().zip(scenario).for_each(|(year, figure)| year.extend(*figure));
                scenario_count += 1;
            }
        }
        Ok(Sample { central, years, scenario_count, is_partial: part(blocks + 1).is_some() })
    }
}

/// The rows that have both figures.
pub fn points(rows: &[Row], x: &str, y: &str) -> Vec<[f64; 2]> {
    rows.iter().filter_map(|row| Some([row.number(x)?, row.number(y)?])).collect()
}

/// The sum of a column, where a null counts for nothing.
pub fn total(rows: &[Row], column: &str) -> f64 {
    rows.iter().filter_map(|row| row.number(column)).sum()
}

pub fn select<'a>(rows: &[Row<'a>], wanted: impl Fn(&Row) -> bool) -> Vec<Row<'a>> {
    rows.iter().copied().filter(|row| wanted(row)).collect()
}

/// Rows that share a key, with the keys in the order in which they first appear.
pub fn grouped_by<'a, K: Ord + Clone>(rows: &[Row<'a>], key: impl Fn(&Row<'a>) -> K) -> Vec<(K, Vec<Row<'a>>)> {
    let (mut places, mut groups) = (BTreeMap::new(), Vec::new());
    for row in rows {
        let place = *places.entry(key(row)).or_insert_with_key(|key: &K| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[place].1.push(*row);
    }
    groups
}

/// The same, by a column of integers, in their order.
pub fn by_integer<'a>(rows: &[Row<'a>], column: &str) -> Vec<(f64, Vec<Row<'a>>)> {
    let mut groups = grouped_by(rows, |row| row.number(column).map(|value| value as i64));
    groups.sort_by_key(|group| group.0);
    groups.into_iter().filter_map(|(key, rows)| Some((key? as f64, rows))).collect()
}

/// The `most` items of greatest size, in their order, and a note if any is left out.
pub fn largest<T>(items: Vec<T>, most: usize, size: impl Fn(&T) -> f64) -> (Vec<T>, Text) {
    let count = items.len();
    let mut ranked: Vec<_> =
        items.into_iter().enumerate().map(|(place, item)| (size(&item).abs(), place, item)).collect();
    ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
    ranked.truncate(most);
    ranked.sort_by_key(|entry| entry.1);
    let note = match count > most {
        true => Text::filled("The {} largest of {} are shown.", [most, count].map(Text::count)),
        false => Text::default(),
    };
    (ranked.into_iter().map(|entry| entry.2).collect(), note)
}
