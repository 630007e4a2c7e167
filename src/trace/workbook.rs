//! A trace as a workbook whose formulas are live, from the given rates to the present value.

use rust_xlsxwriter::utility::row_col_to_cell;
use rust_xlsxwriter::{Format, Formula, Worksheet, XlsxError};

use super::columns::Rule;
use super::formula::with_cells;
use super::sheet::Trace;
use crate::output::Datum;
use crate::output::spec::Unit;
use crate::output::workbook::{new_workbook, sheet};

type Result<T> = std::result::Result<T, XlsxError>;

/// The rows of the sheet `policy`, from 0, where the totals and the constants start.
const FIRST_TOTAL: u32 = 6;
const FIRST_CONSTANT: u32 = 12;

fn format(unit: Unit) -> Format {
    Format::new().set_num_format(match unit {
        Unit::Rate => "0.0000%",
        Unit::Number => "0.000000",
        Unit::Integer => "0",
        _ => "#,##0.00",
    })
}

/// Blue is how spreadsheets mark a figure that is typed in.
fn given_format(unit: Unit) -> Format {
    format(unit).set_font_color(0x00_00FF)
}

/// A reader that does not calculate shows the `result`.
fn live(formula: String, result: f64) -> Formula {
    Formula::new(formula).set_result(result.to_string())
}

impl Trace {
    pub fn workbook(&self) -> Result<Vec<u8>> {
        let mut workbook = new_workbook("Almanach trace")?;
        for sheet in [self.policy_sheet()?, self.years_sheet()?, self.columns_sheet()?] {
            workbook.push_worksheet(sheet);
        }
        workbook.save_to_buffer()
    }

    /// The cell that holds a name, seen from a row of the sheet `years`.
    fn cell(&self, name: &str, row: u32) -> String {
        let column = (1..).zip(self.columns()).find(|(_, column)| column.name == name);
        let constant = (FIRST_CONSTANT + 1..).zip(&self.constants).find(|(_, constant)| constant.name == name);
        match (column, constant) {
            (Some((place, _)), _) => row_col_to_cell(row, place),
            (_, Some((line, _))) => format!("policy!$B${line}"),
            _ => unreachable!("{name} was found when the trace was worked out"),
        }
    }

    fn policy_sheet(&self) -> Result<Worksheet> {
        let named = [("policy_id", &*self.policy_id), ("contract_kind", self.kind.name()), ("cohort", &self.cohort)];
        let rows = named.map(|(name, text)| vec![name.into(), text.into(), Datum::Null]);
        let mut sheet =
            sheet("policy", &[("name", Unit::Text), ("value", Unit::Number), ("meaning", Unit::Text)], &rows)?;
        sheet.write_string(4, 0, "scenario")?.write_number(4, 1, self.scenario as f64)?;
        for (row, (name, column, total)) in (FIRST_TOTAL..).zip(self.totals()) {
            let sum = format!("SUM(years!{}:{})", self.cell(column, 1), self.cell(column, self.years.len() as u32));
            sheet.write_string(row, 0, name)?;
            sheet.write_formula_with_format(row, 1, live(sum, total), &format(Unit::Euros).set_bold())?;
        }
        for (row, constant) in (FIRST_CONSTANT..).zip(&self.constants) {
            sheet.write_string(row, 0, constant.name)?.write_string(row, 2, constant.meaning)?;
            sheet.write_number_with_format(row, 1, constant.value, &given_format(constant.unit))?;
        }
        sheet.set_column_range_width(0, 1, 26)?;
        Ok(sheet)
    }

    fn years_sheet(&self) -> Result<Worksheet> {
        let columns = self.columns().map(|column| (column.name, column.unit));
        let header: Vec<_> = std::iter::once(("year", Unit::Integer)).chain(columns).collect();
        let mut sheet = sheet("years", &header, &[])?;
        sheet.set_freeze_panes(1, 1)?;
        for (row, figures) in (1..).zip(&self.years) {
            sheet.write_number(row, 0, row)?;
            for (place, column) in (1..).zip(self.columns()) {
                let Some(figure) = figures.get(column.name).copied() else { continue };
                let formula = match column.rule {
                    Rule::Formula(formula) => Some(with_cells(formula, |name| self.cell(name, row))),
                    Rule::Carried { from, .. } if row > 1 => Some(self.cell(from, row - 1)),
                    _ => None,
                };
                match formula {
                    Some(formula) => {
                        sheet.write_formula_with_format(row, place, live(formula, figure), &format(column.unit))
                    }
                    None => sheet.write_number_with_format(row, place, figure, &given_format(column.unit)),
                }?;
            }
        }
        Ok(sheet)
    }

    fn columns_sheet(&self) -> Result<Worksheet> {
        let mut rows: Vec<Vec<Datum>> = Vec::new();
        for section in &self.sections {
            for column in &section.columns {
                let rule = match column.rule {
                    Rule::Given(_) => "given".to_owned(),
                    Rule::Carried { from, .. } => format!("last year's {from}"),
                    Rule::Formula(formula) => formula.to_owned(),
                    Rule::Empty => "not used for this policy".to_owned(),
                };
                rows.push(
                    [section.title, column.name, column.unit.name(), column.meaning, &rule].map(Datum::from).into(),
                );
            }
        }
        sheet("columns", &["section", "column", "unit", "meaning", "formula"].map(|name| (name, Unit::Text)), &rows)
    }
}
