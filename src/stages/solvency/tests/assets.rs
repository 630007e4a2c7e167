//! Spreads, equities, concentration and default.

use crate::assets::{Assets, Bond, Class, Coupon, EquityType, Holding, Issuer, Ties};
use crate::input::{Claim, Counterparty};
use crate::math::assert_close;
use crate::stages::shared::risks::formula::OF_2015;
use crate::stages::solvency::market::{equity_fall, spread_fall};
use crate::stages::solvency::{concentration, counterparty};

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
        issuer: Issuer::Corporate,
        ties: Ties::default(),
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
        assert_close(spread_fall(&bond(0.0, maturity, 100.0, step), &[], &OF_2015), fall, 1e-9);
    }
    // A duration of 0.8 counts as 1.
    assert_close(spread_fall(&bond(0.0, 1, 80.0, Some(3)), &[], &OF_2015), 0.025, 1e-12);
    assert_eq!(spread_fall(&Bond { issuer: Issuer::Sovereign, ..bond(0.0, 10, 100.0, Some(3)) }, &[], &OF_2015), 0.0);
}

#[test]
fn special_bonds_fall_less_while_their_rating_qualifies() {
    for (issuer, step, maturity, fall) in [
        (Issuer::Covered, Some(0), 4, 0.028),
        (Issuer::Covered, Some(1), 12, 0.08),
        (Issuer::Covered, Some(2), 4, 0.056),
        (Issuer::Covered, None, 4, 0.12),
        (Issuer::OtherSovereign, Some(1), 30, 0.0),
        (Issuer::OtherSovereign, Some(2), 12, 0.094),
        (Issuer::OtherSovereign, Some(6), 2, 0.09),
        (Issuer::OtherSovereign, None, 4, 0.12),
        (Issuer::Infrastructure, Some(2), 7, 0.06),
        (Issuer::Infrastructure, None, 7, 0.1035),
        (Issuer::Infrastructure, Some(4), 2, 0.09),
        (Issuer::InfrastructureCorporate, Some(0), 22, 0.0976),
        (Issuer::InfrastructureCorporate, None, 4, 0.0752),
    ] {
        assert_close(spread_fall(&Bond { issuer, ..bond(0.0, maturity, 100.0, step) }, &[], &OF_2015), fall, 1e-9);
    }
}

#[test]
fn each_kind_of_equity_takes_its_share_of_the_symmetric_adjustment() {
    for (kind, fall) in EquityType::ALL.into_iter().zip([0.49, 0.59, 0.22, 0.22, 0.377, 0.452]) {
        assert_close(equity_fall(kind, 0.1, &OF_2015), fall, 1e-15);
    }
}

fn ties(group: &str) -> Ties {
    Ties { issuer_group: (!group.is_empty()).then(|| group.to_owned()), exposure_currency: None }
}

fn of_group(group: &str, issuer: Issuer, step: Option<u8>, value: f64) -> Bond {
    Bond { issuer, ties: ties(group), ..bond(0.0, 1, value, step) }
}

fn holding(group: &str, class: Class, value: f64) -> Holding {
    Holding {
        id: group.into(),
        class,
        index: class.name().into(),
        book_value: value,
        market_value: value,
        income_yield: 0.0,
        impairment: 0.0,
        purchase_weight: None,
        equity_type: EquityType::One,
        ties: ties(group),
    }
}

#[test]
fn names_lose_a_share_of_what_they_hold_beyond_their_threshold() {
    let bonds = vec![
        of_group("a", Issuer::Corporate, Some(2), 50.0),
        of_group("b", Issuer::Corporate, Some(3), 30.0),
        of_group("c", Issuer::Corporate, None, 20.0),
        of_group("a", Issuer::Covered, Some(0), 160.0),
        of_group("France", Issuer::Sovereign, Some(1), 620.0),
    ];
    let assets = Assets { bonds, holdings: vec![holding("tower", Class::Property, 120.0)], cash: 500.0 };
    let names = concentration::names(&assets, &OF_2015.concentration);
    assert_eq!(names.len(), 5);
    for (name, loss) in names.iter().zip([4.2, 4.05, 3.65, 2.4, 1.2]) {
        assert_close(name.loss, loss, 1e-12);
    }
    assert_close(concentration::requirement(&names), 7.386_813, 5e-7);
}

#[test]
fn a_name_takes_its_mean_step_rounded_up_however_it_is_spelt() {
    let bonds = vec![
        of_group("Société A", Issuer::Corporate, Some(1), 90.0),
        of_group("b", Issuer::Corporate, Some(3), 0.1),
        of_group("b", Issuer::Corporate, Some(3), 0.7),
        of_group("Japan", Issuer::OtherSovereign, Some(2), 60.0),
        of_group("", Issuer::Corporate, None, 839.2),
    ];
    let assets = Assets { bonds, holdings: vec![holding("SOCIETE A", Class::Equity, 10.0)], cash: 0.0 };
    let names = concentration::names(&assets, &OF_2015.concentration);
    assert_eq!(Vec::from_iter(names.iter().map(|name| name.credit_step)), [Some(2), Some(2), Some(3)]);
    assert_close(names[0].loss, 0.21 * 70.0, 1e-12);
    assert_close(names[1].loss, 0.12 * 30.0, 1e-12);
}

#[test]
fn counterparties_lose_a_multiple_of_their_standard_deviation() {
    let row = |name: &str, exposure, claim| Counterparty { name: name.into(), exposure, claim };
    let rated = |name, exposure, credit_step| row(name, exposure, Claim::Rated { credit_step });
    let unrated = |default_probability| row("a", 100.0, Claim::Unrated { default_probability });
    for (rows, expected) in [
        (vec![rated("a", 100.0, 2), rated("b", 50.0, 3)], 11.338_628),
        (vec![rated("a", 60.0, 2), rated("b", 50.0, 3), rated("A", 40.0, 2)], 11.338_628),
        (vec![rated("a", 100.0, 4)], 54.442_630),
        (vec![unrated(Some(0.012))], 54.442_630),
        (vec![unrated(None)], 100.0),
        (vec![rated("a", 0.0, 4)], 0.0),
    ] {
        assert_close(counterparty::type_1(&rows, &OF_2015.default), expected, 5e-7);
    }
    let debtors = [(2.0, true), (20.0, false)].map(|(owed, is_overdue)| row("a", owed, Claim::TypeTwo { is_overdue }));
    assert_close(counterparty::type_2(&debtors, &OF_2015.default), 4.8, 1e-12);
    assert_eq!(counterparty::type_1(&debtors, &OF_2015.default), 0.0);
}
