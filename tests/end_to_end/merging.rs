//! The worked example of docs/merging.md.

use crate::support::{Project, assert_close};

#[test]
fn the_manuals_example_gives_its_figures() {
    let project = Project::empty();
    project.write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31
horizon: 3
inputs: {policies: policies.csv, lapses: lapses.csv, mortality: mortality.csv, curve: curve.csv}
assumptions: {exit_timing: 0}
management: {crediting: {fixed: {}}}
stages: {valuation: {}}
",
    );
    let header = "policy_id,cohort,age,euro_reserve,euro_premium,premium_years,guaranteed_rate";
    project.write("policies.csv", format!("{header}\nA,a,40,1000,0,0,0.02\nB,a,60,3000,100,2,0.02\n"));
    project
        .write("lapses.csv", "seniority,total_rate\n0,0.05\n1,0.1\n")
        .write("curve.csv", "maturity,rate\n1,0.02\n9,0.02\n");
    let rate = |age: u32| {
        format!(
            "{age},{}\n",
            if age < 60 {
                0.01
            } else if age < 110 {
                0.02
            } else {
                1.0
            }
        )
    };
    project.write("mortality.csv", format!("age,qx\n{}", (0..=110).map(rate).collect::<String>()));

    let flows = project.run("out", &[]).table("cash_flows");
    assert!(project.read("out/run.log").contains("2 rows in 1 cells"));
    assert_close("deaths of year 1", flows.with("year", 1).only().number("deaths"), 72.0, 0.005);
    assert_close("year 1", flows.with("year", 1).only().number("euro_reserve"), 3_903.13, 0.005);
    for (column, expected) in [("premiums", 93.10), ("deaths", 70.33), ("surrenders", 392.59)] {
        assert_close(column, flows.with("year", 2).only().number(column), expected, 0.005);
    }
}
