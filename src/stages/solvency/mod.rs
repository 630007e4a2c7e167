//! Stage `solvency`: the Solvency II standard formula. Articles are those of Delegated Regulation (EU) 2015/35.
//!
//! `assessment` leads the work: `stresses` values the fund, `risks` aggregates its losses, and `capital` and
//! `own_funds` give the two sides of the ratio.

mod assessment;
mod capital;
pub mod catalogue;
mod central;
mod concentration;
mod counterparty;
mod curves;
mod later;
mod load;
mod market;
mod own_funds;
mod risks;
mod settings;
mod stresses;
mod tables;
mod templates;
#[cfg(test)]
mod tests;

pub use later::LaterYear;
pub use load::Solvency;
pub use settings::SolvencySettings;

use crate::loading::{FundSettings, Loader};
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;

impl Stage for SolvencySettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs::BEST_ESTIMATES)
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        Ok(Box::new(Solvency::load(self, setup, loader)?))
    }
}

impl Work for Solvency {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        let assessment = self.assess(position, context)?;
        let summary = Table::with_rows(catalogue::SOLVENCY, [assessment.summary(&self.settings)]);
        let headlines =
            ["best_estimate", "basic_scr", "scr", "risk_margin", "eligible_own_funds", "ratio", "mcr", "mcr_ratio"];
        context.output.headline(&summary, &headlines);
        context.output.write_tables([summary, templates::table(&assessment, &self.settings)])?;
        context.output.write_table(self.bridge(position, assessment.stresses.base.best_estimate, context)?)?;
        context.output.write_tables(assessment.details())
    }
}

impl Solvency {
    /// Why the formula's best estimate, `within_boundary`, is not that of a valuation of the same fund.
    fn bridge(&self, position: &Position, within_boundary: f64, context: Context) -> Result<Table> {
        let has_the_same_premiums = self.settings.future_premiums && position.assumptions.future_premiums;
        let valued = if has_the_same_premiums { within_boundary } else { context.value(position)?.best_estimate };
        let steps =
            [("valuation", valued), ("contract_boundary", within_boundary - valued), ("solvency", within_boundary)];
        Ok(Table::with_rows(
            catalogue::SOLVENCY_BRIDGE,
            steps.map(|(step, best_estimate)| row! { step, best_estimate }),
        ))
    }
}
