//! Checks a column's cells against its field, and gives them the field's type.

use std::borrow::Cow;

use chrono::Datelike;
use polars::prelude::{Column, Float64Chunked, IntoColumn, StringChunked};
use polars_arrow::array::{Array, Float64Array, Utf8ViewArray};
use unicode_normalization::{UnicodeNormalization, is_nfc};

use super::binding::{Bound, Scale, key};
use super::cell::FileCell;
use super::columns::{self, Cursor};
use super::date;
use super::field::{CURRENCY, Choices, Decimals, Field, Kind, Need};
use super::number::{self, Notation, Written};
use super::style::Style;

/// Receives a refused cell, with its row and the reason.
pub type Refuse<'a> = &'a mut dyn FnMut(usize, FileCell, &str);

/// Converts a column, and gives it our name. Texts become strings, and all else doubles: a choice is its place in the
/// list, a date its day number, and an empty cell NaN. A cell that is refused is left empty.
pub fn convert(cells: &Cursor, bound: &Bound, style: Style, refuse: Refuse) -> Column {
    // A column that is all in order is kept, which saves copying a million cells.
    let (name, field) = (bound.name.as_str(), &bound.field);
    match cells {
        Cursor::Texts(texts) if field.kind == Kind::Text && are_texts_in_order(texts, field) => {
            StringChunked::with_chunk(name.into(), texts.clone()).into_column()
        }
        _ if field.kind == Kind::Text => texts(cells, bound, refuse),
        Cursor::Numbers(numbers) if is_plain(bound, style) && are_numbers_in_order(numbers, field) => {
            Float64Chunked::with_chunk(name.into(), numbers.clone().with_validity(None)).into_column()
        }
        _ => columns::of_numbers(name, numbers(cells, bound, style, refuse)),
    }
}

/// Whether [`numbers`] would refuse nothing, and give the doubles that the column holds, under its nulls too.
fn are_numbers_in_order(numbers: &Float64Array, field: &Field) -> bool {
    const MINUS_ZERO: u64 = (-0.0_f64).to_bits();
    let is_in_order = |number: f64| fits(field, number) && number.to_bits() != MINUS_ZERO;
    match numbers.validity().filter(|_| numbers.null_count() > 0) {
        None => {
            // With no early exit and no branch, the compiler tests several numbers at once.
            let Field { low, high, above_low, .. } = *field;
            let least = if above_low { low.next_up() } else { low };
            let is_in_range = |number: f64| (least <= number) & (number <= high) & (number.to_bits() != MINUS_ZERO);
            numbers.values().iter().fold(true, |so_far, number| so_far & is_in_range(*number))
                && (field.kind != Kind::Whole || numbers.values().iter().all(|number| is_whole(*number)))
        }
        Some(_) if field.need == Need::Always => false,
        Some(filled) => (numbers.values().iter().zip(filled))
            .all(|(number, is_filled)| if is_filled { is_in_order(*number) } else { number.is_nan() }),
    }
}

/// Whether [`texts`] would refuse nothing and change nothing.
fn are_texts_in_order(texts: &Utf8ViewArray, field: &Field) -> bool {
    let longest = field.high as usize;
    let is_in_order = |text: &str| {
        let is_kept = matches!(given(FileCell::trimmed(text), field), FileCell::Text(kept) if kept.len() == text.len());
        is_kept && text.len() <= longest && !text.starts_with('\'') && (text.is_ascii() || is_nfc(text))
    };
    (0..texts.len()).all(|row| texts.get(row).map_or(field.need != Need::Always, is_in_order))
}

/// Whether a bare number in the column is the field's value as it stands.
fn is_plain(bound: &Bound, style: Style) -> bool {
    bound.field.is_numeric()
        && !style.notation.percent
        && !is_unsettled_percent(bound)
        && bound.scale == Scale::AsWritten
}

pub fn numbers(cells: &Cursor, bound: &Bound, style: Style, refuse: Refuse) -> Vec<f64> {
    let (field, mut spellings) = (&bound.field, Spellings::default());
    let is_plain = is_plain(bound, style);
    let mut check = |row: usize, cell: FileCell| {
        let value = match (given(cell, field), field.kind) {
            (FileCell::Empty, _) if field.need == Need::Always => Err(EMPTY.into()),
            (FileCell::Empty, _) => return f64::NAN,
            (FileCell::Broken(_), _) => Err(BROKEN.into()),
            (cell, Kind::Choice(choices)) if field.name == CURRENCY.name => {
                spellings.find(&cell.text(), choices).map_err(|_| NOT_EUROS.into())
            }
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
    // Nearly every cell is a bare number in range, which needs none of that.
    let bare = |row: usize| match cells.get(row) {
        FileCell::Number(number) => Some(number + 0.0),
        FileCell::Text(text) => style.notation.bare(text),
        _ => None,
    };
    let mut numbers = Vec::with_capacity(cells.len());
    for row in 0..cells.len() {
        let quick = if is_plain { bare(row).filter(|number| fits(field, *number)) } else { None };
        numbers.push(quick.unwrap_or_else(|| check(row, cells.get(row))));
    }
    numbers
}

const EMPTY: &str = "is empty, but a value is required";
const NOT_EUROS: &str = "is not EUR; convert the amounts, or if they are in euros already, map this column to \
                         exposure_currency under `columns`";
const BROKEN: &str = "is not a value; mend the formula, recalculate the workbook and save it";

#[inline(always)]
fn given<'a>(cell: FileCell<'a>, field: &Field) -> FileCell<'a> {
    match cell {
        FileCell::Text(text) if field.need != Need::Always && is_nothing(text) => FileCell::Empty,
        // SAS writes a missing number as a point.
        FileCell::Text(".") if field.kind != Kind::Text => FileCell::Empty,
        FileCell::Text(text) if field.kind == Kind::Date && is_dash(text) => FileCell::Empty,
        cell => cell,
    }
}

