//! One year of the business plan: its sales, then its markets and its dividend.

use std::sync::Arc;

use super::settings::{OrsaSettings, PathYear};
use crate::contracts::assumptions::Factor;
use crate::contracts::{Book, Contract};
use crate::projection::Position;
use crate::projection::ageing::GivenYear;
use crate::projection::management::Results;

/// The position with the `sales` of the year `year`, from 1, each multiplied by `volume`.
pub fn with_sales(position: &Position, sales: &[Contract], year: usize, volume: f64) -> Position {
    if sales.is_empty() || volume == 0.0 {
        return position.clone();
    }
    let named = |name: &str| format!("{name} (plan year {year})");
    let sold = sales.iter().map(|row| {
        let mut row = Contract { id: named(&row.id).into(), cohort: named(&row.cohort).into(), ..row.clone() };
        for amount in
            [&mut row.count, &mut row.euro.premium, &mut row.euro.top_up, &mut row.unit.premium, &mut row.unit.top_up]
        {
            *amount *= volume;
        }
        row.cost_per_policy = row.cost_per_policy.map(|cost| cost * position.assumptions.expenses.inflated(year));
        row
    });
    let book =
        Book::new(position.book.contracts.iter().cloned().chain(sold).collect(), position.book.cohorts.iter().cloned());
    let mut position = Position { book: Arc::new(book), ..position.clone() };
    // The new cohorts behave like those that their file names.
    for factor in position.assumptions.factors_mut() {
        if let Factor::ByCohort(factors) = factor {
            let own: Vec<_> =
                sales.iter().filter_map(|row| Some((named(&row.cohort), *factors.get(&*row.cohort)?))).collect();
            factors.extend(own);
        }
    }
    position.with_whole_market()
}

impl OrsaSettings {
    /// What multiplies the sales of a year, from 1.
    pub fn sales_volume(&self, year: usize, events: &PathYear) -> f64 {
        libm::pow(1.0 + self.sales_growth, (year - 1) as f64) * events.sales_factor
    }

    /// The year that starts from `start`.
    pub fn given_year(&self, start: &Position, events: &PathYear) -> GivenYear {
        let mut excess_returns = self.risk_premiums.clone();
        excess_returns
            .extend(events.returns.iter().map(|(index, total)| (index.clone(), total - start.one_year_rate())));
        let usual_share = f64::from(start.management.results == Results::Distributed);
        GivenYear {
            curve: (events.curve_shift != 0.0).then(|| start.market.curve.forward().shifted(events.curve_shift)),
            excess_returns,
            excess_interest: 0.0,
            lapse_factor: (events.lapse_factor != 1.0).then_some(events.lapse_factor),
            dividend_share: Some(self.dividend_share.unwrap_or(usual_share)),
        }
    }
}
