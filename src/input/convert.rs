//! Checks a column's cells against its field, and gives them the field's type.

use chrono::Datelike;
use rayon::prelude::*;

use super::binding::{Bound, key};
use super::cell::{Column, FileCell};
use super::date::{self, Orders};
use super::field::{Choices, Field, Kind, Need};
use super::frame::Frame;
use super::number::{self, Evidence, Notation, Written};
use super::source::{DateOrder, Decimal, Source};

/// What statistical and database tools write in an empty cell.
const NOTHING: [&str; 6] = ["NA", "N/A", "n/a", "NULL", "null", "\\N"];

/// How one column is written.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    pub notation: Notation,
    date_order: Option<DateOrder>,
}

/// Settles each column's style from the settings, then its own cells, then the rest of the file.
pub fn styles(frame: &mut Frame, source: &Source) -> Vec<Style> {
    let columns = || frame.binding.columns.iter().zip(&frame.columns);
    let evidence: Vec<Evidence> = (frame.binding.columns.par_iter().zip(&frame.columns))
        .map(
            |(bound, column)| if bound.field.is_numeric() { Evidence::of(column.texts()) } else { Evidence::default() },
        )
        .collect();
    let whole_file = evidence.iter().copied().fold(Evidence::default(), Evidence::join);
    match source.decimal.or(whole_file.verdict(None)) {
        Some(Decimal::Comma) => frame.detected.push("decimal comma".into()),
        None if whole_file.comma => frame.detected.push("decimal points and commas".into()),
        _ => {}
    }

    let dates = columns().filter(|(bound, _)| bound.field.kind == Kind::Date);
    let orders = Orders::of(dates.flat_map(|(_, column)| column.texts()));
    let date_order = source.date_order.or(match (orders.day_first, orders.month_first) {
        (true, true) => None,
        (false, true) => Some(DateOrder::MonthFirst),
        (_, false) => Some(DateOrder::DayFirst),
    });
    if orders.needed || orders.day_first || orders.month_first {
        let first = if date_order == Some(DateOrder::MonthFirst) { "month" } else { "day" };
        frame.detected.push(format!("dates {first} first"));
    }

    let style = |((bound, _), own): ((&Bound, _), &Evidence)| {
        let notation = Notation {
            given: source.decimal,
            proved: own.verdict(whole_file.verdict(None)),
            usual: frame.usual_decimal.filter(|_| !whole_file.comma),
            small: bound.field.high < 1000.0,
            percent: bound.percent == Some(true),
        };
        Style { notation, date_order }
    };
    let styles = columns().zip(&evidence).map(style).collect();
    if orders.needed && !orders.day_first && !orders.month_first && source.date_order.is_none() {
        let assumed = "no date shows whether the day or the month comes first; the day is assumed (set `date_order`)";
        frame.binding.warnings.push(assumed.into());
    }
    styles
}

/// Converts a column. Texts stay texts; a choice becomes its place in the list, and a date its day
/// number. A cell that is refused goes to `refuse` with the reason, and is left empty.
pub fn convert(column: Column, bound: &Bound, style: Style, mut refuse: impl FnMut(usize, FileCell, &str)) -> Column {
    let field = &bound.field;
    if field.kind == Kind::Text {
        return texts(column, field, refuse);
    }
    let mut spellings = Spellings::default();
    let mut check = |row: usize, cell: FileCell| {
        let value = match (given(cell, field), field.kind) {
            (FileCell::Empty, _) if field.need == Need::Always => Err(EMPTY.into()),
            (FileCell::Empty, _) => return f64::NAN,
            (FileCell::Broken(_), _) => Err(BROKEN.into()),
            (cell, Kind::Choice(choices)) => spellings.find(&cell.text(), choices),
            (cell, Kind::Date) => {
                date::read(cell, style.date_order).map(|date| date.num_days_from_ce().into()).map_err(String::from)
            }
            (cell, _) => numeric(cell, bound, style.notation),
        };
        value.unwrap_or_else(|cause| {
            refuse(row, cell, &cause);
            f64::NAN
        })
    };
    Column::Numbers(match column {
        Column::Numbers(mut numbers) => {
            let is_plain = field.is_numeric() && !style.notation.percent && !is_unsettled_percent(bound);
            for (row, number) in numbers.iter_mut().enumerate() {
                *number = if is_plain && fits(field, *number) {
                    *number + 0.0
                } else {
                    check(row, if number.is_nan() { FileCell::Empty } else { FileCell::Number(*number) })
                };
            }
            numbers
        }
        column => column.cells().enumerate().map(|(row, cell)| check(row, cell)).collect(),
    })
}

const EMPTY: &str = "is empty, but a value is required";
const BROKEN: &str = "is not a value; mend the formula, recalculate the workbook and save it";

