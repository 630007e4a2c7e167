//! A real position at a later date, laid over the expected one a step at a time.

use std::sync::Arc;

use schemars::JsonSchema;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::changes;
use super::fund_files::Request;
use super::loader::Loader;
use super::parse::parse_under;
use super::scenarios::ScenarioSettings;
use super::settings::{FundSettings, Inputs};
use crate::assets::{Bond, Coupon};
use crate::contracts::{Assumptions, Book, Contract, Decrements};
use crate::market::Market;
use crate::projection::position::BalanceSheet;
use crate::projection::{Position, Repriced};
use crate::support::error::{Result, refuse};
use crate::support::text::quoted;

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct RealPosition {
    /// Any of the files of `inputs`, at the closing date.
    pub inputs: Inputs,
    /// Any keys of `balance_sheet`.
    #[schemars(extend("x-changes" = "#/properties/balance_sheet"))]
    pub balance_sheet: Map<String, Value>,
    /// Any keys of `assumptions`.
    #[schemars(extend("x-changes" = "#/properties/assumptions"))]
    pub assumptions: Map<String, Value>,
    /// Any keys of `scenarios`.
    #[schemars(extend("x-changes" = "#/properties/scenarios"))]
    pub scenarios: Map<String, Value>,
}

/// From the expected position to the real one. Each step adds to the one before, and is `None` if it adds nothing.
#[derive(Default)]
pub struct RealSteps {
    pub contracts: Option<Position>,
    /// Still on the expected curve.
    pub assets: Option<Position>,
    pub assumptions: Option<Position>,
    pub market: Option<Position>,
}

/// The section `name` of a fund's settings, with the changes that stand under `key`.
fn changed<T: DeserializeOwned>(
    key: &str,
    name: &str,
    section: &impl Serialize,
    keys: &Map<String, Value>,
) -> Result<T> {
    let mut root = json!({ name: section });
    changes::overlay(&mut root, FundSettings::shape(), &[name], &Value::Object(keys.clone()));
    changes::normalise(&mut root);
    parse_under(&[key, name], &root[name])
}

impl RealPosition {
    /// Its own `scenarios` section, if it changes anything. `key` is where the pipeline has these settings.
    pub fn scenario_settings(&self, key: &str, fund: &FundSettings) -> Result<Option<ScenarioSettings>> {
        (!self.scenarios.is_empty()).then(|| changed(key, "scenarios", &fund.scenarios, &self.scenarios)).transpose()
    }

    pub fn has_assets(&self) -> bool {
        self.inputs.bonds.is_some() || self.inputs.holdings.is_some() || self.balance_sheet.contains_key("cash")
    }

    pub fn has_contracts(&self) -> bool {
        self.inputs.policies.is_some() || self.inputs.pensions.is_some()
    }

    fn has_assumptions(&self) -> bool {
        let Inputs { mortality, annuity_mortality, mortality_tables, lapses, .. } = &self.inputs;
        !self.assumptions.is_empty()
            || mortality.is_some()
            || annuity_mortality.is_some()
            || !mortality_tables.is_empty()
            || lapses.is_some()
    }
}

