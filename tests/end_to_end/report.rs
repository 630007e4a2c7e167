//! `report.html` and `results.xlsx`. The tests of same bytes and of shards compare them with the other files.

use calamine::{Data, Reader, Xlsx, open_workbook};

use crate::support::{Cell, Finished, Output, Project, RandomFund, assert_close, files_under};

const NAME: &str = "=1+<script>\"x\"&";

fn page(output: &Output) -> String {
    std::fs::read_to_string(output.folder.join("report.html")).unwrap().replace('\u{a0}', " ")
}

/// What lies between each `start` and the next `end`.
fn between<'a>(text: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    text.split(start).skip(1).map(|rest| rest.split(end).next().unwrap()).collect()
}

fn sections(page: &str) -> Vec<&str> {
    between(page, "<section id=\"", "\"")
}

#[track_caller]
fn assert_charts(page: &str, titles: &[&str]) {
    let drawn = between(page, "aria-label=\"", "\"");
    for title in titles {
        assert!(drawn.iter().any(|drawn| drawn.starts_with(title)), "no {title:?} among {drawn:?}");
    }
}

/// The closing of two cohorts, one of them named [`NAME`], with a sensitivity of that name too.
fn closing() -> Project {
    let project = Project::case("two_cohorts");
    project.edit("policies.csv", "A,A,", &format!("A,\"{}\",", NAME.replace('"', "\"\"")));
    let stages =
        format!("stages:\n  valuation: {{}}\n  sensitivities: {{'{NAME}': {{assumptions.mortality_factor: 5}}}}\n");
    project.edit("pipeline.yaml", "stages:\n", &stages);
    project
}

#[test]
fn a_valuation_opens_with_its_figures_and_controls() {
    let project = Project::shipped("valuation");
    let output = project.run("out", &["scenarios.count=48", "horizon=6"]);
    let page = page(&output);
    assert_eq!(sections(&page), ["headlines", "controls", "valuation", "policies", "projection", "scenarios"]);
    let best_estimate = format!("{:.1} M€", output.figure("valuation", "best_estimate") / 1e6);
    assert_eq!(between(&page, "<dt>Best estimate</dt><dd>", "<"), [best_estimate]);
    assert!(page.contains("<td>policies</td><td>10,000</td>"));
    let total = between(&page, "<td>euro_reserve</td><td>", "<")[0].replace(',', "").parse().unwrap();
    assert_close("control total", total, project.csv("data/policies.csv").sum("euro_reserve"), 0.01);
    assert_eq!(page.matches("<td>Passed</td>").count(), 3);
    let charts = ["Split", "Distribution", "Rate credited", "Profit-sharing", "Own funds", "Cash-flow gaps"];
    assert_charts(&page, &[&charts[..], &["10-year interest rate", "Martingale test: deflator"]].concat());
    assert!(page.contains("over the 48 scenarios"));
    for outside in ["<script", "src=", "url(", "://", "<link", "@import", project.root().to_str().unwrap()] {
        assert!(!page.contains(outside), "{outside} in the page");
    }
}

#[test]
fn each_stage_has_its_section_and_its_charts() {
    let stages = "stages={frps: {reinvestment_rate: 0.008, government_rate: 0.0085}, solvency: {}, \
                  abacus: {own_funds_share: [0.01, 0.08], risky_share: [0.1, 0.4]}, allocation: {frontier_points: 3}}";
    let pensions = Project::case("frps");
    pensions
        .write("curve.csv", (1..=60).fold("maturity,rate\n".to_owned(), |rows, year| format!("{rows}{year},0.02\n")));
    let shown = page(&pensions.run("out", &[stages, "inputs.curve=curve.csv"]));
    assert_eq!(sections(&shown)[2..], ["frps", "abacus", "allocation", "solvency", "scenarios"]);
    assert_charts(&shown, &["Solvency ratio", "Add-on", "Allocation frontier", "Capital requirement by market risk"]);

    let shown = page(&closing().run("out", &[]));
    let charts = ["From opening to closing CSM", "Closing CSM by cohort", "CSM by allocation key", "Sensitivities"];
    assert_charts(&shown, &charts);

    let shown = page(&Project::shipped("served_rates").run("out", &["scenarios.count=16"]));
    assert_charts(&shown, &["Rates served", "Benefits by generation", "Cash-flow gaps"]);
    let shown = page(&Project::shipped("calibration").run("out", &["scenarios.count=1", "horizon=2"]));
    assert_charts(&shown, &["Calibration to swaptions", "Calibration error"]);
}

#[test]
fn a_run_without_assets_shows_no_own_funds() {
    let page = page(&Project::shipped("liabilities").run("out", &["horizon=3"]));
    assert_charts(&page, &["Split of the best estimate", "Liability cash flows"]);
    assert!(!page.contains("Own funds") && !page.contains("shareholders"));
}

#[test]
fn fan_charts_stop_at_1024_scenarios() {
    let project = RandomFund::savings(1).project();
    for (count, words) in [("1024", "over the 1,024 scenarios"), ("1025", "over the first 1,024 scenarios")] {
        let output = project.run(count, &[&format!("scenarios.count={count}"), "horizon=2"]);
        assert!(page(&output).contains(words), "{count} scenarios");
    }
}

#[test]
fn a_users_text_stays_text_in_the_page() {
    let page = page(&closing().run("out", &[]));
    assert!(!page.contains("<script"));
    let escaped = "=1+&#60;script&#62;&#34;x&#34;&#38;";
    assert!(page.contains(&format!(">{escaped}</text>")) && page.contains(&format!("<td>{escaped}</td>")));
}

#[test]
fn the_workbook_holds_every_small_table_and_no_formula() {
    let project = closing();
    let output = project.run("out", &[]);
    let mut workbook: Xlsx<_> = open_workbook(project.path("out/results.xlsx")).unwrap();
    let files = files_under(&output.folder);
    let tables: Vec<_> =
        files.iter().filter(|name| !name.contains('/')).filter_map(|name| name.strip_suffix(".csv")).collect();
    assert_eq!(workbook.sheet_names().len(), tables.len() + 2);
    for name in tables {
        let (table, sheet) = (output.table(name), workbook.worksheet_range(name).unwrap());
        assert!(workbook.worksheet_formula(name).unwrap().is_empty(), "{name}");
        assert_eq!(sheet.height(), table.len() + 1, "{name}");
        let header = sheet.headers().unwrap();
        for (row, cells) in table.iter().zip(sheet.rows().skip(1)) {
            for (column, cell) in header.iter().zip(cells) {
                let read = match cell {
                    Data::Empty => Cell::Null,
                    Data::Float(number) => Cell::Number(*number),
                    Data::DateTime(date) => {
                        let (year, month, day, ..) = date.to_ymd_hms_milli();
                        Cell::Text(format!("{year}-{month:02}-{day:02}"))
                    }
                    other => Cell::Text(other.to_string()),
                };
                assert_eq!(&read, row.cell(column), "{name}.{column}");
            }
        }
    }
    assert_eq!(workbook.worksheet_range("sensitivities").unwrap()[(2, 0)], Data::String(NAME.into()));
}

#[test]
fn a_shard_has_neither_file() {
    let project = RandomFund::savings(1).project();
    Finished::of(project.run_command("out", &["scenarios.count=8"]).args(["--shard", "1/1"])).succeeds();
    assert!(!project.path("out/report.html").exists() && !project.path("out/results.xlsx").exists());
}
