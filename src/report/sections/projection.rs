//! The fund year by year: fan charts, assets, accounts and cash-flow gaps.

use super::common::{YEARS, add_gaps, sample_fan, sample_note};
use crate::assets::AssetClass;
use crate::output::table::Row;
use crate::report::chart::{Drawing, Mark, Measure, Plot, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, Sample, points, select, total};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Count, Duration, Euros, Percent};
use crate::stages::valuation::catalogue::{
    ACCOUNT_DETAILS, CASH_FLOW_GAPS, FUND_YEARS, VALUATION, invested_classes, market_value_column,
};
use crate::support::error::Result;

const FANS: [(&str, &str, Measure); 7] = [
    ("credited_rate", "Rate credited to policyholders", Measure("Credited rate, net of fees", Percent)),
    ("market_return", "Return of the euro fund's assets", Measure("Market return", Percent)),
    ("lapse_rate", "Surrenders from euro reserves", Measure("Lapse rate", Percent)),
    ("ppb", "Profit-sharing reserve (PPB)", Measure("PPB", Euros)),
    ("book_own_funds", "Own funds", Measure("Book own funds", Euros)),
    ("euro_reserve", "Euro reserves", Measure("Reserves", Euros)),
    ("net_result", "Result after tax", Measure("Yearly result", Euros)),
];

pub fn section(results: &Results) -> Result<Option<Section>> {
    let Some(valuation) = results.first(VALUATION) else { return Ok(None) };
    let mut section = Section::new(results.language, "projection", "Projection of the fund", "");
    for (column, title, measure) in FANS {
        if !results.run.has_assets && ["market_return", "book_own_funds", "net_result"].contains(&column) {
            continue;
        }
        let mut sample = results.sample(FUND_YEARS, column)?;
        let is_flat = column == "book_own_funds" && is_constant(&sample);
        let note =
            if is_flat { "Own funds do not move: shareholders take each year's result, or make it good." } else { "" };
        section.chart(title, note, sample_fan(measure, &mut sample, 1, |figure| figure).draw(Width::Half));
        section.introduce(sample_note(&sample));
    }
    if valuation.number("best_estimate").is_none() {
        section.figure("Market value of assets", Euros, valuation.number("market_value"));
    }
    if results.run.has_assets {
        section.chart("Assets of the euro fund", "Means over the scenarios of the fan charts.", assets(results)?);
    }
    add_accounts(&mut section, &results.rows(ACCOUNT_DETAILS));

    let gaps = results.rows(CASH_FLOW_GAPS);
    let durations = gaps.first().and_then(|row| row.number("asset_duration").zip(row.number("liability_duration")));
    let durations = durations.map_or(Text::default(), |(bonds, liabilities)| {
        let phrase = "Bonds have a Macaulay duration of {}, and the euro account's benefits and costs of {}.";
        Text::filled(phrase, [bonds, liabilities].map(|years| Duration.show(years)))
    });
    let note = Text::from("The euro account, on the central scenario; the last year pays out what is left.");
    add_gaps(&mut section, &gaps, "year", YEARS, note.then(durations));
    Ok(Some(section))
}

fn assets(results: &Results) -> Result<Drawing> {
    let mut plot = Plot::new(YEARS, Measure("Market value", Euros));
    for (class, tone) in invested_classes().chain([AssetClass::Cash]).zip(Tone::SERIES.into_iter().cycle()) {
        let name = match class {
            AssetClass::Bonds => "bonds",
            AssetClass::Holding(class) => class.name(),
            AssetClass::Cash => "cash",
        };
        let sample = results.sample(FUND_YEARS, market_value_column(class))?;
        let means = yearly_means(&sample);
        if means.iter().any(|[_, mean]| *mean != 0.0) {
            plot = plot.add(Mark::Line, tone, Text::name("class", name), means);
        }
    }
    Ok(plot.draw(Width::Half))
}

