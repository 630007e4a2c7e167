//! Concentration, currency and default, and the special bonds and equities.

use super::by_hand::{CASH, Fund, Scenarios};
use super::solvency::{STAGE, assert_stress, base};
use crate::support::{Row, assert_close};

const IMPORTED: Scenarios = Scenarios::Imported;
const WITH_COUNTERPARTIES: &str = "stages.solvency.counterparties=counterparties.csv";

/// It has 555,000 of bonds and holdings, and a bank, a reinsurer and some debtors.
pub fn with_every_risk() -> Fund {
    let fund = Fund::new(IMPORTED);
    fund.add_column("bonds.csv", "issuer_group", &["France", "=Maker", "Bank", ""]);
    fund.add_column("bonds.csv", "exposure_currency", &["EUR", "usd", "", "GBP"]);
    fund.add_column("holdings.csv", "issuer_group", &["", "", "Tower"]);
    fund.add_column("holdings.csv", "exposure_currency", &["USD", "euro", "€"]);
    let rows = "Bank,1,A,10000,\nReinsurer,1,BBB,5000,no\nBroker,2,,200,yes\nLoans,2,,2000,\n";
    fund.project.write("counterparties.csv", format!("name,type,rating,exposure,overdue\n{rows}"));
    fund
}

fn id(row: &Row) -> String {
    row.text(&row.columns()[0])
}

#[test]
fn each_currency_equals_a_run_with_its_lines_changed_by_hand() {
    let project = with_every_risk().project;
    let (risks, before) = (project.run("out", &[STAGE]).table("solvency_risks"), base(IMPORTED).worth());
    for (currency, lines) in [("USD", &["B2", "H1"][..]), ("GBP", &["B4"])] {
        for (direction, factor) in [("up", 1.25), ("down", 0.75)] {
            let fund = base(IMPORTED);
            for file in ["bonds.csv", "holdings.csv"] {
                fund.scale(file, "market_value", |row| if lines.contains(&id(row).as_str()) { factor } else { 1.0 });
            }
            assert_stress(&risks, &format!("currency_{currency}_{direction}"), IMPORTED, before, fund.worth());
        }
    }
    let net = |name: &str| risks.with("risk", name).sum("net");
    assert_close("currency", net("currency"), net("currency_USD_down") + net("currency_GBP_down"), 1e-9);
}

#[test]
fn the_names_lose_the_concentration_requirement_in_proportion_to_their_losses() {
    let project = with_every_risk().project;
    let output = project.run("out", &[STAGE]);
    let (maker, bank) = (0.27 * (120_000.0 - 0.015 * 555_000.0), 0.21 * (80_000.0 - 0.03 * 555_000.0));
    let (gross, names) = (f64::sqrt(maker * maker + bank * bank), output.table("solvency_concentration"));
    assert_close("maker", names.with("issuer_group", "=Maker").sum("concentration_loss"), maker, 1e-9);
    assert_eq!(names.with("name_kind", "building").only().number("concentration_loss"), 0.0);

    let fund = base(IMPORTED);
    fund.change("bonds.csv", |row| {
        let loss = [("B2", maker), ("B3", bank)].iter().find(|line| line.0 == id(row)).map_or(0.0, |line| line.1);
        row.set("market_value", row.number("market_value") - gross * loss / (maker + bank));
    });
    let (row, before, after) =
        (output.table("solvency_risks").with("risk", "concentration"), base(IMPORTED).worth(), fund.worth());
    after.assert_is(row.only());
    assert_close("gross", row.sum("gross"), gross, 1e-9);
    assert_close("net", row.sum("net"), gross + after.best_estimate - before.best_estimate, 1e-6);
}

#[test]
fn the_net_default_risk_follows_a_loss_of_cash() {
    let project = with_every_risk().project;
    let risks = project.run("out", &[WITH_COUNTERPARTIES]).table("solvency_risks");
    let (type_1, whole) = (risks.with("risk", "default_type_1"), risks.with("risk", "default"));
    assert_close("type 1", type_1.sum("gross"), 1_133.862_8, 5e-5);
    assert_close("gross", whole.sum("gross"), 1_527.228_2, 5e-5);
    base(IMPORTED).set(format!("balance_sheet.cash={}", CASH - type_1.sum("gross"))).worth().assert_is(type_1.only());
    let net = type_1.sum("net");
    assert_close("net", whole.sum("net"), f64::sqrt(net * net + 1.5 * net * 480.0 + 480.0 * 480.0), 1e-9);
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}

