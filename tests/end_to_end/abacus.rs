//! The FRPS tests over a grid.

use crate::frps::still_fund;
use crate::support::{Cell, Project, Row, Table, assert_close, public_data};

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
    let settings = [settings[0], "stages.abacus={annuity_guaranteed_rate: [0]}"];
    savings.check(&settings).fails(2, &["stages.abacus.annuity_guaranteed_rate", "no pension"]);
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn the_rebuilt_fund_gives_the_figures_of_its_108_separate_runs() {
    let project = Project::case("published_abacus");
    for name in ["TGH05.csv", "TGF05.csv"] {
        project.write(name, std::fs::read(public_data("mortality").join(name)).unwrap());
    }
    let totals = project.run("out", &[]).table("abacus_totals");
    let totals = totals.only();
    assert_eq!([totals.number("cell_count"), totals.number("failing_cells")], [108.0, 87.0]);
    // The study has 87 too, with 0.33%, 1.26% and 3.73. Each tolerance is half of the last digit.
    assert_close("mean cost", totals.number("mean_cost"), 0.0031, 0.00005);
    assert_close("greatest cost", totals.number("greatest_cost"), 0.0134, 0.00005);
    assert_close("mean year", totals.number("mean_year"), 3.56, 0.005);
}

#[test]
fn cells_of_the_study_equal_separate_runs_on_changed_files() {
    let project = Project::shipped("abacus_study");
    project.almanach(&["check", &project.pipeline, "--strict"]).succeeds();
    let axes = "stages.abacus={add_on: first_breach, annuity_guaranteed_rate: [0.025, 0.035], \
        own_funds_share: [0.04, 0.05], profit_share: [0.95], risky_share: [0.1]}";
    let output = project.run("grid", &[axes]);
    let grid = output.table("abacus");
    assert!(grid.iter().any(|cell| cell.number("add_on_at_first_breach") < cell.number("add_on")));
    assert_eq!(output.figure("abacus_totals", "failing_cells"), 4.0);
    assert_eq!(output.table("abacus_totals").only().text("costed_add_on"), "first_breach");
    assert_close("mean cost", output.figure("abacus_totals", "mean_cost"), grid.sum(COST) / 4.0, 1e-15);
    assert_close("mean year", output.figure("abacus_totals", "mean_year"), grid.sum("year") / 4.0, 1e-15);

    let [pensions, bonds, holdings] =
        ["pensions", "bonds", "holdings"].map(|name| format!("data/abacus_study/{name}.csv"));
    let reserves = project.csv(&pensions).sum("reserve");
    for (place, cell) in grid.iter().enumerate() {
        change(&project, &pensions, |member| {
            member.set("annuity_guaranteed_rate", cell.number("annuity_guaranteed_rate"));
            member.set("profit_share", 0.95);
        });
        for (file, share, other) in [(&bonds, 0.9, "nominal"), (&holdings, 0.1, "market_value")] {
            let factor =
                share * (1.0 + cell.number("own_funds_share")) * reserves / project.csv(file).sum("book_value");
            change(&project, file, |line| {
                for name in ["book_value", other] {
                    line.set(name, factor * line.number(name));
                }
            });
        }
        let tests = project.run(&format!("changed{place}"), &["stages.abacus=null"]).table("frps");
        for column in ["add_on", "add_on_at_first_breach"] {
            assert_close(column, cell.number(column), tests.numbers(column).into_iter().fold(0.0, f64::max), 1e-3);
        }
        let worst = tests.with("stress", cell.text("worst_stress"));
        assert_close("cost", cell.number(COST), worst.only().number("add_on_at_first_breach") / reserves, 1e-12);
        assert_eq!(cell.number("year"), worst.only().number("first_breach_year"));
    }
}

#[test]
fn the_extra_own_funds_pass_and_a_little_less_fails() {
    let project = Project::case("frps");
    let found = project.run("found", &["stages.abacus={own_funds_share: [0.03], extra_own_funds: true}"]);
    let extra = found.figure("abacus", "extra_own_funds_share");
    let axis = format!("stages.abacus={{own_funds_share: [{}, {}]}}", 0.03 + extra, 0.03 + 0.9999 * extra);
    let add_ons = project.run("tried", &[&axis]).table("abacus").numbers("add_on");
    assert!(add_ons[0] == 0.0 && add_ons[1] > 0.0, "{add_ons:?}");
}

#[test]
fn a_fund_that_earns_nothing_needs_its_shortfall() {
    // It must hold 4% of its reserves.
    let project = still_fund();
    let grid =
        project.run("out", &["stages.abacus={own_funds_share: [0.01, 0.05], extra_own_funds: true}"]).table("abacus");
    assert_close("share", grid[0].number("extra_own_funds_share"), 0.03, 1e-7);
    assert_close("amount", grid[0].number("extra_own_funds"), 3e6, 10.0);
    assert_eq!(grid[1].number("extra_own_funds_share"), 0.0);
    assert!(grid.iter().all(|cell| cell.text("can_be_saved") == "true"));
}

#[test]
fn a_fund_that_no_amount_can_save_is_a_result() {
    // Expenses take 90% of its assets each year, whatever is added.
    let project = still_fund();
    let settings = ["assumptions.expenses.on_assets=0.9", "stages.abacus={extra_own_funds: true}"];
    project.try_run("out", &settings).succeeds().logs(&["no amount of own funds"]);
    let grid = project.output("out").table("abacus");
    assert_eq!(grid.only().text("can_be_saved"), "false");
    assert_eq!(grid.only().optional("extra_own_funds_share"), None);
    assert!(project.read("out/report.html").contains("Cases that no own funds can save"));
}
