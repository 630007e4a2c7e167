//! Surplus funds, tiers and the MCR.

use crate::market::Curve;
use crate::math::assert_close;
use crate::stages::shared::risks::formula::OF_2015;
use crate::stages::solvency::capital::{Mcr, Volumes};
use crate::stages::solvency::own_funds::{Eligible, surplus_share};
use crate::stages::solvency::settings::{OwnFundItems, SurplusFunds};

#[test]
fn surplus_funds_are_discounted_like_the_benefits_after_year_eight() {
    let (prices, mut benefits) = (Curve::flat(0.02).prices(10), vec![500.0; 8]);
    assert_eq!(surplus_share(SurplusFunds::Computed(true), &benefits, &prices, 8), 0.0);
    benefits.extend([60.0, 40.0]);
    assert_close(100.0 * surplus_share(SurplusFunds::Computed(true), &benefits, &prices, 8), 83.02, 0.005);
}

#[test]
fn each_tier_counts_within_its_limit() {
    let items = OwnFundItems { restricted_tier_1: 30.0, tier_2: 40.0, tier_3: 20.0, foreseeable_dividends: 0.0 };
    let eligible = Eligible::new(100.0, items, 100.0, 25.0, OF_2015.tiers);
    assert_close(eligible.for_scr, 175.0, 1e-12);
    assert_close(eligible.for_mcr, 130.0, 1e-12);
    assert_close(Eligible::new(100.0, items, 400.0, 25.0, OF_2015.tiers).for_scr, 190.0, 1e-12);
    let only_tier_3 = OwnFundItems { tier_3: 20.0, ..OwnFundItems::default() };
    assert_close(Eligible::new(100.0, only_tier_3, 100.0, 25.0, OF_2015.tiers).for_scr, 115.0, 1e-12);
    let insolvent = Eligible::new(-10.0, items, 100.0, 25.0, OF_2015.tiers);
    assert_eq!((insolvent.restricted_tier_1, insolvent.for_scr), (0.0, 40.0));
}

#[test]
fn the_mcr_stays_within_its_corridor_and_above_four_million() {
    let volumes = Volumes { guaranteed: 800e6, discretionary: 100e6, unit_linked: 200e6, capital_at_risk: 50e6 };
    for (scr, expected) in [(80e6, 25.835e6), (120e6, 30e6), (40e6, 18e6), (5e6, 4e6)] {
        assert_close(Mcr::new(volumes, scr, OF_2015.minimum).mcr, expected, 1e-6);
    }
}
