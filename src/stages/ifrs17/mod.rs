//! Stage `ifrs17`: a closing under the variable fee approach, by group, on a mutualised fund.
//!
//! ```text
//! positions ─ valuations ─► analysis ─► ledger, sharing ─► statements ─► tables
//!             (period)      └──────── pure arithmetic on step values ────────┘
//! ```

mod actuals;
mod analysis;
mod cash;
pub mod catalogue;
mod closing;
mod earning;
mod events;
mod groups;
mod ledger;
mod load;
mod next;
mod opening;
mod period;
mod risk;
mod roll_forward;
mod sales;
mod settings;
mod sharing;
mod statements;
mod tables;
#[cfg(test)]
mod tests;
mod valuations;

use chrono::Months;
use closing::{Closing, Events};
pub use settings::Ifrs17Settings;
use settings::KEY;
use valuations::Valuations;

use crate::loading::{FundSettings, Loader};
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;
use crate::support::journal::Concern;

struct Loaded {
    closing: Closing,
    /// What the next closing's pipeline is made from.
    fund: FundSettings,
}

impl Stage for Ifrs17Settings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs { checks_position: true, ..Needs::BEST_ESTIMATES })
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        Ok(Box::new(Loaded { closing: load::load(self, setup, loader)?, fund: setup.settings.clone() }))
    }
}

impl Work for Loaded {
    fn run(&self, _: &Position, context: Context) -> Result<()> {
        let (closing, settings) = (&self.closing, &self.closing.settings);
        let context = Context { attributable_share: Some(settings.attributable_share), ..context };
        if settings.risk_adjustment.is_none() {
            context.journal.warn_of(
                Concern::NoRiskAdjustment,
                format!("{KEY}: the closing has no risk adjustment, which IFRS 17 requires; set risk_adjustment"),
            );
        }
        let (groups, mut opening) = opening::open(closing, context)?;
        let (valuations, mut tables) =
            (Valuations { groups: &groups, method: settings, context }, tables::Tables::new());
        for number in 1..=settings.periods {
            let Some(position) = &opening.state.position else { break };
            let period = match number {
                1 => valuations.close(&opening, &closing.first_period)?,
                _ => {
                    let events =
                        Events::as_expected(position, position.aged(context.controls)?, settings.attributable_share);
                    valuations.close(&opening, &events)?
                }
            };
            tables.add(number, position.date + Months::new(12), &groups, &period);
            opening = period.closing;
        }
        tables.write(context.output)?;
        match opening.state.position {
            Some(position) if settings.write_closing => {
                next::write_next_closing(&self.fund, settings, &groups, &position, context)
            }
            _ => Ok(()),
        }
    }
}
