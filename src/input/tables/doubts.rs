//! Warnings about files that read well but may not say what they seem to: empty ones, and amounts per unit.

use crate::input::binding::key;
use crate::input::table::{CheckedRow, CheckedTable};
use crate::support::journal::Journal;
use crate::support::text::quoted;

/// Few shares cost more than this, in euros, and few lines of a fund are worth less.
const DEAREST_SHARE: f64 = 10_000.0;

/// The rows of each file that has some.
pub fn files(table: &CheckedTable) -> Vec<impl Iterator<Item = CheckedRow<'_>> + Clone> {
    let mut starts: Vec<usize> = table.first_rows().map(|row| row.index).collect();
    starts.push(table.len());
    starts.array_windows().map(|&[start, end]| (start..end).map(|index| table.row(index))).collect()
}

pub fn warn_of_empty_files(table: &CheckedTable, journal: &Journal) {
    let filled: Vec<usize> = table.first_rows().map(|row| row.file()).collect();
    for (place, file) in table.files().enumerate() {
        if !filled.contains(&place) {
            journal.warn(format!("{file}: there is no row under the header"));
        }
    }
}

/// The `times` setting that multiplies `name` by the file's column of `units`.
pub fn times(row: CheckedRow, name: &str, units: &str) -> String {
    format!("`times: {{{name}: {}}}`", quoted(row.header(units).unwrap_or(units)))
}

/// Says both ways to settle whether the amount `name` is for one of the row's `units`, or for all of them.
pub fn per_unit_advice(row: CheckedRow, name: &str, units: &str) -> String {
    let (header, times) = (quoted(row.header(name).unwrap_or(name)), times(row, name, units));
    let unit = if units == "count" { "contract" } else { "unit" };
    format!("if it is per {unit}, add {times}; if it is for the whole row, add `columns: {{{name}: {header}}}`")
}

pub fn warn_of_amount_per_unit(row: CheckedRow, name: &str, units: &str, journal: &Journal) {
    let [amount, count] = [name, units].map(|name| quoted(row.header(name).unwrap_or(name)));
    let advice = per_unit_advice(row, name, units);
    journal.warn(format!("{}: column {amount} is read for the whole row, beside {count}; {advice}", row.shown()));
}

/// Other tools give premiums and annuities for one contract, so only our own names say that they are for the row.
pub fn warn_of_amounts_per_contract(table: &CheckedTable, names: &[&str], journal: &Journal) {
    for rows in files(table) {
        let Some(first) = rows.clone().next() else { continue };
        for name in names {
            let has_other_name = first.header(name).is_some_and(|header| key(header) != key(name));
            let matters = |row: CheckedRow| row.number("count") != 1.0 && row.number(name) != 0.0;
            if has_other_name && !first.is_settled(name) && rows.clone().any(matters) {
                warn_of_amount_per_unit(first, name, "count", journal);
            }
        }
    }
}

/// Warns of values that are the size of a share's price in most lines of several units.
pub fn warn_of_share_prices(table: &CheckedTable, journal: &Journal) {
    for rows in files(table) {
        let lines: Vec<CheckedRow> = rows.filter(|row| row.number("quantity") > 1.0).collect();
        let Some(first) = lines.first() else { continue };
        for name in ["book_value", "market_value"] {
            let is_price = |row: &&CheckedRow| row.number(name) < DEAREST_SHARE.max(row.number("quantity"));
            if !first.is_settled(name) && 2 * lines.iter().filter(is_price).count() >= lines.len() {
                warn_of_amount_per_unit(*first, name, "quantity", journal);
            }
        }
    }
}
