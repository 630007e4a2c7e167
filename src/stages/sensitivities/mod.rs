//! Stage `sensitivities`: named changes to the position, each valued on the same random numbers.

pub mod catalogue;
mod settings;
mod valuing;

use settings::Changes;
pub use settings::Sensitivities;
use valuing::{BASE, Sensitivity};

use crate::loading::{FundSettings, Loader};
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::{Problems, Result, refuse};

impl Stage for Sensitivities {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs::BEST_ESTIMATES)
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        let (mut loaded, mut problems) = (Vec::new(), Problems::default());
        for (name, changes) in self.0.0.iter().filter(|(name, changes)| name != BASE || *changes != Changes::default())
        {
            match load(name, changes, setup, loader) {
                Ok(sensitivity) => loaded.push(sensitivity),
                Err(error) => problems.add_error(error.under(format!("stages.sensitivities.{name}"))),
            }
        }
        problems.settle()?;
        Ok(Box::new(loaded))
    }
}

impl Work for Vec<Sensitivity> {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        valuing::run(position, self, context)
    }
}

fn load(name: &str, changes: &Changes, setup: &Setup, loader: &mut Loader) -> Result<Sensitivity> {
    if name == BASE {
        refuse!("this name is that of the position with no change; choose another");
    }
    let after = changes.applied_to(setup.settings)?;
    let position = loader.variant(&setup.fund.position, setup.settings, &after)?;
    if position.book.contracts.is_empty() {
        refuse!("it leaves no contract to value");
    }
    if position.market.is_real_world() {
        refuse!("its scenarios are real-world, and give no best estimate");
    }
    position.check(loader.journal)?;
    let Changes { curve_shift, market_fall, .. } = *changes;
    Ok(Sensitivity {
        name: name.to_owned(),
        position,
        control_variate: after.control_variate(),
        curve_shift,
        market_fall,
    })
}
