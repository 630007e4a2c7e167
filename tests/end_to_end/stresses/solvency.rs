//! The stage `solvency`.

use rust_xlsxwriter::Workbook;

use super::by_hand::{CASH, Fund, POLICY_AGES, Scenarios, Worth};
use crate::support::{Project, RandomFund, Row, Table, assert_close, public_data};

pub const STAGE: &str = "stages.solvency={}";

/// The fund as the stage sees it before any stress.
pub fn base(scenarios: Scenarios) -> Fund {
    let mut fund = Fund::new(scenarios);
    fund.fix_targets().set("assumptions.future_premiums=false").scale("policies.csv", "euro_top_up", |_| 0.0);
    fund
}

/// Checks a stress's row against two separate runs.
#[track_caller]
pub fn assert_stress(risks: &Table, name: &str, scenarios: Scenarios, before: Worth, after: Worth) {
    let (rows, tolerance) = (risks.with("risk", name), 1e-10 * before.market_value);
    after.assert_is(rows.only());
    let loss = |provision: fn(Worth) -> f64| {
        (before.market_value - provision(before) - (after.market_value - provision(after))).max(0.0)
    };
    assert_close(name, rows.only().number("net"), loss(|worth| worth.best_estimate), tolerance);
    // A valuation does not adjust its guaranteed part, so it compares where the control variate is off.
    if matches!(scenarios, Scenarios::Imported) {
        assert_close(name, rows.only().number("gross"), loss(|worth| worth.guaranteed), tolerance);
    }
}

/// The corporate bonds are at par, where the modified duration is the value of an annuity.
fn spread_fall(bond: &Row) -> f64 {
    let coupon = bond.number("coupon_rate");
    let duration = (1.0 - libm::pow(1.0 + coupon, -bond.number("maturity"))) / coupon;
    match bond.text("rating").as_str() {
        "BBB" => 0.125 + 0.015 * (duration - 5.0),
        "A+" => 0.014 * duration,
        "NR" => 0.235 + 0.012 * (duration - 10.0),
        _ => 0.0,
    }
}

#[test]
fn each_market_stress_equals_a_run_with_its_inputs_changed_by_hand() {
    for scenarios in [Scenarios::Generated, Scenarios::Imported] {
        let project = Fund::new(scenarios).project;
        let output = project.run("out", &["stages.solvency={symmetric_adjustment: -0.04}"]);
        let (risks, curves) = (output.table("solvency_risks"), output.table("solvency_curves"));
        let before = base(scenarios).worth();
        before.assert_is(output.table("solvency").only());
        let check = |name: &str, by_hand: &dyn Fn(&mut Fund)| {
            let mut fund = base(scenarios);
            by_hand(&mut fund);
            assert_stress(&risks, name, scenarios, before, fund.worth());
        };
        for (name, column) in [("interest_up", "rate_up"), ("interest_down", "rate_down")] {
            let rates: Vec<_> = curves.iter().map(|row| (row.number("maturity"), row.number(column))).collect();
            check(name, &|fund| fund.move_curve(&rates));
        }
        check("equity_type_1", &|fund| fund.fall(&["H1"], Some("equity"), 0.35));
        check("equity_type_2", &|fund| fund.fall(&["H2"], None, 0.45));
        check("property", &|fund| fund.fall(&["H3"], Some("property"), 0.25));
        check("spread", &|fund| fund.scale("bonds.csv", "market_value", |bond| 1.0 - spread_fall(bond)));
    }
}

/// A life stress on some policies, made in the files and settings. Also gives what each is then worth.
fn life_stress(scenarios: Scenarios, name: &str, policies: &[&str]) -> (Worth, Table) {
    let (mut fund, mut paid) = (base(scenarios), 0.0);
    // Each policy is a cohort here, and has a life table of its own.
    for (file, id) in [("policies.csv", "policy_id"), ("pensions.csv", "member_id")] {
        fund.change(file, |row| row.set("cohort", row.text(id)));
    }
    let mut multiply = |keys: &[&str], factor: f64| {
        for (key, policy) in keys.iter().flat_map(|key| policies.iter().map(move |policy| (key, policy))) {
            fund.set(format!("assumptions.{key}.{policy}={factor}"));
        }
    };
    match name {
        "mortality" => multiply(&["mortality_factor", "annuity_mortality_factor"], 1.15),
        "longevity" => multiply(&["mortality_factor", "annuity_mortality_factor"], 0.8),
        "lapse_up" => multiply(&["lapse_factor"], 1.5),
        "lapse_down" => multiply(&["lapse_factor"], 0.5),
        "catastrophe" => {
            for (policy, age) in POLICY_AGES.iter().filter(|(policy, _)| policies.contains(policy)) {
                let rise = |row: &Row| if row.number("age") == *age { 0.0015 } else { 0.0 };
                fund.change(&format!("{policy}.csv"), |row| row.set("qx", row.number("qx") + rise(row)));
            }
        }
        _ => {
            let left = |row: &Row| if policies.contains(&row.text("cohort").as_str()) { 0.6 } else { 1.0 };
            let leaving = |file, column| -> f64 {
                fund.project.csv(file).iter().map(|row| (1.0 - left(row)) * row.number(column)).sum()
            };
            let euros = leaving("policies.csv", "euro_reserve") + leaving("pensions.csv", "reserve");
            paid = euros + leaving("policies.csv", "unit_reserve");
            for column in ["count", "euro_reserve", "unit_reserve", "euro_premium"] {
                fund.scale("policies.csv", column, left);
            }
            for column in ["count", "reserve", "annual_premium"] {
                fund.scale("pensions.csv", column, left);
            }
            fund.set(format!("balance_sheet.cash={}", CASH - euros));
        }
    }
    let Worth { market_value, best_estimate, guaranteed } = fund.set("stages.valuation.by_policy=true").worth();
    let [market_value, best_estimate, guaranteed] =
        [market_value, best_estimate, guaranteed].map(|amount| amount + paid);
    (Worth { market_value, best_estimate, guaranteed }, fund.project.output("by_hand").table("valuation_by_policy"))
}

