//! Powell's COBYLA, from the best point of the frontier.

use std::cell::RefCell;

use cobyla::{Func, RhoBeg, StopTols};

use super::trial::{CONSTRAINTS, Problem, Trial};
use crate::math::share;
use crate::support::error::Result;

/// The search stops when shares move by less.
pub const PRECISION: f64 = 1e-5;
/// COBYLA nears a constraint from either side, so it is asked to keep this much slack.
const CUSHION: f64 = 2e-5;
const TRIALS_PER_SHARE: usize = 40;

/// The feasible trial with the best yield; if there is none, the one nearest to being feasible.
pub fn best(trials: &[Trial]) -> &Trial {
    let merit = |trial: &Trial| (trial.tightest().1.min(0.0), trial.annualised_yield);
    trials.iter().reduce(|best, trial| if merit(trial) > merit(best) { trial } else { best }).expect("there are trials")
}

/// What a search may change.
#[derive(Clone, Copy)]
pub enum Freedom<'a> {
    /// The risky share alone, split among the parts in these proportions.
    Total(&'a [f64]),
    EachPart,
}

/// Splits a risky share in the proportions of `mix`.
pub fn split(risky_share: f64, mix: &[f64]) -> Vec<f64> {
    let total = mix.iter().sum();
    mix.iter().map(|part| risky_share * share(*part, total)).collect()
}

/// Searches around the best of `trials`, in steps of `step` at first, and returns the best of all.
pub fn optimise(problem: &Problem, trials: &[Trial], freedom: Freedom, step: f64, most: f64) -> Result<Trial> {
    let start = match freedom {
        Freedom::Total(_) => vec![best(trials).risky_share()],
        Freedom::EachPart => best(trials).shares.clone(),
    };
    let (trials, failure) = (RefCell::new(trials.to_vec()), RefCell::new(None));
    // The objective and each constraint ask for the same point in turn.
    let measure = |shares: &[f64], figure: &dyn Fn(&Trial) -> f64| {
        let excess = (shares.iter().map(|share| share.max(0.0)).sum::<f64>() / most).max(1.0);
        let mut shares: Vec<f64> = shares.iter().map(|share| share.max(0.0) / excess).collect();
        if let Freedom::Total(mix) = freedom {
            shares = split(shares[0], mix);
        }
        let mut trials = trials.borrow_mut();
        if failure.borrow().is_none() && trials.iter().all(|trial| trial.shares != shares) {
            match problem.try_out(&shares) {
                Ok(trial) => trials.push(trial),
                Err(error) => drop(failure.replace(Some(error))),
            }
        }
        trials.iter().find(|trial| trial.shares == shares).map_or(0.0, figure)
    };
    let slack = |i: usize| move |shares: &[f64], _: &mut ()| measure(shares, &|trial| trial.slacks[i] - CUSHION);
    let (slacks, room) = ((0..CONSTRAINTS.len()).map(slack).collect::<Vec<_>>(), |shares: &[f64], _: &mut ()| {
        most - shares.iter().sum::<f64>()
    });
    let constraints: Vec<&dyn Func<()>> =
        slacks.iter().map(|slack| slack as &dyn Func<()>).chain([&room as _]).collect();
    // However the search ends, its trials hold what it found.
    let _ = cobyla::minimize(
        |shares: &[f64], _: &mut ()| measure(shares, &|trial| -100.0 * trial.annualised_yield),
        &start,
        &vec![(0.0, most); start.len()],
        &constraints,
        (),
        TRIALS_PER_SHARE * start.len(),
        RhoBeg::All(step),
        Some(StopTols { xtol_abs: vec![PRECISION; start.len()], ..StopTols::default() }),
    );
    failure.take().map_or_else(|| Ok(best(&trials.borrow()).clone()), Err)
}
