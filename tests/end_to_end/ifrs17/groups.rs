//! Groups of several cohorts, and the sales that join them or stay apart.

use serde_json::{Value, json};

use super::identities::assert_consistent;
use super::{COLUMNS, HALF_A_CENT, ROUNDING, fault, next_closing, random_closing, step};
use crate::support::{Output, assert_close};

fn group_names(output: &Output) -> Vec<String> {
    let mut names: Vec<_> = output.table("ifrs17_balances").iter().map(|row| row.text("cohort")).collect();
    names.sort();
    names
}

#[test]
fn onerous_sales_stay_apart_in_this_closing_and_the_next() {
    for (pipeline, settings, names) in [
        ("annual_true", &[][..], ["A", "N"]),
        ("annual_false", &[], ["N", "all"]),
        ("annual_true", &["stages.ifrs17.groups={savings: ['*']}"], ["N", "savings"]),
    ] {
        let project = fault("exemption", pipeline);
        let output = project.run("out", settings);
        assert_consistent(pipeline, &output);
        assert_close(pipeline, output.figure("ifrs17", "profit"), -4_000.0, HALF_A_CENT);
        assert_eq!(group_names(&output), names);
        if names[0] == "N" {
            let written: Value = serde_yaml::from_str(&project.read("out/closing/pipeline.yaml")).unwrap();
            assert_eq!(written["stages"]["ifrs17"]["groups"]["N"], json!(["N"]));
        }
        assert_eq!(group_names(&next_closing(&project, "out", "next", &[])), names);
    }
}

#[test]
fn profitable_sales_join_an_open_group() {
    let project = fault("exemption", "same_group");
    let by_name = ["stages.ifrs17.annual_cohorts=true", "stages.ifrs17.groups={savings: [A, '20??']}"];
    for (cohort, settings, group) in [("A", &[][..], "all"), ("A", &by_name, "savings"), ("2026", &by_name, "savings")]
    {
        let header = "policy_id,cohort,sex,age,euro_reserve,unit_top_up,unit_fee,term";
        project.write("nb2.csv", format!("{header}\nx,{cohort},M,40,0,1000,0.01,10\n"));
        let output = project.run(&format!("{cohort}-{group}"), settings);
        assert_consistent(group, &output);
        assert_eq!(group_names(&output), [group]);
        // The sale is a hundredth of the contract in force.
        assert_close("margin", step(&output, "new_business").sum("csm"), 95.62, HALF_A_CENT);
    }
}

#[test]
fn onerous_sales_may_not_hide_in_a_cohort_that_has_a_csm() {
    let project = fault("exemption", "annual_false");
    project.edit("nb.csv", "N,N,", "N,A,");
    project.try_run("out", &[]).fails(2, &["new_business", "a loss of 5,000.00", "a cohort of their own"]);
}

#[test]
fn a_cohort_belongs_to_exactly_one_group() {
    let project = fault("netting", "pipeline");
    for (groups, words) in [
        ("{first: [A, B], second: [B]}", &["groups", "\"B\"", "first", "second"][..]),
        ("{first: [A, B], second: ['?']}", &["groups", "\"A\"", "first", "second"]),
        ("{first: [A]}", &["groups", "\"B\"", "no group"]),
    ] {
        project.check(&[&format!("stages.ifrs17.groups={groups}")]).fails(2, words);
    }
    // A group that is named as its only cohort wins over a pattern.
    assert_eq!(group_names(&project.run("out", &["stages.ifrs17.groups={rest: ['*'], B: [B]}"])), ["B", "rest"]);
}

#[test]
fn the_table_of_new_business_gives_paragraph_107() {
    let project = fault("exemption", "annual_true");
    let sales = project.run("out", &[]).table("ifrs17_new_business");
    for (column, expected) in [
        ("inflows", 100_000.0),
        ("acquisition_costs", 5_000.0),
        ("other_outflows", 100_000.0),
        ("risk_adjustment", 0.0),
        ("csm", 0.0),
        ("loss_component", 5_000.0),
    ] {
        assert_close(column, sales.with("cohort", "N").sum(column), expected, ROUNDING);
        assert_eq!(sales.with("cohort", "A").only().optional(column), None);
    }
    assert!(project.run("none", &["stages.ifrs17.new_business=null"]).table("ifrs17_new_business").is_empty());
}

/// A published example reads 167,777 before, 162,975 in the joint fund and a transfer of +4,802 for the stock.
/// Its sales have −148 in the joint fund, a transfer of −4,802, and so a CSM of 4,950.
#[test]
fn the_sales_take_over_what_they_change_in_the_older_groups() {
    for seed in [1, 3, 4] {
        let project = random_closing(seed, 10);
        let output = project.run("out", &[]);
        let rows = output.table("ifrs17_new_business");
        assert_close("transfers", rows.sum("transfer"), 0.0, ROUNDING);
        assert!(rows.with("cohort", "2004").sum("transfer").abs() > 1.0, "seed {seed}");
        for row in &rows {
            let close = |name: &str, computed, expected| {
                assert_close(format!("seed {seed}, {}: {name}", row.key()), computed, expected, ROUNDING)
            };
            let after = row.number("joint_best_estimate") + row.number("transfer");
            let Some(inflows) = row.optional("inflows") else {
                close("an older group", after, row.number("best_estimate_before"));
                continue;
            };
            close("flows", row.number("acquisition_costs") + row.number("other_outflows") - inflows, after);
            close("margin", row.number("csm") - row.number("loss_component"), -after - row.number("risk_adjustment"));
            let booked = step(&output, "new_business").with("cohort", row.text("cohort"));
            close("best estimate", booked.sum("best_estimate"), after);
            for column in &COLUMNS[1..] {
                close(column, booked.sum(column), row.number(column));
            }
        }
    }
}