#[test]
fn each_life_stress_equals_a_run_changed_by_hand_where_it_raises_the_provision() {
    for scenarios in [Scenarios::Generated, Scenarios::Imported] {
        let project = Fund::new(scenarios).project;
        let risks = project.run("out", &[STAGE]).table("solvency_risks");
        let ((before, values), all) = (life_stress(scenarios, "mortality", &[]), POLICY_AGES.map(|(policy, _)| policy));
        for name in ["mortality", "longevity", "lapse_up", "lapse_down", "lapse_mass", "catastrophe"] {
            // The last is an annuity in payment. It cannot lapse, and a catastrophe in its table would move its reserve.
            let mut policies = all[..all.len() - usize::from(!["mortality", "longevity"].contains(&name))].to_vec();
            let (_, on_all) = life_stress(scenarios, name, &policies);
            let tried = policies.len();
            policies.retain(|policy| {
                let (before, after) = (values.with("policy_id", policy), on_all.with("policy_id", policy));
                let reserve = before.sum("opening_euro_reserve") + before.sum("opening_unit_reserve");
                before.sum("best_estimate") < if name == "lapse_mass" { reserve } else { after.sum("best_estimate") }
            });
            assert!((1..tried).contains(&policies.len()), "{name} should spare some policies, and hits {policies:?}");
            assert_stress(&risks, name, scenarios, before, life_stress(scenarios, name, &policies).0);
        }
        let costs = "{per_policy: 33, on_reserve: 0.0011, on_premium: 0.0055, on_assets: 0.00088, inflation: 0.03}";
        let after = base(scenarios).set(format!("assumptions.expenses={costs}")).worth();
        assert_stress(&risks, "expense", scenarios, before, after);
    }
}

#[test]
fn dynamic_lapses_rise_too_and_no_rate_falls_by_more_than_20_points() {
    let corridor = |size: f64| {
        format!("assumptions.dynamic_lapse={{alpha: -0.04, beta: 0, gamma: 0.01, delta: 0.03, min: 0, max: {size}}}")
    };
    // The cohort, then its total rate, partial rate and greatest dynamic rate, before and after.
    for (name, cohort, before, after) in [
        ("lapse_up", "lean", [0.04, 0.02, 0.2], [0.06, 0.03, 0.3]),
        ("lapse_down", "rich", [0.6, 0.3, 0.0], [0.4, 0.15, 0.0]),
    ] {
        let fund = |[total, partial, dynamic]: [f64; 3]| {
            let fund = base(Scenarios::Generated);
            let lapses = format!("table,seniority,total_rate,partial_rate\ndefault,0,{total},{partial}\n");
            let policies = fund.project.csv("policies.csv").with("cohort", cohort).to_csv();
            fund.project.write("lapses.csv", lapses).write("policies.csv", policies);
            fund.project.edit("pipeline.yaml", "  pensions: pensions.csv\n", "");
            // With no profit sharing, the insurer's own assets do not blur who gains from a lapse.
            (fund, [corridor(dynamic), "management.crediting=fixed".to_owned()])
        };
        let (stressed, settings) = fund(before);
        let risks = stressed.project.run("out", &[STAGE, &settings[0], &settings[1]]).table("solvency_risks");
        let (mut by_hand, [dynamic, crediting]) = fund(after);
        by_hand.set(dynamic).set(crediting).worth().assert_is(risks.with("risk", name).only());
    }
}

