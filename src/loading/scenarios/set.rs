//! Imports, generates or bootstraps a scenario set.

use std::sync::Arc;

use super::calibration::Calibration;
use super::data::MarketData;
use super::settings::{BootstrapSettings, Rates, ScenarioSettings};
use crate::input::ImportedSet;
use crate::market::bootstrap::{Bootstrap, HIGHEST_RATE};
use crate::market::{Curve, Scenarios};
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

/// A scenario set, with the names of its indices and what was fitted to make it.
pub struct Set {
    pub scenarios: Scenarios,
    pub index_names: Vec<String>,
    pub calibration: Calibration,
}

impl ScenarioSettings {
    pub fn build(&self, mut data: MarketData, curve: &Curve, horizon: usize, journal: &Journal) -> Result<Set> {
        if let Some(imported) = data.imported.take() {
            return self.import(imported, horizon);
        }
        let (Some(rates), Some(count)) = (self.rates, self.count) else {
            refuse!("scenarios" => "give count and rates to generate a set, or file or files to import one");
        };
        let mut calibration = Calibration::default();
        let scenarios = match rates {
            Rates::Bootstrap(settings) => {
                let bootstrap = self.bootstrap(settings, &data, &mut calibration)?;
                let (set, capped) = bootstrap.simulate(count, self.seed, horizon);
                if capped > 0 {
                    let highest = 100.0 * HIGHEST_RATE;
                    journal.warn(format!(
                        "in {capped} bootstrapped scenarios a rate is held at {highest}%; the method suits short horizons"
                    ));
                }
                Scenarios::Tabulated(Arc::new(set))
            }
            _ => Scenarios::Generated(self.model(rates, count, &data, curve, &mut calibration, journal)?),
        };
        Ok(Set { scenarios, index_names: self.indices.keys().cloned().collect(), calibration })
    }

    fn import(&self, ImportedSet { mut set, index_names, shortest_file }: ImportedSet, horizon: usize) -> Result<Set> {
        let fits = self.swaptions.is_some() || self.rate_history.is_some();
        let generates = self.rates.is_some() || !self.indices.is_empty() || !self.correlations.is_empty();
        if fits || generates {
            refuse!(
                "scenarios" => "an imported set takes no rates, indices, correlations, swaptions or rate_history"
            );
        }
        if set.last_year < horizon {
            refuse!("horizon" => "{horizon} years, but the imported scenarios end in year {}, with {shortest_file}", set.last_year);
        }
        if let Some(count) = self.count {
            if count > set.count {
                refuse!("scenarios.count" => "{count} scenarios, but the imported set has {}", set.count);
            }
            set.values.truncate(set.values.len() / set.count * count);
            set.count = count;
        }
        (set.antithetic, set.real_world) = (self.antithetic.unwrap_or(false), self.real_world);
        Ok(Set { scenarios: Scenarios::Tabulated(Arc::new(set)), index_names, calibration: Calibration::default() })
    }

    fn bootstrap<'a>(
        &self,
        settings: BootstrapSettings,
        data: &'a MarketData,
        calibration: &mut Calibration,
    ) -> Result<Bootstrap<'a>> {
        let Some(history) = &data.rate_history else {
            refuse!("scenarios.rates" => "the bootstrap needs rate_history")
        };
        if self.swaptions.is_some() || !self.correlations.is_empty() || self.antithetic == Some(true) {
            refuse!("scenarios" => "the bootstrap takes no swaptions, correlations or antithetic pairs");
        }
        for (name, index) in &self.indices {
            if index.history.is_none() || index.volatility.is_some() || index.risk_premium.is_some() {
                refuse!("scenarios.indices.{name}" => "in the bootstrap, an index has a history and nothing else");
            }
        }
        let indices: Vec<_> = data.index_histories.values().collect();
        let bootstrap = Bootstrap::new(history, &indices, settings.components)
            .map_err(|error| error.under("scenarios.rate_history"))?;
        let months = bootstrap.changes.len() as f64;
        for (name, value) in
            [("shift", bootstrap.shift), ("explained_variance", bootstrap.explained_variance), ("months", months)]
        {
            calibration.record("bootstrap", name, None, value);
        }
        Ok(bootstrap)
    }
}
