//! Files that parse but are wrong.

use std::sync::Arc;

use super::*;
use crate::assets::Bond;
use crate::contracts::Decrements;
use crate::contracts::mortality::{DeathRates, LifeTable, Mortality};
use crate::market::Curve;
use crate::math::assert_close;

/// Lives from 60 to 63 of whom half die each year, and the lapse tables given.
pub fn decrements(lapses: Option<&str>) -> Decrements {
    let table = Arc::new(LifeTable::Period(DeathRates { first_age: 60, rates: vec![0.5, 0.5, 0.5, 1.0] }));
    let mortality = Mortality { male: table.clone(), female: table };
    let lapses = lapses.map(|text| read(text, json!({}), |reader, source| reader.lapses(source)).clean());
    Decrements {
        mortality: mortality.clone(),
        annuity_mortality: mortality,
        lapses: lapses.unwrap_or_default(),
        ..Default::default()
    }
}

fn bonds(text: &str) -> Read<Vec<Bond>> {
    read(text, json!({}), |reader, source| reader.bonds(source, &Curve::flat(0.02), None).map(|bonds| bonds.lines))
}

#[test]
fn a_bad_cell_is_named_with_its_file_row_column_and_value() {
    for (from, to, words) in [
        ("1200", "-1200", "input.csv, row 3, column euro_reserve: \"-1200\" is not from 0"),
        ("1200", "", "row 3, column euro_reserve: the cell is empty"),
        ("1200", "NaN", "row 3, column euro_reserve"),
        ("1200", "$1200", "not in euros"),
        ("1200", "12%", "cannot be a percentage"),
        ("F,62", "X,62", "write one of"),
        ("P3", "P2", "row 4, column policy_id: \"P2\" is also on row 3"),
        ("0.035,12", "0.035,0", "from 1 to 150"),
        ("0.035,12", "0.035", "row 4: it has 8 cells, but the header has 9"),
        ("1200", "1200,50", "row 3: it has 10 cells"),
        ("P2", "\"P2", "row 3 opens a quote"),
    ] {
        policies(FUND.replace(from, to)).refused(&[words]);
    }
    policies("age,pm,premium_years\n62,1,2.5").refused(&["not a whole number"]);
    policies(FUND.replace("\nP2", "\n\n\"P\n2\"").replace("F,80", "F,800")).refused(&["row 6, column age"]);
    policies("policy_id,sex,age,euro_reserve,devise\nA,M,40,1,€\nB,M,40,1,USD").refused(&["row 3", "USD", "EUR"]);
    policies("policy_id,sex,age,euro_reserve\n").refused(&["no row"]);
}

#[test]
fn a_large_file_keeps_its_order_and_reports_its_first_twenty_problems() {
    let file = |age: fn(usize) -> usize| {
        let rows = (0..70_000).map(|row| format!("P{row},M,{},{row}.5\n", age(row)));
        "policy_id,sex,age,euro_reserve\n".to_owned() + &rows.collect::<String>()
    };
    let decrements = decrements(Some("total_rate\n0.1"));
    let checked = |text: String| read(text, json!({}), |reader, source| reader.policies(source, Some(&decrements)));
    let fund = checked(file(|_| 60)).clean();
    assert!(fund.iter().enumerate().all(|(row, policy)| policy.euro.reserve == row as f64 + 0.5));
    assert_eq!(fund.len(), 70_000);
    let error = checked(file(|row| if row % 1000 == 999 { 99 } else { 60 })).error;
    let lines: Vec<&str> = error.lines().collect();
    assert_eq!((lines[0], lines[21].trim()), ("70 problems in the input:", "and 50 more"));
    assert!((1..=20).all(|line| lines[line].contains(&format!("row {},", 1000 * line + 1))), "{error}");
}