/// 1,000 in euros at 0% and 500 in units, both paid after two years, on a flat curve of 3%.
#[test]
fn a_two_year_contract_gives_the_figures_worked_out_by_hand() {
    let project = Project::empty();
    project.write("policies.csv", "policy_id,sex,age,euro_reserve,unit_reserve,term\nP,M,40,1000,500,2\n");
    project
        .write("mortality.csv", "age,qx\n40,0\n41,0\n42,0\n43,1\n")
        .write("curve.csv", "maturity,rate\n1,0.03\n2,0.03\n");
    let pipeline = "valuation_date: 2025-12-31
horizon: 2
inputs: {policies: policies.csv, mortality: mortality.csv, curve: curve.csv}
balance_sheet: {cash: 1100}
assumptions: {exit_timing: 1, tax_rate: 0.25}
management: {crediting: fixed}
stages:
  solvency: {volatility_adjustment: 0.01, unit_expenses: 4, deferred_tax_absorption: 2, deferred_tax_liability: 30}
";
    let output = project.write("pipeline.yaml", pipeline).run("out", &[]);

    let euros = |rate: f64| 1000.0 / ((1.0 + rate) * (1.0 + rate));
    // The basic rate of 2% falls by 65%.
    let market = euros(0.017) - euros(0.03);
    let life_at = |rate: f64| {
        let (lapse, catastrophe) = (0.4 * (1000.0 - euros(rate)), 0.0015 * (1000.0 / (1.0 + rate) - euros(rate)));
        (lapse * lapse + 0.5 * lapse * catastrophe + catastrophe * catastrophe).sqrt()
    };
    let life = life_at(0.03);
    let basic = (market * market + 0.5 * market * life + life * life).sqrt();
    let operational = 0.0045 * euros(0.03) + 1.0;
    // The insurer that takes the contracts over has only their life risk to cap its operational risk.
    let taken_over = life_at(0.02) + f64::min(0.0045 * euros(0.02), 0.3 * life_at(0.02)) + 1.0;
    let risk_margin = 0.06 * taken_over * (1.0 / 1.02 + 1.02 / (1.02 * 1.02));
    let (scr, own_funds) = (basic + operational - 2.0, 1100.0 - euros(0.03) - risk_margin - 30.0);
    for (column, expected) in [
        ("best_estimate", euros(0.03) + 500.0),
        ("basic_scr", basic),
        ("operational_risk", operational),
        ("scr", scr),
        ("risk_margin", risk_margin),
        ("eligible_own_funds", own_funds),
        ("ratio", own_funds / scr),
    ] {
        assert_close(column, output.figure("solvency", column), expected, 1e-9);
    }
}

#[test]
fn gross_equals_net_without_discretionary_benefits_and_only_then() {
    let project = Fund::new(Scenarios::Generated).project;
    let output = project.run(
        "fixed",
        &[STAGE, "management.crediting=fixed", "management.terminal_gains_share=0", "balance_sheet.ppb=[]"],
    );
    assert_close("discretionary", output.figure("solvency", "discretionary"), 0.0, 1e-6);
    assert_close("absorption", output.figure("solvency", "provisions_absorption"), 0.0, 1e-6);
    assert!(output.figure("solvency", "basic_scr") > 1e4);
    for row in &output.table("solvency_risks") {
        assert_close(row.key(), row.number("gross"), row.number("net"), 1e-6);
    }
    assert!(project.run("shared", &[STAGE]).figure("solvency", "provisions_absorption") < -1e3);
}

