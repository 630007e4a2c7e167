//! The settings of the stage `abacus`, and the grid that they span.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::contracts::Book;
use crate::projection::Position;
use crate::support::error::{Result, refuse};
use crate::support::setting;

const MOST_CELLS: usize = 100_000;

/// Each axis is a list. One that is left out keeps the fund's own figures.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct AbacusSettings {
    /// Of every pension. Reserves stay as they are.
    #[serde(deserialize_with = "setting::rate")]
    pub technical_rate: Vec<f64>,
    /// The least rate credited to every pension in payment. Its technical rate stays, and is a floor too.
    #[serde(deserialize_with = "setting::rate")]
    pub annuity_guaranteed_rate: Vec<f64>,
    /// Book own funds over reserves. All assets are scaled to reach it.
    #[serde(deserialize_with = "setting::share")]
    pub own_funds_share: Vec<f64>,
    /// Of every contract.
    #[serde(deserialize_with = "setting::share")]
    pub profit_share: Vec<f64>,
    /// Holdings over the book value of all assets. The mix inside each part is kept.
    #[serde(deserialize_with = "setting::share")]
    pub risky_share: Vec<f64>,
    /// Which add-on gives a cell its costs, its worst stress and its year.
    pub add_on: AddOn,
    /// Whether to search each cell for the least own funds to add for every test to pass.
    pub extra_own_funds: bool,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum AddOn {
    /// The greatest of `shortfall(t) / t` over the years.
    #[default]
    Legal,
    /// `shortfall(t) / t` in the first year with a shortfall.
    FirstBreach,
}

impl AddOn {
    pub fn name(self) -> &'static str {
        match self {
            Self::Legal => "legal",
            Self::FirstBreach => "first_breach",
        }
    }
}

/// What a cell gives to the contracts. `None` leaves each its own.
#[derive(Clone, Copy)]
pub struct CellTerms {
    pub technical_rate: Option<f64>,
    pub annuity_guaranteed_rate: Option<f64>,
    pub profit_share: Option<f64>,
}

/// What a cell does to the assets. `None` leaves the fund as it stands.
#[derive(Clone, Copy)]
pub struct CellAssets {
    pub own_funds_share: Option<f64>,
    pub risky_share: Option<f64>,
}

fn axis(values: &[f64]) -> Vec<Option<f64>> {
    if values.is_empty() { vec![None] } else { values.iter().copied().map(Some).collect() }
}

impl AbacusSettings {
    pub(super) fn cell_count(&self) -> usize {
        let axes = [
            &self.technical_rate,
            &self.annuity_guaranteed_rate,
            &self.own_funds_share,
            &self.profit_share,
            &self.risky_share,
        ];
        axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.len().max(1)))
    }

    pub(super) fn all_terms(&self) -> Vec<CellTerms> {
        let mut all = Vec::new();
        for technical_rate in axis(&self.technical_rate) {
            for annuity_guaranteed_rate in axis(&self.annuity_guaranteed_rate) {
                for profit_share in axis(&self.profit_share) {
                    all.push(CellTerms { technical_rate, annuity_guaranteed_rate, profit_share });
                }
            }
        }
        all
    }

    pub(super) fn all_assets(&self) -> Vec<CellAssets> {
        let mut all = Vec::new();
        for own_funds_share in axis(&self.own_funds_share) {
            for risky_share in axis(&self.risky_share) {
                all.push(CellAssets { own_funds_share, risky_share });
            }
        }
        all
    }

    pub(super) fn check(&self, position: &Position) -> Result<()> {
        if self.cell_count() > MOST_CELLS {
            refuse!("stages.abacus" => "the grid has more cells than the limit of {MOST_CELLS}");
        }
        let has_pensions = position.book.contracts.iter().any(|contract| contract.pension.is_some());
        if !self.technical_rate.is_empty() && !has_pensions {
            refuse!("stages.abacus.technical_rate" => "the fund has no pension");
        }
        if !self.annuity_guaranteed_rate.is_empty() && !has_pensions {
            refuse!("stages.abacus.annuity_guaranteed_rate" => "the fund has no pension");
        }
        for assets in self.all_assets() {
            assets.apply(position)?;
        }
        Ok(())
    }
}

pub fn reserves(position: &Position) -> f64 {
    position.euro_reserve() + position.unit_reserve()
}

impl CellTerms {
    pub fn apply(self, base: &Position) -> Position {
        let mut book = Book::clone(&base.book);
        for contract in book.contracts.iter_mut() {
            contract.terms.profit_share = self.profit_share.unwrap_or(contract.terms.profit_share);
            if let Some(pension) = &mut contract.pension {
                pension.technical_rate = self.technical_rate.unwrap_or(pension.technical_rate);
                pension.annuity_guaranteed_rate = self.annuity_guaranteed_rate.or(pension.annuity_guaranteed_rate);
            }
        }
        Position { book: Arc::new(book), ..base.clone() }
    }
}

impl CellAssets {
    pub fn apply(self, base: &Position) -> Result<Position> {
        let mut position = base.clone();
        if let Some(share) = self.own_funds_share {
            let book_value = base.assets.book_values().total();
            if book_value <= 0.0 {
                refuse!("stages.abacus.own_funds_share" => "the fund has no assets to scale");
            }
            position.assets = base.assets.scaled(1.0 + (share * reserves(base) - base.book_own_funds()) / book_value);
        }
        if let Some(share) = self.risky_share {
            position.assets =
                position.assets.with_risky_share(share).map_err(|error| error.under("stages.abacus.risky_share"))?;
        }
        Ok(position)
    }
}
