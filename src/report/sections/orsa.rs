//! The solvency ratio over the business plan.

use super::common::YEARS;
use crate::output::table::Row;
use crate::report::chart::{Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, grouped_by, points};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Percent};
use crate::stages::orsa::catalogue::ORSA;
use crate::support::text::shortened;

pub fn section(results: &Results) -> Option<Section> {
    let rows = results.rows(ORSA);
    let paths = grouped_by(&rows, |row| row.text("path"));
    let introduction = "The fund is taken along each path of the business plan, and the standard formula is run at each \
                        year end, by the rules in force then.";
    let mut section = Section::new(results.language, "orsa", "Solvency over the plan (ORSA)", introduction);
    let ratio = |row: &Row| row.number("ratio").unwrap_or(f64::INFINITY);
    let lowest = rows.iter().min_by(|a, b| ratio(a).total_cmp(&ratio(b)))?;
    if let Some(headline) = section.figure("Lowest solvency ratio", Percent, lowest.number("ratio")) {
        let parts = [Text::Verbatim(shortened(lowest.text("path"), 20)), Text::number(lowest.number("year")?, 0)];
        headline.remark(Text::filled("{}, year {}", parts)).alert = ratio(lowest) < 1.0;
    }

    // Beyond that many, colours could not tell paths apart.
    let drawn = || paths.iter().zip(Tone::SERIES);
    let by_path = |measure, column: &str| {
        drawn().fold(Plot::new(YEARS, measure), |plot, ((name, years), tone)| {
            plot.add(Mark::Line, tone, Text::verbatim(name), points(years, "year", column))
        })
    };
    let note = if paths.len() > drawn().len() { "The first six paths are drawn." } else { "" };
    let ratios =
        by_path(Measure("Solvency ratio", Percent), "ratio").reference(Mark::Level, Tone::Red, "100%", Some(1.0));
    section.chart("Solvency ratio by path", note, ratios.draw(Width::Full));
    for (title, column) in [("Eligible own funds", "eligible_own_funds"), ("Capital requirement", "scr")] {
        section.chart(title, "", by_path(Measure(title, Euros), column).draw(Width::Half));
    }
    let columns = [
        ("path", "Path"),
        ("year", "Year"),
        ("eligible_own_funds", "Own funds"),
        ("scr", "SCR"),
        ("ratio", "Solvency ratio"),
        ("net_result", "Net result"),
        ("dividend", "Dividend"),
        ("credited_rate", "Credited rate"),
    ];
    let class = |row: &Row| if ratio(row) < 1.0 { "alert" } else { "" };
    section.grid("By path and year", "", Grid::of(&rows, &columns).classed(&rows, class));
    Some(section)
}
