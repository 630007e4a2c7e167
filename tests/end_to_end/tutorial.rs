//! Follows docs/tutorial.md: its files, its commands, and every line that it says they print.

use std::fs;

use crate::support::{Finished, Project, checkout};

const EXPORTS: [&str; 3] = ["data/encours.csv", "data/obligations.csv", "data/placements.csv"];
const PIPELINE: &str = "my-fund/pipelines/mine.yaml";
const POLICIES_LINE: &str = "    file: ../data/encours.csv\n";

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let opening = format!("```{language}\n");
    page.split(opening.as_str()).skip(1).map(|rest| rest.split("```").next().unwrap()).collect()
}

fn arguments(command: &str) -> Vec<&str> {
    command.split(' ').skip(1).collect()
}

fn lines(block: &str) -> Vec<&str> {
    block.lines().collect()
}

#[test]
fn the_tutorial_prints_what_it_says() {
    let page = fs::read_to_string(checkout("docs/tutorial.md")).unwrap();
    let commands: Vec<&str> =
        blocks(&page, "sh").into_iter().flat_map(str::lines).filter(|line| line.starts_with("almanach ")).collect();
    let [init, first_check, second_check, run, stressed_run, diff]: [&str; 6] = commands.try_into().unwrap();
    let [advice, totals, figures, changes]: [&str; 4] = blocks(&page, "text").try_into().unwrap();
    let [pipeline, pasted]: [&str; 2] = blocks(&page, "yaml").try_into().unwrap();
    let exports: [&str; 3] = blocks(&page, "csv").try_into().unwrap();

    let project = Project::empty();
    project.almanach(&arguments(init)).succeeds();
    let in_the_project =
        |command: &str| Finished::of(project.command(&arguments(command)).current_dir(project.path("my-fund")));
    for (name, export) in EXPORTS.into_iter().zip(exports) {
        project.write(&format!("my-fund/{name}"), export);
    }
    project.write(PIPELINE, pipeline);
    in_the_project(first_check).fails(2, &["lapse_table"]).prints(&lines(advice));

    project.edit(PIPELINE, POLICIES_LINE, &format!("{POLICIES_LINE}{pasted}"));
    in_the_project(second_check).succeeds().prints(&lines(totals));
    in_the_project(run).succeeds().prints(&lines(figures));
    assert!(project.path("my-fund/out/mine/report.html").is_file());
    assert!(project.path("my-fund/out/mine/results.xlsx").is_file());

    in_the_project(stressed_run).succeeds();
    in_the_project(diff).succeeds().prints(&lines(changes));
}
