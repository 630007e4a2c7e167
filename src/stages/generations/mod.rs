//! Stage `generations`: the schedule of a ring-fenced fund of capital contracts, and the rates that it can serve.

mod accrual;
mod serving;
mod tables;

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serving::{Rule, Served, Serving};

use super::Context;
use crate::contracts::generations::{Generation, Tranche};
use crate::market::Batch;
use crate::math::root;
use crate::output::table::row;
use crate::output::{Cell, Table, catalogue};
use crate::projection::Position;
use crate::projection::portfolio::OpeningAssets;
use crate::support::error::{Result, refuse};
use crate::support::parallel::map_in_order;
use crate::support::text::grouped;

/// How the rates after the valuation date are found.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
pub enum Mode {
    /// Each generation's share of the book yield, and at least its guarantee.
    #[default]
    Contractual,
    /// The same, with all shares multiplied so that nothing is left after the last maturity.
    Exhaust,
    /// One rate a year, floored at each guarantee, that keeps the reserve at the assets' market value.
    Match,
}

/// A fund of generations, loaded and checked. It has at least one tranche.
pub struct Generations {
    pub generations: Vec<Generation>,
    pub tranches: Vec<Tranche>,
    pub served_rates: BTreeMap<i32, f64>,
    /// `None` for a schedule with no assets.
    pub mode: Option<Mode>,
    pub long_term_reserve: f64,
    pub long_term_reserve_share: f64,
}

impl Generations {
    pub fn first_year(&self) -> i32 {
        self.tranches.iter().map(|tranche| tranche.subscribed).min().unwrap_or_default()
    }

    pub fn last_year(&self) -> i32 {
        self.tranches.iter().map(|tranche| tranche.paid).max().unwrap_or_default()
    }

    fn capital(&self) -> f64 {
        self.tranches.iter().map(|tranche| tranche.capital).sum()
    }
}

/// The greatest multiplier of profit shares that `exhaust` tries.
const MOST_MULTIPLIER: f64 = 1024.0;

/// The multiplier that leaves nothing on scenario 0; 0 if guarantees alone leave a shortfall.
fn exhausting_multiplier(serving: &Serving) -> Result<f64> {
    let surplus = |multiplier: f64| -> Result<f64> {
        Ok(serving.project(Batch::CENTRAL, Rule::Shares(multiplier))?.final_surplus().unwrap_or_default()[0])
    };
    let (mut low, mut high) = (0.0, 1.0);
    if surplus(low)? <= 0.0 {
        return Ok(low);
    }
    while surplus(high)? > 0.0 {
        (low, high) = (high, 2.0 * high);
        if high > MOST_MULTIPLIER {
            refuse!(
                "stages.generations.mode: no multiplier exhausts the fund; it needs a profit share, a yield, and a year whose rate is not known"
            );
        }
    }
    // A failed control shows again when the result is projected.
    Ok(root::find(|multiplier| surplus(multiplier).unwrap_or(f64::NAN), low, high).unwrap_or(high))
}

pub fn run(fund: &Generations, position: &Position, context: Context) -> Result<()> {
    let (output, rounding) = (context.output, 1e-9 * fund.capital());
    let outcome = |served: &Served, lane: usize| {
        let (final_surplus, shortfall_year) =
            (served.final_surplus().map(|surplus| surplus[lane]), served.shortfall_year(lane, rounding));
        let shortfall = final_surplus.map(|surplus| if shortfall_year.is_some() { -surplus } else { 0.0 });
        row! { final_surplus, shortfall, shortfall_year }
    };
    let mut summary = row! { capital: fund.capital() };
    let served = match fund.mode {
        None => fund.at_known_rates(fund.first_year()..=fund.last_year()),
        Some(mode) => {
            let serving = Serving { fund, position, assets: OpeningAssets::new(position)?, controls: context.controls };
            let rule = match mode {
                Mode::Contractual => Rule::Shares(1.0),
                Mode::Exhaust => Rule::Shares(exhausting_multiplier(&serving)?),
                Mode::Match => Rule::Match,
            };
            if let Rule::Shares(multiplier) = rule {
                let market = &position.market;
                let rows = map_in_order(&market.batches(), |batch| {
                    let served = serving.project(*batch, rule)?;
                    let cells = |(lane, scenario): (usize, usize)| {
                        [row! { scenario, weight: market.weight(scenario) }, outcome(&served, lane)].concat()
                    };
                    Ok((0..batch.count).zip(batch.first..).map(cells).collect::<Vec<_>>())
                })?;
                let table = Table::with_rows(catalogue::GENERATION_SCENARIOS, rows.into_iter().flatten());
                let failing = table.iter().filter(|row| *row.cell("shortfall_year") != Cell::Null);
                summary.extend(row! { multiplier, shortfall_probability: failing.filter_map(|row| row.number("weight")).sum::<f64>() });
                output.write_table(table)?;
            }
            let served = serving.project(Batch::CENTRAL, rule)?;
            output.write_table(tables::gap_table(position, &served)?)?;
            served
        }
    };
    if let Some((year, surplus)) = served.shortfall_year(0, rounding).zip(served.final_surplus()) {
        let shortfall = grouped(-surplus[0], 2);
        context.journal.warn(format!(
            "the fund cannot meet its commitments: its assets run out in {year}, and it ends {shortfall} short"
        ));
    }
    summary.extend(row! { benefits: served.years.iter().map(|year| year.payments[0]).sum::<f64>() });
    let summary = Table::with_rows(catalogue::GENERATIONS, [[summary, outcome(&served, 0)].concat()]);
    output.headline(
        &summary,
        &["capital", "benefits", "multiplier", "final_surplus", "shortfall", "shortfall_year", "shortfall_probability"],
    );
    let tables = [summary, tables::flows(fund, &served), tables::years(fund, &served), tables::rates(fund, &served)];
    tables.into_iter().try_for_each(|table| output.write_table(table))
}