#[test]
fn an_amount_that_is_given_replaces_the_computed_one() {
    let project = with_every_risk().project;
    let given = "stages.solvency={default_risk: 0, concentration_risk: 20, currency_risk: 30}";
    let risks = project.run("out", &[given, WITH_COUNTERPARTIES]).table("solvency_risks");
    for (name, amount) in [("default", 0.0), ("concentration", 20.0), ("currency", 30.0)] {
        let row = risks.with("risk", name);
        assert_eq!((row.sum("gross"), row.sum("net")), (amount, amount));
    }
}

#[test]
fn a_risk_with_no_data_is_warned_of() {
    let words = ["default risk counts as 0", "concentration risk counts as 0", "currency risk counts as 0"];
    Fund::new(IMPORTED).project.check(&[STAGE]).succeeds().logs(&words);
    assert!(!with_every_risk().project.check(&[WITH_COUNTERPARTIES]).succeeds().stderr.contains("counts as 0"));
    let fund = with_every_risk();
    fund.project.write("bonds.csv", Fund::new(IMPORTED).project.read("bonds.csv"));
    let checked = fund.project.check(&[WITH_COUNTERPARTIES]);
    checked.succeeds().logs(&["bonds that have no column issuer_group", "bonds that have no column exposure_currency"]);
    assert!(!checked.stderr.contains("holdings that"));
}

#[test]
fn a_dash_is_no_issuer_group_and_a_sovereign_in_dollars_is_warned_of() {
    let project = with_every_risk().project;
    project.edit("bonds.csv", "=Maker", "-").edit("bonds.csv", "France,EUR", "France,USD");
    project.try_run("out", &[STAGE]).succeeds().logs(&["B1", "no member state's"]);
    assert_eq!(project.output("out").table("solvency_concentration").len(), 2);
}

#[test]
fn faulty_counterparties_and_currencies_are_refused() {
    for (file, from, to, words) in [
        ("counterparties.csv", "Bank,1", "Bank,3", &["counterparties.csv", "row 2", "type", "write one of: 1"][..]),
        ("counterparties.csv", "BBB", "Good", &["row 3", "rating", "not a rating"]),
        ("counterparties.csv", "5000,no", "5000,yes", &["row 3", "overdue", "only type 2"]),
        ("counterparties.csv", "200,yes", "200,150", &["row 4", "overdue", "true"]),
        ("counterparties.csv", "10000", "-10000", &["row 2", "exposure"]),
        ("bonds.csv", "usd", "dollar", &["B2", "exposure_currency", "three letters"]),
        ("holdings.csv", "0.01,2", "0.01,3", &["row 3", "equity_type", "strategic"]),
    ] {
        with_every_risk().project.edit(file, from, to).check(&[WITH_COUNTERPARTIES]).fails(2, words);
    }
}

#[test]
fn special_equities_add_to_their_type_and_units_do_not_take_a_strategic_fall() {
    let project = Fund::new(IMPORTED).project;
    project.edit("holdings.csv", "0.025,1", "0.025,strategic").edit("holdings.csv", "0.01,2", "0.01,infrastructure");
    let output = project.run("out", &["stages.solvency.symmetric_adjustment=0.1"]);
    let lost = |name: &str| {
        output.figure("solvency", "market_value")
            - output.table("solvency_risks").with("risk", name).sum("market_value")
    };
    assert_close("type 1", lost("equity_type_1"), 0.22 * 60_000.0 + 0.49 * 60_000.0, 1e-8);
    assert_close("type 2", lost("equity_type_2"), 0.377 * 14_000.0, 1e-8);
}

#[test]
fn the_written_closing_keeps_groups_currencies_and_kinds() {
    let project = with_every_risk().project;
    project.edit("holdings.csv", "0.01,2", "0.01,long_term").edit("bonds.csv", "B3,corporate", "B3,covered");
    project.run("closed", &["stages.ifrs17={}"]);
    let next = ["run", "closed/closing/pipeline.yaml", "--out", "next", "--set", "stages={solvency: {}}"];
    project.almanach(&next).succeeds();
    let output = project.output("next");
    assert_eq!(output.table("solvency_concentration").len(), 3);
    assert!(output.table("solvency_risks").with("risk", "currency_GBP_down").sum("gross") > 0.0);
    assert!(output.table("solvency_templates").with("row", "R0231").with("column", "C0020").sum("amount") > 0.0);
}
