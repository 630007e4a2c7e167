//! Warnings about inputs that are each sound, but unlikely together.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::settings::Inputs;
use crate::contracts::Contract;
use crate::projection::Position;
use crate::support::journal::Journal;
use crate::support::text::{grouped, quoted};

pub fn warn(position: &Position, inputs: &Inputs, journal: &Journal) {
    if inputs.bonds.is_some() || inputs.holdings.is_some() || position.assets.cash != 0.0 {
        compare_assets_with_reserves(position, journal);
    }
    let contracts = &position.book.contracts;
    for name in position.decrements.lapses.keys() {
        if !contracts.is_empty() && !contracts.iter().any(|contract| contract.lapse_table.as_deref() == Some(name)) {
            journal.warn(format!("no opening policy or pension uses the lapse table {}", quoted(name)));
        }
    }
    for name in position.decrements.named_mortality.keys() {
        if !contracts.is_empty() && !contracts.iter().any(|contract| contract.mortality_table.as_deref() == Some(name))
        {
            journal
                .warn(format!("no opening policy or pension names the life table {} in mortality_table", quoted(name)));
        }
    }
    compare_cases("cohorts", position.book.cohorts.iter().map(|cohort| &**cohort), journal);
    compare_cases("lapse tables", position.decrements.lapses.keys().map(String::as_str), journal);
    let of_holdings = position.assets.holdings.iter().map(|line| line.index.as_str());
    let of_run = |run: &[Contract]| -> FxHashSet<Arc<str>> {
        let distinct: FxHashSet<&Arc<str>> = run.iter().map(|contract| &contract.unit_index).collect();
        distinct.into_iter().cloned().collect()
    };
    let of_units: BTreeSet<Arc<str>> = contracts.par_chunks(1 << 14).flat_map_iter(of_run).collect();
    compare_cases(
        "indices",
        of_holdings.chain(of_units.iter().map(|index| &**index)).chain(position.funds.keys().map(String::as_str)),
        journal,
    );
}

fn compare_assets_with_reserves(position: &Position, journal: &Journal) {
    let reserves = position.euro_reserve();
    let values = [("book", position.assets.book_values().total()), ("market", position.assets.market_values().total())];
    for (basis, assets) in values {
        // A fund of units alone may hold its own funds in euros, but hardly half as much as its units.
        let lacks_reserves = reserves == 0.0 && position.unit_reserve() > 0.0 && assets > 0.5 * position.unit_reserve();
        if lacks_reserves || reserves > 0.0 && !(0.5..=2.0).contains(&(assets / reserves)) {
            let side = if assets < reserves { "under half" } else { "over twice" };
            let (assets, reserves) = (grouped(assets, 0), grouped(reserves, 0));
            return journal.warn(format!(
                "the assets, {assets} at {basis} value, are {side} the euro reserves, {reserves}; \
                 check that no file or row is missing, and that amounts are in euros for the whole row"
            ));
        }
    }
}

fn compare_cases<'a>(what: &str, names: impl Iterator<Item = &'a str>, journal: &Journal) {
    let (mut seen, mut by_lowercase) = (BTreeSet::new(), BTreeMap::new());
    for name in names.filter(|name| seen.insert(*name)) {
        if let Some(other) = by_lowercase.insert(name.to_lowercase(), name) {
            let (one, other) = (quoted(other), quoted(name));
            journal.warn(format!("the {what} {one} and {other} differ only by case, and count as two"));
        }
    }
}
