//! The problems of one table, which any thread may report and which come out in row order.

use std::collections::BTreeMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Beyond these, problems are only counted. It is at least as many as an error shows.
const KEPT: usize = 20;

#[derive(Default)]
pub struct Faults(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    /// By row (none for the whole file), then column, then order of arrival.
    first: BTreeMap<(Option<usize>, usize, usize), String>,
    count: usize,
}

impl Faults {
    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The message is only built if it may be shown, so a million bad rows cost little.
    pub fn add(&self, row: Option<usize>, column: usize, message: impl FnOnce() -> String) {
        let mut kept = self.lock();
        kept.count += 1;
        let place = (row, column, kept.count);
        if kept.first.len() < KEPT || kept.first.last_key_value().is_some_and(|(last, _)| place < *last) {
            kept.first.insert(place, message());
        }
        if kept.first.len() > KEPT {
            kept.first.pop_last();
        }
    }

    pub fn count(&self) -> usize {
        self.lock().count
    }

    /// One message for each problem; those past the first twenty are empty.
    pub fn take(&self) -> impl Iterator<Item = String> + use<> {
        let Kept { first, count } = std::mem::take(&mut *self.lock());
        first.into_values().chain(std::iter::repeat(String::new())).take(count)
    }
}
