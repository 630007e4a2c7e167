//! Small examples, worked out by hand with the shipped figures.

use super::SolvencySettings;
use super::capital::{Capital, Loss, Risks, run_off};
use super::market::{shocked_curves, spread_fall};
use crate::assets::{Bond, Coupon};
use crate::market::Curve;
use crate::math::assert_close;

/// Each stress is `(name, gross, net)`, and the others lose nothing.
fn aggregate(stresses: &[(&str, f64, f64)], settings: &SolvencySettings) -> Risks {
    let loss = |name: &str| {
        let stress = stresses.iter().find(|stress| stress.0 == name);
        stress.map_or(Loss::default(), |&(_, gross, net)| Loss { gross, net })
    };
    Risks::aggregate(loss, settings)
}

#[test]
fn every_risk_adds_up_through_its_correlations() {
    let settings =
        SolvencySettings { concentration_risk: 2.0, currency_risk: 4.0, default_risk: 8.0, ..Default::default() };
    let gross = [
        ("interest_down", 10.0),
        ("equity_type_1", 20.0),
        ("equity_type_2", 10.0),
        ("property", 6.0),
        ("spread", 12.0),
        ("mortality", 2.0),
        ("longevity", 4.0),
        ("lapse_mass", 10.0),
        ("expense", 6.0),
        ("catastrophe", 1.0),
    ];
    let risks = aggregate(&gross.map(|(name, loss)| (name, loss, loss / 2.0)), &settings);

    let equity = f64::sqrt(400.0 + 1.5 * 200.0 + 100.0);
    let market = |scale: f64| {
        let with_interest = 10.0 * (equity + 6.0 + 12.0);
        let stressed = 100.0 + 800.0 + 36.0 + 144.0 + with_interest + 1.5 * equity * (6.0 + 12.0) + 6.0 * 12.0;
        let with_currency = 0.5 * 4.0 * (10.0 + equity + 6.0 + 12.0);
        f64::sqrt(scale * scale * stressed + scale * with_currency + 4.0 + 16.0)
    };
    // Squares, then twice each pair: mortality's, longevity's, expense's and lapse's.
    let life = f64::sqrt(157.0 + (-4.0 + 6.0 + 1.0) + (12.0 + 20.0) + (60.0 + 3.0) + 5.0);
    let basic = |market: f64, life: f64| {
        f64::sqrt(market * market + life * life + 64.0 + 0.5 * (market * life + 8.0 * market + 8.0 * life))
    };
    for (name, gross, net) in [
        ("equity", equity, equity / 2.0),
        ("market", market(1.0), market(0.5)),
        ("life", life, life / 2.0),
        ("basic_scr", basic(market(1.0), life), basic(market(0.5), life / 2.0)),
    ] {
        assert_close(risks.loss(name).gross, gross, 1e-12);
        assert_close(risks.loss(name).net, net, 1e-12);
    }
}

#[test]
fn the_net_figures_choose_the_stress_and_the_correlations() {
    let market = |up: f64, down: f64| {
        let stresses = [("interest_up", 30.0, up), ("interest_down", 10.0, down), ("property", 40.0, 0.0)];
        aggregate(&stresses, &SolvencySettings::default()).loss("market").gross
    };
    assert_close(market(5.0, 4.0), 50.0, 1e-12);
    assert_close(market(4.0, 5.0), f64::sqrt(100.0 + 1600.0 + 400.0), 1e-12);

    let stresses = [("lapse_up", 9.0, 1.0), ("lapse_down", 2.0, 3.0), ("lapse_mass", 20.0, 2.0)];
    assert_eq!(aggregate(&stresses, &SolvencySettings::default()).loss("lapse"), Loss { gross: 2.0, net: 3.0 });
}

#[test]
fn a_gain_needs_no_capital_and_the_gross_figures_settle_a_tie() {
    let stresses = [("interest_up", 30.0, -2.0), ("interest_down", -5.0, -1.0), ("longevity", -3.0, -3.0)];
    let risks = aggregate(&stresses, &SolvencySettings::default());
    assert_eq!(risks.loss("life"), Loss::default());
    assert_eq!(risks.loss("basic_scr"), Loss { gross: 30.0, net: 0.0 });
}

#[test]
fn provisions_absorb_no_more_than_the_discretionary_benefits() {
    for (net, discretionary, absorbed) in
        [(40.0, 90.0, 60.0), (40.0, 25.0, 25.0), (110.0, 90.0, 0.0), (40.0, -1.0, 0.0)]
    {
        let capital = Capital::new(Loss { gross: 100.0, net }, discretionary, 0.0, 0.25, &SolvencySettings::default());
        assert_eq!((capital.provisions_absorption, capital.scr), (-absorbed, 100.0 - absorbed));
    }
}

