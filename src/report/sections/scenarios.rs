//! The market: the opening curve, the scenarios' rates and their calibration.

use super::common::{MATURITY, out_of, sample_fan, sample_note};
use super::controls::verdicts;
use crate::output::table::Row;
use crate::report::chart::{HeatMap, Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, by_integer, grouped_by, points};
use crate::report::text::Text;
use crate::report::wording::Quantity::{BasisPoints, Number, Percent};
use crate::stages::scenarios::catalogue::{CALIBRATION, CURVE, SCENARIO_PARAMETERS, SCENARIO_TESTS, SCENARIOS};
use crate::support::error::Result;

/// The heat map of errors holds no more expiries, nor tenors.
const MOST_QUOTED: usize = 24;

pub fn section(results: &Results) -> Result<Option<Section>> {
    let (curve, tests) = (results.rows(CURVE), results.rows(SCENARIO_TESTS));
    if curve.is_empty() {
        return Ok(None);
    }
    let mut section =
        Section::new(results.language, "scenarios", "Economic scenarios", "The run has the central scenario alone.");
    let curve = Plot::new(MATURITY, Measure("Zero-coupon rate", Percent)).add(
        Mark::Line,
        Tone::Navy,
        "",
        points(&curve, "maturity", "rate"),
    );
    section.chart("Opening yield curve", "", curve.draw(Width::Half));
    let columns = [("model", "Model"), ("parameter", "Parameter"), ("parameter_value", "Value"), ("fitted", "Fitted")];
    section.grid("Parameters", "", Grid::of(&results.rows(SCENARIO_PARAMETERS), &columns));

    for (maturity, title) in [(1_u8, "1-year interest rate"), (10, "10-year interest rate")] {
        // The prices that were tested are among those that were written.
        let column = format!("zc_{maturity}");
        if tests.iter().any(|row| row.text("test") == "zero_coupon" && row.text("name") == column) {
            let mut sample = results.sample(SCENARIOS, &column)?;
            let rate = |price: f64| libm::pow(price, -1.0 / f64::from(maturity)) - 1.0;
            let fan = sample_fan(Measure("Zero-coupon rate", Percent), &mut sample, 0, rate);
            section.chart(title, "", fan.draw(Width::Half));
            section.introduce(sample_note(&sample));
        }
    }
    // On the first screen, tests that pass matter only where the scenarios are the result.
    let [passed, failed] = verdicts(&tests);
    if failed > 0 || passed > 0 && results.run.fund.is_none() {
        section.state("Tests passed", out_of(passed, passed + failed)).alert = failed > 0;
    }
    add_calibration(&mut section, &results.rows(CALIBRATION));
    Ok(Some(section))
}

fn add_calibration(section: &mut Section, swaptions: &[Row]) {
    let error = |row: &Row| row.number("normal_volatility_error");
    let squares: Vec<_> = swaptions.iter().filter_map(error).map(|error| error * error).collect();
    let typical = (!squares.is_empty()).then(|| crate::math::statistics::mean(&squares).sqrt());
    if let Some(headline) = section.figure("Calibration error", BasisPoints, typical) {
        headline.remark("root mean square");
    }
    let mut sorted = swaptions.to_vec();
    let expiry = |row: &Row| row.number("expiry").unwrap_or_default();
    sorted.sort_by(|a, b| expiry(a).total_cmp(&expiry(b)));

    for (convention, rows) in grouped_by(&sorted, |row| row.text("convention")) {
        let volatility = match convention {
            "normal" => Measure("Normal volatility", BasisPoints),
            _ => Measure("Lognormal volatility", Percent),
        };
        let mut plot = Plot::new(Measure("Expiry (years)", Number), volatility);
        let tenors = by_integer(&rows, "tenor");
        for ((tenor, rows), tone) in tenors.iter().step_by(tenors.len().div_ceil(4).max(1)).zip(Tone::SERIES) {
            plot = plot
                .add(
                    Mark::Line,
                    tone,
                    Text::filled("{}-year swap", [Text::exact(*tenor)]),
                    points(rows, "expiry", "model_volatility"),
                )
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
        row_title: "Expiry (years)".into(),
        column_title: "Tenor of the swap (years)".into(),
        rows: expiries.iter().map(|(_, rows)| Text::exact((100.0 * expiry(&rows[0])).round() / 100.0)).collect(),
        columns: tenors.iter().map(|(tenor, _)| Text::exact(*tenor)).collect(),
        cells: expiries.iter().map(|(_, rows)| tenors.iter().map(|(tenor, _)| at(rows, *tenor)).collect()).collect(),
        scale: BasisPoints.scale([]),
        tones: [Tone::Navy, Tone::Teal],
        zero: Text::number(0.0, 1),
        shades_specks: false,
    };
    let width = if tenors.len() > 10 { Width::Full } else { Width::Half };
    section.chart("Calibration error (bp)", "Model less market, in normal volatility.", map.draw(width));
}
