//! The period's actuals, from their file and from the pipeline.

use std::collections::{BTreeMap, BTreeSet};

use super::analysis::Cash;
use super::cash::ActualFlows;
use super::groups::Groups;
use super::settings::{ActualsSettings, KEY};
use super::sharing::shares;
use crate::input::ActualAmount;
use crate::support::error::{Problems, Result};
use crate::support::text::quoted;

/// What is given for a cohort, or for all the cohorts of a group.
#[derive(Default)]
pub struct Given {
    pub cohorts: Vec<usize>,
    pub flows: ActualFlows,
    pub credited: Option<f64>,
}

pub struct Actuals {
    pub by_name: BTreeMap<String, Given>,
    /// The return on the underlying items.
    pub earned: Option<f64>,
    pub withdrawn: Option<f64>,
    pub return_in_profit_or_loss: Option<f64>,
}

impl Actuals {
    pub fn gather(settings: &ActualsSettings, mut amounts: Vec<ActualAmount>, groups: &Groups) -> Result<Self> {
        let mut problems = Problems::default();
        let mut of_fund = |name: &str, setting: Option<f64>| {
            let in_file = amounts.iter().filter(|amount| amount.0 == name).map(|amount| amount.2).reduce(|a, b| a + b);
            if setting.is_some() && in_file.is_some() {
                problems.blame(format_args!("{KEY}.actuals.{name}"), "it is in the file too");
            }
            setting.or(in_file)
        };
        let mut actuals = Self {
            by_name: BTreeMap::new(),
            earned: of_fund("return", settings.earned),
            withdrawn: of_fund("withdrawn", settings.withdrawn),
            return_in_profit_or_loss: of_fund("return_in_profit_or_loss", settings.return_in_profit_or_loss),
        };
        for (column, by_cohort) in [
            ("premiums", &settings.premiums),
            ("benefits", &settings.benefits),
            ("annuities", &settings.annuities),
            ("expenses", &settings.expenses),
            ("acquisition_costs", &settings.acquisition_costs),
            ("credited", &settings.credited),
        ] {
            amounts.extend(by_cohort.iter().map(|(cohort, amount)| (column, cohort.clone(), *amount)));
        }

        for (column, name, amount) in amounts {
            let Some(cohorts) = groups.cohorts_named(&name) else {
                problems.blame(format_args!("{KEY}.actuals.{column}"), groups.unknown(&name));
                continue;
            };
            let given = actuals.by_name.entry(name.clone()).or_insert(Given { cohorts, ..Given::default() });
            let slot = match column {
                "premiums" => &mut given.flows.premiums,
                "benefits" => &mut given.flows.benefits,
                "annuities" => &mut given.flows.annuities,
                "expenses" => &mut given.flows.expenses,
                "acquisition_costs" => &mut given.flows.acquisition_costs,
                "credited" => &mut given.credited,
                _ => continue,
            };
            if slot.replace(amount).is_some() {
                problems.blame(
                    format_args!("{KEY}.actuals.{column}"),
                    format_args!("{} is in the file too", quoted(&name)),
                );
            }
        }
        actuals.check(&mut problems);
        problems.settle().map(|()| actuals)
    }

    fn check(&self, problems: &mut Problems) {
        let mut with_flows = BTreeSet::new();
        for (name, Given { cohorts, flows, .. }) in
            self.by_name.iter().filter(|(_, given)| given.flows != ActualFlows::default())
        {
            let mut blame = |cause: String| problems.blame(format_args!("{KEY}.actuals"), cause);
            if !cohorts.iter().all(|cohort| with_flows.insert(*cohort)) {
                blame(format!(
                    "give flows by group, for the whole fund or by cohort, but not twice as for {}",
                    quoted(name)
                ));
            }
            for (part, whole, what) in [
                (flows.annuities, flows.benefits, "annuities exceed its benefits"),
                (flows.acquisition_costs, flows.expenses, "acquisition_costs exceed its expenses"),
            ] {
                if part.zip(whole).is_some_and(|(part, whole)| part > whole) {
                    blame(format!("in {}, the {what}, which include them", quoted(name)));
                }
            }
        }
    }

    pub fn has_return(&self) -> bool {
        self.earned.or(self.withdrawn).is_some()
    }

    /// Each cohort's flows, with the actuals laid over the `expected` ones. A group's are shared among its
    /// cohorts as they were expected to be, or else by their `money`.
    pub fn over(&self, expected: &[Cash], money: &[f64], attributable: f64) -> Vec<Cash> {
        let mut actual = expected.to_vec();
        for Given { cohorts, flows, .. } in self.by_name.values().filter(|given| given.flows != ActualFlows::default())
        {
            let total = flows.over(Cash::sum(cohorts.iter().map(|cohort| expected[*cohort])), attributable);
            let money: Vec<f64> = cohorts.iter().map(|cohort| money[*cohort]).collect();
            for (flow, amount) in total.amounts().into_iter().enumerate() {
                let weights: Vec<f64> = cohorts.iter().map(|cohort| expected[*cohort].amounts()[flow]).collect();
                for (cohort, share) in cohorts.iter().zip(shares(&[&weights, &money])) {
                    *actual[*cohort].amounts_mut()[flow] = amount * share;
                }
            }
        }
        actual
    }
}
