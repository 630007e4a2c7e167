//! Loads an IFRS 17 closing: its groups, opening balances, new business and actuals.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::actuals;
use super::closing::{Closing, Events, Method};
use super::groups::Groups;
use super::ledger::{Amounts, Balance};
use super::settings::{CLOSING_KEY, Ifrs17Settings, KEY};
use crate::contracts::{Book, Contract};
use crate::input::BalanceRow;
use crate::loading::later::RealPosition;
use crate::loading::{Loader, optional, read_contracts};
use crate::projection::Position;
use crate::stages::shared::Setup;
use crate::support::error::{Problems, Result, refuse};
use crate::support::text::quoted;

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
    check_new_business(&new, &stock.book)?;

    // A group whose last contract has gone may still carry a B68 amount.
    let run_off = rows.iter().flatten().filter(|row| ifrs17.annual_cohorts && has_run_off(row));
    let named = new.iter().map(|contract| contract.cohort.clone()).chain(run_off.map(|row| row.cohort.as_str().into()));
    let cohorts = Vec::from_iter(stock.book.cohorts.iter().cloned().chain(named).collect::<BTreeSet<_>>());
    let with = |contracts| Position { book: Arc::new(Book { contracts, cohorts: cohorts.clone() }), ..stock.clone() };
    let (groups, opening) = (Groups::new(&cohorts, ifrs17.annual_cohorts), with(stock.book.contracts.clone()));
    let with_new_business =
        (!new.is_empty()).then(|| with([&stock.book.contracts[..], &new].concat()).with_whole_market());
    let start = with_new_business.as_ref().unwrap_or(&opening);
    start.check(loader.journal)?;

    let mut events = Events::as_expected(start.aged(setup.controls)?);
    events.with_new_business = with_new_business;
    events.actuals = actuals::gather(&ifrs17.actuals, amounts, &cohorts, &groups)?;
    if ifrs17.closing != RealPosition::default() {
        let Some(expected) = &events.expected.position else {
            refuse!("{KEY}.closing" => "the horizon leaves no year after the closing")
        };
        if ifrs17.closing.has_assets() && !events.actuals.has_return() {
            refuse!("{KEY}.actuals" => "with real closing assets, give the period's return or what was withdrawn");
        }
        events.real = loader.real_steps(CLOSING_KEY, &ifrs17.closing, setup.settings, expected)?;
    }
    let in_stock = Groups::new(&stock.book.cohorts, ifrs17.annual_cohorts);
    Ok(Closing {
        balances: rows.map(|rows| balances(&rows, &groups, &in_stock)).transpose()?,
        groups,
        method: Method {
            key: ifrs17.key,
            compare_keys: ifrs17.compare_keys,
            risk_adjustment: ifrs17.risk_adjustment.clone(),
            discount_coverage_units: ifrs17.discount_coverage_units,
        },
        opening,
        first_period: events,
        periods: ifrs17.periods,
    })
}

fn check_new_business(new: &[Contract], stock: &Book) -> Result<()> {
    let mut problems = Problems::default();
    for contract in new {
        let fault = if contract.euro.reserve + contract.unit.reserve > 0.0 {
            "has a reserve; new business brings only premiums or top-ups".to_owned()
        } else if contract.euro.total() + contract.unit.total() == 0.0 {
            "has no premium or top-up".to_owned()
        } else if stock.cohort_index(&contract.cohort).is_some() {
            format!("is in the cohort {}, which exists already; name a new one", quoted(&contract.cohort))
        } else {
            continue;
        };
        problems.blame(format_args!("{KEY}.new_business"), format_args!("contract {} {fault}", quoted(&contract.id)));
    }
    problems.settle()
}

/// Whether nothing of its own is left, to a cent.
fn has_run_off(row: &BalanceRow) -> bool {
    [row.best_estimate - row.mutualisation, row.risk_adjustment, row.csm, row.loss_component]
        .iter()
        .all(|left| left.abs() < 0.01)
}

fn balances(rows: &[BalanceRow], groups: &Groups, in_stock: &Groups) -> Result<Vec<(Balance, bool)>> {
    let (mut balances, mut problems) = (vec![(Balance::default(), true); groups.count()], Problems::default());
    for row in rows {
        let BalanceRow { best_estimate, risk_adjustment, csm, loss_component, mutualisation, .. } = *row;
        let balance = Balance {
            amounts: Amounts { best_estimate, risk_adjustment, csm, loss_component },
            mutualisation,
            underlying_items: row.underlying_items.unwrap_or(0.0),
            acquisition_costs: row.deferred_acquisition_costs,
        };
        match groups.place(&row.cohort).filter(|_| has_run_off(row) || in_stock.place(&row.cohort).is_some()) {
            Some(place) => balances[place] = (balance, row.underlying_items.is_some()),
            None => problems
                .blame(format_args!("{KEY}.opening_balances"), format_args!("{}", in_stock.unknown(&row.cohort))),
        }
    }
    for name in in_stock.names.iter().filter(|name| rows.iter().all(|row| row.cohort != ***name)) {
        problems.blame(
            format_args!("{KEY}.opening_balances"),
            format_args!("the group {} has no balance; if it is new, give it as new_business", quoted(name)),
        );
    }
    problems.settle().map(|()| balances)
}