impl Loader<'_> {
    /// `fund` holds the opening settings, and `key` is where the pipeline has `real`.
    pub fn real_steps(
        &mut self,
        key: &str,
        real: &RealPosition,
        fund: &FundSettings,
        expected: &Position,
    ) -> Result<RealSteps> {
        let inputs = &real.inputs;
        let has_spread = |inputs: &Inputs| inputs.curve.as_ref().map(|curve| curve.spread.is_some());
        if has_spread(&fund.inputs) == Some(true) && has_spread(inputs) == Some(false) {
            self.journal.warn(format!(
                "the opening curve has a spread and {key}.inputs.curve has none; give it its own, 0 if none is meant"
            ));
        }
        let mut balance_sheet: BalanceSheet =
            changed(key, "balance_sheet", &expected.balance_sheet, &real.balance_sheet)?;
        let assumptions: Assumptions = changed(key, "assumptions", &expected.assumptions, &real.assumptions)?;
        let scenarios = real.scenario_settings(key, fund)?;
        let files = self.fund_files(Request {
            prefix: &format!("{}.", key.trim_start_matches("stages.")),
            date: expected.date,
            inputs,
            assumptions: &assumptions,
            scenarios: scenarios.as_ref(),
            takes_curve_of_set: ["file", "files"].iter().any(|key| real.scenarios.contains_key(*key)),
            known_decrements: Decrements::clone(&expected.decrements),
            known_curve: Some(&expected.market.curve),
            flat_rate: 0.0,
        })?;
        let market = match &scenarios {
            None => files.has_own_curve.then(|| expected.market.on_curve(files.curve.clone())),
            Some(scenarios) => {
                let set = scenarios.build(files.market_data, &files.curve, expected.horizon(), self.journal)?;
                Some(Market::new(files.curve.clone(), set.scenarios, set.index_names, expected.market.extent))
            }
        };

        let (mut position, mut steps) = (expected.clone(), RealSteps::default());
        if real.has_contracts() {
            let book = real_book(key, files.contracts, inputs, &expected.book)?;
            position = position.with_book(Arc::new(book), &files.decrements);
            steps.contracts = Some(position.clone());
        }
        if real.has_assets() || !real.balance_sheet.is_empty() {
            if inputs.bonds.is_some() {
                position = position.with_bonds(files.bonds.lines, &files.curve);
                // The expected cash stands for the accrued interest too, so only a real one lacks it.
                if real.balance_sheet.contains_key("cash") {
                    balance_sheet.cash += files.bonds.accrued_interest;
                }
            }
            if inputs.holdings.is_some() {
                position = position.with_holdings(files.holdings);
            }
            position = position.with_balance_sheet(balance_sheet);
            steps.assets = Some(position.clone());
        }
        if real.has_assumptions() {
            let is_indexed = |bond: &Bond| matches!(bond.coupon, Coupon::Indexed { .. });
            if assumptions.break_even_inflation.is_none() && position.assets.bonds.iter().any(is_indexed) {
                refuse!("{key}.assumptions.break_even_inflation" => "the fund has indexed bonds, which need it");
            }
            position = position.with_assumptions(assumptions, Arc::new(files.decrements));
            steps.assumptions = Some(position.clone());
        }
        if let Some(market) = market {
            if market.is_real_world() {
                refuse!("{key}.scenarios" => "they are real-world, and give no best estimate");
            }
            let gives_opening_rate =
                real.assumptions.get("competitor_rate").is_some_and(|rate| rate.get("opening").is_some());
            // The rate was smoothed with the expected curve's quote, and the real one takes that place.
            let change = position.quoted_competitor_rate(&market.curve)
                - position.quoted_competitor_rate(&expected.market.curve);
            let rule = &mut position.assumptions.competitor_rate;
            if let Some(rate) = rule.opening.as_mut().filter(|_| !gives_opening_rate) {
                *rate += (1.0 - rule.smoothing) * change;
            }
            // What a real file gives is at the real prices already.
            let repriced = Repriced { holdings: inputs.holdings.is_none(), units: inputs.policies.is_none() };
            position = position.in_market(market, repriced);
            steps.market = Some(position.clone());
        }
        position.check(self.journal).map_err(|error| error.under(key))?;
        Ok(steps)
    }
}

/// The real contracts in the expected cohorts. Savings or pensions that have no file are as expected.
fn real_book(key: &str, mut contracts: Vec<Contract>, inputs: &Inputs, expected: &Book) -> Result<Book> {
    if let Some(stranger) = contracts.iter().find(|contract| expected.cohort_index(&contract.cohort).is_none()) {
        let (id, cohort) = (quoted(&stranger.id), quoted(&stranger.cohort));
        refuse!("{key}.inputs" => "contract {id} is in the cohort {cohort}, which is neither in the fund nor in new_business");
    }
    let has_file = |contract: &Contract| {
        if contract.pension.is_some() { inputs.pensions.is_some() } else { inputs.policies.is_some() }
    };
    contracts.extend(expected.contracts.iter().filter(|contract| !has_file(contract)).cloned());
    Ok(expected.with(contracts))
}
