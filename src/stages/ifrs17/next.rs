//! Writes a closing position as inputs, with the pipeline of the closing that follows.

use std::path::Path;

use serde_json::json;

use super::catalogue;
use super::groups::{self, Groups};
use super::settings::{CLOSING_KEY, Ifrs17Settings};
use crate::contracts::assumptions::Factor;
use crate::loading::{FundSettings, Inputs, PIPELINE_VERSION};
use crate::market::Scenarios;
use crate::output::{ARCHIVE, position};
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::support::error::{OnFile, Result};

const FOLDER: &str = "closing";

pub fn write_next_closing(
    settings: &FundSettings,
    ifrs17: &Ifrs17Settings,
    groups: &Groups,
    closing: &Position,
    context: Context,
) -> Result<()> {
    let (before, real) = (settings.inputs.clone(), ifrs17.closing.inputs.clone());
    let mut scenarios = ifrs17.closing.scenario_settings(CLOSING_KEY, settings)?.or(settings.scenarios.clone());
    if let Some(scenarios) = &mut scenarios {
        scenarios.refit = matches!(closing.market.scenarios, Scenarios::Tabulated(_));
    }
    let mut assumptions = closing.assumptions.clone();
    let has_contracts = |cohort: &str| closing.book.contracts.iter().any(|contract| *contract.cohort == *cohort);
    for factor in
        [&mut assumptions.mortality_factor, &mut assumptions.annuity_mortality_factor, &mut assumptions.lapse_factor]
    {
        if let Factor::ByCohort(factors) = factor {
            factors.retain(|cohort, _| cohort == Factor::DEFAULT || has_contracts(cohort));
        }
    }
    // The choices stay, and the events of this period go. Every setting is named, so that a new one must be placed.
    let Ifrs17Settings {
        key,
        compare_keys,
        annual_cohorts,
        discount_coverage_units,
        risk_adjustment,
        attributable_share,
        mut bow_wave,
        groups: given,
        opening_balances: _,
        new_business: _,
        closing: _,
        actuals: _,
        periods: _,
        write_closing: _,
    } = ifrs17.clone();
    if let Some(wave) = &mut bow_wave {
        let is_held = |index: &String| {
            let in_units = closing
                .book
                .contracts
                .iter()
                .any(|contract| contract.unit.total() > 0.0 && *contract.unit_index == **index);
            let in_funds = closing.funds.iter().any(|(name, fund)| name == index || fund.mix.contains_key(index));
            in_units || in_funds || closing.assets.holdings.iter().any(|line| line.index == *index)
        };
        wave.risk_premiums.retain(|index, _| scenarios.is_some() || is_held(index));
    }
    let stage = Ifrs17Settings {
        key,
        compare_keys,
        annual_cohorts,
        discount_coverage_units,
        risk_adjustment,
        attributable_share,
        bow_wave,
        groups: given,
        ..Default::default()
    };
    let next = FundSettings {
        valuation_date: closing.date,
        horizon: closing.horizon(),
        inputs: Inputs {
            lapses: real.lapses.or(before.lapses),
            mortality: real.mortality.or(before.mortality),
            annuity_mortality: real.annuity_mortality.or(before.annuity_mortality),
            mortality_tables: before.mortality_tables.into_iter().chain(real.mortality_tables).collect(),
            ..Inputs::default()
        },
        balance_sheet: closing.balance_sheet.clone(),
        assumptions,
        management: closing.management,
        funds: closing.funds.clone(),
        scenarios,
    };

    let name = format!("{FOLDER}/pipeline.yaml");
    let (output, mut fund) = (context.output, json!(next));
    FundSettings::shape().visit_paths(&mut fund, &mut |_, path| *path = format!("../{ARCHIVE}/{path}"));
    let mut pipeline = json!({ "version": PIPELINE_VERSION });
    for (key, section) in fund.as_object().into_iter().flatten() {
        pipeline[key] = section.clone();
    }
    pipeline["controls"] = json!(context.controls);
    pipeline["stages"] = json!({ "ifrs17": stage });
    pipeline["stages"]["ifrs17"]["opening_balances"] = json!(format!("../{}", catalogue::IFRS17_BALANCES.name));
    if groups.rules != groups::rules(ifrs17) {
        pipeline["stages"]["ifrs17"]["groups"] = json!(groups.rules);
    }
    for (input, bytes) in position::encode(closing)? {
        output.write_records(&format!("{FOLDER}/{input}.parquet"), &bytes)?;
        pipeline["inputs"][input] = json!(format!("{input}.parquet"));
    }
    output.write_file(&name, serde_yaml::to_string(&pipeline).on_file("encode", Path::new(&name))?.as_bytes())
}
