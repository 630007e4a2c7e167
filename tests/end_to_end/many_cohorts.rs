//! Cash flows that are too large to wait in memory.

use crate::support::{Project, files_under};

#[test]
fn flows_that_waited_on_disk_equal_those_that_did_not() {
    let mut project = Project::empty();
    project.almanach(&["init", ".", "--policies", "101", "--bonds", "20"]).succeeds();
    project.pipeline = "pipelines/valuation.yaml".into();
    let mut policies = project.csv("data/policies.csv");
    for (number, policy) in policies.0.iter_mut().enumerate() {
        policy.set("cohort", format!("c{number:03}"));
    }
    project.write("data/policies.csv", policies.to_csv());

    // 101 cohorts over 50 years take 72 MB in a full block, which is above the budget, and 63 MB in 112 scenarios.
    let on_disk = project.run("on_disk", &["scenarios.count=126"]);
    let in_memory = project.run("in_memory", &["scenarios.count=112"]);
    assert_eq!(files_under(&on_disk.folder), files_under(&in_memory.folder));
    for cohort in ["c000", "c003", "c004", "c050", "c100"] {
        let partition = format!("cash_flows/scenario_block=1/cohort={cohort}");
        let (flows, expected) = (on_disk.table(&partition), in_memory.table(&partition));
        assert_eq!((flows.len(), expected.len()), (126 * 50, 112 * 50));
        for column in
            expected[0].columns().iter().filter(|name| !["weight", "cohort", "cohort_name"].contains(&name.as_str()))
        {
            assert_eq!(flows.numbers(column)[..expected.len()], expected.numbers(column), "{cohort}, {column}");
        }
    }
}
