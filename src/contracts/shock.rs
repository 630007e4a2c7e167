//! Stresses that apply to some contracts and not to others.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Kind;

/// The contracts of one kind in one cohort.
pub type Segment = (Arc<str>, Kind);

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

/// The shock of each segment that has one.
#[derive(Clone, Debug, Default)]
pub struct Shocks(pub BTreeMap<Segment, Shock>);

impl Shocks {
    pub fn on_each(segments: impl IntoIterator<Item = Segment>, shock: Shock) -> Self {
        Self(segments.into_iter().map(|segment| (segment, shock)).collect())
    }

    pub fn of(&self, segment: &Segment) -> Shock {
        self.0.get(segment).copied().unwrap_or_default()
    }
}
