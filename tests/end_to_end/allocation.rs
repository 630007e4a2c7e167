//! The optimal allocation of the shipped pension fund, on few scenarios.

use crate::support::{Cell, Finished, Output, Project, Row, assert_close, assert_same_folders};

const FEW: &str = "scenarios.count=96";

fn run(project: &Project, out: &str, settings: &[&str]) -> Output {
    project.run(out, &[&[FEW], settings].concat())
}

fn optimum(output: &Output) -> Row {
    output.table("allocation").only().clone()
}

/// Multiplies every asset, so that own funds change and the mix does not.
fn scale_assets(project: &Project, factor: f64) {
    for (file, columns) in [
        ("data/pensions/bonds.csv", &["nominal", "book_value", "market_value"][..]),
        ("data/pensions/holdings.csv", &["book_value", "market_value"]),
    ] {
        let mut table = project.csv(file);
        table.0.iter_mut().for_each(|line| columns.iter().for_each(|name| line.set(name, factor * line.number(name))));
        project.write(file, table.to_csv());
    }
    let sheet: serde_json::Value = serde_yaml::from_str(&project.read("data/pensions/balance_sheet.yaml")).unwrap();
    project.write("data/pensions/balance_sheet.yaml", format!("cash: {}", factor * sheet["cash"].as_f64().unwrap()));
}

#[test]
fn the_optimum_is_interior_and_agrees_with_a_fine_grid() {
    let project = Project::shipped("allocation");
    // From three points, the search has all the work to do.
    let found = optimum(&run(&project, "search", &["stages.allocation.frontier_points=3"]));
    let grid = run(&project, "grid", &["stages.allocation.frontier_points=201"]).table("allocation_frontier");
    let feasible = grid.with("feasible", true);
    let best = feasible.iter().max_by(|a, b| a.number("annualised_yield").total_cmp(&b.number("annualised_yield")));
    let (best, risky_share) = (best.unwrap(), found.number("risky_share"));
    assert_close("risky share", risky_share, best.number("risky_share"), 0.005);
    assert!(found.number("annualised_yield") >= best.number("annualised_yield"));
    assert!((0.1..0.9).contains(&risky_share), "{risky_share}");
    assert_eq!([found.text("feasible"), found.text("binding_constraint")], ["true", "own_funds_quantile"]);
    for point in &grid {
        let own_funds = point.number("lowest_own_funds_quantile").min(point.number("lowest_mean_own_funds"));
        let passes = point.number("lowest_solvency_ratio") >= 1.0 && own_funds >= 0.0;
        assert_eq!(point.text("feasible"), passes.to_string(), "{}", point.key());
    }
}

#[test]
fn the_optimum_has_the_figures_of_a_valuation_of_the_same_fund() {
    // The fund already holds a risky share of 20%, and the bound makes that the optimum.
    let project = Project::shipped("allocation");
    let settings = [
        "stages.allocation.max_risky_share=0.2",
        "stages.valuation={}",
        "management.results=retained",
        "management.investment={strategy: buy_and_hold, sell_bonds: shortest_first}",
        "horizon=12",
        // With 101 scenarios, each quantile is one of them.
        "scenarios.count=101",
        "scenarios.antithetic=false",
    ];
    let output = project.run("out", &settings);
    let (found, fund_years) = (optimum(&output), output.table("fund_years"));
    assert_eq!((found.number("risky_share"), found.text("binding_constraint").as_str()), (0.2, "max_risky_share"));
    let years: Vec<_> = (1..=10).map(|year| fund_years.with("year", year)).collect();

    let growth = |scenario: usize| years.iter().map(|year| 1.0 + year[scenario].number("book_yield")).product::<f64>();
    let expected = libm::pow((1..=101).map(growth).sum::<f64>() / 101.0, 0.1) - 1.0;
    assert_close("yield", found.number("annualised_yield"), expected, 1e-9);
    let lowest_mean = years.iter().map(|year| year.weighted_sum("book_own_funds")).fold(f64::INFINITY, f64::min);
    assert_close("mean own funds", found.number("lowest_mean_own_funds"), lowest_mean, 0.1);
    let ratio = output.table("frps").numbers("lowest_solvency_ratio").into_iter().fold(f64::INFINITY, f64::min);
    assert_close("solvency ratio", found.number("lowest_solvency_ratio"), ratio, 1e-8);

    let means = output.table("allocation_means");
    assert_eq!(means.len(), 10);
    for (row, year) in means.iter().zip(&years) {
        for column in row.columns().iter().filter(|column| *column != "year") {
            let tolerance = if ["book_yield", "credited_rate"].contains(&column.as_str()) { 1e-9 } else { 0.1 };
            assert_close(format!("{column}, {}", row.key()), row.number(column), year.weighted_sum(column), tolerance);
        }
    }
    assert!(project.read("out/report.html").contains("Means at the optimum"));

    let quantiles = output.table("allocation_years");
    assert_eq!(quantiles.len(), 50);
    for row in &quantiles {
        for (column, tolerance) in [("book_own_funds", 0.1), ("euro_reserve", 0.1), ("book_yield", 1e-9)] {
            let mut values = years[row.number("year") as usize - 1].numbers(column).split_off(1);
            values.sort_by(f64::total_cmp);
            let expected = values[(100.0 * row.number("quantile")).round() as usize];
            assert_close(format!("{column}, {}", row.key()), row.number(column), expected, tolerance);
        }
    }
    let lowest = quantiles.with("quantile", 0.25).numbers("book_own_funds").into_iter().fold(f64::INFINITY, f64::min);
    assert_eq!(found.number("lowest_own_funds_quantile"), lowest);
}

