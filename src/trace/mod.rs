//! One policy in one scenario, year by year.
//!
//! `columns` defines every figure, either as one that `given` takes from the projection or as a `formula` on others. The
//! same formulas give the `sheet` that is printed and the cells of the `workbook`, so the two cannot differ.

mod columns;
mod formula;
mod given;
mod sheet;
mod text;
mod workbook;

use given::Given;
pub use sheet::Trace;

use crate::contracts::{Contract, Kind};
use crate::input::name_key as key;
use crate::market::Batch;
use crate::math::LANES;
use crate::projection::by_policy::FundPath;
use crate::projection::values::Controls;
use crate::projection::{Merging, Position, Projection};
use crate::support::error::{Result, refuse};
use crate::support::text::{near_miss, quoted};

/// Which policy to follow, and where.
pub struct Request {
    pub policy_id: String,
    /// It tells a policy from a pension of the same identifier.
    pub kind: Option<Kind>,
    pub scenario: usize,
}

/// An identifier without its case, accents, punctuation and leading zeros, which are what people get wrong.
fn plain(id: &str) -> String {
    let mut plain = String::new();
    for letter in key(id).chars() {
        if letter != '0' || plain.ends_with(|last: char| last.is_ascii_digit()) {
            plain.push(letter);
        }
    }
    plain
}

/// The place of the policy in the book.
fn find(contracts: &[Contract], request: &Request) -> Result<usize> {
    let of_kind = || contracts.iter().enumerate().filter(|(_, row)| request.kind.is_none_or(|kind| row.kind() == kind));
    let (id, mut named) = (quoted(&request.policy_id), of_kind().filter(|(_, row)| *row.id == request.policy_id));
    match (named.next(), named.next()) {
        (Some((place, _)), None) => Ok(place),
        (Some((_, one)), Some((_, other))) => {
            refuse!(
                "{id} names two contracts; choose with --kind {} or --kind {}",
                one.kind().name(),
                other.kind().name()
            )
        }
        (None, _) => {
            let (ids, wanted) = (|| of_kind().map(|(_, row)| &*row.id), plain(&request.policy_id));
            let hint = match ids().find(|id| !wanted.is_empty() && plain(id) == wanted) {
                Some(id) => format!("; did you mean {}?", quoted(id)),
                None => near_miss(&request.policy_id, ids()),
            };
            let what = request
                .kind
                .map_or("policy or member".to_owned(), |kind| format!("contract of the kind {}", kind.name()));
            refuse!("no {what} is named {id}{hint}")
        }
    }
}

/// Projects the fund in the scenario asked for, and follows the policy through it.
pub fn follow(position: &Position, request: &Request, controls: Controls) -> Result<Trace> {
    let (market, scenario) = (&position.market, request.scenario);
    let row = find(&position.book.contracts, request)?;
    let (batch, lane) = match scenario {
        0 => (Batch::CENTRAL, 0),
        _ if scenario <= market.count() => (market.batches()[scenario.div_ceil(LANES)], (scenario - 1) % LANES),
        _ if market.count() == 0 => refuse!("--scenario is {scenario}, but the run has scenario 0 alone"),
        _ => refuse!("--scenario is {scenario}, but the run's scenarios go from 0 to {}", market.count()),
    };
    let projection = Projection::new(position, Merging::On)?;
    let mut path = FundPath::new(batch, market.weight(scenario));
    projection.project(&market.paths(batch), &mut |year, fund| path.record(year, fund)).check(batch, controls)?;
    Trace::new(&Given::new(&projection, row, &path, lane)?, scenario)
}