/// Each year with its mean, which is scenario 0's figure if that is the only scenario.
fn yearly_means(sample: &Sample) -> Vec<[f64; 2]> {
    let mut means = Vec::new();
    for (year, (figures, central)) in (1_u32..).zip(sample.years.iter().zip(&sample.central)) {
        let mean = if figures.is_empty() { *central } else { Some(figures.iter().sum::<f64>() / figures.len() as f64) };
        means.extend(mean.map(|mean| [f64::from(year), mean]));
    }
    means
}

/// Benefits, policies and the roll of the reserves, from the rows of `account_details`.
fn add_accounts(section: &mut Section, details: &[Row]) {
    let of = |account: &str| select(details, |row| row.text("account") == account);
    let (euro, unit, both) = (of("euro"), of("unit_linked"), of("total"));

    let mut benefits = Plot::new(YEARS, Measure("Mean yearly benefits", Euros));
    for (column, tone) in ["deaths", "surrenders", "maturities", "annuities"].into_iter().zip(Tone::SERIES) {
        if total(&both, column) != 0.0 {
            benefits = benefits.add(Mark::Line, tone, Text::name("benefit", column), points(&both, "year", column));
        }
    }
    section.chart("Benefits", "The final payments, made at the horizon, come on top.", benefits.draw(Width::Half));

    let mut policies = Plot::new(YEARS, Measure("Mean number at the year end", Count));
    for (name, rows, tone) in [("Euro", &euro, Tone::Navy), ("Unit-linked", &unit, Tone::Ochre)] {
        if total(rows, "opening_policies") != 0.0 {
            policies = policies.add(Mark::Line, tone, name, points(rows, "year", "closing_policies"));
        }
    }
    section.chart(
        "Policies in force",
        "A policy with both accounts is split between them.",
        policies.draw(Width::Half),
    );

    let note = "Means over the scenarios, added up over the years without discounting.";
    section.grid("Euro reserves, from opening to horizon", note, roll(&euro));
    section.grid("Unit-linked reserves, from opening to horizon", note, roll(&unit));
}

/// What moves a reserve: its column, its name and its sign.
const MOVEMENTS: [(&str, &str, f64); 13] = [
    ("premiums", "Premiums", 1.0),
    ("loadings", "Loadings", -1.0),
    ("deducted_fees", "Fees", -1.0),
    ("fund_costs", "Fund costs", -1.0),
    ("guaranteed_interest", "Guaranteed interest", 1.0),
    ("profit_sharing", "Profit sharing", 1.0),
    ("social_levies", "Social levies", -1.0),
    ("unit_growth", "Growth of the units", 1.0),
    ("deaths", "Deaths", -1.0),
    ("surrenders", "Surrenders", -1.0),
    ("maturities", "Maturities", -1.0),
    ("annuities", "Annuities", -1.0),
    ("mortality_result", "Mortality result", -1.0),
];

/// One account over all its years. It has no line if the account never holds money.
fn roll(years: &[Row]) -> Grid {
    let mut lines = Vec::new();
    for (column, name, sign) in MOVEMENTS {
        let amount = total(years, column);
        if amount.abs() >= 0.005 {
            lines.push(("", name, Some(sign * amount)));
        }
    }
    if !lines.is_empty() {
        lines.insert(0, ("total", "Opening reserves", years.first().and_then(|row| row.number("opening_reserve"))));
        lines.push(("total", "Reserves at the horizon", years.last().and_then(|row| row.number("closing_reserve"))));
    }
    Grid::statement(&lines)
}

/// Whether an amount is the same to the cent, in every scenario and year.
fn is_constant(sample: &Sample) -> bool {
    let mut amounts = sample.central.iter().flatten().chain(sample.years.iter().flatten());
    sample.central.len() > 1 && amounts.next().is_some_and(|first| amounts.all(|amount| (amount - first).abs() < 0.005))
}
