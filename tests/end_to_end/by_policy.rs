//! `valuation_by_policy`: each policy has the figures that it would have as a cohort of its own.

use crate::support::{Output, Project, RandomFund, Table, assert_close, assert_same_folders, assert_tables_close};

const BY_POLICY: &str = "stages.valuation={by_policy: true, cash_flows: false}";
const FIGURES: [&str; 5] = ["best_estimate", "euro_best_estimate", "unit_best_estimate", "guaranteed", "discretionary"];

fn assert_adds_up(output: &Output) {
    let (policies, tolerance) =
        (output.table("valuation_by_policy"), 1e-10 * output.figure("valuation", "market_value"));
    for name in FIGURES {
        assert_close(name, policies.sum(name), output.figure("valuation", name), tolerance);
        for cohort in &output.table("valuation_by_cohort") {
            let sum = policies.with("cohort", cohort.text("cohort")).sum(name);
            assert_close(format!("{name} of {}", cohort.key()), sum, cohort.number(name), tolerance);
        }
    }
}

/// Values the fund, then again with each row in a cohort named after it.
fn assert_as_own_cohorts(project: &Project, settings: &[&str]) {
    let output = project.run("out", &[settings, &[BY_POLICY]].concat());
    assert_adds_up(&output);
    for (file, id) in [("policies.csv", "policy_id"), ("pensions.csv", "member_id")] {
        if project.path(file).exists() {
            let mut rows = project.csv(file);
            for row in &mut rows.0 {
                row.set("cohort", row.text(id));
            }
            project.write(file, rows.to_csv());
        }
    }
    let alone = project.run("alone", &[settings, &["stages.valuation.cash_flows=false"]].concat());
    let (policies, cohorts) = (output.table("valuation_by_policy"), alone.table("valuation_by_cohort"));
    let tolerance = 1e-10 * output.figure("valuation", "market_value");
    assert_eq!(policies.len(), cohorts.len());
    for policy in &policies {
        let cohort = cohorts.with("cohort", policy.text("policy_id"));
        for name in FIGURES {
            assert_close(
                format!("{name} of {}", policy.key()),
                policy.number(name),
                cohort.only().number(name),
                tolerance,
            );
        }
    }
}

/// Factors by cohort would not follow a policy into its own.
const UNIFORM: [&str; 3] =
    ["assumptions.mortality_factor=1.2", "assumptions.annuity_mortality_factor=0.9", "assumptions.lapse_factor=1.3"];

#[test]
fn on_random_funds_a_policy_is_worth_what_its_own_cohort_would_be() {
    for fund in
        (300..320).flat_map(|seed| [RandomFund::savings(seed), RandomFund::with_pensions(seed), RandomFund::real(seed)])
    {
        println!("{fund:?}");
        assert_as_own_cohorts(&fund.project(), &UNIFORM);
    }
}

#[test]
fn policies_add_up_whatever_the_factors_the_scenario_count_and_the_merging() {
    let changes = ["scenarios.count=146", "scenarios=null", "stages.valuation.merge=false", "horizon=90"];
    for (seed, change) in (320..332).zip(changes.iter().cycle()) {
        assert_adds_up(&RandomFund::with_pensions(seed).project().run("out", &[BY_POLICY, change]));
    }
}

#[test]
fn the_last_euro_policies_bear_what_the_fund_pays_after_them() {
    for seed in 340..346 {
        let project = RandomFund::savings(seed).project();
        let mut policies = project.csv("policies.csv");
        for (place, row) in policies.0.iter_mut().enumerate().filter(|(_, row)| row.number("euro_reserve") > 0.0) {
            row.set("term", 1 + place % 3);
        }
        project.write("policies.csv", policies.to_csv());
        assert_as_own_cohorts(
            &project,
            &[&UNIFORM[..], &["horizon=12", "assumptions.expenses.on_assets=0.002"]].concat(),
        );
    }
}

