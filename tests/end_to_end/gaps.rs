//! Cash-flow gaps and durations, against closed forms on a flat curve.

use crate::support::{Project, Table, assert_close};

const RATE: f64 = 0.03;

/// A par bond of 1,000 with `maturity` years left, and shares of 100 that pay out 2% a year.
fn assets(maturity: usize, stage: &str) -> Project {
    let project = Project::empty();
    project.write("curve.csv", format!("maturity,rate\n1,{RATE}\n60,{RATE}\n"));
    project
        .write("bonds.csv", format!("bond_id,nominal,coupon_rate,maturity,book_value\nB,1000,{RATE},{maturity},1000"));
    project.write("holdings.csv", "holding_id,class,book_value,market_value,income_yield\nE,equity,100,100,0.02");
    project.write(
        "pipeline.yaml",
        format!(
            "valuation_date: 2025-12-31\nhorizon: 6\nmanagement: {{crediting: fixed, terminal_gains_share: 0}}\nstages: {stage}\n\
             inputs:\n  curve: curve.csv\n  bonds: bonds.csv\n  holdings: holdings.csv\n"
        ),
    );
    project
}

fn power(base: f64, exponent: usize) -> f64 {
    (0..exponent).map(|_| base).product()
}

/// Checks every row, given the liabilities' net flow in each year from 1.
fn assert_gaps(gaps: &Table, maturity: usize, liabilities: [f64; 6]) {
    assert_eq!(gaps.len(), 6);
    let mut cumulative = 0.0;
    for ((year, row), liability) in (1..).zip(gaps).zip(liabilities) {
        let bond = if year <= maturity { 1000.0 * RATE } else { 0.0 } + if year == maturity { 1000.0 } else { 0.0 };
        let flows = bond + 2.0 * power(1.0 + RATE, year) * power(0.98, year - 1);
        cumulative += flows - liability;
        assert_close(year, row.number("asset_flows"), flows, 1e-8);
        assert_close(year, row.number("liability_flows"), liability, 1e-8);
        assert_close(year, row.number("gap"), flows - liability, 1e-8);
        assert_close(year, row.number("cumulative_gap"), cumulative, 1e-8);
        if year <= maturity {
            let duration = (1.0 + RATE) / RATE * (1.0 - 1.0 / power(1.0 + RATE, maturity + 1 - year));
            assert_close(year, row.number("asset_duration"), duration, 1e-10);
        } else {
            assert_eq!(row.optional("asset_duration"), None);
        }
    }
}

#[test]
fn the_valuation_holds_the_euro_account_against_the_opening_assets() {
    // The longer bond outlives the horizon. The units, which pay their own benefits, change nothing.
    for (maturity, units) in [(4, 0), (40, 700)] {
        let project = assets(maturity, "{valuation: {}}");
        let policies = "policy_id,sex,age,euro_reserve,unit_reserve,guaranteed_rate,term\n";
        project.write("policies.csv", format!("{policies}A,F,40,400,{units},0.02,2\nB,F,40,500,{units},0.02,5"));
        let deaths: String = (0..110).map(|age| format!("{age},0\n")).collect();
        project.write("mortality.csv", format!("age,qx\n{deaths}110,1\n"));
        let output = project.run("out", &["inputs.policies=policies.csv", "inputs.mortality=mortality.csv"]);
        let (gaps, first, second) = (output.table("cash_flow_gaps"), 400.0 * power(1.02, 2), 500.0 * power(1.02, 5));
        assert_gaps(&gaps, maturity, [0.0, first, 0.0, 0.0, second, 0.0]);

        let values = [(2, first), (5, second)].map(|(t, flow)| (t, flow / power(1.0 + RATE, t)));
        for (start, row) in gaps[..5].iter().enumerate() {
            let left = || values.iter().filter(|(t, _)| *t > start);
            let dated: f64 = left().map(|(t, value)| (t - start) as f64 * value).sum();
            assert_close(start, row.number("liability_duration"), dated / left().map(|of| of.1).sum::<f64>(), 1e-10);
        }
    }
}

#[test]
fn generations_pay_at_mid_year_and_net_their_subscriptions() {
    let project = assets(6, "{generations: {generations: generations.csv, subscriptions: subscriptions.csv}}");
    project.write("generations.csv", "generation,maturity_year\nA,2027\nB,2030");
    project.write("subscriptions.csv", "generation,year,amount\nA,2025,400\nB,2025,500\nB,2026,100");
    let gaps = project.run("out", &[]).table("generation_gaps");
    assert_eq!(gaps[0].number("calendar_year"), 2026.0);
    assert_gaps(&gaps, 6, [-100.0, 400.0, 0.0, 0.0, 600.0, 0.0]);
    let second = 600.0 / power(1.0 + RATE, 3);
    assert_close("duration", gaps[0].number("liability_duration"), 1.5 + 3.0 * second / (400.0 + second), 1e-10);
    assert_eq!(gaps[5].optional("liability_duration"), None);
}
