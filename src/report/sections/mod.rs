//! One file per section of the page. Each gives `None` if its stage did not run.

mod abacus;
mod allocation;
mod common;
mod controls;
mod frps;
mod generations;
mod ifrs17;
mod movements;
mod orsa;
mod policies;
mod projection;
mod scenarios;
mod sensitivities;
mod solvency;
mod valuation;

use super::page::Page;
use super::results::Results;
use crate::support::error::Result;

pub fn page(results: &Results) -> Result<Page> {
    let sections = [
        Some(controls::section(results)),
        valuation::section(results),
        movements::section(results),
        policies::section(results),
        projection::section(results)?,
        ifrs17::section(results),
        frps::section(results),
        abacus::section(results),
        allocation::section(results),
        solvency::section(results),
        orsa::section(results),
        sensitivities::section(results),
        generations::section(results),
        scenarios::section(results)?,
    ];
    Ok(Page {
        date: common::long_date(results.run.valuation_date),
        version: env!("CARGO_PKG_VERSION"),
        sections: sections
            .into_iter()
            .flatten()
            .filter(|section| section.blocks.len() + section.headlines.len() > 0)
            .collect(),
    })
}
