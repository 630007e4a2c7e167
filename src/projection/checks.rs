//! Checks that need the whole position: settings against data, and data against each other.

use rayon::prelude::*;

use super::Position;
use super::management::Crediting;
use super::portfolio::OpeningAssets;
use crate::assets::fund::{BONDS, CASH};
use crate::assets::{ByClass, Class};
use crate::contracts::Contract;
use crate::math::rounding_allowance;
use crate::support::error::{Problems, Result};
use crate::support::journal::Journal;
use crate::support::text::{grouped, near_miss, quoted};

impl Position {
    /// Refuses what a projection could not use, and warns of what it would ignore.
    pub fn check(&self, journal: &Journal) -> Result<()> {
        let mut problems = Problems::default();
        self.check_balance_sheet(&mut problems);
        self.check_names(&mut problems);
        self.check_funds(&mut problems);
        if let Err(error) = OpeningAssets::new(self) {
            problems.add_error(error);
        }
        self.warn_of_ignored_columns(journal);
        problems.settle()
    }

    fn check_balance_sheet(&self, problems: &mut Problems) {
        let sheet = &self.balance_sheet;
        if let Crediting::Target(rules) = self.management.crediting
            && sheet.ppb.len() > rules.ppb_years
        {
            problems.blame(
                "balance_sheet.ppb",
                format_args!("{} vintages, but ppb_years is {}", sheet.ppb.len(), rules.ppb_years),
            );
        }
        let tolerance = rounding_allowance(self.assets.book_values().total());
        if let Some(given) = sheet.book_own_funds.filter(|given| (given - self.book_own_funds()).abs() > tolerance) {
            problems.blame(
                "balance_sheet.book_own_funds",
                format_args!(
                    "{} is given, but book assets less reserves and provisions are {}",
                    grouped(given, 2),
                    grouped(self.book_own_funds(), 2)
                ),
            );
        }
        if let Some(total) = self.management.investment.weights.map(|weights| ByClass::from(weights).total())
            && (total - 1.0).abs() > 1e-6
        {
            problems.blame("management.investment.weights", format_args!("they add up to {total:.6}, not to 1"));
        }
    }

    fn check_names(&self, problems: &mut Problems) {
        let assumptions = &self.assumptions;
        for (key, factor) in [
            ("mortality_factor", &assumptions.mortality_factor),
            ("annuity_mortality_factor", &assumptions.annuity_mortality_factor),
            ("lapse_factor", &assumptions.lapse_factor),
        ] {
            for name in factor.cohorts().into_iter().filter(|name| self.book.cohort_index(name).is_none()) {
                let hint = near_miss(name, self.book.cohorts.iter().map(|cohort| &**cohort));
                problems.blame(
                    format_args!("assumptions.{key}"),
                    format_args!("no contract is in the cohort {}{hint}", quoted(name)),
                );
            }
        }
        let unknown = |row: &&Contract| row.unit.total() > 0.0 && self.index(&row.unit_index).is_none();
        if let Some(policy) = self.book.contracts.par_iter().find_first(unknown) {
            let (id, index) = (quoted(&policy.id), quoted(&policy.unit_index));
            let hint = near_miss(&policy.unit_index, self.index_names());
            problems.add(format!("policy {id}, column unit_index: the scenarios have no index {index}{hint}"));
        }
    }

    fn check_funds(&self, problems: &mut Problems) {
        for (name, fund) in &self.funds {
            let usual = [BONDS, CASH].into_iter().chain(Class::WITH_INDEX.map(Class::name));
            let mut taken = self.market.index_names.iter().map(String::as_str).chain(usual);
            if let Some(index) = taken.find(|index| index.eq_ignore_ascii_case(name)) {
                let cause =
                    format!("{} is the name of an index or of a part of a mix; give the fund another", quoted(index));
                problems.blame(format_args!("funds.{name}"), cause);
            }
            let total: f64 = fund.mix.values().sum();
            if (total - 1.0).abs() > 1e-6 {
                problems.blame(
                    format_args!("funds.{name}.mix"),
                    format_args!("the weights add up to {:.6}, not to 1", total + 0.0),
                );
            }
            if fund.weight(BONDS) > 0.0 && fund.duration.is_none() {
                problems.blame(format_args!("funds.{name}"), "it has bonds; give their duration, in whole years");
            }
        }
    }

    fn warn_of_ignored_columns(&self, journal: &Journal) {
        let (policy, ignored): (_, &[&str]) = match self.management.crediting {
            Crediting::Target(_) => ("target", &["bonus_rate"]),
            Crediting::Fixed {} => ("fixed", &["profit_share", "target_rate", "target_spread"]),
            Crediting::Smoothed(_) => ("smoothed", &["profit_share", "target_rate", "target_spread", "bonus_rate"]),
        };
        for column in ignored {
            let is_set = |contract: &Contract| match *column {
                "bonus_rate" => contract.terms.bonus_rate != 0.0,
                "profit_share" => contract.terms.profit_share != 0.0,
                "target_spread" => contract.terms.target_spread != 0.0,
                _ => contract.terms.target_rate.is_some(),
            };
            if self.book.contracts.par_iter().any(is_set) {
                journal.warn(format!("the column {column} is set, but {policy} crediting ignores it"));
            }
        }
    }
}
