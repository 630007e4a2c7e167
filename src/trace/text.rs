//! A trace on the terminal, and as CSV.

use super::columns::{Column, Constant};
use super::sheet::Trace;
use crate::output::Datum;
use crate::output::spec::Unit;
use crate::output::text::csv_of;
use crate::support::text::{grouped, quoted};

/// A section that is wider goes on in another table.
const WIDEST_LINE: usize = 120;

fn shown(unit: Unit, figure: f64) -> String {
    match unit {
        Unit::Rate => format!("{}%", grouped(100.0 * figure, 3)),
        Unit::Number => grouped(figure, 6),
        Unit::Integer => grouped(figure, 0),
        _ => grouped(figure, 2),
    }
}

impl Trace {
    /// The policy, the scenario and the totals.
    pub fn summary(&self) -> String {
        let (id, cohort) = (quoted(&self.policy_id), quoted(&self.cohort));
        let mut text = format!("{id} ({}, cohort {cohort}) in scenario {}\n", self.kind.name(), self.scenario);
        for (name, _, total) in self.totals() {
            text += &format!("  {name:<32}{:>22}\n", grouped(total, 2));
        }
        text
    }

    /// The summary, the constants, every year, and the summary again, which is what stays on the screen.
    pub fn in_full(&self) -> String {
        let line = |of: &Constant| format!("  {:<24}{:>14}  {}\n", of.name, shown(of.unit, of.value), of.meaning);
        let constants: String = self.constants.iter().map(line).collect();
        format!("{0}\nThe same in every year\n{constants}\n{1}{0}", self.summary(), self.tables())
    }

    /// Tables for each section, without the columns that say nothing.
    fn tables(&self) -> String {
        let years: Vec<String> =
            std::iter::once("year".to_owned()).chain((1..=self.years.len()).map(|year| format!("{year:>4}"))).collect();
        let mut text = String::new();
        for section in &self.sections {
            let mut tables: Vec<Vec<String>> = Vec::new();
            for cells in section.columns.iter().filter_map(|column| self.cells(column)) {
                let width = 2 + cells.iter().map(String::len).max().unwrap_or(0);
                if tables.last().is_none_or(|lines| lines[0].len() + width > WIDEST_LINE) {
                    tables.push(years.clone());
                }
                for (line, cell) in tables.last_mut().into_iter().flatten().zip(cells) {
                    *line += &format!("{cell:>width$}");
                }
            }
            for lines in tables {
                text += &format!("{}\n{}\n\n", section.title, lines.join("\n"));
            }
        }
        text
    }

    /// A column's name and its figures, if it has any to show.
    fn cells(&self, column: &Column) -> Option<Vec<String>> {
        let figures = || self.years.iter().map(|figures| figures.get(column.name));
        // A guarantee or a lapse rate of 0 is worth seeing.
        let is_key =
            ["death_rate", "tabled_lapse_rate", "dynamic_lapse_rate", "guaranteed_rate", "due_rate", "credited_rate"]
                .contains(&column.name);
        let cells = figures().map(|figure| figure.map_or(String::new(), |figure| shown(column.unit, *figure)));
        let usual = f64::from(["paid_on_death", "survivor_factor"].contains(&column.name));
        let has_any = figures().flatten().any(|figure| is_key || *figure != usual);
        has_any.then(|| std::iter::once(column.name.to_owned()).chain(cells).collect())
    }

    pub fn csv(&self) -> csv::Result<Vec<u8>> {
        let header =
            ["policy_id", "scenario", "weight", "year"].into_iter().chain(self.columns().map(|column| column.name));
        let rows = (1_usize..).zip(&self.years).map(|(year, figures)| {
            let keys = [self.policy_id.as_str().into(), self.scenario.into(), self.weight.into(), year.into()];
            let cell = |column: &Column| match figures.get(column.name) {
                Some(figure) if column.unit == Unit::Integer => Datum::Integer(*figure as i64),
                figure => figure.copied().into(),
            };
            keys.into_iter().chain(self.columns().map(cell)).collect()
        });
        csv_of(header, rows)
    }
}
