//! A fund of generations: its schedule, the rates that it serves, and what is left.

use super::common::{SHARE_OF_SCENARIOS, add_gaps};
use crate::output::table::Row;
use crate::report::chart::{Bars, Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, by_integer, grouped_by, largest, points, total};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Percent, Year};
use crate::stages::generations::catalogue::{
    GENERATION_FLOWS, GENERATION_FUNDING, GENERATION_GAPS, GENERATION_RATES, GENERATION_SCENARIOS,
    GENERATION_SURRENDERS, GENERATION_VALUES, GENERATION_YEARS, GENERATIONS,
};

const CALENDAR: Measure = Measure("Calendar year", Year);

pub fn section(results: &Results) -> Option<Section> {
    let summary = results.first(GENERATIONS)?;
    let introduction = "The fund from its first subscription to its last payment, on the central scenario.";
    let mut section = Section::new(results.language, "generations", "Generations", introduction);
    section.figure("Capital subscribed", Euros, summary.number("capital"));
    section.figure("Benefits paid", Euros, summary.number("benefits"));
    if let Some(headline) = section.figure("Final surplus", Euros, summary.number("final_surplus"))
        && let Some(year) = summary.number("shortfall_year")
    {
        headline.remark(Text::filled("assets run out in {}", [Year.show(year)])).alert = true;
    }
    let scenarios = results.rows(GENERATION_SCENARIOS);
    let probability = summary.number("shortfall_probability").filter(|_| scenarios.len() > 1);
    section.figure("Scenarios that end short", Percent, probability);

    let years = results.rows(GENERATION_YEARS);
    let of = |column: &str| points(&years, "calendar_year", column);
    let schedule = Plot::new(CALENDAR, Measure("Yearly flow", Euros))
        .add(Mark::Columns, Tone::Blue, "Subscriptions", of("subscriptions"))
        .add(Mark::Columns, Tone::Ochre, "Benefits", of("benefits").into_iter().map(|[year, paid]| [year, -paid]));
    section.chart("Subscriptions and benefits", "", schedule.draw(Width::Half));
    let reserves = Plot::new(CALENDAR, Measure("At the year end", Euros))
        .add(Mark::Columns, Tone::Blue, "Mathematical reserve", of("reserve"))
        .add(Mark::Line, Tone::Navy, "Market value of assets", of("euro_market_value"));
    section.chart("Reserve and assets", "", reserves.draw(Width::Half));

    let range = |(year, rows): (f64, Vec<Row>)| {
        let rates = || rows.iter().filter_map(|row| row.number("served_rate"));
        Some([year, rates().reduce(f64::min)?, rates().reduce(f64::max)?])
    };
    let ranges = by_integer(&results.rows(GENERATION_RATES), "calendar_year").into_iter().filter_map(range);
    let rates = Plot::new(CALENDAR, Measure("Yearly rate", Percent))
        .spans(Mark::Outer, Tone::Blue, "Range over generations", ranges)
        .add(Mark::Line, Tone::Navy, "Mean rate served", of("served_rate"))
        .add(Mark::Dashed, Tone::Ochre, "Book yield", of("book_yield"));
    section.chart("Rates served", "", rates.draw(Width::Half));

    let generations = grouped_by(&results.rows(GENERATION_FLOWS), |row| row.text("generation"));
    let (generations, note) = largest(generations, 25, |(_, rows)| total(rows, "value"));
    let mut bars = Bars::new("Benefits", &[("Capital", Tone::Navy), ("Interest", Tone::Blue)]);
    for (name, rows) in &generations {
        bars.stack(Text::verbatim(name), &[total(rows, "capital"), total(rows, "value") - total(rows, "capital")]);
    }
    section.chart("Benefits by generation", &note, bars.upright(Width::Half, "Generation"));
    add_accrued_values(&mut section, &results.rows(GENERATION_VALUES));
    add_surrenders(&mut section, results.rows(GENERATION_SURRENDERS));

    add_gaps(&mut section, &results.rows(GENERATION_GAPS), "calendar_year", CALENDAR, Text::default());
    add_funding(&mut section, &results.rows(GENERATION_FUNDING));
    let surpluses: Vec<_> = scenarios.iter().skip(1).filter_map(|row| row.number("final_surplus")).collect();
    let distribution = Plot::histogram(Measure("Final surplus", Euros), SHARE_OF_SCENARIOS, &surpluses).reference(
        Mark::Post,
        Tone::Ochre,
        "",
        summary.number("final_surplus"),
    );
    section.chart(
        "Final surplus over the scenarios",
        "The dashed line is the central scenario.",
        distribution.draw(Width::Half),
    );
    Some(section)
}

fn add_accrued_values(section: &mut Section, values: &[Row]) {
    let generations = grouped_by(values, |row| row.text("generation"));
    let (generations, note) = largest(generations, Tone::SERIES.len(), |(_, rows)| total(rows, "accrued_value"));
    let mut plot = Plot::new(CALENDAR, Measure("At the year end", Euros));
    for ((name, rows), tone) in generations.iter().zip(Tone::SERIES) {
        // A line of one point would not show.
        let mark = if rows.len() == 1 { Mark::Dots } else { Mark::Line };
        plot = plot.add(mark, tone, Text::verbatim(name), points(rows, "calendar_year", "accrued_value"));
    }
    section.chart("Accrued value by generation", &note, plot.draw(Width::Half));
}

fn add_surrenders(section: &mut Section, surrenders: Vec<Row>) {
    let (surrenders, note) = largest(surrenders, 25, |row| row.number("value").unwrap_or_default());
    let columns = [
        ("calendar_year", "Surrendered in"),
        ("generation", "Generation"),
        ("subscription_year", "Subscribed in"),
        ("capital", "Capital"),
        ("value", "Value paid"),
    ];
    section.grid("Where surrenders come from", &note, Grid::of(&surrenders, &columns));
}

fn add_funding(section: &mut Section, years: &[Row]) {
    let columns = [
        ("calendar_year", "Year"),
        ("opening_cash", "Opening cash"),
        ("subscriptions", "Subscribed"),
        ("coupons", "Coupons"),
        ("redemptions", "Redeemed"),
        ("holdings_income", "Dividends and rents"),
        ("cash_interest", "Interest"),
        ("sales", "Sales"),
        ("benefits", "Benefits"),
        ("asset_expenses", "Expenses"),
        ("reinvestment", "Reinvested"),
        ("closing_cash", "Closing cash"),
    ];
    let note = "Benefits, expenses and reinvestment are paid out of cash, and the rest is paid in. All that is left is \
                sold in the last year, whose closing cash is the final surplus.";
    section.grid("How the payments are funded", note, Grid::of(years, &columns));
}
