//! Present values, and the two controls that no money is lost or made up.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Fund, Projection, Year};
use crate::market::Batch;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;
use crate::support::error::{Error, Result};
use crate::support::setting;

/// How much rounding the controls allow. Beyond it, a run stops with exit code 3.
#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct Controls {
    /// Greatest leak in a scenario, as a share of the fund's size.
    #[serde(deserialize_with = "setting::share")]
    pub leak_tolerance: f64,
    /// Greatest gap between book assets and liabilities in a year, as a share of the fund's size.
    #[serde(deserialize_with = "setting::share")]
    pub balance_tolerance: f64,
}

impl Default for Controls {
    fn default() -> Self {
        Self { leak_tolerance: 1e-10, balance_tolerance: 1e-10 }
    }
}

/// One cohort's present values, in euros at the valuation date.
#[derive(Clone, Copy, Default)]
pub struct CohortValues {
    /// Benefits, expenses and commissions, less premiums.
    pub best_estimate: Lanes,
    /// The euro account's part of it, which has the asset expenses.
    pub euro_best_estimate: Lanes,
    /// The unit-linked account's part.
    pub unit_best_estimate: Lanes,
    /// The same, with euro benefits that earn only the guarantee.
    pub guaranteed: Lanes,
    /// What guarantees add to the contractual share of the yield.
    pub guarantee_cost: Lanes,
    /// Its expenses, without commissions, and with asset expenses on the assets that back the contracts alone.
    pub expenses: Lanes,
    /// Asset expenses on the other assets, which are the shareholders'.
    pub shareholders_expenses: Lanes,
    /// The expenses and the commissions on premiums.
    pub start_expenses: Lanes,
    pub start_commissions: Lanes,
    /// Benefits and costs alone.
    pub outflows: Lanes,
    /// Each of them times its date in years. Over `outflows`, it is the duration.
    pub dated_outflows: Lanes,
}

/// The present values of sixteen scenarios, in euros at the valuation date.
pub struct Values {
    pub market_value: f64,
    pub cohorts: Vec<CohortValues>,
    pub shareholders: Lanes,
    pub tax: Lanes,
    /// What the assets earned beyond the deflator; 0 on average under risk-neutral scenarios.
    pub market_gain: Lanes,
    /// The assets that are still in the fund, if the projection stops before the horizon.
    left: Lanes,
    /// The greatest discounted balance sheet so far, which rounding in the leak is relative to.
    discounted_size: Lanes,
    /// The greatest balance sheet so far.
    size: Lanes,
    /// The greatest gap between book assets and liabilities, as a share of `size`.
    pub imbalance: Lanes,
}

impl Values {
    pub(super) fn new(projection: &Projection) -> Self {
        let size = Lanes::from(projection.market_value.abs());
        Self {
            market_value: projection.market_value,
            cohorts: vec![CohortValues::default(); projection.position.book.cohorts.len()],
            shareholders: Lanes::ZERO,
            tax: Lanes::ZERO,
            market_gain: Lanes::ZERO,
            left: Lanes::ZERO,
            discounted_size: size,
            size,
            imbalance: Lanes::ZERO,
        }
    }

    pub(super) fn add(&mut self, year: &Year, fund: &Fund) {
        vectorised(
            #[inline(always)]
            || {
                self.add_cohorts(year, fund);
                let Year { discounts, flows, earned, closing, .. } = year;
                self.shareholders += discounts.end * (closing.distributed + year.wind_up.residual);
                self.tax += discounts.end * closing.tax;
                let units = flows.unit.invested();
                self.market_gain += discounts.end * (earned.grown + units + flows.unit.interest)
                    - discounts.start * (earned.invested + units);

                let assets = fund.portfolio.book_value();
                let liabilities = flows.euro.reserve
                    + fund.total_ppb()
                    + fund.capitalisation_reserve
                    + fund.pre
                    + fund.book_own_funds;
                let size =
                    earned.grown.abs().max(assets.abs()).max(flows.euro.base) + flows.unit.base + flows.mid_outflow();
                self.size = self.size.max(size);
                self.discounted_size = self.discounted_size.max(size * discounts.end);
                // In this order a gap that is not a number stays, and fails the control.
                self.imbalance = self.imbalance.max((assets - liabilities).abs().share_of(self.size));
            },
        );
    }