#[test]
fn operational_risk_takes_the_larger_volume_up_to_its_cap() {
    // 4% of premiums or 0.45% of provisions, at most 30% of the gross 100; then a quarter of 8.
    for (earned_premiums, provisions, expected) in
        [(200.0, 1000.0, 10.0), (100.0, 2000.0, 11.0), (1000.0, 0.0, 32.0), (0.0, -500.0, 2.0)]
    {
        let settings = SolvencySettings { earned_premiums, unit_expenses: 8.0, ..Default::default() };
        let capital = Capital::new(Loss { gross: 100.0, net: 40.0 }, 90.0, provisions, 0.25, &settings);
        assert_close(capital.operational_risk, expected, 1e-12);
        assert_close(capital.scr, 40.0 + expected, 1e-12);
    }
}

#[test]
fn deferred_taxes_absorb_no_more_than_the_tax_on_the_loss() {
    // The loss is 100 - 60 + 8, and its tax is 12.
    for (deferred_tax_absorption, scr) in [(5.0, 43.0), (50.0, 36.0)] {
        let settings = SolvencySettings { earned_premiums: 200.0, deferred_tax_absorption, ..Default::default() };
        assert_close(Capital::new(Loss { gross: 100.0, net: 40.0 }, 90.0, 0.0, 0.25, &settings).scr, scr, 1e-12);
    }
}

#[test]
fn the_requirement_runs_off_with_the_benefits_to_come() {
    // Benefits of 50 and 125 at 25% are worth 40 and 80 today, and the second is worth 100 in a year.
    let (years, discounted) = run_off(12.0, &[40.0, 80.0], &[1.0, 0.8, 0.64]);
    assert_close(years[0], 12.0, 1e-12);
    assert_close(years[1], 10.0, 1e-12);
    assert_close(discounted, 12.0 * 0.8 + 10.0 * 0.64, 1e-12);
    assert_eq!(run_off(12.0, &[0.0], &[1.0, 0.8]).1, 0.0);
}

#[test]
fn rates_are_shocked_by_maturity_and_without_the_volatility_adjustment() {
    let figures = SolvencySettings::default().parameters.interest;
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
        let shocked = shocked_curves(&Curve::flat(rate), &figures, adjustment);
        assert_close(shocked[0].rate(maturity), up, 1e-14);
        assert_close(shocked[1].rate(maturity), down, 1e-14);
    }
}

fn bond(coupon_rate: f64, maturity: usize, market_value: f64, credit_step: Option<u8>) -> Bond {
    let (nominal, book_value) = (100.0, 100.0);
    Bond {
        id: "bond".into(),
        nominal,
        coupon: Coupon::Fixed,
        coupon_rate,
        maturity,
        book_value,
        market_value,
        credit_step,
        sovereign: false,
    }
}

#[test]
fn modified_duration_is_at_the_yield_of_the_bond() {
    // At par it is the value of an annuity; with no coupon, the maturity over 1 + yield.
    assert_close(bond(0.05, 10, 100.0, None).modified_duration(&[]), (1.0 - libm::pow(1.05, -10.0)) / 0.05, 1e-9);
    assert_close(bond(0.0, 2, 64.0, None).modified_duration(&[]), 2.0 / 1.25, 1e-9);
    assert_close(bond(0.0, 1, 101.0, None).modified_duration(&[]), 1.01, 1e-9);
}

#[test]
fn a_bond_falls_by_its_band_of_duration_and_its_rating() {
    let figures = SolvencySettings::default().parameters.spread;
    // With no coupon and at par, the duration is the maturity.
    for (step, maturity, fall) in [
        (Some(0), 3, 0.027),
        (Some(1), 12, 0.095),
        (Some(2), 7, 0.084),
        (Some(3), 5, 0.125),
        (Some(3), 17, 0.27),
        (Some(4), 22, 0.476),
        (Some(5), 6, 0.417),
        (Some(6), 100, 1.0),
        (None, 4, 0.12),
        (None, 15, 0.295),
    ] {
        assert_close(spread_fall(&bond(0.0, maturity, 100.0, step), &[], &figures), fall, 1e-9);
    }
    // A duration of 0.8 counts as 1.
    assert_close(spread_fall(&bond(0.0, 1, 80.0, Some(3)), &[], &figures), 0.025, 1e-12);
    assert_eq!(spread_fall(&Bond { sovereign: true, ..bond(0.0, 10, 100.0, Some(3)) }, &[], &figures), 0.0);
}
