//! One allocation, projected on every scenario and put to the FRPS tests.

use std::sync::Arc;

use crate::assets::Assets;
use crate::assets::rules::{SellBonds, Strategy};
use crate::math::statistics::{mean, quantile};
use crate::math::{Lanes, share};
use crate::projection::management::Results;
use crate::projection::values::Controls;
use crate::projection::{Fund, MergedBook, Position, Projection, Year};
use crate::stages::frps::{self, Tester, YEARS};
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

pub const CONSTRAINTS: [&str; 3] = ["solvency_ratio", "own_funds_quantile", "mean_own_funds"];

/// Reads one figure of a year that has just closed.
pub type Figure = fn(&Year, &Fund) -> Lanes;

/// One year of the fund in every scenario.
#[derive(Default)]
pub struct Spread {
    pub own_funds: Vec<f64>,
    pub reserves: Vec<f64>,
    pub yields: Vec<f64>,
}

/// What an allocation earns, and how it stands against each constraint.
#[derive(Clone, Debug)]
pub struct Trial {
    /// Of the book value, by part.
    pub shares: Vec<f64>,
    pub annualised_yield: f64,
    /// The lowest of each over stresses and years. A fund with no required margin has no ratio.
    pub solvency_ratio: Option<f64>,
    pub own_funds_quantile: f64,
    pub mean_own_funds: f64,
    /// By constraint, in pure numbers of like size. Each must be at least 0.
    pub slacks: [f64; 3],
}

impl Trial {
    pub fn risky_share(&self) -> f64 {
        self.shares.iter().sum()
    }

    /// The constraint with the least slack, and that slack.
    pub fn tightest(&self) -> (&'static str, f64) {
        CONSTRAINTS.into_iter().zip(self.slacks).min_by(|a, b| a.1.total_cmp(&b.1)).expect("there are constraints")
    }

    pub fn is_feasible(&self) -> bool {
        self.tightest().1 >= 0.0
    }
}

/// The optimisation's data. Every trial sees the same scenarios.
pub struct Problem<'a> {
    pub base: &'a Position,
    /// The contracts of `base`, which no allocation changes.
    pub merged: Arc<MergedBook>,
    pub tester: Tester<'a>,
    pub quantile: f64,
    /// The index of each part; empty when all holdings are one part.
    pub indices: Vec<&'a str>,
    pub controls: Controls,
}

impl Problem<'_> {
    pub fn assets(&self, shares: &[f64]) -> Result<Assets> {
        self.base
            .assets
            .reallocated(shares, |line| self.indices.iter().position(|index| *index == line.index).unwrap_or(0))
    }

    fn position(&self, shares: &[f64]) -> Result<Position> {
        let mut position = Position { assets: self.assets(shares)?, ..self.base.clone() };
        let investment = &mut position.management.investment;
        (investment.strategy, investment.sell_bonds, investment.weights) =
            (Strategy::BuyAndHold, SellBonds::ShortestFirst, None);
        position.management.results = Results::Retained;
        Ok(position)
    }

    /// Some figures of an allocation's ten years: by year, then by figure, then by scenario.
    pub fn observe<const N: usize>(&self, shares: &[f64], figures: [Figure; N]) -> Result<Vec<[Vec<f64>; N]>> {
        let position = self.position(shares)?;
        let (projection, batches) = (
            Projection::reusing(&position, YEARS, std::slice::from_ref(&self.merged))?,
            position.market.weighted_batches(),
        );
        let projected = map_in_order(&batches, |batch| {
            let mut years: Vec<[Lanes; N]> = Vec::with_capacity(YEARS);
            let values = projection.project(&position.market.kept_paths(*batch), &mut |year, fund| {
                years.push(figures.map(|figure| figure(year, fund)));
            });
            values.check(*batch, self.controls).map(|()| years)
        })?;
        let scenarios = |t: usize, figure: usize| {
            let lanes = batches.iter().zip(&projected).flat_map(|(batch, years)| &years[t][figure].0[..batch.count]);
            lanes.copied().collect()
        };
        Ok((0..YEARS).map(|t| std::array::from_fn(|figure| scenarios(t, figure))).collect())
    }

    /// The ten years of an allocation.
    pub fn project(&self, shares: &[f64]) -> Result<Vec<Spread>> {
        let figures: [Figure; 3] =
            [|_, fund| fund.book_own_funds, |year, _| year.flows.euro.reserve, |year, _| year.book_yield];
        let years = self.observe(shares, figures)?;
        Ok(years.into_iter().map(|[own_funds, reserves, yields]| Spread { own_funds, reserves, yields }).collect())
    }

    pub fn try_out(&self, shares: &[f64]) -> Result<Trial> {
        let mut years = self.project(shares)?;
        let compounded = |scenario: usize| years.iter().map(|year| 1.0 + year.yields[scenario]).product();
        let growth = mean(&(0..years[0].yields.len()).map(compounded).collect::<Vec<f64>>());
        let mean_own_funds = years.iter().map(|year| mean(&year.own_funds)).fold(f64::INFINITY, f64::min);
        let own_funds_quantile =
            years.iter_mut().map(|year| quantile(&mut year.own_funds, self.quantile)).fold(f64::INFINITY, f64::min);
        let tests = self.tester.test(&self.position(shares)?)?;
        let solvency_ratio = frps::lowest_ratio(&tests);
        // Own funds are measured in twentieths of the fund, which is about one required margin.
        let unit = 0.05 * self.base.assets.book_values().total();
        Ok(Trial {
            shares: shares.to_vec(),
            annualised_yield: libm::pow(growth.max(0.0), 1.0 / YEARS as f64) - 1.0,
            solvency_ratio,
            own_funds_quantile,
            mean_own_funds,
            slacks: [
                solvency_ratio.map_or(1.0, |ratio| ratio - 1.0),
                share(own_funds_quantile, unit),
                share(mean_own_funds, unit),
            ],
        })
    }
}
