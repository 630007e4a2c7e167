//! The small tables of a valuation, from the summaries of its blocks.

use serde::{Deserialize, Serialize};

use super::accounts::{self, Accounts, AccountsYear};
use super::by_policy::FundValue;
use super::catalogue;
use super::movements::Movements;
use crate::market::Batch;
use crate::math::add_to;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::projection::by_policy::PolicyValue;
use crate::projection::values::Values;
use crate::stages::shared::Context;
use crate::stages::shared::blocks::Block;
use crate::stages::shared::gaps::{LiabilityYear, gaps};
use crate::support::error::Result;
use crate::support::journal::Concern;

#[derive(Clone, Copy, Serialize, Deserialize)]
struct ScenarioValues {
    best_estimate: f64,
    euro_best_estimate: f64,
    unit_best_estimate: f64,
    guaranteed: f64,
    shareholders: f64,
    tax: f64,
    market_gain: f64,
    leak: f64,
    imbalance: f64,
}

/// A cohort's present values, as weighted sums over scenarios.
#[derive(Clone, Copy, Serialize, Deserialize)]
struct CohortSums {
    best_estimate: f64,
    euro_best_estimate: f64,
    unit_best_estimate: f64,
    guaranteed: f64,
    outflows: f64,
    dated_outflows: f64,
}

impl CohortSums {
    fn add(&mut self, other: &Self) {
        self.best_estimate += other.best_estimate;
        self.euro_best_estimate += other.euro_best_estimate;
        self.unit_best_estimate += other.unit_best_estimate;
        self.guaranteed += other.guaranteed;
        self.outflows += other.outflows;
        self.dated_outflows += other.dated_outflows;
    }
}

/// All that the small tables need from some consecutive scenarios. Sums are weighted.
#[derive(Clone, Serialize, Deserialize)]
pub struct BlockSummary {
    scenarios: Vec<ScenarioValues>,
    cohorts: Vec<CohortSums>,
    accounts: Vec<AccountsYear>,
    movements: Movements,
    /// Only scenario 0 has them.
    liabilities: Vec<LiabilityYear>,
}

impl BlockSummary {
    pub(super) fn of_batch(
        block: &Block,
        batch: Batch,
        values: &Values,
        accounts: Accounts,
        movements: Movements,
        liabilities: Vec<LiabilityYear>,
    ) -> Self {
        let (best_estimate, guaranteed, leak) = (values.best_estimate(), values.guaranteed(), values.leak());
        let (euro, unit) = (values.euro_best_estimate(), values.unit_best_estimate());
        let scenario = |lane: usize| ScenarioValues {
            best_estimate: best_estimate[lane],
            euro_best_estimate: euro[lane],
            unit_best_estimate: unit[lane],
            guaranteed: guaranteed[lane],
            shareholders: values.shareholders[lane],
            tax: values.tax[lane],
            market_gain: values.market_gain[lane],
            leak: leak[lane],
            imbalance: values.imbalance[lane],
        };
        let weigh = |total: f64| total * block.weight;
        let cohorts = values.cohorts.iter().map(|cohort| CohortSums {
            best_estimate: weigh(cohort.best_estimate.total(batch.count)),
            euro_best_estimate: weigh(cohort.euro_best_estimate.total(batch.count)),
            unit_best_estimate: weigh(cohort.unit_best_estimate.total(batch.count)),
            guaranteed: weigh(cohort.guaranteed.total(batch.count)),
            outflows: weigh(cohort.outflows.total(batch.count)),
            dated_outflows: weigh(cohort.dated_outflows.total(batch.count)),
        });
        Self {
            liabilities,
            movements,
            scenarios: (0..batch.count).map(scenario).collect(),
            cohorts: cohorts.collect(),
            accounts: accounts.years.iter().map(|year| year.map(|lines| lines.map(weigh))).collect(),
        }
    }

    /// Joins at least one summary, in order.
    pub(super) fn sum(parts: &[Self]) -> Self {
        let mut total = parts[0].clone();
        for part in &parts[1..] {
            total.scenarios.extend(&part.scenarios);
            for (sums, more) in total.cohorts.iter_mut().zip(&part.cohorts) {
                sums.add(more);
            }
            total.movements.add(&part.movements);
            add_to(total.accounts.as_flattened_mut().as_flattened_mut(), part.accounts.as_flattened().as_flattened());
        }
        total
    }
}

/// The means that the policies' values must add up to.
pub fn fund_value(position: &Position, blocks: &[BlockSummary]) -> FundValue {
    let (mut value, mut outflows) = (PolicyValue::default(), 0.0);
    for sums in blocks.iter().flat_map(|block| &block.cohorts) {
        value.euro += sums.euro_best_estimate;
        value.unit += sums.unit_best_estimate;
        value.discretionary += sums.best_estimate - sums.guaranteed;
        outflows += sums.outflows;
    }
    FundValue { value, size: position.market_value().abs().max(outflows) }
}

