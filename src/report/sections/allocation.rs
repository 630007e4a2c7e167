//! The allocation frontier, and the fund at its optimum.

use super::common::{LEVELS, fan};
use crate::output::Datum;
use crate::output::table::Row;
use crate::report::chart::{Mark, Measure, Plot, Tone, Width};
use crate::report::grid::{Grid, cell_text};
use crate::report::page::Section;
use crate::report::results::{Results, by_integer, points};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Percent};
use crate::stages::allocation::catalogue::{
    ALLOCATION, ALLOCATION_FRONTIER, ALLOCATION_MEANS, ALLOCATION_WEIGHTS, ALLOCATION_YEARS,
};

const SHARE: Measure = Measure("Risky share", Percent);

fn is_feasible(row: &Row) -> bool {
    *row.cell("feasible") == Datum::Boolean(true)
}

pub fn section(results: &Results) -> Option<Section> {
    let optimum = results.first(ALLOCATION)?;
    let constraint = [cell_text(&optimum, "binding_constraint")];
    let finding = match is_feasible(&optimum) {
        false => Text::filled("No allocation meets every constraint. The nearest fails on: {}.", constraint),
        true if optimum.text("binding_constraint").is_empty() => "No constraint binds.".into(),
        true => Text::filled("Binding constraint: {}.", constraint),
    };
    let aim = "The share of holdings that yields most over ten years, while the fund passes its stress tests and \
               keeps positive own funds.";
    let mut section = Section::new(results.language, "allocation", "Asset allocation", Text::from(aim).then(finding));
    if !is_feasible(&optimum) {
        section.state("Best risky share", "None feasible").alert = true;
    }
    section.figure("Best risky share", Percent, optimum.number("risky_share"));
    section.figure("Annualised book yield", Percent, optimum.number("annualised_yield"));
    section.figure("Lowest solvency ratio", Percent, optimum.number("lowest_solvency_ratio"));

    let frontier = results.rows(ALLOCATION_FRONTIER);
    let along = |rows: &[Row], column: &str| points(rows, "risky_share", column);
    let finish = |plot: Plot| {
        plot.reference(Mark::Post, Tone::Ochre, "Optimum", optimum.number("risky_share")).draw(Width::Half)
    };
    let (feasible, others): (Vec<Row>, Vec<Row>) = frontier.iter().partition(|row| is_feasible(row));
    let yields = Plot::new(SHARE, Measure("Annualised book yield", Percent))
        .add(Mark::Line, Tone::Grey, "", along(&frontier, "annualised_yield"))
        .add(Mark::Dots, Tone::Navy, "Feasible", along(&feasible, "annualised_yield"))
        .add(Mark::Dots, Tone::Red, "Not feasible", along(&others, "annualised_yield"));
    section.chart("Allocation frontier", "", finish(yields));
    let ratios = Plot::new(SHARE, Measure("Lowest solvency ratio", Percent))
        .add(Mark::Line, Tone::Navy, "Worst year and stress", along(&frontier, "lowest_solvency_ratio"))
        .reference(Mark::Level, Tone::Red, "100%", Some(1.0));
    section.chart("Constraint on solvency", "", finish(ratios));
    let own_funds = Plot::new(SHARE, Measure("Lowest book own funds", Euros))
        .add(Mark::Line, Tone::Navy, "Chosen quantile", along(&frontier, "lowest_own_funds_quantile"))
        .add(Mark::Line, Tone::Blue, "Mean", along(&frontier, "lowest_mean_own_funds"))
        .reference(Mark::Level, Tone::Red, "Zero", Some(0.0));
    section.chart("Constraints on own funds", "", finish(own_funds));

    let columns = [("index", "Index"), ("risky_share", "Share of book value")];
    section.grid("Holdings at the optimum", "", Grid::of(&results.rows(ALLOCATION_WEIGHTS), &columns));
    let years = by_integer(&results.rows(ALLOCATION_YEARS), "year");
    let means = results.rows(ALLOCATION_MEANS);
    for (title, column, measure) in [
        ("Own funds at the optimum", "book_own_funds", Measure("Book own funds", Euros)),
        ("Book yield at the optimum", "book_yield", Measure("Book yield", Percent)),
    ] {
        let at = |rows: &[Row], level| rows.iter().find(|row| row.number("quantile") == Some(level))?.number(column);
        let quantiles =
            years.iter().map(|(year, rows)| (*year, LEVELS.map(|level| at(rows, level).unwrap_or(f64::NAN))));
        let plot = fan(measure, &quantiles.collect::<Vec<_>>());
        let plot = plot.add(Mark::Dashed, Tone::Ochre, "Mean", points(&means, "year", column));
        section.chart(title, "", plot.draw(Width::Half));
    }
    let columns = [
        ("year", "Year"),
        ("book_own_funds", "Own funds"),
        ("euro_reserve", "Reserves"),
        ("book_value", "Book value"),
        ("euro_market_value", "Market value"),
        ("financial_income", "Financial income"),
        ("book_yield", "Book yield"),
        ("credited_rate", "Credited rate"),
    ];
    section.grid("Means at the optimum", "", Grid::of(&means, &columns));
    Some(section)
}
