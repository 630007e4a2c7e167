//! The IFRS 17 closing: the first period, which is the real one, in charts, and every period in a table.

use crate::output::Datum;
use crate::output::table::Row;
use crate::report::chart::{Bars, Drawing, HeatMap, Mark, Measure, Plot, Step, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, by_integer, grouped_by, largest, select, total};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Year};
use crate::stages::ifrs17::catalogue::{
    IFRS17, IFRS17_ALLOCATIONS, IFRS17_BALANCES, IFRS17_CSM_RELEASE, IFRS17_INCOME_ITEMS, IFRS17_MOVEMENTS,
    IFRS17_NEW_BUSINESS, IFRS17_RESERVES,
};

pub fn section(results: &Results) -> Option<Section> {
    let periods = results.rows(IFRS17);
    let first = *periods.first()?;
    let of_period = |spec| select(&results.rows(spec), |row| row.number("period") == first.number("period"));
    let date = if let Datum::Date(date) = first.cell("closing_date") { Text::Date(*date) } else { Text::default() };
    let introduction = Text::filled(
        "The year to {}, under the variable fee approach. The contractual service margin (CSM) is the profit \
         that is yet to be earned.",
        [date.clone()],
    );
    let mut section = Section::new(results.language, "ifrs17", "IFRS 17", introduction);
    if let Some(headline) = section.figure("Closing CSM", Euros, first.number("csm")) {
        headline.remark(Text::filled("at {}", [date]));
    }
    for (label, column) in
        [("CSM released", "csm_release"), ("Loss component", "loss_component"), ("Profit before tax", "profit")]
    {
        section.figure(label, Euros, first.number(column));
    }

    let movements = of_period(IFRS17_MOVEMENTS);
    section.chart("From opening to closing CSM", "", waterfall(&movements, "csm", "CSM"));
    section.chart(
        "From opening to closing loss component",
        "",
        waterfall(&movements, "loss_component", "Loss component"),
    );
    section.grid("Income statement", "", income(&of_period(IFRS17_INCOME_ITEMS)));
    let release = by_integer(&of_period(IFRS17_CSM_RELEASE), "year");
    let release = Plot::new(Measure("Years after the closing", Year), Measure("CSM released", Euros)).add(
        Mark::Columns,
        Tone::Blue,
        "",
        release.iter().map(|(year, rows)| [*year, total(rows, "amount")]),
    );
    let is_used = |column: &str| periods.iter().any(|row| row.number(column).is_some_and(|amount| amount != 0.0));
    let note =
        if is_used("bow_wave") { "By coverage units alone. The bow-wave correction releases it sooner." } else { "" };
    section.chart("Expected release of the CSM", note, release.draw(Width::Half));
    section.grid(
        "From opening to closing reserves",
        "What was credited is what the other lines leave, and should agree with the accounts.",
        reserves(&of_period(IFRS17_RESERVES)),
    );
    section.grid(
        "New business",
        "Present values at first recognition (paragraph 107). Other outflows include the transfer to older groups.",
        new_business(&of_period(IFRS17_NEW_BUSINESS)),
    );

    let note = "IFRS 17 leaves out the expenses that are not attributable to the contracts. With them, the closing figure \
                is the adjusted best estimate of a valuation at that date.";
    section.grid("From opening to closing best estimate", note, best_estimates(&movements, first));

    let (cohorts, note) = largest(results.rows(IFRS17_BALANCES), 40, margin);
    let mut bars = Bars::new("CSM less loss component", &[("CSM", Tone::Navy), ("Loss component", Tone::Red)]);
    for row in &cohorts {
        bars.stack(Text::verbatim(row.text("cohort")), &[margin(row).max(0.0), margin(row).min(0.0)]);
    }
    let title = if periods.len() > 1 { "CSM by cohort after the last period" } else { "Closing CSM by cohort" };
    section.chart(title, &note, bars.upright(Width::Full, "Cohort"));
    add_keys(&mut section, &of_period(IFRS17_ALLOCATIONS));

    let mut columns = vec![
        ("closing_date", "Closing"),
        ("underlying_items", "Underlying items"),
        ("best_estimate", "Best estimate"),
        ("risk_adjustment", "Risk adjustment"),
        ("csm", "CSM"),
        ("loss_component", "Loss component"),
        ("revenue", "Revenue"),
        ("profit", "Profit"),
    ];
    let options = [("bow_wave", "Bow wave"), ("other_expenses", "Other expenses"), ("oci_reserve", "OCI reserve")];
    columns.extend(options.into_iter().filter(|(column, _)| is_used(column)));
    section.grid("Balances and results", "", Grid::of(&periods, &columns));
    Some(section)
}

