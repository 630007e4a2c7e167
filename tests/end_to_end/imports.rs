//! Scenario sets with one file per variable: a generated set is exported, imported, and valued again.

use std::fs;

use crate::support::{Output, Project, RandomFund, Row, Table, assert_close, assert_same_folders};

const YEARS: usize = 8;
const SCENARIOS: usize = 6;
const FILES: &str = "deflator: set/deflator.csv, indices: {equity: set/equity.csv, property: set/property.csv}";

/// How a tool writes its files.
#[derive(Clone, Copy, Debug)]
struct Style {
    /// The heading of year or maturity k is this text with k in place of `#`.
    header: Option<&'static str>,
    numbered: bool,
    first_scenario: usize,
    first_year: usize,
    base: f64,
    /// What stands for the price of a maturity.
    unit: fn(f64, f64) -> f64,
    french: bool,
}

const PRICE: fn(f64, f64) -> f64 = |price, _| price;
const RATE: fn(f64, f64) -> f64 = |price, years| libm::pow(price, -1.0 / years) - 1.0;
const BARE: Style =
    Style { header: None, numbered: false, first_scenario: 1, first_year: 0, base: 1.0, unit: PRICE, french: false };
const LABELLED: Style = Style { header: Some("#"), numbered: true, ..BARE };

/// A fund and its valuation on generated scenarios.
struct Fund {
    project: Project,
    generated: Output,
    set: Table,
}

impl Fund {
    fn new() -> Self {
        let project = RandomFund::savings(3).project();
        let rates = "rates: {hull_white: {mean_reversion: 0.1, volatility: 0.01}}";
        let indices = "indices: {equity: {volatility: 0.2}, property: {volatility: 0.1}}";
        let scenarios = format!("scenarios={{count: {SCENARIOS}, antithetic: false, {rates}, {indices}}}");
        let generated = project.run("generated", &[&format!("horizon={YEARS}"), &scenarios]);
        Self { set: generated.table("scenarios"), project, generated }
    }

    fn maturities(&self) -> Vec<usize> {
        self.set[0].columns().iter().filter_map(|name| name.strip_prefix("zc_")?.parse().ok()).collect()
    }

    fn row(&self, scenario: usize, year: usize) -> &Row {
        let is_it = |row: &&Row| (row.number("scenario"), row.number("year")) == (scenario as f64, year as f64);
        self.set.iter().find(is_it).unwrap()
    }

    fn write(&self, name: &str, style: Style, columns: &[usize], value: impl Fn(usize, usize) -> f64) {
        let line = |first: String, cells: Vec<String>| {
            let cells: Vec<String> = style.numbered.then_some(first).into_iter().chain(cells).collect();
            if style.french { cells.join(";").replace('.', ",") + "\r\n" } else { cells.join(",") + "\n" }
        };
        let headings = |pattern: &str| columns.iter().map(|k| pattern.replace('#', &k.to_string())).collect();
        let header = style.header.map(|pattern| line("Scénario".into(), headings(pattern)));
        let rows = (style.first_scenario..=SCENARIOS).map(|scenario| {
            line(scenario.to_string(), columns.iter().map(|column| value(scenario, *column).to_string()).collect())
        });
        let text: String = header.into_iter().chain(rows).collect();
        let encoding = if style.french { encoding_rs::WINDOWS_1252 } else { encoding_rs::UTF_8 };
        self.project.write(&format!("set/{name}.csv"), encoding.encode(&text).0);
    }

    fn export_maturities(&self, style: Style, maturities: &[usize]) {
        if self.project.path("set").exists() {
            fs::remove_dir_all(self.project.path("set")).unwrap();
        }
        let years: Vec<usize> = (style.first_year..=YEARS).collect();
        self.write("deflator", style, &years, |scenario, year| self.row(scenario, year).number("deflator"));
        for name in ["equity", "property"] {
            let column = format!("index_{name}");
            self.write(name, style, &years, |scenario, year| style.base * self.row(scenario, year).number(&column));
        }
        for year in years {
            self.write(&format!("curves/t4_zc_{year}_v2"), style, maturities, |scenario, maturity| {
                (style.unit)(self.row(scenario, year).number(&format!("zc_{maturity}")), maturity as f64)
            });
        }
    }

    fn export(&self, style: Style) {
        self.export_maturities(style, &self.maturities());
    }

    fn import(&self, out: &str, settings: &str) -> Output {
        self.project.run(out, &[&format!("horizon={YEARS}"), &format!("scenarios={{files: {{{FILES}, {settings}}}}}")])
    }

