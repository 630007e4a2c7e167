//! The controls of the run, and what it read.

use crate::output::Datum;
use crate::output::table::Row;
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::Results;
use crate::stages::scenarios::catalogue::SCENARIO_TESTS;
use crate::stages::valuation::catalogue::VALUATION;
use crate::support::text::{counted, grouped};

/// How many scenario tests passed, and how many failed.
pub fn verdicts(tests: &[Row]) -> [usize; 2] {
    [true, false].map(|verdict| tests.iter().filter(|row| *row.cell("passed") == Datum::Boolean(verdict)).count())
}

pub fn section(results: &Results) -> Section {
    let introduction = "Every projection is checked for leaks and for balance, and a run that fails either \
                        check stops without a report.";
    let mut section = Section::new("controls", "Controls", introduction);
    if let Some(notice) = results.run.notice {
        section.introduction += &format!(" {notice}");
    }
    section.grid("Checks", "", checks(results));
    section.grid("Inputs", "Reconcile the row counts and the totals with the source systems.", inputs(results));
    let note = "No figure takes account of them. Map each with the setting columns, or list it under ignore.";
    section.grid("Columns that were not read", note, unread_columns(results));
    let unread: usize = results.run.inputs.iter().map(|input| input.ignored_columns.len()).sum();
    if unread > 0 {
        section.state("Input columns not read", grouped(unread as f64, 0)).alert = true;
    }
    section.blocks.iter_mut().for_each(|block| block.wide = true);
    section
}

fn checks(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Check", "Found", "Limit", "Result"]);
    let (valuation, controls) = (results.first(VALUATION), results.run.controls);
    for (check, column, unit, tolerance) in [
        ("Leak: assets against all that they pay out", "max_leak", " €", controls.leak_tolerance),
        ("Balance: book assets against liabilities", "max_imbalance", " of the fund", controls.balance_tolerance),
    ] {
        if let Some(found) = valuation.and_then(|row| row.number(column)) {
            let (found, limit) =
                (format!("at most {}{unit}", small(found)), format!("{} of the fund", small(tolerance)));
            grid.push("", [check.to_owned(), found, limit, "Passed".to_owned()]);
        }
    }
    let tests = results.rows(SCENARIO_TESTS);
    let (class, found, result) = match verdicts(&tests) {
        _ if tests.is_empty() => return grid,
        [0, 0] => ("", counted(tests.len(), "test"), "No verdict"),
        [passed, 0] => ("", format!("{passed} of {passed} within tolerance"), "Passed"),
        [passed, failed] => ("alert", format!("{failed} of {} out of tolerance", passed + failed), "Failed"),
    };
    grid.push(class, ["Scenarios: martingales and correlations", &found, "no failure", result].map(str::to_owned));
    grid
}

/// `1.2 × 10⁻⁶`.
fn small(value: f64) -> String {
    let raised =
        |sign: char| sign.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize)).unwrap_or('⁻');
    match format!("{value:.1e}").split_once('e') {
        Some((digits, power)) if value != 0.0 => {
            format!("{digits} × 10{}", power.chars().map(raised).collect::<String>())
        }
        _ => "0".to_owned(),
    }
}

fn unread_columns(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Column", "Input"]);
    for input in results.run.inputs {
        for column in &input.ignored_columns {
            grid.push("alert", [column.clone(), input.input.clone()]);
        }
    }
    grid
}

fn inputs(results: &Results) -> Grid {
    let mut grid = Grid::new(&["Input", "Rows", "Column", "Control total"]);
    for input in results.run.inputs {
        let mut totals = input.totals.iter().map(|(name, total)| [name.clone(), grouped(*total, 2)]);
        grid.push(
            "",
            [[input.input.clone(), grouped(input.rows as f64, 0)], totals.next().unwrap_or_default()].concat(),
        );
        totals.for_each(|total| grid.push("", [Default::default(), total].concat()));
    }
    grid
}
