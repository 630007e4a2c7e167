//! What all workbooks share: the same bytes at every run, and sheets in which text stays text.

use chrono::NaiveDate;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::Datum;
use super::spec::Unit;
use crate::support::text::shortened;

/// Excel takes 32,767 UTF-16 units in a cell, and a character is one or two.
const LONGEST_TEXT: usize = 16_000;
/// Excel counts days from here, rightly from March 1900 on.
const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).expect("it is a date");

type Result<T> = std::result::Result<T, XlsxError>;

pub fn new_workbook(title: &str) -> Result<Workbook> {
    let mut workbook = Workbook::new();
    // The default is the present time, which would change the bytes at every run.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_title(title).set_creation_datetime(&created));
    Ok(workbook)
}

fn number_format(unit: Unit) -> &'static str {
    match unit {
        Unit::Euros => "#,##0.00",
        Unit::Rate => "0.00%",
        Unit::Years => "0.00",
        Unit::Integer => "0",
        Unit::Date => "yyyy-mm-dd",
        Unit::Text => "@",
        Unit::Number | Unit::Boolean => "General",
    }
}

pub fn sheet(name: &str, header: &[(&str, Unit)], rows: &[Vec<Datum>]) -> Result<Worksheet> {
    let mut sheet = Worksheet::new();
    sheet.set_name(name)?.set_freeze_panes(1, 0)?;
    let heading = Format::new().set_bold().set_font_color(0xFF_FFFF).set_background_color(0x1B_3A5C);
    for (place, &(title, unit)) in (0_u16..).zip(header) {
        let side = if unit == Unit::Text { FormatAlign::Left } else { FormatAlign::Right };
        sheet.write_string_with_format(0, place, title, &heading.clone().set_align(side))?;
        // Cells take the format of their column, which saves looking one up for each.
        sheet.set_column_format(place, &Format::new().set_num_format(number_format(unit)))?;
        let mut width = title.len().max(if unit == Unit::Euros { 17 } else { 10 });
        for (row, cells) in (1_u32..).zip(rows) {
            match &cells[usize::from(place)] {
                Datum::Null => continue,
                Datum::Integer(value) => sheet.write_number(row, place, *value as f64),
                Datum::Number(value) => sheet.write_number(row, place, *value),
                Datum::Boolean(value) => sheet.write_boolean(row, place, *value),
                Datum::Date(date) => sheet.write_number(row, place, (*date - DAY_ZERO).num_days() as f64),
                Datum::Text(text) => {
                    width = width.max(text.chars().count().min(100));
                    sheet.write_string(row, place, shortened(text, LONGEST_TEXT))
                }
            }?;
        }
        sheet.set_column_width(place, width as f64 + 2.0)?;
    }
    Ok(sheet)
}
