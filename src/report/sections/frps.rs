//! The stress tests of a pension fund.

use super::common::{YEARS, out_of};
use crate::report::chart::{Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, grouped_by, points, select};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Percent};
use crate::stages::frps::catalogue::{FRPS, FRPS_YEARS};

pub fn section(results: &Results) -> Option<Section> {
    let opening = results.first(FRPS)?;
    let (stresses, years) = (results.rows(FRPS), results.rows(FRPS_YEARS));
    let introduction = "The solvency margin over ten years, on the central path and under the three regulatory \
                        stresses. A shortfall calls for a capital add-on.";
    let mut section = Section::new(results.language, "frps", "FRPS stress tests", introduction);

    let breaches = select(&stresses, |row| row.number("first_breach_year").is_some()).len();
    section.state("Tests passed", out_of(stresses.len() - breaches, stresses.len())).alert = breaches > 0;
    let ratios = stresses.iter().filter_map(|row| Some((row.number("lowest_solvency_ratio")?, row.text("stress"))));
    if let Some((ratio, stress)) = ratios.min_by(|a, b| a.0.total_cmp(&b.0)) {
        let headline = section.state("Lowest solvency ratio", Percent.show(ratio));
        headline.remark(Text::filled("{}, from year 1", [Text::name("stress", stress)])).alert = ratio < 1.0;
    }
    let add_on = stresses.iter().filter_map(|row| row.number("add_on")).fold(0.0, f64::max);
    section.state("Capital add-on", Euros.show(add_on)).alert = add_on > 0.0;
    section.figure("Opening solvency ratio", Percent, opening.number("opening_solvency_ratio"));

    let mut income = Plot::new(YEARS, Measure("Financial income", Euros));
    let mut credited = Plot::new(YEARS, Measure("Credited rate, net of fees", Percent));
    let mut ratios = Plot::new(YEARS, Measure("Available over required margin", Percent));
    let mut margins = Plot::new(YEARS, Measure("Available less required margin", Euros));
    for ((stress, rows), tone) in grouped_by(&years, |row| row.text("stress")).into_iter().zip(Tone::SERIES) {
        let name = Text::name("stress", stress);
        ratios = ratios.add(Mark::Line, tone, &name, points(&rows, "year", "solvency_ratio"));
        income = income.add(Mark::Line, tone, &name, points(&rows, "year", "financial_income"));
        credited = credited.add(Mark::Line, tone, &name, points(&rows, "year", "credited_rate"));
        let surplus = rows.iter().filter_map(|row| {
            Some([row.number("year")?, row.number("available_margin")? - row.number("required_margin")?])
        });
        margins = margins.add(Mark::Line, tone, &name, surplus);
    }
    section.chart("Solvency ratio", "", ratios.reference(Mark::Level, Tone::Red, "100%", Some(1.0)).draw(Width::Half));
    section.chart("Surplus margin", "", margins.reference(Mark::Level, Tone::Red, "", Some(0.0)).draw(Width::Half));
    section.chart("Financial income", "", income.draw(Width::Half));
    section.chart("Rate credited to members", "", credited.draw(Width::Half));

    let opening_margins = Grid::statement(&[
        ("", "Available margin", opening.number("opening_available_margin")),
        ("", "Required margin", opening.number("opening_required_margin")),
        ("", "Guarantee fund", opening.number("opening_guarantee_fund")),
    ]);
    section.grid("Margins at the valuation date", "", opening_margins);

    let columns = [
        ("stress", "Stress"),
        ("reinvestment_rate", "Reinvestment rate"),
        ("risky_return", "Return on holdings"),
        ("lowest_solvency_ratio", "Lowest ratio"),
        ("first_breach_year", "Year of first breach"),
        ("add_on", "Add-on"),
        ("add_on_at_first_breach", "At first breach"),
    ];
    let grid = Grid::of(&stresses, &columns)
        .classed(&stresses, |row| if row.number("first_breach_year").is_some() { "alert" } else { "" });
    section.grid(
        "Result of each test",
        "A breach is a margin under the requirement, or under the guarantee fund.",
        grid,
    );
    Some(section)
}