fn margin(row: &Row) -> f64 {
    row.number("csm").unwrap_or_default() - row.number("loss_component").unwrap_or_default()
}

/// The steps that move one column by a cent or more, over all cohorts.
fn waterfall(movements: &[Row], column: &str, title: &'static str) -> Drawing {
    let steps = grouped_by(movements, |row| row.text("step")).into_iter().filter_map(|(step, rows)| {
        let amount = total(&rows, column);
        match step {
            "opening" | "closing" => Some((Text::name("step", step), Step::Balance(amount))),
            _ => (amount.abs() >= 0.005).then(|| (Text::name("step", step), Step::Change(amount))),
        }
    });
    Bars::waterfall(title, steps).upright(Width::Full, "")
}

fn best_estimates(movements: &[Row], period: Row) -> Grid {
    let mut lines = Vec::new();
    for (step, rows) in grouped_by(movements, |row| row.text("step")) {
        let (amount, is_balance) = (total(&rows, "best_estimate"), matches!(step, "opening" | "closing"));
        if is_balance || amount.abs() >= 0.005 {
            lines.push((if is_balance { "total" } else { "" }, Text::name("step", step), Some(amount)));
        }
    }
    if let Some(excluded) = period.number("excluded_expenses").filter(|amount| amount.abs() >= 0.005) {
        let with_them = period.number("best_estimate").map(|amount| amount + excluded);
        lines.push(("", "Expenses left out".into(), Some(excluded)));
        lines.push(("total", "Best estimate with all expenses".into(), with_them));
    }
    Grid::statement(&lines)
}

/// The sum of the rows that have `name` in `column`; `None` if there is none, as when an option is not taken.
fn amount_of(items: &[Row], column: &str, name: &str) -> Option<f64> {
    let rows = select(items, |row| row.text(column) == name);
    (!rows.is_empty()).then(|| total(&rows, "amount"))
}

fn income(items: &[Row]) -> Grid {
    let (line, item) = (|name| amount_of(items, "line", name), |name| amount_of(items, "item", name));
    let service = select(items, |row| matches!(row.text("line"), "revenue" | "service_expense"));
    let in_profit = select(items, |row| !row.text("line").starts_with("oci_"));
    Grid::statement(&[
        ("", "Insurance revenue", line("revenue")),
        ("part", "CSM released by coverage units", item("csm_release")),
        ("part", "CSM released for the bow wave", item("bow_wave")),
        ("", "Insurance service expenses", line("service_expense")),
        ("total", "Insurance service result", Some(total(&service, "amount"))),
        ("", "Return on the underlying items", line("investment_return")),
        ("", "Insurance finance result", line("finance_result")),
        ("", "Other expenses", line("other_expenses")),
        ("total", "Profit before tax", Some(total(&in_profit, "amount"))),
        ("", "Return in other comprehensive income (OCI)", line("oci_investment_return")),
        ("", "Insurance finance result in OCI", line("oci_finance_result")),
    ])
}

fn reserves(rows: &[Row]) -> Grid {
    Grid::statement(&[
        ("", "Opening reserves", Some(total(rows, "opening_reserve"))),
        ("", "Premiums", Some(total(rows, "premiums"))),
        ("", "Benefits", Some(-total(rows, "benefits"))),
        ("", "Credited, net of charges", Some(total(rows, "credited"))),
        ("total", "Closing reserves", Some(total(rows, "closing_reserve"))),
    ])
}

