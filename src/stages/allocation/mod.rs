//! Stage `allocation`: the opening risky share that yields most while the fund stays solvent.

pub mod catalogue;
mod search;
mod trial;
mod years;

use std::collections::BTreeSet;

use schemars::JsonSchema;
use search::Freedom;
use serde::{Deserialize, Deserializer, Serialize};
use trial::{CONSTRAINTS, Problem, Trial};

use super::frps::{self, FrpsSettings, Tester, YEARS};
use crate::loading::{FundSettings, Loader};
use crate::output::table::row;
use crate::output::{Cells, Table};
use crate::projection::{Position, Projection};
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::{Result, refuse};
use crate::support::journal::Concern;
use crate::support::setting;

/// A constraint with less slack than this binds.
const BINDING: f64 = 2e-3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct AllocationSettings {
    /// The quantile of book own funds that must not be negative in any year.
    #[serde(deserialize_with = "setting::share")]
    pub quantile: f64,
    /// Whether each index gets a weight of its own. If not, the holdings keep their mix.
    pub by_index: bool,
    /// The greatest risky share considered.
    #[serde(deserialize_with = "positive_share")]
    pub max_risky_share: f64,
    /// Number of evenly spaced points of the frontier, from 0 to `max_risky_share`.
    #[serde(deserialize_with = "point_count")]
    pub frontier_points: usize,
}

impl Default for AllocationSettings {
    fn default() -> Self {
        Self { quantile: 0.25, by_index: false, max_risky_share: 1.0, frontier_points: 21 }
    }
}

fn positive_share<'de, D: Deserializer<'de>>(deserializer: D) -> Result<f64, D::Error> {
    setting::within(deserializer, 0.01, 1.0, "")
}

fn point_count<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    setting::within(deserializer, 2.0, 2001.0, " points")
}

struct Allocation {
    settings: AllocationSettings,
    tests: FrpsSettings,
}

impl Stage for AllocationSettings {
    fn needs(&self, _: &FundSettings, stages: &Asked) -> Result<Needs> {
        frps::settings_among(stages)?;
        Ok(Needs::PROJECTION)
    }

    fn load(&self, setup: &Setup, _: &mut Loader) -> Result<Box<dyn Work>> {
        check(&setup.fund.position)?;
        Ok(Box::new(Allocation { settings: *self, tests: frps::settings_among(setup.stages)? }))
    }
}

impl Work for Allocation {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        run(position, &self.settings, &self.tests, context)
    }
}

fn check(position: &Position) -> Result<()> {
    if position.horizon() < YEARS {
        refuse!("horizon" => "the allocation projects {YEARS} years, and the horizon is {}", position.horizon());
    }
    position.assets.with_risky_share(0.5).map(drop).map_err(|error| error.under("stages.allocation"))
}

fn run(base: &Position, settings: &AllocationSettings, tests: &FrpsSettings, context: Context) -> Result<()> {
    if !base.market.is_real_world() {
        context.journal.warn("the allocation is meant for real-world scenarios, and no index has a risk premium");
    }
    let held = base.assets.holdings.iter().filter(|line| line.book_value > 0.0);
    let all_indices = Vec::from_iter(held.map(|line| line.index.as_str()).collect::<BTreeSet<_>>());
    let indices = if settings.by_index { all_indices.clone() } else { Vec::new() };
    let mut mix: Vec<f64> = indices.iter().map(|index| base.assets.book_share(|line| line.index == *index)).collect();
    mix.resize(mix.len().max(1), 1.0);
    let (merged, tester) = (Projection::reusing(base, YEARS, &[])?.merged, Tester::new(base, tests, context.controls)?);
    let problem = Problem { base, merged, tester, quantile: settings.quantile, indices, controls: context.controls };

    let (most, points) = (settings.max_risky_share, settings.frontier_points);
    let frontier_along = |mix: &[f64]| {
        let task = context.journal.task("allocation", points);
        let point = |place: usize| {
            task.advance(1);
            problem.try_out(&search::split(most * place as f64 / (points - 1) as f64, mix))
        };
        (0..points).map(point).collect::<Result<Vec<_>>>()
    };
    let mut frontier = frontier_along(&mix)?;
    let mut trials = Vec::new();
    if mix.len() > 1 {
        let found = search::optimise(&problem, &frontier, Freedom::EachPart, 0.1 * most, most)?;
        if found.risky_share() > 0.0 {
            mix.clone_from(&found.shares);
            frontier = frontier_along(&mix)?;
        }
        trials.push(found);
    }
    // A search over several parts may stop short of its constraint, so the last one is along the frontier.
    trials.extend_from_slice(&frontier);
    let optimum = search::optimise(&problem, &trials, Freedom::Total(&mix), 0.5 * most / (points - 1) as f64, most)?;

    let output = context.output;
    output.write_table(Table::with_rows(catalogue::ALLOCATION_FRONTIER, frontier.iter().map(trial_cells)))?;
    let mut weights = Table::new(catalogue::ALLOCATION_WEIGHTS);
    let mut quantiles = Table::new(catalogue::ALLOCATION_YEARS);
    let mut means = Table::new(catalogue::ALLOCATION_MEANS);
    let result = if optimum.is_feasible() {
        let assets = problem.assets(&optimum.shares)?;
        for index in all_indices {
            weights.push(row! { index, risky_share: assets.book_share(|line| line.index == index) });
        }
        quantiles = years::quantiles(&problem, &optimum.shares)?;
        means = years::means(&problem, &optimum.shares)?;
        let (constraint, slack) = optimum.tightest();
        let at_bound = most - optimum.risky_share() < 10.0 * search::PRECISION;
        let binding = if slack < BINDING { Some(constraint) } else { at_bound.then_some("max_risky_share") };
        [trial_cells(&optimum), row! { binding_constraint: binding }].concat()
    } else {
        let (nearest, constraint) = (100.0 * optimum.risky_share(), obstacle(&optimum, &frontier));
        context.journal.warn_of(
            Concern::NoAllocation,
            format!(
                "no allocation is feasible: the nearest, with a risky share of {nearest:.1}%, fails on {constraint}"
            ),
        );
        row! { feasible: false, binding_constraint: constraint }
    };
    let result = Table::with_rows(catalogue::ALLOCATION, [result]);
    output.figure(result.spec, "feasible", optimum.is_feasible().into());
    output.headline(&result, &["risky_share", "annualised_yield", "lowest_solvency_ratio"]);
    output.write_tables([result, weights, quantiles, means])
}

/// The constraint that the nearest allocation fails and that is furthest from being met anywhere.
///
/// Its tightest would not do: the nearest allocation often fails two constraints by the same amount.
fn obstacle(nearest: &Trial, frontier: &[Trial]) -> &'static str {
    let best_slack = |i: usize| frontier.iter().map(|trial| trial.slacks[i]).fold(nearest.slacks[i], f64::max);
    let failed = (0..CONSTRAINTS.len()).filter(|i| nearest.slacks[*i] < 0.0);
    CONSTRAINTS[failed.min_by(|a, b| best_slack(*a).total_cmp(&best_slack(*b))).unwrap_or(0)]
}

fn trial_cells(trial: &Trial) -> Cells {
    row! {
        risky_share: trial.risky_share(),
        annualised_yield: trial.annualised_yield,
        feasible: trial.is_feasible(),
        lowest_solvency_ratio: trial.solvency_ratio,
        lowest_own_funds_quantile: trial.own_funds_quantile,
        lowest_mean_own_funds: trial.mean_own_funds,
    }
}
