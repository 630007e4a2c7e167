//! EIOPA's monthly workbooks of risk-free rates, as published.
//!
//! Sheets and countries move between years, so both are found by name. The shocked sheets are
//! never read: their stored values are often placeholders.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::input::binding::key;
use crate::input::cell::FileCell;
use crate::input::formats::RawRows;
use crate::input::{Reader, Source};
use crate::support::setting::MOST_YEARS;
use crate::support::text::{near_miss, quoted};

/// Rows of a `Term_Structures` sheet, counted from 1. Its labels are in column B.
const COUNTRY_ROW: usize = 2;
const TITLE_ROW: usize = 3;
const LAST_LIQUID_ROW: usize = 5;
const CONVERGENCE_ROW: usize = 6;
const LABEL_COLUMN: usize = 1;
/// In both workbooks, figures start under this row. In a `Qb_SW` sheet it holds the countries' codes.
const LAST_HEADING_ROW: usize = 10;

/// One curve of a workbook of EIOPA.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct EiopaCurve {
    /// The country's name in English, or its code, such as FR. The Qb workbook knows only codes, and Euro.
    pub country: String,
    /// Whether to read the curve with the volatility adjustment.
    pub volatility_adjustment: bool,
}

impl Default for EiopaCurve {
    fn default() -> Self {
        Self { country: "Euro".into(), volatility_adjustment: false }
    }
}

/// A published curve.
pub struct PublishedCurve {
    /// (maturity, annually compounded rate) for 1 to 150 years.
    pub rates: Vec<(f64, f64)>,
    /// In years.
    pub last_liquid_point: Option<f64>,
    pub convergence_years: Option<f64>,
}

impl Reader<'_> {
    /// Reads a curve of the `Term_Structures` workbook.
    pub fn eiopa_rates(&mut self, source: &Source, choice: &EiopaCurve) -> Option<PublishedCurve> {
        let (date, journal) = (self.valuation_date, self.journal);
        self.eiopa_sheet(source, "RFR_spot", choice, |sheet, shown| {
            let column = sheet.country_column(&choice.country)?;
            let title = sheet.cell(TITLE_ROW, column).text();
            match date_in(&title) {
                Some(found) if found == date => {}
                Some(found) => {
                    journal.warn(format!("{shown}: the curve is of {found}, but the valuation date is {date}"))
                }
                None => {
                    journal.warn(format!("{shown}: no date in {}; check that the curve is of {date}", quoted(&title)))
                }
            }
            let rate = |maturity: usize| {
                let (row, years) = (LAST_HEADING_ROW + maturity, maturity as f64);
                sheet.number(row, LABEL_COLUMN, &format!("the maturity {maturity}"), |found| found == years)?;
                Ok((years, sheet.number(row, column, "a rate from -0.1 to 1", |rate| (-0.1..=1.0).contains(&rate))?))
            };
            let years = |row| sheet.number(row, column, "", |years| (1.0..=MOST_YEARS as f64).contains(&years)).ok();
            Ok(PublishedCurve {
                rates: (1..=MOST_YEARS).map(rate).collect::<Result<_, String>>()?,
                last_liquid_point: years(LAST_LIQUID_ROW),
                convergence_years: years(CONVERGENCE_ROW),
            })
        })
    }

    /// Reads (date, Qb) from the `Qb_SW` workbook, where each vector has its dates on its left.
    pub fn eiopa_qb(&mut self, source: &Source, choice: &EiopaCurve) -> Option<Vec<(f64, f64)>> {
        self.eiopa_sheet(source, "SW_Qb", choice, |sheet, _| {
            let codes = sheet.texts(LAST_HEADING_ROW, 1);
            let wanted = if key(&choice.country) == "euro" { "EUR" } else { &choice.country };
            let column = find(wanted, &codes).ok_or_else(|| unknown(&choice.country, &codes, LAST_HEADING_ROW))?;
            // Vectors stand three columns apart. In one sheet of June 2023, each code is over the gap that follows.
            let is_shifted =
                column > 1 && codes.iter().all(|(column, _)| sheet.cell(LAST_HEADING_ROW + 1, *column).is_empty());
            let column = column - usize::from(is_shifted);
            let is_filled =
                |row: &usize| !sheet.cell(*row, column).is_empty() || !sheet.cell(*row, column - 1).is_empty();
            let last = (0..sheet.0.height()).map(|row| sheet.0.number(row)).rfind(is_filled).unwrap_or(0);
            let (mut vector, mut previous) = (Vec::new(), 0.0);
            for row in LAST_HEADING_ROW + 1..=last.max(LAST_HEADING_ROW + 1) {
                let is_next = |date| date > previous + 1e-4 && date <= MOST_YEARS as f64;
                previous = sheet.number(row, column - 1, &format!("a maturity above {previous}"), is_next)?;
                vector.push((previous, sheet.number(row, column, "a number", f64::is_finite)?));
            }
            Ok(vector)
        })
    }

    fn eiopa_sheet<T>(
        &mut self,
        source: &Source,
        prefix: &str,
        choice: &EiopaCurve,
        read: impl FnOnce(&Sheet, &str) -> Result<T, String>,
    ) -> Option<T> {
        let name = format!("{prefix}_{}_VA", if choice.volatility_adjustment { "with" } else { "no" });
        let sheet = Sheet(self.cells("curve", &Source { sheet: Some(name.clone()), ..source.clone() })?);
        let shown = &self.files.get(&source.file)?.shown;
        read(&sheet, shown).map_err(|cause| self.problem(format_args!("{shown}, sheet {name}: {cause}"))).ok()
    }
}

