//! `results.xlsx`: a sheet of contents, a sheet for each small table and each reporting template, and the meaning of each column.

use std::collections::BTreeMap;

use rust_xlsxwriter::XlsxError;

use super::results::select;
use crate::output::Table;
use crate::output::spec::Unit;
use crate::output::table::Row;
use crate::output::workbook::{new_workbook, sheet};
use crate::stages::solvency::catalogue::{SOLVENCY_TEMPLATES, TEMPLATES};
use crate::support::text::counted;

/// A workbook is built in memory. A longer table is left out whole, since a part would add up wrongly.
pub const MOST_ROWS: usize = 50_000;

pub fn encode(tables: &[Table]) -> Result<Vec<u8>, XlsxError> {
    let mut workbook = new_workbook("Almanach results")?;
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

    for cells in tables.iter().filter(|table| table.spec.name == SOLVENCY_TEMPLATES.name) {
        let header: Vec<_> = cells.spec.columns().skip(1).map(|name| (name, cells.spec.column(name).unit)).collect();
        for template in TEMPLATES {
            let rows = select(&Vec::from_iter(cells.iter()), |row| row.text("template") == template);
            let line = |row: &Row| header.iter().map(|(name, _)| row.cell(name).clone()).collect();
            workbook.push_worksheet(sheet(template, &header, &Vec::from_iter(rows.iter().map(line)))?);
        }
    }

    let columns = tables.iter().flat_map(|table| table.spec.columns().map(|name| (name, table.spec.column(name))));
    let meanings = BTreeMap::from_iter(columns)
        .into_values()
        .map(|of| vec![of.name.into(), of.unit.name().into(), of.meaning.into()]);
    let header = ["column", "unit", "meaning"].map(|name| (name, Unit::Text));
    workbook.push_worksheet(sheet("columns", &header, &meanings.collect::<Vec<_>>())?);
    workbook.save_to_buffer()
}
