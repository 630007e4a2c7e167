//! The standard formula on one position, from its stresses to its ratios. It writes nothing.

use std::sync::Arc;

use super::capital::{self, Capital, MarginYear, Mcr, Volumes};
use super::central::Central;
use super::load::Solvency;
use super::own_funds::{self, DeferredTax, Eligible};
use super::risks::{Loss, Risks};
use super::settings::{OwnFundItems, SolvencySettings};
use super::stresses::Stresses;
use super::{concentration, curves, market};
use crate::market::Curve;
use crate::projection::Position;
use crate::stages::shared::Context;
use crate::stages::shared::risks::life::Unstressed;
use crate::support::error::Result;
use crate::support::journal::Concern;

pub struct Assessment {
    /// Within the contract boundary.
    pub position: Position,
    pub stresses: Stresses,
    pub risks: Risks,
    pub shocked_curves: [Curve; 2],
    pub names: Vec<concentration::Name>,
    pub run_off: Vec<MarginYear>,
    pub risk_margin: f64,
    pub surplus_funds: f64,
    pub tax: DeferredTax,
    pub capital: Capital,
    pub minimum: Mcr,
    pub eligible: Eligible,
}

/// The position as the formula sees it: with fixed targets, and only the premiums inside the boundary (Article 18).
fn within_boundary(position: &Position, settings: &SolvencySettings) -> Position {
    let mut position = Position { index_classes: settings.index_classes.clone(), ..position.with_fixed_targets() };
    position.assumptions.future_premiums = settings.future_premiums;
    let has_top_ups = position.book.contracts.totals().values().any(|of| of.euro.top_up + of.unit.top_up > 0.0);
    if has_top_ups && !settings.future_premiums {
        for contract in Arc::make_mut(&mut position.book).contracts.iter_mut() {
            (contract.euro.top_up, contract.unit.top_up) = (0.0, 0.0);
        }
    }
    position
}

/// What the risk margin and the own funds need of one curve.
struct Liabilities {
    stresses: Stresses,
    central: Central,
    /// `Σ (death benefit - value)⁺` (Article 251).
    capital_at_risk: f64,
}

impl Liabilities {
    fn of(position: &Position, settings: &SolvencySettings, context: Context) -> Result<Self> {
        let base = Unstressed::new(position, context)?;
        let at_risk = position.book.contracts.iter().zip(&base.policies);
        Ok(Self {
            stresses: Stresses::of_life(&base, settings.formula(position.date), context)?,
            central: Central::of(&base.projection, context)?,
            capital_at_risk: at_risk.map(|(contract, value)| (contract.death_benefit() - value).max(0.0)).sum(),
        })
    }

    /// The best estimate without unit-linked provisions.
    fn provisions(&self) -> f64 {
        self.stresses.base.best_estimate - self.central.unit_best_estimate
    }

    /// The SCR of the insurer that takes these contracts over (Article 38), year by year. It has only their life risk.
    fn run_off(&self, position: &Position, settings: &SolvencySettings) -> Vec<MarginYear> {
        let formula = settings.formula(position.date);
        let Loss { gross, net } =
            Risks::aggregate(|name| self.stresses.loss(name), &[], settings, formula).loss("life");
        let scr = net + capital::operational_risk(gross, self.provisions(), settings, formula.operational);
        let prices = position.market.curve.prices(position.horizon());
        capital::run_off(scr, &self.central.discounted_benefits, &prices, formula)
    }
}

impl Solvency {
    pub fn assess(&self, position: &Position, context: Context) -> Result<Assessment> {
        let (settings, formula) = (&self.settings, self.settings.formula(position.date));
        let position = within_boundary(position, settings);
        let (curve, liabilities) = (&position.market.curve, Liabilities::of(&position, settings, context)?);
        let run_off = match self.adjustment.basic_curve(curve) {
            None => liabilities.run_off(&position, settings),
            // That insurer has no volatility adjustment, and pays the same prices for the assets.
            Some(basic) => {
                let position = Position { market: position.market.on_curve(basic), ..position.clone() };
                let on_basic =
                    Liabilities::of(&position, settings, context).map_err(|error| error.within("risk margin"))?;
                on_basic.run_off(&position, settings)
            }
        };
        let risk_margin = capital::risk_margin(&run_off, formula);

        let provisions = liabilities.provisions();
        let Liabilities { mut stresses, central, capital_at_risk } = liabilities;
        let shocked_curves =
            self.shocked_curves.clone().unwrap_or_else(|| curves::shocked(curve, &self.adjustment, &formula.interest));
        let names = concentration::names(&position.assets, &formula.concentration);
        stresses.add_those_of_assets(&position, &shocked_curves, &names, self, context)?;
        let currencies = Vec::from_iter(market::currencies(&position).into_keys());
        let risks = Risks::aggregate(|name| stresses.loss(name), &currencies, settings, formula);

        let (base, basic, years) = (&stresses.base, risks.loss("basic_scr"), formula.surplus_funds_years);
        let prices = curve.prices(position.horizon());
        let surplus_funds = own_funds::eligible_ppb(&position, years)
            * own_funds::surplus_share(settings.surplus_funds, &central.euro_benefits, &prices, years);
        let discretionary = (base.best_estimate - base.guaranteed - surplus_funds).max(0.0);
        let excess = base.net_asset_value() - risk_margin;
        let tax = DeferredTax::new(excess, &position, settings);
        let operational_risk = capital::operational_risk(basic.gross, provisions, settings, formula.operational);
        let capital = Capital::new(basic, operational_risk, discretionary, tax.capacity, position.assumptions.tax_rate);
        if settings.deferred_tax_absorption.is_none()
            && -capital.tax_absorption > tax.liability + settings.justified_tax_recovery
        {
            context.journal.warn_of(Concern::Solvency,
                "deferred taxes absorb more than the deferred_tax_liability that is given; give deferred_tax_absorption too",
            );
        }
        let volumes = Volumes {
            guaranteed: (base.guaranteed - base.unit_best_estimate).max(0.0),
            discretionary,
            unit_linked: base.unit_best_estimate.max(0.0),
            capital_at_risk,
        };
        let minimum = Mcr::new(volumes, capital.scr, formula.minimum);

        let given = settings.own_funds;
        let unrestricted = excess - tax.liability + surplus_funds - given.debt() - given.foreseeable_dividends;
        let items = OwnFundItems { tier_3: given.tier_3 + tax.asset, ..given };
        let eligible = Eligible::new(unrestricted, items, capital.scr, minimum.mcr, formula.tiers);
        Ok(Assessment {
            position,
            stresses,
            risks,
            shocked_curves,
            names,
            run_off,
            risk_margin,
            surplus_funds,
            tax,
            capital,
            minimum,
            eligible,
        })
    }
}
