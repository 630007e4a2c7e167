//! The stage `orsa`.

use crate::support::{
    Output, Project, RandomFund, Row, Table, assert_close, assert_tables_close, copy_folder, rounding,
};

const SALES: &str = "policy_id,cohort,count,sex,age,euro_reserve,euro_top_up,unit_top_up,euro_premium,euro_fee,cost_per_policy\n\
                     N,sold,2,F,45,0,9000,3000,500,0.007,20\n";
const PLAN: &str = "stages.orsa={years: 3, new_business: sales.csv, sales_growth: 0.1, risk_premiums: {equity: 0.04}, \
                    dividend_share: 0.5, write_positions: true, paths: {central: , 'krach/été': \
                    {1: {returns: {equity: -0.3}, curve_shift: -0.01}, 2: {sales_factor: 0.5, lapse_factor: 2}}}}";
const SOLVENCY: &str = "stages={solvency: {counterparties: counterparties.csv, concentration_risk: 900, surplus_funds: true, \
                        volatility_adjustment: 0.001, own_funds: {tier_2: 700}, earned_premiums: 5000}}";

fn fund(seed: u64) -> Project {
    let project = RandomFund { seed, pensions: seed.is_multiple_of(2), is_real: seed.is_multiple_of(4) }.project();
    let counterparties =
        "name,type,rating,exposure,overdue,default_probability\nA,1,A,900,,\nB,1,,50,,0.01\nC,2,,80,yes,\n";
    project.write("sales.csv", SALES).write("counterparties.csv", counterparties);
    project
}

fn at(table: &Table, path: &str, year: usize) -> Table {
    table.with("path", path).with("year", year)
}

#[test]
fn every_year_equals_the_stage_solvency_on_its_position_written_as_files() {
    for seed in 1..=4 {
        let project = fund(seed);
        let output = project.run("out", &[SOLVENCY, PLAN, "horizon=12"]);
        let (years, risks) = (output.table("orsa"), output.table("orsa_risks"));
        let compare = |path: &str, year: usize, apart: &Output, tolerance: &dyn Fn(&str) -> f64| {
            let what = format!("seed {seed}, {path}, year {year}");
            assert_tables_close(&what, &at(&years, path, year), &apart.table("solvency"), tolerance);
            assert_tables_close(&what, &at(&risks, path, year), &apart.table("solvency_risks"), tolerance);
        };
        for (path, folder) in [("central", "central"), ("krach/été", "krach%2F%C3%A9t%C3%A9")] {
            compare(path, 0, &output, &|_| 0.0);
            for year in 1..=3 {
                let pipeline = format!("out/positions/{folder}/{year}/pipeline.yaml");
                project.almanach(&["run", &pipeline, "--out", "apart", "--overwrite"]).succeeds();
                compare(path, year, &project.output("apart"), &rounding(output.figure("solvency", "market_value")));
            }
        }
        assert_eq!(years.with("path", "central").numbers("rules"), [2015.0, 2015.0, 2027.0, 2027.0]);
    }
}

#[test]
fn own_funds_roll_forward_by_the_results_and_dividends() {
    let (mut profits, mut losses) = (0, 0);
    for seed in 1..=6 {
        let project = fund(seed);
        let years =
            project.run("out", &[SOLVENCY, PLAN, "horizon=6", "stages.orsa.write_positions=false"]).table("orsa");
        for [before, now] in years.array_windows().filter(|[_, now]| now.number("year") > 0.0) {
            let (result, tolerance) = (now.number("net_result"), 1e-10 * now.number("market_value"));
            assert_close("dividend", now.number("dividend"), 0.5 * result.max(0.0), tolerance);
            let expected = before.number("book_own_funds") + result - now.number("dividend");
            assert_close(format_args!("seed {seed}, {}", now.key()), now.number("book_own_funds"), expected, tolerance);
            *(if result > 0.0 { &mut profits } else { &mut losses }) += 1;
        }
    }
    assert!(profits > 0 && losses > 0, "{profits} profits and {losses} losses");
}

#[test]
fn with_no_shock_the_best_estimate_is_the_flows_so_far_and_what_is_left() {
    let project = Project::shipped("orsa");
    let stages = "stages={valuation: {}, solvency: {future_premiums: true}, orsa: {years: 4, dividend_share: 1}}";
    let output = project.run("out", &[stages, "scenarios=null", "horizon=30"]);
    let (years, flows) = (output.table("orsa"), output.table("cash_flows"));
    let value = |row: &Row| {
        ["start", "mid", "end"]
            .iter()
            .map(|at| row.number(&format!("{at}_outflow")) * row.number(&format!("{at}_discount")))
            .sum::<f64>()
    };
    let (opening, mut paid) = (years[0].number("best_estimate"), 0.0);
    for year in 1..=4 {
        let of_year = flows.with("year", year);
        paid += of_year.iter().map(value).sum::<f64>();
        assert!(years[year].number("net_result") > 0.0);
        let left = years[year].number("best_estimate") * of_year[0].number("end_discount");
        assert_close(year, paid + left, opening, 1e-9 * opening);
    }
}