/// Writes the small tables, given the summary of every block in order.
pub fn write_summary(position: &Position, blocks: &[BlockSummary], context: Context) -> Result<()> {
    let total = BlockSummary::sum(blocks);
    let (market, market_value) = (&position.market, position.market_value());
    if market.is_real_world() {
        context
            .journal
            .warn_of(Concern::RealWorld, "the scenarios are real-world: they give projections, but no best estimate");
    }

    let valuation = valuation_table(position, &total);
    let mut headline = vec![
        "market_value",
        "best_estimate",
        "standard_error",
        "adjusted_best_estimate",
        "adjusted_standard_error",
        "guaranteed",
        "discretionary",
        "options_time_value",
        "shareholders",
        "max_leak",
    ];
    // With no assets behind the euro reserves, shareholders would seem to pay for all of them.
    let (assets, has_euro_reserves) = (&position.assets, position.euro_reserve() > 0.0);
    if has_euro_reserves && assets.bonds.is_empty() && assets.holdings.is_empty() && position.balance_sheet.cash == 0.0
    {
        headline.retain(|name| *name != "shareholders");
    }
    context.output.headline(&valuation, &headline);
    context.output.write_table(valuation)?;

    let by_scenario = total.scenarios.iter().enumerate().map(|(scenario, values)| {
        let ScenarioValues { best_estimate, guaranteed, shareholders, tax, market_gain, leak, .. } = *values;
        let (weight, discretionary) = (market.weight(scenario), best_estimate - guaranteed);
        row! {
            scenario, weight, market_value, best_estimate, guaranteed, discretionary, shareholders, tax, market_gain, leak,
            euro_best_estimate: values.euro_best_estimate,
            unit_best_estimate: values.unit_best_estimate,
        }
    });
    context.output.write_table(Table::with_rows(catalogue::VALUATION_BY_SCENARIO, by_scenario))?;

    let by_cohort = position.book.cohorts.iter().zip(&total.cohorts).map(|(cohort, sums)| {
        let cohort = &**cohort;
        if market.is_real_world() {
            return row! { cohort };
        }
        row! {
            cohort,
            best_estimate: sums.best_estimate,
            guaranteed: sums.guaranteed,
            discretionary: sums.best_estimate - sums.guaranteed,
            duration: (sums.outflows > 0.0).then(|| sums.dated_outflows / sums.outflows),
            euro_best_estimate: sums.euro_best_estimate,
            unit_best_estimate: sums.unit_best_estimate,
        }
    });
    context.output.write_table(Table::with_rows(catalogue::VALUATION_BY_COHORT, by_cohort))?;
    let by_year =
        (1_usize..).zip(gaps(position, &total.liabilities)?).map(|(year, cells)| [row! { year }, cells].concat());
    let gaps = Table::with_rows(catalogue::CASH_FLOW_GAPS, by_year);
    context.output.headline(&gaps, &["asset_duration", "liability_duration"]);
    context.output.write_table(gaps)?;
    context.output.write_table(accounts::table(&total.accounts))?;
    context.output.write_table(total.movements.table(position))
}

fn valuation_table(position: &Position, total: &BlockSummary) -> Table {
    let (market, market_value) = (&position.market, position.market_value());
    let greatest = |figure: fn(&ScenarioValues) -> f64| total.scenarios.iter().map(figure).fold(0.0, f64::max);
    let mut cells = row! {
        valuation_date: position.date,
        scenario_count: market.count(),
        market_value,
        certainty_equivalent: total.scenarios[0].best_estimate,
        max_leak: greatest(|values| values.leak.abs()),
        max_imbalance: greatest(|values| values.imbalance),
    };
    if !market.is_real_world() {
        let (draws, weighted) = (market.draws(), &total.scenarios[market.count().min(1)..]);
        let series = |figure: fn(&ScenarioValues) -> f64| weighted.iter().map(figure).collect::<Vec<_>>();
        let (best_estimates, gains) = (series(|values| values.best_estimate), series(|values| values.market_gain));
        let (plain, gain) = (draws.estimate(&best_estimates), draws.estimate(&gains));
        let adjusted = draws.estimate(&draws.controlled(&best_estimates, &gains));
        let guaranteed = draws.estimate(&series(|values| values.guaranteed)).mean;
        let outflows: f64 = total.cohorts.iter().map(|cohort| cohort.outflows).sum();
        let dated: f64 = total.cohorts.iter().map(|cohort| cohort.dated_outflows).sum();
        cells.extend(row! {
            best_estimate: plain.mean,
            standard_error: plain.standard_error,
            adjusted_best_estimate: adjusted.mean,
            adjusted_standard_error: adjusted.standard_error,
            guaranteed,
            discretionary: plain.mean - guaranteed,
            options_time_value: plain.mean - total.scenarios[0].best_estimate,
            shareholders: draws.estimate(&series(|values| values.shareholders)).mean,
            tax: draws.estimate(&series(|values| values.tax)).mean,
            market_gain: gain.mean,
            market_gain_standard_error: gain.standard_error,
            duration: (outflows > 0.0).then(|| dated / outflows),
            euro_best_estimate: draws.estimate(&series(|values| values.euro_best_estimate)).mean,
            unit_best_estimate: draws.estimate(&series(|values| values.unit_best_estimate)).mean,
        });
    }
    Table::with_rows(catalogue::VALUATION, [cells])
}
