//! The figures of the market and default risks.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use super::correlations::Correlations;
use crate::loading::extrapolation::{alpha, ultimate_rate};
use crate::support::setting;

/// Rows of three numbers that are not negative, at least one, by rising first number.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Bands(pub Vec<[f64; 3]>);

impl<'de> Deserialize<'de> for Bands {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rows = Vec::<[f64; 3]>::deserialize(deserializer)?;
        let is_valid = |[years, a, b]: &[f64; 3]| *years >= 0.0 && (0.0..=10.0).contains(a) && (0.0..=1.0).contains(b);
        match !rows.is_empty() && rows.iter().all(is_valid) && rows.is_sorted_by(|a, b| a[0] < b[0]) {
            true => Ok(Self(rows)),
            false => Err(D::Error::custom("expected rows of [years, decimal, decimal], by rising years")),
        }
    }
}

/// Rows of [x, y], at least one, by rising x.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Points(pub Vec<[f64; 2]>);

impl<'de> Deserialize<'de> for Points {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let rows = Vec::<[f64; 2]>::deserialize(deserializer)?;
        match !rows.is_empty() && rows.is_sorted_by(|a, b| a[0] < b[0]) {
            true => Ok(Self(rows)),
            false => Err(D::Error::custom("expected rows of two numbers, by rising first number")),
        }
    }
}

/// A credit quality step, from 0 to 6.
fn step<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    setting::within(deserializer, 0.0, 6.0, "")
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Interest {
    /// The least rise of any rate. It has no effect with `extrapolated`.
    #[serde(default, deserialize_with = "setting::share")]
    pub least_rise: f64,
    /// `[maturity, relative rise, relative fall]`, linear between maturities and flat outside.
    pub shocks: Bands,
    /// If given, only liquid rates are shocked, and they are extrapolated again, as from 2027.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extrapolated: Option<Extrapolated>,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Extrapolated {
    /// `[maturity, added to the rise, added to the fall]`.
    pub additions: Bands,
    /// `[maturity, least rate after the fall]`, linear between maturities and flat outside.
    pub floor: Points,
    /// How far the ultimate forward rate rises or falls.
    #[serde(deserialize_with = "setting::share")]
    pub ultimate_rate_shock: f64,
    /// For a curve that comes without its liquid rates.
    pub finished_curve: FinishedCurve,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct FinishedCurve {
    /// The limit of forward rates, compounded yearly.
    #[serde(deserialize_with = "ultimate_rate")]
    pub ultimate_forward_rate: f64,
    /// Speed of convergence.
    #[serde(deserialize_with = "alpha")]
    pub alpha: f64,
    /// The maturity after which rates are extrapolated.
    #[serde(deserialize_with = "setting::years")]
    pub first_smoothing_point: usize,
    /// The liquid maturity before it.
    #[serde(deserialize_with = "setting::years_from_zero")]
    pub previous_maturity: usize,
    /// By maturity: its weight in the last liquid forward rate.
    #[serde(deserialize_with = "setting::share")]
    pub weights: BTreeMap<usize, f64>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Equity {
    /// Listed in the EEA or the OECD.
    #[serde(deserialize_with = "setting::share")]
    pub type_1: f64,
    /// All other equity.
    #[serde(deserialize_with = "setting::share")]
    pub type_2: f64,
    /// Between the two types.
    #[serde(deserialize_with = "setting::signed_share")]
    pub correlation: f64,
    /// The bound of the symmetric adjustment, either way.
    #[serde(deserialize_with = "setting::share")]
    pub greatest_symmetric_adjustment: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Spread {
    /// For credit quality steps 0 to 6, bands of `[duration above, a, b]`.
    pub rated: [Bands; 7],
    /// The same for bonds with no rating.
    pub unrated: Bands,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MarketCorrelations {
    /// When the rise of rates binds.
    pub up: Correlations,
    /// When their fall binds.
    pub down: Correlations,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SpecialEquity {
    /// Strategic participations.
    pub strategic: EquityFall,
    /// Long-term equity investments.
    pub long_term: EquityFall,
    /// Qualifying infrastructure projects.
    pub infrastructure: EquityFall,
    /// Qualifying infrastructure companies.
    pub infrastructure_corporate: EquityFall,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct EquityFall {
    /// The share of its value that it loses.
    #[serde(deserialize_with = "setting::share")]
    pub fall: f64,
    /// The share of the symmetric adjustment that adds to it.
    #[serde(deserialize_with = "setting::share")]
    pub symmetric_share: f64,
}

/// Each list has bands by credit quality step, from 0. A later step takes the ordinary bands.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct SpecialBonds {
    /// Covered bonds.
    pub covered: Vec<Bands>,
    /// States outside the Union, in their own currency.
    pub other_sovereign: Vec<Bands>,
    /// Qualifying infrastructure projects.
    pub infrastructure: Vec<Bands>,
    /// Qualifying infrastructure companies.
    pub infrastructure_corporate: Vec<Bands>,
    /// The step that both kinds of infrastructure take when they have no rating.
    #[serde(deserialize_with = "step")]
    pub unrated_infrastructure_step: usize,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Concentration {
    /// For credit quality steps 0 to 6.
    pub steps: [ConcentrationStep; 7],
    /// The step of a line with no rating.
    #[serde(deserialize_with = "step")]
    pub unrated_step: usize,
    /// Covered bonds, which are a name apart.
    pub covered: CoveredConcentration,
    /// A single building.
    pub building: Building,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct ConcentrationStep {
    /// The share of the assets that a name may hold at no cost.
    #[serde(deserialize_with = "setting::share")]
    pub threshold: f64,
    /// The share of the excess that is lost.
    #[serde(deserialize_with = "setting::share")]
    pub factor: f64,
    /// The same, for a state outside the Union.
    #[serde(deserialize_with = "setting::share")]
    pub other_sovereign_factor: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct CoveredConcentration {
    /// The worst step that qualifies.
    #[serde(deserialize_with = "step")]
    pub last_step: usize,
    /// The share of the assets that they may hold at no cost.
    #[serde(deserialize_with = "setting::share")]
    pub threshold: f64,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Building {
    /// The share of the assets that it may be worth at no cost.
    #[serde(deserialize_with = "setting::share")]
    pub threshold: f64,
    /// The share of the excess that is lost.
    #[serde(deserialize_with = "setting::share")]
    pub factor: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct DefaultRisk {
    /// Of a default within a year, for credit quality steps 0 to 6.
    #[serde(deserialize_with = "setting::share")]
    pub probabilities: [f64; 7],
    /// The same, for a name with no rating.
    #[serde(deserialize_with = "setting::share")]
    pub unrated_probability: f64,
    /// `[share, multiple]`: the multiple of the standard deviation, while that is within this share of the exposures.
    pub multiples: Points,
    /// The share of overdue type 2 exposures that is lost.
    #[serde(deserialize_with = "setting::share")]
    pub overdue: f64,
    /// The same for the others of type 2.
    #[serde(deserialize_with = "setting::share")]
    pub other_type_2: f64,
    /// Between the two types.
    #[serde(deserialize_with = "setting::signed_share")]
    pub correlation: f64,
}
