//! How the numbers and dates of each column are written.

use rayon::prelude::*;

use super::binding::Bound;
use super::columns::Cursor;
use super::date::Orders;
use super::decoded::{Decoded, column_at};
use super::field::Kind;
use super::number::{Evidence, Notation};
use super::source::{DateOrder, Decimal, Source};

#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    pub notation: Notation,
    pub date_order: Option<DateOrder>,
}

/// A column of a file that is read, with its style.
#[derive(Clone)]
pub struct Styled {
    pub bound: Bound,
    /// Its place in the header.
    pub place: usize,
    pub style: Style,
}

/// Settles the style of each bound column of a file: from the settings, then its own cells, then the rest of the file.
pub fn settle(file: &mut Decoded, bounds: Vec<Bound>, source: &Source) -> Vec<Styled> {
    let placed = bounds.into_iter().filter_map(|bound| Some((bound.place?, bound)));
    let columns: Vec<(usize, Bound, Cursor)> =
        placed.map(|(place, bound)| (place, bound, column_at(&file.frame, place))).collect();
    let evidence_of = |(_, bound, cells): &(usize, Bound, Cursor)| match bound.field.is_numeric() {
        true => Evidence::of(cells.texts()),
        false => Evidence::default(),
    };
    let evidence: Vec<Evidence> = columns.par_iter().with_max_len(1).map(evidence_of).collect();
    let whole_file = evidence.iter().copied().fold(Evidence::default(), Evidence::join);
    match source.decimal.or(whole_file.verdict(None)) {
        Some(Decimal::Comma) => file.detected.push("decimal comma".into()),
        None if whole_file.comma => file.detected.push("decimal points and commas".into()),
        _ => {}
    }

    let dates = columns.iter().filter(|(_, bound, _)| bound.field.kind == Kind::Date);
    let orders = Orders::of(dates.flat_map(|(_, _, cells)| cells.texts()));
    let date_order = source.date_order.or(match (orders.day_first, orders.month_first) {
        (true, true) => None,
        (false, true) => Some(DateOrder::MonthFirst),
        (_, false) => Some(DateOrder::DayFirst),
    });
    if orders.needed || orders.day_first || orders.month_first {
        let first = if date_order == Some(DateOrder::MonthFirst) { "month" } else { "day" };
        file.detected.push(format!("dates {first} first"));
    }
    if orders.needed && !orders.day_first && !orders.month_first && source.date_order.is_none() {
        let assumed = "no date shows whether the day or the month comes first; the day is assumed (set `date_order`)";
        file.warnings.push(assumed.into());
    }

    let styled = |((place, bound, _), own): ((usize, Bound, Cursor), Evidence)| {
        let notation = Notation {
            given: source.decimal,
            proved: own.verdict(whole_file.verdict(None)),
            usual: file.usual_decimal.filter(|_| !whole_file.comma),
            small: bound.field.high < 1000.0,
            percent: bound.percent == Some(true),
        };
        Styled { bound, place, style: Style { notation, date_order } }
    };
    columns.into_iter().zip(evidence).map(styled).collect()
}
