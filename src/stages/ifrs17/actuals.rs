//! The period's actuals, from their file and from the pipeline.

use std::sync::Arc;

use super::closing::{ActualFlows, Actuals};
use super::groups::Groups;
use super::settings::{ActualsSettings, KEY};
use crate::input::ActualAmount;
use crate::support::error::{Problems, Result};
use crate::support::text::quoted;

pub fn gather(
    settings: &ActualsSettings,
    mut amounts: Vec<ActualAmount>,
    cohorts: &[Arc<str>],
    groups: &Groups,
) -> Result<Actuals> {
    let mut problems = Problems::default();
    let mut of_fund = |name: &str, setting: Option<f64>| {
        let in_file = amounts.iter().filter(|amount| amount.0 == name).map(|amount| amount.2).reduce(|a, b| a + b);
        if setting.is_some() && in_file.is_some() {
            problems.blame(format_args!("{KEY}.actuals.{name}"), "it is in the file too");
        }
        setting.or(in_file)
    };
    let (earned, withdrawn) = (of_fund("return", settings.earned), of_fund("withdrawn", settings.withdrawn));
    for (column, by_cohort) in [
        ("premiums", &settings.premiums),
        ("benefits", &settings.benefits),
        ("annuities", &settings.annuities),
        ("expenses", &settings.expenses),
        ("acquisition_costs", &settings.acquisition_costs),
    ] {
        amounts.extend(by_cohort.iter().map(|(cohort, amount)| (column, cohort.clone(), *amount)));
    }

    let mut actuals =
        Actuals { by_cohort: vec![ActualFlows::default(); cohorts.len()], earned, withdrawn, ..Actuals::default() };
    let annual = Groups::new(cohorts, true);
    for (column, cohort, amount) in amounts {
        let flows = match annual.place(&cohort) {
            _ if groups.is_whole_fund(&cohort) => &mut actuals.of_fund,
            Some(place) => &mut actuals.by_cohort[place],
            None => {
                problems.blame(format_args!("{KEY}.actuals.{column}"), format_args!("{}", annual.unknown(&cohort)));
                continue;
            }
        };
        let slot = match column {
            "premiums" => &mut flows.premiums,
            "benefits" => &mut flows.benefits,
            "annuities" => &mut flows.annuities,
            "expenses" => &mut flows.expenses,
            "acquisition_costs" => &mut flows.acquisition_costs,
            _ => continue,
        };
        if slot.replace(amount).is_some() {
            problems
                .blame(format_args!("{KEY}.actuals.{column}"), format_args!("{} is in the file too", quoted(&cohort)));
        }
    }

    let is_given = |flows: &ActualFlows| *flows != ActualFlows::default();
    if is_given(&actuals.of_fund) && actuals.by_cohort.iter().any(is_given) {
        problems.blame(format_args!("{KEY}.actuals"), "give flows for the whole fund or by cohort, not both");
    }
    for (name, flows) in cohorts.iter().zip(&actuals.by_cohort).chain(groups.names.first().zip(Some(&actuals.of_fund)))
    {
        for (part, whole, what) in [
            (flows.annuities, flows.benefits, "annuities exceed its benefits"),
            (flows.acquisition_costs, flows.expenses, "acquisition_costs exceed its expenses"),
        ] {
            if part.zip(whole).is_some_and(|(part, whole)| part > whole) {
                problems.blame(
                    format_args!("{KEY}.actuals"),
                    format_args!("in {}, the {what}, which include them", quoted(name)),
                );
            }
        }
    }
    problems.settle().map(|()| actuals)
}
