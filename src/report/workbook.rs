//! `results.xlsx`: a sheet of contents, a sheet for each small table and each reporting template, and the meaning of
//! each column.
//!
//! In English, sheets, columns and cells keep the names of the tables. In French they are all put into words, and the
//! sheets of contents and of columns give the names behind them.

use std::collections::BTreeMap;

use rust_xlsxwriter::{Format, Worksheet, XlsxError};

use super::french;
use super::grid::cell_text;
use super::language::Language;
use super::page::Notice;
use super::results::{Results, select};
use super::text::Text;
use crate::output::spec::{Column, Spec, Unit};
use crate::output::table::Row;
use crate::output::workbook::{new_workbook, sheet};
use crate::output::{Datum, Table};
use crate::stages::solvency::catalogue::{SOLVENCY_TEMPLATES, TEMPLATES};
use crate::support::text::shortened;

/// A workbook is built in memory. A longer table is left out whole, since a part would add up wrongly.
pub const MOST_ROWS: usize = 50_000;

type Result<T> = std::result::Result<T, XlsxError>;

pub fn encode(results: &Results, notices: &[Notice]) -> Result<Vec<u8>> {
    let (tables, language) = (&results.tables, results.language);
    let mut workbook = new_workbook(&language.say("Almanach results"))?;
    workbook.push_worksheet(contents(tables, language)?);
    for table in tables {
        let (spec, fits) = (table.spec, table.rows.len() <= MOST_ROWS);
        let rows = if fits { table.iter().collect() } else { Vec::new() };
        let mut sheet = rows_sheet(describe_table(spec, language)[0], spec, 0, &rows, language)?;
        if !fits {
            let parts = [Text::count(table.rows.len()), Text::verbatim(spec.name)];
            sheet.write_string(
                1,
                0,
                language.say(Text::filled("This table has {} rows. Read it from {}.csv.", parts)),
            )?;
        }
        workbook.push_worksheet(sheet);
    }
    for cells in tables.iter().filter(|table| table.spec.name == SOLVENCY_TEMPLATES.name) {
        for template in TEMPLATES {
            let rows = select(&Vec::from_iter(cells.iter()), |row| row.text("template") == template);
            workbook.push_worksheet(rows_sheet(template, cells.spec, 1, &rows, language)?);
        }
    }
    workbook.push_worksheet(meanings(tables, language)?);
    if !notices.is_empty() {
        // A workbook is often mailed without its report, so it opens on this sheet. It is last, to move no other.
        let lines = notices.iter().map(|notice| vec![format!("{} {}", notice.title, notice.sentence).into()]);
        let heading = results.run.settings.title.clone().unwrap_or_else(|| language.say("Almanach results"));
        let mut sheet =
            sheet(&language.say("notices"), &[(&shortened(&heading, 100), Unit::Text)], &Vec::from_iter(lines))?;
        sheet.set_column_format(0, &Format::new().set_text_wrap())?.set_active(true);
        workbook.push_worksheet(sheet);
    }
    workbook.save_to_buffer()
}

/// Its sheet's name, and what a row stands for.
fn describe_table(spec: &Spec, language: Language) -> [&'static str; 2] {
    match language {
        Language::English => [spec.name, spec.grain],
        Language::French => french::table(spec.name, spec.grain),
    }
}

/// Its heading, and its meaning.
fn describe_column(column: &Column, language: Language) -> [&'static str; 2] {
    match language {
        Language::English => [column.name, column.meaning],
        Language::French => french::column(column.name, column.meaning),
    }
}

/// One of our names: as it is in English, and in words in French.
fn named(column: &'static str, name: &str, language: Language) -> Datum {
    if language == Language::English { name.into() } else { language.say(Text::name(column, name)).into() }
}

/// Some rows of a table, without its first `skipped` columns.
fn rows_sheet(name: &str, spec: &Spec, skipped: usize, rows: &[Row], language: Language) -> Result<Worksheet> {
    let columns: Vec<_> = spec.columns().skip(skipped).map(|name| spec.column(name)).collect();
    let header: Vec<_> = columns.iter().map(|column| (describe_column(column, language)[0], column.unit)).collect();
    let line = |row: &Row| {
        let said = |(cell, column): (&Datum, &&Column)| match cell {
            Datum::Text(_) if language == Language::French => language.say(cell_text(row, column.name)).into(),
            other => other.clone(),
        };
        row.cells()[skipped..].iter().zip(&columns).map(said).collect()
    };
    let lines: Vec<_> = rows.iter().map(line).collect();
    let mut sheet = sheet(name, &header, &lines)?;
    for (place, column) in (0_u16..).zip(columns) {
        if column.unit == Unit::Date && language == Language::French {
            sheet.set_column_format(place, &Format::new().set_num_format("dd/mm/yyyy"))?;
        }
    }
    Ok(sheet)
}

/// A sheet about the workbook itself. Its last column, the name in the files, would repeat the first in English.
fn index(
    name: &'static str,
    header: &[(&'static str, Unit)],
    rows: &[Vec<Datum>],
    language: Language,
) -> Result<Worksheet> {
    let header = &header[..header.len() - usize::from(language == Language::English)];
    let titles: Vec<_> = header.iter().map(|(title, _)| language.say(*title)).collect();
    let header: Vec<_> = titles.iter().zip(header).map(|(title, (_, unit))| (title.as_str(), *unit)).collect();
    sheet(&language.say(name), &header, rows)
}

fn contents(tables: &[Table], language: Language) -> Result<Worksheet> {
    let line = |Table { spec, rows }: &Table| {
        let [sheet, grain] = describe_table(spec, language);
        vec![sheet.into(), named("stage", spec.stage, language), rows.len().into(), grain.into(), spec.name.into()]
    };
    let header = [
        ("table", Unit::Text),
        ("stage", Unit::Text),
        ("rows", Unit::Integer),
        ("one row per", Unit::Text),
        ("name in the files", Unit::Text),
    ];
    index("contents", &header, &Vec::from_iter(tables.iter().map(line)), language)
}

fn meanings(tables: &[Table], language: Language) -> Result<Worksheet> {
    let columns = tables.iter().flat_map(|table| table.spec.columns().map(|name| table.spec.column(name)));
    let by_heading = BTreeMap::from_iter(columns.map(|of| ((describe_column(of, language), of.name), of.unit)));
    let lines = by_heading.into_iter().map(|(([heading, meaning], name), unit)| {
        vec![heading.into(), named("unit", unit.name(), language), meaning.into(), name.into()]
    });
    let header = ["column", "unit", "meaning", "name in the files"].map(|name| (name, Unit::Text));
    index("columns", &header, &Vec::from_iter(lines), language)
}
