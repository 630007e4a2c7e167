//! Excel workbooks: the choice of a sheet, and its cells.

use std::io::Cursor;
use std::path::Path;

use calamine::{Data, DataRef, Reader, Xls, Xlsx};
use chrono::NaiveDate;

use super::common::{Container, FileResult, MOST_COLUMNS, unreadable};
use super::grid::{HEADER_SEARCH, RawRows};
use super::guard::guarded;
use super::zip;
use crate::input::binding::{Matcher, key};
use crate::input::cell::FileCell;
use crate::input::source::Source;
use crate::support::text::{near_miss, quoted};

/// The largest workbook file, in bytes.
pub const LARGEST: u64 = 1 << 30;
/// The most cells in a sheet, with the empty ones before the last of each row.
const MOST_CELLS: usize = 100_000_000;
/// Past this many empty cells, a sheet may have no more than `SPARSEST` of them for each value.
const FEW_GAPS: usize = 1_000_000;
const SPARSEST: usize = 20;
const TOO_SPARSE: &str = "a sheet is too large or too sparse; copy the table to a new workbook, or save it as CSV";

type Bytes = Cursor<Vec<u8>>;

enum Workbook {
    Xlsx(Box<Xlsx<Bytes>>),
    Xls(Box<Xls<Bytes>>),
}

pub fn read(path: &Path, container: Container, source: &Source, matcher: Option<&Matcher>) -> FileResult<RawRows> {
    if path.metadata().map_err(unreadable)?.len() > LARGEST {
        return Err(format!("the workbook is larger than {} GB; save the table as CSV", LARGEST >> 30));
    }
    let bytes = std::fs::read(path).map_err(unreadable)?;
    let format = if container == Container::Xlsx { "xlsx" } else { "xls" };
    guarded(format, || {
        let mut workbook = if container == Container::Xlsx {
            zip::check_size(&bytes)?;
            Workbook::Xlsx(Box::new(Xlsx::new(Cursor::new(bytes)).map_err(damaged)?))
        } else {
            check_extents(&bytes)?;
            Workbook::Xls(Box::new(Xls::new(Cursor::new(bytes)).map_err(damaged)?))
        };
        let sheet = workbook.choose(source, matcher)?;
        let mut grid = workbook.grid(&sheet, usize::MAX)?;
        grid.detected = vec![format.into(), format!("sheet {}", quoted(&sheet))];
        Ok(grid)
    })
}

/// Refuses an xls sheet whose extent dwarfs the file, since the library lays out every cell of it.
/// The extent is in the sheet's Dimensions record (MS-XLS, 2.4.90).
fn check_extents(bytes: &[u8]) -> FileResult<()> {
    let is_sparse = |record: &[u8]| {
        let &[0, 2, 14, 0, top_0, top_1, 0, 0, end_0, end_1, end_2 @ 0..=1, 0, left, 0, right_0, right_1 @ 0..=1, 0, 0] =
            record
        else {
            return false;
        };
        let rows =
            u32::from_le_bytes([end_0, end_1, end_2, 0]).saturating_sub(u16::from_le_bytes([top_0, top_1]).into());
        let columns = u16::from_le_bytes([right_0, right_1]).saturating_sub(left.into());
        rows as usize * usize::from(columns) > FEW_GAPS.max(SPARSEST * bytes.len())
    };
    if bytes.windows(18).any(is_sparse) { Err(TOO_SPARSE.into()) } else { Ok(()) }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!(
        "this is not a workbook that can be read ({}); save it as xlsx, with no password",
        quoted(&cause.to_string())
    )
}

fn listed<'a>(sheets: impl IntoIterator<Item = &'a String>) -> String {
    sheets.into_iter().take(30).map(|name| quoted(name)).collect::<Vec<_>>().join(", ")
}

