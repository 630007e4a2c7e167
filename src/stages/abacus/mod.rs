//! Stage `abacus`: the FRPS tests over a grid of terms, own funds and allocations.

pub mod catalogue;

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::frps::{self, Breach, FrpsSettings, Stress, costliest};
use crate::contracts::Book;
use crate::loading::{FundSettings, Loader};
use crate::math::statistics::mean;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::{Result, refuse};
use crate::support::parallel::map_in_order;
use crate::support::setting;

const MOST_CELLS: usize = 100_000;

/// Each axis is a list. One that is left out keeps the fund's own figures.
#[derive(Clone, Debug, Default, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, default)]
pub struct AbacusSettings {
    /// Of every pension. Reserves stay as they are.
    #[serde(deserialize_with = "setting::rate")]
    pub technical_rate: Vec<f64>,
    /// Book own funds over reserves. All assets are scaled to reach it.
    #[serde(deserialize_with = "setting::share")]
    pub own_funds_share: Vec<f64>,
    /// Of every contract.
    #[serde(deserialize_with = "setting::share")]
    pub profit_share: Vec<f64>,
    /// Holdings over the book value of all assets. The mix inside each part is kept.
    #[serde(deserialize_with = "setting::share")]
    pub risky_share: Vec<f64>,
}

/// Every pair of values of two axes, where `None` is the fund as it stands.
fn pairs(first: &[f64], second: &[f64]) -> Vec<(Option<f64>, Option<f64>)> {
    let axis = |values: &[f64]| if values.is_empty() { vec![None] } else { values.iter().copied().map(Some).collect() };
    axis(first).into_iter().flat_map(|a| axis(second).into_iter().map(move |b| (a, b))).collect()
}

impl AbacusSettings {
    fn cell_count(&self) -> usize {
        let axes = [&self.technical_rate, &self.own_funds_share, &self.profit_share, &self.risky_share];
        axes.iter().fold(1, |count: usize, axis| count.saturating_mul(axis.len().max(1)))
    }

    fn check(&self, position: &Position) -> Result<()> {
        if self.cell_count() > MOST_CELLS {
            refuse!("stages.abacus" => "the grid has more cells than the limit of {MOST_CELLS}");
        }
        if !self.technical_rate.is_empty() && position.book.contracts.iter().all(|contract| contract.pension.is_none())
        {
            refuse!("stages.abacus.technical_rate" => "the fund has no pension");
        }
        for (own_funds_share, risky_share) in pairs(&self.own_funds_share, &self.risky_share) {
            with_assets(position, own_funds_share, risky_share)?;
        }
        Ok(())
    }
}

struct Abacus {
    settings: AbacusSettings,
    tests: FrpsSettings,
}

impl Stage for AbacusSettings {
    fn needs(&self, _: &FundSettings, stages: &Asked) -> Result<Needs> {
        frps::settings_among(stages)?;
        Ok(Needs { contracts: true, ..Needs::default() })
    }

    fn load(&self, setup: &Setup, _: &mut Loader) -> Result<Box<dyn Work>> {
        self.check(&setup.fund.position)?;
        Ok(Box::new(Abacus { settings: self.clone(), tests: frps::settings_among(setup.stages)? }))
    }
}

impl Work for Abacus {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        run(position, &self.settings, &self.tests, context)
    }
}

fn reserves(position: &Position) -> f64 {
    position.euro_reserve() + position.unit_reserve()
}

fn with_terms(base: &Position, technical_rate: Option<f64>, profit_share: Option<f64>) -> Position {
    let mut book = Book::clone(&base.book);
    for contract in &mut book.contracts {
        contract.terms.profit_share = profit_share.unwrap_or(contract.terms.profit_share);
        if let Some(pension) = &mut contract.pension {
            pension.technical_rate = technical_rate.unwrap_or(pension.technical_rate);
        }
    }
    Position { book: Arc::new(book), ..base.clone() }
}

