//! `report.html` and `results.xlsx`. The tests of same bytes and of shards compare them with the other files.

use calamine::{Data, Reader, Xlsx, open_workbook};

use crate::support::{Cell, Finished, Output, Project, RandomFund, assert_close, checkout, files_under};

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
fn a_valuation_opens_with_its_figures_and_ends_with_its_controls() {
    let project = Project::shipped("valuation");
    let output = project.run("out", &["scenarios.count=48", "horizon=6"]);
    let page = page(&output);
    assert_eq!(
        sections(&page),
        [
            "headlines",
            "valuation",
            "policies",
            "projection",
            "accounts",
            "assumptions",
            "scenarios",
            "controls",
            "scenario_tests"
        ]
    );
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
    assert_eq!(
        sections(&shown)[1..],
        ["solvency", "frps", "abacus", "allocation", "assumptions", "scenarios", "controls"]
    );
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
    let project = Project::shipped("liabilities");
    let printed = project.try_run("out", &["horizon=3"]);
    assert!(!printed.succeeds().prints(&["best_estimate"]).stdout.contains("shareholders"));
    let page = page(&project.output("out"));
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
fn a_users_text_stays_text_in_the_page_in_both_languages() {
    for language in ["en", "fr"] {
        let settings = format!("report={{language: {language}, title: '{NAME} {{}}'}}");
        let page = page(&closing().run("out", &[&settings]));
        assert!(!page.contains("<script"));
        let escaped = "=1+&#60;script&#62;&#34;x&#34;&#38;";
        assert!(page.contains(&format!(">{escaped}</text>")) && page.contains(&format!("<td>{escaped}</td>")));
        assert_eq!(between(&page, "<h1>", "</h1>"), [format!("{escaped} {{}}")]);
    }
}

fn first_screen(page: &str) -> &str {
    between(page, "<section id=\"headlines\"", "</section>")[0]
}

#[test]
fn the_first_screen_has_the_fund_the_date_one_chart_the_warnings_and_a_mark_on_synthetic_data() {
    let project = Project::shipped("valuation");
    let settings = ["scenarios.count=16", "horizon=3", "report.title=Fonds Horizon"];
    let shown = page(&project.run("out", &settings));
    for words in
        ["<h1>Fonds Horizon</h1>", "Position at 31 December 2025", "contracts, with reserves of", "Synthetic data."]
    {
        assert!(first_screen(&shown).contains(words), "{words}");
    }
    assert_eq!(first_screen(&shown).matches("<svg").count(), 1);
    assert!(!shown.contains("warning."));

    project.edit("data/holdings.csv", "income_yield", "remark");
    let warned = project.run("warned", &settings);
    let shown = page(&warned);
    assert!(first_screen(&shown).contains("Some inputs or settings look doubtful"));
    assert!(shown.contains("<li>holdings.csv: the column"), "the message has no folder");
    project.almanach(&["rerun", "warned", "--out", "again"]).succeeds();
    assert_eq!(page(&project.output("again")), shown);

    assert!(!page(&RandomFund::savings(1).project().run("out", &[])).contains("Synthetic data."));
}

/// The figures of a table of the page, by the name of their line.
fn lines(page: &str, title: &str) -> Vec<(String, Vec<f64>)> {
    let table = between(page, &format!("<h3>{title}</h3>"), "</table>")[0];
    let line = |row: &&str| {
        let cells = between(row, "<td>", "</td>");
        (
            cells[0].to_owned(),
            cells[1..].iter().map(|cell| cell.replace('−', "-").replace(',', "").parse().unwrap()).collect(),
        )
    };
    between(table, "<tr class", "</tr>").iter().map(line).collect()
}

#[test]
fn the_accounts_add_up_and_the_best_estimates_are_bridged() {
    let project = Project::shipped("real_fund");
    let output = project.run("out", &["scenarios.count=16"]);
    let shown = page(&output);
    let accounts = lines(&shown, "Income statement");
    let (result, items) = accounts.split_last().unwrap();
    assert_eq!((result.0.as_str(), result.1.len()), ("Net result", 5));
    for (year, result) in result.1.iter().enumerate() {
        // Each line is rounded to a hundredth of a million.
        assert_close("the lines", items.iter().map(|line| line.1[year]).sum(), *result, 0.005 * accounts.len() as f64);
    }

    let bridge = output.table("solvency_bridge");
    let step = |name: &str| bridge.with("step", name).sum("best_estimate");
    assert_close("from", step("valuation"), output.figure("valuation", "adjusted_best_estimate"), 1e-4);
    assert_eq!(step("solvency"), output.figure("solvency", "best_estimate"));
    assert_close("between", step("valuation") + step("contract_boundary"), step("solvency"), 1e-6);
    assert!(step("contract_boundary").abs() > 1e3);
    assert_eq!(lines(&shown, "From the valuation&#39;s best estimate to that of Solvency II").len(), 3);
    assert!(lines(&shown, "From one best estimate to the next").iter().any(|line| line.0 == "Adjustment for sampling"));
}

#[test]
fn the_assumptions_are_those_that_each_stage_uses() {
    let said = |name: &str, settings: &[&str]| {
        let shown = page(&Project::shipped(name).run("out", settings));
        between(&shown, "<section id=\"assumptions\"", "</section>")[0].replace("</td><td>", ": ")
    };
    let of_frps = said("frps", &["horizon=30"]);
    assert!(of_frps.contains("Horizon: 10 years") && of_frps.contains("paid out each year: No"), "{of_frps}");
    assert!(!of_frps.contains("30 years") && !of_frps.contains("each year: Yes"));
    for (name, lines) in [
        (
            "orsa",
            ["plan pays out: 50%", "premiums of savings: No", "equities: 3%", "surplus funds: Yes", "profits: 9.00 M€"],
        ),
        ("ifrs17", ["adjustment: 75%", "expenses: 100%", "CSM: By cause", "correction: Yes", "assumptions above: Yes"]),
    ] {
        let shown = said(name, &["scenarios.count=2", "horizon=8"]);
        lines.iter().for_each(|line| assert!(shown.contains(line), "no {line:?} in {shown}"));
    }
}

#[test]
fn real_world_scenarios_are_not_drawn_against_martingale_bands() {
    let shown = page(&Project::shipped("bootstrap").run("out", &["scenarios.count=16"]));
    assert!(!shown.contains("Martingale test:") && shown.contains("no martingale test applies"));
    assert_charts(&shown, &["10-year interest rate"]);
}

#[test]
fn every_shipped_pipeline_has_a_report_and_a_workbook_all_in_french() {
    let names = files_under(&checkout("pipelines"));
    for name in names.iter().filter_map(|name| name.strip_suffix(".yaml")) {
        let project = Project::shipped(name);
        let mut settings = vec!["report.language=fr".to_owned()];
        if project.read(&format!("pipelines/{name}.yaml")).contains("\nscenarios:") {
            settings.extend(["scenarios.count=16", "scenarios.on_test_failure=warn"].map(String::from));
        }
        if name == "movements" {
            let earlier = ["run", "pipelines/valuation.yaml", "--out", "earlier", "--set", "scenarios.count=16"];
            project.almanach(&earlier).succeeds();
            settings.push(format!("stages.movements.since={}", project.path("earlier").display()));
        }
        let finished = project.try_run("out", &Vec::from_iter(settings.iter().map(String::as_str)));
        assert!(!finished.succeeds().stderr.contains("no French"), "{name}: {}", finished.stderr);

        let shown = page(&project.output("out"));
        assert!(shown.contains("<html lang=\"fr\">") && shown.contains("Situation au "), "{name}");
        let body = shown.split("</style>").nth(1).unwrap().replace(env!("CARGO_PKG_VERSION"), "");
        for text in between(&body, ">", "<") {
            let has_a_point =
                text.as_bytes().windows(3).any(|at| at[0].is_ascii_digit() && at[1] == b'.' && at[2].is_ascii_digit());
            let is_english =
                text.split(' ').any(|word| ["the", "The", "of", "and", "by", "year", "years"].contains(&word));
            assert!(!has_a_point && !is_english, "{name}: {text:?}");
        }
        let mut workbook: Xlsx<_> = open_workbook(project.path("out/results.xlsx")).unwrap();
        let sheets = workbook.sheet_names();
        assert!(sheets[0] == "Sommaire" && sheets.contains(&"Colonnes".to_owned()), "{name}");
        assert_eq!(sheets.last().unwrap() == "Avis", shown.contains("class=\"notice"), "{name}");
        for sheet in sheets {
            let headers = workbook.worksheet_range(&sheet).unwrap().headers().unwrap();
            assert!(!sheet.contains('_') && !headers.concat().contains('_'), "{name}, {sheet}: {headers:?}");
        }
    }
}

#[test]
fn the_language_changes_no_table_and_no_figure_of_the_workbook() {
    let project = closing();
    let (english, french) = (project.run("en", &[]), project.run("fr", &["report.language=fr"]));
    for (name, entry) in english.manifest()["files"].as_object().unwrap() {
        let is_in_a_language = ["report.html", "results.xlsx", "inputs/pipeline.yaml"].contains(&name.as_str());
        assert_eq!(french.manifest()["files"][name] != *entry, is_in_a_language, "{name}");
    }
    let figures = |out: &str| {
        let mut workbook: Xlsx<_> = open_workbook(project.path(out).join("results.xlsx")).unwrap();
        let cells =
            workbook.worksheets().into_iter().flat_map(|(_, sheet)| Vec::from_iter(sheet.rows().flatten().cloned()));
        Vec::from_iter(cells.filter(|cell| !matches!(cell, Data::String(_) | Data::Empty)))
    };
    assert_eq!(figures("en"), figures("fr"));
    project.try_run("de", &["report.language=de"]).fails(2, &["report.language", "en", "fr"]);
}

#[test]
fn the_workbook_holds_every_small_table_and_no_formula() {
    let project = closing();
    let output = project.run("out", &[]);
    let mut workbook: Xlsx<_> = open_workbook(project.path("out/results.xlsx")).unwrap();
    let files = files_under(&output.folder);
    let tables: Vec<_> =
        files.iter().filter(|name| !name.contains('/')).filter_map(|name| name.strip_suffix(".csv")).collect();
    assert_eq!(workbook.sheet_names().len(), tables.len() + 3);
    let notices = workbook.worksheet_range("notices").unwrap();
    assert!(notices[(1, 0)].to_string().contains("The IFRS 17 closing has no risk adjustment."));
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
