//! The figures of the Solvency II standard formula. They are data, since the law changes them.

use chrono::NaiveDate;
use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};

use crate::support::setting;

/// The keys of `config/standard_formula_2015.yaml`, which gives each figure's article.
#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StandardFormula {
    /// A later valuation date is a warning.
    pub in_force_until: NaiveDate,
    /// The stresses of the curve.
    pub interest: Interest,
    /// The falls of equity.
    pub equity: Equity,
    /// The fall of property.
    #[serde(deserialize_with = "setting::share")]
    pub property: f64,
    /// The falls of bonds.
    pub spread: Spread,
    /// Between market risks.
    pub market_correlations: MarketCorrelations,
    /// The life stresses.
    pub life: Life,
    /// Between the market, default and life modules.
    pub basic_correlations: Correlations,
    /// The factors of operational risk.
    pub operational: Operational,
    /// The yearly rate of the risk margin.
    #[serde(deserialize_with = "setting::share")]
    pub cost_of_capital: f64,
}

impl Default for StandardFormula {
    fn default() -> Self {
        serde_yaml::from_str(include_str!("../../../../config/standard_formula_2015.yaml"))
            .expect("the shipped file is valid")
    }
}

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

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Interest {
    /// The least rise of any rate.
    #[serde(deserialize_with = "setting::share")]
    pub least_rise: f64,
    /// `[maturity, relative rise, relative fall]`, linear between maturities and flat outside.
    pub shocks: Bands,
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

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Life {
    /// Relative rise of death rates.
    #[serde(deserialize_with = "setting::share")]
    pub mortality: f64,
    /// Relative fall of death rates.
    #[serde(deserialize_with = "setting::share")]
    pub longevity: f64,
    /// Relative rise of expenses.
    #[serde(deserialize_with = "setting::share")]
    pub expense: f64,
    /// Added to their inflation.
    #[serde(deserialize_with = "setting::share")]
    pub expense_inflation: f64,
    /// Relative rise and fall of lapse rates.
    #[serde(deserialize_with = "setting::share")]
    pub lapse: f64,
    /// The most that a lapse rate falls by.
    #[serde(deserialize_with = "setting::share")]
    pub greatest_lapse_fall: f64,
    /// Share of policies that leave at once.
    #[serde(deserialize_with = "setting::share")]
    pub lapse_mass: f64,
    /// Added to the death rates of year 1.
    #[serde(deserialize_with = "setting::share")]
    pub catastrophe: f64,
    /// Between life risks.
    pub correlations: Correlations,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Operational {
    /// The cap, as a share of the basic requirement.
    #[serde(deserialize_with = "setting::share")]
    pub on_basic_scr: f64,
    /// Share of earned premiums, without unit-linked ones.
    #[serde(deserialize_with = "setting::share")]
    pub on_premiums: f64,
    /// Share of the best estimate, without unit-linked reserves.
    #[serde(deserialize_with = "setting::share")]
    pub on_provisions: f64,
    /// Share of a year's unit-linked expenses.
    #[serde(deserialize_with = "setting::share")]
    pub on_unit_expenses: f64,
}

/// What a correlation may name.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Module {
    Interest,
    Equity,
    Property,
    Spread,
    Concentration,
    Currency,
    Market,
    Default,
    Life,
    Mortality,
    Longevity,
    Expense,
    Lapse,
    Catastrophe,
}

impl Module {
    /// The module that it is aggregated into; `None` for the parts of the basic requirement.
    fn parent(self) -> Option<Self> {
        match self {
            Self::Market | Self::Default | Self::Life => None,
            Self::Mortality | Self::Longevity | Self::Expense | Self::Lapse | Self::Catastrophe => Some(Self::Life),
            Self::Interest | Self::Equity | Self::Property | Self::Spread | Self::Concentration | Self::Currency => {
                Some(Self::Market)
            }
        }
    }
}

/// `[risk, risk, correlation]`. Other pairs are 0.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Correlations(Vec<(Module, Module, f64)>);

impl<'de> Deserialize<'de> for Correlations {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let pairs = Vec::<(Module, Module, f64)>::deserialize(deserializer)?;
        for (place, &(first, second, value)) in pairs.iter().enumerate() {
            let fault = if first == second || first.parent() != second.parent() {
                "must be between two different risks of one module"
            } else if !(-1.0..=1.0).contains(&value) {
                "must be from -1 to 1"
            } else if pairs[..place].iter().any(|&(a, b, _)| [(a, b), (b, a)].contains(&(first, second))) {
                "is given twice"
            } else {
                continue;
            };
            return Err(D::Error::custom(
                format!("the correlation of {first:?} and {second:?} {fault}").to_lowercase(),
            ));
        }
        Ok(Self(pairs))
    }
}

impl Correlations {
    /// `Σⱼ ρᵢⱼ·Lⱼ` for the module i.
    pub fn joint_loss(&self, module: Module, losses: &[(Module, f64)]) -> f64 {
        let correlation = |other: Module| {
            let pair = self.0.iter().find(|(a, b, _)| (*a, *b) == (module, other) || (*b, *a) == (module, other));
            pair.map_or((module == other).into(), |pair| pair.2)
        };
        losses.iter().map(|(other, loss)| correlation(*other) * loss).sum()
    }

    /// `√(Σᵢ Σⱼ ρᵢⱼ·Lᵢ·Lⱼ)`.
    pub fn aggregate(&self, losses: &[(Module, f64)]) -> f64 {
        losses.iter().map(|(module, loss)| loss * self.joint_loss(*module, losses)).sum::<f64>().max(0.0).sqrt()
    }
}
