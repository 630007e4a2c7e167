//! The tables that say what a set was made from: its curve, its parameters and its fit to the market.

use super::catalogue;
use crate::loading::scenarios::{Calibration, Parameter};
use crate::market::Curve;
use crate::math::statistics::mean;
use crate::output::table::row;
use crate::output::{Output, Table};
use crate::support::error::Result;
use crate::support::setting::MOST_YEARS;

pub fn write(calibration: &Calibration, output: &Output) -> Result<()> {
    if !calibration.parameters.is_empty() {
        let rows = calibration.parameters.iter().map(|Parameter { model, name, value, fitted }| {
            row! { model: model.as_str(), parameter: *name, parameter_value: *value, fitted: *fitted }
        });
        output.write_table(Table::with_rows(catalogue::SCENARIO_PARAMETERS, rows))?;
    }
    if calibration.swaptions.is_empty() {
        return Ok(());
    }
    let errors = calibration.swaptions.iter().map(|(target, price)| (price - target.price) / target.swaption.vega());
    let error = mean(&errors.map(|error| error * error).collect::<Vec<_>>()).sqrt();
    output.figure(catalogue::CALIBRATION, "normal_volatility_error", error);
    let rows = calibration.swaptions.iter().map(|(target, price)| {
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

pub fn curve_table(curve: &Curve) -> Table {
    let point =
        |maturity: usize| row! { maturity, rate: curve.rate(maturity as f64), price: curve.price(maturity as f64) };
    Table::with_rows(catalogue::CURVE, (1..=MOST_YEARS).map(point))
}
