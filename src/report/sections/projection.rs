//! The fund year by year: fan charts and cash-flow gaps.

use super::common::{YEARS, add_gaps, sample_fan, sample_note};
use crate::report::chart::{Measure, Width};
use crate::report::page::Section;
use crate::report::results::{Results, Sample};
use crate::report::wording::Quantity::{Duration, Euros, Percent};
use crate::stages::valuation::catalogue::{CASH_FLOW_GAPS, FUND_YEARS, VALUATION};
use crate::support::error::Result;

const FANS: [(&str, &str, Measure); 6] = [
    ("credited_rate", "Rate credited to policyholders", Measure("Credited rate, net of fees", Percent)),
    ("lapse_rate", "Surrenders from euro reserves", Measure("Lapse rate", Percent)),
    ("ppb", "Profit-sharing reserve (PPB)", Measure("PPB", Euros)),
    ("book_own_funds", "Own funds", Measure("Book own funds", Euros)),
    ("euro_reserve", "Euro reserves", Measure("Reserves", Euros)),
    ("net_result", "Result after tax", Measure("Yearly result", Euros)),
];

pub fn section(results: &Results) -> Result<Option<Section>> {
    let Some(valuation) = results.first(VALUATION) else { return Ok(None) };
    let mut section = Section::new("projection", "Projection of the fund", "");
    for (column, title, measure) in FANS {
        if !results.run.has_assets && ["book_own_funds", "net_result"].contains(&column) {
            continue;
        }
        let mut sample = results.sample(FUND_YEARS, column)?;
        let is_flat = column == "book_own_funds" && is_constant(&sample);
        let note =
            if is_flat { "Own funds do not move: shareholders take each year's result, or make it good." } else { "" };
        section.chart(title, note, sample_fan(measure, &mut sample, 1, |figure| figure).draw(Width::Half));
        section.introduction = sample_note(&sample);
    }
    if valuation.number("best_estimate").is_none() {
        section.introduction += " The scenarios are real-world, and give no best estimate.";
        section.figure("Market value of assets", Euros, valuation.number("market_value"));
    }

    let gaps = results.rows(CASH_FLOW_GAPS);
    let durations = gaps.first().and_then(|row| row.number("asset_duration").zip(row.number("liability_duration")));
    let durations = durations.map_or(String::new(), |(bonds, liabilities)| {
        format!("Bonds have a duration of {}, and liabilities of {}.", Duration.show(bonds), Duration.show(liabilities))
    });
    let note = format!("The euro account, on the central scenario; the last year pays out what is left. {durations}");
    add_gaps(&mut section, &gaps, "year", YEARS, &note);
    Ok(Some(section))
}

/// Whether an amount is the same to the cent, in every scenario and year.
fn is_constant(sample: &Sample) -> bool {
    let mut amounts = sample.central.iter().flatten().chain(sample.years.iter().flatten());
    sample.central.len() > 1 && amounts.next().is_some_and(|first| amounts.all(|amount| (amount - first).abs() < 0.005))
}
