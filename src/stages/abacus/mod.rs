//! Stage `abacus`: the FRPS tests over a grid of terms, own funds and allocations.

pub mod catalogue;
mod extra;
mod settings;

use extra::Extra;
pub use settings::AbacusSettings;
use settings::{AddOn, CellAssets, CellTerms, reserves};

use super::frps::{self, Breach, FrpsSettings, Stress, Test, Tester, costliest};
use crate::loading::{FundSettings, Loader};
use crate::math::statistics::mean;
use crate::output::table::row;
use crate::output::{Cells, Table};
use crate::projection::Position;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;
use crate::support::journal::Concern;
use crate::support::parallel::map_in_order;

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

/// The costliest breach of a cell.
#[derive(Clone, Copy)]
struct Failure {
    stress: Stress,
    breach: Breach,
}

fn worst_failure(tests: &[Test], add_on: AddOn) -> Option<Failure> {
    let failure = |test: &Test| {
        let breach = match add_on {
            AddOn::Legal => test.worst_breach(),
            AddOn::FirstBreach => test.first_breach(),
        };
        Some(Failure { stress: test.stress, breach: breach? })
    };
    costliest(tests.iter().filter_map(failure), |failure| failure.breach.add_on)
}

/// What the tests find in one cell.
struct Finding {
    row: Cells,
    failure: Option<Failure>,
    extra: Option<Extra>,
}

fn ratio(amount: f64, whole: f64) -> Option<f64> {
    (whole > 0.0).then(|| amount / whole)
}

/// `on_terms` is the fund with the cell's terms, and still with its own assets.
fn test_cell(
    on_terms: &Position,
    terms: CellTerms,
    assets: CellAssets,
    settings: &AbacusSettings,
    tester: &Tester,
    reserves: f64,
) -> Result<Finding> {
    let position = assets.apply(on_terms)?;
    let tests = tester.test(&position)?;
    let amount = |add_on: AddOn| worst_failure(&tests, add_on).map_or(0.0, |failure| failure.breach.add_on);
    let (failure, chosen) = (worst_failure(&tests, settings.add_on), amount(settings.add_on));
    let extra = if settings.extra_own_funds { Some(extra::search(&position, &tests, tester)?) } else { None };
    let extra_amount = extra.and_then(Extra::amount);
    let row = row! {
        technical_rate: terms.technical_rate,
        annuity_guaranteed_rate: terms.annuity_guaranteed_rate,
        own_funds_share: assets.own_funds_share.or_else(|| ratio(on_terms.book_own_funds(), reserves)),
        profit_share: terms.profit_share,
        risky_share: assets.risky_share.unwrap_or(on_terms.assets.risky_share()),
        add_on: amount(AddOn::Legal),
        add_on_at_first_breach: amount(AddOn::FirstBreach),
        add_on_share_of_reserves: ratio(chosen, reserves),
        add_on_share_of_own_funds: ratio(chosen, position.book_own_funds()).filter(|_| assets.own_funds_share != Some(0.0)),
        worst_stress: failure.map(|failure| failure.stress.name()),
        year: failure.map(|failure| failure.breach.year),
        lowest_solvency_ratio: frps::lowest_ratio(&tests),
        extra_own_funds: extra_amount,
        extra_own_funds_share: extra_amount.and_then(|amount| ratio(amount, reserves)),
        can_be_saved: extra.map(|extra| extra.amount().is_some()),
    };
    Ok(Finding { row, failure, extra })
}

fn run(base: &Position, settings: &AbacusSettings, tests: &FrpsSettings, context: Context) -> Result<()> {
    let (cell_count, reserves, all_assets) = (settings.cell_count(), reserves(base), settings.all_assets());
    let task = context.journal.task("abacus", cell_count);
    let (mut table, mut failures, mut unsaved) = (Table::new(catalogue::ABACUS), Vec::new(), 0);
    for terms in settings.all_terms() {
        let on_terms = terms.apply(base);
        let tester = Tester::new(&on_terms, tests, context.controls)?;
        let findings = map_in_order(&all_assets, |&assets| {
            let finding = test_cell(&on_terms, terms, assets, settings, &tester, reserves);
            task.advance(1);
            finding
        })?;
        for finding in findings {
            table.push(finding.row);
            failures.extend(finding.failure);
            if let Some(Extra::NoAmount) = finding.extra {
                unsaved += 1;
            }
        }
    }
    if unsaved > 0 {
        context.journal.warn_of(Concern::CannotPass, format!(
            "no amount of own funds passes every test in {unsaved} of the abacus's {cell_count} cells: see can_be_saved"
        ));
    }
    let output = context.output;
    output.figure(table.spec, "cell_count", cell_count as f64);
    output.figure(table.spec, "failing_cells", failures.len() as f64);
    if let Some(cost) = table.iter().filter_map(|row| row.number("add_on_share_of_reserves")).reduce(f64::max) {
        output.figure(table.spec, "greatest_cost", cost);
    }
    let by_stress = Stress::ALL.map(|stress| {
        let own: Vec<Failure> = failures.iter().copied().filter(|failure| failure.stress == stress).collect();
        [row! { stress: stress.name() }, statistics(&own, reserves)].concat()
    });
    let totals = [row! { cell_count, costed_add_on: settings.add_on.name() }, statistics(&failures, reserves)].concat();
    output.write_tables([
        table,
        Table::with_rows(catalogue::ABACUS_SUMMARY, by_stress),
        Table::with_rows(catalogue::ABACUS_TOTALS, [totals]),
    ])
}

/// The number of some failing cells, with their least, mean and greatest cost and year.
fn statistics(failures: &[Failure], reserves: f64) -> Cells {
    let breaches = || failures.iter().map(|failure| failure.breach);
    let costs: Vec<f64> = breaches().filter_map(|breach| ratio(breach.add_on, reserves)).collect();
    let years: Vec<f64> = breaches().map(|breach| breach.year as f64).collect();
    row! {
        failing_cells: years.len(),
        least_cost: costs.iter().copied().reduce(f64::min),
        mean_cost: (!costs.is_empty()).then(|| mean(&costs)),
        greatest_cost: costs.iter().copied().reduce(f64::max),
        least_year: breaches().map(|breach| breach.year).min(),
        mean_year: (!years.is_empty()).then(|| mean(&years)),
        greatest_year: breaches().map(|breach| breach.year).max(),
    }
}
