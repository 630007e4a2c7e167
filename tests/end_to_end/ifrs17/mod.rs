//! The stage `ifrs17`.

mod chaining;
mod errors;
mod identities;
mod markets;
mod random_closings;
mod two_cohorts;

use serde_json::{Value, json};

use crate::support::{Finished, Output, Project, RandomFund, Row, Table};

const COLUMNS: [&str; 4] = ["best_estimate", "risk_adjustment", "csm", "loss_component"];
const KEYS: [&str; 5] = ["opening_csm", "duration_reserve", "vif", "marginal_vif", "by_cause"];
/// Rounding, in euros, on the funds of a few million that these tests use.
const ROUNDING: f64 = 1e-4;

/// Sold into a random fund. The last has a guarantee that no fund can afford.
const NEW_BUSINESS: &str = "policy_id,cohort,sex,age,seniority,euro_reserve,euro_top_up,unit_top_up,euro_premium,\
    premium_years,premium_loading,euro_fee,unit_fee,guaranteed_rate,commission_on_premium
N1,2026,F,40,0,0,90000,30000,2000,5,0.03,0.01,0.01,0,0.01
N2,2026,M,55,0,0,0,60000,0,0,0.02,0.008,0.012,0,0.01
N3,2026-onerous,M,50,0,0,20000,0,0,0,0,0,0,0.09,0.02
";

fn edit_pipeline(project: &Project, edit: impl FnOnce(&mut Value)) {
    let mut pipeline: Value = serde_yaml::from_str(&project.read(&project.pipeline)).unwrap();
    edit(&mut pipeline);
    project.write(&project.pipeline, serde_yaml::to_string(&pipeline).unwrap());
}

/// A random fund with pensions, new business and a risk adjustment, whose keys turn with the seed.
fn random_closing(seed: u64, horizon: usize) -> Project {
    let project = RandomFund::with_pensions(seed).project();
    project.write("new.csv", NEW_BUSINESS);
    // Most random funds are onerous, so every other one charges more and guarantees less.
    for (file, fee) in
        [("policies.csv", "euro_fee"), ("pensions.csv", "fee")].into_iter().filter(|_| !seed.is_multiple_of(2))
    {
        let cheaper = |mut row: Row| {
            row.set("guaranteed_rate", 0);
            row.set(fee, 0.02);
            row
        };
        project.write(file, project.csv(file).iter().cloned().map(cheaper).collect::<Table>().to_csv());
    }
    edit_pipeline(&project, |pipeline| {
        pipeline["horizon"] = horizon.into();
        pipeline["stages"] =
            json!({"ifrs17": {"new_business": "new.csv", "risk_adjustment": {}, "key": KEYS[seed as usize % 5]}});
    });
    project
}

/// Runs the closing that a run has prepared.
fn next_closing(project: &Project, after: &str, out: &str, settings: &[&str]) -> Output {
    let mut command = project.command(&["run", &format!("{after}/closing/pipeline.yaml"), "--out", out]);
    command.args(settings.iter().flat_map(|setting| ["--set", setting]));
    Finished::of(&mut command).succeeds();
    project.output(out)
}

/// The movements of every group at a step of the first period.
fn step(output: &Output, name: &str) -> Table {
    output.table("ifrs17_movements").with("period", 1).with("step", name)
}
