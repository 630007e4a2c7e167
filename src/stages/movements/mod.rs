//! Stage `movements`: why the figures moved since an earlier run.
//!
//! `steps` leads from that run's position to this one's, and `valuing` values each position in turn.

mod annuities;
mod bonds;
pub mod catalogue;
mod steps;
mod valuing;

use chrono::Months;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use valuing::{Balance, Movements};

use crate::loading::earlier::{EarlierRun, OutputPath};
use crate::loading::{FundSettings, Loader};
use crate::output::manifest::VERSION;
use crate::stages::shared::{Asked, Needs, Setup, Stage, Work};
use crate::support::error::{Result, refuse};

const SINCE: &str = "stages.movements.since";

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MovementsSettings {
    /// The output of the earlier run. Its manifest and its fund's files are archived with this run's.
    pub since: OutputPath,
}

impl Stage for MovementsSettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs::BEST_ESTIMATES)
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        let earlier = loader.earlier_run(&self.since).map_err(|error| error.under(SINCE))?;
        let (before, now) = (&earlier.position, &setup.fund.position);
        if before.book.contracts.is_empty() {
            refuse!("{SINCE}" => "that run has no contracts, and so no best estimate");
        }
        if before.market.is_real_world() {
            refuse!("{SINCE}" => "that run's scenarios are real-world, and give no best estimate");
        }
        if before.date > now.date {
            loader.journal.warn(format!("{SINCE} is a run at {}, which is after the valuation date", before.date));
        }
        let is_a_year_later = before.date + Months::new(12) == now.date && before.horizon() > 1;
        let year =
            is_a_year_later.then(|| before.aged(setup.controls)).transpose().map_err(|error| error.under(SINCE))?;
        let expected = year.as_ref().and_then(|year| year.position.as_ref());
        let control_variate = earlier.settings.control_variate();
        let keeps_method = control_variate == setup.settings.control_variate();
        Ok(Box::new(Movements {
            steps: steps::between(before, expected, now, keeps_method),
            written: written(&earlier),
            is_same_release: earlier.manifest.version == VERSION,
            earlier: earlier.position,
            control_variate,
            year,
        }))
    }
}

/// The balance that a run wrote, in any stage that values its position as it is.
fn written(EarlierRun { manifest, settings, .. }: &EarlierRun) -> Option<Balance> {
    let of_stage = |stage: &str, estimate: &str| {
        let best_estimate = manifest.figure(stage, estimate)?;
        let from_net = || Some(manifest.figure(stage, "net_asset_value")? + best_estimate);
        Some(Balance { market_value: manifest.figure(stage, "market_value").or_else(from_net)?, best_estimate })
    };
    of_stage("valuation", if settings.control_variate() { "adjusted_best_estimate" } else { "best_estimate" })
        .or_else(|| of_stage("movements", "best_estimate"))
        .or_else(|| of_stage("sensitivities", "best_estimate"))
}
