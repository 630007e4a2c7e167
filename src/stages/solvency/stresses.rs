//! Values the fund under each stress.

use super::load::Solvency;
use super::market::{self, FALLS, Falls};
use super::risks::{Loss, currency_stresses};
use super::{concentration, counterparty};
use crate::market::Curve;
use crate::projection::{Exposure, Position};
use crate::stages::shared::Context;
use crate::stages::shared::risks::formula::StandardFormula;
use crate::stages::shared::risks::life::Unstressed;
use crate::stages::shared::valuer::Valued;
use crate::support::error::Result;

struct Stress {
    name: String,
    loss: Loss,
    /// Absent where a formula gives the whole loss.
    valued: Option<Valued>,
}

/// The stresses of one position. Its target weights must be fixed, so that none of them moves those.
pub struct Stresses {
    pub base: Valued,
    all: Vec<Stress>,
}

impl Stresses {
    pub fn of_life(base: &Unstressed, formula: &StandardFormula, context: Context) -> Result<Self> {
        let mut stresses = Self { base: base.valued.clone(), all: Vec::new() };
        for stress in base.stresses(&formula.life, context)? {
            stresses.add(stress.name, stress.valued);
        }
        Ok(stresses)
    }

    fn add(&mut self, name: &str, valued: Valued) -> &mut Loss {
        let loss = Loss {
            gross: (self.base.market_value - self.base.guaranteed) - (valued.market_value - valued.guaranteed),
            net: self.base.net_asset_value() - valued.net_asset_value(),
        };
        &mut self.all.push_mut(Stress { name: name.to_owned(), loss, valued: Some(valued) }).loss
    }

    fn value(&mut self, name: &str, position: &Position, context: Context) -> Result<&mut Loss> {
        Ok(self.add(name, context.value(position).map_err(|error| error.within(name))?))
    }

    /// For a stress that only lowers prices. It needs no projection if it finds nothing to lower.
    fn value_fall(&mut self, name: &str, position: &Position, context: Context) -> Result<&mut Loss> {
        match position.market_value() == self.base.market_value {
            true => Ok(self.add(name, self.base.clone())),
            false => self.value(name, position, context),
        }
    }

    /// Adds the market and default stresses. `curves` are those after the rise and the fall of rates.
    pub fn add_those_of_assets(
        &mut self,
        base: &Position,
        curves: &[Curve; 2],
        names: &[concentration::Name],
        solvency: &Solvency,
        context: Context,
    ) -> Result<()> {
        let (settings, formula) = (&solvency.settings, solvency.settings.formula(base.date));
        let mut currencies = market::currencies(base);
        currencies.retain(|_, _| settings.currency_risk.is_none());
        let task = context.journal.task("market stresses", curves.len() + FALLS.len() + currencies.len() + 2);
        for (name, curve) in ["interest_up", "interest_down"].into_iter().zip(curves) {
            self.value(name, &base.on_curve(curve.clone()), context)?;
            task.advance(1);
        }
        for currency in currencies.keys() {
            for (name, rise) in currency_stresses(currency).iter().zip([formula.currency, -formula.currency]) {
                self.value(name, &market::with_currency_move(base, currency, rise), context)?;
            }
            task.advance(1);
        }
        if settings.concentration_risk.is_none() {
            let loss = self.value_fall("concentration", &concentration::after_loss(base, names), context)?;
            loss.gross = concentration::requirement(names);
        }
        task.advance(1);
        if settings.default_risk.is_none() {
            let (type_1, mut position) =
                (counterparty::type_1(&solvency.counterparties, &formula.default), base.clone());
            position.assets.cash -= type_1;
            self.value_fall("default_type_1", &position, context)?.gross = type_1;
            let loss = Loss::whole(counterparty::type_2(&solvency.counterparties, &formula.default));
            self.all.push(Stress { name: "default_type_2".to_owned(), loss, valued: None });
        }
        task.advance(1);
        let falls = Falls::new(base, settings.symmetric_adjustment, formula);
        for name in FALLS {
            let fall = |exposure: Exposure| if Falls::stress(exposure) == name { falls.of(exposure) } else { 0.0 };
            self.value_fall(name, &base.with_market_fall(fall), context)?;
            task.advance(1);
        }
        Ok(())
    }

    fn find(&self, name: &str) -> Option<&Stress> {
        self.all.iter().find(|stress| stress.name == name)
    }

    /// It is 0 for a stress that was not applied.
    pub fn loss(&self, name: &str) -> Loss {
        self.find(name).map(|stress| stress.loss).unwrap_or_default()
    }

    pub fn valued(&self, name: &str) -> Option<&Valued> {
        self.find(name)?.valued.as_ref()
    }
}
