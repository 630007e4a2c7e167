//! The FRPS tests over a grid.

use crate::support::{Cell, Project, Row, Table, assert_close};

const AXES: [&str; 4] = ["technical_rate", "own_funds_share", "profit_share", "risky_share"];
const COST: &str = "add_on_share_of_reserves";

/// The change in cost at each step up one axis, the other three being fixed.
fn steps(grid: &Table, axis: &str) -> Vec<f64> {
    let step = |from: &Row| {
        let in_line = |to: &&Row| AXES.iter().all(|other| *other == axis || to.cell(other) == from.cell(other));
        let next = grid.iter().filter(in_line).find(|to| to.number(axis) > from.number(axis))?;
        Some(next.number(COST) - from.number(COST))
    };
    grid.iter().filter_map(step).collect()
}

fn assert_published_findings(grid: &Table) {
    assert_eq!(grid.len(), 108);
    let [technical_rate, own_funds, profit_share, _] = AXES.map(|axis| steps(grid, axis));
    assert!(own_funds.iter().all(|step| *step <= 0.0), "own funds: {own_funds:?}");
    assert!(technical_rate.iter().all(|step| *step >= 0.0), "technical rate: {technical_rate:?}");
    // Each line of the grid is walked from end to end, and the lines are averaged.
    let effect = |steps: &[f64], lines: f64| steps.iter().map(|step| step.abs()).sum::<f64>() / lines;
    let effects = [effect(&technical_rate, 27.0), effect(&own_funds, 36.0), effect(&profit_share, 36.0)];
    assert!(effects[2] < effects[0].min(effects[1]) / 3.0, "{effects:?}");
}

#[test]
fn the_shipped_grid_has_the_published_findings_and_a_summary_that_agrees() {
    let project = Project::shipped("abacus");
    let output = project.run("out", &[]);
    let (grid, summary) = (output.table("abacus"), output.table("abacus_summary"));
    assert_published_findings(&grid);
    let (failing, passing): (Vec<_>, Vec<_>) = grid.iter().partition(|cell| cell.number("add_on") > 0.0);
    assert!(failing.len() > 20 && passing.len() > 20, "{} cells fail", failing.len());
    assert!(passing.iter().all(|cell| [cell.cell("worst_stress"), cell.cell("year")] == [&Cell::Null; 2]));

    assert_eq!(summary.sum("failing_cells"), failing.len() as f64);
    for stress in summary.iter().filter(|stress| stress.number("failing_cells") > 0.0) {
        let cells = grid.with("worst_stress", stress.text("stress"));
        for (figure, column) in [("cost", COST), ("year", "year")] {
            let values = cells.numbers(column).into_iter();
            for (measure, expected) in [
                ("least", values.clone().fold(f64::INFINITY, f64::min)),
                ("mean", cells.sum(column) / cells.len() as f64),
                ("greatest", values.fold(0.0, f64::max)),
            ] {
                let name = format!("{measure}_{figure}");
                assert_close(&name, stress.number(&name), expected, 1e-12);
            }
        }
    }
}

#[test]
fn the_published_findings_hold_on_the_reference_fund() {
    let project = Project::case("frps");
    let grid = "stages.abacus={technical_rate: [0.005, 0.015, 0.02, 0.03], own_funds_share: [0.04, 0.05, 0.08], \
        profit_share: [0.85, 0.9, 0.95], risky_share: [0.1, 0.3, 0.4]}";
    assert_published_findings(&project.run("out", &[grid]).table("abacus"));
}

fn change(project: &Project, file: &str, edit: impl Fn(&mut Row)) {
    let mut table = project.csv(file);
    table.0.iter_mut().for_each(edit);
    project.write(file, table.to_csv());
}

#[test]
fn a_cell_costs_what_the_fund_would_if_its_files_were_changed() {
    let project = Project::case("frps");
    let axes =
        "stages.abacus={technical_rate: [0.03], own_funds_share: [0.045], profit_share: [0.95], risky_share: [0.1]}";
    let grid = project.run("grid", &[axes]).table("abacus");

    let reserves = project.csv("pensions.csv").sum("reserve");
    change(&project, "pensions.csv", |member| {
        member.set("technical_rate", 0.03);
        member.set("profit_share", 0.95);
    });
    for (file, share, columns) in
        [("bonds.csv", 0.9, ["nominal", "book_value"]), ("holdings.csv", 0.1, ["market_value", "book_value"])]
    {
        let factor = share * 1.045 * reserves / project.csv(file).sum("book_value");
        change(&project, file, |line| columns.iter().for_each(|name| line.set(name, factor * line.number(name))));
    }
    let tests = project.run("changed", &[]).table("frps");
    let worst = tests.iter().max_by(|a, b| a.number("add_on").total_cmp(&b.number("add_on"))).unwrap();
    let (cell, add_on) = (grid.only(), worst.number("add_on"));
    assert_eq!(cell.text("worst_stress"), worst.text("stress"));
    assert_close("add-on", cell.number("add_on"), add_on, 1e-9 * add_on);
    assert_close("cost", cell.number(COST), add_on / reserves, 1e-12);
    assert_close("of own funds", cell.number("add_on_share_of_own_funds"), add_on / (0.045 * reserves), 1e-10);
}

#[test]
fn an_axis_that_is_left_out_keeps_the_fund_as_it_is() {
    let project = Project::case("frps");
    let output = project.run("out", &["stages.abacus={}"]);
    let add_on = output.table("frps").numbers("add_on").into_iter().fold(0.0, f64::max);
    assert_eq!(output.figure("abacus", "add_on"), add_on);
    assert_close("own funds", output.figure("abacus", "own_funds_share"), 0.05, 1e-9);
    assert_close("risky share", output.figure("abacus", "risky_share"), 0.3, 1e-9);
}

#[test]
fn a_grid_that_cannot_be_built_is_refused() {
    let project = Project::case("frps");
    project.check(&["stages.abacus={risky_share: [30]}"]).fails(2, &["stages.abacus.risky_share"]);
    project.edit("pipeline.yaml", "  holdings: holdings.csv\n", "");
    project.check(&["stages.abacus={risky_share: [0.3]}"]).fails(2, &["stages.abacus.risky_share", "no holding"]);
    let savings = Project::case("savings");
    savings.check(&["stages.abacus={}"]).fails(2, &["add `frps`"]);
    let settings =
        ["stages.frps={reinvestment_rate: 0.02, government_rate: 0.02}", "stages.abacus={technical_rate: [0]}"];
    savings.check(&settings).fails(2, &["stages.abacus.technical_rate", "no pension"]);
}
