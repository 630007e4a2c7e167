//! What a scenario set was made from: its parameters, and its fit to the market.

use crate::market::calibration::Target;

#[derive(Clone, Debug)]
pub struct Parameter {
    pub model: String,
    pub name: &'static str,
    pub value: f64,
    pub fitted: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Calibration {
    /// Each with the model's price.
    pub swaptions: Vec<(Target, f64)>,
    pub parameters: Vec<Parameter>,
}

impl Calibration {
    /// Keeps a parameter and returns it: the one given, or else the one fitted.
    pub fn record(&mut self, model: &str, name: &'static str, given: Option<f64>, fitted: f64) -> f64 {
        let value = given.unwrap_or(fitted);
        self.parameters.push(Parameter { model: model.to_owned(), name, value, fitted: given.is_none() });
        value
    }
}
