//! The stage's inputs at a later year end, for the ORSA.

use serde_json::{Value, json};

use super::curves::Adjustment;
use super::load::Solvency;
use super::settings::{OwnFundItems, SolvencySettings};
use crate::input::{Claim, Counterparty};
use crate::market::Curve;
use crate::output::Output;
use crate::output::parquet::{Getter, encode_records};
use crate::support::error::Result;

const COUNTERPARTIES: &str = "counterparties.parquet";

/// What a projection says of the year that ends.
#[derive(Clone, Copy)]
pub struct LaterYear {
    /// The market value, over that of the valuation date.
    pub growth: f64,
    pub earned_premiums: f64,
    pub unit_expenses: f64,
}

impl Solvency {
    /// Given amounts follow the market value. Later curves are finished ones, which hold today's adjustment as one amount.
    pub fn later(&self, opening_curve: &Curve, year: LaterYear) -> Self {
        let grown = |amount: f64| amount * year.growth;
        let volatility_adjustment = self.adjustment.amount(opening_curve);
        // Every setting is named, so that a new one does not compile until it is said how it ages.
        let SolvencySettings {
            rules,
            future_premiums,
            symmetric_adjustment,
            index_classes,
            surplus_funds,
            parameters,
            default_risk,
            concentration_risk,
            currency_risk,
            deferred_tax_absorption,
            deferred_tax_liability,
            justified_tax_recovery,
            own_funds: OwnFundItems { restricted_tier_1, tier_2, tier_3, foreseeable_dividends },
            // They are today's.
            volatility_adjustment: _,
            curves: _,
            earned_premiums: _,
            unit_expenses: _,
            counterparties: _,
        } = self.settings.clone();
        let settings = SolvencySettings {
            rules,
            future_premiums,
            symmetric_adjustment,
            index_classes,
            surplus_funds,
            parameters,
            default_risk: default_risk.map(grown),
            concentration_risk: concentration_risk.map(grown),
            currency_risk: currency_risk.map(grown),
            deferred_tax_absorption: deferred_tax_absorption.map(grown),
            deferred_tax_liability: deferred_tax_liability.map(grown),
            justified_tax_recovery: grown(justified_tax_recovery),
            own_funds: OwnFundItems {
                restricted_tier_1: grown(restricted_tier_1),
                tier_2: grown(tier_2),
                tier_3: grown(tier_3),
                foreseeable_dividends: grown(foreseeable_dividends),
            },
            volatility_adjustment,
            curves: None,
            earned_premiums: year.earned_premiums,
            unit_expenses: year.unit_expenses,
            counterparties: None,
        };
        let counterparties =
            self.counterparties.iter().map(|row| Counterparty { exposure: grown(row.exposure), ..row.clone() });
        let adjustment = Adjustment::Flat(volatility_adjustment);
        Self { settings, counterparties: counterparties.collect(), adjustment, shocked_curves: None }
    }

    /// Writes its counterparties into a folder of the output, and returns the settings of a pipeline there.
    pub fn write(&self, folder: &str, output: &Output) -> Result<Value> {
        let columns: [Getter<&Counterparty>; 6] = [
            ("name", |row| row.name.as_str().into()),
            ("type", |row| if matches!(row.claim, Claim::TypeTwo { .. }) { "2" } else { "1" }.into()),
            ("exposure", |row| row.exposure.into()),
            ("rating", |row| {
                if let Claim::Rated { credit_step } = row.claim { Some(credit_step.to_string()) } else { None }.into()
            }),
            ("overdue", |row| (row.claim == Claim::TypeTwo { is_overdue: true }).then_some("true").into()),
            ("default_probability", |row| {
                if let Claim::Unrated { default_probability } = row.claim { default_probability } else { None }.into()
            }),
        ];
        let mut settings = json!(self.settings);
        if let Some(bytes) = encode_records(&Vec::from_iter(&self.counterparties), &columns)? {
            output.write_records(&format!("{folder}/{COUNTERPARTIES}"), &bytes)?;
            settings["counterparties"] = COUNTERPARTIES.into();
        }
        Ok(settings)
    }
}
