//! Closings of random funds.

use serde_json::json;

use super::identities::assert_consistent;
use super::{COLUMNS, ROUNDING, edit_pipeline, next_closing, random_closing, step};
use crate::support::{Project, Random, Table, assert_close};

/// Makes every step of the first period differ from what was expected.
pub fn add_surprises(project: &Project, seed: u64) {
    let random = &mut Random::new(1000 + seed);
    let mut changed = |name: &str, columns: &[&str], low: f64, high: f64| {
        let level = random.between(low, high);
        let rows = project.csv(&format!("{name}.csv"));
        let rows = rows.iter().cloned().map(|mut row| {
            for column in columns {
                row.set(column, row.number(column) * level * random.between(0.98, 1.02));
            }
            row
        });
        project.write(&format!("real_{name}.csv"), rows.collect::<Table>().to_csv());
        format!("real_{name}.csv")
    };
    let inputs = json!({
        "policies": changed("policies", &["euro_reserve", "unit_reserve"], 0.85, 1.05),
        "holdings": changed("holdings", &["market_value"], 0.5, 1.5),
        "curve": changed("curve", &["rate"], 0.5, 1.5),
    });
    edit_pipeline(project, |pipeline| {
        let stage = &mut pipeline["stages"]["ifrs17"];
        stage["closing"] = json!({
            "inputs": inputs,
            "assumptions": {"lapse_factor": random.between(0.5, 2.0), "expenses": {"per_policy": 45}},
            "scenarios": {"indices": {"equity": {"volatility": random.between(0.1, 0.3)}}},
        });
        stage["actuals"] = json!({
            "premiums": {"2026": random.between(1.7e5, 1.9e5)},
            "benefits": {"2004": random.up_to(2e5), "2019": random.up_to(2e5)},
            "annuities": {"pensions": random.up_to(4e4)},
            "expenses": {"2026": 4000},
            "acquisition_costs": {"2026": random.up_to(4000.0)},
            "withdrawn": random.between(-1e4, 3e4),
        });
    });
}

/// Adds the sales to the real policies. Without them their groups end, and release their premiums at once.
fn keep_the_sales(project: &Project) {
    let mut real = project.csv("real_policies.csv");
    for sale in &project.csv("new.csv") {
        let mut row = real[0].clone();
        for name in real[0].columns() {
            row.set(name, if sale.columns().contains(name) { sale.text(name) } else { String::new() });
        }
        for money in ["euro", "unit"] {
            row.set(&format!("{money}_reserve"), sale.number(&format!("{money}_top_up")));
            row.set(&format!("{money}_top_up"), 0);
        }
        real.0.push(row);
    }
    project.write("real_policies.csv", real.to_csv());
}

#[test]
fn a_closing_adds_up_and_ends_on_a_direct_valuation() {
    let (mut with_csm, mut with_loss) = (0, 0);
    for seed in 0..10 {
        let project = random_closing(seed, 12);
        add_surprises(&project, seed);
        keep_the_sales(&project);
        let output = project.run("out", &["stages.ifrs17.compare_keys=true"]);
        assert_consistent(&format!("seed {seed}"), &output);
        with_csm += usize::from(output.figure("ifrs17", "csm") > 0.0);
        with_loss += usize::from(output.figure("ifrs17", "loss_component") > 0.0);

        let direct = next_closing(&project, "out", "direct", &["stages.ifrs17=null", "stages.valuation={}"]);
        let closing = output.figure("ifrs17", "best_estimate") + output.figure("ifrs17", "excluded_expenses");
        let valued = direct.figure("valuation", "adjusted_best_estimate");
        assert_close(format!("seed {seed}: closing best estimate"), closing, valued, ROUNDING);
    }
    assert!(with_csm >= 3 && with_loss >= 3, "{with_csm} closings have a CSM and {with_loss} a loss");
}

#[test]
fn profit_over_the_life_of_a_fund_is_what_the_insurer_withdrew() {
    for seed in 10..20 {
        let horizon = [1, 2, 5, 7][seed as usize % 4];
        let project = random_closing(seed, horizon);
        if horizon > 1 {
            add_surprises(&project, seed);
        }
        let output = project.run("out", &[&format!("stages.ifrs17.periods={horizon}")]);
        assert_consistent(&format!("seed {seed}"), &output);
        let (years, balances) = (output.table("ifrs17"), output.table("ifrs17_balances"));
        assert_close(format!("seed {seed}: profit"), years.sum("profit"), years.sum("withdrawn"), ROUNDING);
        for column in COLUMNS.into_iter().chain(["mutualisation", "underlying_items", "deferred_acquisition_costs"]) {
            for left in balances.numbers(column) {
                assert_close(format!("seed {seed}: {column} at the end"), left, 0.0, ROUNDING);
            }
        }
    }
}

