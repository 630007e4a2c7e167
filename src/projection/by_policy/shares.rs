//! Who bears the own payments of a fund that has no euro money.

use crate::contracts::Contract;
use crate::projection::Projection;

/// Each contract's part, in the order of the book. A cohort's share is split by its contracts' reserves, or equally if they
/// have none. That of a cohort with no contract goes to the others, so that the parts add up to 1.
pub fn unshared_parts(projection: &Projection) -> Vec<f64> {
    let book = &projection.position.book;
    let (rows, reserves) = (book.by_cohort(|_| 1.0), book.by_cohort(Contract::reserve));
    let mut shares: Vec<f64> = projection
        .cohort_shares
        .iter()
        .zip(&rows)
        .map(|(share, rows)| if *rows > 0.0 { *share } else { 0.0 })
        .collect();
    if shares.iter().all(|share| *share == 0.0) {
        shares = rows.iter().map(|rows| rows.min(1.0)).collect();
    }
    let total: f64 = shares.iter().sum();
    let part = |contract: &Contract| {
        let cohort = book.cohort_index(&contract.cohort).unwrap_or_default();
        let within = if reserves[cohort] > 0.0 { contract.reserve() / reserves[cohort] } else { 1.0 / rows[cohort] };
        within * shares[cohort] / total
    };
    book.contracts.iter().map(part).collect()
}
