//! Axes and charts that several sections use.

use crate::math::statistics::quantile;
use crate::output::table::Row;
use crate::report::chart::{Mark, Measure, Plot, Tone, Width};
use crate::report::page::Section;
use crate::report::results::{Sample, points};
use crate::report::text::Text;
use crate::report::wording::Quantity;

pub const YEARS: Measure = Measure("Years from the valuation date", Quantity::Year);
pub const MATURITY: Measure = Measure("Maturity (years)", Quantity::Year);
pub const SHARE_OF_SCENARIOS: Measure = Measure("Share of scenarios", Quantity::Percent);

/// The quantiles of a fan chart.
pub const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

/// `3 of 4`.
pub fn out_of(part: usize, whole: usize) -> Text {
    Text::filled("{} of {}", [part, whole].map(Text::count))
}

/// `years` holds each year with its quantiles at [`LEVELS`].
pub fn fan(y: Measure, years: &[(f64, [f64; 5])]) -> Plot {
    let between = |low: usize, high: usize| years.iter().map(move |(year, at)| [*year, at[low], at[high]]);
    Plot::new(YEARS, y)
        .spans(Mark::Outer, Tone::Blue, "5% to 95%", between(0, 4))
        .spans(Mark::Inner, Tone::Blue, "25% to 75%", between(1, 3))
        .spans(Mark::Line, Tone::Navy, "Median", between(2, 2))
}

/// The fan of a sample that starts in `first_year`, with scenario 0. `shown` turns a figure into the one drawn.
pub fn sample_fan(y: Measure, sample: &mut Sample, first_year: u8, shown: impl Fn(f64) -> f64) -> Plot {
    let numbers = || (u32::from(first_year)..).map(f64::from);
    let quantiles = |(year, figures): (f64, &mut Vec<f64>)| {
        figures.iter_mut().for_each(|figure| *figure = shown(*figure));
        (!figures.is_empty()).then(|| (year, LEVELS.map(|level| quantile(figures, level))))
    };
    let years: Vec<_> = numbers().zip(&mut sample.years).filter_map(quantiles).collect();
    let central = numbers().zip(&sample.central).filter_map(|(year, figure)| Some([year, shown((*figure)?)]));
    let (mark, tone) = if years.is_empty() { (Mark::Line, Tone::Navy) } else { (Mark::Dashed, Tone::Ochre) };
    fan(y, &years).add(mark, tone, "Central scenario", central)
}

/// Which scenarios the fan charts of a section are drawn from.
pub fn sample_note(sample: &Sample) -> Text {
    let scenarios = [Text::count(sample.scenario_count)];
    let fans = match sample.scenario_count {
        0 => return "The run has the central scenario alone, which follows the opening curve.".into(),
        1 => "The run has one scenario beside the central one.".into(),
        _ if sample.is_partial => {
            Text::filled("Fan charts give each year's quantiles over the first {} scenarios.", scenarios)
        }
        _ => Text::filled("Fan charts give each year's quantiles over the {} scenarios.", scenarios),
    };
    fans.then("The central scenario follows the opening curve, without volatility.")
}

/// The charts of a table of cash-flow gaps, whose column `year` is measured by `x`. Without assets there is no gap.
pub fn add_gaps(section: &mut Section, rows: &[Row], year: &str, x: Measure, note: Text) {
    let of = |column: &str| points(rows, year, column);
    let flows = Plot::new(x, Measure("Yearly flow", Quantity::Euros))
        .add(Mark::Columns, Tone::Blue, "From the opening assets", of("asset_flows"))
        .add(Mark::Line, Tone::Navy, "To liabilities, net of premiums", of("liability_flows"));
    if of("asset_flows").iter().all(|[_, flow]| *flow == 0.0) {
        return section.chart("Liability cash flows, net of premiums", note, flows.draw(Width::Half));
    }
    section.chart("Asset and liability cash flows", note, flows.draw(Width::Half));
    let (surplus, deficit): (Vec<_>, Vec<_>) =
        of("gap").into_iter().map(|[year, gap]| ([year, gap.max(0.0)], [year, gap.min(0.0)])).unzip();
    let gaps = Plot::new(x, Measure("Assets less liabilities", Quantity::Euros))
        .add(Mark::Columns, Tone::Blue, "Yearly surplus", surplus)
        .add(Mark::Columns, Tone::Ochre, "Yearly deficit", deficit)
        .add(Mark::Line, Tone::Navy, "Cumulative gap", of("cumulative_gap"));
    let note = "Nothing is reinvested, and neither opening cash nor sales of holdings are counted.";
    section.chart("Cash-flow gaps", note, gaps.draw(Width::Half));
}
