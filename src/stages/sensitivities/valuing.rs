//! Values each sensitivity, and writes their table.

use std::sync::Arc;

use super::catalogue;
use super::settings::MarketFall;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::{Exposure, Position};
use crate::stages::shared::Context;
use crate::stages::shared::valuer::Valued;
use crate::support::error::Result;

/// The row of the position as it is.
pub const BASE: &str = "base";

/// A position under its own settings, and the shocks that then apply to it.
pub struct Sensitivity {
    pub name: String,
    pub position: Position,
    pub control_variate: bool,
    pub curve_shift: f64,
    pub market_fall: MarketFall,
}

impl Sensitivity {
    fn shocked(&self, base: &Position) -> Position {
        let (mut position, fall) = (self.position.clone(), self.market_fall);
        if fall != MarketFall::default() {
            position = position.with_market_fall(|exposure| match exposure {
                Exposure::Equity(_) => fall.equity,
                Exposure::Property => fall.property,
                Exposure::Bonds(_) => fall.bonds,
            });
        }
        let market = &position.market;
        if self.curve_shift != 0.0 {
            position = position.on_curve(market.curve.shifted(self.curve_shift));
        } else if !Arc::ptr_eq(market, &base.market) {
            // The paths that a market keeps go with it, once this sensitivity is valued.
            position.market = market.on_curve(market.curve.clone());
        }
        position
    }
}

pub fn run(base: &Position, sensitivities: &[Sensitivity], context: Context) -> Result<()> {
    let (task, before) = (context.journal.task("sensitivities", sensitivities.len()), context.value(base)?);
    let cells = |name: &str, after: &Valued| {
        row! {
            name,
            market_value: after.market_value,
            best_estimate: after.best_estimate,
            net_asset_value: after.net_asset_value(),
            market_value_change: after.market_value - before.market_value,
            best_estimate_change: after.best_estimate - before.best_estimate,
            net_asset_value_change: after.net_asset_value() - before.net_asset_value(),
            standard_error: after.standard_error_since(&before),
        }
    };
    let mut table = Table::with_rows(catalogue::SENSITIVITIES, [cells(BASE, &before)]);
    for sensitivity in sensitivities {
        let (position, name) = (sensitivity.shocked(base), &sensitivity.name);
        let after = Context { control_variate: sensitivity.control_variate, ..context }.value(&position);
        table.push(cells(name, &after.map_err(|error| error.within(format!("sensitivity {name}")))?));
        task.advance(1);
    }
    context.output.headline(&table, &["best_estimate", "net_asset_value"]);
    let worst = table.iter().filter_map(|row| row.number("net_asset_value_change")).fold(0.0, f64::min);
    context.output.figure(table.spec, "worst_change", worst);
    context.output.write_table(table)
}
