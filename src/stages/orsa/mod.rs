//! Stage `orsa`: the solvency ratio over the business plan (Code des assurances, R.354-3).

pub mod catalogue;
mod plan;
mod projecting;
mod settings;

use projecting::Orsa;
use settings::KEY;
pub use settings::OrsaSettings;

use super::solvency::{Solvency, SolvencySettings};
use crate::loading::new_business::check_sales;
use crate::loading::{FundSettings, Loader, optional, read_contracts};
use crate::stages::shared::{Asked, Needs, Setup, Stage, Work, settings_of};
use crate::support::error::{Problems, Result, refuse};

fn solvency_among<'a>(stages: &Asked<'a>) -> Result<&'a SolvencySettings> {
    let Some(settings) = settings_of(stages) else {
        refuse!("{KEY}" => "it runs the standard formula each year, and needs the stage `solvency` for its settings");
    };
    Ok(settings)
}

impl Stage for OrsaSettings {
    fn needs(&self, _: &FundSettings, stages: &Asked) -> Result<Needs> {
        solvency_among(stages)?;
        Ok(Needs::BEST_ESTIMATES)
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        let opening = &setup.fund.position;
        let sales = loader.read("orsa.", opening.date, |reader| {
            optional(&self.new_business, |new| read_contracts(reader, &new.inputs(), Some(&opening.decrements)))
        })?;
        let (start, mut problems) = (plan::with_sales(opening, &sales, 1, 1.0), Problems::default());
        check_sales(&format!("{KEY}.new_business"), &sales, |_| None, &mut problems);
        self.check(&start, problems)?;
        if !sales.is_empty() {
            start.check(loader.journal).map_err(|error| error.under(format_args!("{KEY}.new_business")))?;
        }
        let solvency = Solvency::load(solvency_among(setup.stages)?, setup, loader)?;
        Ok(Box::new(Orsa { settings: self.clone(), sales, solvency, fund: setup.settings.clone() }))
    }
}
