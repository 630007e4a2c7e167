//! Each generation's accrued value, where surrenders come from, and how the payments are funded.

use crate::generations::{fund, random_fund};
use crate::support::{Random, Row, Table, assert_close};

const RECEIPTS: [&str; 6] = ["subscriptions", "coupons", "redemptions", "holdings_income", "cash_interest", "sales"];
const PAYMENTS: [&str; 3] = ["benefits", "asset_expenses", "reinvestment"];

#[track_caller]
fn assert_figures(row: &Row, figures: &[(&str, f64)]) {
    for (column, expected) in figures {
        assert_close(format!("{column}, {}", row.key()), row.number(column), *expected, 1e-9);
    }
}

/// 0 if the year has no row.
fn sum_in_year(table: &Table, year: &Row, column: &str) -> f64 {
    let rows = table.iter().filter(|row| row.cell("calendar_year") == year.cell("calendar_year"));
    rows.map(|row| row.number(column)).sum()
}

#[test]
fn a_surrender_is_traced_to_its_subscriptions_and_leaves_the_rest_to_accrue() {
    // The 130 take all of 2021, then 30 of A's subscription of 2022.
    let project = fund("A,2026,0.04,0\nB,2027,0.02,0", "A,2021,100\nA,2022,50\nB,2022,200", "2023,130,");
    let output = project.run("out", &[]);
    let surrenders = output.table("generation_surrenders");
    assert_eq!((surrenders.len(), surrenders.with("generation", "A").with("calendar_year", 2023).len()), (2, 2));
    assert_figures(&surrenders[0], &[("subscription_year", 2021.0), ("capital", 100.0), ("value", 106.08)]);
    assert_figures(&surrenders[1], &[("subscription_year", 2022.0), ("capital", 30.0), ("value", 30.6)]);

    let values = output.table("generation_values");
    let (a, b) = (values.with("generation", "A"), values.with("generation", "B"));
    assert_eq!(a.numbers("calendar_year"), [2021.0, 2022.0, 2023.0, 2024.0, 2025.0]);
    assert_figures(&a[1], &[("capital", 150.0), ("accrued_value", 106.08 + 51.0)]);
    assert_figures(&a[2], &[("capital", 20.0), ("accrued_value", 20.4 * 1.04)]);
    assert_figures(&b[1], &[("capital", 200.0), ("accrued_value", 202.0 * 1.02)]);
    let page = project.read("out/report.html");
    assert!(page.contains("Accrued value by generation") && page.contains("Where surrenders come from"));
}

#[test]
fn the_funded_view_of_a_bond_and_some_cash() {
    // The curve is flat at 3%, so bonds that pay 3% stay at par.
    let project = fund("A,2027,0,0\nB,2028,0,0", "A,2025,300\nB,2025,500", "");
    project.write("bonds.csv", "bond_id,nominal,coupon_rate,maturity,book_value\nB,1000,0.03,1,1000\n");
    let settings = [
        "inputs.bonds=bonds.csv",
        "balance_sheet.cash=100",
        "management.investment={strategy: constant_mix, weights: {bonds: 1}}",
    ];
    let years = project.run("out", &settings).table("generation_funding");
    assert_eq!(years.numbers("calendar_year"), [2026.0, 2027.0, 2028.0]);
    assert_figures(&years[0], &[("opening_cash", 100.0), ("cash_interest", 3.0), ("coupons", 30.0)]);
    assert_figures(&years[0], &[("redemptions", 1000.0), ("reinvestment", 1133.0), ("sales", 0.0)]);

    // A benefit is borrowed for half a year, until bonds are sold.
    let half_year = 1.03_f64.sqrt() - 1.0;
    let sold = 300.0 * (1.0 + half_year) - 33.99;
    assert_figures(&years[1], &[("coupons", 33.99), ("benefits", 300.0), ("cash_interest", -300.0 * half_year)]);
    assert_figures(&years[1], &[("sales", sold), ("reinvestment", 0.0), ("closing_cash", 0.0)]);
    let left = 1133.0 - sold;
    assert_figures(&years[2], &[("sales", left), ("closing_cash", 1.03 * left - 500.0 * (1.0 + half_year))]);
    assert!(project.read("out/report.html").contains("How the payments are funded"));
}

#[test]
fn the_details_add_up_and_the_funded_view_ends_at_the_final_surplus() {
    for seed in 0..18 {
        let random = &mut Random::new(seed);
        let (project, ..) = random_fund(random, false);
        let mut bonds = String::from("bond_id,nominal,coupon_rate,maturity,book_value\n");
        for line in 0..3 {
            let (nominal, coupon, maturity) = (random.whole(100, 3000), random.up_to(0.06), random.whole(1, 25));
            bonds += &format!("B{line},{nominal},{coupon:.4},{maturity},{}\n", nominal + 5);
        }
        project.write("bonds.csv", bonds);
        project.write(
            "holdings.csv",
            "holding_id,class,book_value,market_value,income_yield\nE,equity,800,600,0.02\nP,property,300,400,0.05\n",
        );
        let mode = ["contractual", "exhaust", "match"][seed as usize % 3];
        let strategy = ["constant_mix", "buy_and_hold"][seed as usize % 2];
        let mut cash = random.up_to(500.0);
        let settings = [
            "inputs={curve: curve.csv, bonds: bonds.csv, holdings: holdings.csv}",
            &format!("balance_sheet.cash={cash}"),
            &format!("assumptions.expenses.on_assets={}", random.up_to(0.005)),
            &format!("management.investment.strategy={strategy}"),
            &format!("stages.generations.mode={mode}"),
            &format!("stages.generations.long_term_reserve_share={}", if mode == "match" { 0.0 } else { 0.1 }),
        ];
        let output = project.run("out", &settings);

        for year in &output.table("generation_funding") {
            let what = format!("seed {seed}, {}", year.key());
            assert_close(&what, year.number("opening_cash"), cash, 1e-7);
            cash += RECEIPTS.iter().map(|column| year.number(column)).sum::<f64>();
            cash -= PAYMENTS.iter().map(|column| year.number(column)).sum::<f64>();
            assert_close(&what, year.number("closing_cash"), cash, 1e-7);
        }
        assert_close(seed, cash, output.figure("generations", "final_surplus"), 1e-7);

        let (values, surrenders) = (output.table("generation_values"), output.table("generation_surrenders"));
        let flows = output.table("generation_flows").with("kind", "surrender");
        for year in &output.table("generation_years") {
            let what = format!("seed {seed}, {}", year.key());
            assert_close(&what, sum_in_year(&values, year, "accrued_value"), year.number("reserve"), 1e-7);
            for column in ["capital", "value"] {
                assert_close(&what, sum_in_year(&surrenders, year, column), sum_in_year(&flows, year, column), 1e-7);
            }
        }
    }
}
