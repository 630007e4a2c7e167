//! Compares a table that another release stored with the same table as this release writes it.
//!
//! Every stored row must come again, in the same order, with every stored column. The new table may have more columns,
//! and more rows if they are of a new kind. How rows are split among files and row groups does not matter.

use std::collections::BTreeSet;

use super::stored::{StoredColumn, StoredTable, StoredValue};
use crate::support::error::{Error, Result};

/// How far a figure may move between releases, as a share of its [`Scale`].
pub const TOLERANCE: f64 = 1e-9;

/// The columns in which Almanach, and not the user, names what a row is about. Together they give the row's kind.
const KIND_COLUMNS: &[&str] = &[
    "account",
    "column",
    "component",
    "item",
    "key",
    "kind",
    "line",
    "model",
    "paragraph",
    "parameter",
    "risk",
    "row",
    "step",
    "stress",
    "template",
    "test",
];

/// The amounts of a written closing, whose files give no unit.
const CLOSING_AMOUNTS: &[&str] = &[
    "annual_premium",
    "book_value",
    "euro_premium",
    "euro_reserve",
    "euro_top_up",
    "impairment",
    "market_value",
    "nominal",
    "reserve",
    "unit_premium",
    "unit_reserve",
    "unit_top_up",
];

/// What a difference is measured against.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scale {
    /// The fund's size in euros, for amounts. A leak is rounding alone, so its own size would mean nothing.
    Fund(f64),
    /// The stored value, and at least 1, for rates and all other numbers.
    Value,
}

/// A value that came out differently.
#[derive(Clone, Debug)]
pub struct Gap {
    /// As a share of its scale. Infinite for what must be equal: text, integers, dates and nulls.
    pub size: f64,
    /// Where it is, and both values.
    pub description: String,
}

/// What comparing some values found.
#[derive(Debug, Default)]
pub struct Comparison {
    pub value_count: usize,
    pub greatest: Option<Gap>,
}

impl Comparison {
    /// Compares one value. `place` is called only for the greatest gap so far.
    pub fn add(&mut self, stored: &StoredValue, again: &StoredValue, scale: Scale, place: impl FnOnce() -> String) {
        self.value_count += 1;
        let size = match (stored, again, scale) {
            _ if stored == again => return,
            (StoredValue::Number(stored), StoredValue::Number(again), Scale::Fund(size)) => {
                (again - stored).abs() / size
            }
            (StoredValue::Number(stored), StoredValue::Number(again), Scale::Value) => {
                (again - stored).abs() / stored.abs().max(1.0)
            }
            _ => f64::INFINITY,
        };
        let size = if size.is_nan() { f64::INFINITY } else { size };
        self.note(size, || {
            let measure = match scale {
                _ if size.is_infinite() => String::new(),
                Scale::Fund(_) => format!(" ({size:.2e} of the fund's size)"),
                Scale::Value => format!(" ({size:.2e} in relative terms)"),
            };
            format!("{} was {stored} and is now {again}{measure}", place())
        });
    }

    /// Keeps a gap if it is the greatest so far.
    pub fn note(&mut self, size: f64, description: impl FnOnce() -> String) {
        if self.greatest.as_ref().is_none_or(|greatest| size > greatest.size) {
            self.greatest = Some(Gap { size, description: description() });
        }
    }

    pub fn merge(&mut self, other: Self) {
        self.value_count += other.value_count;
        if let Some(gap) = other.greatest {
            self.note(gap.size, || gap.description);
        }
    }

    /// The greatest gap, if it is beyond the tolerance.
    pub fn excess(&self) -> Option<&Gap> {
        self.greatest.as_ref().filter(|gap| gap.size > TOLERANCE)
    }
}

fn is_amount(column: &StoredColumn, table: &[StoredColumn]) -> bool {
    let in_euros = |column: &StoredColumn| column.unit.as_deref() == Some("euros");
    match column.name.as_str() {
        name if column.unit.is_none() => CLOSING_AMOUNTS.contains(&name),
        // These two are declared as plain numbers, because their unit depends on the table.
        "standard_error" => table.iter().any(in_euros),
        "weight" => table.iter().any(|column| column.name == "key"),
        _ => in_euros(column),
    }
}

/// A stored column, and where the new table has it.
struct Pair<'a> {
    name: &'a str,
    place_again: usize,
    scale: Scale,
}

/// Compares two tables, which messages call `name`. It is an error if one cannot be read, or if a column is gone.
pub fn compare_tables(name: &str, stored: &StoredTable, again: &StoredTable, fund_size: f64) -> Result<Comparison> {
    let (columns, columns_again) = (stored.columns()?, again.columns()?);
    let mut pairs = Vec::new();
    for column in &columns {
        let Some(place_again) = columns_again.iter().position(|again| again.name == column.name) else {
            return Err(Error::Control(format!("{name} no longer has the column {}", column.name)));
        };
        let scale = if is_amount(column, &columns) { Scale::Fund(fund_size) } else { Scale::Value };
        pairs.push(Pair { name: &column.name, place_again, scale });
    }

    let kind_places: Vec<usize> = (0..pairs.len()).filter(|place| KIND_COLUMNS.contains(&pairs[*place].name)).collect();
    let stored_kinds = kinds(stored, &kind_places)?;
    let kind_places_again: Vec<usize> = kind_places.iter().map(|place| pairs[*place].place_again).collect();
    // With no stored kind every row would count as new, and nothing would be checked.
    let is_new =
        |row: &[StoredValue]| !stored_kinds.is_empty() && !stored_kinds.contains(&kind(row, &kind_places_again));
    let mut rows_again = again.rows()?.filter(|row| !row.as_ref().is_ok_and(|row| is_new(row)));

    let mut comparison = Comparison::default();
    for (number, row) in (1..).zip(stored.rows()?) {
        let row: Vec<StoredValue> = row?;
        let place = || format!("{name}, row {number}{}", label(&row, &pairs));
        let Some(row_again) = rows_again.next().transpose()? else {
            comparison.note(f64::INFINITY, || format!("{} was not written again", place()));
            break;
        };
        for (value, pair) in row.iter().zip(&pairs) {
            comparison.add(value, &row_again[pair.place_again], pair.scale, || format!("{}: {}", place(), pair.name));
        }
    }
    if rows_again.next().transpose()?.is_some() {
        comparison.note(f64::INFINITY, || format!("{name} now has more rows"));
    }
    Ok(comparison)
}

fn kind(row: &[StoredValue], places: &[usize]) -> Vec<String> {
    places.iter().map(|place| row[*place].to_string()).collect()
}

/// The kinds of a table's rows. There is none without a column that gives them.
fn kinds(table: &StoredTable, places: &[usize]) -> Result<BTreeSet<Vec<String>>> {
    let mut kinds = BTreeSet::new();
    if !places.is_empty() {
        for row in table.rows()? {
            kinds.insert(kind(&row?, places));
        }
    }
    Ok(kinds)
}

/// The integers and texts that a row starts with, as in ` (scenario 3, year 2)`.
fn label(row: &[StoredValue], pairs: &[Pair]) -> String {
    let keys = row.iter().take_while(|value| matches!(value, StoredValue::Integer(_) | StoredValue::Text(_)));
    let keys: Vec<String> = keys.zip(pairs).map(|(value, pair)| format!("{} {value}", pair.name)).collect();
    if keys.is_empty() { String::new() } else { format!(" ({})", keys.join(", ")) }
}
