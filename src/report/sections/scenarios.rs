//! The market: the opening curve, the scenarios' rates, their tests and their calibration.

use super::common::{MATURITY, YEARS, sample_fan, sample_note};
use super::controls::verdicts;
use crate::output::Datum;
use crate::output::table::Row;
use crate::report::chart::{Chart, HeatMap, Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, by_integer, grouped_by, points, select};
use crate::report::wording::Quantity::{BasisPoints, Count, Number, Percent};
use crate::report::wording::in_words;
use crate::stages::scenarios::catalogue::{CALIBRATION, CURVE, SCENARIO_PARAMETERS, SCENARIO_TESTS, SCENARIOS};
use crate::support::error::Result;

const MOST_MARTINGALES: usize = 10;
/// A 95% interval spans this many standard errors on each side.
const ERRORS: f64 = 1.96;
/// The heat map of errors holds no more expiries, nor tenors.
const MOST_QUOTED: usize = 24;

pub fn section(results: &Results) -> Result<Option<Section>> {
    let (curve, tests) = (results.rows(CURVE), results.rows(SCENARIO_TESTS));
    if curve.is_empty() {
        return Ok(None);
    }
    let mut section = Section::new("scenarios", "Economic scenarios", "The run has the central scenario alone.");
    let curve = Plot::new(MATURITY, Measure("Zero-coupon rate", Percent)).add(
        Mark::Line,
        Tone::Navy,
        "",
        points(&curve, "maturity", "rate"),
    );
    section.chart("Opening yield curve", "", curve.draw(Width::Half));
    let columns = [("model", "Model"), ("parameter", "Parameter"), ("parameter_value", "Value"), ("fitted", "Fitted")];
    section.grid("Parameters", "", Grid::of(&results.rows(SCENARIO_PARAMETERS), &columns));

    for maturity in [1_u8, 10] {
        // The prices that were tested are among those that were written.
        let column = format!("zc_{maturity}");
        if tests.iter().any(|row| row.text("test") == "zero_coupon" && row.text("name") == column) {
            let mut sample = results.sample(SCENARIOS, &column)?;
            let rate = |price: f64| libm::pow(price, -1.0 / f64::from(maturity)) - 1.0;
            let fan = sample_fan(Measure("Zero-coupon rate", Percent), &mut sample, 0, rate);
            section.chart(&format!("{maturity}-year interest rate"), "", fan.draw(Width::Half));
            section.introduction = sample_note(&sample);
        }
    }
    add_tests(&mut section, &tests);
    add_calibration(&mut section, &results.rows(CALIBRATION));
    Ok(Some(section))
}

fn add_tests(section: &mut Section, tests: &[Row]) {
    if let [passed, failed] = verdicts(tests)
        && passed + failed > 0
    {
        section.state("Tests passed", format!("{passed} of {}", passed + failed)).alert = failed > 0;
    }
    let is_yearly = |row: &Row| ["deflator", "index", "zero_coupon"].contains(&row.text("test"));
    // A single draw has no standard error, and tests nothing.
    let yearly = select(tests, |row| is_yearly(row) && row.number("standard_error").is_some());
    let mut subjects = grouped_by(&yearly, |row| (row.text("test"), row.text("name")));
    subjects.sort_by_key(|(_, rows)| verdicts(rows)[1] == 0);
    for (place, ((test, name), rows)) in subjects.iter().take(MOST_MARTINGALES).enumerate() {
        let subject = match *test {
            "index" => format!("deflated index {name}"),
            "zero_coupon" => format!("deflated {}-year bond", name.trim_start_matches("zc_")),
            _ => "deflator".to_owned(),
        };
        let note = if place == 0 {
            "A sound set stays near 100%. The tolerance is wide because many tests are made at once."
        } else {
            ""
        };
        section.chart(&format!("Martingale test: {subject}"), note, martingale(rows));
    }
    let mut grid = Grid::new(&["Test", "Passed", "Failed", "No verdict"]);
    for (test, rows) in grouped_by(tests, |row| row.text("test")) {
        let [passed, failed] = verdicts(&rows);
        let counts = [passed, failed, rows.len() - passed - failed].map(|count| Count.show(count as f64));
        grid.push(if failed > 0 { "alert" } else { "" }, [&[in_words(test)], &counts[..]].concat());
    }
    section.grid("All scenario tests", "", grid);
    let correlations = select(tests, |row| row.text("test") == "correlation");
    let columns = [("name", "Pair"), ("expected", "Model"), ("observed", "Observed"), ("passed", "Passed")];
    section.grid("Correlations", "", Grid::of(&correlations, &columns));
}