/// What statistical and database tools write in an empty cell.
#[inline(always)]
fn is_nothing(text: &str) -> bool {
    matches!(text, "NA" | "N/A" | "n/a" | "NULL" | "null" | "\\N")
}

/// Excel's accounting format shows zero as a dash.
fn is_dash(text: &str) -> bool {
    ["-", "–", "—", "−"].contains(&text.trim_matches(['€', '%', ' ', '\u{a0}']))
}

#[inline(always)]
fn fits(field: &Field, value: f64) -> bool {
    field.admits(value) && (field.kind != Kind::Whole || is_whole(value))
}

#[inline(always)]
fn is_whole(value: f64) -> bool {
    value == value as i64 as f64
}

/// A header such as `Fee (%)` stands over 0.6 in one export and over 0.006 in another.
fn is_unsettled_percent(bound: &Bound) -> bool {
    bound.field.kind == Kind::Rate && bound.percent.is_none() && bound.header.contains('%')
}

fn numeric(cell: FileCell, bound: &Bound, notation: Notation) -> Result<f64, String> {
    let (field, name) = (&bound.field, &bound.name);
    // A cell that has a unit of its own takes none from the header.
    let (value, has_unit) = match cell {
        FileCell::Number(number) | FileCell::Percent(number) if !number.is_finite() => {
            return Err("is not a finite number".into());
        }
        FileCell::Percent(number) if field.kind == Kind::Rate => (number, true),
        FileCell::Number(number) | FileCell::Percent(number) => {
            (if notation.percent { number::from_percent(number) } else { number }, false)
        }
        FileCell::Text(text) => match Written::new(text) {
            Some(written) if written.percent && field.kind != Kind::Rate => return Err("cannot be a percentage".into()),
            Some(written) if written.euros && field.kind == Kind::Rate => return Err("is an amount, not a rate".into()),
            Some(written) => (notation.read(&written)?, written.percent),
            None if is_dash(text) && field.takes_dash_as_zero() => (0.0, true),
            None => match number::tenor(text).filter(|_| field.kind == Kind::Tenor) {
                Some(years) => (years, true),
                None if text.contains(['$', '£', '¥']) => return Err("is not in euros; convert it first".into()),
                None => return Err("is not a number".into()),
            },
        },
        _ => return Err("is a date, where a number is expected".into()),
    };
    let value = match bound.scale {
        Scale::PowerOfTen(power) if !has_unit => number::shifted(value, power),
        Scale::Months if !has_unit => value / 12.0,
        _ => value,
    };
    let is_bare_rate = field.kind == Kind::Rate && !has_unit && !notation.percent && bound.scale == Scale::AsWritten;
    if is_bare_rate && value != 0.0 && is_unsettled_percent(bound) {
        return Err(format!(
            "is ambiguous under a header with %; set `percent: [{name}]` if 1 means 1%, or `percent: false`"
        ));
    }
    settle(value, field).map_err(|cause| match is_bare_rate && field.admits(value / 100.0) {
        true => format!("{cause}; rates are decimals, so if this is a percentage set `percent: [{name}]`"),
        false if bound.scale == Scale::AsWritten => cause,
        false => format!("{cause}, once converted from the header's unit"),
    })
}

/// A number in its field's unit, as the field takes it.
pub fn settle(value: f64, field: &Field) -> Result<f64, String> {
    let value = match field.decimals {
        Decimals::Dropped if value > 0.0 => value.floor(),
        Decimals::Rounded if value > 0.0 => value.round().max(1.0),
        _ => value,
    };
    if fits(field, value) {
        Ok(value + 0.0)
    } else if field.admits(value) {
        Err("is not a whole number".into())
    } else {
        Err(format!("is not {}", field.range()))
    }
}

/// Unicode has two ways to write most accented letters. Names take the composed one.
pub fn composed(text: Cow<'_, str>) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(&text) { text } else { text.nfc().collect::<String>().into() }
}

fn texts(cells: &Cursor, bound: &Bound, refuse: Refuse) -> Column {
    let field = &bound.field;
    let texts = cells.cells().enumerate().map(|(row, cell)| {
        match cell {
            FileCell::Empty if field.need == Need::Always => refuse(row, cell, EMPTY),
            FileCell::Broken(_) => refuse(row, cell, BROKEN),
            FileCell::Number(number) if !number.is_finite() => refuse(row, cell, "is not a name"),
            FileCell::Text(text) if text.len() > field.high as usize => {
                refuse(row, cell, &format!("is longer than {} bytes", field.high));
            }
            _ => {}
        }
        let escaped =
            |text: &str| text.strip_prefix('\'').is_some_and(|rest| rest.starts_with(['=', '+', '-', '@', '\t', '\r']));
        composed(match given(cell, field) {
            FileCell::Text(text) if field.escaped && escaped(text) => text[1..].into(),
            cell => cell.text(),
        })
    });
    columns::of_texts(&bound.name, texts)
}

/// The spellings of a choice that were already met, since a column repeats very few.
#[derive(Default)]
struct Spellings(Vec<(String, usize)>);

impl Spellings {
    fn find(&mut self, text: &str, choices: Choices) -> Result<f64, String> {
        if let Some((_, place)) = self.0.iter().find(|(known, _)| known.bytes().eq(text.bytes())) {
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