#[test]
fn total_rows_are_never_records_and_records_are_never_totals() {
    for total in
        ["TOTAL,,,,,1235767.89,,,", ",,,,,1235767.89,,,", "Total général", "Total 3 contrats,,,,,1235767.89,,,"]
    {
        assert_is_fund(policies(format!("{FUND}{total}\n")));
    }
    assert_is_fund(policies(FUND.replace("P2", "Sous-total,,,,,1234567.89,,,\nP2")));
    assert_eq!(policies(format!("{FUND}Total,,,,,2000000,,,\n")).warned("rows add up to 1,235,767.89").len(), 3);
    policies(format!("{FUND},,,,,17,,,\n")).refused(&["row 5", "policy_id"]);

    let lines = "bond_id,nominal,coupon_rate,maturity,book_value\nA,100,0.01,5,100\nB,200,0.01,5,200\n";
    assert_eq!(bonds(&format!("{lines}Total,50,0.01,5,50\nTotal 2030,70,0.01,5,70")).clean().len(), 4);
    assert_eq!(bonds(&format!("{lines}Total,300,0.02,10,300")).clean().len(), 2);
    bonds(&format!("{lines}Total SE,50,0.01,,50")).refused(&["row 4", "maturity"]);
}

#[test]
fn policies_are_checked_against_mortality_and_lapses() {
    let check = |row: &str, lapses: Option<&str>| {
        let text = format!("policy_id,sex,age,seniority,euro_reserve,lapse_table\nA,M,{row}\n");
        read(text, json!({}), |reader, source| reader.policies(source, Some(&decrements(lapses))))
    };
    let lapses = Some("table,seniority,total_rate\nbank,2,0.1\n");
    check("59,2,1,bank", lapses).refused(&["column age", "from age 60 to 63"]);
    check("60,2,1,banks", lapses).refused(&["did you mean \"bank\""]);
    check("60,2,1,", lapses).refused(&["\"default\", which nothing defines"]);
    let unnamed = read(FUND, json!({}), |reader, source| reader.policies(source, Some(&decrements(lapses))));
    assert_eq!(unnamed.error.lines().count(), 1, "{}", unnamed.error);
    unnamed.refused(&["no column lapse_table", "\"bank\""]);
    check("60,1,1,bank", lapses).refused(&["before the first step"]);
    check("60,2,1,bank", None).refused(&["nothing defines"]);
    assert_eq!(check("60,2,1,bank", lapses).clean()[0].lapse_table.as_deref(), Some("bank"));
    assert_eq!(check("60,2,1,none", lapses).clean()[0].lapse_table, None);
    assert_eq!(check("60,2,1,", None).clean()[0].lapse_table, None);
}

#[test]
fn lapses_go_by_seniority_by_age_or_by_both() {
    let rate = |text: &str| decrements(Some(text)).lapses["default"].rates(9, 70).unwrap().total;
    assert_eq!(rate("anc;taux_rachat\n0;1%\n8;2%\n10;3%"), 0.02);
    assert_eq!(rate("age,total_rate\n0,0.01\n65,0.02"), 0.02);
    assert_eq!(rate("seniority,age,total_rate\n0,,0.01\n8,,0.03\n8,65,0.02"), 0.02);
    read("seniority,total_rate\n1,0.1\n1,0.2", json!({}), |reader, source| reader.lapses(source))
        .refused(&["row 3", "repeats"]);
}

#[test]
fn a_pension_in_payment_takes_its_reserve_from_its_annuity() {
    let member = |row: &str| {
        let text =
            format!("member_id,sex,age,retirement_age,reserve,annuity,technical_rate,fee\nA,F,{row},0.02,0.005\n");
        read(text, json!({}), |reader, source| reader.pensions(source, Some(&decrements(None))))
    };
    let retired = member("62,60,,1020").clean().remove(0);
    assert_close(retired.euro.reserve, 500.0, 1e-12);
    assert_eq!(retired.pension.map(|pension| (pension.annuity_fee, pension.death_benefit)), Some((0.005, true)));
    assert_eq!(member("62,60,502,1020").clean()[0].euro.reserve, 502.0);
    member("62,60,503,1020").refused(&["0.5%", "500.00"]);
    member("60,62,,1020").refused(&["not yet in payment"]);
    member("63,60,500,").refused(&["end of the mortality table"]);
    member("62,60,,").refused(&["reserve or annuity is required"]);
}

