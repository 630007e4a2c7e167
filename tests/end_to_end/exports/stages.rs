//! Shaped inputs work wherever an input does: in a sensitivity, a closing and the next one, and shards.

use std::fs;

use super::assert_same_figures;
use super::fund::clean_fund;
use crate::support::{Finished, Project, assert_same_folders};

const POLICIES: &str = "[{file: exports/a/contrats.csv, where: {Statut: ouvert}, times: {euro_reserve: count}}, \
                        {file: exports/b/contrats.csv, join: {file: exports/produits.csv, key: Produit}}]";
const LAPSES: &str = "{file: exports/total.csv, join: {file: exports/partial.csv, key: seniority}, where: {Loi: new}}";
const HOLDINGS: &str = "[{file: exports/actions.csv, constants: {class: equity}}, \
                        {file: exports/immeubles.csv, constants: {class: property}}]";

/// The clean fund, with its policies, lapses and holdings again under `exports`. Two stacked files share a name.
fn fund_with_exports() -> Project {
    let project = clean_fund();
    let first = "policy_id,Statut,sex,age,seniority,count,euro_reserve,guaranteed_rate
A1,ouvert,F,60,10,4,30000,0.01
X1,clos,F,70,10,1,9000,0.01
A2,ouvert,M,55,3,2,40000,0.01
";
    project
        .write("exports/a/contrats.csv", first)
        .write(
            "exports/b/contrats.csv",
            "policy_id,Produit,sex,age,seniority,count,euro_reserve\nA3,P2,F,48,7,5,50000\n",
        )
        .write("exports/produits.csv", "Produit,guaranteed_rate\nP1,0.03\nP2,0.01\n")
        .write("exports/total.csv", "Loi,seniority,total_rate\nold,0,0.3\nnew,0,0.02\nnew,8,0.06\n")
        .write("exports/partial.csv", "seniority,partial_rate\n8,0.03\n0,0.01\n")
        .write("exports/actions.csv", "holding_id,book_value,market_value\nS1,30000,36000\n")
        .write("exports/immeubles.csv", "holding_id,book_value,market_value\nS2,20000,21000\n");
    project
}

fn use_the_exports(project: &Project) {
    for (input, source) in [("policies", POLICIES), ("lapses", LAPSES), ("holdings", HOLDINGS)] {
        project.edit("pipeline.yaml", &format!("{input}.csv"), source);
    }
}

#[test]
fn a_sensitivity_may_bring_shaped_inputs() {
    let project = fund_with_exports();
    // The base differs, so a sensitivity that fell back on it would show.
    project.write("same.csv", project.read("policies.csv")).edit("policies.csv", "120000", "100000");
    let stage = |source: &str| format!("stages={{sensitivities: {{other: {{inputs.policies: {source}}}}}}}");
    let clean = project.run("clean", &[&stage("same.csv")]);
    assert_same_figures("sensitivity", &project.run("shaped", &[&stage(POLICIES)]), &clean);
    fs::remove_dir_all(project.path("exports")).unwrap();
    project.almanach(&["rerun", "shaped", "--out", "again"]).succeeds();
}

#[test]
fn a_sensitivity_may_start_from_shaped_inputs_and_replace_one() {
    let project = fund_with_exports();
    project.write("other.csv", project.read("policies.csv").replace("120000", "100000"));
    let stage = "stages={sensitivities: {up: {curve_shift: 0.01}, other: {inputs.policies: other.csv}}}";
    let clean = project.run("clean", &[stage]);
    use_the_exports(&project);
    assert_same_figures("sensitivities", &project.run("shaped", &[stage]), &clean);
}

#[test]
fn a_closing_and_the_next_one_read_shaped_inputs() {
    let project = fund_with_exports();
    let stage = |source: &str| {
        format!("stages={{ifrs17: {{actuals: {{withdrawn: 0}}, closing: {{inputs: {{holdings: {source}}}}}}}}}")
    };
    let clean = project.run("clean", &[&stage("holdings.csv")]);
    use_the_exports(&project);
    assert_same_figures("closing", &project.run("shaped", &[&stage(HOLDINGS)]), &clean);

    fs::remove_dir_all(project.path("exports")).unwrap();
    for out in ["clean", "shaped"] {
        project.almanach(&["run", &format!("{out}/closing/pipeline.yaml"), "--out", &format!("{out}-next")]).succeeds();
    }
    assert_same_figures("next closing", &project.output("shaped-next"), &project.output("clean-next"));
}

#[test]
fn shards_of_shaped_inputs_merge_into_the_single_run() {
    let (project, settings) = (fund_with_exports(), ["scenarios.count=300"]);
    let clean = project.run("clean", &settings);
    use_the_exports(&project);
    assert_same_figures("single run", &project.run("single", &settings), &clean);
    for (part, out) in [("1/2", "first"), ("2/2", "second")] {
        Finished::of(project.run_command(out, &settings).args(["--shard", part])).succeeds();
    }
    fs::remove_dir_all(project.path("exports")).unwrap();
    project.almanach(&["merge", "--out", "merged", "first", "second"]).succeeds();
    assert_same_folders(&project.path("single"), &project.path("merged"));
}
