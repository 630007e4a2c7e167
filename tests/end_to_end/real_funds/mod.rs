//! What real funds hold: levies, fund costs, reversions, dated, floating and indexed bonds, and investment funds.

mod assets;
mod contracts;
mod stages;

use crate::support::Project;

/// One policy of 100 that never dies, on a flat curve at 3%, credited its guarantee, with exits at the year end.
fn plain_fund() -> Project {
    let project = Project::empty();
    let ages: String = (0..=150).map(|age| format!("{age},{}\n", u8::from(age == 150))).collect();
    project.write("never.csv", format!("age,qx\n{ages}")).write("curve.csv", "maturity,rate\n1,0.03\n150,0.03\n");
    project.write("policies.csv", "policy_id,age,euro_reserve\nP,0,100\n");
    project.write(
        "pipeline.yaml",
        "valuation_date: 2025-12-31\nhorizon: 10\n\
         inputs: {policies: policies.csv, curve: curve.csv, mortality: never.csv}\n\
         assumptions: {exit_timing: 1}\nmanagement: {crediting: fixed}\nstages: {valuation: {}}\n",
    );
    project
}