fn with_assets(base: &Position, own_funds_share: Option<f64>, risky_share: Option<f64>) -> Result<Position> {
    let mut position = base.clone();
    if let Some(share) = own_funds_share {
        let book_value = base.assets.book_values().total();
        if book_value <= 0.0 {
            refuse!("stages.abacus.own_funds_share" => "the fund has no assets to scale");
        }
        position.assets = base.assets.scaled(1.0 + (share * reserves(base) - base.book_own_funds()) / book_value);
    }
    if let Some(share) = risky_share {
        position.assets =
            position.assets.with_risky_share(share).map_err(|error| error.under("stages.abacus.risky_share"))?;
    }
    Ok(position)
}

fn run(base: &Position, settings: &AbacusSettings, tests: &FrpsSettings, context: Context) -> Result<()> {
    let task = context.journal.task("abacus", settings.cell_count());
    let (mut table, mut failures, reserves) = (Table::new(catalogue::ABACUS), Vec::new(), reserves(base));
    let ratio = |amount: f64, whole: f64| (whole > 0.0).then(|| amount / whole);
    for (technical_rate, profit_share) in pairs(&settings.technical_rate, &settings.profit_share) {
        let on_terms = with_terms(base, technical_rate, profit_share);
        let cells = map_in_order(
            &pairs(&settings.own_funds_share, &settings.risky_share),
            |&(own_funds_share, risky_share)| {
                let position = with_assets(&on_terms, own_funds_share, risky_share)?;
                let tests = frps::test(&position, tests, context.controls)?;
                let breaches = tests.iter().filter_map(|test| Some((test.stress, test.worst_breach()?)));
                let worst = costliest(breaches, |(_, breach)| breach.add_on);
                let add_on = worst.map_or(0.0, |(_, breach)| breach.add_on);
                task.advance(1);
                let cells = row! {
                    technical_rate,
                    own_funds_share: own_funds_share.or(ratio(base.book_own_funds(), reserves)),
                    profit_share,
                    risky_share: risky_share.unwrap_or(base.assets.risky_share()),
                    add_on,
                    add_on_share_of_reserves: ratio(add_on, reserves),
                    add_on_share_of_own_funds: ratio(add_on, position.book_own_funds()).filter(|_| own_funds_share != Some(0.0)),
                    worst_stress: worst.map(|(stress, _)| stress.name()),
                    year: worst.map(|(_, breach)| breach.year),
                    lowest_solvency_ratio: frps::lowest_ratio(&tests),
                };
                Ok((cells, worst))
            },
        )?;
        for (cells, worst) in cells {
            table.push(cells);
            failures.extend(worst);
        }
    }
    let output = context.output;
    output.figure(table.spec, "cell_count", table.rows.len() as f64);
    output.figure(table.spec, "failing_cells", failures.len() as f64);
    if let Some(cost) = table.iter().filter_map(|row| row.number("add_on_share_of_reserves")).reduce(f64::max) {
        output.figure(table.spec, "greatest_cost", cost);
    }
    output.write_table(table)?;
    output.write_table(summary(&failures, reserves))
}

fn summary(failures: &[(Stress, Breach)], reserves: f64) -> Table {
    let rows = Stress::ALL.map(|stress| {
        let breaches = || failures.iter().filter(|failure| failure.0 == stress).map(|failure| failure.1);
        let costs: Vec<f64> = breaches().filter(|_| reserves > 0.0).map(|breach| breach.add_on / reserves).collect();
        let years: Vec<f64> = breaches().map(|breach| breach.year as f64).collect();
        row! {
            stress: stress.name(),
            failing_cells: years.len(),
            least_cost: costs.iter().copied().reduce(f64::min),
            mean_cost: (!costs.is_empty()).then(|| mean(&costs)),
            greatest_cost: costs.iter().copied().reduce(f64::max),
            least_year: breaches().map(|breach| breach.year).min(),
            mean_year: (!years.is_empty()).then(|| mean(&years)),
            greatest_year: breaches().map(|breach| breach.year).max(),
        }
    });
    Table::with_rows(catalogue::ABACUS_SUMMARY, rows)
}
