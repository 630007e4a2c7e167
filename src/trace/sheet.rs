//! A trace, worked out.

use rustc_hash::FxHashMap;

use super::columns::{Column, Constant, Rule, Section, TOTALS, constants, sections};
use super::formula::evaluate;
use super::given::Given;
use crate::contracts::Kind;
use crate::output::parquet::check_finite;
use crate::support::error::Result;

pub struct Trace {
    pub(super) policy_id: String,
    pub(super) kind: Kind,
    pub(super) cohort: String,
    pub(super) scenario: usize,
    /// The scenario's weight in the best estimate.
    pub(super) weight: f64,
    pub(super) constants: Vec<Constant>,
    pub(super) sections: Vec<Section>,
    /// By year: each column's figure, if it has a meaning for this policy.
    pub(super) years: Vec<FxHashMap<&'static str, f64>>,
}

impl Trace {
    pub(super) fn new(given: &Given, scenario: usize) -> Result<Self> {
        let contract = given.contract;
        let mut trace = Self {
            policy_id: contract.id.to_string(),
            kind: contract.kind(),
            cohort: contract.cohort.to_string(),
            scenario,
            weight: given.position.market.weight(scenario),
            constants: constants(given),
            sections: sections(given),
            years: Vec::new(),
        };
        for elapsed in 0..given.years.len() {
            let mut figures = FxHashMap::default();
            for column in trace.columns() {
                let figure = match &column.rule {
                    Rule::Given(by_year) => by_year[elapsed],
                    Rule::Carried { first, .. } if elapsed == 0 => Some(*first),
                    Rule::Carried { from, .. } => trace.years[elapsed - 1].get(from).copied(),
                    Rule::Formula(formula) => Some(evaluate(formula, &|name| trace.value(name, &figures))),
                    Rule::Empty => None,
                };
                check_finite("trace", column.name, &figure)?;
                // Adding zero turns -0 into 0.
                figures.extend(figure.map(|figure| (column.name, figure + 0.0)));
            }
            trace.years.push(figures);
        }
        Ok(trace)
    }

    /// An empty cell counts as 0, as it does in a spreadsheet.
    fn value(&self, name: &str, figures: &FxHashMap<&str, f64>) -> f64 {
        let constant = || Some(self.constants.iter().find(|constant| constant.name == name)?.value);
        figures.get(name).copied().or_else(constant).unwrap_or_else(|| {
            let column = self.columns().find(|column| column.name == name);
            let may_be_empty = |column: &Column| !matches!(column.rule, Rule::Formula(_));
            assert!(column.is_some_and(may_be_empty), "{name} is not defined before it is used");
            0.0
        })
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = &Column> {
        self.sections.iter().flat_map(|section| &section.columns)
    }

    /// Each total's name, the column that it adds up, and its figure.
    pub(super) fn totals(&self) -> [(&'static str, &'static str, f64); TOTALS.len()] {
        TOTALS.map(|(name, column)| (name, column, self.years.iter().map(|figures| figures[column]).sum()))
    }
}
