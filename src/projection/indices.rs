//! The yearly growth of what holdings and units follow: the market's indices, then the investment funds made of them.

use std::collections::BTreeMap;

use super::Position;
use crate::assets::fund::{BONDS, CASH, InvestmentFunds};
use crate::market::MarketYear;
use crate::math::Lanes;
use crate::support::error::{Result, refuse};
use crate::support::text::{near_miss, quoted};

/// An investment fund, with its parts found in the market.
struct Mix {
    /// Each index's place and weight.
    indices: Vec<(usize, f64)>,
    cash: f64,
    bonds: f64,
    duration: usize,
    /// What it earns beyond its parts. It is 0 but in a given year.
    excess_return: f64,
}

pub struct Indices {
    /// How many the market has.
    of_market: usize,
    funds: Vec<Mix>,
}

impl Indices {
    pub fn new(position: &Position) -> Result<Self> {
        let (market, mut funds) = (&position.market, Vec::new());
        for (name, fund) in &position.funds {
            let mut indices = Vec::new();
            for (part, weight) in fund.indices() {
                let Some(place) = market.index(part) else {
                    let hint = near_miss(part, market.index_names.iter().map(String::as_str).chain([BONDS, CASH]));
                    refuse!("funds.{name}.mix" => "{} is neither bonds, cash nor an index of the scenarios{hint}", quoted(part));
                };
                indices.push((place, weight));
            }
            let (cash, bonds, duration) = (fund.weight(CASH), fund.weight(BONDS), fund.duration.unwrap_or(1));
            funds.push(Mix { indices, cash, bonds, duration, excess_return: 0.0 });
        }
        Ok(Self { of_market: market.index_names.len(), funds })
    }

    /// Gives each of the `funds` that these were made from its excess return, if it has one.
    pub fn add_to_funds(&mut self, funds: &InvestmentFunds, excess_returns: &BTreeMap<String, f64>) {
        for (mix, name) in self.funds.iter_mut().zip(funds.keys()) {
            mix.excess_return = excess_returns.get(name).copied().unwrap_or(0.0);
        }
    }

    /// What 1 becomes in a year. `place` is one that [`Position::index`] gives.
    #[inline(always)]
    pub fn growth(&self, place: usize, before: &MarketYear, now: &MarketYear) -> Lanes {
        let Some(mix) = place.checked_sub(self.of_market).map(|place| &self.funds[place]) else {
            return now.indices[place] / before.indices[place];
        };
        let of_bonds = now.prices[mix.duration - 1] / before.prices[mix.duration];
        let mut growth = mix.cash / before.prices[1] + mix.bonds * of_bonds + mix.excess_return;
        for (index, weight) in &mix.indices {
            growth += *weight * (now.indices[*index] / before.indices[*index]);
        }
        growth
    }

    /// That of each, in order.
    pub fn growths(&self, before: &MarketYear, now: &MarketYear) -> Vec<Lanes> {
        (0..self.of_market + self.funds.len()).map(|place| self.growth(place, before, now)).collect()
    }
}
