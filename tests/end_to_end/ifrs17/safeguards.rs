//! What an auditor relies on, on random closings.

use std::fs;

use serde_json::{Map, Value, json};

use super::every_setting::add_every_setting;
use super::random_closings::add_surprises;
use super::{ROUNDING, edit_pipeline, random_closing};
use crate::support::{Output, Project, Random, Table, assert_close, assert_tables_close};

/// A closing of four periods on scenario 0, with no sales and no risk adjustment.
fn plain_closing(seed: u64) -> Project {
    let project = random_closing(seed, 10);
    edit_pipeline(&project, |pipeline| {
        pipeline["scenarios"] = json!(null);
        pipeline["stages"] = json!({"ifrs17": {"periods": 4}});
    });
    project
}

#[test]
fn a_group_with_no_euro_money_closes_as_it_would_alone() {
    let (mut with_csm, mut with_loss) = (0, 0);
    for seed in 70..78_u64 {
        let project = plain_closing(seed);
        let mut policies = project.csv("policies.csv");
        for row in policies.0.iter_mut().filter(|row| row.text("cohort") == "new business") {
            row.set("unit_reserve", row.number("unit_reserve") + row.number("euro_reserve"));
            row.set("unit_fee", if seed % 4 < 2 { 0.02 } else { 0.0 });
            for column in ["euro_reserve", "euro_premium", "euro_top_up"] {
                row.set(column, 0);
            }
        }
        project.write("policies.csv", policies.to_csv());
        project.write("real_curve.csv", "maturity,rate\n1,0.011\n60,0.025\n");
        edit_pipeline(&project, |pipeline| {
            // A factor by cohort would name one that the group alone does not have.
            for factor in ["mortality_factor", "annuity_mortality_factor", "lapse_factor"] {
                pipeline["assumptions"][factor] = 1.into();
            }
            pipeline["stages"]["ifrs17"]["closing"] = json!({
                "inputs": {"curve": "real_curve.csv"},
                "assumptions": {"lapse_factor": 1.5, "expenses": {"per_policy": 45}},
            });
        });
        let together = project.run("together", &[]);

        project.write("policies.csv", policies.with("cohort", "new business").to_csv());
        edit_pipeline(&project, |pipeline| {
            for input in ["pensions", "annuity_mortality", "bonds", "holdings"] {
                pipeline["inputs"][input] = json!(null);
            }
            pipeline["balance_sheet"] = json!({});
            pipeline["management"] = json!({});
        });
        let alone = project.run("alone", &[]);
        for table in ["ifrs17_movements", "ifrs17_income_items", "ifrs17_reconciliations"] {
            let own = together.table(table).with("cohort", "new business");
            assert_tables_close(format!("seed {seed}: {table}"), &own, &alone.table(table), |_| ROUNDING);
        }
        with_csm += usize::from(alone.table("ifrs17").sum("csm") > 0.0);
        with_loss += usize::from(alone.table("ifrs17").sum("loss_component") > 0.0);
    }
    assert!(with_csm >= 2 && with_loss >= 2, "{with_csm} groups have a CSM and {with_loss} a loss");
}

/// What reversed of a group's loss in a period. The first period also books the loss that it opens with.
fn reversal(output: &Output, period: usize, cohort: &str) -> f64 {
    let rows = |table: &str| output.table(table).with("period", period).with("cohort", cohort);
    let booked = rows("ifrs17_income_items").with("item", "losses_and_reversals").sum("amount");
    let movements = rows("ifrs17_movements");
    let recognised = |step: &str| movements.with("step", step).sum("loss_component");
    booked + recognised("new_business") + if period == 1 { recognised("opening") } else { 0.0 }
}

#[test]
fn no_loss_reverses_when_all_is_as_expected() {
    let mut checked = 0;
    for seed in 80..92 {
        let project = plain_closing(seed);
        let output = project.run("out", &["stages.ifrs17.new_business=new.csv"]);
        let closings = output.table("ifrs17_movements").with("step", "closing");
        for period in 1..=4 {
            let groups = closings.with("period", period);
            if groups.sum("csm") == 0.0 {
                continue;
            }
            for group in &groups {
                let reversed = reversal(&output, period, &group.text("cohort"));
                assert!(reversed < ROUNDING, "seed {seed}, {}: {reversed} reverses", group.key());
                checked += usize::from(group.number("loss_component") > 0.0);
            }
        }
    }
    assert!(checked >= 10, "only {checked} losses stand beside a CSM");
}

#[test]
fn revenue_is_never_negative() {
    let mut at_nil = 0;
    for seed in 100..108_u64 {
        let project = random_closing(seed, 6);
        add_surprises(&project, seed);
        if seed >= 104 {
            add_every_setting(&project);
        }
        let output = project.run("out", &["stages.ifrs17.periods=6"]);
        for row in &output.table("ifrs17_income").with("line", "revenue") {
            assert!(row.number("amount") > -ROUNDING, "seed {seed}, {}: {}", row.key(), row.number("amount"));
            at_nil += usize::from(row.number("amount") < ROUNDING);
        }
    }
    assert!(at_nil > 0, "no run-off of a loss reaches its limit");
}

/// A file of the closing position that the run `expected` wrote.
fn closing_contracts(project: &Project, name: &str) -> Table {
    fs::create_dir(project.path(name)).unwrap();
    let written = project.path(&format!("expected/closing/{name}.parquet"));
    fs::copy(written, project.path(name).join("part.parquet")).unwrap();
    Table::from_parquet(&project.path(name))
}

#[test]
fn with_credited_given_a_closing_file_that_lost_a_contract_is_refused() {
    for seed in 110..113 {
        let (project, random) = (plain_closing(seed), &mut Random::new(seed));
        edit_pipeline(&project, |pipeline| pipeline["stages"] = json!({"ifrs17": {"new_business": "new.csv"}}));
        let expected = project.run("expected", &[]);
        let mut credited = Map::new();
        for row in &expected.table("ifrs17_reserves") {
            credited.insert(row.text("cohort"), Value::from(row.number("credited")));
        }
        // Either total turns off the older control of the reserves.
        let (total, column) = if seed % 2 == 0 { ("return", "actual_return") } else { ("withdrawn", "withdrawn") };
        edit_pipeline(&project, |pipeline| {
            let stage = &mut pipeline["stages"]["ifrs17"];
            stage["closing"] = json!({"inputs": {"policies": "real_policies.csv", "pensions": "real_pensions.csv"}});
            stage["actuals"] = json!({"credited": credited, total: expected.figure("ifrs17", column)});
        });
        let files =
            ["policies", "pensions"].map(|name| (format!("real_{name}.csv"), closing_contracts(&project, name)));
        for (file, rows) in &files {
            project.write(file, rows.to_csv());
        }
        assert_close("CSM", project.run("whole", &[]).figure("ifrs17", "csm"), expected.figure("ifrs17", "csm"), 0.01);

        for (file, rows) in &files {
            for _ in 0..5 {
                let mut short = rows.clone();
                let lost = short.0.remove(random.whole(0, rows.len() - 1));
                project.write(file, short.to_csv());
                let finished = project.try_run("short", &[]);
                assert_eq!(finished.code, Some(2), "seed {seed}, without {}: {finished}", lost.key());
                finished.logs(&["credited"]);
            }
            project.write(file, rows.to_csv());
        }
    }
}
