//! Excel's three formats: xlsx, xlsb and xls.

use std::io::Cursor;

use calamine::{Data, DataRef, Dimensions, Reader, SheetVisible, Xls, Xlsb, Xlsx};
use chrono::NaiveDate;
use quick_xml::events::Event;

use super::common::{Container, FileResult, damaged_workbook};
use super::sheet::{FEW_GAPS, Filler, Merge, SPARSEST, Sheet, TOO_SPARSE, Tab, UNCALCULATED, Workbook};
use super::zip;
use crate::input::cell::FileCell;

type Bytes = Cursor<Vec<u8>>;

pub fn open(bytes: Vec<u8>, container: Container) -> FileResult<Box<dyn Workbook>> {
    if container == Container::Xls {
        check_extents(&bytes)?;
        return Ok(Box::new(Xls::new(Cursor::new(bytes)).map_err(damaged_workbook)?));
    }
    zip::check_size(&bytes)?;
    if container == Container::Xlsb {
        return Ok(Box::new(Xlsb::new(Cursor::new(bytes)).map_err(damaged_workbook)?));
    }
    let awaits_calculation = awaits_calculation(&bytes);
    Ok(Box::new(XlsxFile { book: Xlsx::new(Cursor::new(bytes)).map_err(damaged_workbook)?, awaits_calculation }))
}

struct XlsxFile {
    book: Xlsx<Bytes>,
    /// Programs that cannot calculate save 0 for each formula, and ask Excel to calculate when it opens the file.
    awaits_calculation: bool,
}

fn awaits_calculation(bytes: &[u8]) -> bool {
    let mut awaits = false;
    let read = zip::read_xml(bytes, "xl/workbook.xml", |event| {
        if let Event::Start(element) = event
            && element.local_name().as_ref() == "calcPr"
        {
            awaits = matches!(zip::attribute(&element, "fullCalcOnLoad").as_deref(), Some("1" | "true"));
        }
        Ok(true)
    });
    awaits || read.is_err()
}

impl XlsxFile {
    /// The cells that are shown as percentages, in reading order.
    fn percent_cells(&mut self, name: &str) -> FileResult<Vec<(u32, u32)>> {
        let mut cells = self.book.worksheet_cells_reader(name).map_err(damaged_workbook)?;
        let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
        let is_percent: Vec<bool> =
            formats.map(|format| format.is_some_and(|format| shows_percent(&format.format_code))).collect();
        let mut places = Vec::new();
        if is_percent.contains(&true) {
            while let Some((row, column, style)) = cells.next_style_id().map_err(damaged_workbook)? {
                if is_percent.get(style) == Some(&true) {
                    places.push((row, column));
                }
            }
        }
        Ok(places)
    }
}

/// Whether a number format multiplies by 100. A sign that is quoted or escaped, as in `0.0"%"`, is only a label.
fn shows_percent(format: &str) -> bool {
    let mut characters = format.chars();
    while let Some(character) = characters.next() {
        match character {
            '%' => return true,
            '"' => _ = characters.find(|next| *next == '"'),
            '[' => _ = characters.find(|next| *next == ']'),
            '\\' | '_' | '*' => _ = characters.next(),
            _ => {}
        }
    }
    false
}

