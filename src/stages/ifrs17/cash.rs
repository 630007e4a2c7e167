//! A period's cash flows and return, as expected and as they really were.

use super::analysis::{Cash, Steps};
use super::closing::{Actuals, Events};
use super::groups::Groups;
use super::sharing::shares;
use crate::math::rounding_allowance;
use crate::projection::flows::Flows;
use crate::support::error::{Result, refuse};
use crate::support::journal::Journal;
use crate::support::text::grouped;

/// The share of the underlying items beyond which reserves that no flow explains deserve a warning.
const NOTABLE_GAP: f64 = 1e-3;

/// On scenario 0.
fn of_cohort(flows: &Flows) -> Cash {
    let exits = flows.both(|of| of.deaths + of.surrenders + of.maturities);
    Cash {
        premiums: flows.both(|of| of.premiums)[0],
        investment_components: (exits + flows.paid_out_extra + flows.terminal_payout)[0],
        annuities: flows.euro.annuities[0],
        acquisition_costs: flows.both(|of| of.start_expenses + of.start_commissions)[0],
        running_costs: (flows.both(|of| of.mid_expenses + of.mid_commissions) + flows.asset_expenses)[0],
    }
}

fn by_group(groups: &Groups, by_cohort: &[Cash]) -> Vec<Cash> {
    let group = |i: usize| {
        let total = |figure: fn(&Cash) -> f64| groups.gather(by_cohort.iter().map(figure))[i];
        Cash {
            premiums: total(|cash| cash.premiums),
            investment_components: total(|cash| cash.investment_components),
            annuities: total(|cash| cash.annuities),
            acquisition_costs: total(|cash| cash.acquisition_costs),
            running_costs: total(|cash| cash.running_costs),
        }
    };
    (0..groups.count()).map(group).collect()
}

/// By group, from each cohort's expected flows.
pub fn expected(groups: &Groups, flows: &[Flows]) -> Vec<Cash> {
    by_group(groups, &flows.iter().map(of_cohort).collect::<Vec<_>>())
}

/// The same, with the actuals laid over them.
pub fn actual(groups: &Groups, flows: &[Flows], actuals: &Actuals) -> Vec<Cash> {
    let real =
        |(i, flows): (usize, &Flows)| actuals.by_cohort.get(i).copied().unwrap_or_default().over(of_cohort(flows));
    let by_cohort: Vec<Cash> = flows.iter().enumerate().map(real).collect();
    by_group(groups, &by_cohort).into_iter().map(|cash| actuals.of_fund.over(cash)).collect()
}

/// Gives each group its part of the return that was not expected: what its real reserves were credited
/// with, and a share of the rest by underlying items.
pub fn share_return(steps: &mut [Steps], events: &Events, journal: &Journal) -> Result<()> {
    if !events.actuals.has_return() {
        warn_of_gap(steps, journal);
        return Ok(());
    }
    let mut rest = return_variance(steps, &events.actuals)?;
    if events.real.contracts.is_some() {
        steps.iter_mut().for_each(|steps| steps.credited_variance = steps.reserve_gap());
        rest -= steps.iter().map(|steps| steps.credited_variance).sum::<f64>();
    }
    let column = |figure: fn(&Steps) -> f64| steps.iter().map(figure).collect::<Vec<_>>();
    let by_items = shares(&[&column(|of| of.real_assets.underlying_items), &column(|of| of.revalued.underlying_items)]);
    for (steps, share) in steps.iter_mut().zip(by_items) {
        steps.return_variance = steps.credited_variance + share * rest;
    }
    Ok(())
}

/// With the return as expected, money that reserves lose without a flow is taken to be the insurer's.
fn warn_of_gap(steps: &[Steps], journal: &Journal) {
    let total = |figure: fn(&Steps) -> f64| steps.iter().map(figure).sum::<f64>();
    let gap = total(Steps::reserve_gap);
    if gap.abs()
        > NOTABLE_GAP * total(|steps| steps.with_new_business.underlying_items.abs().max(steps.expected.reserve))
    {
        journal.warn(format!(
            "stages.ifrs17: closing reserves are {} {} what the premiums, the benefits and the expected return explain, \
            and the CSM takes the difference; give the real contracts, their actual flows, and return or withdrawn",
            grouped(gap.abs(), 2),
            if gap > 0.0 { "above" } else { "below" }
        ));
    }
}

/// What the fund earned beyond its expected return and the repricing of its bonds, given steps with no such variance.
fn return_variance(steps: &[Steps], actuals: &Actuals) -> Result<f64> {
    let total = |figure: fn(&Steps) -> f64| steps.iter().map(figure).sum::<f64>();
    let from_return = actuals.earned.map(|earned| earned - total(Steps::actual_return));
    let from_withdrawn = actuals.withdrawn.map(|withdrawn| withdrawn - total(Steps::withdrawn));
    let tolerance = rounding_allowance(total(|steps| steps.closing.underlying_items));
    if let Some((first, second)) = from_return.zip(from_withdrawn).filter(|(a, b)| (a - b).abs() > tolerance) {
        refuse!(
            "stages.ifrs17.actuals" => "they do not reconcile, by {}: underlying items go from {} to {}, premiums less \
            benefits and expenses are {}, so this return means that {} was withdrawn; correct them, or give only one of the two",
            grouped(second - first, 2),
            grouped(total(|steps| steps.revalued.underlying_items), 2),
            grouped(total(|steps| steps.closing.underlying_items), 2),
            grouped(total(|steps| steps.actual.net_inflow()), 2),
            grouped(total(Steps::withdrawn) + first, 2)
        );
    }
    Ok(from_return.or(from_withdrawn).unwrap_or(0.0))
}
