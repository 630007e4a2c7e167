//! The settings of the stage `generations`, and the fund that they name.

use chrono::Datelike;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::fund::{Generations, Mode};
use crate::input::Source;
use crate::loading::{FundSettings, Loader, optional};
use crate::projection::Position;
use crate::support::error::{Result, refuse};
use crate::support::setting;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct GenerationsSettings {
    /// Each generation's maturity and terms.
    pub generations: Source,
    /// The capital subscribed, by generation and calendar year.
    pub subscriptions: Source,
    /// The capital surrendered, by calendar year.
    pub surrenders: Option<Source>,
    /// The rates of the years that are known. Without assets, other years earn the guarantee.
    pub served_rates: Option<Source>,
    /// With assets, how the rates after the valuation date are found.
    #[serde(default)]
    pub mode: Mode,
    /// Share of the profit sharing that is put to the long-term reserve.
    #[serde(default, deserialize_with = "setting::proper_share")]
    pub long_term_reserve_share: f64,
    /// That reserve at the valuation date, in euros.
    #[serde(default, deserialize_with = "setting::amount")]
    pub long_term_reserve: f64,
}

pub fn load(
    stage: &GenerationsSettings,
    settings: &FundSettings,
    position: &Position,
    loader: &mut Loader,
) -> Result<Generations> {
    let GenerationsSettings { mode, long_term_reserve, long_term_reserve_share, .. } = *stage;
    if !settings.has_assets() && (mode != Mode::Contractual || long_term_reserve + long_term_reserve_share > 0.0) {
        refuse!(
            "stages.generations" => "a mode and a long-term reserve need assets; give inputs.bonds, inputs.holdings or cash"
        );
    }
    if mode == Mode::Match && long_term_reserve + long_term_reserve_share > 0.0 {
        refuse!(
            "stages.generations.mode" => "match serves all that the assets are worth, so it keeps no long-term reserve"
        );
    }
    if settings.has_assets() && (position.date.month(), position.date.day()) != (12, 31) {
        refuse!(
            "valuation_date" => "generations are served by calendar year, so their assets must be given at a 31 December"
        );
    }
    let (schedule, served_rates) = loader.read("", position.date, |reader| {
        let schedule = reader.schedule(&stage.generations, &stage.subscriptions, stage.surrenders.as_ref());
        let served_rates = optional(&stage.served_rates, |source| reader.served_rates(source));
        Some((schedule?, served_rates?))
    })?;
    let (tranches, mode) = (schedule.tranches(), settings.has_assets().then_some(mode));
    if tranches.is_empty() {
        refuse!("stages.generations.subscriptions" => "nothing is subscribed");
    }
    let fund = Generations {
        generations: schedule.generations,
        tranches,
        served_rates,
        mode,
        long_term_reserve,
        long_term_reserve_share,
    };
    let (last, years) = (fund.last_year(), fund.last_year() - position.valuation_year());
    if mode.is_some() && years < 1 {
        refuse!("valuation_date" => "the last payment is in {last}, so the assets have no year left to serve");
    }
    if mode.is_some() && years as usize > position.horizon() {
        refuse!("horizon" => "the last payment is in {last}, so it must be {years} years or more");
    }
    let unknown = (fund.first_year()..=position.valuation_year()).find(|year| !fund.served_rates.contains_key(year));
    if let Some(year) = unknown.filter(|_| mode.is_some()) {
        loader.journal.warn(format!(
                "stages.generations.served_rates has no rate for {year}; past years without one earn only the guarantee, which may understate the reserve"
            ));
    }
    Ok(fund)
}