fn given<'a>(cell: FileCell<'a>, field: &Field) -> FileCell<'a> {
    match cell {
        FileCell::Text(text) if field.need != Need::Always && NOTHING.contains(&text) => FileCell::Empty,
        cell => cell,
    }
}

fn fits(field: &Field, value: f64) -> bool {
    field.admits(value) && (field.kind != Kind::Whole || value == value as i64 as f64)
}

/// A header such as `Fee (%)` stands over 0.6 in one export and over 0.006 in another.
fn is_unsettled_percent(bound: &Bound) -> bool {
    bound.field.kind == Kind::Rate && bound.percent.is_none() && bound.header.contains('%')
}

fn numeric(cell: FileCell, bound: &Bound, notation: Notation) -> Result<f64, String> {
    let (field, name) = (&bound.field, &bound.name);
    let (value, has_sign) = match cell {
        FileCell::Number(number) if !number.is_finite() => return Err("is not a finite number".into()),
        FileCell::Number(number) => (if notation.percent { number::from_percent(number) } else { number }, false),
        FileCell::Text(text) => match Written::new(text) {
            Some(written) if written.percent && field.kind != Kind::Rate => return Err("cannot be a percentage".into()),
            Some(written) if written.euros && field.kind == Kind::Rate => return Err("is an amount, not a rate".into()),
            Some(written) => (notation.read(&written)?, written.percent),
            // Excel's accounting format shows zero as a dash.
            None if field.kind == Kind::Amount && text.trim_matches(['€', ' ', '\u{a0}']) == "-" => (0.0, false),
            None => match number::tenor(text).filter(|_| field.kind == Kind::Tenor) {
                Some(years) => (years, false),
                None if text.contains(['$', '£', '¥']) => return Err("is not in euros; convert it first".into()),
                None => return Err("is not a number".into()),
            },
        },
        _ => return Err("is a date, where a number is expected".into()),
    };
    let is_bare_rate = field.kind == Kind::Rate && !has_sign && !notation.percent;
    if is_bare_rate && value != 0.0 && is_unsettled_percent(bound) {
        Err(format!("is ambiguous under a header with %; set `percent: [{name}]` if 1 means 1%, or `percent: false`"))
    } else if fits(field, value) {
        Ok(value + 0.0)
    } else if field.admits(value) {
        Err("is not a whole number".into())
    } else if is_bare_rate && field.admits(value / 100.0) {
        let range = field.range();
        Err(format!("is not {range}; rates are decimals, so if this is a percentage set `percent: [{name}]`"))
    } else {
        Err(format!("is not {}", field.range()))
    }
}

fn texts(column: Column, field: &Field, mut refuse: impl FnMut(usize, FileCell, &str)) -> Column {
    let mut is_clean = true;
    for (row, cell) in column.cells().enumerate() {
        match cell {
            FileCell::Empty if field.need == Need::Always => refuse(row, cell, EMPTY),
            FileCell::Broken(_) => refuse(row, cell, BROKEN),
            FileCell::Number(number) if !number.is_finite() => refuse(row, cell, "is not a name"),
            FileCell::Text(text) if text.len() > field.high as usize => {
                refuse(row, cell, &format!("is longer than {} bytes", field.high));
            }
            FileCell::Text(_) => is_clean &= !field.escaped && !given(cell, field).is_empty(),
            _ => is_clean &= cell.is_empty(),
        }
    }
    if is_clean {
        return column;
    }
    let mut cells = super::cell::Cells::default();
    for cell in column.cells() {
        let text = given(cell, field).text();
        let bare =
            text.strip_prefix('\'').filter(|rest| field.escaped && rest.starts_with(['=', '+', '-', '@', '\t', '\r']));
        cells.push(if text.is_empty() { FileCell::Empty } else { FileCell::Text(bare.unwrap_or(&text)) });
    }
    Column::Mixed(cells)
}

/// The spellings of a choice that were already met, since a column repeats very few.
#[derive(Default)]
struct Spellings(Vec<(String, usize)>);

impl Spellings {
    fn find(&mut self, text: &str, choices: Choices) -> Result<f64, String> {
        if let Some((_, place)) = self.0.iter().find(|(known, _)| known == text) {
            return Ok(*place as f64);
        }
        // A code is compared as a number, so that 1.0 is 1 and -1 is not.
        let plain = text.replace(',', ".").parse::<f64>().map_or_else(|_| key(text), |code| code.to_string());
        let Some(place) = choices.iter().position(|words| words.iter().any(|word| key(word) == plain)) else {
            let options: Vec<String> = choices.iter().map(|words| words.join(", ")).collect();
            return Err(format!("is not accepted; write one of: {}", options.join("; ")));
        };
        if self.0.len() < 32 {
            self.0.push((text.to_owned(), place));
        }
        Ok(place as f64)
    }
}
