//! From settings and files to a checked position.

use std::sync::Arc;

use super::market::{ScenarioSettings, Set};
use super::settings::{Inputs, Settings};
use crate::assets::Assets;
use crate::contracts::lapse::LapseTable;
use crate::contracts::shock::Shocks;
use crate::contracts::{Assumptions, Book, Contract, Decrements};
use crate::input::{Files, Reader, Summary};
use crate::market::paths::Extent;
use crate::market::{Curve, Market, Scenarios};
use crate::projection::Position;
use crate::projection::position::View;
use crate::stages::scenarios::Calibration;
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

/// Reads what a pipeline names, and keeps a summary of each file.
pub struct Loader<'a> {
    pub files: &'a Files,
    pub journal: &'a Journal,
    pub summaries: Vec<Summary>,
}

/// An optional input: absent is empty, and `None` means that the file had errors.
pub(super) fn optional<S, T: Default>(source: &Option<S>, read: impl FnOnce(&S) -> Option<T>) -> Option<T> {
    source.as_ref().map_or_else(|| Some(T::default()), read)
}

impl Loader<'_> {
    /// Runs `read` with one reader, so that the errors of all its files come together. `prefix` tells
    /// its inputs from the pipeline's own.
    pub fn read<T>(
        &mut self,
        prefix: &str,
        date: chrono::NaiveDate,
        read: impl FnOnce(&mut Reader) -> Option<T>,
    ) -> Result<T> {
        let mut reader = Reader::new(self.files, date, self.journal);
        let content = read(&mut reader);
        for mut summary in reader.finish()? {
            summary.input.insert_str(0, prefix);
            if !self.summaries.iter().any(|known| (&known.input, &known.file) == (&summary.input, &summary.file)) {
                self.summaries.push(summary);
            }
        }
        let Some(content) = content else { refuse!("an input could not be read") };
        Ok(content)
    }

    /// The position, and what was fitted to make its scenarios.
    pub fn position(&mut self, settings: &Settings) -> Result<(Position, Calibration)> {
        let Settings { inputs, valuation_date: date, .. } = settings;
        let scenario_settings = settings.scenarios.as_ref();
        let refit = scenario_settings.is_some_and(|scenarios| scenarios.refit);
        check_inputs(settings)?;
        let laws = lapse_laws(&settings.assumptions)?;
        let (decrements, contracts, data, (given_curve, curve), assets) = self.read("", *date, |reader| {
            let decrements = read_decrements(reader, inputs, laws, Decrements::default());
            let contracts = read_contracts(reader, inputs, decrements.as_ref());
            let curve = optional(&inputs.curve, |source| source.read(reader, self.journal).map(Some));
            let data = optional(&scenario_settings, |scenarios| scenarios.read(reader, curve.iter().flatten().next()));
            let of_set = data.as_ref().and_then(|data| data.curve.as_ref()).filter(|_| !refit);
            let pricing = of_set
                .or(curve.iter().flatten().next())
                .cloned()
                .unwrap_or(Curve::flat(settings.stages.frps.map_or(0.0, |frps| frps.reinvestment_rate)));
            let bonds = optional(&inputs.bonds, |source| reader.bonds(source, &pricing));
            let holdings = optional(&inputs.holdings, |source| reader.holdings(source));
            let assets = Assets { bonds: bonds?, holdings: holdings?, cash: settings.balance_sheet.cash };
            Some((decrements?, contracts?, data?, (curve?, pricing), assets))
        })?;
        if given_curve.is_some_and(|given| given.maturities().any(|k| (given.rate(k) - curve.rate(k)).abs() > 1e-5)) {
            self.journal.warn(
                "inputs.curve differs from year 0 of the scenarios, which is used unless scenarios.refit is true",
            );
        }

        let Set { scenarios, index_names, calibration } = match scenario_settings {
            Some(scenarios) => scenarios.build(data, &curve, settings.horizon, self.journal)?,
            None => Set { scenarios: Scenarios::None, index_names: Vec::new(), calibration: Calibration::default() },
        };
        let maturities =
            scenario_settings.map_or(ScenarioSettings::default().maturities, |scenarios| scenarios.maturities);
        let position = Position {
            date: *date,
            book: Arc::new(Book::new(
                contracts,
                settings.balance_sheet.cohort_shares.keys().map(|cohort| cohort.as_str().into()),
            )),
            decrements: Arc::new(decrements),
            assets,
            balance_sheet: settings.balance_sheet.clone(),
            assumptions: settings.assumptions.clone(),
            management: settings.management,
            market: Market::new(curve, scenarios, index_names, Extent { horizon: settings.horizon, maturities }),
            shocks: Shocks::default(),
            view: View::Market,
        };
        Ok((position.with_whole_market(), calibration))
    }
}

fn check_inputs(settings: &Settings) -> Result<()> {
    let inputs = &settings.inputs;
    if inputs.policies.is_some() && inputs.mortality.is_none() {
        refuse!("inputs.mortality: policies need a mortality table");
    }
    if inputs.pensions.is_some() && inputs.annuity_mortality.is_none() {
        refuse!("inputs.annuity_mortality: pensions need a mortality table");
    }
    if settings.needs_market()
        && inputs.curve.is_none()
        && !settings.scenarios.as_ref().is_some_and(|scenarios| scenarios.brings_curve() && !scenarios.refit)
    {
        refuse!("inputs.curve: a curve is needed, unless scenarios are imported or bootstrapped");
    }
    Ok(())
}

pub(super) fn lapse_laws(assumptions: &Assumptions) -> Result<Vec<(String, LapseTable)>> {
    let mut tables = Vec::new();
    for (name, law) in &assumptions.lapse_laws {
        let Some(table) = law.table() else { refuse!("assumptions.lapse_laws.{name}: no law has these two rates") };
        tables.push((name.clone(), table));
    }
    Ok(tables)
}

/// The tables that `inputs` and `laws` give, over those of `known`.
pub(super) fn read_decrements(
    reader: &mut Reader,
    inputs: &Inputs,
    laws: Vec<(String, LapseTable)>,
    mut known: Decrements,
) -> Option<Decrements> {
    let mut life_table =
        |name, source: &Option<_>, known| source.as_ref().map_or(Some(known), |source| reader.mortality(name, source));
    let mortality = life_table("mortality", &inputs.mortality, known.mortality);
    let annuity_mortality = life_table("annuity_mortality", &inputs.annuity_mortality, known.annuity_mortality);
    let mut lapses = optional(&inputs.lapses, |source| reader.lapses(source))?;
    for (name, table) in laws {
        if lapses.insert(name.clone(), table).is_some() {
            reader.problem(format!("assumptions.lapse_laws.{name}: inputs.lapses defines this table too"));
        }
    }
    known.lapses.extend(lapses);
    Some(Decrements { mortality: mortality?, annuity_mortality: annuity_mortality?, lapses: known.lapses })
}

pub(super) fn read_contracts(
    reader: &mut Reader,
    inputs: &Inputs,
    decrements: Option<&Decrements>,
) -> Option<Vec<Contract>> {
    let policies = optional(&inputs.policies, |source| reader.policies(source, decrements));
    let pensions = optional(&inputs.pensions, |source| reader.pensions(source, decrements));
    let mut contracts = policies?;
    contracts.extend(pensions?);
    Some(contracts)
}
