//! Opening curves: EIOPA's workbooks, and Smith-Wilson against closed forms and published curves.

use std::path::Path;

use rust_xlsxwriter::Workbook;

use crate::support::{Output, Project, Random, Table, assert_close, assert_same_folders, public_data};

const BASIS_POINT: f64 = 1e-4;

fn project() -> Project {
    let project = Project::empty();
    let scenarios = "{count: 2, maturities: 1, rates: {hull_white: {mean_reversion: 0.1, volatility: 0}}}";
    project.write("pipeline.yaml", format!("valuation_date: 2025-03-31\nhorizon: 1\nscenarios: {scenarios}\n"));
    project
}

/// The prices for 0 to 150 years.
fn prices(project: &Project, out: &str, curve: &str) -> Vec<f64> {
    prices_of(&project.run(out, &[&format!("inputs.curve={curve}")]))
}

fn prices_of(output: &Output) -> Vec<f64> {
    [vec![1.0], output.table("curve").numbers("price")].concat()
}

fn rate(prices: &[f64], maturity: usize) -> f64 {
    libm::pow(prices[maturity], -1.0 / maturity as f64) - 1.0
}

#[track_caller]
fn assert_refused(project: &Project, curve: &str, words: &[&str]) {
    project.check(&[&format!("inputs.curve={curve}")]).fails(2, words);
}

fn solved_alpha(project: &Project, out: &str) -> f64 {
    let log = project.read(&format!("{out}/run.log"));
    log.split_once("with alpha ").unwrap().1.lines().next().unwrap().parse().unwrap()
}

fn write_rates(project: &Project, rates: impl IntoIterator<Item = (usize, f64)>) {
    let rows: Vec<String> = rates.into_iter().map(|(maturity, rate)| format!("{maturity},{rate}\n")).collect();
    project.write("rates.csv", format!("maturity,rate\n{}", rows.concat()));
}

/// A rate that differs for every country, sheet and maturity.
fn published(country: u16, with_adjustment: bool, maturity: u32) -> f64 {
    f64::from(-300 + 500 * i32::from(country) + 70 * i32::from(with_adjustment) + 13 * maturity as i32) / 1e5
}

/// A workbook in EIOPA's layout. `damage` is a row of the Euro column that gets a text.
fn write_term_structures(path: &Path, damage: Option<u32>) {
    let mut workbook = Workbook::new();
    for name in ["Main_Menu", "Spot_NO_VA_shock_UP", "RFR_spot_with_VA", "RFR_spot_no_VA"] {
        let sheet = workbook.add_worksheet().set_name(name).unwrap();
        sheet.write(1, 1, "Main menu").unwrap();
        let countries = [("Austria", "AT"), ("Euro", "EUR"), ("France", "FR")].into_iter().zip(0..);
        for ((country, code), place) in countries.filter(|_| name.starts_with("RFR")) {
            sheet.write(1, 2 + place, country).unwrap();
            sheet.write(2, 2 + place, format!("{code}_31_3_2025_SWP_LLP_15_EXT_45_UFR_3.30")).unwrap();
            sheet.write_column(3, 2 + place, [1.0, 15.0, 45.0, 3.3, 0.1, 10.0]).unwrap();
            sheet.write_column(10, 1, 1..=150).unwrap();
            let rates = (1..=150).map(|maturity| published(place, name.contains("with"), maturity));
            sheet.write_column(10, 2 + place, rates).unwrap();
        }
        if let Some(row) = damage {
            sheet.write(row - 1, 3, "n/a").unwrap();
        }
    }
    workbook.save(path).unwrap();
}

