//! Values a position without writing anything, for the stages that compare many.

use crate::market::Batch;
use crate::math::statistics::{Draws, mean};
use crate::math::{LANES, Lanes};
use crate::projection::by_policy::{FundPath, PolicyValue};
use crate::projection::values::{CohortValues, Values};
use crate::projection::{Fund, Position, Projection, Year};
use crate::stages::shared::Context;
use crate::support::error::Result;
use crate::support::parallel::map_in_order;

/// One cohort's means over scenarios, in euros.
#[derive(Clone, Copy, Debug, Default)]
pub struct CohortEstimate {
    pub best_estimate: f64,
    /// What [`Context::attributable_share`] leaves out of the best estimate.
    pub excluded_expenses: f64,
    pub premiums: f64,
    /// The commissions and attributable expenses on premiums.
    pub acquisition_costs: f64,
    pub guarantee_cost: f64,
    pub outflows: f64,
    pub dated_outflows: f64,
}

/// A position's value, in euros. Best estimates are adjusted by the control variate unless it is off.
#[derive(Clone, Debug, Default)]
pub struct Valued {
    pub market_value: f64,
    pub best_estimate: f64,
    pub guaranteed: f64,
    pub unit_best_estimate: f64,
    /// The best estimate of each scenario that counts.
    pub scenarios: Vec<f64>,
    pub draws: Draws,
    pub cohorts: Vec<CohortEstimate>,
}

impl Valued {
    pub fn net_asset_value(&self) -> f64 {
        self.market_value - self.best_estimate
    }

    /// That of the best estimate.
    pub fn standard_error(&self) -> Option<f64> {
        self.draws.estimate(&self.scenarios).standard_error
    }

    /// That of its change: from scenario-by-scenario differences where the two sets pair up.
    pub fn standard_error_since(&self, before: &Self) -> Option<f64> {
        if (self.scenarios.len(), self.draws.antithetic) == (before.scenarios.len(), before.draws.antithetic) {
            let changes = self.scenarios.iter().zip(&before.scenarios).map(|(after, before)| after - before);
            return self.draws.estimate(&Vec::from_iter(changes)).standard_error;
        }
        let errors = [before, self].map(Self::standard_error);
        errors.into_iter().flatten().map(|error| error * error).reduce(|a, b| a + b).map(f64::sqrt)
    }
}

impl Context<'_> {
    /// Projects every scenario, under the leak and balance controls.
    pub fn value(&self, position: &Position) -> Result<Valued> {
        self.value_projection(&self.preparer.prepare(position)?)
    }

    pub fn value_projection(&self, projection: &Projection) -> Result<Valued> {
        self.project_all(projection, false).map(|(valued, _)| valued)
    }

    /// The fund's value, and the best estimate of each contract in the order of the book.
    ///
    /// The control variate adjusts those too, and units are then taken to earn exactly the deflator on average. Without
    /// that, the noise of an index could make a profitable policy look costly.
    pub fn value_by_policy(&self, projection: &Projection) -> Result<(Valued, Vec<f64>)> {
        let (valued, paths) = self.project_all(projection, true)?;
        let counted = projection.position.with_expenses_times(self.attributable_share.unwrap_or(1.0));
        let counted = Projection::reusing(&counted, counted.horizon(), std::slice::from_ref(&projection.merged))?;
        let task = self.journal.task("policies", counted.position.book.contracts.len());
        Ok((valued, counted.own_values(&paths, &task)?.iter().map(PolicyValue::best_estimate).collect()))
    }

    fn project_all(&self, projection: &Projection, keeps_paths: bool) -> Result<(Valued, Vec<FundPath>)> {
        let (position, market) = (projection.position, &projection.position.market);
        let batches = market.weighted_batches();
        let task = self.journal.task("scenarios", batches.iter().map(|batch| batch.count).sum());
        let projected = map_in_order(&batches, |batch| {
            let mut path = keeps_paths.then(|| FundPath {
                attributable_share: self.attributable_share,
                drops_unit_gains: self.control_variate,
                ..FundPath::new(*batch, market.weight(batch.first))
            });
            let values = projection.project(&market.kept_paths(*batch), &mut |year, fund| {
                if let Some(path) = &mut path {
                    path.record(year, fund);
                }
            });
            task.advance(batch.count);
            values.check(*batch, self.controls).map(|()| (values, path))
        })?;
        let (projected, paths): (Vec<Values>, Vec<Option<FundPath>>) = projected.into_iter().unzip();
        let series = |figure: &dyn Fn(&Values) -> Lanes| -> Vec<f64> {
            batches
                .iter()
                .zip(&projected)
                .flat_map(|(batch, values)| figure(values).0.into_iter().take(batch.count))
                .collect()
        };
        let gains = series(&|values| values.market_gain);
        let adjusted = |figure: &dyn Fn(&Values) -> Lanes| match self.control_variate {
            true => market.draws().controlled(&series(figure), &gains),
            false => series(figure),
        };
        let attributable = self.attributable_share.unwrap_or(1.0);
        let excluded = |of: &CohortValues| match self.attributable_share {
            Some(share) => of.shareholders_expenses + of.expenses * (1.0 - share),
            None => Lanes::ZERO,
        };
        let all_excluded = |values: &Values| values.cohorts.iter().map(excluded).sum::<Lanes>();
        let cohort = |place: usize| {
            let plain = |figure: fn(&CohortValues) -> Lanes| mean(&series(&|values| figure(&values.cohorts[place])));
            CohortEstimate {
                best_estimate: mean(&adjusted(&|values| {
                    values.cohorts[place].best_estimate - excluded(&values.cohorts[place])
                })),
                excluded_expenses: self
                    .attributable_share
                    .map_or(0.0, |_| mean(&adjusted(&|values| excluded(&values.cohorts[place])))),
                premiums: plain(|values| values.outflows - values.best_estimate),
                acquisition_costs: plain(|values| values.start_commissions)
                    + attributable * plain(|values| values.start_expenses),
                guarantee_cost: plain(|values| values.guarantee_cost),
                outflows: plain(|values| values.outflows),
                dated_outflows: plain(|values| values.dated_outflows),
            }
        };
        let scenarios = adjusted(&|values| values.best_estimate() - all_excluded(values));
        let valued = Valued {
            market_value: projection.market_value,
            best_estimate: mean(&scenarios),
            guaranteed: mean(&adjusted(&|values| values.guaranteed() - all_excluded(values))),
            unit_best_estimate: mean(&adjusted(&Values::unit_best_estimate)),
            scenarios,
            draws: market.draws(),
            cohorts: (0..position.book.cohorts.len()).map(cohort).collect(),
        };
        let mut paths: Vec<FundPath> = paths.into_iter().flatten().collect();
        if self.control_variate {
            let weights = market.draws().controlled_weights(&gains, valued.best_estimate);
            for (path, weights) in paths.iter_mut().zip(weights.chunks(LANES)) {
                path.weights = Lanes::from_fn(|lane| weights.get(lane).copied().unwrap_or(0.0));
            }
        }
        Ok((valued, paths))
    }

    /// Projects scenario 0 alone, which every lane then holds.
    pub fn project_central(&self, projection: &Projection, observe: &mut dyn FnMut(&Year, &Fund)) -> Result<Values> {
        let values = projection.project(&projection.position.market.kept_paths(Batch::CENTRAL), observe);
        values.check(Batch::CENTRAL, self.controls).map(|()| values)
    }
}
