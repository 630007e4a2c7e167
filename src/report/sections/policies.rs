//! What each policy costs, against the reserve that it holds.

use super::common::out_of;
use crate::output::table::Row;
use crate::report::chart::{Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, total};
use crate::report::text::Text;
use crate::report::wording::Quantity::Percent;
use crate::stages::valuation::catalogue::{VALUATION, VALUE_OVER_RESERVE};

pub fn section(results: &Results) -> Option<Section> {
    let rows = results.rows(VALUE_OVER_RESERVE);
    let (policies, reserves) = (total(&rows, "policies"), total(&rows, "opening_reserve"));
    if policies <= 0.0 {
        return None;
    }
    let introduction = "Each policy's part of the best estimate, over its reserve at the valuation date. \
        Above 100%, a policy costs more than it holds. That includes its part of the PPB and of the unrealised gains.";
    let mut section = Section::new(results.language, "policies", "Value by policy", introduction);
    let costly = total(&rows, "costly_policies");
    section
        .state("Policies that cost more than they hold", Percent.show(costly / policies))
        .remark(out_of(costly.round() as usize, policies.round() as usize));
    if reserves > 0.0 {
        let headline =
            section.state("Best estimate over reserves", Percent.show(total(&rows, "best_estimate") / reserves));
        if let Some(error) = results.first(VALUATION).and_then(|row| row.number("standard_error")) {
            let error = Percent.show(error / reserves);
            headline.remark(Text::filled("standard error {}", [error.clone()]));
            let caveat = "The values add up to the best estimate before its adjustment, whose standard error is {} of \
                          reserves. A policy that near 100% falls on either side by chance.";
            section.introduce(Text::from(introduction).then(Text::filled(caveat, [error])));
        }
    }

    let figure = |row: &Row, column: &str| row.number(column).unwrap_or_default();
    let mut grid = Grid::new(&["Value over reserve", "Policies", "Share of policies", "Share of reserves"]);
    for row in rows.iter().filter(|row| figure(row, "policies") + figure(row, "opening_reserve") > 0.0) {
        let shares = [figure(row, "policies") / policies, crate::math::share(figure(row, "opening_reserve"), reserves)];
        let [of_policies, of_reserves] = shares.map(|share| percent(share, 1));
        grid.push("", [label(row), Text::number(figure(row, "policies"), 0), of_policies, of_reserves]);
    }
    let (note, chart) = distribution(&rows, policies);
    section.chart("Distribution of value over reserve", &note, chart.draw(Width::Half));
    section.grid("Policies by band", "A band includes its upper limit.", grid);
    Some(section)
}

fn percent(share: f64, decimals: usize) -> Text {
    Text::filled("{}%", [Text::number(100.0 * share, decimals)])
}

fn label(row: &Row) -> Text {
    match ["ratio_above", "ratio_up_to"].map(|column| row.number(column).map(|limit| percent(limit, 0))) {
        [Some(low), Some(high)] => Text::filled("{} to {}", [low, high]),
        [None, Some(high)] => Text::filled("Up to {}", [high]),
        [Some(low), None] => Text::filled("Above {}", [low]),
        [None, None] => "No reserve".into(),
    }
}

/// The bands that have both limits, and a note of what the others hold.
fn distribution(rows: &[Row], policies: f64) -> (Text, Plot) {
    let column = |row: &Row| {
        let middle = (row.number("ratio_above")? + row.number("ratio_up_to")?) / 2.0;
        Some([middle, row.number("policies").filter(|count| *count > 0.0)? / policies])
    };
    let columns: Vec<[f64; 2]> = rows.iter().filter_map(column).collect();
    let left_out = 1.0 - columns.iter().map(|[_, share]| share).sum::<f64>();
    let note = match left_out > 1e-9 {
        true => Text::filled("{} of the policies are off the chart, or have no reserve.", [Percent.show(left_out)]),
        false => Text::default(),
    };
    let (above, below): (Vec<_>, Vec<_>) = columns.into_iter().partition(|[ratio, _]| *ratio > 1.0);
    let plot = Plot::new(Measure("Best estimate over reserve", Percent), Measure("Share of policies", Percent))
        .add(Mark::Columns, Tone::Blue, "Cost no more than they hold", below)
        .add(Mark::Columns, Tone::Ochre, "Cost more", above);
    (note, plot)
}
