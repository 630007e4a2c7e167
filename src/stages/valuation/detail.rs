//! The table `fund_years`: one file for each block of scenarios.

use super::catalogue::{self, invested_classes, market_value_column};
use crate::assets::ByClass;
use crate::math::Lanes;
use crate::output::{Output, Part, Values};
use crate::projection::{Fund, Position, Year};
use crate::stages::shared::blocks::Block;
use crate::support::error::Result;

type FundFigure = fn(&Year, &Fund) -> Lanes;

/// A figure that is not a number is a share of nothing, and is written as null.
const FUND_COLUMNS: [(&str, FundFigure); 16] = [
    ("euro_reserve", |year, _| year.flows.euro.reserve),
    ("unit_reserve", |year, _| year.flows.unit.reserve),
    ("ppb", |_, fund| fund.total_ppb()),
    ("capitalisation_reserve", |_, fund| fund.capitalisation_reserve),
    ("pre", |_, fund| fund.pre),
    ("book_own_funds", |_, fund| fund.book_own_funds),
    ("book_value", |_, fund| fund.portfolio.book_value()),
    ("euro_market_value", |_, fund| fund.portfolio.market_value()),
    ("cash", |_, fund| fund.portfolio.cash),
    ("financial_income", |year, _| year.financial_income),
    ("book_yield", |year, _| year.book_yield),
    ("net_result", |year, _| year.closing.net_result),
    ("credited_rate", |year, _| year.flows.euro.interest / year.flows.detail.staying),
    ("competitor_rate", |_, fund| fund.competitor_rate),
    ("lapse_rate", |year, _| year.flows.detail.surrendered / year.flows.euro.base),
    ("market_return", |year, _| year.earned.market_return()),
];

/// The rows of one batch of scenarios, by year.
#[derive(Default)]
pub struct Detail {
    fund: Vec<[Lanes; FUND_COLUMNS.len()]>,
    market_values: Vec<ByClass<Lanes>>,
}

impl Detail {
    pub fn record(&mut self, year: &Year, fund: &Fund) {
        self.fund.push(FUND_COLUMNS.map(|(_, figure)| figure(year, fund)));
        self.market_values.push(ByClass::from_fn(|class| fund.portfolio.value_of(class)));
    }
}

/// Writes a block's file, given the detail of each of its batches.
pub fn write(position: &Position, block: &Block, details: &[Detail], output: &Output) -> Result<()> {
    let horizon = position.horizon();
    let mut columns = block.key_columns(1..=horizon);
    for (place, (name, _)) in FUND_COLUMNS.iter().enumerate() {
        let values = block.column(horizon, |batch, t| details[batch].fund[t][place]);
        let values = values.into_iter().map(|value| (!value.is_nan()).then_some(value)).collect();
        columns.push(((*name).to_owned(), Values::NumbersOrNull(values)));
    }
    for class in invested_classes() {
        let values = block.column(horizon, |batch, t| details[batch].market_values[t][class]);
        let values = values.into_iter().map(Some).collect();
        columns.push((market_value_column(class).to_owned(), Values::NumbersOrNull(values)));
    }
    output.write_part(Part { spec: catalogue::FUND_YEARS, columns }, "", block.number)
}
