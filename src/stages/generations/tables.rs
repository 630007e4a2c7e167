//! The tables of a fund of generations, on scenario 0.

use std::collections::BTreeMap;

use super::catalogue;
use super::fund::Generations;
use super::funding::Funding;
use super::serving::{Served, Year};
use crate::contracts::generations::Payment;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::stages::shared::gaps::{LiabilityYear, gaps};
use crate::support::error::Result;

pub fn flows(fund: &Generations, served: &Served) -> Table {
    let mut sums = BTreeMap::new();
    for (tranche, value) in fund.tranches.iter().zip(&served.accounts.values) {
        let sum = sums.entry((tranche.paid, tranche.generation, tranche.payment)).or_insert((0.0, 0.0));
        *sum = (sum.0 + tranche.capital, sum.1 + value[0]);
    }
    let rows = sums.into_iter().map(|((calendar_year, generation, payment), (capital, value))| {
        row! { calendar_year, generation: fund.generations[generation].name.as_str(), kind: payment.name(), capital, value }
    });
    Table::with_rows(catalogue::GENERATION_FLOWS, rows)
}

pub fn surrenders(fund: &Generations, served: &Served) -> Table {
    let mut sums = BTreeMap::new();
    for (tranche, accrued) in fund.tranches.iter().zip(&served.accounts.values) {
        if tranche.payment == Payment::Surrender {
            let (capital, value) =
                sums.entry((tranche.paid, tranche.subscribed, tranche.generation)).or_insert((0.0, 0.0));
            *capital += tranche.capital;
            *value += accrued[0];
        }
    }
    let rows = sums.into_iter().map(|((calendar_year, subscription_year, generation), (capital, value))| {
        row! { calendar_year, generation: fund.generations[generation].name.as_str(), subscription_year, capital, value }
    });
    Table::with_rows(catalogue::GENERATION_SURRENDERS, rows)
}

pub fn values(fund: &Generations, served: &Served) -> Table {
    let mut table = Table::new(catalogue::GENERATION_VALUES);
    for year in &served.years {
        for (generation, sums) in fund.generations.iter().zip(&year.by_generation) {
            if sums.capital > 0.0 {
                table.push(row! {
                    calendar_year: year.calendar_year,
                    generation: generation.name.as_str(),
                    capital: sums.capital,
                    accrued_value: sums.accrued_value,
                });
            }
        }
    }
    table
}

pub fn years(fund: &Generations, served: &Served) -> Table {
    let mut approximate_reserve = 0.0;
    let rows = served.years.iter().map(|year| {
        let Year { calendar_year, subscriptions, payments, credit, assets, .. } = *year;
        let mean_rate = (credit.base[0] > 0.0).then(|| credit.interest[0] / credit.base[0]);
        let served_rate = fund.served_rates.get(&calendar_year).copied().or(mean_rate);
        let rate = served_rate.unwrap_or(0.0);
        approximate_reserve = approximate_reserve * (1.0 + rate) + (subscriptions - payments[0]) * (1.0 + 0.5 * rate);
        row! {
            calendar_year,
            served_rate,
            subscriptions,
            benefits: payments[0],
            reserve: credit.reserve[0],
            approximate_reserve,
            financial_income: assets.and_then(|assets| Some(assets.financial_income?[0])),
            book_yield: assets.and_then(|assets| Some(assets.book_yield?[0])),
            book_value: assets.map(|assets| assets.book_value[0]),
            euro_market_value: assets.map(|assets| assets.market_value[0]),
            long_term_reserve: assets.map(|assets| assets.long_term_reserve[0]),
            surplus: year.surplus().map(|surplus| surplus[0]),
        }
    });
    Table::with_rows(catalogue::GENERATION_YEARS, rows)
}

pub fn rates(fund: &Generations, served: &Served) -> Table {
    let mut table = Table::new(catalogue::GENERATION_RATES);
    for year in &served.years {
        for (generation, sums) in fund.generations.iter().zip(&year.by_generation).filter(|(_, sums)| sums.base > 0.0) {
            table.push(row! { calendar_year: year.calendar_year, generation: generation.name.as_str(), served_rate: sums.interest / sums.base });
        }
    }
    table
}

/// The cash account. Its balance is the sum of its lines, not the portfolio's own cash, so that it proves the surplus.
pub fn funding(position: &Position, served: &Served) -> Table {
    let mut table = Table::new(catalogue::GENERATION_FUNDING);
    let mut opening_cash = position.assets.cash;
    for year in &served.years {
        let Some(Funding { earned, sales, reinvestment }) = year.funding else { continue };
        let from_assets = earned.coupons + earned.redemptions + earned.holdings_income + earned.interest + sales;
        let paid = year.payments + earned.expenses + reinvestment;
        let closing_cash = opening_cash + year.subscriptions + from_assets[0] - paid[0];
        table.push(row! {
            calendar_year: year.calendar_year,
            opening_cash,
            subscriptions: year.subscriptions,
            coupons: earned.coupons[0],
            redemptions: earned.redemptions[0],
            holdings_income: earned.holdings_income[0],
            cash_interest: earned.interest[0],
            sales: sales[0],
            benefits: year.payments[0],
            asset_expenses: earned.expenses[0],
            reinvestment: reinvestment[0],
            closing_cash,
        });
        opening_cash = closing_cash;
    }
    table
}

/// Until the last payment, or the last opening bond if that is later, within the horizon.
pub fn gap_table(position: &Position, served: &Served) -> Result<Table> {
    let (now, curve) = (position.valuation_year(), &position.market.curve);
    let liability = |(t, year): (usize, &Year)| {
        let date = t as f64 + 0.5;
        let value = year.payments[0] * curve.price(date);
        LiabilityYear { net_outflow: year.payments[0] - year.subscriptions, value, dated_value: value * date }
    };
    let mut liabilities: Vec<_> =
        served.years.iter().filter(|year| year.calendar_year > now).enumerate().map(liability).collect();
    let last = position.assets.bonds.iter().map(|bond| bond.maturity).fold(liabilities.len(), usize::max);
    liabilities.resize(last, LiabilityYear { net_outflow: 0.0, value: 0.0, dated_value: 0.0 });
    let rows = (now + 1..)
        .zip(gaps(position, &liabilities)?)
        .map(|(calendar_year, cells)| [row! { calendar_year }, cells].concat());
    Ok(Table::with_rows(catalogue::GENERATION_GAPS, rows))
}