/// Cells by row from 1, as a spreadsheet counts, and column from 0.
struct Sheet(RawRows);

impl Sheet {
    fn row(&self, number: usize) -> Option<usize> {
        (0..self.0.height().min(number)).rfind(|row| self.0.number(*row) == number)
    }

    fn cell(&self, row: usize, column: usize) -> FileCell<'_> {
        self.row(row).map_or(FileCell::Empty, |row| self.0.cell(row, column))
    }

    /// The texts of a row from the column `first`, each with its column.
    fn texts(&self, row: usize, first: usize) -> Vec<(usize, &str)> {
        let cells = self.row(row).into_iter().flat_map(|row| self.0.row(row).enumerate().skip(first));
        cells
            .filter_map(|(column, cell)| if let FileCell::Text(text) = cell { Some((column, text)) } else { None })
            .collect()
    }

    fn number(&self, row: usize, column: usize, expected: &str, admits: impl Fn(f64) -> bool) -> Result<f64, String> {
        match self.cell(row, column) {
            FileCell::Number(value) | FileCell::Percent(value) if admits(value) => Ok(value),
            cell => {
                let found = if cell.is_empty() { "an empty cell".into() } else { quoted(&cell.text()) };
                Err(format!("row {row}, column {}: expected {expected}, found {found}", column + 1))
            }
        }
    }

    fn country_column(&self, country: &str) -> Result<usize, String> {
        let names = self.texts(COUNTRY_ROW, LABEL_COLUMN + 1);
        let mut codes = self.texts(TITLE_ROW, LABEL_COLUMN + 1);
        for (_, title) in codes.iter_mut() {
            *title = title.split('_').next().unwrap_or_default();
        }
        find(country, &names).or_else(|| find(country, &codes)).ok_or_else(|| unknown(country, &names, COUNTRY_ROW))
    }
}

fn find(wanted: &str, known: &[(usize, &str)]) -> Option<usize> {
    known.iter().find(|(_, name)| key(name) == key(wanted)).map(|(column, _)| *column)
}

fn unknown(country: &str, known: &[(usize, &str)], row: usize) -> String {
    let names = known.iter().map(|(_, name)| *name);
    let hint = match near_miss(country, names.clone()) {
        _ if known.is_empty() => format!("; row {row} names none, so this is not the workbook as published"),
        hint if hint.is_empty() => format!("; it has {}", names.take(80).map(quoted).collect::<Vec<_>>().join(", ")),
        hint => hint,
    };
    format!("there is no country {}{hint}", quoted(country))
}

/// The date in a title such as `EUR_31_3_2025_SWP_LLP_20`.
fn date_in(title: &str) -> Option<NaiveDate> {
    let mut parts = title.split('_').skip(1).map(|part| part.parse::<u16>().ok());
    let (day, month, year) = (parts.next()??, parts.next()??, parts.next()??);
    NaiveDate::from_ymd_opt(year.into(), month.into(), day.into())
}
