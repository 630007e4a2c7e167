//! The model of a generated set: the parameters that are given, and the rest fitted to the market.

use unicode_normalization::UnicodeNormalization;

use super::calibration::Calibration;
use super::data::MarketData;
use super::settings::{G2, HullWhite, IndexSettings, Rates, ScenarioSettings};
use crate::market::Curve;
use crate::market::calibration::{self, Target};
use crate::market::correlation::correlation_matrix;
use crate::market::generator::{IndexModel, Model};
use crate::market::rates::RateModel;
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;

impl Rates {
    /// The model's key, and its parameters in the order of [`RateModel::new`].
    fn parameters(self) -> (&'static str, Vec<(&'static str, Option<f64>)>) {
        match self {
            Self::HullWhite(HullWhite { mean_reversion, volatility }) => {
                ("hull_white", vec![("mean_reversion", mean_reversion), ("volatility", volatility)])
            }
            Self::G2(G2 { a, b, sigma, eta, rho }) => {
                ("g2", vec![("a", a), ("sigma", sigma), ("b", b), ("eta", eta), ("rho", rho)])
            }
            Self::Bootstrap(_) => ("bootstrap", Vec::new()),
        }
    }
}

impl ScenarioSettings {
    /// The same, with the rate parameters of `model` in place of the swaptions that they were fitted to.
    pub fn with_rates_of(&self, model: Option<&Model>) -> Self {
        let Some(RateModel { factors, rho }) = model.map(|model| &model.rates) else { return self.clone() };
        let (a, sigma) = (Some(factors[0].mean_reversion), Some(factors[0].volatility));
        let rates = match factors.get(1) {
            None => Rates::HullWhite(HullWhite { mean_reversion: a, volatility: sigma }),
            Some(y) => Rates::G2(G2 { a, sigma, b: Some(y.mean_reversion), eta: Some(y.volatility), rho: Some(*rho) }),
        };
        Self { rates: Some(rates), swaptions: None, ..self.clone() }
    }

    pub(super) fn model(
        &self,
        rates: Rates,
        count: usize,
        data: &MarketData,
        curve: &Curve,
        calibration: &mut Calibration,
        journal: &Journal,
    ) -> Result<Model> {
        if self.real_world {
            refuse!("scenarios.real_world" => "it marks an imported set; give a generated one's indices a risk_premium");
        }
        let targets: Vec<Target> = data.quotes.iter().filter_map(|quote| Target::new(*quote, curve)).collect();
        let skipped = data.quotes.len() - targets.len();
        if skipped > 0 {
            journal
                .warn(format!("lognormal swaption quotes skipped, as their forward rate is not positive: {skipped}"));
        }
        let rates = self.rate_model(rates, targets, calibration)?;
        let indices = self.indices.iter().map(|(name, index)| index_model(name, index, data, calibration));
        let indices = indices.collect::<Result<_>>()?;
        let names: Vec<String> = self.indices.keys().cloned().collect();
        // The names of indices are keys of the pipeline, which are read in this Unicode form.
        let pairs: Vec<(String, String, f64)> = self
            .correlations
            .iter()
            .map(|(one, other, value)| (one.nfc().collect(), other.nfc().collect(), *value))
            .collect();
        let correlations =
            correlation_matrix(&rates, &names, &pairs).map_err(|error| error.under("scenarios.correlations"))?;
        Ok(Model { count, seed: self.seed, antithetic: self.antithetic.unwrap_or(true), rates, indices, correlations })
    }

    fn rate_model(&self, rates: Rates, targets: Vec<Target>, calibration: &mut Calibration) -> Result<RateModel> {
        if let Rates::G2(G2 { rho: Some(rho), .. }) = rates
            && 1.0 - rho * rho < 1e-12
        {
            refuse!("scenarios.rates.g2.rho" => "{rho} makes the correlation matrix singular; bring it closer to 0");
        }
        let (key, parameters) = rates.parameters();
        let given: Vec<Option<f64>> = parameters.iter().map(|parameter| parameter.1).collect();
        let absent: Vec<&str> = parameters.iter().filter(|(_, given)| given.is_none()).map(|(name, _)| *name).collect();
        let values = match (absent.len(), &self.swaptions) {
            (0, _) => given.iter().flatten().copied().collect(),
            (_, None) => refuse!("scenarios.rates.{key}" => "give {}, or swaptions to fit to", absent.join(", ")),
            (free, _) if free > targets.len() => {
                refuse!("scenarios.swaptions" => "{} usable quotes cannot fix {free} parameters", targets.len())
            }
            _ => calibration::calibrate(&given, &targets, self.swaption_weighting),
        };
        for ((name, given), value) in parameters.into_iter().zip(&values) {
            calibration.record(key, name, given, *value);
        }
        let model = RateModel::new(&values);
        let prices = calibration::prices(&model, &targets);
        calibration.swaptions = targets.into_iter().zip(prices).collect();
        Ok(model)
    }
}

fn index_model(
    name: &str,
    index: &IndexSettings,
    data: &MarketData,
    calibration: &mut Calibration,
) -> Result<IndexModel> {
    let key = format!("scenarios.indices.{name}");
    let estimated = match (data.index_histories.get(name), index.volatility) {
        (None, None) => refuse!("{key}" => "give a volatility, or a history to estimate it from"),
        (None, Some(volatility)) => IndexModel { volatility, risk_premium: 0.0 },
        (Some(_), _) if data.rate_history.is_none() && index.risk_premium.is_none() => {
            refuse!(
                "{key}" => "a risk premium is estimated over past short rates; give scenarios.rate_history, or a risk_premium"
            )
        }
        (Some(history), _) => match history.estimate(data.rate_history.as_ref()) {
            Some(model) if model.volatility <= 1.0 => model,
            Some(model) => {
                refuse!("{key}.history" => "its volatility is {:.0}%; is it a list of levels?", 100.0 * model.volatility)
            }
            None => refuse!("{key}.history" => "it needs three observations, in months that any rate_history has too"),
        },
    };
    let given_premium = index.risk_premium.or(index.history.is_none().then_some(0.0));
    Ok(IndexModel {
        volatility: calibration.record(name, "volatility", index.volatility, estimated.volatility),
        risk_premium: calibration.record(name, "risk_premium", given_premium, estimated.risk_premium),
    })
}
