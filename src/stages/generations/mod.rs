//! Stage `generations`: the schedule of a ring-fenced fund of capital contracts, and the rates that it can serve.

mod accrual;
pub mod catalogue;
mod fund;
mod funding;
mod load;
mod serving;
mod tables;

use fund::{Generations, Mode};
pub use load::GenerationsSettings;
use serving::{Rule, Served, Serving};

use crate::loading::{FundSettings, Loader};
use crate::market::Batch;
use crate::math::root;
use crate::output::table::row;
use crate::output::{Datum, Table};
use crate::projection::Position;
use crate::projection::portfolio::OpeningAssets;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::{Result, refuse};
use crate::support::journal::Concern;
use crate::support::parallel::map_in_order;
use crate::support::text::grouped;

impl Stage for GenerationsSettings {
    fn needs(&self, fund: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs { market: fund.has_assets(), ..Needs::default() })
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        Ok(Box::new(load::load(self, setup.settings, &setup.fund.position, loader)?))
    }
}

impl Work for Generations {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        run(self, position, context)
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
                "stages.generations.mode" => "no multiplier exhausts the fund; it needs a profit share, a yield, and a year whose rate is not known"
            );
        }
    }
    // A failed control shows again when the result is projected.
    Ok(root::find(|multiplier| surplus(multiplier).unwrap_or(f64::NAN), low, high).unwrap_or(high))
}

fn run(fund: &Generations, position: &Position, context: Context) -> Result<()> {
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
                let failing = table.iter().filter(|row| *row.cell("shortfall_year") != Datum::Null);
                summary.extend(row! { multiplier, shortfall_probability: failing.filter_map(|row| row.number("weight")).sum::<f64>() });
                output.write_table(table)?;
            }
            let served = serving.project(Batch::CENTRAL, rule)?;
            output.write_table(tables::gap_table(position, &served)?)?;
            output.write_table(tables::funding(position, &served))?;
            served
        }
    };
    if let Some((year, surplus)) = served.shortfall_year(0, rounding).zip(served.final_surplus()) {
        let shortfall = grouped(-surplus[0], 2);
        context.journal.warn_of(
            Concern::Shortfall,
            format!(
                "the fund cannot meet its commitments: its assets run out in {year}, and it ends {shortfall} short"
            ),
        );
    }
    summary.extend(row! { benefits: served.years.iter().map(|year| year.payments[0]).sum::<f64>() });
    let summary = Table::with_rows(catalogue::GENERATIONS, [[summary, outcome(&served, 0)].concat()]);
    output.headline(
        &summary,
        &["capital", "benefits", "multiplier", "final_surplus", "shortfall", "shortfall_year", "shortfall_probability"],
    );
    output.write_tables([
        summary,
        tables::flows(fund, &served),
        tables::surrenders(fund, &served),
        tables::values(fund, &served),
        tables::years(fund, &served),
        tables::rates(fund, &served),
    ])
}
