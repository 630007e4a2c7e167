//! Values each position of the chain, and writes the changes between them.

use super::catalogue::MOVEMENTS;
use super::steps::Step;
use crate::output::Table;
use crate::output::compare::TOLERANCE;
use crate::output::table::row;
use crate::projection::Position;
use crate::projection::ageing::Aged;
use crate::stages::shared::valuer::Valued;
use crate::stages::shared::{Context, Work};
use crate::support::error::Result;

/// A balance, or a change in one. In euros.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    pub market_value: f64,
    pub best_estimate: f64,
}

impl Balance {
    fn of(valued: &Valued) -> Self {
        Self { market_value: valued.market_value, best_estimate: valued.best_estimate }
    }

    fn less(self, other: Self) -> Self {
        Self {
            market_value: self.market_value - other.market_value,
            best_estimate: self.best_estimate - other.best_estimate,
        }
    }

    fn net_asset_value(self) -> f64 {
        self.market_value - self.best_estimate
    }
}

pub struct Movements {
    pub earlier: Position,
    /// What the earlier run wrote of it, if anything.
    pub written: Option<Balance>,
    pub is_same_release: bool,
    /// The earlier run's choice, which holds until the step `scenarios`.
    pub control_variate: bool,
    /// The expected year, if the dates are a year apart.
    pub year: Option<Aged>,
    pub steps: Vec<Step>,
}

/// The table so far.
struct Ledger {
    table: Table,
    /// What its rows add up to.
    balance: Balance,
    /// The last position that was valued.
    valued: Valued,
}

impl Ledger {
    fn push(&mut self, step: &str, amounts: Balance, standard_error: Option<f64>) {
        let (Balance { market_value, best_estimate }, net_asset_value) = (amounts, amounts.net_asset_value());
        self.table.push(row! { step, market_value, best_estimate, net_asset_value, standard_error });
    }

    fn push_nothing(&mut self, step: &str) {
        self.push(step, Balance::default(), Some(0.0));
    }

    fn move_to(&mut self, step: &str, balance: Balance, standard_error: Option<f64>) {
        self.push(step, balance.less(self.balance), standard_error);
        self.balance = balance;
    }

    /// The three steps of the expected year, as in the IFRS 17 closing. `valued` is the position at its end.
    fn pass_a_year(&mut self, start: &Position, year: &Aged, valued: Valued) {
        let (flows, rate) = (year.total_flows(), start.one_year_rate());
        let (at_start, at_mid) = (flows.start_outflow()[0], flows.mid_outflow()[0]);
        let to_contracts = at_start + at_mid + flows.end_outflow()[0];
        let grown = Balance {
            // On scenario 0 every asset earns the one-year rate, so this is the same formula but for rounding.
            market_value: valued.market_value + to_contracts + year.tax + year.dividend,
            best_estimate: (1.0 + rate) * self.balance.best_estimate - start.interest_on(at_start, at_mid),
        };
        self.move_to("unwinding", grown, self.valued.standard_error().map(|error| rate.abs() * error));
        let paid = Balance { market_value: valued.market_value, best_estimate: grown.best_estimate - to_contracts };
        self.move_to("expected_flows", paid, Some(0.0));
        for best_estimate in &mut self.valued.scenarios {
            *best_estimate *= 1.0 + rate;
        }
        self.revalue("time_value", valued);
    }

    fn revalue(&mut self, step: &str, valued: Valued) {
        self.move_to(step, Balance::of(&valued), valued.standard_error_since(&self.valued));
        self.valued = valued;
    }
}

impl Work for Movements {
    fn run(&self, _: &Position, context: Context) -> Result<()> {
        let expected = self.year.as_ref().and_then(|year| Some((year, year.position.as_ref()?)));
        let count = 1 + expected.iter().len() + self.steps.iter().flat_map(|step| &step.position).count();
        let task = context.journal.task("movements", count);
        let value = |step: &str, position: &Position| {
            let control_variate = if step == "scenarios" { context.control_variate } else { self.control_variate };
            let valued = Context { control_variate, ..context }.value(position);
            task.advance(1);
            valued.map_err(|error| error.within(format!("movements, step {step}")))
        };

        let valued = value("opening", &self.earlier)?;
        let (revalued, opening) = (Balance::of(&valued), self.written.unwrap_or(Balance::of(&valued)));
        let mut ledger = Ledger { table: Table::new(MOVEMENTS), balance: opening, valued };
        ledger.push("opening", opening, ledger.valued.standard_error());
        // Within a release the two differ by the order of a sum at most. Anything more is shown, and not hidden in a step.
        let gap = revalued.less(opening);
        if self.is_same_release
            && gap.market_value.abs() + gap.best_estimate.abs()
                <= TOLERANCE * opening.market_value.abs().max(opening.best_estimate.abs())
        {
            ledger.push_nothing("release");
        } else {
            ledger.move_to("release", revalued, None);
        }
        if let Some((year, position)) = expected {
            ledger.pass_a_year(&self.earlier, year, value("time_value", position)?);
        }
        for Step { name, position } in &self.steps {
            match position {
                Some(position) => ledger.revalue(name, value(name, position)?),
                None => ledger.push_nothing(name),
            }
        }
        let (closing, change) = (ledger.balance, ledger.balance.less(opening));
        ledger.push("closing", closing, ledger.valued.standard_error());

        for (name, figure) in [
            ("market_value", closing.market_value),
            ("best_estimate", closing.best_estimate),
            ("best_estimate_change", change.best_estimate),
            ("net_asset_value_change", change.net_asset_value()),
        ] {
            context.output.figure(MOVEMENTS, name, figure);
        }
        context.output.write_table(ledger.table)
    }
}