#[test]
fn without_euro_money_a_cohorts_share_goes_by_reserves() {
    let project = RandomFund::savings(350).project();
    let rows = "A,x,M,40,1000\nB,x,M,40,3000\nC,y,F,70,500";
    project.write("policies.csv", format!("policy_id,cohort,sex,age,unit_reserve\n{rows}\n"));
    let settings = [&UNIFORM[..], &[BY_POLICY, "horizon=10", "assumptions.expenses.on_assets=0.002"]].concat();
    let output = project.run("out", &settings);
    assert_adds_up(&output);
    let euro = output.table("valuation_by_policy").numbers("euro_best_estimate");
    assert!(euro[0] > 0.0);
    assert_close("B", euro[1], 3.0 * euro[0], 1e-9);
    assert_close("C", euro[2], 4.0 * euro[0], 1e-9);

    // A cohort with a share and no contract must not take money out of the table.
    let orphan = project.run("orphan", &[&settings[..], &["balance_sheet.cohort_shares={gone: 0.5, y: 0.5}"]].concat());
    let total = orphan.table("valuation_by_policy").sum("best_estimate");
    assert_close("total", total, orphan.figure("valuation", "best_estimate"), 1e-8);
}

#[test]
fn rows_keep_their_order_their_kind_and_their_reserves() {
    let project = RandomFund::with_pensions(351).project();
    let table = project.run("out", &[BY_POLICY]).table("valuation_by_policy");
    let (policies, pensions) = (project.csv("policies.csv"), project.csv("pensions.csv"));
    assert_eq!(table.len(), policies.len() + pensions.len());
    for (row, policy) in table.iter().zip(&policies) {
        assert_eq!((row.text("policy_id"), row.text("contract_kind")), (policy.text("policy_id"), "savings".into()));
        assert_eq!(row.number("opening_euro_reserve"), policy.number("euro_reserve"));
        assert_eq!(row.number("opening_unit_reserve"), policy.number("unit_reserve"));
    }
    for (row, member) in table[policies.len()..].iter().zip(&pensions) {
        let kind = if member.number("age") < member.number("retirement_age") { "deferred_pension" } else { "annuity" };
        assert_eq!((row.text("policy_id"), row.text("contract_kind")), (member.text("member_id"), kind.into()));
    }
}

#[test]
fn the_bands_and_the_report_count_the_policies_that_cost_more_than_they_hold() {
    let project = RandomFund::savings(352).project();
    let output = project.run("out", &[BY_POLICY]);
    let (values, policies, bands) =
        (output.table("valuation_by_policy"), project.csv("policies.csv"), output.table("value_over_reserve"));
    let count_above = |limit: f64| -> f64 {
        let above = values.iter().zip(&policies).filter(|(value, policy)| {
            value.number("best_estimate") > limit * (policy.number("euro_reserve") + policy.number("unit_reserve"))
        });
        above.map(|(_, policy)| policy.number("count")).sum()
    };
    assert_eq!(bands.sum("policies"), policies.sum("count"));
    assert_eq!(bands.sum("costly_policies"), count_above(1.0));
    for band in &bands {
        if let Some((low, high)) = band.optional("ratio_above").zip(band.optional("ratio_up_to")) {
            assert_eq!(band.number("policies"), count_above(low) - count_above(high));
        }
    }
    let page = project.read("out/report.html");
    assert!(
        page.contains("Policies that cost more than they hold") && page.contains("Distribution of value over reserve")
    );
}

#[test]
fn shards_threads_and_vector_levels_give_the_same_bytes() {
    let (project, settings) = (RandomFund::real(353).project(), [BY_POLICY, "scenarios.count=300"]);
    let whole = project.run("whole", &settings);
    for (out, shard) in [("one", "1/2"), ("two", "2/2")] {
        crate::support::Finished::of(project.run_command(out, &settings).args(["--shard", shard])).succeeds();
    }
    let mut merge = project.command(&["merge", "two", "one", "--out", "merged", "--threads", "1"]);
    crate::support::Finished::of(merge.env("ALMANACH_SIMD", "baseline")).succeeds();
    assert_same_folders(&whole.folder, &project.path("merged"));
}

#[test]
fn it_changes_no_other_figure_and_is_off_by_default() {
    let project = RandomFund::with_pensions(354).project();
    let (with, without) = (project.run("with", &[BY_POLICY]), project.run("without", &[]));
    assert!(!without.folder.join("valuation_by_policy").exists());
    assert_tables_close("valuation", &with.table("valuation"), &without.table("valuation"), |_| 0.0);
}

#[test]
fn real_world_scenarios_give_no_value() {
    let output = RandomFund::savings(355).project();
    let table: Table =
        output.run("out", &[BY_POLICY, "scenarios.indices.equity.risk_premium=0.03"]).table("valuation_by_policy");
    assert!(table.iter().all(|row| FIGURES.iter().all(|name| row.optional(name).is_none())));
    assert_eq!(table.len(), 36);
}
