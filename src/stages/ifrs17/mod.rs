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
mod groups;
mod ledger;
mod load;
mod next;
mod period;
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
use valuations::Valuations;

use crate::loading::{FundSettings, Loader};
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;

struct Loaded {
    closing: Closing,
    /// The settings that the next closing's pipeline is made from.
    fund: FundSettings,
    stage: Ifrs17Settings,
}

impl Stage for Ifrs17Settings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs { checks_position: true, ..Needs::BEST_ESTIMATES })
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        let closing = load::load(self, setup, loader)?;
        Ok(Box::new(Loaded { closing, fund: setup.settings.clone(), stage: self.clone() }))
    }
}

impl Work for Loaded {
    fn run(&self, _: &Position, context: Context) -> Result<()> {
        match run(&self.closing, context)? {
            Some(position) if self.stage.write_closing => {
                next::write_next_closing(&self.fund, &self.stage, &position, context)
            }
            _ => Ok(()),
        }
    }
}

/// Closes every period, and returns the last closing position unless the fund has wound up.
fn run(closing: &Closing, context: Context) -> Result<Option<Position>> {
    let valuations = Valuations { groups: &closing.groups, method: &closing.method, context };
    let mut tables = tables::Tables::new();
    let mut opening = valuations.open(&closing.opening, closing.balances.as_deref())?;
    for number in 1..=closing.periods {
        let Some(position) = &opening.state.position else { break };
        let period = match number {
            1 => valuations.close(&opening, &closing.first_period)?,
            _ => valuations.close(&opening, &Events::as_expected(position.aged(context.controls)?))?,
        };
        tables.add(number, position.date + Months::new(12), &closing.groups, &period);
        opening = period.closing;
    }
    tables.write(context.output)?;
    Ok(opening.state.position)
}
