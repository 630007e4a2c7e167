//! Loads an IFRS 17 closing: its groups, opening balances, new business and actuals.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::actuals::Actuals;
use super::closing::{Carried, Closing};
use super::events::FirstPeriod;
use super::groups::{self, Groups};
use super::ledger::{Amounts, Balance};
use super::settings::{Ifrs17Settings, KEY};
use crate::contracts::{Book, Contract};
use crate::input::BalanceRow;
use crate::loading::new_business::check_sales;
use crate::loading::{Loader, optional, read_contracts};
use crate::projection::Position;
use crate::stages::shared::Setup;
use crate::support::error::{Problems, Result, refuse};
use crate::support::text::{near_miss, quoted};

pub fn load(ifrs17: &Ifrs17Settings, setup: &Setup, loader: &mut Loader) -> Result<Closing> {
    let stock = &setup.fund.position;
    if ifrs17.periods > stock.horizon() {
        refuse!("{KEY}.periods" => "{} years, but the horizon is {}", ifrs17.periods, stock.horizon());
    }
    let (new, rows, amounts) = loader.read("ifrs17.", stock.date, |reader| {
        let new = optional(&ifrs17.new_business, |new| read_contracts(reader, &new.inputs(), Some(&stock.decrements)));
        let rows = optional(&ifrs17.opening_balances, |source| reader.opening_balances(source).map(Some));
        let amounts = optional(&ifrs17.actuals.file, |source| reader.actuals(source));
        Some((new?, rows?, amounts?))
    })?;
    let rules = groups::rules(ifrs17);
    check_new_business(&new, &stock.book, rules.is_empty())?;

    // A group whose last contract has gone may still carry a B68 amount.
    let run_off =
        rows.iter().flatten().filter(|row| has_run_off(row) && (rules.is_empty() || rules.contains_key(&row.cohort)));
    let carried: BTreeSet<Arc<str>> = run_off.map(|row| row.cohort.as_str().into()).collect();
    let named = new.iter().map(|contract| &contract.cohort).chain(carried.iter().filter(|_| rules.is_empty()));
    let cohorts = Vec::from_iter(stock.book.cohorts.iter().chain(named).cloned().collect::<BTreeSet<_>>());
    let groups = Groups::new(&cohorts, rules.clone(), carried.clone())?;
    let in_stock = Groups::new(&stock.book.cohorts, rules, BTreeSet::new())?;
    let balances = rows.map(|rows| balances(&rows, &in_stock, &carried)).transpose()?;

    let with = |contracts: Vec<_>| Position {
        book: Arc::new(Book { contracts: contracts.into(), cohorts: cohorts.clone() }),
        ..stock.clone()
    };
    let opening = if cohorts == stock.book.cohorts { stock.clone() } else { with(stock.book.contracts.to_vec()) };
    let with_new_business =
        (!new.is_empty()).then(|| with([&stock.book.contracts[..], &new].concat()).with_whole_market());
    let start = with_new_business.as_ref().unwrap_or(&opening);
    start.check(loader.journal)?;
    for name in ifrs17.bow_wave.iter().flat_map(|wave| wave.risk_premiums.keys()) {
        if start.index(name).is_none() {
            let hint = near_miss(name, start.index_names());
            refuse!("{KEY}.bow_wave.risk_premiums" => "the fund has no index {}{hint}", quoted(name));
        }
    }

    let actuals = &Actuals::gather(&ifrs17.actuals, amounts, &groups)?;
    let mut first_period = FirstPeriod { settings: ifrs17, setup, actuals, opening: &opening, start }.events(loader)?;
    first_period.with_new_business = with_new_business;
    let stock = in_stock.names.into_iter().chain(carried).collect();
    Ok(Closing { settings: ifrs17.clone(), groups, stock, opening, balances, first_period })
}

fn check_new_business(new: &[Contract], stock: &Book, has_annual_groups: bool) -> Result<()> {
    let mut problems = Problems::default();
    let in_old_cohort = |contract: &Contract| {
        (has_annual_groups && stock.cohort_index(&contract.cohort).is_some())
            .then(|| format!("is in the cohort {}, which exists already; name a new one", quoted(&contract.cohort)))
    };
    check_sales(&format!("{KEY}.new_business"), new, in_old_cohort, &mut problems);
    problems.settle()
}

/// Whether nothing of its own is left, to a cent.
fn has_run_off(row: &BalanceRow) -> bool {
    [row.best_estimate - row.mutualisation, row.risk_adjustment, row.csm, row.loss_component]
        .iter()
        .all(|left| left.abs() < 0.01)
}

fn balances(rows: &[BalanceRow], in_stock: &Groups, run_off: &BTreeSet<Arc<str>>) -> Result<BTreeMap<String, Carried>> {
    let (mut balances, mut problems) = (BTreeMap::new(), Problems::default());
    for row in rows {
        let BalanceRow { best_estimate, risk_adjustment, csm, loss_component, mutualisation, oci_reserve, .. } = *row;
        let balance = Balance {
            amounts: Amounts { best_estimate, risk_adjustment, csm, loss_component },
            mutualisation,
            underlying_items: row.underlying_items.unwrap_or(0.0),
            acquisition_costs: row.deferred_acquisition_costs,
            oci_reserve,
        };
        if in_stock.place(&row.cohort).is_none() && !run_off.contains(row.cohort.as_str()) {
            problems.blame(format_args!("{KEY}.opening_balances"), in_stock.unknown(&row.cohort));
        }
        balances
            .insert(row.cohort.clone(), Carried { balance, knows_underlying_items: row.underlying_items.is_some() });
    }
    for name in in_stock.names.iter().filter(|name| rows.iter().all(|row| row.cohort != ***name)) {
        problems.blame(
            format_args!("{KEY}.opening_balances"),
            format_args!("the group {} has no balance; if it is new, give it as new_business", quoted(name)),
        );
    }
    problems.settle().map(|()| balances)
}