#[test]
fn the_risky_share_follows_own_funds_and_risk_premiums() {
    let project = Project::shipped("allocation");
    let risky_share = |out, settings: &[&str]| optimum(&run(&project, out, settings)).number("risky_share");
    let base = risky_share("base", &[]);
    let halved = [
        "scenarios.indices.euro_equity.risk_premium=0.02",
        "scenarios.indices.world_equity.risk_premium=0.0175",
        "scenarios.indices.property.risk_premium=0.01",
    ];
    let with_lower_premiums = risky_share("premiums", &halved);
    scale_assets(&project, 1.10 / 1.08);
    let with_more_own_funds = risky_share("own_funds", &[]);
    assert!(with_lower_premiums < base - 0.01, "{with_lower_premiums} against {base}");
    assert!(with_more_own_funds > base + 0.01, "{with_more_own_funds} against {base}");
}

#[test]
fn a_weight_per_index_yields_more_than_the_opening_mix() {
    let project = Project::shipped("allocation");
    let (mixed, free) = (run(&project, "mixed", &[]), run(&project, "free", &["stages.allocation.by_index=true"]));
    assert_eq!(optimum(&free).text("binding_constraint"), "own_funds_quantile");
    assert!(optimum(&free).number("annualised_yield") > optimum(&mixed).number("annualised_yield") + 1e-4);
    for output in [&mixed, &free] {
        let weights = output.table("allocation_weights").numbers("risky_share");
        assert!(weights.len() == 3 && weights.iter().all(|weight| *weight >= 0.0), "{weights:?}");
        assert_close("sum of the weights", weights.iter().sum(), optimum(output).number("risky_share"), 1e-12);
    }
    let equity = mixed.table("allocation_weights").with("index", "euro_equity").only().number("risky_share");
    assert_close("opening mix", equity / optimum(&mixed).number("risky_share"), 0.13 / 0.2, 1e-8);
}

#[test]
fn an_infeasible_problem_is_a_result() {
    let project = Project::shipped("allocation");
    scale_assets(&project, 1.02 / 1.08);
    project.try_run("out", &[FEW]).succeeds().logs(&["no allocation is feasible"]);
    let output = project.output("out");
    let found = optimum(&output);
    assert_eq!([found.text("feasible"), found.text("binding_constraint")], ["false", "solvency_ratio"]);
    assert_eq!([found.cell("risky_share"), found.cell("annualised_yield")], [&Cell::Null; 2]);
    assert_eq!(output.table("allocation_frontier").with("feasible", false).len(), 21);
    assert!(output.table("allocation_years").is_empty() && output.table("allocation_means").is_empty());
}

#[test]
fn threads_change_no_byte() {
    let project = Project::shipped("allocation");
    for threads in ["1", "3"] {
        let mut command = project.run_command(threads, &[FEW, "stages.abacus={risky_share: [0.1, 0.4]}"]);
        Finished::of(command.args(["--threads", threads])).succeeds();
    }
    assert_same_folders(&project.path("1"), &project.path("3"));
}

#[test]
fn a_short_horizon_or_a_fund_without_holdings_is_refused() {
    let project = Project::shipped("allocation");
    project.check(&["horizon=9"]).fails(2, &["horizon", "10 years"]);
    project.edit("config/pension_inputs.yaml", "holdings: ../data/pensions/holdings.csv\n", "");
    project.check(&[]).fails(2, &["stages.allocation", "no holding"]);
}
