//! The fund at its optimum, year by year: quantiles and means over the scenarios.

use super::catalogue;
use super::trial::{Figure, Problem};
use crate::math::statistics::{mean, quantile};
use crate::output::Table;
use crate::output::table::row;
use crate::support::error::Result;

/// The levels of `allocation_years`.
const QUANTILES: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

/// The columns of `allocation_means`, each as in `fund_years`.
const MEANS: [(&str, Figure); 7] = [
    ("book_own_funds", |_, fund| fund.book_own_funds),
    ("euro_reserve", |year, _| year.flows.euro.reserve),
    ("book_value", |_, fund| fund.portfolio.book_value()),
    ("euro_market_value", |_, fund| fund.portfolio.market_value()),
    ("financial_income", |year, _| year.financial_income),
    ("book_yield", |year, _| year.book_yield),
    ("credited_rate", |year, _| year.flows.euro.interest / year.flows.detail.staying),
];

pub fn quantiles(problem: &Problem, shares: &[f64]) -> Result<Table> {
    let mut table = Table::new(catalogue::ALLOCATION_YEARS);
    for (year, mut spread) in (1_usize..).zip(problem.project(shares)?) {
        for level in QUANTILES {
            table.push(row! {
                year,
                quantile: level,
                book_own_funds: quantile(&mut spread.own_funds, level),
                euro_reserve: quantile(&mut spread.reserves, level),
                book_yield: quantile(&mut spread.yields, level),
            });
        }
    }
    Ok(table)
}

pub fn means(problem: &Problem, shares: &[f64]) -> Result<Table> {
    let mut table = Table::new(catalogue::ALLOCATION_MEANS);
    for (year, figures) in (1_usize..).zip(problem.observe(shares, MEANS.map(|(_, figure)| figure))?) {
        let mut cells = row! { year };
        for ((name, _), mut scenarios) in MEANS.into_iter().zip(figures) {
            // A scenario in which no reserve stays has no credited rate.
            scenarios.retain(|figure| !figure.is_nan());
            cells.push((name, (!scenarios.is_empty()).then(|| mean(&scenarios)).into()));
        }
        table.push(cells);
    }
    Ok(table)
}
