//! Catches the amounts of a bond that are for one unit, and not for the whole line.

use super::doubts::{self, per_unit_advice, warn_of_amount_per_unit};
use crate::input::table::{CheckedRow, CheckedTable};
use crate::support::journal::Journal;

/// A value this many times the line's flows, or a fiftieth of them, is in another unit than the nominal.
const GREATEST_RATIO: f64 = 4.0;
const LEAST_RATIO: f64 = 0.02;

const VALUES: [&str; 3] = ["book_value", "market_value", "dirty_market_value"];

fn several_units(row: CheckedRow) -> Option<f64> {
    row.optional("quantity").filter(|quantity| *quantity >= 2.0)
}

/// Refuses values that are not on the scale of the nominal.
pub fn check_values(row: CheckedRow, nominal: f64, risk_free_value: f64) {
    let quantity = several_units(row).filter(|_| !row.is_multiplied("nominal"));
    for name in VALUES {
        let Some(value) = row.optional(name) else { continue };
        let excess = value / nominal.max(risk_free_value);
        if excess > GREATEST_RATIO || quantity.is_some_and(|quantity| excess > 0.75 * quantity) {
            let advice = if quantity.is_some() {
                format!("multiply the nominal by the quantity with {}", doubts::times(row, "nominal", "quantity"))
            } else {
                "give both for the whole line; `times` multiplies a field by a column".into()
            };
            return row.problem(
                name,
                format_args!("is {:.0} times the nominal, which seems to be per unit; {advice}", value / nominal),
            );
        }
        if value < LEAST_RATIO * nominal.min(risk_free_value) {
            let advice = if is_value_of_one_unit(row, name) {
                format!("add {}", doubts::times(row, name, "quantity"))
            } else {
                "give the value of the whole line in euros; `times` multiplies a field by a column".into()
            };
            return row.problem(name, format_args!("is under 2% of the nominal, like a price; {advice}"));
        }
    }
}

/// Whether a value is far from the nominal, but near it once multiplied by the quantity.
fn is_value_of_one_unit(row: CheckedRow, name: &str) -> bool {
    let (Some(value), Some(quantity)) = (row.optional(name), several_units(row)) else { return false };
    let price = value / row.number("nominal");
    !row.is_multiplied(name) && price < 0.6 && (0.6..1.5).contains(&(price * quantity))
}

/// The nominal of one bond nearly always is: 1, 100, 1,000 or 100,000.
fn is_power_of_ten(amount: f64) -> bool {
    let exponent = libm::log10(amount);
    (exponent - exponent.round()).abs() < 1e-9
}

/// Compares each file's amounts with its quantities, since amounts that are all per unit agree with each other.
pub fn check_quantities(table: &CheckedTable, journal: &Journal) {
    for rows in doubts::files(table) {
        let lines: Vec<CheckedRow> = rows.filter(|row| several_units(*row).is_some()).collect();
        let Some(&first) = lines.first() else { continue };
        for name in VALUES {
            if !first.is_settled(name) && lines.iter().all(|row| is_value_of_one_unit(*row, name)) {
                warn_of_amount_per_unit(first, name, "quantity", journal);
            }
        }
        if first.is_settled("nominal") {
            continue;
        }
        let could_be_unit = lines.iter().all(|row| is_power_of_ten(row.number("nominal")));
        let could_be_line = lines.iter().all(|row| is_power_of_ten(row.number("nominal") / row.number("quantity")));
        match lines.iter().find(|row| row.number("nominal") < row.number("quantity")) {
            Some(row) if could_be_unit && !could_be_line => {
                let advice = per_unit_advice(*row, "nominal", "quantity");
                row.problem("nominal", format_args!("is less than the quantity; {advice}"));
            }
            _ if could_be_unit || !could_be_line => warn_of_amount_per_unit(first, "nominal", "quantity", journal),
            _ => {}
        }
    }
}
