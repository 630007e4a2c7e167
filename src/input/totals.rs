//! Tells an export's total rows from its records.
//!
//! The word is not enough, since Total also issues shares and bonds. A row is a total if it is
//! labelled as one and cannot be a record, or if its amounts are the sums of the rows it closes.
//! A whole record with the name and the size of a total, but another sum, is refused.

use rayon::prelude::*;

use super::binding::key;
use super::cell::FileCell;
use super::columns::Cursor;
use super::decoded::{Decoded, column_at};
use super::field::{Kind, Need};
use super::number::Written;
use super::style::Styled;
use crate::support::text::{counted, grouped};

const LABELS: [&str; 9] =
    ["total", "totals", "totaux", "totalgeneral", "grandtotal", "soustotal", "subtotal", "somme", "sum"];

/// How close to a sum, as a share of it, a stale or rounded total is taken to be.
const NEAR: f64 = 0.1;
const DOUBTFUL: &str = "it is named like a total and is close to the sum of other rows, but not equal; \
                        remove it if it is a total, or rename it";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sign {
    /// It has no identifier, or one that only starts like a label, as `TotalEnergies`.
    Possible,
    /// A label and more words, as `Total actions`.
    Qualified,
    Labelled,
}

#[inline(always)]
fn sign(cell: FileCell) -> Option<Sign> {
    let FileCell::Text(text) = cell else { return None };
    // Every row comes this far, and its first byte nearly always settles it.
    let first = text.as_bytes().first()?.to_ascii_lowercase();
    let may_be_label = !first.is_ascii_alphanumeric() || LABELS.iter().any(|label| label.as_bytes()[0] == first);
    if may_be_label { sign_of_text(text) } else { None }
}

fn sign_of_text(text: &str) -> Option<Sign> {
    let skipped = text.bytes().position(|byte| !matches!(byte, b'*' | b'-' | b'=' | b' '))?;
    let start = text.as_bytes()[skipped..].first_chunk::<3>()?.map(|byte| byte.to_ascii_lowercase());
    if !LABELS.iter().any(|label| label.as_bytes().starts_with(&start)) {
        return None;
    }
    let plain = key(text);
    let starts = LABELS.iter().any(|label| plain.starts_with(label)).then_some(Sign::Possible);
    let opens = text.match_indices(char::is_whitespace).take(2).any(|(end, _)| LABELS.contains(&&*key(&text[..end])));
    if LABELS.contains(&plain.as_str()) { Some(Sign::Labelled) } else { opens.then_some(Sign::Qualified).or(starts) }
}

/// The running sums of one column of amounts.
struct Amounts {
    column: usize,
    /// The sum of the rows before each row, those that may be totals apart.
    before: Vec<f64>,
    /// What `before` includes of the totals found so far, which looked like records.
    repeated: f64,
}

impl Amounts {
    /// The sum of the records in a span that starts at the top, or after the last total found.
    fn sum(&self, (from, to): (usize, usize)) -> f64 {
        self.before[to] - self.before[from] - if from == 0 { self.repeated } else { 0.0 }
    }
}

