//! Stage `solvency`: the capital requirement of the Solvency II standard formula.

mod capital;
pub mod catalogue;
mod market;
mod settings;
#[cfg(test)]
mod tests;

use capital::{Capital, Loss, Risks};
pub use settings::SolvencySettings;

use crate::loading::{FundSettings, Loader};
use crate::market::Curve;
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Position;
use crate::stages::shared::risks::life;
use crate::stages::shared::valuer::Valued;
use crate::stages::shared::{Asked, Context, Needs, Setup, Stage, Work};
use crate::support::error::Result;
use crate::support::setting::MOST_YEARS;

impl Stage for SolvencySettings {
    fn needs(&self, _: &FundSettings, _: &Asked) -> Result<Needs> {
        Ok(Needs::BEST_ESTIMATES)
    }

    fn load(&self, setup: &Setup, loader: &mut Loader) -> Result<Box<dyn Work>> {
        let eiopa = setup.settings.inputs.curve.as_ref().and_then(|curve| curve.eiopa.as_ref());
        self.check(&setup.fund.position, eiopa.map(|choice| choice.volatility_adjustment), loader.journal)?;
        Ok(Box::new(self.clone()))
    }
}

impl Work for SolvencySettings {
    fn run(&self, position: &Position, context: Context) -> Result<()> {
        run(position, self, context)
    }
}

/// What scenario 0 gives to operational risk and to the risk margin.
#[derive(Default)]
struct Central {
    unit_best_estimate: f64,
    /// Today's value of each year's benefits.
    benefits: Vec<f64>,
}

fn central(position: &Position, context: Context) -> Result<Central> {
    let mut central = Central::default();
    context.project_central(&context.preparer.prepare(position)?, &mut |year, _| {
        let (discounts, flows, unit) = (year.discounts, &year.flows, &year.flows.unit);
        let at_end = flows.end_outflow() - flows.asset_expenses;
        central
            .benefits
            .push((discounts.mid * (flows.euro.deaths + flows.euro.surrenders) + discounts.end * at_end)[0]);
        let left = unit.reserve * f64::from(year.t == position.horizon());
        let of_units = discounts.start * unit.start_outflow()
            + discounts.mid * (unit.mid_expenses + unit.mid_commissions)
            + discounts.end * (unit.deaths + unit.surrenders + unit.maturities + left);
        central.unit_best_estimate += of_units[0];
    })?;
    Ok(central)
}

fn value_stresses(
    position: &Position,
    base: &Valued,
    settings: &SolvencySettings,
    context: Context,
) -> Result<Vec<(&'static str, Valued)>> {
    let (task, mut stresses) = (context.journal.task("market stresses", market::STRESSES.len()), Vec::new());
    for (name, apply) in market::STRESSES {
        stresses.push((name, context.value(&apply(position, settings)).map_err(|error| error.within(name))?));
        task.advance(1);
    }
    drop(task);
    let of_life = life::value(position, base, &settings.parameters.life, context)?;
    stresses.extend(of_life.into_iter().map(|stress| (stress.name, stress.valued)));
    Ok(stresses)
}

fn loss(base: &Valued, stressed: &Valued) -> Loss {
    Loss {
        gross: (base.market_value - base.guaranteed) - (stressed.market_value - stressed.guaranteed),
        net: base.net_asset_value() - stressed.net_asset_value(),
    }
}

/// The net life requirement and today's value of each year's benefits, on the basic curve. The insurer that
/// takes the contracts over (Article 38) has no volatility adjustment, and pays the same prices for the assets.
fn on_basic_curve(
    position: &Position,
    basic_curve: Curve,
    settings: &SolvencySettings,
    context: Context,
) -> Result<(f64, Vec<f64>)> {
    let position = Position { market: position.market.on_curve(basic_curve), ..position.clone() };
    let base = context.value(&position)?;
    let stresses = life::value(&position, &base, &settings.parameters.life, context)?;
    let of_life =
        |name: &str| stresses.iter().find(|stress| stress.name == name).map(|stress| loss(&base, &stress.valued));
    let risks = Risks::aggregate(|name| of_life(name).unwrap_or_default(), settings);
    Ok((risks.loss("life").net, central(&position, context)?.benefits))
}

