//! What the tests share: scratch projects, output tables, comparisons and random funds.

#![allow(dead_code, unused_imports, reason = "a toolbox, of which a topic takes what it needs")]

mod folders;
mod project;
mod random;
mod random_fund;
mod real_features;
mod table;

use std::fmt::Display;
use std::path::{Path, PathBuf};

pub use folders::{assert_same_folders, copy_folder, files_under};
pub use project::{Finished, Output, Project};
pub use random::Random;
pub use random_fund::RandomFund;
pub use table::{Cell, Row, Table};

/// A path in the checkout.
pub fn checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A file of the public data that is not shipped. Mark its tests `#[ignore = "needs ALMANACH_PUBLIC_DATA"]`.
#[track_caller]
pub fn public_data(name: &str) -> PathBuf {
    let data = std::env::var_os("ALMANACH_PUBLIC_DATA").expect("set ALMANACH_PUBLIC_DATA to the folder of public data");
    Path::new(&data).join(name)
}

/// The tolerance is absolute. A figure that is not a number is close to nothing.
#[track_caller]
pub fn assert_close(what: impl Display, computed: f64, expected: f64, tolerance: f64) {
    let error = computed - expected;
    assert!(
        error.abs() <= tolerance,
        "{what}\n  expected {expected:?}\n  computed {computed:?}\n  error    {error:e}, tolerance {tolerance:e}"
    );
}

/// Checks every column of `expected`, row by row. `tolerance` gives that of a column from its name.
#[track_caller]
pub fn assert_tables_close(what: impl Display, computed: &Table, expected: &Table, tolerance: impl Fn(&str) -> f64) {
    assert!(!expected.is_empty(), "{what}: no row is expected");
    assert_eq!(computed.len(), expected.len(), "{what}: number of rows");
    for (place, (computed, expected)) in computed.iter().zip(expected).enumerate() {
        for name in expected.columns() {
            let label = format_args!("{what}, row {place} ({}), column {name}", expected.key());
            match (computed.cell(name), expected.cell(name)) {
                (Cell::Number(computed), Cell::Number(expected)) => {
                    assert_close(label, *computed, *expected, tolerance(name));
                }
                (computed, expected) => assert_eq!(computed.to_string(), expected.to_string(), "{label}"),
            }
        }
    }
}

/// 1e-9 of the market value for amounts, and 1e-9 for rates, ratios, durations and discount factors.
pub fn rounding(market_value: f64) -> impl Fn(&str) -> f64 + Copy {
    move |column| {
        let endings = ["rate", "yield", "return", "ratio", "share", "duration", "discount", "weight"];
        if endings.iter().any(|ending| column.ends_with(ending)) { 1e-9 } else { 1e-9 * market_value }
    }
}