    #[track_caller]
    fn assert_same_valuation(&self, what: &str, imported: &Output) {
        let [computed, expected] = [imported, &self.generated].map(|run| run.figure("valuation", "best_estimate"));
        assert_close(format_args!("{what}: best estimate"), computed, expected, 1e-9 * expected);
        let set = imported.table("scenarios");
        assert_eq!(set.len(), self.set.len(), "{what}");
        for (row, expected) in set.iter().zip(&self.set).filter(|(row, _)| row.number("scenario") > 0.0) {
            for column in expected.columns() {
                assert_close(
                    format_args!("{what}: {}, {column}", row.key()),
                    row.number(column),
                    expected.number(column),
                    1e-12,
                );
            }
        }
    }

    #[track_caller]
    fn assert_refused(&self, settings: &str, words: &[&str]) {
        let scenarios = format!("scenarios={{files: {{{FILES}, {settings}}}}}");
        self.project.check(&[&format!("horizon={YEARS}"), &scenarios]).fails(2, words);
    }

    /// Rewrites the rows of an exported file whose cells are between commas.
    fn change(&self, name: &str, change: impl FnOnce(&mut Vec<Vec<&str>>)) {
        let (name, text) = (format!("set/{name}.csv"), self.project.read(&format!("set/{name}.csv")));
        let mut rows = text.lines().map(|line| line.split(',').collect()).collect();
        change(&mut rows);
        self.project.write(&name, rows.iter().map(|cells| cells.join(",") + "\n").collect::<String>());
    }
}

#[test]
fn every_style_is_detected_and_gives_the_same_valuation() {
    let fund = Fund::new();
    for choices in 0..12 {
        let style = Style {
            header: [None, Some("#"), Some("Année #")][choices % 3],
            numbered: choices / 3 % 2 == 1,
            first_year: choices / 6,
            base: if choices % 4 < 2 { 100.0 } else { 1.0 },
            unit: if choices % 5 < 2 { RATE } else { PRICE },
            french: choices % 2 == 0,
            ..BARE
        };
        fund.export(style);
        let imported = fund.import(&format!("out{choices}"), "curves: set/curves");
        fund.assert_same_valuation(&format!("{style:?}"), &imported);
    }
}

#[test]
fn a_certainty_equivalent_is_not_counted_but_another_scenario_0_is() {
    let fund = Fund::new();
    fund.export(Style { first_scenario: 0, ..LABELLED });
    fund.assert_same_valuation("with scenario 0", &fund.import("central", "curves: set/curves"));
    fund.change("deflator", |rows| rows[1][4] = "0.5");
    assert_eq!(fund.import("other", "curves: set/curves").table("scenarios").len(), (SCENARIOS + 2) * (YEARS + 1));
    assert!(fund.project.read("other/run.log").contains("each number rises by 1"));
}

#[test]
fn settings_give_what_cannot_be_detected() {
    let fund = Fund::new();
    let continuous = |price, years| -libm::log(price) / years;
    for (out, style, settings) in [
        ("continuous", Style { unit: continuous, ..BARE }, "curves: set/curves, curve_values: continuous_rates"),
        ("base", Style { base: 5000.0, first_year: 1, ..BARE }, "curves: set/curves, index_base: 5000"),
        ("percent", Style { unit: |p, k| 100.0 * RATE(p, k), ..BARE }, "curves: {file: set/curves, percent: true}"),
    ] {
        fund.export(style);
        fund.assert_same_valuation(out, &fund.import(out, settings));
    }
    fund.assert_refused("curves: set/curves", &["percent: true"]);
    fund.export(Style { base: 5000.0, first_year: 1, ..BARE });
    fund.assert_refused("curves: set/curves", &["equity.csv", "set `index_base`"]);
    fund.assert_refused("curves: set/curves, index_base: 1", &["check the index's base"]);
}

#[test]
fn missing_maturities_are_interpolated() {
    let fund = Fund::new();
    for (out, header, settings) in [("tenors", Some("#Y"), ""), ("given", None, ", maturities: [1, 4, 6, 30]")] {
        fund.export_maturities(Style { header, unit: RATE, ..BARE }, &[1, 4, 6, 30]);
        let set = fund.import(out, &format!("curves: set/curves{settings}")).table("scenarios");
        let given = fund.row(2, 3);
        let expected = (given.number("zc_4") * given.number("zc_6")).sqrt();
        assert_close(out, set.with("scenario", 2).with("year", 3).only().number("zc_5"), expected, 1e-14);
    }
}

