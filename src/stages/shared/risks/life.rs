//! The life stresses (Delegated Regulation 2015/35, Articles 136 to 143).

use super::formula::{Life, Module};
use crate::contracts::Kind;
use crate::contracts::shock::{Segment, Shock};
use crate::market::Batch;
use crate::math::LANES;
use crate::projection::{Position, Projection};
use crate::stages::shared::Context;
use crate::stages::shared::valuer::Valued;
use crate::support::error::{Error, Result};
use crate::support::parallel::map_in_order;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Stress {
    Mortality,
    Longevity,
    LapseUp,
    LapseDown,
    LapseMass,
    Expense,
    Catastrophe,
}

const STRESSES: [(Stress, &str, Module); 7] = [
    (Stress::Mortality, "mortality", Module::Mortality),
    (Stress::Longevity, "longevity", Module::Longevity),
    (Stress::LapseUp, "lapse_up", Module::Lapse),
    (Stress::LapseDown, "lapse_down", Module::Lapse),
    (Stress::LapseMass, "lapse_mass", Module::Lapse),
    (Stress::Expense, "expense", Module::Expense),
    (Stress::Catastrophe, "catastrophe", Module::Catastrophe),
];

/// The fund's value under one stress.
pub struct Stressed {
    pub name: &'static str,
    pub module: Module,
    pub valued: Valued,
}

/// The position with a stress on some segments, and the reserves that it pays at once, by cohort.
fn apply(base: &Position, stress: Stress, segments: &[Segment], figures: &Life) -> (Position, Vec<f64>) {
    let mut shock = Shock::default();
    match stress {
        Stress::Mortality => shock.mortality += figures.mortality,
        Stress::Longevity => shock.mortality -= figures.longevity,
        Stress::LapseUp => shock.lapse += figures.lapse,
        Stress::LapseDown => {
            (shock.lapse, shock.greatest_lapse_fall) = (1.0 - figures.lapse, figures.greatest_lapse_fall)
        }
        Stress::LapseMass => shock.volume -= figures.lapse_mass,
        Stress::Catastrophe => shock.catastrophe = figures.catastrophe,
        Stress::Expense => {}
    }
    let (mut position, mut paid) = (base.with_shock(segments, shock), vec![0.0; base.book.cohorts.len()]);
    if stress == Stress::Expense {
        let costs = &mut position.assumptions.expenses;
        let amounts = [
            &mut costs.per_policy,
            &mut costs.on_reserve,
            &mut costs.on_premium,
            &mut costs.on_benefits,
            &mut position.own_cost_factor,
            &mut costs.on_assets,
        ];
        amounts.into_iter().for_each(|amount| *amount *= 1.0 + figures.expense);
        costs.inflation += figures.expense_inflation;
    }
    if stress == Stress::LapseMass {
        // Cash pays the euro reserves, and the first year's trading sells assets to restore it.
        position.assets.cash -= base.euro_reserve() - position.euro_reserve();
        for (segment, totals) in base.book.contracts.totals() {
            let cohort = base.book.cohort_index(&segment.0).unwrap_or_default();
            paid[cohort] += (1.0 - position.shocks.of(segment).volume) * (totals.euro.reserve + totals.unit.reserve);
        }
    }
    (position, paid)
}

/// The `segments` whose stress, each alone and on scenario 0, takes the best estimate above `threshold`.
fn exposed(
    base: &Projection,
    stressed: &Projection,
    segments: &[Segment],
    threshold: f64,
    context: Context,
) -> Result<Vec<Segment>> {
    let paths = base.position.market.kept_paths(Batch::CENTRAL);
    let found = map_in_order(&Vec::from_iter(segments.chunks(LANES)), |segments| {
        let projection = base.each_alone(stressed, segments)?;
        let values = projection.project(&paths, &mut |_, _| {});
        values.check(Batch { count: segments.len(), ..Batch::CENTRAL }, context.controls)?;
        let best_estimates = values.best_estimate() + projection.surrendered.euro + projection.surrendered.unit;
        let raised = segments.iter().zip(best_estimates.0).filter(|(_, best_estimate)| *best_estimate > threshold);
        Ok(raised.map(|(segment, _)| segment.clone()).collect::<Vec<_>>())
    })?;
    Ok(found.concat())
}

/// Values every life stress. What a mass lapse pays at once counts in both assets and liabilities.
pub fn value(base: &Position, base_value: &Valued, figures: &Life, context: Context) -> Result<Vec<Stressed>> {
    let task = context.journal.task("life stresses", STRESSES.len());
    let (projection, years) = (context.preparer.prepare(base)?, base.horizon());
    let central = context.project_central(&projection, &mut |_, _| {})?.best_estimate()[0];
    let threshold = central + 1e-12 * base.market_value().abs();
    let stressed = |(stress, name, module): (Stress, &'static str, Module)| {
        let mut segments = base.book.segments();
        segments.retain(|(_, kind)| stress != Stress::Expense && (module != Module::Lapse || *kind != Kind::Annuity));
        let (on_all, _) = apply(base, stress, &segments, figures);
        let on_all = Projection::reusing(&on_all, years, std::slice::from_ref(&projection.merged))?;
        let segments = exposed(&projection, &on_all, &segments, threshold, context)?;
        if segments.is_empty() && stress != Stress::Expense {
            task.advance(1);
            return Ok(Stressed { name, module, valued: base_value.clone() });
        }
        let (position, paid) = apply(base, stress, &segments, figures);
        let on_exposed = Projection::reusing(&position, years, &[projection.merged.clone(), on_all.merged])?;
        let (mut valued, total) = (context.value_projection(&on_exposed)?, paid.iter().sum::<f64>());
        let amounts = [&mut valued.market_value, &mut valued.best_estimate, &mut valued.guaranteed];
        amounts.into_iter().chain(&mut valued.scenarios).for_each(|amount| *amount += total);
        valued.cohorts.iter_mut().zip(paid).for_each(|(cohort, paid)| cohort.best_estimate += paid);
        task.advance(1);
        Ok(Stressed { name, module, valued })
    };
    STRESSES.into_iter().map(|stress| stressed(stress).map_err(|error: Error| error.within(stress.1))).collect()
}

/// In each module, the first stress that leaves the least net asset value.
pub fn binding(stresses: &[Stressed]) -> Vec<&Stressed> {
    let by_module = stresses.chunk_by(|a, b| a.module == b.module);
    let net_asset_value = |stress: &Stressed| stress.valued.net_asset_value();
    by_module
        .filter_map(|of_module| of_module.iter().min_by(|a, b| net_asset_value(a).total_cmp(&net_asset_value(b))))
        .collect()
}
