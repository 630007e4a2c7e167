//! Tables of the page.

use super::wording::{NOTHING, Quantity, in_words};
use crate::output::Datum;
use crate::output::spec::{Column, Unit};
use crate::output::table::Row;

/// Columns of names that users write, which are shown as they are.
const USERS_TEXT: [&str; 8] = ["cohort", "name", "path", "issuer_group", "index", "generation", "model", "parameter"];

pub struct Grid {
    pub header: Vec<String>,
    pub lines: Vec<Line>,
}

pub struct Line {
    /// The first names the line.
    pub cells: Vec<String>,
    /// A class of the style sheet: `total`, `part`, `alert` or none.
    pub class: &'static str,
}

impl Grid {
    pub fn new(header: &[&str]) -> Self {
        Self { header: header.iter().map(|&title| title.to_owned()).collect(), lines: Vec::new() }
    }

    pub fn push(&mut self, class: &'static str, cells: impl Into<Vec<String>>) {
        self.lines.push(Line { cells: cells.into(), class });
    }

    /// Some columns of a table, each with its title. All amounts share one unit.
    pub fn of(rows: &[Row], columns: &[(&str, &str)]) -> Self {
        let Some(spec) = rows.first().map(Row::spec) else { return Self::new(&[]) };
        let quantity = |name: &str| quantity(spec.column(name));
        let values = |name: &str| rows.iter().filter_map(|row| row.number(name)).collect::<Vec<_>>();
        let amounts = columns.iter().filter(|(name, _)| quantity(name) == Quantity::Euros);
        let euros = Quantity::Euros.scale(amounts.flat_map(|(name, _)| values(name)));
        let mut grid = Self::new(&[]);
        rows.iter().for_each(|_| grid.push("", []));
        for (name, title) in columns {
            let is_amount = quantity(name) == Quantity::Euros;
            let scale = if is_amount { euros } else { quantity(name).scale(values(name)) };
            grid.header.push(if is_amount { scale.title(title) } else { (*title).to_owned() });
            for (line, row) in grid.lines.iter_mut().zip(rows) {
                line.cells.push(match row.cell(name) {
                    Datum::Null => NOTHING.to_owned(),
                    Datum::Number(value) if is_amount => scale.bare(*value),
                    Datum::Number(value) => scale.with_unit(*value),
                    Datum::Integer(value) => scale.bare(*value as f64),
                    Datum::Text(text) if USERS_TEXT.contains(name) => text.clone(),
                    Datum::Text(text) => in_words(text),
                    Datum::Boolean(value) => if *value { "Yes" } else { "No" }.to_owned(),
                    Datum::Date(date) => date.to_string(),
                });
            }
        }
        grid
    }

    /// Amounts, each with its class and its name. Nulls are left out.
    pub fn statement(lines: &[(&'static str, &str, Option<f64>)]) -> Self {
        let scale = Quantity::Euros.scale(lines.iter().filter_map(|line| line.2));
        let mut grid = Self::new(&["", scale.unit]);
        for (class, name, amount) in lines {
            if let Some(amount) = amount {
                grid.push(class, [(*name).to_owned(), scale.bare(*amount)]);
            }
        }
        grid
    }

    /// Gives each line a class, from the row that it was made of.
    pub fn classed(mut self, rows: &[Row], class: impl Fn(&Row) -> &'static str) -> Self {
        self.lines.iter_mut().zip(rows).for_each(|(line, row)| line.class = class(row));
        self
    }
}

fn quantity(&Column { name, unit, .. }: &Column) -> Quantity {
    match unit {
        Unit::Euros => Quantity::Euros,
        // It takes the unit of its row, and the page lists only those of amounts.
        _ if name == "standard_error" => Quantity::Euros,
        Unit::Rate => Quantity::Percent,
        Unit::Integer if name.ends_with("year") => Quantity::Year,
        Unit::Integer => Quantity::Count,
        _ => Quantity::Number,
    }
}
