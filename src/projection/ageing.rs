//! A position one year on, along scenario 0.
//!
//! It keeps all that the projection remembers, so projecting it continues the projection of the
//! position that it came from.

use std::sync::Arc;

use chrono::Months;

use super::flows::Flows;
use super::position::BalanceSheet;
use super::values::Controls;
use super::{Fund, Merging, Position, Projection};
use crate::contracts::life::life_years;
use crate::contracts::{Account, Book, Contract};
use crate::market::Batch;
use crate::math::Lanes;
use crate::support::error::Result;

pub struct Aged {
    /// `None` if the year was the last of the horizon, so that the fund has wound up.
    pub position: Option<Position>,
    /// The year's flows by cohort. Every lane holds scenario 0.
    pub flows: Vec<Flows>,
}

impl Position {
    pub fn aged(&self, controls: Controls) -> Result<Aged> {
        let opening = self.with_fixed_targets();
        let mut aged = Aged { position: None, flows: Vec::new() };
        let projection = Projection::for_years(&opening, Merging::Off, 1)?;
        let values = projection.project(&self.market.paths(Batch::CENTRAL), &mut |_, fund| {
            aged = Aged { position: (self.horizon() > 1).then(|| fund.position()), flows: fund.cohorts.clone() };
        });
        values.check(Batch::CENTRAL, controls).map(|()| aged)
    }
}

impl Fund<'_> {
    /// The first lane at the end of year 1, when each contract is a cell of its own.
    fn position(&self) -> Position {
        let opening = self.projection.position;
        let market = opening.market.aged();
        let assets = self.portfolio.assets(opening, &market.curve);
        let first_lane = |amounts: &[Lanes]| amounts.iter().map(|amount| amount[0]).collect();
        let has_euros = self.cohorts.iter().any(|cohort| cohort.euro.reserve[0] > 0.0);
        let last_shares =
            opening.book.cohorts.iter().zip(&self.cohort_shares).filter(|(_, share)| !has_euros && share[0] > 0.0);
        let balance_sheet = BalanceSheet {
            cash: assets.cash,
            ppb: first_lane(&self.ppb),
            capitalisation_reserve: self.capitalisation_reserve[0],
            pre: self.pre[0],
            profit_sharing_debit: self.profit_sharing_debit[0],
            tax_losses: self.tax_losses[0],
            past_returns: first_lane(&self.past_returns),
            cohort_shares: last_shares.map(|(cohort, share)| (cohort.to_string(), share[0])).collect(),
            book_own_funds: None,
        };
        let mut assumptions = opening.assumptions.clone();
        assumptions.expenses.per_policy *= 1.0 + assumptions.expenses.inflation;
        assumptions.competitor_rate.opening = Some(self.competitor_rate[0]);
        let book = Arc::new(Book { contracts: self.surviving_contracts(), cohorts: opening.book.cohorts.clone() });
        let date = opening.date + Months::new(12);
        Position { date, book, assets, balance_sheet, assumptions, market, ..opening.clone() }
    }

    fn surviving_contracts(&self) -> Vec<Contract> {
        let opening = self.projection.position;
        let mut survivors = vec![None; opening.book.contracts.len()];
        for (bundle, money) in self.projection.bundles.iter().zip(&self.money) {
            let mut reserves = vec![[0.0; 2]; bundle.rows.len()];
            bundle
                .euro_pots
                .iter()
                .zip(&money.euro_pots)
                .for_each(|(pot, reserve)| reserves[pot.cell][0] += reserve[0]);
            bundle
                .unit_pots
                .iter()
                .zip(&money.unit_pots)
                .for_each(|(pot, reserve)| reserves[pot.cell][1] += reserve[0]);
            for (i, (row, reserves)) in bundle.rows.iter().zip(reserves).enumerate() {
                let contract = &opening.book.contracts[*row];
                let tabled = opening.decrements.death_rates(contract, opening.valuation_year()).unwrap_or_default();
                let factor = opening.assumptions.mortality_factor_of(contract);
                let in_force = life_years(contract, tabled, factor, &opening.shocks.on(contract), 1)[0].policies_kept
                    * money.unlapsed[i][0];
                if in_force > 0.0 && (tabled.len() > 1 || reserves != [0.0; 2]) {
                    survivors[*row] = Some(a_year_older(contract, in_force, reserves, money.credited[i][0]));
                }
            }
        }
        survivors.into_iter().flatten().collect()
    }
}

fn a_year_older(contract: &Contract, in_force: f64, [euro, unit]: [f64; 2], credited: f64) -> Contract {
    let less_one = |years: Option<u16>| years.map(|years| years.saturating_sub(1));
    let paying = in_force * contract.premium_drift();
    let account = |before: Account, reserve| Account { reserve, premium: before.premium * paying, top_up: 0.0 };
    let mut older = Contract {
        count: contract.count * in_force,
        age: contract.age + 1,
        seniority: contract.seniority + 1,
        euro: account(contract.euro, euro),
        unit: account(contract.unit, unit),
        premium_years: less_one(contract.premium_years),
        last_credited_rate: Some(credited),
        term: less_one(contract.term),
        unit_cost_share: Some(contract.unit_cost_share()),
        ..contract.clone()
    };
    older.terms.guarantee_years = less_one(contract.terms.guarantee_years);
    older
}
