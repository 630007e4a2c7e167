//! From stresses to the SCR and the risk margin.

use chrono::NaiveDate;

use crate::math::assert_close;
use crate::stages::shared::risks::formula::{OF_2015, OF_2027};
use crate::stages::solvency::SolvencySettings;
use crate::stages::solvency::capital::{Capital, operational_risk, risk_margin, run_off};
use crate::stages::solvency::risks::{Loss, Risks};
use crate::stages::solvency::settings::Rules;

/// Each stress is `(name, gross, net)`, and the others lose nothing.
fn aggregate(stresses: &[(&str, f64, f64)], settings: &SolvencySettings) -> Risks {
    let loss = |name: &str| {
        let stress = stresses.iter().find(|stress| stress.0 == name);
        stress.map_or(Loss::default(), |&(_, gross, net)| Loss { gross, net })
    };
    Risks::aggregate(loss, &["GBP", "USD"], settings, settings.formula(NaiveDate::default()))
}

#[test]
fn every_risk_adds_up_through_its_correlations() {
    let settings = SolvencySettings {
        concentration_risk: Some(2.0),
        currency_risk: Some(4.0),
        default_risk: Some(8.0),
        ..Default::default()
    };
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
fn a_fall_in_rates_and_spreads_correlate_less_from_2027() {
    for (rules, correlation) in [(Rules::Of2015, 0.5), (Rules::Of2027, 0.25)] {
        let settings = SolvencySettings { rules: Some(rules), ..Default::default() };
        let risks = aggregate(&[("interest_down", 3.0, 3.0), ("spread", 4.0, 4.0)], &settings);
        assert_close(risks.loss("market").net, f64::sqrt(25.0 + 24.0 * correlation), 1e-12);
    }
}

#[test]
fn the_rules_change_on_30_january_2027() {
    let rules =
        |month, day, year| SolvencySettings::default().rules_at(NaiveDate::from_ymd_opt(year, month, day).unwrap());
    let found = [rules(12, 31, 2026), rules(1, 29, 2027), rules(1, 30, 2027)];
    assert_eq!(found, [Rules::Of2015, Rules::Of2015, Rules::Of2027].map(Some));
}

#[test]
fn each_currency_counts_for_its_worse_move_and_they_add_up() {
    let stresses = [("currency_USD_down", 8.0, 3.0), ("currency_USD_up", -8.0, -2.0), ("currency_GBP_up", 1.0, 2.0)];
    assert_eq!(aggregate(&stresses, &SolvencySettings::default()).loss("currency"), Loss { gross: 9.0, net: 5.0 });
}

#[test]
fn the_two_types_of_default_correlate() {
    let stresses = [("default_type_1", 11.338_628, 0.0), ("default_type_2", 4.8, 4.8)];
    let loss = aggregate(&stresses, &SolvencySettings::default()).loss("default");
    assert_close(loss.gross, 15.272_282, 1e-6);
    assert_close(loss.net, 4.8, 1e-12);
}

#[test]
fn provisions_absorb_no_more_than_the_discretionary_benefits() {
    for (net, discretionary, absorbed) in
        [(40.0, 90.0, 60.0), (40.0, 25.0, 25.0), (110.0, 90.0, 0.0), (40.0, -1.0, 0.0)]
    {
        let capital = Capital::new(Loss { gross: 100.0, net }, 0.0, discretionary, 0.0, 0.25);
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
        let operational = operational_risk(100.0, provisions, &settings, OF_2015.operational);
        let capital = Capital::new(Loss { gross: 100.0, net: 40.0 }, operational, 90.0, 0.0, 0.25);
        assert_close(capital.operational_risk, expected, 1e-12);
        assert_close(capital.scr, 40.0 + expected, 1e-12);
    }
}

#[test]
fn deferred_taxes_absorb_no_more_than_the_tax_on_the_loss() {
    // The loss is 100 - 60 + 8, and its tax is 12.
    for (capacity, scr) in [(5.0, 43.0), (50.0, 36.0)] {
        assert_close(Capital::new(Loss { gross: 100.0, net: 40.0 }, 8.0, 90.0, capacity, 0.25).scr, scr, 1e-12);
    }
}

#[test]
fn the_requirement_runs_off_with_the_benefits_to_come() {
    // Benefits of 50 and 125 at 25% are worth 40 and 80 today, and the second is worth 100 in a year.
    let years = run_off(12.0, &[40.0, 80.0], &[1.0, 0.8, 0.64], &OF_2015);
    assert_close(years[0].scr, 12.0, 1e-12);
    assert_close(years[1].scr, 10.0, 1e-12);
    assert_close(risk_margin(&years, &OF_2015), 0.06 * (12.0 * 0.8 + 10.0 * 0.64), 1e-12);
    assert_eq!(run_off(12.0, &[0.0], &[1.0, 0.8], &OF_2015)[0].scr, 0.0);
}

#[test]
fn the_risk_margin_of_2027_costs_less_and_fades_to_a_half() {
    let prices = crate::market::Curve::flat(0.02).prices(30);
    // They leave requirements of 100, 60 and 30.
    let benefits = [100.0 - 60.0 * prices[1], 60.0 * prices[1] - 30.0 * prices[2], 30.0 * prices[2]];
    for (formula, expected) in [(&OF_2027, 8.524_154), (&OF_2015, 11.038_741)] {
        assert_close(risk_margin(&run_off(100.0, &benefits, &prices, formula), formula), expected, 5e-7);
    }
    let years = run_off(1.0, &[1.0; 30], &prices, &OF_2027);
    assert_close(years[16].weight, 0.520_403, 5e-7);
    assert_eq!((years[17].weight, years[29].weight), (0.5, 0.5));
}
