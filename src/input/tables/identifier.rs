//! The name of a row.

use std::borrow::Cow;

use crate::input::table::{CheckedRow, CheckedTable};

/// What stands in for a column of identifiers.
pub const NUMBERED: &str = "rows are numbered";

/// The row's identifier in the field `name`, or else its place in the table, from 1.
#[inline(always)]
pub fn identifier<'a>(table: &CheckedTable, row: CheckedRow<'a>, name: &str) -> Cow<'a, str> {
    match row.text(name) {
        Some(given) => given.into(),
        // Another file of the list has identifiers, which may be numbers too.
        None if table.has(name) => format!("#{}", row.index + 1).into(),
        None => (row.index + 1).to_string().into(),
    }
}