/// All the groups that sold, together. It is empty if none did.
fn new_business(rows: &[Row]) -> Grid {
    let sellers = select(rows, |row| row.number("inflows").is_some());
    let sum = |column| (!sellers.is_empty()).then(|| total(&sellers, column));
    let less = |column| sum(column).map(|amount| -amount);
    Grid::statement(&[
        ("", "Premiums", sum("inflows")),
        ("", "Acquisition costs", less("acquisition_costs")),
        ("", "Other outflows", less("other_outflows")),
        ("", "Risk adjustment", less("risk_adjustment")),
        ("", "Loss recognised", sum("loss_component").filter(|loss| *loss > 0.0)),
        ("total", "CSM", sum("csm")),
    ])
}

/// What each key would give each cohort, if keys were compared.
fn add_keys(section: &mut Section, allocations: &[Row]) {
    let keys = grouped_by(allocations, |row| row.text("key"));
    if keys.len() < 2 {
        return;
    }
    let size = |(_, rows): &(&str, Vec<Row>)| rows.iter().map(|row| margin(row).abs()).sum();
    let (cohorts, note) = largest(grouped_by(allocations, |row| row.text("cohort")), 30, size);
    let at = |rows: &[Row], key: &str| rows.iter().find(|row| row.text("key") == key).map(margin);
    let mut scale = Euros.scale(allocations.iter().map(margin));
    // Twenty-five columns leave room for four characters.
    if cohorts.len() > 12 && allocations.iter().any(|row| scale.digits(margin(row).abs()).len() > 4) {
        scale.decimals = scale.decimals.saturating_sub(1);
    }
    let map = HeatMap {
        row_title: "Key".into(),
        column_title: "Cohort".into(),
        rows: keys.iter().map(|(key, _)| Text::name("key", key)).collect(),
        columns: cohorts.iter().map(|(cohort, _)| Text::verbatim(cohort)).collect(),
        cells: keys.iter().map(|(key, _)| cohorts.iter().map(|(_, rows)| at(rows, key)).collect()).collect(),
        scale,
        tones: [Tone::Navy, Tone::Red],
        zero: "–".into(),
        shades_specks: false,
    };
    let note =
        Text::from("Each cohort's CSM before release, under each way to share it. A loss component is negative.")
            .then(note);
    section.chart(scale.title("CSM by allocation key"), &note, map.draw(Width::Full));
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::Table;
    use crate::output::table::row;
    use crate::report::language::Language::English;

    /// The amounts that the statement shows for these items, by the name of their line.
    fn shown(items: &[(&str, &str, f64)]) -> Vec<(String, f64)> {
        let mut table = Table::new(IFRS17_INCOME_ITEMS);
        for &(line, item, amount) in items {
            table.push(row! { period: 1_usize, cohort: "A", line, item, amount });
        }
        let grid = income(&table.iter().collect::<Vec<_>>());
        let figure = |cell: &str| cell.replace('−', "-").parse().unwrap();
        grid.lines.iter().map(|line| (English.say(&line.cells[0]), figure(&English.say(&line.cells[1])))).collect()
    }

    #[test]
    fn the_income_statement_shows_the_options_that_are_taken_and_no_other() {
        let items = [
            ("revenue", "csm_release", 50.0),
            ("service_expense", "running_costs", -20.0),
            ("investment_return", "underlying_items", 150.0),
            ("finance_result", "underlying_items", -150.0),
            ("revenue", "bow_wave", 90.0),
            ("other_expenses", "not_attributable", -6.0),
            ("oci_investment_return", "underlying_items", 60.0),
            ("oci_finance_result", "underlying_items", -60.0),
        ];
        let amounts = |items| shown(items).iter().map(|line| line.1).collect::<Vec<_>>();
        assert_eq!(amounts(&items[..4]), [50.0, 50.0, -20.0, 30.0, 150.0, -150.0, 30.0]);
        assert_eq!(amounts(&items), [140.0, 50.0, 90.0, -20.0, 120.0, 150.0, -150.0, -6.0, 114.0, 60.0, -60.0]);
        assert!(shown(&items).contains(&("Profit before tax".to_owned(), 114.0)));
    }
}
