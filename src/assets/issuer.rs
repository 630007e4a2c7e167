//! Who stands behind a line, as the standard formula tells lines apart.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The kind of a bond's issuer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Issuer {
    Corporate,
    /// A state of the European Union, borrowing in its own currency.
    Sovereign,
    /// Any other state, borrowing in its own currency.
    OtherSovereign,
    /// A bank's covered bond.
    Covered,
    Infrastructure,
    InfrastructureCorporate,
}

impl Issuer {
    pub fn name(self) -> &'static str {
        match self {
            Self::Corporate => "corporate",
            Self::Sovereign => "sovereign",
            Self::OtherSovereign => "other_sovereign",
            Self::Covered => "covered",
            Self::Infrastructure => "infrastructure",
            Self::InfrastructureCorporate => "infrastructure_corporate",
        }
    }
}

/// The kind of an equity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EquityType {
    /// Listed in the EEA or the OECD.
    One,
    Two,
    Strategic,
    LongTerm,
    Infrastructure,
    InfrastructureCorporate,
}

impl EquityType {
    pub const ALL: [Self; 6] =
        [Self::One, Self::Two, Self::Strategic, Self::LongTerm, Self::Infrastructure, Self::InfrastructureCorporate];

    pub fn name(self) -> &'static str {
        match self {
            Self::One => "1",
            Self::Two => "2",
            Self::Strategic => "strategic",
            Self::LongTerm => "long_term",
            Self::Infrastructure => "infrastructure",
            Self::InfrastructureCorporate => "infrastructure_corporate",
        }
    }

    /// The type, 1 or 2, that its losses add to.
    pub fn main_type(self) -> usize {
        match self {
            Self::One | Self::Strategic | Self::LongTerm => 1,
            Self::Two | Self::Infrastructure | Self::InfrastructureCorporate => 2,
        }
    }
}

/// What an index stands for, in a stress.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
pub enum IndexClass {
    #[serde(rename = "type_1")]
    Type1,
    #[serde(rename = "type_2")]
    Type2,
    #[serde(rename = "property")]
    Property,
}

/// What a line shares with others, for the concentration and currency risks. No projection reads it.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Ties {
    /// The group of its issuer, or its building. It is empty for a diversified line, and `None` if its file does not say.
    pub issuer_group: Option<String>,
    /// In capitals. The euro is [`EURO`]. `None` if its file does not say.
    pub exposure_currency: Option<String>,
}

pub const EURO: &str = "EUR";
