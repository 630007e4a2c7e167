//! OpenDocument workbooks, as LibreOffice writes them.
//!
//! They are read here from their XML, since calamine tells neither their merged cells nor their percentages.

use chrono::NaiveDate;
use quick_xml::escape::resolve_predefined_entity;
use quick_xml::events::{BytesStart, Event};

use super::common::{FileResult, MOST_COLUMNS, damaged_workbook};
use super::sheet::{Filler, Merge, Sheet, TOO_SPARSE, Tab, UNCALCULATED, Workbook};
use super::zip::{self, attribute};
use crate::input::cell::FileCell;

const CONTENT: &str = "content.xml";
/// The most rows in a sheet of LibreOffice.
const MOST_SHEET_ROWS: usize = 1 << 24;
/// One cell may stand for many equal ones. This bounds the text that they add up to, in bytes.
const MOST_TEXT: usize = 3 << 30;

pub struct Ods {
    bytes: Vec<u8>,
    tabs: Vec<Tab>,
    counts_from_1904: bool,
}

impl Ods {
    pub fn open(bytes: Vec<u8>) -> FileResult<Self> {
        zip::check_size(&bytes)?;
        let (mut tabs, mut counts_from_1904) = (Vec::new(), false);
        let (mut style, mut hiding_styles) = (None, Vec::new());
        zip::read_xml(&bytes, CONTENT, |event| {
            let Event::Start(element) = event else { return Ok(true) };
            let get = |name: &str| attribute(&element, name);
            match element.name().as_ref() {
                "style:style" => style = get("style:name"),
                "style:table-properties" if get("table:display").as_deref() == Some("false") => {
                    hiding_styles.extend(style.take());
                }
                "table:null-date" => {
                    counts_from_1904 = get("table:date-value").is_some_and(|date| date.starts_with("1904"));
                }
                "table:table" => tabs.push(Tab {
                    name: get("table:name").unwrap_or_default(),
                    is_hidden: get("table:style-name").is_some_and(|style| hiding_styles.contains(&style)),
                }),
                _ => {}
            }
            Ok(true)
        })?;
        Ok(Self { bytes, tabs, counts_from_1904 })
    }
}

impl Workbook for Ods {
    fn tabs(&self) -> Vec<Tab> {
        self.tabs.clone()
    }

    fn counts_from_1904(&self) -> bool {
        self.counts_from_1904
    }

    fn sheet(&mut self, name: &str, most: usize) -> FileResult<Sheet> {
        let (mut parser, mut is_inside, mut is_complete) = (Parser::default(), false, false);
        zip::read_xml(&self.bytes, CONTENT, |event| {
            match &event {
                Event::Start(element) if element.name().as_ref() == "table:table" && !is_inside => {
                    is_inside = attribute(element, "table:name").unwrap_or_default() == name;
                }
                _ if !is_inside => {}
                Event::End(element) if element.name().as_ref() == "table:table" && parser.skipped == 0 => {
                    is_complete = true;
                }
                _ => parser.take(&event)?,
            }
            is_complete |= parser.filler.height() >= most;
            Ok(!is_complete)
        })?;
        if !is_complete {
            return Err(damaged_workbook(()));
        }
        Ok(Sheet { grid: parser.filler.finish()?, merges: parser.merges })
    }
}

/// A cell as the file writes it.
struct Cell {
    column: usize,
    /// How many equal cells it stands for.
    repeats: usize,
    kind: Option<String>,
    /// The value for programs, beside the `text` that is shown.
    value: Option<String>,
    text: String,
    has_formula: bool,
    is_error: bool,
}

impl Cell {
    fn content(&self) -> FileCell<'_> {
        let value = self.value.as_deref().unwrap_or(&self.text);
        let number = self.value.as_deref().and_then(|value| value.parse().ok());
        match (self.kind.as_deref(), number) {
            _ if self.is_error => FileCell::Broken(&self.text),
            (None, _) if self.has_formula && self.text.is_empty() => UNCALCULATED,
            (Some("float" | "currency" | "percentage"), None) if self.has_formula => UNCALCULATED,
            (Some("float" | "currency"), Some(number)) => FileCell::Number(number),
            (Some("percentage"), Some(number)) => FileCell::Percent(number),
            (Some("date"), _) => {
                let date = value.get(..10).and_then(|day| day.parse::<NaiveDate>().ok());
                date.map_or(FileCell::trimmed(value), FileCell::Date)
            }
            (Some("boolean"), _) => FileCell::Text(if value.eq_ignore_ascii_case("true") { "TRUE" } else { "FALSE" }),
            _ => FileCell::trimmed(value),
        }
    }
}

