//! Users' text in CSV files and in paths, where it must stay text.

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

use super::{Datum, Table};

/// A small table as CSV. Numbers have the fewest digits that read back to the same bits.
pub fn csv(table: &Table) -> csv::Result<Vec<u8>> {
    csv_of(table.spec.columns(), table.rows.iter().cloned())
}

pub fn csv_of<'a>(
    header: impl IntoIterator<Item = &'a str>,
    rows: impl IntoIterator<Item = Vec<Datum>>,
) -> csv::Result<Vec<u8>> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(header)?;
    for row in rows {
        writer.write_record(row.iter().map(field))?;
    }
    writer.into_inner().map_err(|error| error.into_error().into())
}

fn field(cell: &Datum) -> String {
    match cell {
        Datum::Null => String::new(),
        Datum::Integer(value) => value.to_string(),
        Datum::Number(value) => format!("{value:?}"),
        Datum::Boolean(value) => value.to_string(),
        Datum::Date(value) => value.to_string(),
        // A spreadsheet would take these for formulas. The apostrophe makes them text.
        Datum::Text(text) if text.starts_with(['=', '+', '-', '@', '\t', '\r']) => format!("'{text}"),
        Datum::Text(text) => text.clone(),
    }
}

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'_').remove(b'-');

/// Text as one part of a path, percent-encoded.
pub fn path_segment(text: &str) -> String {
    utf8_percent_encode(text, ESCAPED).to_string()
}

/// A text value of a hive partition, which DuckDB and Spark decode.
///
/// Both guess a partition's type from its spelling, and would turn `007` into 7 and `NULL` into
/// nothing. Where they might, the first character is encoded too: `2019` is written `%32019`.
pub fn partition_value(text: &str) -> String {
    // Spark decodes each escape as a character of its own, so accented letters must stay as they are.
    let piece = |letter: char| if letter.is_ascii() { path_segment(&letter.to_string()) } else { letter.to_string() };
    let encoded: String = text.chars().map(piece).collect();
    let special = ["null", "nan", "inf", "infinity", "epoch"].contains(&text.to_lowercase().as_str());
    match encoded.bytes().next() {
        Some(first) if special || matches!(first, b'0'..=b'9' | b'-' | b'_') => {
            format!("%{first:02X}{}", &encoded[1..])
        }
        _ => encoded,
    }
}
