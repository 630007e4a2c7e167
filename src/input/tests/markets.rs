//! Curves and scenario sets.

use super::*;
use crate::input::ImportedSet;
use crate::market::Curve;
use crate::math::assert_close;

pub const SET: &str = "\
scenario,year,deflator,zc_1,zc_3,index_World,weight
2,0,1,0.98,0.93,1,0.5
2,1,0.97,0.96,0.9,0.8,0.5
1,0,1,0.98,0.93,1,0.5
1,1,0.99,0.97,0.92,1.2,0.5
";

fn scenarios(text: &str) -> Read<ImportedSet> {
    read(text, json!({}), |reader, source| reader.scenarios(source))
}

#[test]
fn a_curve_comes_from_rates_or_prices_in_any_order() {
    let curve = |text: &str| read(text, json!({}), |reader, source| reader.curve(source));
    let expected = Curve::from_rates([(0.5, -0.003), (10.0, 0.025)]);
    assert_eq!(curve("maturity,rate\n0.5,-0.003\n10,0.025").clean(), expected);
    assert_eq!(curve("Maturité;Taux\n10Y;2,5 %\n0;0\n6M;-0,3 %").clean(), expected);
    assert_eq!(curve("maturity,price\n0,1\n2,0.95").clean(), Curve::from_prices([(2.0, 0.95)]));
    curve("maturity,rate\n1,2.5").refused(&["percent"]);
    curve("maturity,rate\n1,0.01\n1,0.02").refused(&["also on row 2"]);
    curve("maturity,rate,price\n1,0.01,0.95").refused(&["the price implies"]);
    curve("maturity,rate\n").refused(&["needs a maturity"]);
}

#[test]
fn scenarios_are_sorted_and_keep_the_spelling_of_their_indices() {
    let ImportedSet { set, index_names, .. } = scenarios(SET).clean();
    assert_eq!((set.count, set.last_year, set.maturities, index_names), (2, 1, vec![1, 3], vec!["World".to_owned()]));
    assert_eq!(set.values[..8], [1.0, 0.98, 0.93, 1.0, 0.99, 0.97, 0.92, 1.2]);
    assert_eq!(set.curve, Curve::from_prices([(1.0, 0.98), (3.0, 0.93)]));
    assert_eq!(scenarios(&SET.replace("World", "equity").to_uppercase()).clean().index_names, ["equity"]);
}

#[test]
fn scenario_zero_extends_the_curve_only_if_it_is_the_certainty_equivalent() {
    let set = scenarios(&format!("{SET}0,0,1,0.98,0.93,1,0\n0,1,0.98,0.975,0.91,1.02,0")).clean().set;
    assert_eq!(set.count, 2);
    assert_close(set.curve.price(2.0), 0.98 * 0.975, 1e-15);
    assert_close(set.curve.price(4.0), 0.98 * 0.91, 1e-15);
    let ordinary = scenarios(&format!("{SET}0,0,1,0.98,0.93,1,0.5\n0,1,0.96,0.975,0.91,1.02,0.5"));
    assert_eq!(ordinary.warned("each number rises by 1").set.count, 3);
}

#[test]
fn an_incomplete_or_inconsistent_set_is_refused() {
    for (from, to, words) in [
        ("\n2,", "\n3,", "scenario 2 is missing"),
        ("2,1,0.97,0.96,0.9,0.8,0.5\n", "", "scenario 2 lacks year 1"),
        ("2,1,", "2,0,", "also on row 2"),
        ("2,0,1,0.98", "2,0,1,0.97", "one opening curve"),
        ("2,0,1,", "2,0,0.9,", "is not 1"),
        ("0.8,", "0,", "above 0"),
        ("0.8,0.5", "0.8,0.4", "weigh the same"),
        (",0.98,", ",0.02,", "not rates"),
        ("zc_", "p", "no column of zero-coupon prices"),
        ("\n2,", "\n100001,", "from 0 to 100000"),
    ] {
        scenarios(&SET.replace(from, to)).refused(&[words]);
    }
}
