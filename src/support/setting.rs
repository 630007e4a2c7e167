//! Range checks that run while a setting is parsed, so that a parsed setting is a valid one.
//!
//! Each function is named in a `#[serde(deserialize_with = ...)]` attribute. It accepts a number,
//! or an option, list or map of numbers.

use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};
use serde_json::Value;

/// The longest horizon, maturity or term, in years.
pub const MOST_YEARS: usize = 150;
/// The most scenarios in a set.
pub const MOST_SCENARIOS: usize = 100_000;
/// The greatest amount, in euros. It keeps every sum and product far from overflow.
pub const GREATEST_AMOUNT: f64 = 1e15;

/// A setting made of numbers.
pub trait Numbers {
    fn numbers(&self) -> Vec<f64>;
}

impl Numbers for f64 {
    fn numbers(&self) -> Vec<f64> {
        vec![*self]
    }
}

impl Numbers for usize {
    fn numbers(&self) -> Vec<f64> {
        vec![*self as f64]
    }
}

impl<T: Numbers> Numbers for Option<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<T: Numbers> Numbers for Vec<T> {
    fn numbers(&self) -> Vec<f64> {
        self.iter().flat_map(T::numbers).collect()
    }
}

impl<K, T: Numbers> Numbers for BTreeMap<K, T> {
    fn numbers(&self) -> Vec<f64> {
        self.values().flat_map(T::numbers).collect()
    }
}

/// Parses a setting whose numbers all lie between `low` and `high`.
pub fn within<'de, D, T>(deserializer: D, low: f64, high: f64, hint: &str) -> Result<T, D::Error>
where
    D: Deserializer<'de>,
    T: Deserialize<'de> + Numbers,
{
    let setting = T::deserialize(deserializer)?;
    match setting.numbers().into_iter().find(|number| !(low..=high).contains(number)) {
        Some(number) => Err(D::Error::custom(format!("{number} is not between {low} and {high}{hint}"))),
        None => Ok(setting),
    }
}

/// Declares range checks: `name: low, high, hint;`.
macro_rules! ranges {
    ($($name:ident: $low:expr, $high:expr, $hint:expr;)*) => {$(
        pub fn $name<'de, D, T>(deserializer: D) -> Result<T, D::Error>
        where
            D: serde::Deserializer<'de>,
            T: serde::Deserialize<'de> + $crate::support::setting::Numbers,
        {
            $crate::support::setting::within(deserializer, $low, $high, $hint)
        }
    )*};
}
pub(crate) use ranges;

const DECIMAL: &str = " (rates are decimals: write 2.5% as 0.025)";

ranges! {
    share: 0.0, 1.0, DECIMAL;
    proper_share: 0.0, 0.99, DECIMAL;
    signed_share: -1.0, 1.0, DECIMAL;
    rate: -0.5, 0.5, DECIMAL;
    multiplier: 0.0, 1000.0, "";
    speed: 0.0, 20.0, "";
    amount: 0.0, GREATEST_AMOUNT, "";
    signed_amount: -GREATEST_AMOUNT, GREATEST_AMOUNT, "";
    years: 1.0, MOST_YEARS as f64, " years";
    years_from_zero: 0.0, MOST_YEARS as f64, " years";
    scenario_count: 1.0, MOST_SCENARIOS as f64, " scenarios";
}

/// Parses one form of a setting that has several, keeping the inner key in the message.
pub fn form<T: DeserializeOwned, E: Error>(value: Value) -> Result<T, E> {
    serde_path_to_error::deserialize(value).map_err(|error| match error.path().to_string().as_str() {
        "." => E::custom(error.inner()),
        key => E::custom(format!("{INNER_KEY}{key}{INNER_KEY}{}", error.inner())),
    })
}

/// Brackets the key that [`form`] puts in front of a message.
pub const INNER_KEY: char = '\u{1f}';

/// A default value, for `#[serde(default = ...)]`.
pub fn one() -> f64 {
    1.0
}
