//! Stresses that apply to some contracts and not to others.

use std::collections::BTreeMap;
use std::sync::Arc;

pub use super::book::Segment;
use super::book::{Book, Totals};

/// Changes to a segment. The default changes nothing, to the bit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shock {
    /// Multiplies the number of policies and every amount.
    pub volume: f64,
    /// Multiplies death rates.
    pub mortality: f64,
    /// Adds to the death rates of year 1.
    pub catastrophe: f64,
    /// Multiplies total, partial and dynamic lapse rates.
    pub lapse: f64,
    /// The most that a lapse rate may fall by.
    pub greatest_lapse_fall: f64,
}

impl Default for Shock {
    fn default() -> Self {
        Self { volume: 1.0, mortality: 1.0, catastrophe: 0.0, lapse: 1.0, greatest_lapse_fall: 1.0 }
    }
}

impl Shock {
    pub fn death_rate(&self, rate: f64, year: usize) -> f64 {
        rate * self.mortality + if year == 1 { self.catastrophe } else { 0.0 }
    }

    pub fn lapse_rate(&self, rate: f64) -> f64 {
        (rate * self.lapse).max(rate - self.greatest_lapse_fall).min(1.0)
    }
}

/// The contracts that shocks leave alone, though their segment has one. It holds for one book, and cannot be aged.
#[derive(Debug)]
pub struct Spared {
    /// In the order of the book.
    pub rows: Vec<bool>,
    totals: BTreeMap<Segment, Totals>,
}

/// The shock of each segment that has one.
#[derive(Clone, Debug, Default)]
pub struct Shocks {
    by_segment: BTreeMap<Segment, Shock>,
    pub spared: Option<Arc<Spared>>,
}

impl Shocks {
    pub fn on_each(segments: impl IntoIterator<Item = Segment>, shock: Shock) -> Self {
        Self { by_segment: segments.into_iter().map(|segment| (segment, shock)).collect(), spared: None }
    }

    /// The same, but for the contracts of `book` that `rows` marks.
    pub fn sparing(self, book: &Book, rows: Vec<bool>) -> Self {
        let totals = book.contracts.totals_where(|row| rows[row]);
        Self { spared: Some(Arc::new(Spared { rows, totals })), ..self }
    }

    pub fn of(&self, segment: &Segment) -> Shock {
        self.by_segment.get(segment).copied().unwrap_or_default()
    }

    /// One of a segment's `totals`, once its volume is shocked.
    pub fn at_volume(&self, segment: &Segment, totals: &Totals, amount: fn(&Totals) -> f64) -> f64 {
        let volume = self.of(segment).volume;
        let spared = self.spared.as_ref().and_then(|spared| spared.totals.get(segment));
        amount(totals) * volume + spared.map_or(0.0, amount) * (1.0 - volume)
    }
}