/// The mean over its expected value, year by year.
fn martingale(rows: &[Row]) -> Option<Chart> {
    let relative = |row: &Row, column: &str| Some([row.number("year")?, row.number(column)? / row.number("expected")?]);
    let band = |column: &'static str, times: f64| {
        let widths = rows.iter().filter_map(move |row| relative(row, column));
        widths.map(move |[year, width]| [year, (1.0 - times * width).max(0.0), 1.0 + times * width])
    };
    let failed = rows.iter().filter(|row| *row.cell("passed") == Datum::Boolean(false));
    Plot::new(YEARS, Measure("Mean over expected value", Percent))
        .spans(Mark::Outer, Tone::Blue, "Tolerance", band("tolerance", 1.0))
        .spans(Mark::Inner, Tone::Blue, "95% interval", band("standard_error", ERRORS))
        .reference(Mark::Level, Tone::Grey, "", Some(1.0))
        .add(Mark::Line, Tone::Navy, "Observed", rows.iter().filter_map(|row| relative(row, "observed")))
        .add(Mark::Dots, Tone::Red, "Failed", failed.filter_map(|row| relative(row, "observed")))
        .draw(Width::Half)
}

fn add_calibration(section: &mut Section, swaptions: &[Row]) {
    let error = |row: &Row| row.number("normal_volatility_error");
    let squares: Vec<_> = swaptions.iter().filter_map(error).map(|error| error * error).collect();
    let typical = (!squares.is_empty()).then(|| crate::math::statistics::mean(&squares).sqrt());
    if let Some(headline) = section.figure("Calibration error", BasisPoints, typical) {
        headline.remark = "root mean square".to_owned();
    }
    let mut sorted = swaptions.to_vec();
    let expiry = |row: &Row| row.number("expiry").unwrap_or_default();
    sorted.sort_by(|a, b| expiry(a).total_cmp(&expiry(b)));

    for (convention, rows) in grouped_by(&sorted, |row| row.text("convention")) {
        let title = format!("{} volatility", in_words(convention));
        let quantity = if convention == "normal" { BasisPoints } else { Percent };
        let mut plot = Plot::new(Measure("Expiry (years)", Number), Measure(&title, quantity));
        let tenors = by_integer(&rows, "tenor");
        for ((tenor, rows), tone) in tenors.iter().step_by(tenors.len().div_ceil(4).max(1)).zip(Tone::SERIES) {
            plot = plot
                .add(Mark::Line, tone, &format!("{tenor}-year swap"), points(rows, "expiry", "model_volatility"))
                .add(Mark::Dots, tone, "", points(rows, "expiry", "market_volatility"));
        }
        section.chart(
            "Calibration to swaptions",
            "Dots are market quotes, and lines the model.",
            plot.draw(Width::Half),
        );
    }

    let (expiries, tenors) = (grouped_by(&sorted, |row| expiry(row).to_bits()), by_integer(&sorted, "tenor"));
    if expiries.len().max(tenors.len()) > MOST_QUOTED {
        return;
    }
    let at = |rows: &[Row], tenor: f64| rows.iter().find(|row| row.number("tenor") == Some(tenor)).and_then(error);
    let map = HeatMap {
        row_title: "Expiry (years)".to_owned(),
        column_title: "Tenor of the swap (years)".to_owned(),
        rows: expiries.iter().map(|(_, rows)| format!("{}", (100.0 * expiry(&rows[0])).round() / 100.0)).collect(),
        columns: tenors.iter().map(|(tenor, _)| tenor.to_string()).collect(),
        cells: expiries.iter().map(|(_, rows)| tenors.iter().map(|(tenor, _)| at(rows, *tenor)).collect()).collect(),
        scale: BasisPoints.scale([]),
        tones: [Tone::Navy, Tone::Teal],
        zero: "0.0",
        shades_specks: false,
    };
    let width = if tenors.len() > 10 { Width::Full } else { Width::Half };
    section.chart("Calibration error (bp)", "Model less market, in normal volatility.", map.draw(width));
}