#[test]
fn as_expected_only_interest_cash_flows_time_value_and_releases_move() {
    for seed in 20..28_u64 {
        let project = random_closing(seed, 15);
        let has_scenarios = seed.is_multiple_of(2);
        edit_pipeline(&project, |pipeline| {
            pipeline["stages"] = json!({"ifrs17": {}});
            if !has_scenarios {
                pipeline["scenarios"] = json!(null);
            }
        });
        let output = project.run("out", &[]);
        let still = [
            "model_change",
            "new_business",
            "experience",
            "actual_return",
            "technical_assumptions",
            "financial_assumptions",
        ];
        for name in still.into_iter().chain((!has_scenarios).then_some("time_value")) {
            for column in COLUMNS {
                for moved in step(&output, name).numbers(column) {
                    assert_close(format!("seed {seed}: {name}, {column}"), moved, 0.0, ROUNDING);
                }
            }
        }
        assert!(step(&output, "cash_flows").sum("best_estimate").abs() > 100.0);
        assert_eq!(step(&output, "time_value").sum("best_estimate").abs() > 1.0, has_scenarios, "seed {seed}");
    }
}

#[test]
fn new_business_is_marginal_and_leaves_the_older_groups_as_they_were() {
    let project = random_closing(3, 15);
    // Those on shareholders' assets would set the best estimate apart from a valuation's.
    edit_pipeline(&project, |pipeline| pipeline["assumptions"]["expenses"]["on_assets"] = 0.into());
    let output = project.run("out", &[]);
    let added = step(&output, "new_business");
    for cohort in ["2004", "2019", "new business", "pensions"] {
        for column in COLUMNS {
            assert_close(format!("{cohort}, {column}"), added.with("cohort", cohort).sum(column), 0.0, ROUNDING);
        }
    }
    assert!(added.with("cohort", "2026-onerous").sum("loss_component") > 0.0);
    let flows = added.sum("best_estimate") + added.sum("risk_adjustment");
    assert_close("margin", added.sum("csm") - added.sum("loss_component"), -flows, ROUNDING);

    // The same contracts, valued as part of the stock.
    let (stock, new) = (project.csv("policies.csv"), project.csv("new.csv"));
    let mut policies = project.read("policies.csv");
    for row in &new {
        let field = |name: &String| if row.columns().contains(name) { row.text(name) } else { String::new() };
        policies += &(stock[0].columns().iter().map(field).collect::<Vec<_>>().join(",") + "\n");
    }
    project.write("policies.csv", policies);
    let direct = project.run("direct", &["stages.ifrs17=null", "stages.valuation={}"]);
    let with = step(&output, "opening").sum("best_estimate") + added.sum("best_estimate");
    assert_close("with new business", with, direct.figure("valuation", "adjusted_best_estimate"), ROUNDING);
}

#[test]
fn without_annual_cohorts_an_onerous_fund_is_one_group_but_for_its_sales() {
    let project = random_closing(4, 10);
    add_surprises(&project, 4);
    let by_cohort = project.run("by_cohort", &[]);
    let merged = project.run("merged", &["stages.ifrs17.annual_cohorts=false", "stages.ifrs17.compare_keys=true"]);
    assert_consistent("one group", &merged);
    let groups: Vec<_> = merged.table("ifrs17_balances").iter().map(|row| row.text("cohort")).collect();
    // The stock has a loss, so the profitable sales stay out of its group too.
    assert!(step(&merged, "opening").with("cohort", "all").sum("loss_component") > 0.0);
    assert_eq!(groups, ["2026", "2026-onerous", "all"]);
    for column in ["best_estimate", "risk_adjustment", "premiums", "benefits", "costs", "actual_return"] {
        assert_close(column, merged.figure("ifrs17", column), by_cohort.figure("ifrs17", column), ROUNDING);
    }
    let next = next_closing(&project, "merged", "next", &["stages.ifrs17.actuals.benefits.all=123456"]);
    for change in step(&next, "model_change").numbers("best_estimate") {
        assert_close("model change", change, 0.0, ROUNDING);
    }
    assert_close("benefits", next.table("ifrs17_reserves").with("cohort", "all").sum("benefits"), 123_456.0, ROUNDING);
}

#[test]
fn the_demo_closing_moves_at_every_step() {
    let project = Project::empty();
    project.almanach(&["init", "fund", "--policies", "150"]).succeeds();
    let run =
        ["run", "fund/pipelines/ifrs17.yaml", "--out", "out", "--set", "scenarios.count=8", "--set", "horizon=20"];
    project.almanach(&run).succeeds();
    let output = project.output("out");
    assert_consistent("demo", &output);
    for name in ["new_business", "experience", "actual_return", "technical_assumptions", "financial_assumptions"] {
        assert!(step(&output, name).sum("best_estimate").abs() > 1.0, "{name}");
    }
    assert_close(
        "withdrawn",
        output.figure("ifrs17", "withdrawn"),
        project.csv("fund/data/closing/actuals.csv").sum("withdrawn"),
        ROUNDING,
    );
}
