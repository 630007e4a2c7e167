//! `almanach trace`: one policy, year by year.

use calamine::{Data, Reader, Xlsx};

use crate::support::{Project, RandomFund, Table, assert_close, checkout};

const BY_POLICY: &str = "stages.valuation={by_policy: true, cash_flows: false}";

const TOTALS: [(&str, &str); 5] = [
    ("best_estimate", "present_value"),
    ("euro_best_estimate", "euro_present_value"),
    ("unit_best_estimate", "unit_present_value"),
    ("guaranteed", "guaranteed_value"),
    ("discretionary", "discretionary_value"),
];

fn trace(project: &Project, policy: &str, scenario: usize) -> Table {
    let scenario = scenario.to_string();
    project
        .almanach(&["trace", "out", policy, "--scenario", &scenario, "--out", "trace.csv", "--overwrite"])
        .succeeds();
    project.csv("trace.csv")
}

fn assert_mean_of_traces(project: &Project, policies: &[&str], scenarios: usize) {
    let output = project.run("out", &[BY_POLICY, &format!("scenarios.count={scenarios}")]);
    let (values, tolerance) = (output.table("valuation_by_policy"), 1e-12 * output.figure("valuation", "market_value"));
    for policy in policies {
        let years = Table((1..=scenarios).flat_map(|scenario| trace(project, policy, scenario).0).collect());
        for (name, column) in TOTALS {
            let expected = values.with("policy_id", policy).only().number(name);
            assert_close(format!("{name} of {policy}"), years.weighted_sum(column), expected, tolerance);
        }
    }
}

#[test]
fn the_weighted_mean_of_a_policys_traces_is_its_row() {
    for seed in 400..416 {
        println!("seed {seed}");
        let policies = [format!("P{}", seed % 36), format!("M{}", seed % 16), format!("M{}", (seed + 5) % 16)];
        let fund = if seed % 3 == 0 { RandomFund::with_pensions(seed) } else { RandomFund::real(seed) };
        assert_mean_of_traces(&fund.project(), &policies.each_ref().map(String::as_str), 2);
    }
    assert_mean_of_traces(&RandomFund::savings(416).project(), &["P1"], 18);
}

#[test]
fn so_it_is_in_a_fund_whose_euro_money_ends_or_never_was() {
    for rows in ["A,M,104,0,1000,3\nB,F,40,0,3000,", "A,M,50,1000,0,2\nB,F,40,0,3000,"] {
        let project = RandomFund::savings(350).project();
        project.write("policies.csv", format!("policy_id,sex,age,euro_reserve,unit_reserve,term\n{rows}\n"));
        let mut pipeline: serde_json::Value = serde_yaml::from_str(&project.read("pipeline.yaml")).unwrap();
        for factor in ["mortality_factor", "annuity_mortality_factor", "lapse_factor"] {
            pipeline["assumptions"][factor] = 1.into();
        }
        (pipeline["horizon"], pipeline["assumptions"]["expenses"]["on_assets"]) = (10.into(), 0.002.into());
        project.write("pipeline.yaml", serde_yaml::to_string(&pipeline).unwrap());
        assert_mean_of_traces(&project, &["A", "B"], 2);
    }
}

/// A random fund whose first policy has this identifier.
fn with_policy(id: &str) -> Project {
    let project = RandomFund::with_pensions(420).project();
    project.edit("policies.csv", "\nP0,", &format!("\n{id},")).run("out", &[]);
    project
}

#[test]
fn an_identifier_that_looks_like_a_formula_stays_text() {
    let project = with_policy("=1+1");
    assert_eq!(trace(&project, "=1+1", 0)[0].text("policy_id"), "'=1+1");
    project
        .almanach(&["trace", "out", "=1+1", "--out", "trace.xlsx"])
        .succeeds()
        .prints(&["\"=1+1\"", "best_estimate"]);
    let mut workbook: Xlsx<_> = calamine::open_workbook(project.path("trace.xlsx")).unwrap();
    assert_eq!(workbook.worksheet_range("policy").unwrap().get_value((1, 1)), Some(&Data::String("=1+1".into())));
    assert_eq!(workbook.worksheet_formula("policy").unwrap().get_value((1, 1)), None);
}

