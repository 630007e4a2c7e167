//! Writes a closing position as inputs, with the pipeline of the closing that follows.

use serde_json::json;

use super::catalogue;
use super::groups::{self, Groups};
use super::settings::{CLOSING_KEY, Ifrs17Settings};
use crate::loading::{FundSettings, Inputs};
use crate::output::manifest::CLOSING;
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::stages::shared::written::write_position;
use crate::support::error::Result;

pub fn write_next_closing(
    settings: &FundSettings,
    ifrs17: &Ifrs17Settings,
    groups: &Groups,
    closing: &Position,
    context: Context,
) -> Result<()> {
    let (before, real) = (settings.inputs.clone(), ifrs17.closing.inputs.clone());
    let scenarios = ifrs17.closing.scenario_settings(CLOSING_KEY, settings)?.or(settings.scenarios.clone());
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
    let inputs = Inputs {
        lapses: real.lapses.or(before.lapses),
        mortality: real.mortality.or(before.mortality),
        annuity_mortality: real.annuity_mortality.or(before.annuity_mortality),
        mortality_tables: before.mortality_tables.into_iter().chain(real.mortality_tables).collect(),
        ..Inputs::default()
    };
    let mut stages = json!({ "ifrs17": stage });
    stages["ifrs17"]["opening_balances"] = json!(format!("../{}", catalogue::IFRS17_BALANCES.name));
    if groups.rules != groups::rules(ifrs17) {
        stages["ifrs17"]["groups"] = json!(groups.rules);
    }
    write_position(CLOSING, closing, &FundSettings { inputs, scenarios, ..settings.clone() }, stages, context)
}