    #[inline(always)]
    fn add_cohorts(&mut self, year: &Year, fund: &Fund) {
        let position = fund.projection.position;
        let discounts = year.discounts;
        let at_horizon = f64::from(year.t == position.horizon());
        for (values, flows) in self.cohorts.iter_mut().zip(&fund.cohorts) {
            let at_start = discounts.start * flows.start_outflow();
            let (at_mid, at_end) = (discounts.mid * flows.mid_outflow(), discounts.end * flows.end_outflow());
            values.best_estimate += at_start + at_mid + at_end;
            values.guarantee_cost += discounts.end * flows.detail.guarantee_cost;
            let (outflows, dated_outflows) = year.outflows(flows, position.assumptions.exit_timing);
            values.outflows += outflows;
            values.dated_outflows += dated_outflows;

            let start_expenses = discounts.start * flows.both(|account| account.start_expenses);
            let on_assets = discounts.end * flows.asset_expenses;
            values.expenses += start_expenses
                + discounts.mid * flows.both(|account| account.mid_expenses)
                + on_assets * year.underlying_share;
            values.shareholders_expenses += on_assets * (1.0 - year.underlying_share);
            values.start_expenses += start_expenses;
            values.start_commissions += discounts.start * flows.both(|account| account.start_commissions);

            // Discretionary benefits: what euro contracts receive beyond their shadow reserve.
            let (euro, detail) = (&flows.euro, &flows.detail);
            let on_exits = euro.deaths + euro.surrenders - detail.guaranteed_exits;
            let due = euro.maturities + euro.annuities + euro.social_levies;
            let on_payments = due + flows.paid_out_extra - detail.guaranteed_due;
            let on_wind_up = flows.terminal_payout - flows.unit.reserve * at_horizon;
            values.guaranteed +=
                at_start + at_mid + at_end - discounts.mid * on_exits - discounts.end * (on_payments + on_wind_up);

            let euro_at_end = due + flows.asset_expenses + flows.paid_out_extra + on_wind_up;
            values.euro_best_estimate += discounts.start * euro.start_outflow()
                + discounts.mid * (euro.deaths + euro.surrenders + euro.mid_costs())
                + discounts.end * euro_at_end;
            let unit = &flows.unit;
            let unit_at_end =
                unit.deaths + unit.surrenders + unit.maturities + unit.annuities + unit.reserve * at_horizon;
            values.unit_best_estimate +=
                discounts.start * unit.start_outflow() + discounts.mid * unit.mid_costs() + discounts.end * unit_at_end;
        }
    }

    /// Ends a projection that has not wound up.
    pub(super) fn stop(&mut self, year: &Year, fund: &Fund) {
        self.left += year.discounts.end * (fund.portfolio.market_value() + year.flows.unit.reserve);
    }

    pub fn best_estimate(&self) -> Lanes {
        self.cohorts.iter().map(|cohort| cohort.best_estimate).sum()
    }

    pub fn euro_best_estimate(&self) -> Lanes {
        self.cohorts.iter().map(|cohort| cohort.euro_best_estimate).sum()
    }

    pub fn unit_best_estimate(&self) -> Lanes {
        self.cohorts.iter().map(|cohort| cohort.unit_best_estimate).sum()
    }

    pub fn guaranteed(&self) -> Lanes {
        self.cohorts.iter().map(|cohort| cohort.guaranteed).sum()
    }

    /// What the assets bring less what everyone receives. The first comes from market values and the
    /// second from contracts and accounts, so neither side is the plug of the other.
    pub fn leak(&self) -> Lanes {
        self.market_value + self.market_gain - self.best_estimate() - self.shareholders - self.tax - self.left
    }

    pub fn check(&self, batch: Batch, controls: Controls) -> Result<()> {
        let leaks = self.leak();
        for lane in 0..batch.count {
            let (leak, size, imbalance) = (leaks[lane], self.discounted_size[lane], self.imbalance[lane]);
            let fault = if !(leak.is_finite() && imbalance.is_finite()) {
                "the projection overflowed; check the volatilities and the rates".to_owned()
            } else if leak.abs() > controls.leak_tolerance * size {
                format!("the leak control failed: {leak:e} euros on a fund of {size:.2}")
            } else if imbalance > controls.balance_tolerance {
                format!("the balance control failed: book assets and liabilities differ by {imbalance:e} of the fund")
            } else {
                continue;
            };
            // Every lane of the central batch is scenario 0.
            let scenario = if batch.first == 0 { 0 } else { batch.first + lane };
            return Err(Error::Control(format!("scenario {scenario}: {fault}")));
        }
        Ok(())
    }
}
