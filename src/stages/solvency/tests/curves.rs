//! The rate shocks.

use crate::market::Curve;
use crate::market::liquid::{Convergence, LiquidCurve};
use crate::math::assert_close;
use crate::stages::shared::risks::formula::{OF_2015, OF_2027};
use crate::stages::solvency::curves::{Adjustment, shocked, shocked_liquid};

#[test]
fn rates_are_shocked_by_maturity_and_without_the_volatility_adjustment() {
    for (rate, adjustment, maturity, up, down) in [
        (0.04, 0.0, 1.0, 0.068, 0.01),
        (0.04, 0.0, 10.0, 0.0568, 0.0276),
        // Halfway from 20 to 90 years: 23% and 24.5%.
        (0.05, 0.0, 55.0, 0.0615, 0.03775),
        (0.06, 0.0, 120.0, 0.072, 0.048),
        (0.01, 0.0, 10.0, 0.02, 0.0069),
        (-0.004, 0.0, 2.0, 0.006, -0.004),
        (0.042, 0.002, 10.0, 0.0588, 0.0296),
        (0.001, 0.002, 10.0, 0.011, 0.001),
    ] {
        let shocked = shocked(&Curve::flat(rate), &Adjustment::Flat(adjustment), &OF_2015.interest);
        assert_close(shocked[0].rate(maturity), up, 1e-14);
        assert_close(shocked[1].rate(maturity), down, 1e-14);
    }
}

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines().skip(1).map(|line| line.split(',').collect())
}

#[test]
fn the_last_liquid_forward_rates_are_those_of_eiopas_workbook() {
    let input = rows(include_str!("../../../../tests/cases/curve_2027/input.csv"));
    let input: Vec<Vec<f64>> = input.map(|row| row.iter().map(|cell| cell.parse().unwrap()).collect()).collect();
    let convergence = Convergence {
        ultimate_forward_rate: 0.033,
        alpha: 0.11,
        first_smoothing_point: 20,
        previous_maturity: 15.0,
        weights: input.iter().filter(|row| row[2] > 0.0).map(|row| (row[0] as usize, row[2])).collect(),
    };
    let rates = Curve::from_rates(input.iter().map(|row| (row[0], row[1] - 0.001)));
    let adjusted = LiquidCurve { rates, convergence, volatility_adjustment: 0.0034 };
    let (basic, figures) = (adjusted.without_adjustment(), &OF_2027.interest);
    let [[up, down], [up_with_va, down_with_va]] =
        [&basic, &adjusted].map(|liquid| shocked_liquid(liquid, figures, figures.extrapolated.as_ref().unwrap()));
    let published =
        rows(include_str!("../../../../tests/cases/curve_2027/workbook_values.csv")).filter(|row| row[1] == "llfr");
    let published: Vec<f64> = published.map(|row| row[2].parse().unwrap()).collect();
    assert_eq!(published.len(), 5);
    for (liquid, expected) in [basic, up, down, up_with_va, down_with_va].iter().zip(published) {
        assert_close(liquid.last_liquid_forward_rate(), expected, 1e-15);
    }
}

#[test]
fn from_2027_negative_rates_fall_too_but_not_below_the_floor() {
    let [up, down] = shocked(&Curve::flat(-0.01), &Adjustment::Flat(0.0), &OF_2027.interest);
    assert_close(up.rate(1.0), -0.01 * 1.61 + 0.0214, 1e-14);
    assert_close(down.rate(1.0), -0.0125, 1e-14);
    assert_close(down.rate(8.0), -0.012_225_384_6, 1e-10);
    assert_close(down.rate(20.0), -0.00893, 1e-14);
    let [_, down] = shocked(&Curve::flat(-0.001), &Adjustment::Flat(0.0), &OF_2027.interest);
    assert_close(down.rate(5.0), -0.001 * 0.6 - 0.0071, 1e-14);
}
