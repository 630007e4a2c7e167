//! From the columns of a file to its fields: `values`, the checks of each cell, `times` and `constants`.

use polars::prelude::{Column, DataFrame};

use super::patterns::{as_cell, translated};
use super::settings::Multiplier;
use crate::input::binding::{Bound, Scale};
use crate::input::cell::FileCell;
use crate::input::columns::{Cursor, of_cells, of_numbers, sure};
use crate::input::convert::{self, convert, settle};
use crate::input::decoded::{Origins, column_at};
use crate::input::field::{Decimals, Field, Kind, Need};
use crate::input::number::shifted;
use crate::input::source::Source;
use crate::input::style::{Style, Styled};
use crate::support::setting::GREATEST_AMOUNT;
use crate::support::text::quoted;

/// Where the cells of a shaped file stand in the user's files.
#[derive(Default)]
pub struct Places {
    /// The file's name in messages.
    pub shown: String,
    pub origins: Origins,
    pub(super) joined: Option<Joined>,
}

pub(super) struct Joined {
    pub shown: String,
    pub origins: Origins,
    /// The place of its first column.
    pub first_place: usize,
    /// By row of the shaped file.
    pub rows: Vec<Option<usize>>,
}

impl Places {
    /// `policies.csv, row 12`: of the joined file, if the column at `place` is one of its own.
    pub fn describe(&self, row: usize, place: Option<usize>) -> String {
        let joined = self.joined.as_ref().filter(|joined| place >= Some(joined.first_place));
        match joined.and_then(|joined| Some((joined, joined.rows[row]?))) {
            Some((joined, row)) => format!("{}, {}", joined.shown, joined.origins.describe(row)),
            None => format!("{}, {}", self.shown, self.origins.describe(row)),
        }
    }

    /// A sentence about a cell. `cause` follows its value.
    pub fn blame(
        &self,
        row: usize,
        place: Option<usize>,
        label: &str,
        value: &str,
        cause: impl std::fmt::Display,
    ) -> String {
        let value = if value.is_empty() { "the cell".into() } else { quoted(value) };
        format!("{}, column {label}: {value} {cause}", self.describe(row, place))
    }
}

/// Receives a refused cell, with its column, its row and the reason.
pub type Report<'a> = &'a mut dyn FnMut(&Bound, usize, FileCell, &str);

/// The column that a field is multiplied by, as a field of its own.
pub fn multiplier(header: &str, place: usize) -> Bound {
    // A rate, so that a price may be written as a percentage.
    let field = Field::rate("times", "").between(-GREATEST_AMOUNT, GREATEST_AMOUNT).optional("no product");
    Bound {
        name: field.name.into(),
        field,
        header: header.into(),
        place: Some(place),
        scale: Scale::AsWritten,
        percent: None,
    }
}

/// A field that a column holds. `by` is the column that `times` multiplies it by.
pub fn of_column(frame: &DataFrame, column: &Styled, by: Option<&Styled>, source: &Source, report: Report) -> Column {
    let (bound, mut cells) = (&column.bound, column_at(frame, column.place));
    if let Some(translation) = source.values.get(&bound.name) {
        cells = translated(&cells, translation, bound.field.kind);
    }
    if !source.times.contains_key(&bound.name) {
        return convert(&cells, bound, column.style, &mut |row, cell, cause| report(bound, row, cell, cause));
    }
    let factors = convert::numbers(&cells, &unbounded(bound), column.style, &mut |row, cell, cause| {
        report(bound, row, cell, cause)
    });
    multiplied(factors, frame, bound, by, source, report)
}

/// A field that `constants` gives to every row, or the reason why it is refused.
pub fn of_constant(
    frame: &DataFrame,
    bound: &Bound,
    by: Option<&Styled>,
    source: &Source,
    report: Report,
) -> Result<Column, String> {
    let (word, is_multiplied) = (&source.constants[&bound.name], source.times.contains_key(&bound.name));
    let (text, mut fault) = (word.text(), None);
    let cell = Cursor::on(&of_cells("constant", [as_cell(word, &text, bound.field.kind)].into_iter()));
    let checked = if is_multiplied { &unbounded(bound) } else { bound };
    let style = Style { date_order: source.date_order, ..Style::default() };
    let value = convert(&cell, checked, style, &mut |_, _, cause| fault = Some(cause.to_owned()));
    if let Some(cause) = fault {
        // What follows a semicolon is advice on a file's columns.
        let cause = if bound.field.is_numeric() { cause.split(';').next().unwrap_or_default() } else { &cause };
        return Err(format!("`constants` gives {} the value {}, which {cause}", bound.name, quoted(&text)));
    }
    let column = value.new_from_index(0, frame.height());
    if !is_multiplied {
        return Ok(column);
    }
    Ok(multiplied(sure(column.f64()).into_no_null_iter().collect(), frame, bound, by, source, report))
}

/// The same column with no range, which only the product has.
fn unbounded(bound: &Bound) -> Bound {
    let kind = if bound.field.kind == Kind::Whole { Kind::Number } else { bound.field.kind };
    let field =
        Field { kind, low: f64::MIN, high: f64::MAX, above_low: false, decimals: Decimals::Refused, ..bound.field };
    Bound { field, ..bound.clone() }
}

fn multiplied(
    factors: Vec<f64>,
    frame: &DataFrame,
    bound: &Bound,
    by: Option<&Styled>,
    source: &Source,
    report: Report,
) -> Column {
    let number = if let Multiplier::Number(number) = source.times[&bound.name] { number } else { 1.0 };
    let products = if let Some(by) = by {
        let cells = column_at(frame, by.place);
        // A row that has nothing to multiply needs no multiplier.
        let is_needed = |row: usize| !factors[row].is_nan() && factors[row] != 0.0;
        let mut refused = vec![false; factors.len()];
        let mut multipliers = convert::numbers(&cells, &by.bound, by.style, &mut |row, cell, cause| {
            refused[row] = true;
            if is_needed(row) {
                report(&by.bound, row, cell, cause.split(';').next().unwrap_or_default());
            }
        });
        for (row, multiplier) in multipliers.iter_mut().enumerate() {
            if !is_needed(row) {
                *multiplier = 1.0;
            } else if multiplier.is_nan() && !refused[row] {
                report(
                    &by.bound,
                    row,
                    FileCell::Empty,
                    &format!("is empty, but `times` multiplies {} by it", bound.name),
                );
            }
        }
        sure(&of_numbers(&bound.name, factors) * &of_numbers("times", multipliers))
    } else if let Some(power) = (-9..=9).find(|power| shifted(1.0, *power) == number) {
        // Moving the decimal mark gives 1.1 thousand the bits of 1100.
        of_numbers(&bound.name, factors.into_iter().map(|factor| shifted(factor, power)).collect())
    } else {
        of_numbers(&bound.name, factors) * number
    };
    let check = |(row, product): (usize, f64)| match settle(product, &bound.field) {
        Ok(value) => value,
        Err(_) if product.is_nan() => product,
        Err(cause) => {
            report(bound, row, FileCell::Number(product), &format!("{cause}, as `times` leaves it"));
            f64::NAN
        }
    };
    of_numbers(&bound.name, sure(products.f64()).into_no_null_iter().enumerate().map(check).collect())
}

/// The control total of a field of amounts, added in row order. An empty cell counts as its default.
pub fn total(field: &Field, numbers: impl Iterator<Item = f64>) -> (String, f64) {
    let empty = if let Need::Default(value) = field.need { value } else { 0.0 };
    (field.name.to_owned(), numbers.fold(0.0, |sum, number| sum + if number.is_nan() { empty } else { number }))
}
