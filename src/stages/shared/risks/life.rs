//! The life stresses (Delegated Regulation 2015/35, Articles 136 to 143).

use super::correlations::Module;
use super::formula::Life;
use crate::contracts::shock::Shock;
use crate::contracts::{Contract, Kind, Totals};
use crate::projection::{Position, Projection};
use crate::stages::shared::Context;
use crate::stages::shared::valuer::Valued;
use crate::support::error::Result;

/// A change in a contract's value of less than this share of its size is rounding.
const ROUNDING: f64 = 1e-11;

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

impl Stress {
    fn shock(self, figures: &Life) -> Shock {
        let none = Shock::default();
        match self {
            Self::Mortality => Shock { mortality: 1.0 + figures.mortality, ..none },
            Self::Longevity => Shock { mortality: 1.0 - figures.longevity, ..none },
            Self::LapseUp => Shock { lapse: 1.0 + figures.lapse, ..none },
            Self::LapseDown => {
                Shock { lapse: 1.0 - figures.lapse, greatest_lapse_fall: figures.greatest_lapse_fall, ..none }
            }
            Self::LapseMass => Shock { volume: 1.0 - figures.lapse_mass, ..none },
            Self::Catastrophe => Shock { catastrophe: figures.catastrophe, ..none },
            Self::Expense => none,
        }
    }

    /// An annuity in payment cannot be surrendered.
    fn reaches(self, kind: Kind) -> bool {
        kind != Kind::Annuity || !matches!(self, Self::LapseUp | Self::LapseDown | Self::LapseMass)
    }
}

/// A position with no stress, valued policy by policy.
pub struct Unstressed<'a> {
    pub projection: Projection<'a>,
    pub valued: Valued,
    /// The best estimate of each contract, in the order of the book.
    pub policies: Vec<f64>,
}

impl<'a> Unstressed<'a> {
    pub fn new(position: &'a Position, context: Context) -> Result<Self> {
        let projection = context.preparer.prepare(position)?;
        let (valued, policies) = context.value_by_policy(&projection)?;
        Ok(Self { projection, valued, policies })
    }

    /// Values every life stress.
    pub fn stresses(&self, figures: &Life, context: Context) -> Result<Vec<Stressed>> {
        let (task, mut stresses) = (context.journal.task("life stresses", STRESSES.len()), Vec::new());
        for (stress, name, module) in STRESSES {
            let valued = self.under(stress, figures, context).map_err(|error| error.within(name))?;
            stresses.push(Stressed { name, module, valued });
            task.advance(1);
        }
        Ok(stresses)
    }

    /// The stress applies to all, and then only to the contracts whose value it raised.
    fn under(&self, stress: Stress, figures: &Life, context: Context) -> Result<Valued> {
        let (base, mut merged) = (self.projection.position, vec![self.projection.merged.clone()]);
        if stress == Stress::Expense {
            let mut position = base.with_fixed_targets().with_expenses_times(1.0 + figures.expense);
            position.assumptions.expenses.inflation += figures.expense_inflation;
            return context.value_projection(&Projection::reusing(&position, base.horizon(), &merged)?);
        }
        let mut segments = base.book.segments();
        segments.retain(|(_, kind)| stress.reaches(*kind));
        let mut position = base.with_shock(&segments, stress.shock(figures));

        let (on_all, values) = if stress == Stress::LapseMass || segments.is_empty() {
            // A contract that is surrendered at once is worth its reserve.
            (None, Vec::from_iter(base.book.contracts.iter().map(Contract::reserve)))
        } else {
            let projection = Projection::reusing(&position, base.horizon(), &merged)?;
            let (valued, policies) = context.value_by_policy(&projection)?;
            merged.push(projection.merged);
            (Some(valued), policies)
        };
        let (mut spared, mut has_exposed, mut has_spared) = (Vec::with_capacity(values.len()), false, false);
        for ((contract, before), after) in base.book.contracts.iter().zip(&self.policies).zip(values) {
            let is_reached = stress.reaches(contract.kind());
            let rose = after - before > ROUNDING * (before.abs() + contract.euro.total() + contract.unit.total());
            has_exposed |= is_reached && rose;
            has_spared |= is_reached && !rose;
            spared.push(!rose);
        }
        match on_all {
            _ if !has_exposed => return Ok(self.valued.clone()),
            Some(valued) if !has_spared => return Ok(valued),
            _ => {}
        }
        position.shocks = position.shocks.sparing(&base.book, spared);
        // Cash pays the euro reserves that leave, and the first year's trading sells assets to restore it.
        position.assets.cash -= base.euro_reserve() - position.euro_reserve();
        let mut valued = context.value_projection(&Projection::reusing(&position, base.horizon(), &merged)?)?;
        add_surrenders(&mut valued, &position);
        Ok(valued)
    }
}

/// What a mass lapse pays at once counts in both assets and liabilities.
fn add_surrenders(valued: &mut Valued, stressed: &Position) {
    let reserve = |totals: &Totals| totals.euro.reserve + totals.unit.reserve;
    let mut total = 0.0;
    for (segment, totals) in stressed.book.contracts.totals() {
        let paid = reserve(totals) - stressed.shocks.at_volume(segment, totals, reserve);
        valued.cohorts[stressed.book.cohort_index(&segment.0).unwrap_or_default()].best_estimate += paid;
        total += paid;
    }
    let amounts = [&mut valued.market_value, &mut valued.best_estimate, &mut valued.guaranteed];
    for amount in amounts.into_iter().chain(&mut valued.scenarios) {
        *amount += total;
    }
}

/// In each module, the first stress that leaves the least net asset value.
pub fn binding(stresses: &[Stressed]) -> Vec<&Stressed> {
    let by_module = stresses.chunk_by(|a, b| a.module == b.module);
    let net_asset_value = |stress: &Stressed| stress.valued.net_asset_value();
    by_module
        .filter_map(|of_module| of_module.iter().min_by(|a, b| net_asset_value(a).total_cmp(&net_asset_value(b))))
        .collect()
}
