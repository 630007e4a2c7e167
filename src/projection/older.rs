//! The contracts of a position, a year older.

use rustc_hash::FxHashMap;

use super::basis::Basis;
use super::policy::{AfterAYear, after_a_year};
use super::{Position, Year};
use crate::contracts::annuity::ByState;
use crate::contracts::life::states_after_a_year;
use crate::contracts::{Account, Contract, Kind, Pension, Reversion, Terms};
use crate::math::share;
use crate::support::error::Result;

/// The contracts that year 1 leaves, a year older.
pub fn surviving_contracts(opening: &Position, year: &Year) -> Result<Vec<Contract>> {
    let segments = opening.book.contracts.totals().keys();
    let bases: FxHashMap<(&str, Kind), Basis> =
        segments.map(|segment| ((&*segment.0, segment.1), Basis::of(opening, segment, 1))).collect();
    let competitor_rate = opening.opening_competitor_rate();
    let mut survivors = Vec::with_capacity(opening.book.contracts.len());
    for contract in opening.book.contracts.iter() {
        let basis = &bases[&(&*contract.cohort, contract.kind())];
        let after = after_a_year(contract, basis, year)?;
        if after.in_force > 0.0 {
            let credited = after.credited.or(contract.last_credited_rate).unwrap_or(competitor_rate);
            let older = a_year_older(contract, &after, credited, opening.assumptions.expenses.inflation);
            match states_after_a_year(contract, basis.deaths(contract)?) {
                Some(states) => survivors.extend(by_state(older, states, opening.valuation_year() + 1)),
                None => survivors.push(older),
            }
        }
    }
    Ok(survivors)
}

/// An annuity with a reversion, as a row for each state in which some of its couples are. The first keeps its identifier.
fn by_state(couple: Contract, [policies, reserves]: [ByState; 2], year: i32) -> Vec<Contract> {
    let mut alone = couple.clone();
    let Some(spouse) = alone.pension.as_mut().and_then(|pension| pension.reversion.take()) else { return vec![couple] };
    let mut widowed = Contract {
        sex: spouse.spouse_sex,
        age: spouse.spouse_age,
        seniority: alone.seniority.min(spouse.spouse_age),
        mortality_table: None,
        lapse_table: None,
        ..alone.clone()
    };
    if let Some(pension) = &mut widowed.pension {
        pension.retirement_age = pension.retirement_age.min(spouse.spouse_age);
    }
    let states = [
        (couple, "both", policies.both, reserves.both),
        (alone, "member alone", policies.member_alone, reserves.member_alone),
        (widowed, "spouse alone", policies.spouse_alone, reserves.spouse_alone),
    ];
    let mut rows = Vec::new();
    for (mut row, state, part, reserve) in states.into_iter().filter(|(_, _, part, _)| *part > 0.0) {
        row.count *= part / policies.total();
        row.euro.reserve *= share(reserve, reserves.total());
        if !rows.is_empty() {
            row.id = format!("{} ({state}, {year})", row.id).into();
        }
        rows.push(row);
    }
    rows
}

/// Every field is named, here and below, so that a new one does not compile until it is said how it ages.
fn a_year_older(contract: &Contract, after: &AfterAYear, credited: f64, inflation: f64) -> Contract {
    let Contract {
        id,
        cohort,
        count,
        sex,
        age,
        seniority,
        euro,
        unit,
        premium_years,
        premium_loading,
        terms,
        term,
        lapse_table,
        unit_index,
        unit_fee,
        unit_fund_cost,
        unit_retrocession,
        mortality_table,
        cost_per_policy,
        commission_on_premium,
        commission_on_reserve,
        pension,
        // The year's rate replaces it.
        last_credited_rate: _,
        // Fixed at its opening value, even if absent, so that it does not follow the new reserves.
        unit_cost_share: _,
    } = contract.clone();
    let paying = after.in_force * contract.premium_drift();
    Contract {
        count: count * after.in_force,
        age: age + 1,
        seniority: seniority + 1,
        euro: older_account(euro, after.euro_reserve, paying),
        unit: older_account(unit, after.unit_reserve, paying),
        premium_years: less_one(premium_years),
        terms: older_terms(terms),
        last_credited_rate: Some(credited),
        term: less_one(term),
        unit_cost_share: Some(contract.unit_cost_share()),
        cost_per_policy: cost_per_policy.map(|cost| cost * (1.0 + inflation)),
        pension: pension.map(|pension| Box::new(older_pension(*pension))),
        // A year does not change these.
        id,
        cohort,
        sex,
        premium_loading,
        lapse_table,
        unit_index,
        unit_fee,
        unit_fund_cost,
        unit_retrocession,
        mortality_table,
        commission_on_premium,
        commission_on_reserve,
    }
}

fn less_one(years: Option<u16>) -> Option<u16> {
    years.map(|years| years.saturating_sub(1))
}

/// `paying` is the factor from this year's premium to the next.
fn older_account(account: Account, reserve: f64, paying: f64) -> Account {
    let Account {
        premium,
        // The projected reserve replaces it.
        reserve: _,
        // It was paid in year 1, and is not paid again.
        top_up: _,
    } = account;
    Account { reserve, premium: premium * paying, top_up: 0.0 }
}

fn older_terms(terms: Terms) -> Terms {
    let Terms {
        fee,
        guaranteed_rate,
        guarantee_basis,
        guarantee_years,
        profit_share,
        target_rate,
        target_spread,
        bonus_rate,
    } = terms;
    let guarantee_years = less_one(guarantee_years);
    Terms {
        fee,
        guaranteed_rate,
        guarantee_basis,
        guarantee_years,
        profit_share,
        target_rate,
        target_spread,
        bonus_rate,
    }
}

/// Only the spouse's age changes: retirement comes nearer with the holder's age, and premiums drift in the account.
fn older_pension(pension: Pension) -> Pension {
    let Pension {
        retirement_age: _,
        premium_growth: _,
        premium_drop: _,
        technical_rate: _,
        annuity_guaranteed_rate: _,
        annuity_fee: _,
        annuity_commission: _,
        death_benefit: _,
        payments_per_year: _,
        paid_in_advance: _,
        annuity_loading: _,
        // It has no effect once the annuity is in payment.
        lump_sum_share: _,
        reversion,
    } = pension;
    let older = |Reversion { rate, spouse_age, spouse_sex }| Reversion { rate, spouse_age: spouse_age + 1, spouse_sex };
    Pension { reversion: reversion.map(older), ..pension }
}
