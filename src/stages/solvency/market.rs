//! What each line loses in the equity, property, spread and currency stresses (Articles 168 to 180, and 188).

use std::collections::BTreeMap;

use crate::assets::issuer::EURO;
use crate::assets::{Bond, EquityType, Issuer, Ties};
use crate::projection::{Exposure, Position};
use crate::stages::shared::risks::formula::StandardFormula;
use crate::stages::shared::risks::market::{Bands, EquityFall};

/// The share of its value that a bond loses, given the zero-coupon prices.
pub fn spread_fall(bond: &Bond, prices: &[f64], formula: &StandardFormula) -> f64 {
    let (special, step) = (&formula.special_bonds, bond.credit_step.map(usize::from));
    let infrastructure_step = step.unwrap_or(special.unrated_infrastructure_step);
    let own_bands = match bond.issuer {
        Issuer::Sovereign => return 0.0,
        Issuer::Corporate => None,
        Issuer::Covered => step.and_then(|step| special.covered.get(step)),
        Issuer::OtherSovereign => step.and_then(|step| special.other_sovereign.get(step)),
        Issuer::Infrastructure => special.infrastructure.get(infrastructure_step),
        Issuer::InfrastructureCorporate => special.infrastructure_corporate.get(infrastructure_step),
    };
    let Bands(bands) = own_bands.unwrap_or(step.map_or(&formula.spread.unrated, |step| &formula.spread.rated[step]));
    let duration = bond.modified_duration(prices).max(1.0);
    let [above, a, b] = bands[bands.partition_point(|band| band[0] < duration).saturating_sub(1)];
    (a + b * (duration - above)).clamp(0.0, 1.0)
}

pub fn equity_fall(kind: EquityType, symmetric_adjustment: f64, formula: &StandardFormula) -> f64 {
    let EquityFall { fall, symmetric_share } = match kind {
        EquityType::One => EquityFall { fall: formula.equity.type_1, symmetric_share: 1.0 },
        EquityType::Two => EquityFall { fall: formula.equity.type_2, symmetric_share: 1.0 },
        EquityType::Strategic => formula.special_equity.strategic,
        EquityType::LongTerm => formula.special_equity.long_term,
        EquityType::Infrastructure => formula.special_equity.infrastructure,
        EquityType::InfrastructureCorporate => formula.special_equity.infrastructure_corporate,
    };
    (fall + symmetric_share * symmetric_adjustment).clamp(0.0, 1.0)
}

/// The stresses in which prices fall at once. Every exposure is in one of them.
pub const FALLS: [&str; 4] = ["equity_type_1", "equity_type_2", "property", "spread"];

pub struct Falls<'a> {
    formula: &'a StandardFormula,
    symmetric_adjustment: f64,
    prices: Vec<f64>,
}

impl<'a> Falls<'a> {
    pub fn new(position: &Position, symmetric_adjustment: f64, formula: &'a StandardFormula) -> Self {
        Self { formula, symmetric_adjustment, prices: position.market.curve.prices(position.longest_maturity()) }
    }

    /// The one of [`FALLS`] that an exposure is in.
    pub fn stress(exposure: Exposure) -> &'static str {
        match exposure {
            Exposure::Equity(kind) => FALLS[kind.main_type() - 1],
            Exposure::Property => FALLS[2],
            Exposure::Bonds(_) => FALLS[3],
        }
    }

    /// The share of its value that it loses there.
    pub fn of(&self, exposure: Exposure) -> f64 {
        match exposure {
            Exposure::Equity(kind) => equity_fall(kind, self.symmetric_adjustment, self.formula),
            Exposure::Property => self.formula.property,
            Exposure::Bonds(bond) => spread_fall(bond, &self.prices, self.formula),
        }
    }
}

/// The market value of the bonds and holdings in each foreign currency.
pub fn currencies(position: &Position) -> BTreeMap<&str, f64> {
    let bonds = position.assets.bonds.iter().map(|bond| (&bond.ties, bond.market_value));
    let mut values = BTreeMap::new();
    for (ties, value) in bonds.chain(position.assets.holdings.iter().map(|line| (&line.ties, line.market_value))) {
        if let Some(currency) = ties.exposure_currency.as_deref().filter(|currency| *currency != EURO) {
            *values.entry(currency).or_default() += value;
        }
    }
    values
}

/// The lines in a currency gain the share `rise` of their value.
pub fn with_currency_move(base: &Position, currency: &str, rise: f64) -> Position {
    let factor = |ties: &Ties| if ties.exposure_currency.as_deref() == Some(currency) { 1.0 + rise } else { 1.0 };
    let mut position = base.clone();
    for bond in &mut position.assets.bonds {
        bond.market_value *= factor(&bond.ties);
    }
    for line in &mut position.assets.holdings {
        line.market_value *= factor(&line.ties);
    }
    position
}