/// Removes the total rows, and warns of one that is not the sum of its rows.
/// Where rows have no identifier, `labels` stands in for it.
pub fn remove(frame: &mut Decoded, styled: &[Styled], labels: Option<Cursor>) {
    let bounds: Vec<_> = styled.iter().map(|column| &column.bound).collect();
    let columns: Vec<Cursor> = styled.iter().map(|column| column_at(&frame.frame, column.place)).collect();
    let identifier = bounds.iter().position(|bound| bound.field.identifies);
    let sign_of = |row: usize| {
        let first = columns.iter().map(|column| column.get(row)).find(|cell| !cell.is_empty());
        let named = identifier.map(|column| &columns[column]).or(labels.as_ref()).map(|names| names.get(row));
        first.and_then(sign).max(named.and_then(|cell| if cell.is_empty() { Some(Sign::Possible) } else { sign(cell) }))
    };
    let candidates: Vec<(usize, Sign)> =
        (0..frame.height()).into_par_iter().filter_map(|row| Some((row, sign_of(row)?))).collect();
    if candidates.is_empty() {
        return;
    }

    let amount = |column: usize, row: usize| match columns[column].get(row) {
        FileCell::Number(number) => Some(number),
        FileCell::Text(text) => styled[column].style.notation.read(&Written::new(text)?).ok(),
        _ => None,
    };
    let is_incomplete = |row: usize| {
        let required = bounds.iter().zip(&columns).filter(|(bound, _)| bound.field.is_required());
        let has_no_label = labels.as_ref().is_some_and(|labels| labels.get(row).is_empty());
        has_no_label
            || required.into_iter().any(|(bound, column)| match column.get(row) {
                FileCell::Empty => {
                    bound.field.need == Need::Always || !bound.field.is_numeric() || bound.field.kind == Kind::Whole
                }
                cell => bound.field.kind != Kind::Text && sign(cell).is_some(),
            })
    };
    let suspects: Vec<(usize, Sign, bool)> = (candidates.into_iter())
        .map(|(row, sign)| (row, sign, is_incomplete(row)))
        .filter(|(_, sign, is_incomplete)| *is_incomplete || *sign >= Sign::Qualified)
        .collect();
    let running = |column: usize| {
        let is_left_out = |row| suspects.binary_search_by_key(&row, |suspect| suspect.0).is_ok_and(|at| suspects[at].2);
        let mut before = vec![0.0];
        for row in 0..frame.height() {
            before.push(before[row] + if is_left_out(row) { 0.0 } else { amount(column, row).unwrap_or(0.0) });
        }
        Amounts { column, before, repeated: 0.0 }
    };
    let mut amounts: Vec<Amounts> =
        (0..bounds.len()).filter(|column| bounds[*column].field.kind == Kind::Amount).map(running).collect();

    let (mut totals, mut doubtful, mut warnings) = (Vec::<usize>::new(), Vec::new(), Vec::new());
    for (place, &(row, sign, is_incomplete)) in suspects.iter().enumerate() {
        let since = totals.last().map_or(0, |last| last + 1);
        let until = suspects.get(place + 1).map_or(frame.height(), |next| next.0);
        // A total closes its group or the whole table, or else it heads one of them.
        let spans = [(since, row), (0, row), (row + 1, until), (row + 1, frame.height())];
        let stated: Vec<(&Amounts, f64)> =
            amounts.iter().filter_map(|sums| Some((sums, amount(sums.column, row)?))).collect();
        let agrees = |sums: &Amounts, total: f64, (from, to): (usize, usize)| {
            // Each row may have been rounded to the cent after the total was taken.
            (sums.sum((from, to)) - total).abs() <= 0.005 * (to - from + 1) as f64 + 1e-9 * total.abs()
        };
        // After a subtotal, a row that repeats the only record since is one too.
        let fewest = if sign >= Sign::Qualified && (is_incomplete || since > 0) { 1 } else { 2 };
        let has_amount = stated.iter().any(|(_, total)| *total != 0.0);
        let adds_up = has_amount
            && (spans.iter().filter(|(from, to)| to - from >= fewest))
                .any(|span| stated.iter().all(|(sums, total)| agrees(sums, *total, *span)));
        let is_aligned = frame.misshapen.binary_search_by_key(&row, |(row, _)| *row).is_err();
        let is_near = |span: &(usize, usize)| {
            let is_near = |(sums, total): &(&Amounts, f64)| (sums.sum(*span) - total).abs() <= NEAR * total;
            span.1 - span.0 >= 2 && has_amount && stated.iter().all(is_near)
        };
        if adds_up || sign == Sign::Labelled && is_incomplete {
            totals.push(row);
        } else if !is_incomplete && is_aligned && spans.iter().any(is_near) {
            doubtful.push((row, DOUBTFUL.to_owned()));
        }
        let differing = stated.iter().find(|(sums, total)| !spans.iter().any(|span| agrees(sums, *total, *span)));
        if let Some((sums, total)) = differing.filter(|_| is_aligned && totals.last() == Some(&row)) {
            let (place, label) = (frame.origins.describe(row), bounds[sums.column].label());
            let (total, sum) = (grouped(*total, 2), grouped(sums.sum((0, frame.height())), 2));
            warnings.push(format!("the total on {place} gives {total} for {label}, but the rows add up to {sum}"));
        }
        if !is_incomplete && totals.last() == Some(&row) {
            for sums in amounts.iter_mut() {
                sums.repeated += amount(sums.column, row).unwrap_or(0.0);
            }
        }
    }
    frame.refuse(doubtful);
    if !totals.is_empty() {
        frame.warnings.extend(warnings.into_iter().take(3));
        frame.detected.push(counted(totals.len(), "total row"));
        frame.keep(&Vec::from_iter((0..frame.height()).map(|row| totals.binary_search(&row).is_err())));
    }
}
