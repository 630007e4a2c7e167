//! The market of a position: a curve and the scenarios that start from it.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use super::generator::{Generator, Model};
use super::paths::Extent;
use super::tabulated::Tabulated;
use super::{Curve, Paths};
use crate::math::LANES;
use crate::math::statistics::Draws;

/// The most memory that one market keeps for stages that value it many times.
const KEPT_BYTES: usize = 256 << 20;

/// Where the scenarios after scenario 0 come from.
#[derive(Clone, Debug, PartialEq)]
pub enum Scenarios {
    None,
    Generated(Model),
    Tabulated(Arc<Tabulated>),
}

/// Up to sixteen consecutive scenarios. Scenario 0 is always a batch of its own.
#[derive(Clone, Copy, Debug)]
pub struct Batch {
    pub first: usize,
    pub count: usize,
}

impl Batch {
    pub const CENTRAL: Self = Self { first: 0, count: 1 };
}

/// An immutable market. Paths are made on demand, so memory does not grow with their number.
pub struct Market {
    pub curve: Curve,
    pub scenarios: Scenarios,
    pub index_names: Vec<String>,
    pub extent: Extent,
    generator: Option<Generator>,
    kept: Vec<OnceLock<Paths>>,
}

impl Market {
    pub fn new(curve: Curve, scenarios: Scenarios, index_names: Vec<String>, extent: Extent) -> Arc<Self> {
        let generator = match &scenarios {
            Scenarios::Generated(model) => Some(Generator::new(model.clone(), &curve, extent)),
            _ => None,
        };
        let batch_bytes = (extent.horizon + 1) * (extent.maturities + index_names.len() + 4) * LANES * 8;
        let mut market = Self { curve, scenarios, index_names, extent, generator, kept: Vec::new() };
        market.kept.resize_with((1 + market.count().div_ceil(LANES)).min(KEPT_BYTES / batch_bytes), OnceLock::new);
        Arc::new(market)
    }

    /// The same model, or the same imported set, on another curve.
    pub fn on_curve(&self, curve: Curve) -> Arc<Self> {
        Self::new(curve, self.scenarios.clone(), self.index_names.clone(), self.extent)
    }

    /// A year later on the forward curve, with the same end date.
    pub fn aged(&self) -> Arc<Self> {
        let extent = Extent { horizon: self.extent.horizon - 1, ..self.extent };
        Self::new(self.curve.forward(), self.scenarios.clone(), self.index_names.clone(), extent)
    }

    /// The number of scenarios, without scenario 0.
    pub fn count(&self) -> usize {
        match &self.scenarios {
            Scenarios::None => 0,
            Scenarios::Generated(model) => model.count,
            Scenarios::Tabulated(set) => set.count,
        }
    }

    /// The model of a generated set.
    pub fn model(&self) -> Option<&Model> {
        self.generator.as_ref().map(|generator| &generator.model)
    }

    pub fn draws(&self) -> Draws {
        let antithetic = match &self.scenarios {
            Scenarios::None => false,
            Scenarios::Generated(model) => model.antithetic,
            Scenarios::Tabulated(set) => set.antithetic,
        };
        Draws { antithetic }
    }

    /// Whether indices earn a risk premium. Such a set gives projections but no best estimate.
    pub fn is_real_world(&self) -> bool {
        match &self.scenarios {
            Scenarios::None => false,
            Scenarios::Generated(model) => model.indices.iter().any(|index| index.risk_premium != 0.0),
            Scenarios::Tabulated(set) => set.real_world,
        }
    }

    /// A scenario's weight in a mean: 1/N, and 0 for scenario 0 unless it is alone.
    pub fn weight(&self, scenario: usize) -> f64 {
        match (scenario, self.count()) {
            (_, 0) => 1.0,
            (0, _) => 0.0,
            (_, count) => 1.0 / count as f64,
        }
    }

    /// Scenario 0, then all the others.
    pub fn batches(&self) -> Vec<Batch> {
        let count = self.count();
        let others = (1..=count).step_by(LANES).map(|first| Batch { first, count: LANES.min(count + 1 - first) });
        std::iter::once(Batch::CENTRAL).chain(others).collect()
    }

    /// The batches that count in a mean: scenario 0 only if it is alone.
    pub fn weighted_batches(&self) -> Vec<Batch> {
        self.batches().split_off(self.count().min(1))
    }

    pub fn paths(&self, batch: Batch) -> Paths {
        match (&self.scenarios, &self.generator) {
            (Scenarios::Tabulated(set), _) if batch.first > 0 => set.paths(batch.first, &self.curve, self.extent),
            (_, Some(generator)) if batch.first > 0 => generator.paths(batch.first),
            _ => Paths::certainty_equivalent(&self.curve, self.extent, self.index_names.len()),
        }
    }

    /// The same as [`Self::paths`], kept for the next valuation while there is room.
    pub fn kept_paths(&self, batch: Batch) -> Cow<'_, Paths> {
        match self.kept.get(batch.first.div_ceil(LANES)) {
            Some(slot) => Cow::Borrowed(slot.get_or_init(|| self.paths(batch))),
            None => Cow::Owned(self.paths(batch)),
        }
    }

    pub fn index(&self, name: &str) -> Option<usize> {
        self.index_names.iter().position(|known| known == name)
    }
}
