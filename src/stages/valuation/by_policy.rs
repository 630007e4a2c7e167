//! The tables `valuation_by_policy` and `value_over_reserve`.

use super::catalogue;
use crate::contracts::Contract;
use crate::market::Batch;
use crate::output::table::row;
use crate::output::{Part, Table, Values};
use crate::projection::by_policy::{FundPath, PolicyValue};
use crate::projection::{Position, Projection};
use crate::stages::shared::Context;
use crate::support::error::{Error, Result};
use crate::support::parallel::{map_in_order, map_in_waves};

const ROWS_IN_FILE: usize = 1 << 16;

/// The limits of the bands of value over reserve, in percent.
const LIMITS: [u8; 21] =
    [50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 100, 105, 110, 115, 120, 125, 130, 135, 140, 145, 150];

/// The fund's figures, which those of its policies must add up to.
pub struct FundValue {
    pub value: PolicyValue,
    /// What rounding is relative to.
    pub size: f64,
}

/// The paths of every scenario that counts, for a merge, whose shards do not keep them.
pub fn project_again(projection: &Projection) -> Result<Vec<FundPath>> {
    let market = &projection.position.market;
    map_in_order(&market.weighted_batches(), |batch: &Batch| {
        let mut path = FundPath::new(*batch, market.weight(batch.first));
        projection.project(&market.paths(*batch), &mut |year, fund| path.record(year, fund));
        Ok(path)
    })
}

pub fn write(projection: &Projection, paths: &[FundPath], fund: FundValue, context: Context) -> Result<()> {
    let position = projection.position;
    let contracts = &position.book.contracts;
    if position.market.is_real_world() {
        return write_rows(position, None, context);
    }
    let values = projection.value_each(paths, &context.journal.task("policies", contracts.len()))?;
    check_sums(&values, fund, context.controls.leak_tolerance)?;
    write_rows(position, Some(&values), context)?;
    context.output.write_table(bands(contracts, &values))
}

/// The two sides are worked out apart: the fund's by the projection, and the policies' by their pots' means.
fn check_sums(values: &[PolicyValue], fund: FundValue, tolerance: f64) -> Result<()> {
    type Figure = fn(&PolicyValue) -> f64;
    let figures: [(&str, Figure); 3] = [
        ("euro_best_estimate", |value| value.euro),
        ("unit_best_estimate", |value| value.unit),
        ("discretionary", |value| value.discretionary),
    ];
    for (name, figure) in figures {
        let sum: f64 = values.chunks(1 << 10).map(|run| run.iter().map(figure).sum::<f64>()).sum();
        let gap = sum - figure(&fund.value);
        if gap.is_nan() || gap.abs() > tolerance * fund.size {
            return Err(Error::Control(format!(
                "the policies' values do not add up to the fund's: {name} differs by {gap:e} euros on a fund of {:.2}",
                fund.size
            )));
        }
    }
    Ok(())
}

/// Without `values`, the figures that depend on the scenarios are null.
fn write_rows(position: &Position, values: Option<&[PolicyValue]>, context: Context) -> Result<()> {
    let files: Vec<(usize, &[Contract])> = position.book.contracts.chunks(ROWS_IN_FILE).enumerate().collect();
    map_in_waves(&files, |&(number, contracts)| {
        let opening =
            |amount: fn(&Contract) -> f64| Values::Numbers(contracts.iter().map(|row| amount(row) + 0.0).collect());
        let valued = |figure: fn(&PolicyValue) -> f64| match values {
            Some(values) => {
                let of_file = &values[number * ROWS_IN_FILE..][..contracts.len()];
                // Adding zero turns -0 into 0.
                Values::Numbers(of_file.iter().map(|value| figure(value) + 0.0).collect())
            }
            None => Values::NumbersOrNull(vec![None; contracts.len()]),
        };
        let columns = [
            ("policy_id", Values::texts(contracts.iter().map(|contract| &*contract.id))),
            ("contract_kind", Values::texts(contracts.iter().map(|contract| contract.kind().name()))),
            ("cohort", Values::texts(contracts.iter().map(|contract| &*contract.cohort))),
            ("opening_euro_reserve", opening(|contract| contract.euro.reserve)),
            ("opening_unit_reserve", opening(|contract| contract.unit.reserve)),
            ("best_estimate", valued(PolicyValue::best_estimate)),
            ("euro_best_estimate", valued(|value| value.euro)),
            ("unit_best_estimate", valued(|value| value.unit)),
            ("guaranteed", valued(|value| value.best_estimate() - value.discretionary)),
            ("discretionary", valued(|value| value.discretionary)),
        ];
        let columns = columns.into_iter().map(|(name, values)| (name.to_owned(), values)).collect();
        context.output.write_part_of_records(Part { spec: catalogue::VALUATION_BY_POLICY, columns }, number)
    })?;
    Ok(())
}

#[derive(Clone, Copy, Default)]
struct Band {
    policies: f64,
    costly_policies: f64,
    reserve: f64,
    best_estimate: f64,
}

fn bands(contracts: &[Contract], values: &[PolicyValue]) -> Table {
    let limits = LIMITS.map(|percent| f64::from(percent) / 100.0);
    // The band after the last holds the policies that have no reserve.
    let mut bands = [Band::default(); LIMITS.len() + 2];
    for (contract, value) in contracts.iter().zip(values) {
        let (reserve, best_estimate) = (contract.reserve(), value.best_estimate());
        let place = match reserve > 0.0 {
            true => limits.partition_point(|limit| limit * reserve < best_estimate),
            false => LIMITS.len() + 1,
        };
        let band = &mut bands[place];
        band.policies += contract.count;
        band.costly_policies += if best_estimate > reserve { contract.count } else { 0.0 };
        band.reserve += reserve;
        band.best_estimate += best_estimate;
    }
    let rows = bands.iter().enumerate().map(|(place, band)| {
        row! {
            ratio_above: place.checked_sub(1).and_then(|before| limits.get(before).copied()),
            ratio_up_to: limits.get(place).copied(),
            policies: band.policies,
            costly_policies: band.costly_policies,
            opening_reserve: band.reserve,
            best_estimate: band.best_estimate,
        }
    });
    Table::with_rows(catalogue::VALUE_OVER_RESERVE, rows)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn policies_that_miss_the_fund_fail_the_control() {
        let value = PolicyValue { euro: 60.0, unit: 40.0, discretionary: 5.0 };
        let fund = |value| FundValue { value, size: 100.0 };
        assert!(check_sums(&[value], fund(value), 1e-10).is_ok());
        for unit in [40.000_001, f64::NAN] {
            let error = check_sums(&[PolicyValue { unit, ..value }], fund(value), 1e-10).unwrap_err();
            assert_eq!(error.exit_code(), 3);
        }
    }
}
