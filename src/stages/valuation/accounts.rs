//! The profit and loss account, line by line.
//!
//! The lines are cash flows and movements of reserves, while the net result comes from the closing,
//! which works from margins. That they agree is a check, not a definition.

use super::catalogue;
use crate::math::Lanes;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::flows::AccountFlows;
use crate::projection::{Position, Year};

const LINES: usize = 16;

/// The lines of the euro account, then of the unit-linked one, in the order of the table's columns.
pub type AccountsYear = [[f64; LINES]; 2];

/// The accounts of one batch, added up over its scenarios.
pub struct Accounts {
    tax_rate: f64,
    pub years: Vec<AccountsYear>,
}

/// The lines that do not come from an account's own flows.
#[derive(Default)]
struct FundLines {
    investment_income: Lanes,
    paid_out: Lanes,
    ppb_charge: Lanes,
    pre_charge: Lanes,
    capitalisation_tax: Lanes,
    tax: Lanes,
    net_result: Lanes,
}

fn lines(account: &AccountFlows, fund: FundLines) -> [Lanes; LINES] {
    let opening_reserve = account.base - (account.premiums - account.loadings);
    [
        account.premiums,
        fund.investment_income,
        -account.deaths,
        -account.surrenders,
        -account.maturities - fund.paid_out,
        -account.annuities,
        opening_reserve - account.reserve,
        -fund.ppb_charge,
        -fund.pre_charge,
        -account.expenses(),
        -account.commissions(),
        fund.capitalisation_tax,
        -fund.tax,
        fund.net_result,
        -account.social_levies,
        -account.fund_costs,
    ]
}

impl Accounts {
    pub fn new(position: &Position) -> Self {
        Self { tax_rate: position.assumptions.tax_rate, years: Vec::new() }
    }

    pub fn record(&mut self, year: &Year, scenarios: usize) {
        let (flows, closing) = (&year.flows, &year.closing);
        let unit_tax = (flows.unit.margin().positive() * self.tax_rate).min(closing.tax);
        let unit = FundLines {
            investment_income: flows.unit.interest,
            tax: unit_tax,
            net_result: flows.unit.margin() - unit_tax,
            ..FundLines::default()
        };
        let euro = FundLines {
            investment_income: year.financial_income,
            paid_out: flows.paid_out_extra,
            ppb_charge: year.ppb_charge,
            pre_charge: year.pre_charge,
            capitalisation_tax: closing.capitalisation_tax,
            tax: closing.tax - unit.tax,
            net_result: closing.net_result - unit.net_result,
        };
        let both = [lines(&flows.euro, euro), lines(&flows.unit, unit)];
        self.years.push(both.map(|account| account.map(|line| line.total(scenarios))));
    }
}

pub fn table(years: &[AccountsYear]) -> Table {
    let mut table = Table::new(catalogue::ACCOUNTS);
    for (t, [euro, unit]) in years.iter().enumerate() {
        let total = std::array::from_fn(|line| euro[line] + unit[line]);
        for (account, lines) in [("euro", euro), ("unit_linked", unit), ("total", &total)] {
            let mut cells = row! { year: t + 1, account };
            cells.extend(catalogue::ACCOUNTS.columns().skip(cells.len()).zip(lines.map(Into::into)));
            table.push(cells);
        }
    }
    table
}
