//! The tests of the scenarios, for the appendix.

use super::common::YEARS;
use super::controls::verdicts;
use crate::output::Datum;
use crate::output::table::Row;
use crate::report::chart::{Drawing, Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, grouped_by, select};
use crate::report::text::Text;
use crate::report::wording::Quantity::Percent;
use crate::stages::scenarios::catalogue::SCENARIO_TESTS;

const MOST_MARTINGALES: usize = 10;
/// A 95% interval spans this many standard errors on each side.
const ERRORS: f64 = 1.96;

pub fn section(results: &Results) -> Option<Section> {
    results.first(SCENARIO_TESTS)?;
    let tests = &results.rows(SCENARIO_TESTS);
    let introduction = match results.run.is_real_world {
        true => {
            "The scenarios are real-world. They are not meant to reproduce today's prices, so no martingale test applies."
        }
        false => "In risk-neutral scenarios, the mean deflated value of every asset must be its price today.",
    };
    let mut section = Section::new(results.language, "scenario_tests", "Appendix: scenario tests", introduction);
    if !results.run.is_real_world {
        add_martingales(&mut section, tests);
    }
    let mut grid = Grid::new(&["Test", "Passed", "Failed", "No verdict"]);
    for (test, rows) in grouped_by(tests, |row| row.text("test")) {
        let [passed, failed] = verdicts(&rows);
        let counts = [passed, failed, rows.len() - passed - failed].map(Text::count);
        grid.push(if failed > 0 { "alert" } else { "" }, [&[Text::name("test", test)], &counts[..]].concat());
    }
    section.grid("All scenario tests", "", grid);
    let correlations = select(tests, |row| row.text("test") == "correlation");
    let columns = [("name", "Pair"), ("expected", "Model"), ("observed", "Observed"), ("passed", "Passed")];
    section.grid("Correlations", "", Grid::of(&correlations, &columns));
    Some(section)
}

fn add_martingales(section: &mut Section, tests: &[Row]) {
    let is_yearly = |row: &Row| ["deflator", "index", "zero_coupon"].contains(&row.text("test"));
    // A single draw has no standard error, and tests nothing.
    let yearly = select(tests, |row| is_yearly(row) && row.number("standard_error").is_some());
    let mut subjects = grouped_by(&yearly, |row| (row.text("test"), row.text("name")));
    subjects.sort_by_key(|(_, rows)| verdicts(rows)[1] == 0);
    for (place, ((test, name), rows)) in subjects.iter().take(MOST_MARTINGALES).enumerate() {
        let title = match *test {
            "index" => Text::filled("Martingale test: deflated index {}", [Text::verbatim(name)]),
            "zero_coupon" => {
                Text::filled("Martingale test: deflated {}-year bond", [Text::verbatim(name.trim_start_matches("zc_"))])
            }
            _ => "Martingale test: deflator".into(),
        };
        let note = if place == 0 {
            "A sound set stays near 100%. The tolerance is wide because many tests are made at once."
        } else {
            ""
        };
        section.chart(title, note, martingale(rows));
    }
}

/// The mean over its expected value, year by year.
fn martingale(rows: &[Row]) -> Drawing {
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
