//! The Solvency II standard formula.

use super::common::MATURITY;
use crate::output::table::Row;
use crate::report::chart::{Bars, Chart, Mark, Measure, Plot, Step, Tone, Width};
use crate::report::grid::Grid;
use crate::report::page::Section;
use crate::report::results::{Results, points, select, total};
use crate::report::wording::Quantity::{Euros, Percent};
use crate::report::wording::in_words;
use crate::stages::solvency::catalogue::{SOLVENCY, SOLVENCY_CURVES, SOLVENCY_RISKS};

pub fn section(results: &Results) -> Option<Section> {
    let (summary, risks) = (results.first(SOLVENCY)?, results.rows(SOLVENCY_RISKS));
    let introduction = "The solvency capital requirement (SCR) by the standard formula. A gross figure holds \
                        discretionary benefits at their base value; in a net one they absorb part of the loss.";
    let mut section = Section::new("solvency", "Solvency II", introduction);
    if let Some(ratio) = summary.number("ratio") {
        section.state("Solvency ratio", Percent.show(ratio)).alert = ratio < 1.0;
    }
    for (label, column) in
        [("Eligible own funds", "eligible_own_funds"), ("Capital requirement", "scr"), ("Risk margin", "risk_margin")]
    {
        section.figure(label, Euros, summary.number(column));
    }

    let note = "Default, concentration and currency risks are given in the pipeline, and not computed.";
    section.chart("From the risk modules to the SCR", note, build_up(summary, &risks));
    for (module, title) in
        [("market", "Capital requirement by market risk"), ("life", "Capital requirement by life risk")]
    {
        let mut bars = Bars::new("Requirement", &[("Gross", Tone::Blue), ("Net", Tone::Navy)]);
        for row in select(&risks, |row| row.text("part_of") == module) {
            bars.side_by_side(
                &in_words(row.text("risk")),
                &["gross", "net"].map(|name| row.number(name).unwrap_or_default()),
            );
        }
        section.chart(title, "", bars.flat(Width::Half));
    }

    let [assets, best_estimate, net, margin, own_funds, scr] =
        ["market_value", "best_estimate", "net_asset_value", "risk_margin", "eligible_own_funds", "scr"]
            .map(|name| summary.number(name));
    let deferred_tax = || Some(own_funds? - net? + margin?).filter(|tax| tax.abs() >= 0.005);
    let balance_sheet = Grid::statement(&[
        ("", "Market value of assets", assets),
        ("", "Best estimate", best_estimate.map(|amount| -amount)),
        ("", "Risk margin", margin.map(|amount| -amount)),
        ("", "Deferred tax liability", deferred_tax()),
        ("total", "Eligible own funds", own_funds),
        ("", "Solvency capital requirement", scr.map(|amount| -amount)),
        ("total", "Surplus", own_funds.zip(scr).map(|(own_funds, scr)| own_funds - scr)),
    ]);
    section.grid("Prudential balance sheet", "", balance_sheet);

    let curves = results.rows(SOLVENCY_CURVES);
    let curves = Plot::new(MATURITY, Measure("Zero-coupon rate", Percent))
        .add(Mark::Line, Tone::Blue, "Rates up", points(&curves, "maturity", "rate_up"))
        .add(Mark::Line, Tone::Navy, "Base", points(&curves, "maturity", "rate"))
        .add(Mark::Line, Tone::Ochre, "Rates down", points(&curves, "maturity", "rate_down"));
    section.chart("Stressed yield curves", "", curves.draw(Width::Half));
    Some(section)
}

fn build_up(summary: Row, risks: &[Row]) -> Option<Chart> {
    let (modules, basic) = (select(risks, |row| row.text("part_of") == "basic_scr"), summary.number("basic_scr")?);
    let module =
        |row: &Row| (in_words(row.text("risk")) + " risk", Step::Change(row.number("gross").unwrap_or_default()));
    let rest = [
        ("Diversification", Step::Change(basic - total(&modules, "gross"))),
        ("Basic SCR", Step::Balance(basic)),
        ("Absorbed by provisions", Step::Change(summary.number("provisions_absorption")?)),
        ("Operational risk", Step::Change(summary.number("operational_risk")?)),
        ("Absorbed by deferred taxes", Step::Change(summary.number("tax_absorption")?)),
        ("SCR", Step::Balance(summary.number("scr")?)),
    ];
    let steps = modules.iter().map(module).chain(rest.map(|(label, step)| (label.to_owned(), step)));
    Bars::waterfall("Requirement", steps).upright(Width::Full, "")
}