#[test]
fn the_workbook_has_formulas_and_the_figures_of_the_csv() {
    let project = with_policy("P0");
    let years = trace(&project, "P0", 1);
    project.almanach(&["trace", "out", "P0", "--scenario", "1", "--out", "new/trace.XLSX"]).succeeds();
    let mut workbook: Xlsx<_> = calamine::open_workbook(project.path("new/trace.XLSX")).unwrap();
    let (cells, formulas) = (workbook.worksheet_range("years").unwrap(), workbook.worksheet_formula("years").unwrap());
    for (place, name) in (0..).zip(cells.headers().unwrap()) {
        for (row, year) in (1..).zip(&years) {
            let expected = year.optional(&name).map_or(Data::Empty, Data::Float);
            assert_eq!(cells.get_value((row, place)), Some(&expected), "{name}");
        }
        let is_live = formulas.get_value((1, place)).is_some_and(|formula| !formula.is_empty());
        assert!(is_live || !["credited_rate", "euro_reserve", "present_value"].contains(&&*name), "{name}");
    }
    project.almanach(&["verify", "out"]).succeeds();
}

#[test]
fn the_terminal_shows_rates_amounts_and_totals() {
    let shown = with_policy("P0").almanach(&["trace", "out", "P0"]);
    shown.succeeds().prints(&[
        "in scenario 0",
        "death_rate",
        "dynamic_lapse_rate",
        "credited_rate",
        "end_discount",
        "present_value",
    ]);
    assert!(shown.stdout.lines().all(|line| line.len() <= 120));
}

#[test]
fn what_cannot_be_traced_is_refused() {
    let project = with_policy("CONTRAT-2041");
    let refused = |arguments: &[&str], words: &[&str]| {
        project.almanach(&[&["trace", "out"], arguments].concat()).fails(2, words);
    };
    refused(&["CONTRAT-2014"], &["no policy or member is named \"CONTRAT-2014\"; did you mean \"CONTRAT-2041\"?"]);
    refused(&["p012"], &["did you mean \"P12\"?"]);
    refused(&["P1", "--scenario", "99"], &["scenarios go from 0 to"]);
    refused(&["P1", "--out", "trace.pdf"], &[".csv or .xlsx"]);
    refused(&["P1", "--out", "out/new/trace.csv"], &["is inside out"]);
    refused(&["P1", "--out", "policies.csv"], &["exists", "--overwrite"]);
    project.write("out/inputs/pipeline.yaml", "changed");
    project.almanach(&["trace", "out", "P1"]).fails(3, &["inputs/pipeline.yaml has changed"]);

    let pensions = Project::shipped("frps");
    pensions.run("out", &[]);
    pensions.almanach(&["trace", "out", "M1"]).fails(2, &["has no best estimate to trace"]);
}

#[test]
fn a_policy_and_a_member_of_one_name_are_told_apart() {
    let project = with_policy("M3");
    project.almanach(&["trace", "out", "M3"]).fails(2, &["names two contracts", "--kind savings"]);
    project.almanach(&["trace", "out", "M3", "--kind", "savings"]).succeeds().prints(&["(savings,"]);
}

#[cfg(unix)]
#[test]
fn a_policys_figures_are_as_private_as_its_file() {
    use std::os::unix::fs::PermissionsExt;
    let project = RandomFund::savings(421).project();
    std::fs::set_permissions(project.path("policies.csv"), std::fs::Permissions::from_mode(0o600)).unwrap();
    project.run("out", &[BY_POLICY]);
    trace(&project, "P0", 0);
    for file in ["trace.csv", "out/valuation_by_policy/part-00000.parquet"] {
        assert_eq!(project.path(file).metadata().unwrap().permissions().mode() & 0o077, 0, "{file}");
    }
}

#[test]
fn the_manuals_example_of_crediting_is_that_of_its_trace() {
    let manual = std::fs::read_to_string(checkout("docs/model.md")).unwrap();
    let example = manual.split("#### An example").nth(1).unwrap().split("\n### ").next().unwrap();
    let command: Vec<&str> =
        example.lines().find(|line| line.starts_with("almanach trace")).unwrap().split(' ').collect();
    let project = Project::shipped("valuation");
    // A scenario does not depend on how many there are.
    project.run("out", &["scenarios.count=16", "stages.valuation.cash_flows=false"]);
    let years = trace(&project, command[3], command[5].parse().unwrap());
    let cells = |line: &str| Vec::from_iter(line.trim_matches('|').split('|').map(|cell| cell.trim().to_owned()));
    let rows: Vec<Vec<String>> = example.lines().filter(|line| line.starts_with('|')).map(cells).collect();
    assert!(rows.len() > 8);
    for row in &rows[2..] {
        for (heading, cell) in rows[0].iter().zip(row).skip(1) {
            let (year, column) = (years.with("year", heading.trim_start_matches("Year ")), row[0].trim_matches('`'));
            let (scale, tolerance) = if cell.ends_with('%') { (100.0, 0.0005) } else { (1.0, 0.005) };
            let printed: f64 = cell.replace(['%', ','], "").parse().unwrap();
            assert_close(format!("{column}, {heading}"), scale * year.only().number(column), printed, tolerance);
        }
    }
}