#[test]
fn bonds_must_have_one_unit_and_a_known_rating() {
    let bond = |row: &str| {
        bonds(&format!("bond_id,coupon_rate,maturity,nominal,book_value,quantity,rating,issuer\nA,0.02,5,{row}"))
    };
    bond("100,50000,500,,").refused(&["500 times the nominal", "multiply the nominal by the quantity"]);
    bond("1000,2010,2,,").refused(&["per unit"]);
    bond("100000,98.5,,,").refused(&["like a price"]);
    bond("100,100,,AAB,").refused(&["\"AAB\" is not a rating"]);
    assert_eq!(bond("100,100,,,Renault").warned("\"Renault\"")[0].issuer, crate::assets::Issuer::Corporate);
    let state = bond("50000,50000,500,,État").clean().remove(0);
    assert_eq!(state.issuer, crate::assets::Issuer::Sovereign);
    assert_close(state.market_value, 50_000.0, 1e-8);
    for (rating, step) in [
        ("AAA", Some(0)),
        ("Aa2", Some(1)),
        ("BBB-", Some(3)),
        ("Ba1", Some(4)),
        ("5", Some(5)),
        ("D", Some(6)),
        ("NR", None),
    ] {
        assert_eq!(bond(&format!("100,100,,{rating},")).clean()[0].credit_step, step, "{rating}");
    }
}

#[test]
fn holdings_follow_their_class_unless_they_name_an_index() {
    let holdings = |rows: &str| {
        let text = format!("holding_id,class,vnc,val_marche,index,purchase_weight\n{rows}");
        read(text, json!({}), |reader, source| reader.holdings(source))
    };
    let lines = holdings("A,Immobilier,0,0,,\nB,equity,1,2,world,0.5").clean();
    assert_eq!((&*lines[0].index, &*lines[1].index, lines[1].market_value), ("property", "world", 2.0));
    holdings("A,equity,1,1,,\nB,equity,1,2,,0.5").refused(&["row 2", "all or none"]);
}

#[test]
fn a_total_with_every_cell_filled_is_left_out_or_refused() {
    let holdings = |rows: &str| {
        read(format!("holding_id;class;vnc;val_marche\n{rows}"), json!({}), |reader, source| reader.holdings(source))
    };
    let shares = "Total SE;actions;100;120\nB;actions;200;210\n";
    let subtotals = "Total actions;actions;300;330\nC;immo;50;70\nTotal immo;immo;50;70\nTotal;actions;350;400\n";
    let ids: Vec<String> = holdings(&format!("{shares}{subtotals}")).clean().into_iter().map(|line| line.id).collect();
    assert_eq!(ids, ["Total SE", "B", "C"]);
    holdings(&format!("{shares}Total actions;actions;301;331")).refused(&["row 4", "named like a total"]);
    policies(format!("{FUND}Total,2025,M,62,0,1235768,0,0,\n")).refused(&["row 5", "named like a total"]);
}

#[test]
fn a_total_is_told_by_its_label_where_rows_have_no_identifier() {
    let settings = serde_json::json!({"constants": {"class": "equity"}, "ignore": ["Remarque"]});
    for (label, lines) in [("Total", 2), ("", 2), ("C", 3)] {
        let file = format!("Remarque,market_value,book_value\nA,60000,60000\nB,40000,40000\n{label},100000,100000\n");
        assert_eq!(
            read(file, settings.clone(), |reader, source| reader.holdings(source)).clean().len(),
            lines,
            "{label}"
        );
    }
}

#[test]
fn a_unit_that_is_not_in_a_header_is_not_dropped_in_silence() {
    let titled = format!("Montants en milliers d'euros\n{FUND}");
    policies(&titled).warned("the title says");
    policies_with(&titled, serde_json::json!({"times": {"euro_reserve": 1000}})).clean();
    let mapped = |header: &str, field: &str| {
        policies_with(
            format!("sex,age,unit_reserve,{header}\nF,50,9,1200\n"),
            serde_json::json!({"columns": {field: header}}),
        )
    };
    mapped("PM (MAD)", "euro_reserve").refused(&["not in euros"]);
    assert_eq!(mapped("PM (centimes)", "euro_reserve").clean()[0].euro.reserve, 12.0);
    mapped("Prime mensuelle", "euro_premium").warned("a year's amount");
}

#[test]
fn a_record_that_header_replaces_is_warned_of() {
    let settings = serde_json::json!({"header": ["policy_id", "sex", "age", "euro_reserve"], "header_row": 1});
    assert_eq!(policies_with("A,F,50,1000\nB,F,50,500\n", settings).warned("row 1 looks like data").len(), 1);
}
