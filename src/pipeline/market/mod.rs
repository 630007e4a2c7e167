//! From the `scenarios` section and its files to a scenario set.

mod model;
mod settings;

use std::collections::BTreeMap;
use std::sync::Arc;

pub use settings::ScenarioSettings;
use settings::{BootstrapSettings, Rates};

use super::load::optional;
use crate::input::{ImportedSet, Reader};
use crate::market::bootstrap::{Bootstrap, HIGHEST_RATE};
use crate::market::calibration::Quote;
use crate::market::history::{IndexHistory, RateHistory};
use crate::market::{Curve, Scenarios};
use crate::stages::scenarios::Calibration;
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

/// The content of the files that a `scenarios` section names.
#[derive(Default)]
pub struct MarketData {
    imported: Option<ImportedSet>,
    quotes: Vec<Quote>,
    rate_history: Option<RateHistory>,
    index_histories: BTreeMap<String, IndexHistory>,
    /// The curve that an imported or bootstrapped set starts from.
    pub curve: Option<Curve>,
}

/// A scenario set, with the names of its indices and what was fitted to make it.
pub struct Set {
    pub scenarios: Scenarios,
    pub index_names: Vec<String>,
    pub calibration: Calibration,
}

impl ScenarioSettings {
    /// Whether the set has a curve of its own, so that `inputs.curve` is not needed.
    pub fn brings_curve(&self) -> bool {
        self.file.is_some() || self.files.is_some() || matches!(self.rates, Some(Rates::Bootstrap(_)))
    }

    /// `opening` is the curve of `inputs`, if there is one.
    pub fn read(&self, reader: &mut Reader, opening: Option<&Curve>) -> Option<MarketData> {
        let imported = match (&self.file, &self.files) {
            (Some(_), Some(_)) => {
                reader.problem("scenarios: give file or files, not both");
                None
            }
            (_, Some(files)) => reader.variable_files(files, opening).map(Some),
            (file, None) => optional(file, |source| reader.scenarios(source).map(Some)),
        };
        let quotes = optional(&self.swaptions, |source| reader.swaptions(source));
        let rate_history =
            optional(&self.rate_history, |source| reader.rate_history(source, self.rate_history_compounding).map(Some));
        let sources = self.indices.iter().filter_map(|(name, index)| Some((name, index.history.as_ref()?)));
        let histories: Vec<_> =
            sources.map(|(name, source)| Some((name.clone(), reader.index_history(name, source)?))).collect();
        let (imported, rate_history) = (imported?, rate_history?);
        let of_history = rate_history.iter().filter(|_| self.brings_curve()).map(|past| past.curve(past.last_rates()));
        let curve = imported.iter().map(|imported| imported.set.curve.clone()).chain(of_history).next();
        let index_histories = histories.into_iter().collect::<Option<_>>()?;
        Some(MarketData { imported, quotes: quotes?, rate_history, index_histories, curve })
    }

    pub fn build(&self, mut data: MarketData, curve: &Curve, horizon: usize, journal: &Journal) -> Result<Set> {
        if let Some(imported) = data.imported.take() {
            return self.import(imported, horizon);
        }
        let (Some(rates), Some(count)) = (self.rates, self.count) else {
            refuse!("scenarios: give count and rates to generate a set, or file or files to import one");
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

    fn import(&self, ImportedSet { mut set, index_names }: ImportedSet, horizon: usize) -> Result<Set> {
        let fits = self.swaptions.is_some() || self.rate_history.is_some();
        let generates = self.rates.is_some() || !self.indices.is_empty() || !self.correlations.is_empty();
        if fits || generates || self.count.is_some_and(|count| count != set.count) {
            refuse!(
                "scenarios: an imported set takes no count, rates, indices, correlations, swaptions or rate_history"
            );
        }
        if set.last_year < horizon {
            refuse!("horizon: {horizon} years, but the imported scenarios end in year {}", set.last_year);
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
        let Some(history) = &data.rate_history else { refuse!("scenarios.rates: the bootstrap needs rate_history") };
        if self.swaptions.is_some() || !self.correlations.is_empty() || self.antithetic == Some(true) {
            refuse!("scenarios: the bootstrap takes no swaptions, correlations or antithetic pairs");
        }
        for (name, index) in &self.indices {
            if index.history.is_none() || index.volatility.is_some() || index.risk_premium.is_some() {
                refuse!("scenarios.indices.{name}: in the bootstrap, an index has a history and nothing else");
            }
        }
        let indices: Vec<_> = data.index_histories.values().collect();
        let bootstrap = Bootstrap::new(history, &indices, settings.components)
            .map_err(|error| error.within("scenarios.rate_history"))?;
        let months = bootstrap.changes.len() as f64;
        for (name, value) in
            [("shift", bootstrap.shift), ("explained_variance", bootstrap.explained_variance), ("months", months)]
        {
            calibration.record("bootstrap", name, None, value);
        }
        Ok(bootstrap)
    }
}
