//! `results.xlsx`: a sheet of contents, a sheet for each small table, and the meaning of each column.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use rust_xlsxwriter::{DocProperties, ExcelDateTime, Format, FormatAlign, Workbook, Worksheet, XlsxError};

use super::wording::shortened;
use crate::output::spec::Unit;
use crate::output::{Datum, Table};
use crate::support::text::counted;

/// A workbook is built in memory. A longer table is left out whole, since a part would add up wrongly.
pub const MOST_ROWS: usize = 50_000;
/// Excel takes 32,767 UTF-16 units in a cell, and a character is one or two.
const LONGEST_TEXT: usize = 16_000;
/// Excel counts days from here, rightly from March 1900 on.
const DAY_ZERO: NaiveDate = NaiveDate::from_ymd_opt(1899, 12, 30).expect("it is a date");

type Result<T> = std::result::Result<T, XlsxError>;

pub fn encode(tables: &[Table]) -> Result<Vec<u8>> {
    let mut workbook = Workbook::new();
    // The default is the present time, which would change the bytes at every run.
    let created = ExcelDateTime::from_ymd(2000, 1, 1)?;
    workbook.set_properties(&DocProperties::new().set_title("Almanach results").set_creation_datetime(&created));

    let contents = tables.iter().map(|table| {
        vec![table.spec.name.into(), table.spec.stage.into(), table.rows.len().into(), table.spec.grain.into()]
    });
    let header = [("table", Unit::Text), ("stage", Unit::Text), ("rows", Unit::Integer), ("one row per", Unit::Text)];
    workbook.push_worksheet(sheet("contents", &header, &contents.collect::<Vec<_>>())?);

    for Table { spec, rows } in tables {
        let header: Vec<_> = spec.columns().map(|name| (name, spec.column(name).unit)).collect();
        let fits = rows.len() <= MOST_ROWS;
        let mut sheet = sheet(spec.name, &header, if fits { rows } else { &[] })?;
        if !fits {
            let notice = format!("This table has {}. Read it from {}.csv.", counted(rows.len(), "row"), spec.name);
            sheet.write_string(1, 0, notice)?;
        }
        workbook.push_worksheet(sheet);
    }

    let columns = tables.iter().flat_map(|table| table.spec.columns().map(|name| (name, table.spec.column(name))));
    let meanings = BTreeMap::from_iter(columns)
        .into_values()
        .map(|of| vec![of.name.into(), of.unit.name().into(), of.meaning.into()]);
    let header = ["column", "unit", "meaning"].map(|name| (name, Unit::Text));
    workbook.push_worksheet(sheet("columns", &header, &meanings.collect::<Vec<_>>())?);
    workbook.save_to_buffer()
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

fn sheet(name: &str, header: &[(&str, Unit)], rows: &[Vec<Datum>]) -> Result<Worksheet> {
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