fn is_placeholder(value: &DataRef) -> bool {
    match value {
        DataRef::Int(number) => *number == 0,
        DataRef::Float(number) => *number == 0.0,
        DataRef::DateTime(moment) => moment.as_f64() == 0.0,
        DataRef::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

impl Workbook for XlsxFile {
    fn tabs(&self) -> Vec<Tab> {
        tabs(&self.book)
    }

    fn counts_from_1904(&self) -> bool {
        self.book.has_1904_epoch()
    }

    // Cell by cell: a sheet's stated size, or one far cell, must not decide how much memory is taken.
    fn sheet(&mut self, name: &str, most: usize) -> FileResult<Sheet> {
        let percent_cells = self.percent_cells(name)?;
        let merges = merges(self.book.merge_cells_by_sheet_name(name).map_err(damaged_workbook)?);
        let mut filler = Filler::default();
        let mut cells = self.book.worksheet_cells_reader(name).map_err(damaged_workbook)?;
        while filler.height() < most
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged_workbook)?
        {
            let place = (cell.pos.0 as usize, cell.pos.1 as usize);
            let has_no_result = cell.value == DataRef::Empty || self.awaits_calculation && is_placeholder(&cell.value);
            match cell.value {
                _ if cell.formula.is_some() && has_no_result => filler.put(place, UNCALCULATED)?,
                DataRef::Float(number) if percent_cells.binary_search(&cell.pos).is_ok() => {
                    filler.put(place, FileCell::Percent(number))?;
                }
                DataRef::SharedString(text) => filler.put(place, FileCell::trimmed(text))?,
                value => put(&mut filler, place, &value.into())?,
            }
        }
        Ok(Sheet { grid: filler.finish()?, merges })
    }
}

impl Workbook for Xlsb<Bytes> {
    fn tabs(&self) -> Vec<Tab> {
        tabs(self)
    }

    fn counts_from_1904(&self) -> bool {
        self.has_1904_epoch()
    }

    fn sheet(&mut self, name: &str, most: usize) -> FileResult<Sheet> {
        let merges = merges(self.merge_cells_by_sheet_name(name).map_err(damaged_workbook)?);
        let mut filler = Filler::default();
        let mut cells = self.worksheet_cells_reader(name).map_err(damaged_workbook)?;
        while filler.height() < most
            && let Some(cell) = cells.next_cell().map_err(damaged_workbook)?
        {
            let (row, column) = cell.get_position();
            put(&mut filler, (row as usize, column as usize), &cell.get_value().clone().into())?;
        }
        Ok(Sheet { grid: filler.finish()?, merges })
    }
}

impl Workbook for Xls<Bytes> {
    fn tabs(&self) -> Vec<Tab> {
        tabs(self)
    }

    fn counts_from_1904(&self) -> bool {
        self.has_1904_epoch()
    }

    fn sheet(&mut self, name: &str, _: usize) -> FileResult<Sheet> {
        let mut range = self.worksheet_range(name).map_err(damaged_workbook)?;
        let formulas = self.worksheet_formula(name).map_err(damaged_workbook)?;
        let (top, left) = formulas.start().unwrap_or_default();
        let places: Vec<(u32, u32)> =
            formulas.used_cells().map(|(row, column, _)| (top + row as u32, left + column as u32)).collect();
        // Programs that cannot calculate save an empty text for every formula.
        let is_blank = |place: &(u32, u32)| range.get_value(*place) == Some(&Data::String(String::new()));
        if places.iter().all(is_blank) {
            for place in places {
                range.set_value(place, Data::Error(calamine::CellErrorType::GettingData));
            }
        }
        let mut filler = Filler::default();
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            put(&mut filler, (top as usize + row, left as usize + column), value)?;
        }
        let merges = merges(self.merge_cells_by_sheet_name(name).map_err(damaged_workbook)?);
        Ok(Sheet { grid: filler.finish()?, merges })
    }
}

fn tabs(book: &impl Reader<Bytes>) -> Vec<Tab> {
    let sheets = book.sheets_metadata().iter();
    sheets.map(|sheet| Tab { name: sheet.name.clone(), is_hidden: sheet.visible != SheetVisible::Visible }).collect()
}

fn merges(ranges: Vec<Dimensions>) -> Vec<Merge> {
    let merge = |Dimensions { start, end }| Merge {
        top: start.0 as usize,
        left: start.1 as usize,
        bottom: end.0 as usize,
        right: end.1 as usize,
    };
    ranges.into_iter().map(merge).collect()
}

fn put(filler: &mut Filler, place: (usize, usize), value: &Data) -> FileResult<()> {
    match value {
        Data::Empty => Ok(()),
        Data::Int(number) => filler.put(place, FileCell::Number(*number as f64)),
        Data::Float(number) => filler.put(place, FileCell::Number(*number)),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            filler.put(place, FileCell::trimmed(text))
        }
        Data::Bool(truth) => filler.put(place, FileCell::Text(if *truth { "TRUE" } else { "FALSE" })),
        Data::Error(calamine::CellErrorType::GettingData) => filler.put(place, UNCALCULATED),
        Data::Error(error) => filler.put(place, FileCell::Broken(&error.to_string())),
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            let date = NaiveDate::from_ymd_opt(year.into(), month.into(), day.into());
            filler.put(place, date.map_or(FileCell::Broken("a date out of range"), FileCell::Date))
        }
    }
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