#[test]
fn a_workbook_gives_the_curve_of_its_country_and_sheet() {
    let project = project();
    write_term_structures(&project.path("rfr.xlsx"), None);
    for (out, choice, country, adjusted) in [
        ("euro", "{}", 1, false),
        ("adjusted", "{country: Euro, volatility_adjustment: true}", 1, true),
        ("name", "{country: austria}", 0, false),
        ("code", "{country: FR}", 2, false),
    ] {
        let prices = prices(&project, out, &format!("{{file: rfr.xlsx, eiopa: {choice}}}"));
        for maturity in 1..=150 {
            assert_close(choice, rate(&prices, maturity), published(country, adjusted, maturity as u32), 1e-14);
        }
        assert!(!project.read(&format!("{out}/run.log")).contains("valuation date"));
    }
    project.almanach(&["rerun", "code", "--out", "again"]).succeeds();
    assert_same_folders(&project.path("code"), &project.path("again"));
}

#[test]
fn a_workbook_of_another_date_is_a_warning() {
    let project = project();
    write_term_structures(&project.path("rfr.xlsx"), None);
    let settings = ["inputs.curve={file: rfr.xlsx, eiopa: {}}", "valuation_date=2025-12-31"];
    project.try_run("out", &settings).succeeds().logs(&["the curve is of 2025-03-31", "2025-12-31"]);
}

#[test]
fn a_wrong_country_workbook_or_cell_is_named() {
    let project = project();
    write_term_structures(&project.path("rfr.xlsx"), None);
    write_term_structures(&project.path("damaged.xlsx"), Some(47));
    let qb = "smith_wilson: {instruments: qb, ultimate_forward_rate: 0.033, alpha: 0.1}";
    assert_refused(&project, "{file: rfr.xlsx, eiopa: {country: Frnace}}", &["rfr.xlsx", "did you mean \"France\""]);
    assert_refused(&project, "{file: rfr.xlsx, eiopa: {country: Peru}}", &["\"Peru\"", "\"Austria\", \"Euro\""]);
    assert_refused(&project, "{file: rfr.xlsx, eiopaa: {}}", &["did you mean \"eiopa\""]);
    assert_refused(&project, "{file: rfr.xlsx, sheet: Spot_NO_VA_shock_UP, eiopa: {}}", &["inputs.curve.sheet"]);
    assert_refused(&project, "{file: damaged.xlsx, eiopa: {}}", &["RFR_spot_no_VA", "row 47", "\"n/a\""]);
    assert_refused(&project, &format!("{{file: rfr.xlsx, eiopa: {{}}, {qb}}}"), &["no sheet \"SW_Qb_no_VA\""]);
}

#[test]
fn a_refit_stops_at_the_last_liquid_point_of_the_workbook() {
    let project = project();
    write_term_structures(&project.path("rfr.xlsx"), None);
    write_rates(&project, (1..=15).map(|maturity| (maturity, published(1, false, maturity as u32))));
    let method = "smith_wilson: {ultimate_forward_rate: 0.033}";
    let refitted = prices(&project, "workbook", &format!("{{file: rfr.xlsx, eiopa: {{}}, {method}}}"));
    for (maturity, price) in prices(&project, "table", &format!("{{file: rates.csv, {method}}}")).iter().enumerate() {
        assert_close(maturity, refitted[maturity], *price, 1e-11);
    }
}

