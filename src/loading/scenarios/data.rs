//! Reads the files that a `scenarios` section names.

use std::collections::BTreeMap;

use super::settings::{Rates, ScenarioSettings};
use crate::input::{ImportedSet, Reader};
use crate::loading::loader::optional;
use crate::market::Curve;
use crate::market::calibration::Quote;
use crate::market::history::{IndexHistory, RateHistory};

/// The content of the files that a `scenarios` section names.
#[derive(Default)]
pub struct MarketData {
    pub(super) imported: Option<ImportedSet>,
    pub(super) quotes: Vec<Quote>,
    pub(super) rate_history: Option<RateHistory>,
    pub(super) index_histories: BTreeMap<String, IndexHistory>,
    /// The curve that an imported or bootstrapped set starts from.
    pub curve: Option<Curve>,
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
                reader.blame("scenarios", "give file or files, not both");
                None
            }
            (_, Some(files)) => reader.variable_files(files, self.count, opening).map(Some),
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
}
