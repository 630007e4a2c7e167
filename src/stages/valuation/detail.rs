//! The large tables: `fund_years` and `cash_flows`.

use super::catalogue::{self, invested_classes, market_value_column};
use crate::assets::ByClass;
use crate::math::Lanes;
use crate::output::table::Values;
use crate::output::text::partition_value;
use crate::output::{Output, Part};
use crate::projection::flows::Flows;
use crate::projection::{Fund, Position, Year};
use crate::stages::shared::blocks::Block;
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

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

type FlowFigure = fn(&Flows) -> Lanes;

const FLOW_COLUMNS: [(&str, FlowFigure); 13] = [
    ("premiums", |flows| flows.both(|account| account.premiums)),
    ("deaths", |flows| flows.both(|account| account.deaths)),
    ("surrenders", |flows| flows.both(|account| account.surrenders)),
    ("maturities", |flows| flows.both(|account| account.maturities)),
    ("annuities", |flows| flows.euro.annuities),
    ("final_payments", |flows| flows.terminal_payout + flows.paid_out_extra),
    ("expenses", |flows| flows.both(|account| account.expenses()) + flows.asset_expenses),
    ("commissions", |flows| flows.both(|account| account.commissions())),
    ("euro_reserve", |flows| flows.euro.reserve),
    ("unit_reserve", |flows| flows.unit.reserve),
    ("start_outflow", Flows::start_outflow),
    ("mid_outflow", Flows::mid_outflow),
    ("end_outflow", Flows::end_outflow),
];

const DISCOUNT_COLUMNS: [&str; 3] = ["start_discount", "mid_discount", "end_discount"];

/// The rows of one batch of scenarios, by year.
pub struct Detail {
    fund: Vec<[Lanes; FUND_COLUMNS.len()]>,
    market_values: Vec<ByClass<Lanes>>,
    discounts: Vec<[Lanes; DISCOUNT_COLUMNS.len()]>,
    /// By cohort; empty when cash flows are not written.
    flows: Vec<Vec<CohortYear>>,
}

struct CohortYear {
    figures: [Lanes; FLOW_COLUMNS.len()],
    benefits: Lanes,
}

impl Detail {
    pub fn new(position: &Position, cash_flows: bool) -> Self {
        let cohorts = if cash_flows { position.book.cohorts.len() } else { 0 };
        let flows = (0..cohorts).map(|_| Vec::with_capacity(position.horizon())).collect();
        Self { fund: Vec::new(), market_values: Vec::new(), discounts: Vec::new(), flows }
    }

    pub fn record(&mut self, year: &Year, fund: &Fund) {
        self.fund.push(FUND_COLUMNS.map(|(_, figure)| figure(year, fund)));
        self.market_values.push(ByClass::from_fn(|class| fund.portfolio.value_of(class)));
        self.discounts.push([year.discounts.start, year.discounts.mid, year.discounts.end]);
        for (years, flows) in self.flows.iter_mut().zip(&fund.cohorts) {
            years.push(CohortYear {
                figures: FLOW_COLUMNS.map(|(_, figure)| figure(flows)),
                benefits: flows.benefits(),
            });
        }
    }
}

/// Writes a block's files, given the detail of each of its batches.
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
    output.write_part(Part { spec: catalogue::FUND_YEARS, columns }, "", block.number)?;

    let cohorts: Vec<_> = position.book.cohorts.iter().enumerate().take(details[0].flows.len()).collect();
    map_in_order(&cohorts, |&(cohort, name)| {
        let mut columns = block.key_columns(1..=horizon);
        for (place, (name, _)) in FLOW_COLUMNS.iter().enumerate() {
            let values = block.column(horizon, |batch, t| details[batch].flows[cohort][t].figures[place]);
            columns.push(((*name).to_owned(), Values::Numbers(values)));
        }
        for (place, name) in DISCOUNT_COLUMNS.into_iter().enumerate() {
            let values = block.column(horizon, |batch, t| details[batch].discounts[t][place]);
            columns.push((name.to_owned(), Values::Numbers(values)));
        }
        let benefits = block.column(horizon, |batch, t| details[batch].flows[cohort][t].benefits);
        columns.push(("benefits".to_owned(), Values::Numbers(benefits)));
        let partition = format!("scenario_block={}/cohort={}/", block.number, partition_value(name));
        output.write_part(Part { spec: catalogue::CASH_FLOWS, columns }, &partition, 0)
    })?;
    Ok(())
}
