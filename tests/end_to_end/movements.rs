//! The stage `movements`.

use std::fs;

use crate::support::{Finished, Output, Project, RandomFund, Table, assert_close, checkout, copy_folder, files_under};

const SINCE: &str = "stages.movements.since=before";
const AMOUNTS: [&str; 3] = ["market_value", "best_estimate", "net_asset_value"];

/// The three amounts, from the stage `valuation`.
fn balance(output: &Output) -> [f64; 3] {
    let is_adjusted = output.manifest()["pipeline"]["scenarios"]["control_variate"] != false;
    let estimate = output.figure("valuation", if is_adjusted { "adjusted_best_estimate" } else { "best_estimate" });
    let assets = output.figure("valuation", "market_value");
    [assets, estimate, assets - estimate]
}

/// The table leads from one run's figures to the other's. Returns the steps that are not exactly 0.
#[track_caller]
fn moved_steps(what: &str, before: &Output, after: &Output) -> Vec<String> {
    let (table, first, last) = (after.table("movements"), balance(before), balance(after));
    let [opening, steps @ .., closing] = &table[..] else { panic!("{what}: too few rows") };
    assert_eq!((opening.text("step"), closing.text("step")), ("opening".into(), "closing".into()));
    let tolerance = 1e-13 * first[0].max(last[0]);
    for (place, column) in AMOUNTS.into_iter().enumerate() {
        assert_close(format_args!("{what}, opening {column}"), opening.number(column), first[place], tolerance);
        assert_close(format_args!("{what}, closing {column}"), closing.number(column), last[place], tolerance);
        let sum: f64 = steps.iter().map(|step| step.number(column)).sum();
        assert_close(format_args!("{what}, sum of {column}"), sum, last[place] - first[place], tolerance);
    }
    let moves = |step: &&crate::support::Row| AMOUNTS.iter().any(|column| step.number(column) != 0.0);
    steps.iter().filter(moves).map(|step| step.text("step")).collect()
}

fn scale(project: &Project, file: &str, column: &str, factor: f64) {
    let mut table = project.csv(file);
    for row in table.0.iter_mut().filter(|row| row.optional(column).is_some()) {
        row.set(column, row.number(column) * factor);
    }
    project.write(file, table.to_csv());
}

#[test]
fn the_steps_add_up_between_unrelated_funds_on_one_date_a_day_and_a_year_apart() {
    for seed in 1..=24 {
        let earlier = RandomFund { seed, pensions: seed % 2 == 0, is_real: seed % 4 == 0 }.project();
        let later = RandomFund { seed: seed + 100, pensions: seed % 5 < 2, is_real: seed % 5 == 0 }.project();
        let before = earlier.run("before", &[]);
        let since = format!("stages.movements.since={}", before.folder.display());
        let date = ["2025-12-31", "2026-01-01", "2026-12-31"][seed as usize % 3];
        let after = later.run("after", &[&since, &format!("valuation_date={date}")]);
        let steps = moved_steps(&format!("seed {seed}"), &before, &after);
        let has_a_year = date == "2026-12-31" && before.manifest()["pipeline"]["horizon"] != 1;
        assert_eq!(steps.contains(&"unwinding".to_owned()), has_a_year, "seed {seed}: {steps:?}");
        assert!(steps.contains(&"contracts".to_owned()) && !steps.contains(&"release".to_owned()));
    }
}

