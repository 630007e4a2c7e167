//! Tables of the page.

use super::text::Text;
use super::wording::{NOTHING, Quantity, Scale};
use crate::output::Datum;
use crate::output::spec::{Column, Unit};
use crate::output::table::Row;
use crate::stages::movements::catalogue::MOVEMENTS;
use crate::stages::scenarios::catalogue::SCENARIO_TESTS;

/// Columns of codes, and of names that users write. They are shown as they are.
const VERBATIM: [&str; 10] =
    ["cohort", "name", "path", "issuer_group", "index", "generation", "model", "template", "row", "column"];

/// Its cells are [`Text`] while it is built, and strings once they are in a language.
pub struct Grid<Cell = Text> {
    pub header: Vec<Cell>,
    pub lines: Vec<Line<Cell>>,
}

pub struct Line<Cell> {
    /// The first names the line.
    pub cells: Vec<Cell>,
    /// A class of the style sheet: `total`, `part`, `alert` or none.
    pub class: &'static str,
}

/// What a cell of text says.
pub fn cell_text(row: &Row, column: &'static str) -> Text {
    let text = row.text(column);
    if column == "name" && row.spec().name == SCENARIO_TESTS.name {
        // These two subjects are ours. The others are the user's indices, or codes such as `zc_10`.
        match (row.text("test"), text.split_once(" / ")) {
            ("deflator", _) => return Text::name("test", text),
            ("correlation", Some(("rates", index))) => return Text::filled("rates / {}", [Text::verbatim(index)]),
            _ => {}
        }
    }
    match column {
        "model" if ["hull_white", "g2", "bootstrap"].contains(&text) => Text::name(column, text),
        _ if VERBATIM.contains(&column) => Text::verbatim(text),
        // In the IFRS 17 closing, `release` is that of the CSM.
        "step" if text == "release" && row.spec().name == MOVEMENTS.name => Text::name(column, "version"),
        "label" => {
            let phrase = |words: &str| Text::Phrase(words.to_owned().into(), Vec::new());
            let both = |(subject, figure)| Text::filled("{}: {}", [phrase(subject), phrase(figure)]);
            text.split_once(": ").map_or_else(|| phrase(text), both)
        }
        _ => Text::name(column, text),
    }
}

impl Grid {
    pub fn new(header: &[&'static str]) -> Self {
        Self { header: header.iter().map(|&title| title.into()).collect(), lines: Vec::new() }
    }

    pub fn push(&mut self, class: &'static str, cells: impl Into<Vec<Text>>) {
        self.lines.push(Line { cells: cells.into(), class });
    }

    /// Some columns of a table, each with its title. All amounts share one unit.
    pub fn of(rows: &[Row], columns: &[(&'static str, &'static str)]) -> Self {
        let Some(spec) = rows.first().map(Row::spec) else { return Self::new(&[]) };
        let quantity = |name: &str| quantity(spec.column(name));
        let values = |name: &str| rows.iter().filter_map(|row| row.number(name)).collect::<Vec<_>>();
        let amounts = columns.iter().filter(|(name, _)| quantity(name) == Quantity::Euros);
        let euros = scale_of_amounts(amounts.flat_map(|(name, _)| values(name)).collect());
        let mut grid = Self::new(&[]);
        rows.iter().for_each(|_| grid.push("", []));
        for (name, title) in columns {
            let is_amount = quantity(name) == Quantity::Euros;
            let scale = if is_amount { euros } else { quantity(name).scale(values(name)) };
            grid.header.push(if is_amount { scale.title(*title) } else { (*title).into() });
            for (line, row) in grid.lines.iter_mut().zip(rows) {
                line.cells.push(match row.cell(name) {
                    Datum::Null => NOTHING.into(),
                    Datum::Number(value) if is_amount => scale.bare(*value),
                    // Parameters have nothing in common, and so no common rounding.
                    Datum::Number(value) if *name == "parameter_value" => Text::exact((1e4 * value).round() / 1e4),
                    Datum::Number(value) => scale.with_unit(*value),
                    Datum::Integer(value) => scale.bare(*value as f64),
                    Datum::Text(_) => cell_text(row, name),
                    Datum::Boolean(value) => Text::yes_or_no(*value),
                    Datum::Date(date) => Text::Date(*date),
                });
            }
        }
        grid
    }

    /// Amounts, each with its class and its name. Nulls are left out.
    pub fn statement<Name: Clone + Into<Text>>(lines: &[(&'static str, Name, Option<f64>)]) -> Self {
        let scale = scale_of_amounts(lines.iter().filter_map(|line| line.2).collect());
        let mut grid = Self::new(&["", scale.unit]);
        for (class, name, amount) in lines {
            if let Some(amount) = amount {
                grid.push(class, [name.clone().into(), scale.bare(*amount)]);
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

/// One unit for all, with up to two more decimals rather than an amount that reads as nothing.
fn scale_of_amounts(amounts: Vec<f64>) -> Scale {
    let scale = Quantity::Euros.scale(amounts.iter().copied());
    let lost = |scale: Scale| {
        amounts.iter().filter(|amount| amount.abs() >= 0.5 && scale.digits(**amount) == scale.digits(0.0)).count()
    };
    let finer = (scale.decimals..=scale.decimals + 2)
        .filter(|decimals| *decimals <= 3)
        .map(|decimals| scale.with_decimals(decimals));
    finer.min_by_key(|scale| lost(*scale)).unwrap_or(scale)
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
