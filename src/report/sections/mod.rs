//! One file per section of the page. Each gives `None` if its stage did not run.

mod abacus;
mod accounts;
mod allocation;
mod assumptions;
mod common;
mod controls;
mod frps;
mod generations;
mod ifrs17;
mod movements;
pub mod notices;
mod orsa;
mod policies;
mod projection;
mod scenario_tests;
mod scenarios;
mod sensitivities;
mod solvency;
mod valuation;

use super::page::{Notice, Page, Section};
use super::results::Results;
use super::text::Text;
use super::wording::Quantity::Euros;
use crate::projection::Position;
use crate::support::error::Result;

/// The first of these sections that has a chart gives it to the first screen.
const LEADING: [&str; 12] = [
    "orsa",
    "solvency",
    "ifrs17",
    "movements",
    "abacus",
    "allocation",
    "frps",
    "sensitivities",
    "valuation",
    "generations",
    "projection",
    "scenarios",
];

pub fn page(results: &Results, notices: &[Notice]) -> Result<Page> {
    let sections = [
        valuation::section(results),
        movements::section(results),
        solvency::section(results),
        orsa::section(results),
        ifrs17::section(results),
        frps::section(results),
        abacus::section(results),
        allocation::section(results),
        sensitivities::section(results),
        generations::section(results),
        policies::section(results),
        projection::section(results)?,
        accounts::section(results),
        assumptions::section(results),
        scenarios::section(results)?,
        Some(controls::section(results)),
        scenario_tests::section(results),
    ];
    let is_used = |section: &Section| section.blocks.len() + section.headlines.len() > 0;
    let mut sections: Vec<_> = sections.into_iter().flatten().filter(is_used).collect();
    let lead = LEADING
        .into_iter()
        .find_map(|anchor| sections.iter_mut().find(|section| section.anchor == anchor)?.take_chart());

    let (run, language) = (results.run, results.language);
    let title = run.settings.title.as_deref().filter(|title| !title.trim().is_empty());
    let footer =
        "Made by Almanach {}. Figures are rounded, and may not add up; the tables of the run hold them in full.";
    Ok(Page {
        language: language.code(),
        title: language.say(title.map_or("Asset-liability report".into(), Text::verbatim)),
        date: language.say(Text::filled("Position at {}", [Text::Date(run.valuation_date)])),
        fund: language.say(run.fund.map(size).unwrap_or_default()),
        notices: notices.to_vec(),
        lead,
        sections,
        footer: language.say(Text::filled(footer, [Text::verbatim(crate::output::manifest::VERSION)])),
    })
}

fn size(fund: &Position) -> Text {
    let policies = fund.book.sum(|contract| contract.count).round() as usize;
    let (euro, unit) = (fund.euro_reserve(), fund.unit_reserve());
    let (policies, [euro_shown, unit_shown]) =
        (Text::counted(policies, "{} contract", "{} contracts"), [euro, unit].map(|amount| Euros.show(amount)));
    match unit > 0.0 {
        true => Text::filled("{}, with reserves of {} in euros and {} in units.", [policies, euro_shown, unit_shown]),
        false => Text::filled("{}, with reserves of {}.", [policies, euro_shown]),
    }
}
