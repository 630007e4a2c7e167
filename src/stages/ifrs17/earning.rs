//! Where neither closing contracts nor closing assets are given, the actuals make the closing position.

use std::sync::Arc;

use super::groups::euro_underlying_items;
use super::settings::KEY;
use crate::assets::fund::{BONDS, CASH};
use crate::contracts::{Contract, Kind};
use crate::math::{rounding_allowance, share};
use crate::projection::Position;
use crate::projection::ageing::GivenYear;
use crate::projection::flows::Flows;
use crate::support::error::{Result, refuse};
use crate::support::text::{grouped, quoted};

/// What the underlying items have in an index over the year, directly and through investment funds.
pub fn exposure(start: &Position, index: &str) -> f64 {
    let mut exposure = direct_exposure(start, index);
    for (name, fund) in start.funds.iter().filter(|(_, fund)| fund.mix.contains_key(index)) {
        exposure += fund.weight(index) * direct_exposure(start, name);
    }
    exposure
}

/// Their units that name an index or a fund, and their share of the holdings that do.
fn direct_exposure(start: &Position, index: &str) -> f64 {
    let holdings: f64 =
        start.assets.holdings.iter().filter(|line| line.index == index).map(|line| line.market_value).sum();
    let units = start.book.sum(|contract| {
        let pays = start.assumptions.future_premiums && contract.premium_years != Some(0);
        let paid = contract.unit.top_up + if pays { contract.unit.premium } else { 0.0 };
        let invested = (contract.unit.reserve + paid * (1.0 - contract.premium_loading))
            * (1.0 - contract.unit_fee - contract.unit_fund_cost);
        if *contract.unit_index == *index { invested } else { 0.0 }
    });
    units + underlying_share(start) * holdings
}

/// The underlying items' share of the euro fund's assets. In a fund that opens with none, it is all that comes in.
fn underlying_share(start: &Position) -> f64 {
    let assets = start.assets.market_values().total();
    if assets > 0.0 { share(euro_underlying_items(start), assets) } else { 1.0 }
}

/// The year in which the underlying items earn `variance` more than expected: by one extra growth rate for every
/// holding and unit, or else for cash. `flows` are the expected ones. `None` if the variance is only rounding.
pub fn year_that_earns(start: &Position, flows: &[Flows], variance: f64) -> Result<Option<GivenYear>> {
    let risky: f64 = start.index_names().map(|name| direct_exposure(start, name)).sum();
    // A fund earns it on its indices as they do, and on the rest by itself.
    let own_part = |name: &str| start.funds.get(name).map_or(1.0, |fund| fund.weight(BONDS) + fund.weight(CASH));
    let cash = start.assets.cash + flows.iter().map(|flows| flows.start_cash()[0]).sum::<f64>();
    let exposed = if risky > 0.0 { risky } else { underlying_share(start) * cash };
    let excess = variance / exposed;
    if exposed > 0.0 && 1.0 / start.market.curve.price(1.0) + excess > 0.0 {
        return Ok(Some(match risky > 0.0 {
            true => GivenYear {
                excess_returns: start.index_names().map(|name| (name.to_owned(), excess * own_part(name))).collect(),
                ..GivenYear::default()
            },
            false => GivenYear { excess_interest: excess, ..GivenYear::default() },
        }));
    }
    if variance.abs() <= rounding_allowance(start.market_value()) {
        return Ok(None);
    }
    refuse!(
        "{KEY}.actuals.return" => "no market move can give it: it is {} from the expected return, and the underlying items have {} \
        in holdings and units, or else in cash; correct it, or give the closing curve or the closing assets",
        grouped(variance, 2),
        grouped(exposed.max(0.0), 2)
    )
}

/// The position once each cohort has paid `more` in investment components than it was projected to. Its policies that
/// are not annuities leave in proportion, or stay if it paid less, and the euro fund's cash pays its part.
///
/// Returns what each cohort's reserves fell by, which is nothing where it has no such policy left.
pub fn after_paying(position: &Position, more: &[f64]) -> Result<(Position, Vec<f64>)> {
    let can_leave = |contract: &Contract| contract.kind() != Kind::Annuity;
    let reserves =
        position.book.by_cohort(|row| if can_leave(row) { row.euro.reserve + row.unit.reserve } else { 0.0 });
    let paid: Vec<f64> =
        more.iter().zip(&reserves).map(|(more, reserve)| if *reserve > 0.0 { *more } else { 0.0 }).collect();
    for ((cohort, paid), reserve) in position.book.cohorts.iter().zip(&paid).zip(&reserves) {
        if *paid > reserve + rounding_allowance(*reserve) {
            let (cohort, paid, reserve) = (quoted(cohort), grouped(*paid, 2), grouped(*reserve, 2));
            refuse!("{KEY}.actuals.benefits" => "those of {cohort} are {paid} above the expected ones, but it has only {reserve} of reserves left to pay them");
        }
    }
    let mut after = position.clone();
    for contract in Arc::make_mut(&mut after.book).contracts.iter_mut().filter(|contract| can_leave(contract)) {
        let cohort = position.book.cohort_index(&contract.cohort).unwrap_or_default();
        let kept = (1.0 - share(paid[cohort], reserves[cohort])).max(0.0);
        contract.count *= kept;
        for account in [&mut contract.euro, &mut contract.unit] {
            (account.reserve, account.premium) = (account.reserve * kept, account.premium * kept);
        }
    }
    after.assets.cash -= position.euro_reserve() - after.euro_reserve();
    after.balance_sheet.cash = after.assets.cash;
    Ok((after, paid))
}