/// With one bond of maturity u, `P(t) = exp(-ω·t)·(1 + Qb·H(t, u))` and `Qb = (P(u)·exp(ω·u) - 1) / H(u, u)`.
#[test]
fn one_bond_and_its_qb_give_the_closed_form() {
    let wilson = |t: f64| 0.2 * t.min(10.0) - libm::exp(-0.2 * t.max(10.0)) * libm::sinh(0.2 * t.min(10.0));
    let qb = (libm::pow(1.04 / 1.01, 10.0) - 1.0) / wilson(10.0);
    let project = project();
    write_rates(&project, [(10, 0.01)]);
    project.write("qb.csv", format!("maturity,qb\n10,{qb}\n"));
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet().set_name("SW_Qb_no_VA").unwrap();
    sheet.write_row(9, 3, ["AT", "", "", "EUR"]).unwrap();
    sheet.write_row(10, 2, [1.0, 0.5]).unwrap().write_row(11, 2, [2.0, 0.5]).unwrap();
    sheet.write_row(10, 5, [10.0, qb]).unwrap();
    // As in June 2023, the codes stand one column to the right of their vectors.
    let sheet = workbook.add_worksheet().set_name("SW_Qb_with_VA").unwrap();
    sheet.write_row(9, 4, ["AT", "", "", "EUR"]).unwrap();
    sheet.write_row(10, 2, [1.0, 0.5]).unwrap().write_row(10, 5, [10.0, qb]).unwrap();
    workbook.save(project.path("qb.xlsx")).unwrap();

    let shifted = "qb.xlsx, eiopa: {volatility_adjustment: true}";
    let files = [("rates.csv", "zero_rates"), ("qb.csv", "qb"), ("qb.xlsx, eiopa: {}", "qb"), (shifted, "qb")];
    for (place, (file, instruments)) in files.iter().enumerate() {
        let method = format!("{{instruments: {instruments}, ultimate_forward_rate: 0.04, alpha: 0.2}}");
        let prices = prices(&project, &format!("out{place}"), &format!("{{file: {file}, smith_wilson: {method}}}"));
        for (t, price) in (0..).map(f64::from).zip(prices) {
            assert_close(format_args!("{file}, year {t}"), price, libm::pow(1.04, -t) * (1.0 + qb * wilson(t)), 1e-13);
        }
    }
}

#[test]
fn swaps_at_the_ultimate_rate_give_a_flat_curve_and_the_least_alpha() {
    let project = project();
    let half_yearly = 2.0 * (1.03_f64.sqrt() - 1.0);
    write_rates(&project, [1, 2, 5, 20].map(|maturity| (maturity, half_yearly)));
    let method = "{instruments: par_swaps, coupon_frequency: 2, ultimate_forward_rate: 0.03}";
    let prices = prices(&project, "out", &format!("{{file: rates.csv, smith_wilson: {method}}}"));
    (1..=150).for_each(|maturity| assert_close(maturity, rate(&prices, maturity), 0.03, 1e-12));
    assert_eq!(solved_alpha(&project, "out"), 0.05);
}

#[test]
fn random_swaps_are_repriced_and_converge_just_in_time() {
    for seed in 0..6 {
        let (project, mut random) = (project(), Random::new(seed));
        let (short, long) = (random.between(-0.007, 0.02), random.between(0.002, 0.02));
        let quote = |maturity: usize| long + (short - long) * libm::exp(-(maturity as f64) / 6.0);
        let liquid = [1, 2, 3, 5, 7, 10, 12, 15, 20];
        write_rates(&project, liquid.map(|maturity| (maturity, quote(maturity))).into_iter().chain([(30, 0.2)]));
        let method = "instruments: par_swaps, ultimate_forward_rate: 0.036, credit_risk_adjustment: 0.001";
        let curve = format!("{{file: rates.csv, smith_wilson: {{{method}, last_liquid_point: 20}}}}");
        let prices = prices(&project, "out", &curve);
        for maturity in liquid {
            let par = (1.0 - prices[maturity]) / prices[1..=maturity].iter().sum::<f64>();
            assert_close(format_args!("seed {seed}, swap {maturity}"), par, quote(maturity) - 0.001, 1e-11);
        }
        // The mean intensity from year 59 to 61 is within 1% of its gap in year 60.
        let gap = libm::log(1.036) - libm::log(prices[59] / prices[61]) / 2.0;
        assert_close(format_args!("seed {seed}, gap"), gap, BASIS_POINT, 0.01 * BASIS_POINT);
        assert_close(format_args!("seed {seed}, last forward"), prices[149] / prices[150], 1.036, 1e-7);
    }
}

