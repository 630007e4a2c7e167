//! The table `account_details`: what moves each account's reserves and policies in a year.
//!
//! No line is the remainder of the others, so that the roll from opening to closing is a check.

use serde::{Deserialize, Serialize};

use super::catalogue;
use crate::math::{Lanes, add_to};
use crate::output::Table;
use crate::output::table::row;
use crate::projection::flows::AccountFlows;
use crate::projection::{Fund, Position, Year};

/// What an account earns and releases, which its [`AccountFlows`] do not tell apart.
#[derive(Default)]
struct OwnLines {
    deducted_fees: Lanes,
    guaranteed_interest: Lanes,
    profit_sharing: Lanes,
    unit_growth: Lanes,
    mortality_result: Lanes,
}

type Line = fn(&AccountFlows, &OwnLines) -> Lanes;

const LINES: [(&str, Line); 17] = [
    ("premiums", |flows, _| flows.premiums),
    ("loadings", |flows, _| flows.loadings),
    ("deducted_fees", |_, own| own.deducted_fees),
    ("guaranteed_interest", |_, own| own.guaranteed_interest),
    ("profit_sharing", |_, own| own.profit_sharing),
    ("unit_growth", |_, own| own.unit_growth),
    ("deaths", |flows, _| flows.deaths),
    ("surrenders", |flows, _| flows.surrenders),
    ("maturities", |flows, _| flows.maturities),
    ("annuities", |flows, _| flows.annuities),
    ("mortality_result", |_, own| own.mortality_result),
    ("fees", |flows, _| flows.fees),
    ("acquisition_expenses", |flows, _| flows.start_expenses),
    ("running_expenses", |flows, _| flows.mid_expenses),
    ("commissions", |flows, _| flows.commissions()),
    ("social_levies", |flows, _| flows.social_levies),
    ("fund_costs", |flows, _| flows.fund_costs),
];

/// One account over the years. Its figures are weighted sums over scenarios.
#[derive(Clone, Default, Serialize, Deserialize)]
struct History {
    /// By year.
    lines: Vec<[f64; LINES.len()]>,
    /// By year.
    closing_reserves: Vec<f64>,
    /// By date, from the valuation date to the horizon.
    policies: Vec<f64>,
}

impl History {
    fn record(&mut self, flows: &AccountFlows, own: &OwnLines, weigh: impl Fn(Lanes) -> f64) {
        self.lines.push(LINES.map(|(_, line)| weigh(line(flows, own))));
        self.closing_reserves.push(weigh(flows.reserve));
        self.policies.push(weigh(flows.policies));
    }

    fn add(&mut self, other: &Self) {
        add_to(self.lines.as_flattened_mut(), other.lines.as_flattened());
        add_to(&mut self.closing_reserves, &other.closing_reserves);
        add_to(&mut self.policies, &other.policies);
    }
}

/// Both accounts, in some scenarios.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Movements {
    euro: History,
    unit: History,
}

impl Movements {
    /// `weigh` gives a figure's weighted sum over the scenarios of the batch.
    pub fn record(&mut self, position: &Position, year: &Year, fund: &Fund, weigh: impl Fn(Lanes) -> f64 + Copy) {
        let flows = &year.flows;
        let euro = OwnLines {
            guaranteed_interest: flows.detail.guaranteed_on_staying + flows.exit_interest(),
            profit_sharing: flows.euro.interest - flows.detail.guaranteed_on_staying,
            mortality_result: flows.detail.released,
            ..OwnLines::default()
        };
        let unit = OwnLines { deducted_fees: flows.unit.fees, unit_growth: flows.unit.interest, ..OwnLines::default() };
        self.euro.record(&flows.euro, &euro, weigh);
        self.unit.record(&flows.unit, &unit, weigh);
        if year.t == position.horizon() {
            let left = fund.final_policies();
            self.euro.policies.push(weigh(left.euro));
            self.unit.policies.push(weigh(left.unit));
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.euro.add(&other.euro);
        self.unit.add(&other.unit);
    }

    /// The table, once every scenario has been added.
    pub fn table(&self, position: &Position) -> Table {
        let mut total = self.euro.clone();
        total.add(&self.unit);
        let (euro_reserve, unit_reserve) = (position.euro_reserve(), position.unit_reserve());
        let accounts = [
            ("euro", &self.euro, euro_reserve),
            ("unit_linked", &self.unit, unit_reserve),
            ("total", &total, euro_reserve + unit_reserve),
        ];
        let mut table = Table::new(catalogue::ACCOUNT_DETAILS);
        for elapsed in 0..position.horizon() {
            for (account, history, first_reserve) in accounts {
                let mut cells = row! {
                    year: elapsed + 1,
                    account,
                    opening_reserve: if elapsed == 0 { first_reserve } else { history.closing_reserves[elapsed - 1] },
                    closing_reserve: history.closing_reserves[elapsed],
                    opening_policies: history.policies[elapsed],
                    closing_policies: history.policies[elapsed + 1],
                };
                for ((name, _), figure) in LINES.into_iter().zip(history.lines[elapsed]) {
                    cells.push((name, figure.into()));
                }
                table.push(cells);
            }
        }
        table
    }
}
