//! Range checks that run while a setting is parsed, so that a parsed setting is a valid one.
//!
//! Each function is named in a `#[serde(deserialize_with = ...)]` attribute. It accepts a number,
//! or an option, list or map of numbers.

use std::cell::RefCell;
use std::collections::BTreeMap;

use serde::de::{DeserializeOwned, Error};
use serde::{Deserialize, Deserializer};
use serde_json::Value;
use serde_path_to_error::Segment;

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

impl<T: Numbers, const N: usize> Numbers for [T; N] {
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

thread_local! {
    /// The keys from a setting that has several forms down to its fault. Serde's errors hold nothing but a
    /// message, so the keys travel beside it, from [`fault`] to [`parse`].
    static INNER_KEYS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// Why some settings cannot be parsed.
pub struct Fault {
    /// From the value that was parsed down to the fault. A list item's key is its place.
    pub keys: Vec<String>,
    /// In serde's words.
    pub message: String,
}

/// Parses settings, up to their first fault.
pub fn parse<T: DeserializeOwned>(value: &Value) -> Result<T, Fault> {
    INNER_KEYS.take();
    serde_path_to_error::deserialize(value).map_err(|error| {
        let key = |segment: &Segment| match segment {
            Segment::Seq { index } => Some(index.to_string()),
            Segment::Map { key } | Segment::Enum { variant: key } => Some(key.clone()),
            Segment::Unknown => None,
        };
        let keys = error.path().iter().filter_map(key).chain(INNER_KEYS.take()).collect();
        Fault { keys, message: error.inner().to_string() }
    })
}

/// The error of a hand-written parser, about a key inside its setting.
pub fn fault<E: Error>(Fault { keys, message }: Fault) -> E {
    INNER_KEYS.set(keys);
    E::custom(message)
}

/// Parses one form of a setting that has several.
pub fn form<T: DeserializeOwned, E: Error>(value: Value) -> Result<T, E> {
    parse(&value).map_err(fault)
}

/// A default value, for `#[serde(default = ...)]`.
pub fn one() -> f64 {
    1.0
}
