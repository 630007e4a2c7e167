//! The valuations that feed the ledger. Each is of the whole fund, on the same random numbers.

use super::analysis::Measure;
use super::cash::coverage_units;
use super::groups::{Groups, underlying_items};
use super::risk::Risk;
use super::settings::Ifrs17Settings;
use crate::math::share;
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::stages::shared::valuer::{CohortEstimate, Valued};
use crate::support::error::Result;

/// The change of volume, either way, in Euler's central difference.
const EULER_STEP: f64 = 0.01;

/// The fund at one step.
#[derive(Clone)]
pub struct State {
    /// `None` once the fund has wound up.
    pub position: Option<Position>,
    pub valued: Valued,
    pub measures: Vec<Measure>,
}

pub struct Valuations<'a> {
    pub groups: &'a Groups,
    pub method: &'a Ifrs17Settings,
    pub context: Context<'a>,
}

impl Valuations<'_> {
    fn nothing(&self) -> Vec<f64> {
        vec![0.0; self.groups.count()]
    }

    fn by_group(&self, valued: &Valued, figure: fn(&CohortEstimate) -> f64) -> Vec<f64> {
        self.groups.gather(valued.cohorts.iter().map(figure))
    }

    pub fn state(&self, position: Option<&Position>) -> Result<State> {
        let Some(position) = position else {
            return Ok(State {
                position: None,
                valued: Valued::default(),
                measures: vec![Measure::default(); self.groups.count()],
            });
        };
        Ok(self.measured(position, self.context.value(position)?))
    }

    /// The state of a position that is valued already.
    pub fn measured(&self, position: &Position, valued: Valued) -> State {
        let (estimates, costs) =
            (self.by_group(&valued, |of| of.best_estimate), self.by_group(&valued, |of| of.guarantee_cost));
        let (items, reserves) = (self.groups.underlying_items(position), self.groups.reserves(&position.book));
        let measure = |i: usize| Measure {
            best_estimate: estimates[i],
            underlying_items: items[i],
            guarantee_cost: costs[i],
            reserve: reserves[i],
        };
        State { position: Some(position.clone()), measures: (0..self.groups.count()).map(measure).collect(), valued }
    }

    /// The state of `position`, or `before` if the step changes nothing.
    pub fn next(&self, before: &State, position: Option<&Position>) -> Result<State> {
        position.map_or_else(|| Ok(before.clone()), |position| self.state(Some(position)))
    }

    /// By group.
    pub fn risk_adjustments(&self, state: &State) -> Result<Vec<f64>> {
        let Some(position) = &state.position else { return Ok(self.nothing()) };
        Ok(Risk::of(position, &state.valued, self.method, self.context)?.by_group(self.groups))
    }

    /// By group, the slope of underlying items less best estimate between two volumes of the group.
    fn slopes(&self, state: &State, low: f64, high: f64) -> Result<Vec<f64>> {
        let Some(position) = &state.position else { return Ok(self.nothing()) };
        let in_force = |position: &Position, valued: &Valued| underlying_items(position) - valued.best_estimate;
        let task = self.context.journal.task("value in force", self.groups.count());
        let slope = |group: usize| {
            let segments = self.groups.segments(&position.book, group);
            let at = |volume: f64| -> Result<f64> {
                if volume == 1.0 || segments.is_empty() {
                    return Ok(in_force(position, &state.valued));
                }
                let scaled = position.with_volume(&segments, volume);
                Ok(in_force(&scaled, &self.context.value(&scaled)?))
            };
            task.advance(1);
            Ok(((at(high)? - at(low)?) / (high - low)).max(0.0))
        };
        (0..self.groups.count()).map(slope).collect()
    }

    pub fn values_in_force(&self, state: &State) -> Result<Vec<f64>> {
        self.slopes(state, 1.0 - EULER_STEP, 1.0 + EULER_STEP)
    }

    pub fn marginal_values_in_force(&self, state: &State) -> Result<Vec<f64>> {
        self.slopes(state, 0.0, 1.0)
    }

    pub fn duration_reserves(&self, state: &State) -> Vec<f64> {
        if state.position.is_none() {
            return self.nothing();
        }
        let (outflows, dated) =
            (self.by_group(&state.valued, |of| of.outflows), self.by_group(&state.valued, |of| of.dated_outflows));
        state.measures.iter().enumerate().map(|(i, measure)| measure.reserve * share(dated[i], outflows[i])).collect()
    }

    /// By group, the coverage units of each year to come, on scenario 0.
    pub fn later_units(&self, state: &State) -> Result<Vec<Vec<f64>>> {
        let mut units = vec![Vec::new(); self.groups.count()];
        if let Some(position) = &state.position {
            self.context.project_central(&self.context.preparer.prepare(position)?, &mut |year, fund| {
                let discount = if self.method.discount_coverage_units { year.discounts.end[0] } else { 1.0 };
                let of_year = self.groups.gather(fund.cohorts.iter().map(coverage_units));
                units.iter_mut().zip(of_year).for_each(|(units, of_year)| units.push(of_year * discount));
            })?;
        }
        Ok(units)
    }
}
