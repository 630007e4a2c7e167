//! The risk adjustment: the net life stresses, aggregated and scaled to the confidence level.

use super::groups::Groups;
use super::settings::{Ifrs17Settings, RiskAdjustment};
use super::sharing::shares;
use crate::math::normal;
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::stages::shared::risks::life;
use crate::stages::shared::valuer::Valued;
use crate::support::error::Result;

/// The confidence level that the standard formula's stresses stand for.
const STRESS_CONFIDENCE: f64 = 0.995;

pub struct Risk {
    pub total: f64,
    /// Each cohort's marginal part in the aggregate, up to a common factor. It may be negative.
    pub parts: Vec<f64>,
}

impl Risk {
    pub fn of(position: &Position, valued: &Valued, settings: &Ifrs17Settings, context: Context) -> Result<Self> {
        let mut parts = vec![0.0; valued.cohorts.len()];
        let Some(RiskAdjustment { confidence, stresses }) = &settings.risk_adjustment else {
            return Ok(Self { total: 0.0, parts });
        };
        let stressed = life::Unstressed::new(position, context)?.stresses(stresses, context)?;
        let mut binding = life::binding(&stressed);
        binding.retain(|stress| stress.valued.best_estimate > valued.best_estimate);
        let losses: Vec<_> =
            binding.iter().map(|of| (of.module, of.valued.best_estimate - valued.best_estimate)).collect();
        for stress in binding {
            let weight = stresses.correlations.joint_loss(stress.module, &losses);
            for ((part, after), before) in parts.iter_mut().zip(&stress.valued.cohorts).zip(&valued.cohorts) {
                *part += weight * (after.best_estimate - before.best_estimate);
            }
        }
        let total = stresses.correlations.aggregate(&losses) * normal::quantile(*confidence)
            / normal::quantile(STRESS_CONFIDENCE);
        Ok(Self { total: total.max(0.0), parts })
    }

    /// Each group bears its part, where that is positive.
    pub fn by_group(&self, groups: &Groups) -> Vec<f64> {
        shares(&[&groups.gather(self.parts.iter().copied())]).iter().map(|share| share * self.total).collect()
    }
}