#[test]
fn when_one_input_changes_its_step_is_the_whole_difference() {
    type Change = fn(&Project) -> Vec<&'static str>;
    let changes: [(&str, Change); 12] = [
        ("", |_| vec![]),
        ("new_business", |project| {
            let mut policies = project.csv("policies.csv");
            let mut sold = policies[0].clone();
            sold.set("policy_id", "sold");
            sold.set("cohort", "2025");
            policies.0.insert(1, sold);
            project.write("policies.csv", policies.to_csv());
            vec![]
        }),
        ("contracts", |project| (scale(project, "policies.csv", "euro_reserve", 0.98), vec![]).1),
        ("assets", |project| (scale(project, "holdings.csv", "market_value", 1.1), vec![]).1),
        ("assets", |project| (scale(project, "bonds.csv", "book_value", 1.01), vec![]).1),
        ("assets", |_| vec!["balance_sheet.cash=12345"]),
        ("assumptions", |_| vec!["assumptions.expenses.per_policy=77"]),
        ("assumptions", |project| (scale(project, "lapses.csv", "total_rate", 0.9), vec![]).1),
        ("assumptions", |_| vec!["assumptions.break_even_inflation=0.031"]),
        ("management", |_| vec!["management.terminal_gains_share=0.33", "management.investment.bond_maturity=17"]),
        ("curve", |project| (scale(project, "curve.csv", "rate", 1.1), vec![]).1),
        ("scenarios", |_| vec!["scenarios.seed=987", "horizon=9"]),
    ];
    let mut counts = std::collections::BTreeMap::<&str, usize>::new();
    for seed in 1..=4 {
        for (step, change) in changes {
            let project = RandomFund { seed, pensions: seed > 1, is_real: seed % 2 == 0 }.project();
            let before = project.run("before", &[]);
            let after = project.run("after", &[&[SINCE], &change(&project)[..]].concat());
            let moved = moved_steps(&format!("seed {seed}, {step}"), &before, &after);
            assert!(moved.iter().all(|name| name == step), "seed {seed}, {step}: {moved:?}");
            *counts.entry(step).or_default() += moved.len();
        }
    }
    assert!(counts.iter().all(|(step, count)| step.is_empty() || *count >= 2), "{counts:?}");
}

#[test]
fn a_year_that_goes_as_expected_has_only_the_steps_of_that_year() {
    let project = Project::case("savings");
    let before = project.run("before", &["stages.ifrs17={}"]);
    let stages = "stages={valuation: {}, movements: {since: before}}";
    project.almanach(&["run", "before/closing/pipeline.yaml", "--out", "after", "--set", stages]).succeeds();
    let after = project.output("after");
    assert_eq!(moved_steps("a year", &before, &after), ["unwinding", "expected_flows", "time_value"]);

    let (table, [assets, estimate, _]) = (after.table("movements"), balance(&before));
    let flows = before.table("cash_flows").with("scenario", 0).with("year", 1);
    let (growth, to_mid) = (1.0 / flows[0].number("end_discount"), flows[0].number("mid_discount"));
    let interest = (growth - 1.0) * flows.sum("start_outflow") + (growth * to_mid - 1.0) * flows.sum("mid_outflow");
    let (unwinding, tolerance) = (table.with("step", "unwinding"), 1e-12 * assets);
    assert_close("on assets", unwinding.sum("market_value"), (growth - 1.0) * assets - interest, tolerance);
    assert_close("on liabilities", unwinding.sum("best_estimate"), (growth - 1.0) * estimate - interest, tolerance);
    let paid = flows.sum("start_outflow") + flows.sum("mid_outflow") + flows.sum("end_outflow");
    assert_close("flows", table.with("step", "expected_flows").sum("best_estimate"), -paid, tolerance);
}

#[test]
fn bonds_enter_on_the_earlier_curve_and_are_repriced_with_the_new_one() {
    let project = Project::case("savings");
    let bonds = |value: f64| format!("nominal,coupon_rate,maturity,book_value,market_value\n1000,0,10,900,{value}\n");
    let flat = |rate: f64| format!("maturity,rate\n1,{rate}\n50,{rate}\n");
    let settings = ["scenarios=null", "inputs.curve=flat.csv"];
    let before = project.write("bonds.csv", bonds(800.0)).write("flat.csv", flat(0.02)).run("before", &settings);
    project.write("bonds.csv", bonds(700.0)).write("flat.csv", flat(0.03));
    let after = project.run("after", &[settings[0], settings[1], SINCE]);
    assert_eq!(moved_steps("bonds", &before, &after), ["assets", "curve"]);
    let on_earlier_curve = 700.0 * libm::pow(1.03 / 1.02, 10.0);
    assert_close(
        "curve",
        after.table("movements").with("step", "curve").sum("market_value"),
        700.0 - on_earlier_curve,
        1e-8,
    );
}