impl Workbook {
    /// The sheet that is asked for, or else the only one that holds the table.
    fn choose(&mut self, source: &Source, matcher: Option<&Matcher>) -> FileResult<String> {
        let sheets = match self {
            Self::Xlsx(workbook) => workbook.sheet_names(),
            Self::Xls(workbook) => workbook.sheet_names(),
        };
        let alike = |wanted: &str| sheets.iter().find(|name| key(name) == key(wanted));
        if let Some(wanted) = &source.sheet {
            return sheets.iter().find(|name| *name == wanted).or_else(|| alike(wanted)).cloned().ok_or_else(|| {
                let hint = near_miss(wanted, sheets.iter().map(String::as_str));
                format!("there is no sheet {} among {}{hint}", quoted(wanted), listed(&sheets))
            });
        }
        if let [only] = sheets.as_slice() {
            return Ok(only.clone());
        }
        let (mut filled, mut fitting) = (Vec::new(), Vec::new());
        for name in &sheets {
            // A chart has no cells to read.
            let Some(start) = self.grid(name, HEADER_SEARCH).ok().filter(|start| start.height() > 0) else { continue };
            filled.push(name);
            if let Some(matcher) = matcher
                && let Ok((header, (_, 2..))) = start.header(source, matcher)
                && matcher.bind(&start.headers(header)).problems.is_empty()
            {
                fitting.push(name);
            }
        }
        let named = matcher.and_then(|matcher| alike(matcher.schema.name));
        match (named, fitting.as_slice(), filled.as_slice()) {
            (Some(name), ..) | (_, &[name], _) | (_, _, &[name]) => Ok(name.clone()),
            (_, [], _) => {
                Err(format!("no sheet has all the columns needed; set `sheet` to one of {}", listed(&sheets)))
            }
            _ => Err(format!("several sheets could hold the table; set `sheet` to one of {}", listed(fitting))),
        }
    }

    /// The first `most` rows of a sheet that are not empty.
    fn grid(&mut self, sheet: &str, most: usize) -> FileResult<RawRows> {
        let mut filler = Filler::default();
        match self {
            // Cell by cell: a sheet's stated size, or one far cell, must not decide how much memory is taken.
            Self::Xlsx(workbook) => {
                let mut cells = workbook.worksheet_cells_reader(sheet).map_err(damaged)?;
                while filler.grid.height() < most
                    && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
                {
                    let place = (cell.pos.0 as usize, cell.pos.1 as usize);
                    match cell.value {
                        DataRef::Empty if cell.formula.is_some() => filler.put(place, FileCell::Broken("=..."))?,
                        DataRef::SharedString(text) => filler.put(place, FileCell::trimmed(text))?,
                        value => filler.put_data(place, &value.into())?,
                    }
                }
            }
            Self::Xls(workbook) => {
                let range = workbook.worksheet_range(sheet).map_err(damaged)?;
                let (top, left) = range.start().unwrap_or_default();
                for (row, column, value) in range.used_cells() {
                    filler.put_data((top as usize + row, left as usize + column), value)?;
                }
            }
        }
        filler.grid.end_row(filler.next.0 + 1)?;
        Ok(filler.grid)
    }
}

/// Lays cells that come in reading order into a grid.
#[derive(Default)]
struct Filler {
    grid: RawRows,
    /// The row and column after the last cell.
    next: (usize, usize),
    values: usize,
    gaps: usize,
}

impl Filler {
    fn put_data(&mut self, place: (usize, usize), value: &Data) -> FileResult<()> {
        match value {
            Data::Empty => Ok(()),
            Data::Int(number) => self.put(place, FileCell::Number(*number as f64)),
            Data::Float(number) => self.put(place, FileCell::Number(*number)),
            Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
                self.put(place, FileCell::trimmed(text))
            }
            Data::Bool(truth) => self.put(place, FileCell::Text(if *truth { "TRUE" } else { "FALSE" })),
            Data::Error(error) => self.put(place, FileCell::Broken(&error.to_string())),
            Data::DateTime(moment) => {
                let (year, month, day, ..) = moment.to_ymd_hms_milli();
                let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
                self.put(place, date.map_or(FileCell::Broken("a date out of range"), FileCell::Date))
            }
        }
    }

    fn put(&mut self, (row, column): (usize, usize), cell: FileCell) -> FileResult<()> {
        if cell.is_empty() {
            return Ok(());
        }
        if (row, column) < self.next || column >= MOST_COLUMNS {
            return Err(damaged("its cells are out of order"));
        }
        if row > self.next.0 {
            self.grid.end_row(self.next.0 + 1)?;
            self.next = (row, 0);
        }
        self.values += 1;
        self.gaps += column - self.next.1;
        if self.values + self.gaps > MOST_CELLS || self.gaps > FEW_GAPS.max(SPARSEST * self.values) {
            return Err(TOO_SPARSE.into());
        }
        for _ in self.next.1..column {
            self.grid.push(FileCell::Empty);
        }
        self.grid.push(cell);
        self.next = (row, column + 1);
        Ok(())
    }
}
