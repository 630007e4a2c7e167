//! What holds in every closing, whatever happened in it.

use super::{COLUMNS, ROUNDING};
use crate::support::{Output, Row, Table, assert_close};

fn liability(row: &Row) -> f64 {
    row.number("best_estimate") + row.number("risk_adjustment") + row.number("csm")
}

/// The amount of a line of the income statement, or 0 if the closing has no such line.
pub fn line_total(income: &Table, line: &str) -> f64 {
    income.iter().filter(|row| row.text("line") == line).map(|row| row.number("amount")).sum()
}

/// The last row is the sum of the others.
fn assert_rolls_forward(what: &str, rows: &Table, column: &str) {
    let closing = rows[rows.len() - 1].number(column);
    assert_close(format!("{what}: {column} adds up"), rows.sum(column) - closing, closing, ROUNDING);
}

pub fn assert_consistent(what: &str, output: &Output) {
    let [fund, movements, income, lines, allocations, schedule] =
        ["", "_movements", "_income", "_reconciliations", "_allocations", "_csm_release"]
            .map(|name| output.table(&format!("ifrs17{name}")));
    let mut before: Option<Table> = None;
    for year in &fund {
        let period = year.text("period");
        let close = |name: &str, computed, expected| {
            assert_close(format!("{what}, period {period}: {name}"), computed, expected, ROUNDING)
        };
        let [movements, income, lines] = [&movements, &income, &lines].map(|table| table.with("period", &period));
        let closing = movements.with("step", "closing");
        for row in &closing {
            let cohort = row.text("cohort");
            let [steps, income, lines] = [&movements, &income, &lines].map(|table| table.with("cohort", &cohort));
            assert_group(&format!("{what}, period {period}, {cohort}"), &steps, &income, &lines);
            let to_come = schedule.iter().filter(|of| of.text("period") == period && of.text("cohort") == cohort);
            close("release schedule", to_come.map(|of| of.number("amount")).sum(), row.number("csm"));
        }
        for column in COLUMNS {
            close(column, closing.sum(column), year.number(column));
            if let Some(before) = &before {
                assert_eq!(movements.with("step", "opening").numbers(column), before.numbers(column), "{what}");
            }
        }
        let mutualisation = movements.with("step", "mutualisation");
        close("transfers of best estimate", mutualisation.sum("best_estimate"), 0.0);
        close("transfers of CSM", mutualisation.sum("csm"), 0.0);
        close("profit", income.sum("amount"), year.number("profit"));
        close("OCI", line_total(&income, "oci_finance_result"), year.number("oci"));
        close("other expenses", -line_total(&income, "other_expenses"), year.number("other_expenses"));

        let reserves = output.table("ifrs17_reserves").with("period", &period);
        for row in &reserves {
            let moved = row.number("premiums") - row.number("benefits") + row.number("credited");
            close("reserves", row.number("opening_reserve") + moved, row.number("closing_reserve"));
        }
        for flow in ["premiums", "benefits"] {
            close(flow, reserves.sum(flow), year.number(flow));
        }

        let margin = |table: &Table| table.sum("csm") - table.sum("loss_component");
        let allocations = allocations.with("period", &period);
        for key in allocations.with("cohort", closing[0].text("cohort")).iter().map(|row| row.text("key")) {
            close(
                &key,
                margin(&allocations.with("key", &key)),
                margin(&closing) - margin(&movements.with("step", "release")),
            );
        }
        before = Some(closing);
    }
    assert_close(format!("{what}: B68 amounts"), output.table("ifrs17_balances").sum("mutualisation"), 0.0, ROUNDING);
}

fn assert_group(what: &str, steps: &Table, income: &Table, lines: &Table) {
    let close = |name: &str, computed, expected| assert_close(format!("{what}: {name}"), computed, expected, ROUNDING);
    COLUMNS.iter().for_each(|column| assert_rolls_forward(what, steps, column));
    for row in [&steps[0], &steps[steps.len() - 1]] {
        let (csm, loss) = (row.number("csm"), row.number("loss_component"));
        assert!(csm >= 0.0 && loss >= 0.0 && csm * loss == 0.0, "{what}: CSM {csm}, loss component {loss}");
    }

    let (closing, earned) = (&steps[steps.len() - 1], |line: &str| line_total(income, line));
    let by_coverage = ["remaining_coverage", "loss_component", "incurred_claims"];
    for (paragraph, components) in [(100, by_coverage), (101, ["best_estimate", "risk_adjustment", "csm"])] {
        let lines = lines.with("paragraph", paragraph);
        let total = |names: &[&str]| names.iter().map(|name| lines.with("line", name).sum("amount")).sum::<f64>();
        for component in components {
            let rows = lines.with("component", component);
            assert_rolls_forward(&format!("{what}, paragraph {paragraph}, {component}"), &rows, "amount");
            if COLUMNS.contains(&component) {
                close(component, rows.with("line", "closing").sum("amount"), closing.number(component));
            }
        }
        close("closing liability", total(&["closing"]), liability(closing));
        close("finance result", total(&["finance_result"]), -earned("finance_result") - earned("oci_finance_result"));
        // Whatever is neither cash, a transfer nor finance is the insurance service result.
        let others = [
            "opening",
            "finance_result",
            "mutualisation",
            "premiums_received",
            "acquisition_costs_paid",
            "claims_and_expenses_paid",
        ];
        close("service result", total(&others) - total(&["closing"]), earned("revenue") + earned("service_expense"));
    }
    close("revenue", lines.with("line", "revenue").sum("amount"), -earned("revenue"));
}
