//! The two recipes of docs/exports.md, which `pipelines/exports.yaml` runs. `tests/recipes` holds the same fund in clean files.

use std::fs;

use serde_json::{Map, Value};

use super::{assert_same_figures, check_strictly, input_total};
use crate::support::{Finished, Project, assert_close, checkout, copy_folder, files_under};

const SMALL: [&str; 2] = ["scenarios.count=16", "stages.valuation.cash_flows=false"];
const SHAPED: [&str; 3] = ["policies", "bonds", "holdings"];

fn yaml(text: &str) -> Value {
    serde_yaml::from_str(text).unwrap()
}

#[test]
fn the_exports_give_the_figures_of_the_same_fund_in_clean_files() {
    let mut project = Project::shipped("exports");
    let shaped = project.run("shaped", &SMALL);

    copy_folder(&checkout("tests/recipes"), &project.path("data/clean"));
    let mut pipeline = yaml(&project.read(&project.pipeline));
    for input in SHAPED {
        pipeline["inputs"][input] = format!("../data/clean/{input}.csv").into();
    }
    project.write("pipelines/clean.yaml", serde_yaml::to_string(&pipeline).unwrap());
    project.pipeline = "pipelines/clean.yaml".into();
    assert_same_figures("the recipes", &shaped, &project.run("clean", &SMALL));
}

#[test]
fn the_fund_is_balanced_and_passes_strict() {
    let project = Project::shipped("exports");
    check_strictly(&project, &[]).succeeds().prints(&["left out by where"]);
    Finished::of(project.run_command("out", &SMALL).arg("--strict")).succeeds();

    let output = project.output("out");
    let total = |input, column: &str| input_total(&output, input, &format!("/control_totals/{column}"));
    let cash = output.manifest()["pipeline"]["balance_sheet"]["cash"].as_f64().unwrap();
    let assets = cash + total("bonds", "book_value") + total("holdings", "book_value");
    let cover = assets / total("policies", "euro_reserve");
    assert!((1.03..1.12).contains(&cover), "assets are {cover} times the euro reserves");
}

#[test]
fn every_row_of_the_exports_is_read_or_counted() {
    let project = Project::shipped("exports");
    let output = project.run("out", &SMALL);
    let rows = |input| [input_total(&output, input, "/rows"), input_total(&output, input, "/left_out/rows")];
    assert_eq!(SHAPED.map(rows), [[21.0, 3.0], [12.0, 6.0], [5.0, 13.0]]);

    let listed = project.csv("data/exports/assets.csv").sum("24_Market_valuation_in_portfolio_currency");
    for input in ["bonds", "holdings"] {
        let kept = input_total(&output, input, "/control_totals/market_value");
        let left_out = input_total(&output, input, "/left_out/control_totals/market_value");
        assert_close(input, kept + left_out, listed, 0.005);
    }
}

#[test]
fn the_manual_prints_the_inputs_of_the_pipeline_and_lines_of_its_files() {
    let manual = fs::read_to_string(checkout("docs/exports.md")).unwrap();
    let (_, recipes) = manual.split_once("\n## Recipe").unwrap();
    let blocks = |language: &str| -> Vec<String> {
        let opening = format!("```{language}\n");
        recipes.split(opening.as_str()).skip(1).map(|rest| rest.split("```").next().unwrap().to_owned()).collect()
    };

    let mut printed = Map::new();
    for block in blocks("yaml") {
        printed.extend(yaml(&block)["inputs"].as_object().unwrap().clone());
    }
    let pipeline = yaml(&fs::read_to_string(checkout("pipelines/exports.yaml")).unwrap());
    assert_eq!(printed.len(), SHAPED.len());
    for input in SHAPED {
        assert_eq!(printed[input], pipeline["inputs"][input], "{input}");
    }

    let (samples, files) = (blocks("csv"), ["contrats.csv", "assets.csv", "ledger.csv"]);
    assert_eq!(samples.len(), files.len());
    for (sample, file) in samples.iter().zip(files) {
        let shipped = fs::read_to_string(checkout("data/exports").join(file)).unwrap();
        for line in sample.lines() {
            assert!(shipped.lines().any(|shipped| shipped == line), "{file} has no line {line}");
        }
    }
}

#[test]
fn a_rerun_needs_only_the_output_folder() {
    let project = Project::shipped("exports");
    project.run("out", &SMALL);
    for folder in ["data", "config", "pipelines"] {
        fs::remove_dir_all(project.path(folder)).unwrap();
    }
    assert!(files_under(&project.path("out/inputs")).iter().any(|file| file.ends_with("ledger.csv")));
    project.almanach(&["verify", "out"]).succeeds();
    project.almanach(&["rerun", "out", "--out", "again"]).succeeds();
}
