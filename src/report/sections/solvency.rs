//! The Solvency II standard formula.

use super::common::MATURITY;
use crate::output::table::Row;
use crate::report::chart::{Bars, Drawing, Mark, Measure, Plot, Step, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, largest, points, select, total};
use crate::report::text::Text;
use crate::report::wording::Quantity::{Euros, Percent};
use crate::stages::solvency::catalogue::{
    SOLVENCY, SOLVENCY_BRIDGE, SOLVENCY_CONCENTRATION, SOLVENCY_CURVES, SOLVENCY_RISKS,
};

pub fn section(results: &Results) -> Option<Section> {
    let (summary, risks) = (results.first(SOLVENCY)?, results.rows(SOLVENCY_RISKS));
    let introduction = "The solvency capital requirement (SCR) by the standard formula. A gross figure holds \
                        discretionary benefits at their base value; in a net one they absorb part of the loss.";
    let mut section = Section::new(results.language, "solvency", "Solvency II", introduction);
    if let Some(ratio) = summary.number("ratio") {
        section.state("Solvency ratio", Percent.show(ratio)).alert = ratio < 1.0;
    }
    for (label, column) in [("Eligible own funds", "eligible_own_funds"), ("Capital requirement", "scr")] {
        section.figure(label, Euros, summary.number(column));
    }

    if let Some(ratio) = summary.number("mcr_ratio") {
        section.state("Cover of the MCR", Percent.show(ratio)).alert = ratio < 1.0;
    }

    let note = match summary.number("rules") {
        Some(2015.0) => "By the rules in force until 29 January 2027.",
        Some(_) => "By the rules in force from 30 January 2027.",
        None => "By the pipeline's own parameters.",
    };
    section.chart("From the risk modules to the SCR", note, build_up(summary, &risks));
    for (module, title) in
        [("market", "Capital requirement by market risk"), ("life", "Capital requirement by life risk")]
    {
        let mut bars = Bars::new("Requirement", &[("Gross", Tone::Blue), ("Net", Tone::Navy)]);
        for row in select(&risks, |row| row.text("part_of") == module) {
            bars.side_by_side(
                Text::name("risk", row.text("risk")),
                &["gross", "net"].map(|name| row.number(name).unwrap_or_default()),
            );
        }
        section.chart(title, "", bars.flat(Width::Half));
    }

    section.grid("Prudential balance sheet", "", own_funds(summary));
    let note = "A valuation counts every premium that is expected. Solvency II counts only those within the contract \
                boundary. Both are adjusted by the control variate, unless it is off.";
    section.grid("From the valuation's best estimate to that of Solvency II", note, bridge(results));
    let names = results.rows(SOLVENCY_CONCENTRATION);
    let columns = [
        ("issuer_group", "Name"),
        ("exposure", "Exposure"),
        ("exposure_threshold", "Threshold"),
        ("concentration_loss", "Loss"),
    ];
    let costly = select(&names, |row| row.number("concentration_loss") > Some(0.0));
    let (costly, note) = largest(costly, 10, |row| row.number("concentration_loss").unwrap_or_default());
    section.grid("Names above their concentration threshold", &note, Grid::of(&costly, &columns));

    let curves = results.rows(SOLVENCY_CURVES);
    let curves = Plot::new(MATURITY, Measure("Zero-coupon rate", Percent))
        .add(Mark::Line, Tone::Blue, "Rates up", points(&curves, "maturity", "rate_up"))
        .add(Mark::Line, Tone::Navy, "Base", points(&curves, "maturity", "rate"))
        .add(Mark::Line, Tone::Ochre, "Rates down", points(&curves, "maturity", "rate_down"));
    section.chart("Stressed yield curves", "", curves.draw(Width::Half));
    Some(section)
}

fn bridge(results: &Results) -> Grid {
    let rows = results.rows(SOLVENCY_BRIDGE);
    let amount = |step: &str| rows.iter().find(|row| row.text("step") == step)?.number("best_estimate");
    Grid::statement(&[
        ("", "Best estimate of a valuation", amount("valuation")),
        ("", "Effect of the contract boundary", amount("contract_boundary")),
        ("total", "Solvency II best estimate", amount("solvency")),
    ])
}

fn own_funds(summary: Row) -> Grid {
    let amount = |name: &str| summary.number(name).unwrap_or_default();
    let if_any = |amount: f64| (amount.abs() >= 0.005).then_some(amount);
    Grid::statement(&[
        ("", "Market value of assets", Some(amount("market_value"))),
        ("", "Solvency II best estimate", Some(-amount("best_estimate"))),
        ("", "Risk margin", Some(-amount("risk_margin"))),
        ("", "Deferred tax liability", if_any(-amount("deferred_tax").max(0.0))),
        ("", "PPB counted as surplus funds", if_any(amount("surplus_funds"))),
        ("", "Subordinated debt", if_any(-amount("subordinated_debt"))),
        ("", "Foreseeable dividends", if_any(-amount("foreseeable_dividends"))),
        ("", "Eligible restricted tier 1", if_any(amount("restricted_tier_1"))),
        ("", "Eligible tier 2", if_any(amount("tier_2"))),
        ("", "Eligible tier 3", if_any(amount("tier_3"))),
        ("total", "Eligible own funds", Some(amount("eligible_own_funds"))),
        ("", "Solvency capital requirement", Some(-amount("scr"))),
        ("total", "Surplus", Some(amount("eligible_own_funds") - amount("scr"))),
        ("part", "Minimum capital requirement (MCR)", Some(amount("mcr"))),
    ])
}

fn build_up(summary: Row, risks: &[Row]) -> Option<Drawing> {
    let (modules, basic) = (select(risks, |row| row.text("part_of") == "basic_scr"), summary.number("basic_scr")?);
    let module = |row: &Row| {
        let label = match row.text("risk") {
            "market" => "Market risk",
            "default" => "Default risk",
            _ => "Life risk",
        };
        (label, Step::Change(row.number("gross").unwrap_or_default()))
    };
    let rest = [
        ("Diversification", Step::Change(basic - total(&modules, "gross"))),
        ("Basic SCR", Step::Balance(basic)),
        ("Absorbed by provisions", Step::Change(summary.number("provisions_absorption")?)),
        ("Operational risk", Step::Change(summary.number("operational_risk")?)),
        ("Absorbed by deferred taxes", Step::Change(summary.number("tax_absorption")?)),
        ("SCR", Step::Balance(summary.number("scr")?)),
    ];
    let steps = modules.iter().map(module).chain(rest);
    Some(Bars::waterfall("Requirement", steps).upright(Width::Full, ""))
}
