//! All that a valuation depends on, as one immutable value. A stress is another position.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::{Datelike, NaiveDate};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::management::Management;
use crate::assets::{Assets, ByClass, IndexClass, InvestmentFunds};
use crate::contracts::shock::Shocks;
use crate::contracts::{Assumptions, Book, Contract, Decrements, Totals};
use crate::market::{Curve, Market};
use crate::support::setting;

/// The balance sheet beside contracts, bonds and holdings, in euros at the valuation date.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct BalanceSheet {
    /// The euro fund's cash; negative if it borrows.
    #[serde(deserialize_with = "setting::signed_amount")]
    pub cash: f64,
    /// The profit-sharing reserve by vintage, newest first, no longer than `ppb_years`.
    #[serde(deserialize_with = "setting::amount")]
    pub ppb: Vec<f64>,
    /// Past gains on bond sales, net of tax, held against future losses.
    #[serde(deserialize_with = "setting::amount")]
    pub capitalisation_reserve: f64,
    /// The provision for unrealised losses on holdings.
    #[serde(deserialize_with = "setting::amount")]
    pub pre: f64,
    /// Last year's debit balance of the legal profit-sharing account.
    #[serde(deserialize_with = "setting::amount")]
    pub profit_sharing_debit: f64,
    /// Tax losses carried forward.
    #[serde(deserialize_with = "setting::amount")]
    pub tax_losses: f64,
    /// The fund's last market returns, newest first, for `smoothed` crediting.
    #[serde(deserialize_with = "setting::signed_share")]
    pub past_returns: Vec<f64>,
    /// While no euro reserve is left: each cohort's share of the PPB and of asset expenses. Equal if absent.
    #[serde(deserialize_with = "setting::share")]
    pub cohort_shares: BTreeMap<String, f64>,
    /// If given, it is checked against book assets less reserves and provisions.
    #[serde(deserialize_with = "setting::signed_amount")]
    pub book_own_funds: Option<f64>,
}

impl BalanceSheet {
    pub fn total_ppb(&self) -> f64 {
        self.ppb.iter().sum::<f64>() + 0.0
    }
}

/// How bonds are valued when they are traded.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum View {
    /// On the scenario's curve, with flows scaled to the opening market value.
    Market,
    /// At book value, with contractual flows.
    Book,
}

#[derive(Clone)]
pub struct Position {
    pub date: NaiveDate,
    pub book: Arc<Book>,
    pub decrements: Arc<Decrements>,
    pub assets: Assets,
    /// Its `cash`, with the interest accrued on bonds, is read once, into `assets`.
    pub balance_sheet: BalanceSheet,
    pub assumptions: Assumptions,
    pub management: Management,
    pub market: Arc<Market>,
    /// The investment funds that holdings and units may follow, like indices.
    pub funds: InvestmentFunds,
    /// What some indices stand for in a stress, whatever is held on them.
    pub index_classes: BTreeMap<String, IndexClass>,
    pub shocks: Shocks,
    /// Multiplies each row's own `cost_per_policy`, in a stress.
    pub own_cost_factor: f64,
    pub view: View,
}

impl Position {
    pub fn horizon(&self) -> usize {
        self.market.extent.horizon
    }

    pub fn valuation_year(&self) -> i32 {
        self.date.year()
    }

    /// One of the contracts' totals, at their stressed volume.
    fn total(&self, amount: fn(&Totals) -> f64) -> f64 {
        let totals = self.book.contracts.totals().iter();
        totals.map(|(segment, totals)| self.shocks.at_volume(segment, totals, amount)).sum::<f64>() + 0.0
    }

    pub fn euro_reserve(&self) -> f64 {
        self.total(|totals| totals.euro.reserve)
    }

    pub fn unit_reserve(&self) -> f64 {
        self.total(|totals| totals.unit.reserve)
    }

    /// All assets, unit-linked ones included.
    pub fn market_value(&self) -> f64 {
        self.assets.market_values().total() + self.unit_reserve()
    }

    /// Book assets less euro reserves, PPB, capitalisation reserve and PRE.
    pub fn book_own_funds(&self) -> f64 {
        let sheet = &self.balance_sheet;
        self.assets.book_values().total()
            - self.euro_reserve()
            - sheet.total_ppb()
            - sheet.capitalisation_reserve
            - sheet.pre
    }

    pub fn target_weights(&self) -> ByClass<f64> {
        match self.management.investment.weights {
            Some(weights) => weights.into(),
            None => self.assets.market_values().shares(),
        }
    }

    /// m(0): the competitor rate at the valuation date.
    pub fn opening_competitor_rate(&self) -> f64 {
        self.assumptions.competitor_rate.opening.unwrap_or_else(|| self.quoted_competitor_rate(&self.market.curve))
    }

    /// The competitors' quote on a curve, before smoothing.
    pub fn quoted_competitor_rate(&self, curve: &Curve) -> f64 {
        let rule = self.assumptions.competitor_rate;
        rule.quoted(curve.rate(rule.maturity as f64).into(), curve.rate(1.0).into())[0]
    }

    /// In year 1.
    pub fn cost_per_policy(&self, contract: &Contract) -> f64 {
        contract.cost_per_policy.map_or(self.assumptions.expenses.per_policy, |cost| cost * self.own_cost_factor)
    }

    /// What holdings and units may follow: the market's indices, then the investment funds.
    pub fn index_names(&self) -> impl Iterator<Item = &str> {
        self.market.index_names.iter().chain(self.funds.keys()).map(String::as_str)
    }

    /// A name's place among those.
    pub fn index(&self, name: &str) -> Option<usize> {
        self.index_names().position(|known| known == name)
    }

    /// The longest zero-coupon maturity that a projection reads.
    pub fn longest_maturity(&self) -> usize {
        let read = self.management.investment.bond_maturity.max(self.assumptions.competitor_rate.maturity);
        let of_funds = self.funds.values().filter_map(|fund| fund.duration);
        self.assets.bonds.iter().map(|bond| bond.maturity).chain(of_funds).fold(read, usize::max)
    }
}
