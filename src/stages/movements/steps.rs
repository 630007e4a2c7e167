//! The positions that lead from an earlier run's to this one's.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{annuities, bonds};
use crate::contracts::{Book, Contract};
use crate::market::paths::Extent;
use crate::market::{Curve, Market, Scenarios};
use crate::projection::Position;
use crate::projection::management::Crediting;
use crate::projection::portfolio::OpeningAssets;
use crate::projection::position::BalanceSheet;
use crate::support::setting::MOST_YEARS;

pub struct Step {
    pub name: &'static str,
    /// `None` if it changes nothing.
    pub position: Option<Position>,
}

/// The position reached so far, on its way to `now`.
#[derive(Clone, Copy)]
struct Way<'a> {
    earlier: &'a Position,
    reached: &'a Position,
    now: &'a Position,
    /// The contracts of `now`, as they enter before its life tables do.
    book: &'a Arc<Book>,
}

/// A step's position, unless it changes nothing.
type Change<'a> = &'a dyn Fn(Way) -> Option<Position>;

/// `expected` is `earlier` a year on, if a year has passed. Unless `keeps_method`, the control variate changes with the
/// scenarios.
pub fn between(earlier: &Position, expected: Option<&Position>, now: &Position, keeps_method: bool) -> Vec<Step> {
    // Every field is named, so that a new one does not compile until a step takes it.
    let Position {
        // In `new_business` and `contracts`.
        book: _,
        date: _,
        // In `assets`.
        assets: _,
        balance_sheet: _,
        funds: _,
        // In `assumptions`.
        assumptions: _,
        decrements: _,
        management: _,
        // In `curve` and `scenarios`.
        market: _,
        // Only stresses set these.
        index_classes: _,
        shocks: _,
        own_cost_factor: _,
        view: _,
    } = now;
    let changes: [(&str, Change); 7] = [
        ("new_business", &new_business),
        ("contracts", &contracts),
        ("assets", &assets),
        ("assumptions", &assumptions),
        ("management", &management),
        ("curve", &curve),
        ("scenarios", &|way| (!keeps_method || !has_the_scenarios(way)).then(|| now.clone())),
    ];
    let (mut reached, mut steps) = (expected.unwrap_or(earlier).clone(), Vec::new());
    let book = &annuities::carried_back(&reached, now);
    for (name, change) in changes {
        let position = change(Way { earlier, reached: &reached, now, book }).map(|next| with_its_indices(next, now));
        reached = position.clone().unwrap_or(reached);
        steps.push(Step { name, position });
    }
    // The last change leaves this run's position but for rounding and the order of rows. So it takes that very one.
    if let Some(last) = steps.iter_mut().rev().find_map(|step| step.position.as_mut()) {
        *last = now.clone();
    }
    steps
}

fn is_new(contract: &Contract, earlier: &Position) -> bool {
    earlier.book.cohort_index(&contract.cohort).is_none()
}

fn new_business(Way { earlier, reached, now, book }: Way) -> Option<Position> {
    let mut sold = book.contracts.iter().filter(|contract| is_new(contract, earlier)).peekable();
    sold.peek()?;
    let book =
        Book::new(reached.book.contracts.iter().chain(sold).cloned().collect(), reached.book.cohorts.iter().cloned());
    // They are as they stand today, which a life table may cover only in today's year.
    let covers = |row: &Contract| now.decrements.death_rates(row, reached.valuation_year()).is_ok();
    let is_covered = now.book.contracts.iter().filter(|contract| is_new(contract, earlier)).all(covers);
    let date = if is_covered { reached.date } else { now.date };
    Some(Position { date, ..reached.clone() }.with_book(Arc::new(book), &now.decrements))
}

fn contracts(Way { earlier, reached, now, book }: Way) -> Option<Position> {
    let [old, new] = [&reached.book, book].map(|of| of.contracts.iter().filter(|contract| !is_new(contract, earlier)));
    (reached.date != now.date || !old.eq(new))
        .then(|| Position { date: now.date, ..reached.clone() }.with_book(book.clone(), &now.decrements))
}