/// Units of 1,000 with no fee and no exits, on a flat curve of 2%, beside 100 of cash.
fn plain_fund() -> Project {
    let project = Project::with_no_deaths_on_a_flat_curve();
    project.write("policies.csv", "policy_id,sex,age,unit_reserve,term\nP,M,40,1000,8\n");
    project.write("sales.csv", "policy_id,sex,age,unit_reserve,unit_top_up,term\nN,M,40,0,100,8\n");
    let pipeline = "valuation_date: 2025-12-31
horizon: 10
inputs: {policies: policies.csv, mortality: mortality.csv, curve: curve.csv}
balance_sheet: {cash: 100}
stages: {solvency: {default_risk: 11}, orsa: {years: 3, write_positions: true}}
";
    project.write("pipeline.yaml", pipeline);
    project
}

#[test]
fn returns_replace_the_expected_ones_and_a_shift_stays() {
    let project = plain_fund();
    let path = "stages.orsa.paths={p: {1: {returns: {equity: -0.3}, curve_shift: 0.01}, 2: {sales_factor: 0.5}}}";
    let plan = ["new_business=sales.csv", "sales_growth=0.1", "risk_premiums={equity: 0.04}"]
        .map(|key| format!("stages.orsa.{key}"));
    let output = project.run("out", &[path, &plan[0], &plan[1], &plan[2]]);
    let first = 1100.0 * 0.7;
    let second = (first + 55.0) * 1.07;
    let years = output.table("orsa");
    for (year, expected) in [1000.0, first, second, (second + 121.0) * 1.07].into_iter().enumerate() {
        assert_close(year, years[year].number("unit_reserve"), expected, 1e-9);
    }
    assert_eq!(years[3].text("date"), "2028-12-31");
    let default = at(&output.table("orsa_risks"), "p", 2).with("risk", "default").sum("gross");
    assert_close("a given amount", default, 11.0 * years[2].number("market_value") / 1100.0, 1e-12);
}

#[test]
fn a_fund_that_runs_off_or_fails_is_a_result() {
    let project = plain_fund();
    let years = project.run("out", &["stages.orsa.years=9"]).table("orsa");
    assert_eq!((years[9].number("best_estimate"), years[9].number("unit_reserve")), (0.0, 0.0));
    assert!(project.run("poor", &["balance_sheet.cash=1"]).table("orsa")[1].number("ratio") < 1.0);
}

#[test]
fn a_rerun_needs_only_the_folder() {
    let (project, elsewhere) = (fund(1), Project::empty());
    project.run("out", &[SOLVENCY, PLAN, "horizon=5"]);
    copy_folder(&project.path("out"), &elsewhere.path("stored"));
    elsewhere
        .almanach(&["rerun", "stored", "--out", "again", "--threads", "1"])
        .succeeds()
        .prints(&["Every table is identical"]);
}

#[test]
fn faulty_plans_are_refused() {
    let project = plain_fund();
    for (setting, words) in [
        ("stages.orsa.paths={late: {4: {curve_shift: 0.01}}}", &["paths.late.4", "no year 4", "1 to 3"][..]),
        ("stages.orsa.paths={early: {0: {}}}", &["no year 0"]),
        (
            "stages.orsa.paths={p: {1: {returns: {equty: -0.3}}}}",
            &["paths.p.1.returns", "no index \"equty\"", "\"equity\""],
        ),
        ("stages.orsa.paths={p: {1: {returns: {equity: -30}}}}", &["returns", "-0.3"]),
        ("stages.orsa.paths={p: {1: {curve_shft: 0.01}}}", &["curve_shft", "curve_shift"]),
        ("stages.orsa.paths={p: {one: {}}}", &["paths.p"]),
        ("stages.orsa.paths={p: {1: {sales_factor: 2}}}", &["sales_factor", "no new_business"]),
        ("stages.orsa.paths={}", &["there is no path"]),
        ("stages.orsa.risk_premiums={gold: 0.01}", &["risk_premiums", "no index \"gold\""]),
        ("stages.orsa.years=10", &["years", "horizon is 10"]),
        ("stages.orsa.new_business=policies.csv", &["new_business", "has a reserve"]),
        ("stages={orsa: {}}", &["stages.orsa", "needs the stage `solvency`"]),
    ] {
        project.check(&[setting]).fails(2, words);
    }
}

#[test]
fn the_shipped_paths_differ_and_reach_the_report() {
    let project = Project::shipped("orsa");
    let years = project.run("out", &["scenarios.count=32", "stages.orsa.years=2", "horizon=25"]).table("orsa");
    for path in ["crash", "fall_in_rates", "run_on_the_fund"] {
        assert_ne!(at(&years, path, 1).sum("ratio"), at(&years, "central", 1).sum("ratio"), "{path}");
    }
    assert!(at(&years, "crash", 1).sum("eligible_own_funds") < at(&years, "central", 1).sum("eligible_own_funds"));
    assert!(project.read("out/report.html").contains("Solvency ratio by path"));
}
