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
    /// Each group keeps what it caused, and the rest follows the opening CSM.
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

impl Sharing {
    /// Each group's margin. They add up to the fund's.
    pub fn margins(&self, claims: &[Claim]) -> Vec<f64> {
        let column = |figure: fn(&Claim) -> f64| claims.iter().map(figure).collect::<Vec<_>>();
        let (reserves, units) = (column(|claim| claim.reserve), column(|claim| claim.units));
        let kept = if self.key == Key::ByCause { column(|claim| claim.caused) } else { column(|_| 0.0) };
        let common = claims.iter().zip(&kept).map(|(claim, kept)| claim.change - kept).sum::<f64>();

        // An onerous group takes its reserve share of the common change.
        let profitable: Vec<bool> = claims.iter().map(|claim| claim.start >= 0.0).collect();
        let by_reserve = shares(&[&reserves, &units]);
        let over_profitable =
            |figures: &[f64]| figures.iter().zip(&profitable).filter(|pair| *pair.1).map(|pair| pair.0).sum::<f64>();
        let left = common * over_profitable(&by_reserve);
        let pool = over_profitable(&column(|claim| claim.start)) + left;
        let by_key = match self.key != Key::ByCause && pool < 0.0 {
            true => shares_among(&profitable, &[&reserves, &units]),
            false => shares_among(&profitable, &[&self.weights, &reserves, &units]),
        };
        let margin = |(i, claim): (usize, &Claim)| match (profitable[i], self.key) {
            (false, _) => claim.start + kept[i] + common * by_reserve[i],
            (true, Key::ByCause) => claim.start + kept[i] + left * by_key[i],
            (true, _) => pool * by_key[i],
        };
        claims.iter().enumerate().map(margin).collect()
    }
}