#[test]
fn bonds_are_matched_one_by_one_and_inflation_stays_in_assumptions() {
    let project = Project::case("savings");
    let flat = |rate: f64| format!("maturity,rate\n1,{rate}\n50,{rate}\n");
    let file = |rows: [&str; 2]| {
        format!("bond_id,nominal,coupon_rate,maturity,book_value,market_value\n{}\n", rows.join("\n"))
    };
    let (first, second) = ("A,1000,0,10,900,800", "B,1000,0,5,900,900");
    let settings = ["scenarios=null", "inputs.curve=flat.csv", SINCE];
    let before =
        project.write("bonds.csv", file([first, second])).write("flat.csv", flat(0.02)).run("before", &settings[..2]);
    project.write("bonds.csv", file([second, first])).write("flat.csv", flat(0.03));
    assert_eq!(moved_steps("rows reversed", &before, &project.run("reversed", &settings)), ["curve"]);
    let table =
        project.write("bonds.csv", file([first, "B,1000,0,5,900,850"])).run("one", &settings).table("movements");
    let of_curve = 850.0 * (1.0 - libm::pow(1.03 / 1.02, 5.0));
    assert_close("only B is repriced", table.with("step", "curve").sum("market_value"), of_curve, 1e-8);

    let table =
        project.write("bonds.csv", file([first, "B,2000,0,5,1800,1800"])).run("more", &settings).table("movements");
    assert_eq!(table.with("step", "curve").sum("market_value"), 0.0, "more of a bond at the same price");

    let project = Project::shipped("real_fund");
    let settings = ["scenarios=null", "stages={valuation: {}}"];
    project.run("before", &settings);
    let since = format!("stages.movements.since={}", project.path("before").display());
    let of_assumptions = |out: &str, more: &[&str]| {
        let changes = [&since, "assumptions.break_even_inflation=0.03"];
        project.run(out, &[&settings[..], &changes, more].concat()).table("movements").with("step", "assumptions")
    };
    let alone = of_assumptions("alone", &[]).sum("market_value");
    assert!(alone > 1e4, "{alone}");
    scale(&project, "data/curve.csv", "rate", 1.1);
    assert_close("beside a new curve", of_assumptions("both", &[]).sum("market_value"), alone, 1e-6);
}

#[test]
fn a_new_table_for_annuities_is_an_assumption_though_their_reserves_follow_it() {
    let project = Project::shipped("real_fund");
    let settings = ["scenarios=null", "stages={valuation: {}}"];
    let before = project.run("before", &settings);
    let since = format!("stages.movements.since={}", before.folder.display());
    project.write("data/pensions/mortality_male.csv", project.read("data/pensions/mortality_female.csv"));
    let after = project.run("after", &[&settings[..], &[&since]].concat());
    assert_eq!(moved_steps("longer lives", &before, &after), ["assumptions"]);
    assert!(after.table("movements").with("step", "assumptions").sum("best_estimate") > 0.0);
}

#[test]
fn a_table_and_an_index_enter_with_the_contracts_that_need_them() {
    let project = RandomFund::savings(3).project();
    let before = project.run("before", &[]);
    let sold = "policy_id,cohort,sex,age,unit_reserve,unit_index,lapse_table,mortality_table\nN,2025,F,40,5000,asia,new,select\n";
    project.write("sold.csv", sold);
    let after = project.run(
        "after",
        &[
            SINCE,
            "inputs.policies=[policies.csv, sold.csv]",
            "inputs.mortality_tables.select=male.csv",
            "assumptions.lapse_laws.new={first_year_rate: 0.06, late_rate: 0.2}",
            "scenarios.indices.asia={volatility: 0.2}",
        ],
    );
    assert_eq!(moved_steps("new index", &before, &after), ["new_business"]);
}

#[test]
fn a_run_of_the_first_release_can_be_the_earlier_one() {
    let project = Project::empty();
    copy_folder(&checkout("tests/released/format-1"), &project.path("before"));
    let stages = "stages={valuation: {}, movements: {since: before}}";
    let run =
        ["run", "before/inputs/pipeline.yaml", "--out", "after", "--set", stages, "--set", "balance_sheet.cash=7000"];
    project.almanach(&run).succeeds();
    let moved = moved_steps("0.1.0", &project.output("before"), &project.output("after"));
    assert_eq!(moved.last().unwrap(), "assets");
    let release = project.output("after").table("movements").with("step", "release");
    assert_close("release", release.sum("best_estimate"), 0.0, 1e-9 * 119_300.0);
}

#[test]
fn a_run_that_wrote_no_figures_is_valued_again() {
    let project = RandomFund::savings(5).project();
    let valued = project.run("valued", &[]);
    project.run("before", &["stages={solvency: {}}"]);
    assert_eq!(moved_steps("solvency", &valued, &project.run("after", &[SINCE, "balance_sheet.cash=999"])), ["assets"]);
}

