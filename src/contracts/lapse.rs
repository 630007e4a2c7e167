//! Structural and dynamic lapses.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

use crate::math::{Lanes, root};
use crate::support::setting;

/// The yearly shares of policies that are surrendered whole, and of the other reserves that are withdrawn.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct LapseRates {
    pub total: f64,
    pub partial: f64,
}

/// The seniority and the age from which a table's rates no longer change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LastSteps {
    pub seniority: u16,
    pub age: u16,
}

/// Lapse rates by seniority, then by age. Each entry holds until the next.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct LapseTable(pub BTreeMap<u16, BTreeMap<u16, LapseRates>>);

impl LapseTable {
    /// The rates of the greatest seniority, and then age, that are not above those given.
    pub fn rates(&self, seniority: u16, age: u16) -> Option<LapseRates> {
        let (_, by_age) = self.0.range(..=seniority).next_back()?;
        by_age.range(..=age).next_back().map(|(_, rates)| *rates)
    }

    pub fn last_steps(&self) -> LastSteps {
        let ages = self.0.values().filter_map(|by_age| by_age.keys().next_back());
        LastSteps { seniority: self.0.keys().next_back().copied().unwrap_or(0), age: ages.max().copied().unwrap_or(0) }
    }

    /// Whether a holder of this seniority and age finds a rate in every year to come.
    pub fn covers(&self, seniority: u16, age: u16) -> bool {
        let mut later = self.0.range(seniority + 1..);
        self.rates(seniority, age).is_some()
            && later.all(|(step, _)| self.rates(*step, age + step - seniority).is_some())
    }
}

/// A lapse law in two phases, with density `λ1·e^(-λ1·t)` before the switch and `λ2·e^(-λ2·t)` after, normalised to 1.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct TwoPhaseLaw {
    /// Share of policies surrendered in their first year.
    #[serde(deserialize_with = "setting::proper_share")]
    pub first_year_rate: f64,
    /// Yearly surrender rate after the switch.
    #[serde(deserialize_with = "setting::proper_share")]
    pub late_rate: f64,
    /// Seniority at which the second phase starts.
    #[serde(default = "tax_anniversary", deserialize_with = "setting::years")]
    pub switch_year: usize,
}

/// Gains on a French life policy are taxed less from its eighth anniversary.
fn tax_anniversary() -> usize {
    8
}

impl TwoPhaseLaw {
    /// λ1 and λ2, if the two rates can be met.
    fn intensities(&self) -> Option<(f64, f64)> {
        let late = -libm::log1p(-self.late_rate);
        let early = root::find(|early| 1.0 - self.survival(early, late, 1) - self.first_year_rate, 0.0, 50.0)?;
        Some((early, late))
    }

    fn survival(&self, early: f64, late: f64, years: usize) -> f64 {
        let mass_after = |years: usize| {
            let (years, switch) = (years as f64, self.switch_year as f64);
            libm::exp(-early * years.min(switch)) - libm::exp(-early * switch) + libm::exp(-late * years.max(switch))
        };
        mass_after(years) / mass_after(0)
    }

    /// The law as yearly rates by seniority.
    pub fn table(&self) -> Option<LapseTable> {
        let (early, late) = self.intensities()?;
        let step = |seniority: usize| {
            let total = 1.0 - self.survival(early, late, seniority + 1) / self.survival(early, late, seniority);
            (seniority as u16, BTreeMap::from([(0, LapseRates { total, partial: 0.0 })]))
        };
        Some(LapseTable((0..=self.switch_year).map(step).collect()))
    }
}

/// Extra lapses as a function of last year's credited rate less the competitor rate: piecewise
/// linear through (alpha, max), (beta, 0), (gamma, 0) and (delta, min), and flat outside.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Corridor {
    /// Gap at and below which extra lapses are `max`.
    #[serde(deserialize_with = "setting::rate")]
    pub alpha: f64,
    /// Gap below which extra lapses start.
    #[serde(deserialize_with = "setting::rate")]
    pub beta: f64,
    /// Gap above which lapses start to fall.
    #[serde(deserialize_with = "setting::rate")]
    pub gamma: f64,
    /// Gap at and above which the change is `min`.
    #[serde(deserialize_with = "setting::rate")]
    pub delta: f64,
    /// Greatest fall in the lapse rate, as a negative number.
    #[serde(deserialize_with = "setting::signed_share")]
    pub min: f64,
    /// Greatest rise in the lapse rate.
    #[serde(deserialize_with = "setting::share")]
    pub max: f64,
}