#[test]
fn a_folder_and_a_list_are_archived_for_a_rerun() {
    let fund = Fund::new();
    fund.export(LABELLED);
    fund.change("equity", |rows| rows[1..].reverse());
    fund.change("curves/t4_zc_0_v2", |rows| rows.truncate(2));
    fund.project.write("set/curves/notes.txt", "Fourth quarter");
    let list: Vec<String> = (0..=YEARS).map(|year| format!("set/curves/t4_zc_{year}_v2.csv")).collect();
    let runs = [("folder", "set/curves".to_owned()), ("list", format!("{list:?}"))];
    for (out, curves) in &runs {
        fund.assert_same_valuation(out, &fund.import(out, &format!("curves: {curves}")));
    }
    fund.assert_refused(&format!("curves: {:?}", &list[..YEARS]), &["is the last year missing?"]);
    fs::remove_dir_all(fund.project.path("set")).unwrap();
    for (out, _) in runs {
        let again = format!("{out}_again");
        fund.project.almanach(&["rerun", out, "--out", &again]).succeeds();
        assert_same_folders(&fund.project.path(out), &fund.project.path(&again));
    }
}

#[test]
fn files_may_differ_in_scenarios_and_in_years() {
    let fund = Fund::new();
    let best_estimate = |out: &str| {
        let scenarios = format!("scenarios={{count: 4, files: {{{FILES}, curves: set/curves}}}}");
        let output = fund.project.run(out, &[&scenarios, "horizon=6"]);
        assert_eq!(output.table("scenarios").numbers("scenario").into_iter().fold(0.0, f64::max), 4.0);
        output.figure("valuation", "best_estimate")
    };
    fund.export(LABELLED);
    let expected = best_estimate("whole");
    fund.change("equity", |rows| _ = rows.pop());
    fund.change("property", |rows| rows.iter_mut().for_each(|cells| _ = cells.pop()));
    assert_eq!(best_estimate("uneven"), expected);
    let scenarios = format!("scenarios={{count: 6, files: {{{FILES}, curves: set/curves}}}}");
    fund.project.check(&[&scenarios, "horizon=6"]).fails(2, &["equity.csv: it has 5 scenarios"]);
}

#[test]
fn gaps_and_mismatched_sizes_are_refused() {
    type Change = fn(&mut Vec<Vec<&str>>);
    let without_column: Change = |rows| rows.iter_mut().for_each(|cells| _ = cells.remove(4));
    let without_last: Change = |rows| rows.iter_mut().for_each(|cells| _ = cells.pop());
    let cases: [(Style, &str, Change, &str); 15] = [
        (LABELLED, "deflator", |rows| _ = rows.remove(3), "deflator.csv: scenario 3 is missing"),
        (LABELLED, "equity", |rows| rows[3][0] = "2", "scenario 2 comes again on row 4"),
        (LABELLED, "equity", without_column, "from year 2 to year 4"),
        (LABELLED, "equity", |rows| rows[2][5] = "", "equity.csv, row 3, column 6: a value is missing"),
        (LABELLED, "equity", |rows| _ = rows[0].pop(), "the header on row 1 names 8 columns"),
        (LABELLED, "deflator", |rows| rows[2][1] = "0.99", "row 3, column 2: 0.99 differs"),
        (LABELLED, "curves/t4_zc_5_v2", |rows| rows[0].swap(1, 2), "t4_zc_5_v2.csv"),
        (BARE, "property", |rows| _ = rows.pop(), "property.csv: it has 5 scenarios"),
        (BARE, "property", without_last, "end in year 7, with set/property.csv"),
        (BARE, "property", |rows| rows[0][3] = "NaN", "row 1, column 4: \"NaN\" is not a number"),
        (BARE, "property", |rows| rows[1][3] = "-0.04", "give levels, not returns"),
        (BARE, "curves/t4_zc_5_v2", without_last, "maturities, but"),
        (BARE, "curves/t4_zc_5_v2", |rows| _ = rows.pop(), "t4_zc_5_v2.csv: it has 5 scenarios"),
        (BARE, "curves/t4_zc_5_v2", |rows| rows[1][0] = "0.02", "row 2, column 1: 0.02 gives no zero rate"),
        (BARE, "curves/t4_zc_0_v2", |rows| rows[1][2] = "0.5", "differs from the first scenario, in year 0"),
    ];
    let fund = Fund::new();
    for (style, name, change, words) in cases {
        fund.export(style);
        fund.change(name, change);
        fund.assert_refused("curves: set/curves", &[words]);
    }
    for (year, words) in
        [(YEARS, "end in year 7, with set/curves/t4_zc_7_v2.csv"), (4, "the curves of year 4 are missing")]
    {
        fund.export(BARE);
        fs::remove_file(fund.project.path(&format!("set/curves/t4_zc_{year}_v2.csv"))).unwrap();
        fund.assert_refused("curves: set/curves", &[words]);
    }
    fund.export(Style { first_year: 1, ..BARE });
    let both = format!("scenarios={{file: generated/scenarios, files: {{{FILES}, curves: set/curves}}}}");
    fund.project.check(&[&both]).fails(2, &["file or files, not both"]);
    let scenarios = format!("scenarios={{files: {{{FILES}, curves: set/curves}}}}");
    fund.project.check(&[&scenarios, "inputs.curve=null"]).fails(2, &["no file for year 0"]);
}