#[test]
fn a_chain_of_runs_does_not_nest_its_archives_and_each_reruns_alone() {
    let project = RandomFund::real(4).project();
    project.run("night0", &[]);
    let mut archives = Vec::new();
    for night in 1..=3 {
        let (out, earlier) = (format!("night{night}"), format!("night{}", night - 1));
        project.run(&out, &[&format!("stages.movements.since={earlier}"), &format!("balance_sheet.cash={night}000")]);
        fs::remove_dir_all(project.path(&earlier)).unwrap();
        archives.push(Vec::from_iter(files_under(&project.path(&out)).iter().map(|name| name.replace(&earlier, ""))));
    }
    assert_eq!(archives[0], archives[2]);
    assert_eq!(archives[2].iter().filter(|name| name.ends_with("policies.csv")).count(), 2);

    let elsewhere = Project::empty();
    copy_folder(&project.path("night3"), &elsewhere.path("stored"));
    elsewhere.almanach(&["rerun", "stored", "--out", "again"]).succeeds().prints(&["Every table is identical"]);
    elsewhere.almanach(&["rerun", "again", "--out", "once more"]).succeeds();
}

#[test]
fn shards_of_a_run_with_movements_merge_to_the_same_table() {
    let project = RandomFund::savings(2).project();
    project.run("before", &[]);
    let settings = [SINCE, "scenarios.count=140"];
    for shard in ["1", "2"] {
        Finished::of(project.run_command(&format!("part{shard}"), &settings).args(["--shard", &format!("{shard}/2")]))
            .succeeds();
    }
    project.almanach(&["merge", "part1", "part2", "--out", "merged"]).succeeds();
    assert_eq!(project.output("merged").table("movements"), project.run("whole", &settings).table("movements"));
    project.try_run("out", &["stages.movements.since=part1"]).fails(2, &["shard 1/2", "merge the shards"]);
}

#[test]
fn an_earlier_output_that_is_altered_missing_or_in_the_way_is_refused() {
    let project = RandomFund::savings(1).project();
    project.check(&[SINCE]).fails(2, &["stages.movements.since", "no output at before", "--out before"]);
    fs::create_dir(project.path("before")).unwrap();
    project.check(&[SINCE]).fails(2, &["not an Almanach output"]);
    for file in ["before/valuation.csv", "before/inputs/policies/policies.csv"] {
        fs::remove_dir_all(project.path("before")).unwrap();
        project.run("before", &[]);
        project.write(file, project.read(file) + "\n");
        let words = ["does not match its manifest", &file["before/".len()..], "has changed"];
        project.check(&[SINCE]).fails(3, &words);
        project.try_run("out", &[SINCE]).fails(3, &words);
    }
    project.run("same", &[]);
    let mut onto_itself = project.run_command("same", &["stages.movements.since=same"]);
    Finished::of(onto_itself.arg("--overwrite")).fails(2, &["which this run reads"]);
}

#[test]
fn the_shipped_pipeline_follows_the_shipped_valuation() {
    let mut project = Project::shipped("movements");
    project.try_run("after", &[]).fails(2, &["no output at out/valuation", "--out out/valuation"]);
    project.pipeline = "pipelines/valuation.yaml".into();
    let before = project.run("out/valuation", &["scenarios.count=16"]);
    project.pipeline = "pipelines/movements.yaml".into();
    let moved = moved_steps("shipped", &before, &project.run("after", &["scenarios.count=16"]));
    let all = "unwinding expected_flows time_value new_business contracts assets assumptions curve scenarios";
    assert_eq!(moved.join(" "), all);
    assert!(project.read("after/report.html").contains("Whole change"));
}

#[cfg(unix)]
#[test]
fn the_manuals_nightly_script_explains_each_night_against_the_one_before() {
    let project = Project::shipped("valuation");
    project.edit("config/scenarios.yaml", "count: 1000", "count: 4");
    let manual = fs::read_to_string(checkout("docs/operations.md")).unwrap();
    let script = manual.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let binary = std::path::Path::new(env!("CARGO_BIN_EXE_almanach")).parent().unwrap().display().to_string();
    let night = |day: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.current_dir(project.root()).env("PATH", format!("{binary}:{}", std::env::var("PATH").unwrap()));
        Finished::of(shell.args(["-c", &script.replace("$(date +%F)", day)])).succeeds();
        project.output(&format!("runs/{day}"))
    };
    let first = night("2026-01-05");
    project.edit("config/assumptions.yaml", "per_policy: 30", "per_policy: 31");
    night("2026-01-06");
    // The same night again still starts from the one before.
    assert_eq!(moved_steps("night", &first, &night("2026-01-06")), ["assumptions"]);
    let table: Table = project.output("runs/latest").table("movements");
    assert!(table.with("step", "assumptions").sum("best_estimate") > 0.0);
}
