//! The table `cash_flows`: one file for each block of scenarios and cohort.

use super::catalogue;
use super::held_flows::HeldFlows;
use crate::math::Lanes;
use crate::output::text::partition_value;
use crate::output::{Output, Part, Values};
use crate::projection::flows::Flows;
use crate::projection::{Fund, Position, Year};
use crate::stages::shared::blocks::Block;
use crate::support::error::{OnFile, Result};
use crate::support::journal::{Concern, Journal};
use crate::support::parallel::map_in_order;
use crate::support::text::counted;

type FlowFigure = fn(&Flows) -> Lanes;

const FLOW_COLUMNS: [(&str, FlowFigure); 16] = [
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
    ("benefits", Flows::benefits),
    ("social_levies", |flows| flows.euro.social_levies),
    ("fund_costs", |flows| flows.unit.fund_costs),
];

/// The discount factors stand after this many of the flows.
const FLOWS_BEFORE_DISCOUNTS: usize = 13;

const DISCOUNT_COLUMNS: [&str; 3] = ["start_discount", "mid_discount", "end_discount"];

/// A block whose flows take more bytes than this keeps them on disk: from 82 cohorts, over 50 years.
const MEMORY_BUDGET: usize = 64 << 20;

/// How many cohorts' flows a thread reads back from disk at once.
const COHORTS_READ_TOGETHER: usize = 4;

/// The flows of one batch of scenarios.
pub struct CashFlows {
    /// By year.
    discounts: Vec<[Lanes; DISCOUNT_COLUMNS.len()]>,
    flows: HeldFlows<{ FLOW_COLUMNS.len() }>,
}

impl CashFlows {
    /// For one batch of `block`.
    pub fn new(position: &Position, block: &Block, output: &Output) -> Result<Self> {
        let (cohorts, years) = (position.book.cohorts.len(), position.horizon());
        let block_bytes = block.batches.len() * cohorts * years * FLOW_COLUMNS.len() * size_of::<Lanes>();
        let flows = if block_bytes <= MEMORY_BUDGET {
            HeldFlows::in_memory(cohorts, years)
        } else {
            HeldFlows::on_disk(cohorts, output.scratch_file()?)
        };
        Ok(Self { discounts: Vec::new(), flows })
    }

    pub fn record(&mut self, year: &Year, fund: &Fund) {
        self.discounts.push([year.discounts.start, year.discounts.mid, year.discounts.end]);
        self.flows.add_year(fund.cohorts.iter().map(|flows| FLOW_COLUMNS.map(|(_, figure)| figure(flows))));
    }
}

/// Spark lists folders in the machine's locale. Where that is not UTF-8, as under cron, it skips these cohorts' files.
pub fn warn_of_accented_cohorts(position: &Position, journal: &Journal) {
    let accented: Vec<_> = position.book.cohorts.iter().filter(|name| !name.is_ascii()).collect();
    if let Some(first) = accented.first() {
        journal.warn_of(Concern::Querying, format!(
            "cash_flows has {} whose name is not ASCII, such as {first:?}. Spark leaves their rows out in silence unless \
             its locale is UTF-8: set LC_ALL=C.UTF-8, and compare the count of rows with the manifest's",
            counted(accented.len(), "cohort")
        ));
    }
}

/// Writes a block's files, given the flows of each of its batches.
pub fn write(position: &Position, block: &Block, batches: &[CashFlows], output: &Output) -> Result<()> {
    let (spec, horizon) = (catalogue::CASH_FLOWS, position.horizon());
    // These columns are the same for every cohort.
    let keys = Part { spec, columns: block.key_columns(1..=horizon) }.encode_columns()?;
    let mut discounts = Vec::new();
    for (place, name) in DISCOUNT_COLUMNS.into_iter().enumerate() {
        let values = block.column(horizon, |batch, t| batches[batch].discounts[t][place]);
        discounts.push((name.to_owned(), Values::Numbers(values)));
    }
    let discounts = Part { spec, columns: discounts }.encode_columns()?;

    let groups: Vec<_> = position.book.cohorts.chunks(COHORTS_READ_TOGETHER).enumerate().collect();
    map_in_order(&groups, |&(group, names)| {
        let first = group * COHORTS_READ_TOGETHER;
        let mut flows = Vec::new();
        for batch in batches {
            let read = batch.flows.read(first..first + names.len());
            flows.push(read.on_file("keep the cash flows in a temporary file in", &output.path(""))?);
        }
        for (cohort, name) in names.iter().enumerate() {
            let mut columns = keys.clone();
            for (place, (name, _)) in FLOW_COLUMNS.iter().enumerate() {
                if place == FLOWS_BEFORE_DISCOUNTS {
                    columns.extend_from_slice(&discounts);
                }
                let values = block.column(horizon, |batch, t| flows[batch][cohort][t][place]);
                columns.push(((*name).to_owned(), Values::Numbers(values)));
            }
            let rows = std::iter::repeat_n(name.as_ref(), block.scenario_count() * horizon);
            columns.push(("cohort_name".to_owned(), Values::texts(rows)));
            let partition = format!("scenario_block={}/cohort={}/", block.number, partition_value(name));
            output.write_part(Part { spec, columns }, &partition, 0)?;
        }
        Ok(())
    })?;
    Ok(())
}