#[test]
fn a_fit_that_cannot_be_made_says_why() {
    let project = project();
    project.write("rates.csv", "maturity,rate\n1.5,0.02\n10,0.03\n").write("qb.csv", "maturity,qb\n10,-50\n");
    for (file, settings, words) in [
        ("rates", "instruments: par_swaps", &["rates.csv, row 2", "coupon_frequency"][..]),
        ("rates", "last_liquid_point: 1", &["no maturity is within last_liquid_point"]),
        ("rates", "convergence_years: 1", &["no alpha", "year 11"]),
        ("rates", "credit_risk_adjustment: 10", &["credit_risk_adjustment", "0.001"]),
        ("rates", "coupon_frequency: 2", &["only `instruments: par_swaps`"]),
        ("qb", "instruments: qb", &["needs the `alpha`"]),
        ("qb", "instruments: qb, alpha: 0.1", &["not positive"]),
        ("qb", "instruments: qb, alpha: 0.1, last_liquid_point: 5", &["already fitted"]),
    ] {
        let curve = format!("{{file: {file}.csv, smith_wilson: {{ultimate_forward_rate: 0.04, {settings}}}}}");
        assert_refused(&project, &curve, words);
    }
}

#[test]
#[ignore = "needs ALMANACH_PUBLIC_DATA"]
fn published_workbooks_give_the_published_curves() {
    let folder = public_data("eiopa");
    for (year, adjusted, ultimate, alpha) in [
        (2017, false, 0.042, 0.127211),
        (2017, true, 0.042, 0.126759),
        (2025, false, 0.033, 0.073632),
        (2025, true, 0.033, 0.0873),
    ] {
        let project = project();
        project.edit("pipeline.yaml", "2025-03-31", &format!("{year}-12-31"));
        let name = format!("curves/eur_{year}1231_{}_va.csv", if adjusted { "with" } else { "no" });
        let table = public_data(&name);
        let expected = Table::from_csv(&table).numbers("rate");
        let read = |out: &str, kind: &str, method: &str| {
            let file = folder.join(format!("EIOPA_RFR_{year}1231_{kind}.xlsx"));
            let choice = format!("{{country: Euro, volatility_adjustment: {adjusted}}}");
            prices(&project, out, &format!("{{file: {file:?}, eiopa: {choice}, smith_wilson: {method}}}"))
        };
        assert_eq!(read("workbook", "Term_Structures", "null"), prices(&project, "table", &format!("{table:?}")));
        assert!(!project.read("workbook/run.log").contains("valuation date"));

        let from_qb = format!("{{instruments: qb, ultimate_forward_rate: {ultimate}, alpha: {alpha}}}");
        let from_rates = format!("{{ultimate_forward_rate: {ultimate}}}");
        for (out, kind, method, tolerance) in
            [("qb", "Qb_SW", from_qb, 0.05), ("rates", "Term_Structures", from_rates, 1.0)]
        {
            let prices = read(out, kind, &method);
            let errors = (1..=150).map(|maturity| (rate(&prices, maturity) - expected[maturity - 1]).abs());
            let worst = errors.fold(0.0, f64::max) / BASIS_POINT;
            println!("{name} from {out}: {worst:.4} bp, alpha {}", solved_alpha(&project, out));
            assert!(worst <= tolerance, "{name} from {out}: {worst} bp");
        }

        // Swaps priced on the unrounded curve lead back to the published alpha.
        let exact = prices_of(&project.output("qb"));
        write_rates(&project, (1..=20).map(|k| (k, (1.0 - exact[k]) / exact[1..=k].iter().sum::<f64>())));
        let method = format!("{{instruments: par_swaps, ultimate_forward_rate: {ultimate}}}");
        prices(&project, "swaps", &format!("{{file: rates.csv, smith_wilson: {method}}}"));
        assert_close(format_args!("alpha of {name}"), solved_alpha(&project, "swaps"), alpha, 0.0);
    }
}
