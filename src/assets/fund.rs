//! Investment funds: mixes of indices, bonds and cash that are rebalanced every year.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use super::bond::{Bond, Coupon};
use super::issuer::{Issuer, Ties};
use super::rating::{SPELLINGS, credit_step};
use crate::support::setting;

/// By name.
pub type InvestmentFunds = BTreeMap<String, InvestmentFund>;

/// The parts of a mix that are no index.
pub const BONDS: &str = "bonds";
pub const CASH: &str = "cash";

/// A mix that holdings and units may follow, as they do an index.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct InvestmentFund {
    /// Weights that add up to 1: of `bonds`, of `cash`, and of any index by its name.
    #[serde(deserialize_with = "setting::share")]
    pub mix: BTreeMap<String, f64>,
    /// That of its bonds, in whole years. They require it.
    #[serde(default, deserialize_with = "setting::years")]
    pub duration: Option<usize>,
    /// That of its bonds, written as in the table of bonds; unrated if absent.
    #[serde(default, deserialize_with = "rating")]
    #[schemars(with = "Option<Rating>")]
    pub rating: Option<String>,
    /// Whether its bonds are those of states of the European Union, which bear no spread risk.
    #[serde(default)]
    pub sovereign: bool,
}

/// Letters, or a credit quality step.
#[derive(JsonSchema)]
#[serde(untagged)]
#[expect(dead_code, reason = "only its schema is read")]
enum Rating {
    Letters(String),
    Step(u8),
}

fn rating<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<String>, D::Error> {
    let text = match Value::deserialize(deserializer)? {
        Value::Null => return Ok(None),
        Value::String(text) => text,
        other => other.to_string(),
    };
    match credit_step(&text) {
        Some(_) => Ok(Some(text)),
        None => Err(D::Error::custom(format!("it is not a rating; write {SPELLINGS}"))),
    }
}

impl InvestmentFund {
    /// The share of one part. Weights that were rounded are scaled to add up to exactly 1.
    pub fn weight(&self, part: &str) -> f64 {
        self.mix.get(part).map_or(0.0, |weight| weight / self.mix.values().sum::<f64>())
    }

    /// The indices among its parts, with their weights.
    pub fn indices(&self) -> impl Iterator<Item = (&str, f64)> {
        self.mix
            .keys()
            .filter(|part| ![BONDS, CASH].contains(&part.as_str()))
            .map(|part| (part.as_str(), self.weight(part)))
    }

    /// The zero-coupon that its bonds stand for, if it has any, given the prices for 0, 1, 2... years.
    pub fn zero_coupon(&self, prices: &[f64]) -> Option<Bond> {
        let maturity = self.duration.filter(|_| self.weight(BONDS) > 0.0)?;
        Some(Bond {
            id: String::new(),
            nominal: 1.0,
            coupon: Coupon::Fixed,
            coupon_rate: 0.0,
            maturity,
            book_value: prices[maturity],
            market_value: prices[maturity],
            credit_step: self.rating.as_deref().and_then(credit_step).flatten(),
            issuer: if self.sovereign { Issuer::Sovereign } else { Issuer::Corporate },
            ties: Ties::default(),
        })
    }
}
