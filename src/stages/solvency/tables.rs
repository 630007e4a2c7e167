//! The rows of the stage's tables.

use super::assessment::Assessment;
use super::catalogue;
use super::settings::SolvencySettings;
use crate::output::table::row;
use crate::output::{Cells, Table};
use crate::support::setting::MOST_YEARS;

impl Assessment {
    /// The row of `solvency`.
    pub fn summary(&self, settings: &SolvencySettings) -> Cells {
        let Self { capital, minimum, eligible, tax, .. } = self;
        let (base, basic) = (&self.stresses.base, self.risks.loss("basic_scr"));
        let ratio = |own_funds: f64, requirement: f64| (requirement > 0.0).then(|| own_funds / requirement);
        row! {
            market_value: base.market_value,
            best_estimate: base.best_estimate,
            discretionary: base.best_estimate - base.guaranteed,
            net_asset_value: base.net_asset_value(),
            basic_scr: basic.gross,
            net_basic_scr: basic.net,
            provisions_absorption: capital.provisions_absorption,
            operational_risk: capital.operational_risk,
            tax_absorption: capital.tax_absorption,
            scr: capital.scr,
            risk_margin: self.risk_margin,
            eligible_own_funds: eligible.for_scr,
            ratio: ratio(eligible.for_scr, capital.scr),
            rules: settings.rules_at(self.position.date).map(|rules| rules as usize),
            unit_best_estimate: base.unit_best_estimate,
            deferred_tax: tax.liability - tax.asset,
            surplus_funds: self.surplus_funds,
            subordinated_debt: settings.own_funds.debt(),
            foreseeable_dividends: settings.own_funds.foreseeable_dividends,
            unrestricted_tier_1: eligible.unrestricted_tier_1,
            restricted_tier_1: eligible.restricted_tier_1,
            tier_2: eligible.tier_2,
            tier_3: eligible.tier_3,
            capital_at_risk: minimum.volumes.capital_at_risk,
            linear_mcr: minimum.linear,
            mcr: minimum.mcr,
            mcr_own_funds: eligible.for_mcr,
            mcr_ratio: ratio(eligible.for_mcr, minimum.mcr),
        }
    }

    /// The rows of `solvency_risks`.
    pub fn by_risk(&self) -> impl Iterator<Item = Cells> {
        self.risks.0.iter().map(|risk| {
            let valued = self.stresses.valued(&risk.name);
            row! {
                risk: risk.name.as_str(),
                part_of: risk.part_of.as_deref(),
                gross: risk.loss.gross,
                net: risk.loss.net,
                market_value: valued.map(|of| of.market_value),
                best_estimate: valued.map(|of| of.best_estimate),
                guaranteed: valued.map(|of| of.guaranteed),
            }
        })
    }

    /// Every table but the summary and the templates.
    pub fn details(&self) -> [Table; 4] {
        let [up, down] = &self.shocked_curves;
        let by_maturity = (1..=MOST_YEARS).map(|maturity| {
            let [rate, rate_up, rate_down] = [&self.position.market.curve, up, down].map(|of| of.rate(maturity as f64));
            row! { maturity, rate, rate_up, rate_down }
        });
        let by_year = self.run_off.iter().enumerate().map(|(year, of)| {
            row! { year, unhedgeable_scr: of.scr, capital_discount: of.discount, capital_weight: of.weight }
        });
        let by_name = self.names.iter().map(|name| {
            row! {
                issuer_group: name.group.as_str(),
                name_kind: name.kind.name(),
                credit_step: name.credit_step,
                exposure: name.exposure,
                exposure_threshold: name.threshold,
                concentration_loss: name.loss,
            }
        });
        [
            Table::with_rows(catalogue::SOLVENCY_RISKS, self.by_risk()),
            Table::with_rows(catalogue::SOLVENCY_CURVES, by_maturity),
            Table::with_rows(catalogue::SOLVENCY_RUN_OFF, by_year),
            Table::with_rows(catalogue::SOLVENCY_CONCENTRATION, by_name),
        ]
    }
}
