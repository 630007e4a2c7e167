//! The stage `ifrs17`.

mod apart;
mod bow_wave;
mod chaining;
mod controls;
mod corrections;
mod errors;
mod every_setting;
mod groups;
mod identities;
mod markets;
mod options;
mod random_closings;
mod safeguards;
mod two_cohorts;

use serde_json::{Value, json};

use crate::support::{Finished, Output, Project, RandomFund, Row, Table, assert_tables_close, checkout, copy_folder};

const COLUMNS: [&str; 4] = ["best_estimate", "risk_adjustment", "csm", "loss_component"];
const KEYS: [&str; 5] = ["opening_csm", "duration_reserve", "vif", "marginal_vif", "by_cause"];
/// Rounding, in euros, on the funds of a few million that these tests use.
const ROUNDING: f64 = 1e-4;
/// For a figure that is given to the cent.
const HALF_A_CENT: f64 = 0.005;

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

/// A copy of `tests/faults/ifrs17/FOLDER`, set to run `PIPELINE.yaml`. Release 0.1.0 got these closings wrong.
fn fault(folder: &str, pipeline: &str) -> Project {
    let mut project = Project::empty();
    copy_folder(&checkout("tests/faults/ifrs17").join(folder), project.root());
    project.pipeline = format!("{pipeline}.yaml");
    project
}

/// One contract, in the cohort A: 100,000 of units that pay a fee of 1% at the start of each of ten years.
/// Rates are nil and nobody leaves, so its margin is 100,000 × (1 − 0.99¹⁰) = 9,561.79.
fn one_contract() -> Project {
    let project = fault("balances", "pipeline");
    edit_pipeline(&project, |pipeline| pipeline["stages"] = json!({"ifrs17": {}}));
    project
}

/// The fund's CSM before the release of a run's only period.
fn csm_before_release(output: &Output) -> f64 {
    output.figure("ifrs17", "csm") + output.figure("ifrs17", "csm_release")
}

#[track_caller]
fn assert_same_closing(what: &str, computed: &Output, expected: &Output) {
    for table in ["ifrs17_movements", "ifrs17_income_items", "ifrs17_reconciliations"] {
        assert_tables_close(format!("{what}: {table}"), &computed.table(table), &expected.table(table), |_| ROUNDING);
    }
}