/// Follows the XML of one sheet.
#[derive(Default)]
struct Parser {
    filler: Filler,
    merges: Vec<Merge>,
    row: usize,
    /// How many equal rows the current one stands for.
    row_repeats: usize,
    column: usize,
    /// The current row's cells that are not empty.
    cells: Vec<Cell>,
    open_cell: Option<Cell>,
    /// How deep the parser is in a comment, a drawing or a covered cell, whose text is no value.
    skipped: usize,
    text_size: usize,
}

fn times(element: &BytesStart, name: &str) -> usize {
    attribute(element, name).and_then(|count| count.parse::<u32>().ok()).map_or(1, |count| count.max(1) as usize)
}

impl Parser {
    fn take(&mut self, event: &Event) -> FileResult<()> {
        match event {
            Event::Start(_) if self.skipped > 0 => self.skipped += 1,
            Event::End(_) if self.skipped > 0 => self.skipped -= 1,
            _ if self.skipped > 0 => {}
            Event::Start(element) => self.start(element),
            Event::End(element) if element.name().as_ref() == "table:table-row" => self.end_row()?,
            Event::End(element) if element.name().as_ref() == "table:table-cell" => {
                self.cells.extend(self.open_cell.take().filter(|cell| !cell.content().is_empty()));
                if self.cells.len() > MOST_COLUMNS {
                    return Err(TOO_SPARSE.into());
                }
            }
            Event::Text(text) => self.write(&text.xml10_content()),
            Event::CData(text) => self.write(&text.xml10_content()),
            Event::GeneralRef(entity) => match entity.resolve_char_ref().map_err(damaged_workbook)? {
                Some(character) => self.write(&character.to_string()),
                None => self.write(resolve_predefined_entity(&entity.xml10_content()).unwrap_or_default()),
            },
            _ => {}
        }
        Ok(())
    }

    fn write(&mut self, text: &str) {
        if let Some(cell) = &mut self.open_cell {
            cell.text.push_str(text);
        }
    }

    fn start(&mut self, element: &BytesStart) {
        match element.name().as_ref() {
            "table:table-row" => self.row_repeats = times(element, "table:number-rows-repeated"),
            "table:table-cell" => self.start_cell(element),
            "table:covered-table-cell" => {
                self.column += times(element, "table:number-columns-repeated");
                self.skipped = 1;
            }
            "text:p" if self.open_cell.as_ref().is_some_and(|cell| !cell.text.is_empty()) => self.write("\n"),
            "text:s" => self.write(&" ".repeat(times(element, "text:c").min(100))),
            "text:tab" | "text:line-break" => self.write(" "),
            name if name == "office:annotation" || name.starts_with("draw:") => self.skipped = 1,
            _ => {}
        }
    }

    fn start_cell(&mut self, element: &BytesStart) {
        let get = |name: &str| attribute(element, name);
        let (rows, columns) =
            (times(element, "table:number-rows-spanned"), times(element, "table:number-columns-spanned"));
        if rows > 1 || columns > 1 {
            let (top, left) = (self.row, self.column);
            self.merges.push(Merge { top, left, bottom: top + rows - 1, right: left + columns - 1 });
        }
        let kind = get("office:value-type");
        let value = get(match kind.as_deref() {
            Some("string") => "office:string-value",
            Some("date") => "office:date-value",
            Some("boolean") => "office:boolean-value",
            _ => "office:value",
        });
        let repeats = times(element, "table:number-columns-repeated");
        self.open_cell = Some(Cell {
            column: self.column,
            repeats,
            kind,
            // An error is saved as an empty value beside its text, which must not pass for an empty cell.
            value: value.filter(|value| !value.is_empty()),
            text: String::new(),
            has_formula: get("table:formula").is_some(),
            is_error: get("calcext:value-type").as_deref() == Some("error"),
        });
        self.column += repeats;
    }

    fn end_row(&mut self) -> FileResult<()> {
        let rows = self.row..self.row + self.row_repeats;
        (self.row, self.column) = (rows.end, 0);
        let cells = std::mem::take(&mut self.cells);
        if cells.is_empty() {
            return Ok(());
        }
        for cell in &cells {
            let size = cell.content().text().len().saturating_mul(cell.repeats).saturating_mul(rows.len());
            self.text_size = self.text_size.saturating_add(size);
        }
        if rows.end > MOST_SHEET_ROWS || self.text_size > MOST_TEXT {
            return Err(TOO_SPARSE.into());
        }
        for row in rows {
            for cell in &cells {
                for column in cell.column..cell.column + cell.repeats {
                    self.filler.put((row, column), cell.content())?;
                }
            }
        }
        Ok(())
    }
}