fn assets(Way { earlier, reached, now, .. }: Way) -> Option<Position> {
    let sheet = BalanceSheet { book_own_funds: reached.balance_sheet.book_own_funds, ..now.balance_sheet.clone() };
    let mut position = Position { funds: now.funds.clone(), ..reached.clone() };
    position = position.with_holdings(now.assets.holdings.clone()).with_balance_sheet(sheet);
    position.assets.bonds = bonds::carried_back(reached, now);
    position = position.with_whole_market();
    // Ageing fixes target weights. Where neither run gives any, they follow the assets again.
    if [earlier, now].iter().all(|run| run.management.investment.weights.is_none()) {
        position.management.investment.weights = None;
    }
    let part = |of: &Position| (of.assets.clone(), of.balance_sheet.clone(), of.funds.clone(), of.management);
    if part(&position) == part(reached) {
        return None;
    }
    // The earlier rules may not fit these assets: a weight in a class that has gone, or a PPB of more vintages.
    position = with_its_indices(position, now);
    if OpeningAssets::new(&position).is_err() {
        position.management.investment.weights = now.management.investment.weights;
    }
    if let Crediting::Target(rules) = &mut position.management.crediting {
        rules.ppb_years = rules.ppb_years.max(position.balance_sheet.ppb.len());
    }
    Some(position)
}

fn assumptions(Way { reached, now, .. }: Way) -> Option<Position> {
    if reached.assumptions == now.assumptions && reached.decrements == now.decrements {
        return None;
    }
    let mut position = reached.with_assumptions(now.assumptions.clone(), now.decrements.clone());
    // Annuities are reserved with the new tables.
    position.book = now.book.clone();
    // Inflation moves the indexed bonds whose price has changed.
    position.assets.bonds = bonds::carried_back(&position, now);
    Some(position)
}

fn management(Way { reached, now, .. }: Way) -> Option<Position> {
    (reached.management != now.management)
        .then(|| Position { management: now.management, ..reached.clone() }.with_whole_market())
}

fn is_same_curve(first: &Curve, second: &Curve) -> bool {
    let mut prices = first.prices(2 * MOST_YEARS).into_iter().zip(second.prices(2 * MOST_YEARS));
    prices.all(|(first, second)| bonds::is_close(first, second))
}

fn curve(Way { reached, now, .. }: Way) -> Option<Position> {
    (!is_same_curve(&reached.market.curve, &now.market.curve)).then(|| Position {
        market: reached.market.on_curve(now.market.curve.clone()),
        assets: now.assets.clone(),
        ..reached.clone()
    })
}

fn has_the_scenarios(Way { reached, now, .. }: Way) -> bool {
    let (old, new) = (&reached.market, &now.market);
    // With scenario 0 alone, every index earns the same.
    let has_the_indices = new.count() == 0 || old.index_names == new.index_names;
    old.scenarios == new.scenarios && has_the_indices && reached.horizon() == now.horizon()
}

/// What the units and the holdings of a position follow.
fn followed(position: &Position) -> BTreeSet<String> {
    let in_units = position.book.contracts.iter().filter(|row| row.unit.total() > 0.0).map(|row| &*row.unit_index);
    let names: BTreeSet<&str> = in_units.chain(position.assets.holdings.iter().map(|line| &*line.index)).collect();
    names.into_iter().map(str::to_owned).collect()
}

/// An investment fund or an index enters with the first step that needs it. An index cannot come without its scenarios.
fn with_its_indices(mut position: Position, now: &Position) -> Position {
    let mut needed = followed(&position);
    for (name, fund) in now.funds.iter().filter(|(name, _)| needed.contains(*name)) {
        position.funds.entry(name.clone()).or_insert_with(|| fund.clone());
    }
    needed.extend(position.funds.values().flat_map(|fund| fund.indices()).map(|(name, _)| name.to_owned()));
    let old = position.market.clone();
    if old.count() == 0 {
        // Scenario 0 alone takes any unknown name for an index, so its list is made again now that the funds are known.
        position.market = Market::new(old.curve.clone(), Scenarios::None, Vec::new(), old.extent);
    } else if needed.iter().any(|name| position.index(name).is_none()) {
        let (new, extent) = (&now.market, Extent { horizon: position.horizon().min(now.horizon()), ..old.extent });
        position.market = Market::new(old.curve.clone(), new.scenarios.clone(), new.index_names.clone(), extent);
    }
    position.with_whole_market()
}