#[test]
fn no_stress_of_a_random_fund_leaks() {
    let mut mass_lapses = 0;
    for seed in 1..=16 {
        let project = RandomFund { seed, pensions: seed % 2 == 0, is_real: seed % 4 == 0 }.project();
        let stage = format!("stages={{solvency: {{future_premiums: {}}}}}", seed % 3 == 0);
        let output = project.run("out", &[&stage, "stages.valuation=null", "controls.leak_tolerance=1e-12"]);
        let (base, mass) = (output.table("solvency"), output.table("solvency_risks").with("risk", "lapse_mass"));
        let [before, after] = [base.only(), mass.only()].map(|row| row.number("market_value"));
        assert_close("assets, with what a mass lapse pays", after, before, 1e-12 * before);
        mass_lapses += usize::from(mass.only().number("best_estimate") != base.only().number("best_estimate"));
    }
    assert!(mass_lapses >= 8, "only {mass_lapses} funds had a mass lapse");
    let project = Fund::new(Scenarios::Generated).project;
    project.try_run("out", &[STAGE, "controls.leak_tolerance=0"]).fails(3, &["the leak control failed"]);
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn shocked_curves_equal_those_published_for_2017() {
    let folder = public_data("curves");
    let file = |ending: &str| folder.join(format!("eur_20171231_no_va{ending}.csv"));
    let project = Fund::new(Scenarios::Generated).project;
    let curves = project.run("out", &[STAGE, &format!("inputs.curve={:?}", file(""))]).table("solvency_curves");
    for (column, ending) in [("rate_up", "_shock_up"), ("rate_down", "_shock_down")] {
        let published = Table::from_csv(&file(ending));
        assert_eq!((curves.len(), published.len()), (150, 150));
        for (row, expected) in curves.iter().zip(&published) {
            // Half of the fifth decimal, which they are rounded to.
            assert_close(
                format_args!("{}, {column}", row.key()),
                row.number(column),
                expected.number("rate"),
                0.5e-5 + 1e-12,
            );
        }
    }
}

/// A fund whose curve is in a workbook of EIOPA: 3% without the adjustment, and 0.2 point more up to 20 years with it.
fn with_eiopas_workbook() -> Project {
    let project = Fund::new(Scenarios::Generated).project;
    let mut workbook = Workbook::new();
    for (name, adjustment) in [("RFR_spot_no_VA", 0.0), ("RFR_spot_with_VA", 0.002)] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write_column(1, 2, ["Euro", "EUR_31_12_2025_SWP_LLP_20_EXT_40_UFR_3.30"]).unwrap();
        sheet.write_column(3, 2, [1.0, 20.0, 40.0, 3.3, 0.1, 10.0]).unwrap();
        let rates = (1..=150).map(|years| 0.03 + adjustment * f64::min(1.0, 20.0 / f64::from(years)));
        sheet.write_column(10, 1, 1..=150).unwrap().write_column(10, 2, rates).unwrap();
    }
    workbook.save(project.path("rfr.xlsx")).unwrap();
    project
}

#[test]
fn a_volatility_adjustment_at_odds_with_the_curve_is_a_warning() {
    let project = with_eiopas_workbook();
    for (adjusted, amount, warns) in
        [(true, 0.0, false), (true, 0.002, false), (true, 0.003, true), (false, 0.002, true), (false, 0.0, false)]
    {
        let curve = format!("inputs.curve={{file: rfr.xlsx, eiopa: {{volatility_adjustment: {adjusted}}}}}");
        let checked = project.check(&[&curve, &format!("stages.solvency.volatility_adjustment={amount}")]);
        assert_eq!(checked.succeeds().stderr.contains("stages.solvency.volatility_adjustment"), warns, "{checked}");
    }
}

#[test]
fn the_basic_curve_of_eiopas_workbook_is_its_sheet_without_the_adjustment() {
    let project = with_eiopas_workbook();
    let output = project.run("out", &[STAGE, "inputs.curve={file: rfr.xlsx, eiopa: {volatility_adjustment: true}}"]);
    let at_100 = output.table("solvency_curves").with("maturity", 100);
    assert_close("down", at_100.only().number("rate_down"), 0.0304 - 0.2 * 0.03, 1e-14);
    let last_year = output.table("solvency_run_off").with("year", 24);
    assert_close("discount", last_year.only().number("capital_discount"), libm::pow(1.03, -25.0), 1e-13);
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}

#[test]
fn doubtful_inputs_are_warned_of_and_wrong_ones_refused() {
    let project = Project::shipped("solvency");
    let own = "stages.solvency.parameters=config/standard_formula_2015.yaml";
    project.check(&[own, "valuation_date=2027-01-30"]).succeeds().logs(&["in force until 2027-01-29"]);
    for (setting, words) in [
        ("symmetric_adjustment=0.11", &["symmetric_adjustment", "±0.1"][..]),
        ("default_risk=-1", &["default_risk"]),
        ("rules=2027", &["rules", "parameters", "only one"]),
        ("rules=2020", &["rules", "2015 or 2027"]),
        ("surplus_funds=70", &["surplus_funds", "0.7"]),
        ("index_classes={equty: type_1}", &["index_classes.equty", "no such index", "\"equity\""]),
        ("index_classes={equity: type_3}", &["index_classes.equity", "unknown choice"]),
        ("parameters.property=25", &["property"]),
        (
            "parameters.basic_correlations=[[market, life, 0.2], [life, market, 0.3]]",
            &["life and market is given twice"],
        ),
        ("parameters.basic_correlations=[[market, lapse, 0.2]]", &["market and lapse", "of one module"]),
        ("parameters.interest.shocks=[[2, 0.7, 0.6], [1, 0.7, 0.7]]", &["by rising years"]),
    ] {
        project.check(&[own, &format!("stages.solvency.{setting}")]).fails(2, words);
    }
    let project = Fund::new(Scenarios::Generated).project;
    project.check(&[STAGE]).succeeds().logs(&["no rating", "unrated spread stress"]);
    project.edit("bonds.csv", "BBB", "BXB");
    project.try_run("out", &[STAGE]).fails(2, &["bonds.csv", "row 3", "rating", "\"BXB\"", "is not a rating"]);
}
