//! The opening assets' flows against the liabilities', year by year on scenario 0, with nothing reinvested.

use serde::{Deserialize, Serialize};

use crate::market::Batch;
use crate::math::Lanes;
use crate::output::Cells;
use crate::output::table::row;
use crate::projection::flows::{AccountFlows, Flows};
use crate::projection::portfolio::{CashFlows, OpeningAssets, Portfolio};
use crate::projection::{Position, Year};
use crate::support::error::Result;

/// One year of the liabilities.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LiabilityYear {
    /// Benefits and costs less premiums.
    pub net_outflow: f64,
    /// Today's value of the benefits and costs alone.
    pub value: f64,
    /// That value times its date in years.
    pub dated_value: f64,
}

impl LiabilityYear {
    /// From the first lane of a projected year. Units pay their own benefits, so only the euro account counts.
    pub fn of(year: &Year, position: &Position) -> Self {
        let flows = &Flows {
            unit: AccountFlows::default(),
            terminal_payout: (year.flows.terminal_payout - year.flows.unit.reserve).positive(),
            ..year.flows
        };
        let (value, dated_value) = year.outflows(flows, position.assumptions.exit_timing);
        let net_outflow = flows.start_outflow() + flows.mid_outflow() + flows.end_outflow();
        Self { net_outflow: net_outflow[0], value: value[0], dated_value: dated_value[0] }
    }
}

/// The mean date of some (value, dated value), counted from the start of year t.
fn duration(flows: impl Iterator<Item = (f64, f64)>, t: usize) -> Option<f64> {
    let (value, dated) = flows.fold((0.0, 0.0), |sums, flow| (sums.0 + flow.0, sums.1 + flow.1));
    (value > 0.0).then(|| dated / value - (t - 1) as f64)
}

/// The bonds' expected coupons and redemptions in each year from 0, at today's value.
fn bond_values(position: &Position) -> Vec<f64> {
    let prices = position.market.curve.prices(position.market.extent.maturities);
    let mut flows = vec![0.0; prices.len()];
    for bond in &position.assets.bonds {
        let nominal = bond.expected_nominal(&prices);
        for (sum, flow) in flows[1..].iter_mut().zip(bond.flows(&prices)) {
            *sum += nominal * flow;
        }
    }
    flows.iter().zip(prices).map(|(flow, price)| flow * price).collect()
}

/// The cells of each year from 1, within the horizon.
pub fn gaps(position: &Position, liabilities: &[LiabilityYear]) -> Result<Vec<Cells>> {
    let (opening, paths, bonds) =
        (OpeningAssets::new(position)?, position.market.paths(Batch::CENTRAL), bond_values(position));
    let (mut portfolio, mut cumulative_gap) = (Portfolio::open(&opening), 0.0);
    let no_flows = CashFlows { start: Lanes::ZERO, mid: Lanes::ZERO, mid_price: Lanes::ONE };
    let year = |(t, (liability, market)): (usize, (&LiabilityYear, &[_]))| {
        let earned = portfolio.earn(&market[0], &market[1], no_flows, 0.0);
        let asset_flows = (earned.coupons + earned.redemptions + earned.holdings_income)[0];
        cumulative_gap += asset_flows - liability.net_outflow;
        row! {
            asset_flows,
            liability_flows: liability.net_outflow,
            gap: asset_flows - liability.net_outflow,
            cumulative_gap,
            asset_duration: duration(bonds.iter().enumerate().skip(t).map(|(k, value)| (*value, value * k as f64)), t),
            liability_duration: duration(liabilities[t - 1..].iter().map(|year| (year.value, year.dated_value)), t),
        }
    };
    Ok((1..).zip(liabilities.iter().zip(paths.years.windows(2))).map(year).collect())
}