impl Corridor {
    /// The dynamic part of w, where `gap` is last year's credited rate less the competitor rate.
    #[inline(always)]
    pub fn extra_lapses(self, gap: Lanes) -> Lanes {
        let Self { alpha, beta, gamma, delta, min, max } = self;
        let (shortfall, excess) = (beta - gap.clamp(alpha, beta), gap.clamp(gamma, delta) - gamma);
        shortfall * (max / (beta - alpha)) + excess * (min / (delta - gamma))
    }
}

/// The bounds of the French supervisor's corridor, as commonly quoted, and their midpoint.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum NamedCorridor {
    None,
    Upper,
    Lower,
    Midpoint,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, JsonSchema)]
#[serde(untagged)]
pub enum DynamicLapse {
    Named(NamedCorridor),
    Given(Corridor),
}

impl DynamicLapse {
    pub fn corridor(self) -> Option<Corridor> {
        const UPPER: [f64; 6] = [-0.04, 0.0, 0.01, 0.04, -0.04, 0.4];
        const LOWER: [f64; 6] = [-0.06, -0.02, 0.01, 0.02, -0.06, 0.2];
        let [alpha, beta, gamma, delta, min, max] = match self {
            Self::Given(corridor) => return Some(corridor),
            Self::Named(NamedCorridor::None) => return None,
            Self::Named(NamedCorridor::Upper) => UPPER,
            Self::Named(NamedCorridor::Lower) => LOWER,
            Self::Named(NamedCorridor::Midpoint) => std::array::from_fn(|i| 0.5 * (UPPER[i] + LOWER[i])),
        };
        Some(Corridor { alpha, beta, gamma, delta, min, max })
    }
}

impl<'de> Deserialize<'de> for DynamicLapse {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match Value::deserialize(deserializer)? {
            Value::Null => Ok(Self::Named(NamedCorridor::None)),
            name @ Value::String(_) => setting::form(name).map(Self::Named),
            points => match setting::form::<Corridor, _>(points)? {
                c if c.alpha < c.beta && c.beta <= c.gamma && c.gamma < c.delta && c.min <= 0.0 => Ok(Self::Given(c)),
                _ => Err(D::Error::custom("the corridor needs alpha < beta <= gamma < delta, and min <= 0")),
            },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn named_corridors_pass_through_their_published_points() {
        let gaps = [-0.08, -0.05, -0.02, -0.01, 0.005, 0.015, 0.03, 0.05];
        for (name, expected) in [
            (NamedCorridor::Upper, [0.4, 0.4, 0.2, 0.1, 0.0, -0.04 / 6.0, -0.08 / 3.0, -0.04]),
            (NamedCorridor::Lower, [0.2, 0.15, 0.0, 0.0, 0.0, -0.03, -0.06, -0.06]),
            (NamedCorridor::Midpoint, [0.3, 0.3, 0.075, 0.0, 0.0, -0.0125, -0.05, -0.05]),
        ] {
            let corridor = DynamicLapse::Named(name).corridor().unwrap();
            for (gap, expected) in gaps.into_iter().zip(expected) {
                assert_close(corridor.extra_lapses(gap.into())[0], expected, 1e-15);
            }
        }
    }

    #[test]
    fn two_phase_law_meets_its_published_figures() {
        let law = TwoPhaseLaw { first_year_rate: 0.06, late_rate: 0.2, switch_year: 8 };
        let (early, late) = law.intensities().unwrap();
        assert_close(early, 0.018483, 5e-7);
        assert_close(late, 0.223144, 5e-7);
        let table = law.table().unwrap();
        for (years, published) in [(4, 0.766513), (8, 0.549665), (20, 0.037773)] {
            let survival: f64 = (0..years).map(|year| 1.0 - table.rates(year, 50).unwrap().total).product();
            assert_close(survival, published, 5e-7);
        }
    }
}
