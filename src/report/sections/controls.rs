//! The controls of the run, and what it read.

use super::common::out_of;
use super::notices::sentence;
use crate::output::Datum;
use crate::output::table::Row;
use crate::report::grid::Grid;
use crate::report::language::Language;
use crate::report::page::Section;
use crate::report::results::Results;
use crate::report::text::Text;
use crate::stages::scenarios::catalogue::SCENARIO_TESTS;
use crate::stages::valuation::catalogue::VALUATION;
use crate::support::journal::Warning;

/// How many scenario tests passed, and how many failed.
pub fn verdicts(tests: &[Row]) -> [usize; 2] {
    [true, false].map(|verdict| tests.iter().filter(|row| *row.cell("passed") == Datum::Boolean(verdict)).count())
}

pub fn section(results: &Results) -> Section {
    let introduction = "Every projection is checked for leaks and for balance, and a run that fails either \
                        check stops without a report.";
    let mut section = Section::new(results.language, "controls", "Appendix: controls", introduction);
    // The messages themselves exist in English only.
    let (warnings, note): (Vec<Text>, _) = match results.language {
        Language::English => (results.run.warnings.iter().map(|of| Text::verbatim(&of.message)).collect(), ""),
        Language::French => {
            let kinds = results.run.warnings.chunk_by(|a, b| a.concern == b.concern);
            let kind =
                |same: &[Warning]| Text::filled("{} ({})", [sentence(same[0].concern).into(), Text::count(same.len())]);
            (kinds.map(kind).collect(), "The file run.log gives each warning in full.")
        }
    };
    section.list("Warnings", note, &warnings);
    section.grid("Checks", "", checks(results));
    section.grid("Inputs", "Reconcile the row counts and the totals with the source systems.", inputs(results));
    let note = "No figure takes account of them. Map each with the setting columns, or list it under ignore.";
    section.grid("Columns that were not read", note, unread_columns(results));
    let unread: usize = results.run.inputs.iter().map(|input| input.ignored_columns.len()).sum();
    if unread > 0 {
        section.state("Input columns not read", Text::count(unread)).alert = true;
    }
    section.blocks.iter_mut().for_each(|block| block.wide = true);
    section
}

fn checks(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Check", "Found", "Limit", "Result"]);
    let (valuation, controls) = (results.first(VALUATION), results.run.controls);
    for (check, column, bound, tolerance) in [
        ("Leak: assets against all that they pay out", "max_leak", "at most {} €", controls.leak_tolerance),
        (
            "Balance: book assets against liabilities",
            "max_imbalance",
            "at most {} of the fund",
            controls.balance_tolerance,
        ),
    ] {
        if let Some(found) = valuation.and_then(|row| row.number(column)) {
            let (found, limit) =
                (Text::filled(bound, [small(found)]), Text::filled("{} of the fund", [small(tolerance)]));
            grid.push("", [check.into(), found, limit, "Passed".into()]);
        }
    }
    let tests = results.rows(SCENARIO_TESTS);
    let (class, found, result) = match verdicts(&tests) {
        _ if tests.is_empty() => return grid,
        [0, 0] => ("", Text::counted(tests.len(), "{} test", "{} tests"), "No verdict"),
        [passed, 0] => ("", Text::filled("{} within tolerance", [out_of(passed, passed)]), "Passed"),
        [passed, failed] => ("alert", Text::filled("{} out of tolerance", [out_of(failed, passed + failed)]), "Failed"),
    };
    grid.push(class, ["Scenarios: martingales and correlations".into(), found, "no failure".into(), result.into()]);
    grid
}

/// `1.2 × 10⁻⁶`.
fn small(value: f64) -> Text {
    let raised =
        |sign: char| sign.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    match format!("{value:.1e}").split_once('e') {
        Some((digits, power)) if value != 0.0 => {
            Text::Digits([digits, " × 10", &power.chars().map(raised).collect::<String>()].concat())
        }
        _ => Text::count(0),
    }
}

fn unread_columns(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Column", "Input"]);
    for input in results.run.inputs {
        for column in &input.ignored_columns {
            grid.push("alert", [Text::verbatim(column), Text::name("input", &input.input)]);
        }
    }
    grid
}

fn inputs(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Input", "Rows", "Column", "Control total"]);
    for input in results.run.inputs {
        let mut totals = input.totals.iter().map(|(name, total)| [Text::name("total", name), Text::number(*total, 2)]);
        grid.push(
            "",
            [[Text::name("input", &input.input), Text::count(input.rows)], totals.next().unwrap_or_default()].concat(),
        );
        totals.for_each(|total| grid.push("", [Default::default(), total].concat()));
    }
    grid
}
