//! The tables that say what a set was made from: its curve, its parameters and its fit to the market.

use crate::market::Curve;
use crate::market::calibration::Target;
use crate::math::statistics::mean;
use crate::output::table::row;
use crate::output::{Output, Table, catalogue};
use crate::support::error::Result;
use crate::support::setting::MOST_YEARS;

#[derive(Clone, Debug)]
struct Parameter {
    model: String,
    name: &'static str,
    value: f64,
    fitted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Calibration {
    /// Each with the model's price.
    pub swaptions: Vec<(Target, f64)>,
    parameters: Vec<Parameter>,
}

impl Calibration {
    /// Keeps a parameter and returns it: the one given, or else the one fitted.
    pub fn record(&mut self, model: &str, name: &'static str, given: Option<f64>, fitted: f64) -> f64 {
        let value = given.unwrap_or(fitted);
        self.parameters.push(Parameter { model: model.to_owned(), name, value, fitted: given.is_none() });
        value
    }

    pub(super) fn write(&self, output: &Output) -> Result<()> {
        if !self.parameters.is_empty() {
            let rows = self.parameters.iter().map(|Parameter { model, name, value, fitted }| {
                row! { model: model.as_str(), parameter: *name, parameter_value: *value, fitted: *fitted }
            });
            output.write_table(Table::with_rows(catalogue::SCENARIO_PARAMETERS, rows))?;
        }
        if self.swaptions.is_empty() {
            return Ok(());
        }
        let errors = self.swaptions.iter().map(|(target, price)| (price - target.price) / target.swaption.vega());
        let error = mean(&errors.map(|error| error * error).collect::<Vec<_>>()).sqrt();
        output.figure(catalogue::CALIBRATION, "normal_volatility_error", error);
        let rows = self.swaptions.iter().map(|(target, price)| {
            row! {
                expiry: target.quote.expiry,
                tenor: target.quote.tenor,
                convention: if target.quote.lognormal { "lognormal" } else { "normal" },
                market_volatility: target.quote.volatility,
                model_volatility: target.implied_volatility(*price),
                normal_volatility_error: (price - target.price) / target.swaption.vega(),
                market_price: target.price,
                model_price: *price,
            }
        });
        output.write_table(Table::with_rows(catalogue::CALIBRATION, rows))
    }
}

pub(super) fn curve_table(curve: &Curve) -> Table {
    let point =
        |maturity: usize| row! { maturity, rate: curve.rate(maturity as f64), price: curve.price(maturity as f64) };
    Table::with_rows(catalogue::CURVE, (1..=MOST_YEARS).map(point))
}
