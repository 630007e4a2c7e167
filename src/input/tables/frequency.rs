//! How many times a year something is paid, as a number or in words.

use crate::input::field::{Choices, Field};
use crate::input::table::CheckedRow;

const TIMES: [u8; 6] = [1, 2, 3, 4, 6, 12];

/// In the order of [`TIMES`]. Lists of bonds give 0 for a zero-coupon.
const SPELLINGS: Choices = &[
    &["1", "0", "A", "annuel", "annuelle", "annual", "yearly", "in fine"],
    &["2", "S", "semestriel", "semestrielle", "semi-annual", "half-yearly"],
    &["3"],
    &["4", "T", "Q", "trimestriel", "trimestrielle", "quarterly"],
    &["6", "bimestriel", "bimestrielle"],
    &["12", "M", "mensuel", "mensuelle", "monthly"],
];

pub const fn field(name: &'static str, meaning: &'static str) -> Field {
    Field::choice(name, SPELLINGS, meaning).optional("1")
}

pub fn read(row: CheckedRow, name: &str) -> Option<u8> {
    row.choice(name, &TIMES)
}
