//! The real closing position, laid over the expected one a step at a time.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};

use super::KEY;
use super::settings::RealClosing;
use crate::assets::Assets;
use crate::contracts::{Assumptions, Book, Contract, Decrements};
use crate::input::Reader;
use crate::market::Market;
use crate::pipeline::load::{Loader, lapse_laws, optional, read_contracts, read_decrements};
use crate::pipeline::market::{ScenarioSettings, Set};
use crate::pipeline::settings::{Inputs, Settings};
use crate::pipeline::{changes, document};
use crate::projection::Position;
use crate::projection::position::BalanceSheet;
use crate::stages::ifrs17::Events;
use crate::support::error::{Error, Result, refuse};
use crate::support::text::quoted;

/// A section of the pipeline with some of its keys changed.
fn changed<T: DeserializeOwned>(name: &str, section: &impl Serialize, keys: &Map<String, Value>) -> Result<T> {
    let mut root = json!({ name: section });
    changes::overlay(&mut root, &[name], &Value::Object(keys.clone()));
    changes::normalise(&mut root);
    document::parse(&root[name]).map_err(|(keys, cause)| {
        Error::Input(format!("{}: {cause}", [vec![format!("{KEY}.closing.{name}")], keys].concat().join(".")))
    })
}

impl RealClosing {
    /// The closing's own `scenarios` section, if it changes anything.
    pub(super) fn scenario_settings(&self, settings: &Settings) -> Result<Option<ScenarioSettings>> {
        (!self.scenarios.is_empty()).then(|| changed("scenarios", &settings.scenarios, &self.scenarios)).transpose()
    }

    fn has_assets(&self) -> bool {
        self.inputs.bonds.is_some() || self.inputs.holdings.is_some() || self.balance_sheet.contains_key("cash")
    }
}

impl Loader<'_> {
    pub(super) fn real_closing(&mut self, settings: &Settings, real: &RealClosing, events: &mut Events) -> Result<()> {
        let inputs = &real.inputs;
        if *inputs == Inputs::default()
            && [&real.balance_sheet, &real.assumptions, &real.scenarios].iter().all(|keys| keys.is_empty())
        {
            return Ok(());
        }
        let Some(expected) = &events.expected.position else {
            refuse!("{KEY}.closing: the horizon leaves no year after the closing")
        };
        if real.has_assets() && !events.actuals.has_return() {
            refuse!("{KEY}.actuals: with real closing assets, give the period's return or what was withdrawn");
        }
        let balance_sheet: BalanceSheet = changed("balance_sheet", &expected.balance_sheet, &real.balance_sheet)?;
        let assumptions: Assumptions = changed("assumptions", &expected.assumptions, &real.assumptions)?;
        let scenarios = real.scenario_settings(settings)?;
        let brings_curve = ["file", "files"].iter().any(|key| real.scenarios.contains_key(*key));
        let laws = lapse_laws(&assumptions)?;

        let (decrements, contracts, data, curve, assets) = self.read("ifrs17.closing.", expected.date, |reader| {
            let decrements = read_decrements(reader, inputs, laws, Decrements::clone(&expected.decrements));
            let contracts = real_contracts(reader, inputs, decrements.as_ref(), &expected.book);
            let given = optional(&inputs.curve, |source| source.read(reader, self.journal).map(Some));
            let data = optional(&scenarios, |scenarios| {
                scenarios.read(reader, given.iter().flatten().next().or(Some(&expected.market.curve)))
            });
            let of_set = data.as_ref().and_then(|data| data.curve.clone()).filter(|_| brings_curve);
            let curve = of_set.or(given.clone().flatten());
            let pricing = curve.as_ref().unwrap_or(&expected.market.curve);
            let bonds = optional(&inputs.bonds, |source| reader.bonds(source, pricing).map(Some));
            let holdings = optional(&inputs.holdings, |source| reader.holdings(source).map(Some));
            Some((decrements?, contracts?, data?, given.map(|_| curve)?, (bonds?, holdings?)))
        })?;
        let closing_curve = curve.clone().unwrap_or_else(|| expected.market.curve.clone());
        let market = match &scenarios {
            None => curve.map(|curve| expected.market.on_curve(curve)),
            Some(scenarios) => {
                let Set { scenarios, index_names, .. } =
                    scenarios.build(data, &closing_curve, expected.horizon(), self.journal)?;
                Some(Market::new(closing_curve.clone(), scenarios, index_names, expected.market.extent))
            }
        };

        let mut position = expected.clone();
        if let Some(contracts) = contracts {
            if let Some(stranger) =
                contracts.iter().find(|contract| expected.book.cohort_index(&contract.cohort).is_none())
            {
                let (id, cohort) = (quoted(&stranger.id), quoted(&stranger.cohort));
                refuse!(
                    "{KEY}.closing.inputs: contract {id} is in the cohort {cohort}, which is neither in the fund nor in new_business"
                );
            }
            position.book = Arc::new(Book { contracts, cohorts: expected.book.cohorts.clone() });
            // They may name a lapse table that only the closing has.
            let lapses = decrements.lapses.clone().into_iter().chain(expected.decrements.lapses.clone()).collect();
            position.decrements = Arc::new(Decrements { lapses, ..Decrements::clone(&expected.decrements) });
            position = position.with_whole_market();
            events.real_contracts = Some(position.clone());
        }
        if real.has_assets() || !real.balance_sheet.is_empty() {
            let (mut bonds, holdings) = assets;
            bonds.iter_mut().flatten().for_each(|bond| bond.reprice(&closing_curve, &expected.market.curve));
            let Assets { bonds: as_expected, holdings: lines, .. } = position.assets;
            position.assets = Assets {
                bonds: bonds.unwrap_or(as_expected),
                holdings: holdings.unwrap_or(lines),
                cash: balance_sheet.cash,
            };
            position = Position { balance_sheet, ..position }.with_whole_market();
            events.real_assets = Some(position.clone());
        }
        if !real.assumptions.is_empty()
            || inputs.mortality.is_some()
            || inputs.annuity_mortality.is_some()
            || inputs.lapses.is_some()
        {
            position = Position { assumptions, decrements: Arc::new(decrements), ..position }.with_whole_market();
            events.real_assumptions = Some(position.clone());
        }
        if let Some(market) = market {
            if market.is_real_world() {
                refuse!("{KEY}.closing.scenarios: they are real-world, and give no best estimate");
            }
            position = position.in_market(market);
            events.real_market = Some(position.clone());
        }
        position.check(self.journal).map_err(|error| error.within(format!("{KEY}.closing")))
    }
}

/// The real contracts, if any are given. Savings or pensions that have no file are as expected.
fn real_contracts(
    reader: &mut Reader,
    inputs: &Inputs,
    decrements: Option<&Decrements>,
    expected: &Book,
) -> Option<Option<Vec<Contract>>> {
    if inputs.policies.is_none() && inputs.pensions.is_none() {
        return Some(None);
    }
    let mut contracts = read_contracts(reader, inputs, decrements)?;
    let has_file = |contract: &Contract| {
        if contract.pension.is_some() { inputs.pensions.is_some() } else { inputs.policies.is_some() }
    };
    contracts.extend(expected.contracts.iter().filter(|contract| !has_file(contract)).cloned());
    Some(Some(contracts))
}