fn run(position: &Position, settings: &SolvencySettings, context: Context) -> Result<()> {
    let mut position = position.with_fixed_targets();
    position.assumptions.future_premiums = settings.future_premiums;
    let (base, central, curve) = (context.value(&position)?, central(&position, context)?, &position.market.curve);
    let stresses = value_stresses(&position, &base, settings, context)?;
    let stressed = |name: &str| stresses.iter().find(|stress| stress.0 == name).map(|stress| &stress.1);
    let risks = Risks::aggregate(|name| loss(&base, stressed(name).expect("every stress is valued")), settings);

    let (basic, discretionary) = (risks.loss("basic_scr"), base.best_estimate - base.guaranteed);
    let provisions = base.best_estimate - central.unit_best_estimate;
    let capital = Capital::new(basic, discretionary, provisions, position.assumptions.tax_rate, settings);
    let basic_curve = curve.shifted(-settings.volatility_adjustment);
    let prices = basic_curve.prices(position.horizon());
    let (life, benefits) = if settings.volatility_adjustment == 0.0 {
        (risks.loss("life").net, central.benefits)
    } else {
        on_basic_curve(&position, basic_curve, settings, context).map_err(|error| error.within("risk margin"))?
    };
    let (run_off, discounted) = capital::run_off(life + capital.operational_risk, &benefits, &prices);
    let risk_margin = settings.parameters.cost_of_capital * discounted;
    let eligible_own_funds = base.net_asset_value() - risk_margin - settings.deferred_tax_liability;

    let cells = row! {
        market_value: base.market_value,
        best_estimate: base.best_estimate,
        discretionary,
        net_asset_value: base.net_asset_value(),
        basic_scr: basic.gross,
        net_basic_scr: basic.net,
        provisions_absorption: capital.provisions_absorption,
        operational_risk: capital.operational_risk,
        tax_absorption: capital.tax_absorption,
        scr: capital.scr,
        risk_margin,
        eligible_own_funds,
        ratio: (capital.scr > 0.0).then(|| eligible_own_funds / capital.scr),
    };
    let summary = Table::with_rows(catalogue::SOLVENCY, [cells]);
    context
        .output
        .headline(&summary, &["best_estimate", "basic_scr", "scr", "risk_margin", "eligible_own_funds", "ratio"]);
    let by_risk = risks.0.iter().map(|risk| {
        let valued = stressed(risk.name);
        row! {
            risk: risk.name,
            part_of: risk.part_of,
            gross: risk.loss.gross,
            net: risk.loss.net,
            market_value: valued.map(|of| of.market_value),
            best_estimate: valued.map(|of| of.best_estimate),
            guaranteed: valued.map(|of| of.guaranteed),
        }
    });
    let [up, down] = market::shocked_curves(curve, &settings.parameters.interest, settings.volatility_adjustment);
    let by_maturity = (1..=MOST_YEARS).map(|maturity| {
        let [rate, rate_up, rate_down] = [curve, &up, &down].map(|curve| curve.rate(maturity as f64));
        row! { maturity, rate, rate_up, rate_down }
    });
    let by_year = run_off
        .iter()
        .enumerate()
        .map(|(year, scr)| row! { year, unhedgeable_scr: *scr, capital_discount: prices[year + 1] });
    let tables = [
        summary,
        Table::with_rows(catalogue::SOLVENCY_RISKS, by_risk),
        Table::with_rows(catalogue::SOLVENCY_CURVES, by_maturity),
        Table::with_rows(catalogue::SOLVENCY_RUN_OFF, by_year),
    ];
    context.output.write_tables(tables)
}
