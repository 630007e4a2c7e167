//! The position that a fund's settings describe.

use std::sync::Arc;

use serde_json::json;

use super::fund_files::Request;
use super::loader::Loader;
use super::plausibility;
use super::scenarios::{Calibration, ScenarioSettings, Set};
use super::settings::FundSettings;
use crate::assets::Assets;
use crate::contracts::shock::Shocks;
use crate::contracts::{Book, Decrements};
use crate::market::paths::Extent;
use crate::market::{Market, Scenarios};
use crate::projection::Position;
use crate::projection::position::{BalanceSheet, View};
use crate::support::error::{Result, refuse};

/// What the stages ask of the opening curve.
#[derive(Clone, Copy, PartialEq)]
pub enum CurveNeed {
    Required,
    /// No stage reads it. Bonds with no market value are then priced at this rate.
    FlatIfAbsent(f64),
}

pub struct LoadedFund {
    pub position: Position,
    /// What was fitted to make its scenarios.
    pub calibration: Calibration,
}

impl Loader<'_> {
    pub fn fund(&mut self, settings: &FundSettings, curve_need: CurveNeed) -> Result<LoadedFund> {
        let FundSettings { valuation_date, horizon, inputs, balance_sheet, assumptions, management, funds, scenarios } =
            settings;
        check_inputs(settings, curve_need)?;
        let files = self.fund_files(Request {
            prefix: "",
            date: *valuation_date,
            inputs,
            assumptions,
            scenarios: scenarios.as_ref(),
            takes_curve_of_set: !scenarios.as_ref().is_some_and(|scenarios| scenarios.refit),
            known_decrements: Decrements::default(),
            known_curve: None,
            flat_rate: if let CurveNeed::FlatIfAbsent(rate) = curve_need { rate } else { 0.0 },
        })?;
        let curve = files.curve;
        if files
            .given_curve
            .is_some_and(|given| given.maturities().any(|k| (given.rate(k) - curve.rate(k)).abs() > 1e-5))
        {
            self.journal.warn(
                "inputs.curve differs from year 0 of the scenarios, which is used unless scenarios.refit is true",
            );
        }

        let set = match scenarios {
            Some(scenarios) => scenarios.build(files.market_data, &curve, *horizon, self.journal)?,
            None => Set { scenarios: Scenarios::None, index_names: Vec::new(), calibration: Calibration::default() },
        };
        let maturities = scenarios.as_ref().unwrap_or(&ScenarioSettings::default()).maturities;
        let named_cohorts = balance_sheet.cohort_shares.keys().map(|cohort| cohort.as_str().into());
        let cash = balance_sheet.cash + files.bonds.accrued_interest;
        let position = Position {
            date: *valuation_date,
            book: Arc::new(Book::new(files.contracts, named_cohorts)),
            decrements: Arc::new(files.decrements),
            assets: Assets { bonds: files.bonds.lines, holdings: files.holdings, cash },
            balance_sheet: BalanceSheet { cash, ..balance_sheet.clone() },
            assumptions: assumptions.clone(),
            management: *management,
            market: Market::new(curve, set.scenarios, set.index_names, Extent { horizon: *horizon, maturities }),
            funds: funds.clone(),
            index_classes: Default::default(),
            shocks: Shocks::default(),
            own_cost_factor: 1.0,
            view: View::Market,
        };
        plausibility::warn(&position, inputs, self.journal);
        Ok(LoadedFund { position: position.with_whole_market(), calibration: set.calibration })
    }

    /// The position of the settings `after`. `base` is that of `before`, and spares reading the same files again.
    pub fn variant(&mut self, base: &Position, before: &FundSettings, after: &FundSettings) -> Result<Position> {
        let what_is_read = |of: &FundSettings| {
            json!([
                of.valuation_date,
                of.horizon,
                of.inputs,
                of.scenarios,
                of.funds,
                of.assumptions.lapse_laws,
                of.assumptions.break_even_inflation
            ])
        };
        if what_is_read(after) != what_is_read(before) {
            return Ok(self.fund(after, CurveNeed::Required)?.position);
        }
        let FundSettings {
            mut balance_sheet,
            assumptions,
            management,
            valuation_date: _,
            horizon: _,
            inputs: _,
            funds: _,
            scenarios: _,
        } = after.clone();
        // What the base has beyond its setting is the interest accrued on its bonds.
        balance_sheet.cash += base.assets.cash - before.balance_sheet.cash;
        let assets = Assets { cash: balance_sheet.cash, ..base.assets.clone() };
        Ok(Position { assets, balance_sheet, assumptions, management, ..base.clone() }.with_whole_market())
    }
}

fn check_inputs(settings: &FundSettings, curve_need: CurveNeed) -> Result<()> {
    let inputs = &settings.inputs;
    if inputs.policies.is_some() && inputs.mortality.is_none() && inputs.mortality_tables.is_empty() {
        refuse!("inputs.mortality" => "policies need a mortality table");
    }
    if inputs.pensions.is_some() && inputs.annuity_mortality.is_none() && inputs.mortality_tables.is_empty() {
        refuse!("inputs.annuity_mortality" => "pensions need a mortality table");
    }
    let set_has_curve =
        settings.scenarios.as_ref().is_some_and(|scenarios| scenarios.brings_curve() && !scenarios.refit);
    if curve_need == CurveNeed::Required && inputs.curve.is_none() && !set_has_curve {
        refuse!("inputs.curve" => "a curve is needed, unless scenarios are imported or bootstrapped");
    }
    Ok(())
}
