//! From the fund's margin to its groups' (B70), with the losses of paragraphs 47 to 52. Pure arithmetic.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// What the fund's CSM is shared by.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Key {
    /// The opening CSM, after new business.
    OpeningCsm,
    /// The closing reserve times the duration of the group's flows.
    DurationReserve,
    /// The group's closing value in force, by Euler's method.
    Vif,
    /// The fund's closing value in force, less that of the fund without the group.
    MarginalVif,
    /// Each group keeps what it caused and the interest on its margin, and the rest follows the opening CSM.
    ByCause,
}

impl Key {
    pub const ALL: [Self; 5] = [Self::OpeningCsm, Self::DurationReserve, Self::Vif, Self::MarginalVif, Self::ByCause];

    pub fn name(self) -> &'static str {
        match self {
            Self::OpeningCsm => "opening_csm",
            Self::DurationReserve => "duration_reserve",
            Self::Vif => "vif",
            Self::MarginalVif => "marginal_vif",
            Self::ByCause => "by_cause",
        }
    }
}

/// What a group brings to the sharing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Claim {
    /// Its margin after new business. A negative one makes it onerous.
    pub start: f64,
    /// Its own steps.
    pub change: f64,
    /// The part of them that `by_cause` leaves with it.
    pub caused: f64,
    /// The part of the rest that the passing of an expected year brings.
    pub expected: f64,
    /// The part of `caused` that is a year of its guarantees expiring.
    pub expired_guarantees: f64,
    /// It has no euro money.
    pub stands_alone: bool,
    /// It has no coverage after this year.
    pub is_ending: bool,
    pub reserve: f64,
    /// This year's coverage units, which stand in for reserves once all have been paid.
    pub units: f64,
}

/// Shares that add up to 1 among the groups `included`, by the first weights that are not all nil; else equal.
pub fn shares_among(included: &[bool], weights: &[&[f64]]) -> Vec<f64> {
    let equal = vec![1.0; included.len()];
    let candidates = weights.iter().copied().chain([equal.as_slice()]).map(|weights| {
        weights.iter().zip(included).map(|(weight, included)| if *included { weight.max(0.0) } else { 0.0 }).collect()
    });
    let mut totalled = candidates.map(|weights: Vec<f64>| (weights.iter().sum::<f64>(), weights));
    match totalled.find(|(total, _)| *total > 0.0) {
        Some((total, weights)) => weights.iter().map(|weight| weight / total).collect(),
        None => vec![0.0; included.len()],
    }
}

/// The same among all groups.
pub fn shares(weights: &[&[f64]]) -> Vec<f64> {
    shares_among(&vec![true; weights[0].len()], weights)
}

/// A key, with its weight for each group.
#[derive(Clone, Debug)]
pub struct Sharing {
    pub key: Key,
    pub weights: Vec<f64>,
}

fn column<T>(claims: &[Claim], figure: impl Fn(&Claim) -> T) -> Vec<T> {
    claims.iter().map(figure).collect()
}

/// Shares by reserves among some groups, or by `weights` if any is positive.
fn by_reserves(claims: &[Claim], included: &[bool], weights: &[f64]) -> Vec<f64> {
    shares_among(included, &[weights, &column(claims, |claim| claim.reserve), &column(claims, |claim| claim.units)])
}

fn total_among(included: &[bool], figures: impl IntoIterator<Item = f64>) -> f64 {
    figures.into_iter().zip(included).filter(|(_, included)| **included).map(|(figure, _)| figure).sum()
}

/// Each group keeps what it caused, and one that stands alone keeps all. An onerous group takes its reserve share of
/// the rest, but not of what an expected year brings, which is no reason to reverse a loss (paragraph 50).
fn by_cause(claims: &[Claim]) -> Vec<f64> {
    let (sharing, none) = (column(claims, |claim| !claim.stands_alone), column(claims, |_| 0.0));
    let profitable = column(claims, |claim| !claim.stands_alone && claim.start >= 0.0);
    let has_receiver = claims.iter().zip(&profitable).any(|(claim, is)| *is && claim.reserve + claim.units > 0.0);
    let handed = column(claims, |claim| {
        if has_receiver && claim.start < 0.0 && !claim.stands_alone { claim.expired_guarantees.max(0.0) } else { 0.0 }
    });
    let expected = total_among(&sharing, column(claims, |claim| claim.expected));
    let for_profitable = if has_receiver { expected.max(0.0) } else { 0.0 };
    let common = total_among(&sharing, column(claims, |claim| claim.change - claim.caused)) - for_profitable;
    let by_reserve = by_reserves(claims, &sharing, &none);
    let left = for_profitable + handed.iter().sum::<f64>() + common * total_among(&profitable, by_reserve.clone());
    let by_csm = by_reserves(claims, &profitable, &column(claims, |claim| claim.start));
    let margin = |(i, claim): (usize, &Claim)| match (claim.stands_alone, profitable[i]) {
        (true, _) => claim.start + claim.change,
        (_, true) => claim.start + claim.caused + left * by_csm[i],
        (_, false) => claim.start + claim.caused - handed[i] + common * by_reserve[i],
    };
    claims.iter().enumerate().map(margin).collect()
}

impl Sharing {
    /// Each group's margin. They add up to the fund's.
    pub fn margins(&self, claims: &[Claim]) -> Vec<f64> {
        let own = by_cause(claims);
        if self.key == Key::ByCause || claims.iter().all(|claim| claim.is_ending) {
            return own;
        }
        // No key has a weight for a group in its last year, so it leaves with what it brought in and earned (B119).
        let (going_on, none) = (column(claims, |claim| !claim.is_ending), column(claims, |_| 0.0));
        let to_share =
            |(claim, own): (&Claim, &f64)| claim.change - if claim.is_ending { own - claim.start } else { 0.0 };
        let common: f64 = claims.iter().zip(&own).map(to_share).sum();

        // An onerous group takes its reserve share of the common change.
        let profitable = column(claims, |claim| !claim.is_ending && claim.start >= 0.0);
        let by_reserve = by_reserves(claims, &going_on, &none);
        let pool = total_among(&profitable, column(claims, |claim| claim.start))
            + common * total_among(&profitable, by_reserve.clone());
        let by_key = by_reserves(claims, &profitable, if pool < 0.0 { &none } else { &self.weights });
        let margin = |(i, claim): (usize, &Claim)| match (claim.is_ending, profitable[i]) {
            (true, _) => own[i],
            (_, true) => pool * by_key[i],
            (_, false) => claim.start + common * by_reserve[i],
        };
        claims.iter().enumerate().map(margin).collect()
    }
}
