//! `almanach init --varied`.

use std::collections::BTreeSet;

use crate::support::{Project, files_under};

fn init(flags: &[&str]) -> Project {
    let project = Project::empty();
    project.almanach(&[&["init", ".", "--policies", "600", "--bonds", "20"], flags].concat()).succeeds();
    project
}

fn distinct(project: &Project, file: &str, column: &str) -> usize {
    project.csv(file).iter().map(|row| row.text(column)).collect::<BTreeSet<_>>().len()
}

#[test]
fn the_terms_vary_and_the_amounts_are_those_of_the_plain_fund() {
    let [plain, varied, by_age] = [&[][..], &["--varied"], &["--varied", "--lapses-by-age"]].map(init);
    let policies = "data/policies.csv";
    assert!(distinct(&varied, policies, "cohort") > 30);
    assert!(distinct(&varied, policies, "euro_fee") > 10);
    assert_eq!(distinct(&varied, policies, "profit_share"), 4);
    assert_eq!(distinct(&varied, policies, "unit_index"), 2);
    for amount in ["euro_reserve", "unit_reserve", "euro_premium", "unit_premium"] {
        assert_eq!(varied.csv(policies).numbers(amount), plain.csv(policies).numbers(amount));
    }
    assert_eq!(varied.read("data/balance_sheet.yaml"), plain.read("data/balance_sheet.yaml"));

    assert_eq!(by_age.read(policies), varied.read(policies));
    assert_eq!([&varied, &by_age].map(|project| distinct(project, "data/lapses.csv", "age")), [1, 5]);
    // 1.2 for the network, 0.7 for the age, and 3% + 3.5% × 0.8² for the seniority.
    assert!(by_age.read("data/lapses.csv").contains("\nonline,10,70,0.04402,0.015\n"));
}

#[test]
fn every_pipeline_passes_check_and_the_closing_runs() {
    let mut project = init(&["--varied", "--lapses-by-age"]);
    project.pipeline = "pipelines/valuation.yaml".into();
    project.run("out/valuation", &["scenarios.count=2", "horizon=8"]);
    for name in files_under(&project.path("pipelines")).iter().filter(|name| name.ends_with(".yaml")) {
        project.almanach(&["check", &format!("pipelines/{name}")]).succeeds();
    }
    // The closing is refused unless its policies, sales and actuals agree, cohort by cohort.
    project.pipeline = "pipelines/ifrs17.yaml".into();
    project.run("out/ifrs17", &["scenarios.count=2", "horizon=8", "stages.ifrs17.compare_keys=false"]);
}

#[test]
fn lapses_by_age_need_a_varied_book() {
    let project = Project::empty();
    project.almanach(&["init", "fund", "--lapses-by-age"]).fails(2, &["--varied"]);
    assert!(!project.path("fund").exists());
}
