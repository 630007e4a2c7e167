//! The cells of the reporting templates S.25.01, S.26.01, S.26.03 and S.28.01. The codes are EIOPA's.

use super::assessment::Assessment;
use super::catalogue;
use super::market::{self, Falls};
use super::risks::{Loss, currency_stresses};
use super::settings::SolvencySettings;
use crate::assets::{EquityType, Issuer};
use crate::output::Table;
use crate::output::table::row;
use crate::projection::Exposure;

/// A row of a template: its number, and what it is about.
type Line<'a> = (u16, &'a str);

/// What a stress does to the fund. Changes of several currencies add up.
#[derive(Clone, Copy, Default)]
struct Effect {
    exposed: f64,
    assets: f64,
    best_estimate: f64,
    guaranteed: f64,
    loss: Loss,
}

struct Templates<'a> {
    of: &'a Assessment,
    settings: &'a SolvencySettings,
    /// The one in hand.
    template: &'static str,
    table: Table,
}

pub fn table(of: &Assessment, settings: &SolvencySettings) -> Table {
    let mut templates = Templates { of, settings, template: "", table: Table::new(catalogue::SOLVENCY_TEMPLATES) };
    let fillers = [Templates::capital, Templates::market, Templates::life, Templates::minimum];
    for (template, fill) in catalogue::TEMPLATES.into_iter().zip(fillers) {
        templates.template = template;
        fill(&mut templates);
    }
    templates.table
}

impl Templates<'_> {
    fn cell(&mut self, (row, label): Line, column: u16, amount: f64) {
        let (template, row, column) = (self.template, format!("R{row:04}"), format!("C{column:04}"));
        self.table.push(row! { template, row, column, label, amount });
    }

    fn part(&mut self, (row, subject): Line, column: u16, figure: &str, amount: f64) {
        self.cell((row, &format!("{subject}: {figure}")), column, amount);
    }

    fn requirement(&mut self, line: Line, loss: Loss) {
        let [net, gross] = if self.template == "S.25.01" { [30, 40] } else { [60, 80] };
        self.part(line, net, "net requirement", loss.net);
        self.part(line, gross, "gross requirement", loss.gross);
    }

    fn risk(&mut self, line: Line, name: &str) {
        self.requirement(line, self.of.risks.loss(name));
    }

    /// A module less its parts, then the module.
    fn total(&mut self, diversification: u16, line: Line, name: &str) {
        let mut gain = self.of.risks.loss(name);
        for part in self.of.risks.0.iter().filter(|risk| risk.part_of.as_deref() == Some(name)) {
            gain = Loss { gross: gain.gross - part.loss.gross, net: gain.net - part.loss.net };
        }
        self.requirement((diversification, "Diversification"), gain);
        self.risk(line, name);
    }

    fn add_effect(&self, effect: &mut Effect, name: &str, exposed: f64) {
        let (base, loss) = (&self.of.stresses.base, self.of.risks.loss(name));
        let after = self.of.stresses.valued(name).unwrap_or(base);
        effect.exposed += exposed;
        effect.assets += after.market_value - base.market_value;
        effect.best_estimate += after.best_estimate - base.best_estimate;
        effect.guaranteed += after.guaranteed - base.guaranteed;
        effect.loss = Loss { gross: effect.loss.gross + loss.gross, net: effect.loss.net + loss.net };
    }

    fn effect(&mut self, line: Line, effect: Effect) {
        let liabilities = self.of.stresses.base.best_estimate;
        self.part(line, 20, "assets before", effect.exposed);
        self.part(line, 30, "liabilities before", liabilities);
        self.part(line, 40, "assets after", effect.exposed + effect.assets);
        self.part(line, 50, "liabilities after, net", liabilities + effect.best_estimate);
        self.part(line, 70, "liabilities after, gross", liabilities + effect.guaranteed);
        self.requirement(line, effect.loss);
    }

    /// `exposed` is the value of the assets that the stress moves.
    fn stress(&mut self, line: Line, name: &str, exposed: f64) {
        let mut effect = Effect::default();
        self.add_effect(&mut effect, name, exposed);
        self.effect(line, effect);
    }

    fn exposed(&self, counts: impl Fn(Exposure) -> bool) -> f64 {
        self.of.position.loss(&|exposure| counts(exposure).into())
    }

    /// The assets of a part of a stress, which is not valued apart.
    fn assets(&mut self, line: Line, counts: impl Fn(Exposure) -> bool) {
        let (position, before) = (&self.of.position, self.exposed(&counts));
        let falls = Falls::new(position, self.settings.symmetric_adjustment, self.settings.formula(position.date));
        let loss = position.loss(&|exposure| if counts(exposure) { falls.of(exposure) } else { 0.0 });
        self.part(line, 20, "assets before", before);
        self.part(line, 40, "assets after", before - loss);
    }

    fn capital(&mut self) {
        self.risk((10, "Market risk"), "market");
        self.risk((20, "Default risk"), "default");
        self.risk((30, "Life risk"), "life");
        self.total(60, (100, "Basic SCR"), "basic_scr");
        let Assessment { capital, tax, minimum, .. } = self.of;
        let (absorbed, after_loss) = (capital.tax_absorption, tax.liability - tax.asset + capital.tax_absorption);
        let by_liability = absorbed.max(-tax.liability);
        for (row, column, label, amount) in [
            (130, 100, "Operational risk", capital.operational_risk),
            (140, 100, "Absorbed by provisions", capital.provisions_absorption),
            (150, 100, "Absorbed by deferred taxes", absorbed),
            (200, 100, "SCR before any add-on", capital.scr),
            (210, 100, "Capital add-on", 0.0),
            (220, 100, "SCR", capital.scr),
            (460, 100, "Discretionary benefits less surplus funds", minimum.volumes.discretionary),
            (600, 110, "Deferred tax asset before the loss", tax.asset),
            (600, 120, "Deferred tax asset after the loss", (-after_loss).max(0.0)),
            (630, 110, "Deferred tax liability before the loss", tax.liability),
            (630, 120, "Deferred tax liability after the loss", after_loss.max(0.0)),
            (640, 130, "Absorbed by deferred taxes", absorbed),
            (650, 130, "Of which by the deferred tax liability", by_liability),
            (660, 130, "Of which by future profits", absorbed - by_liability),
            (690, 130, "Most that deferred taxes could absorb", capital.greatest_tax_absorption),
        ] {
            self.cell((row, label), column, amount);
        }
    }

    fn fall(&mut self, line: Line, name: &str) {
        self.stress(line, name, self.exposed(|exposure| Falls::stress(exposure) == name));
    }

    fn equity(&mut self, line: Line, kind: EquityType) {
        self.assets(line, |exposure| matches!(exposure, Exposure::Equity(of_line) if of_line == kind));
    }

    fn bonds(&mut self, line: Line, counts: impl Fn(Issuer) -> bool) {
        self.assets(line, |exposure| matches!(exposure, Exposure::Bonds(bond) if counts(bond.issuer)));
    }

    fn market(&mut self) {
        self.risk((100, "Interest rate risk"), "interest");
        let bonds = self.exposed(|exposure| matches!(exposure, Exposure::Bonds(_)));
        self.stress((110, "Fall in rates"), "interest_down", bonds);
        self.stress((120, "Rise in rates"), "interest_up", bonds);
        self.risk((200, "Equity risk"), "equity");
        self.fall((210, "Type 1 equity"), "equity_type_1");
        self.equity((221, "Of which ordinary"), EquityType::One);
        self.equity((230, "Of which strategic"), EquityType::Strategic);
        self.equity((231, "Of which long-term"), EquityType::LongTerm);
        self.fall((250, "Type 2 equity"), "equity_type_2");
        self.equity((261, "Of which ordinary"), EquityType::Two);
        self.equity((291, "Of which infrastructure companies"), EquityType::InfrastructureCorporate);
        self.equity((292, "Of which infrastructure projects"), EquityType::Infrastructure);
        self.fall((300, "Property risk"), "property");
        self.risk((400, "Spread risk"), "spread");
        self.fall((410, "Bonds and loans"), "spread");
        let (projects, companies) = (Issuer::Infrastructure, Issuer::InfrastructureCorporate);
        self.bonds((412, "Of which ordinary"), |issuer| issuer != projects && issuer != companies);
        self.bonds((413, "Of which infrastructure projects"), |issuer| issuer == projects);
        self.bonds((414, "Of which infrastructure companies"), |issuer| issuer == companies);
        let line = (500, "Concentration risk");
        if self.settings.concentration_risk.is_none() {
            self.part(line, 20, "assets before", self.of.names.iter().map(|name| name.exposure).sum());
        }
        self.risk(line, "concentration");
        self.risk((600, "Currency risk"), "currency");
        if self.settings.currency_risk.is_none() {
            self.currencies();
        }
        self.total(700, (800, "Market risk"), "market");
    }

    /// Each currency stands in the row of the move that counts for it.
    fn currencies(&mut self) {
        let (mut rises, mut falls) = (Effect::default(), Effect::default());
        for (currency, value) in market::currencies(&self.of.position) {
            let [up, down] = currency_stresses(currency);
            match self.of.risks.loss(&up).is_worse_than(self.of.risks.loss(&down)) {
                true => self.add_effect(&mut rises, &up, value),
                false => self.add_effect(&mut falls, &down, value),
            }
        }
        self.effect((610, "Rise of foreign currencies"), rises);
        self.effect((620, "Fall of foreign currencies"), falls);
    }

    fn life(&mut self) {
        self.stress((100, "Mortality risk"), "mortality", 0.0);
        self.stress((200, "Longevity risk"), "longevity", 0.0);
        self.risk((400, "Lapse risk"), "lapse");
        self.stress((410, "Rise in lapses"), "lapse_up", 0.0);
        self.stress((420, "Fall in lapses"), "lapse_down", 0.0);
        self.stress((430, "Mass lapse"), "lapse_mass", 0.0);
        self.stress((500, "Expense risk"), "expense", 0.0);
        self.stress((700, "Catastrophe risk"), "catastrophe", 0.0);
        self.total(800, (900, "Life risk"), "life");
    }

    fn minimum(&mut self) {
        let (minimum, formula) = (self.of.minimum, self.settings.formula(self.of.position.date));
        for (row, column, label, amount) in [
            (200, 40, "Linear MCR of life business", minimum.linear),
            (210, 50, "Guaranteed benefits in euros", minimum.volumes.guaranteed),
            (220, 50, "Discretionary benefits less surplus funds", minimum.volumes.discretionary),
            (230, 50, "Unit-linked best estimate", minimum.volumes.unit_linked),
            (240, 50, "Other life business", 0.0),
            (250, 60, "Capital at risk", minimum.volumes.capital_at_risk),
            (300, 70, "Linear MCR", minimum.linear),
            (310, 70, "SCR", self.of.capital.scr),
            (320, 70, "Cap of the MCR", minimum.cap),
            (330, 70, "Floor of the MCR", minimum.floor),
            (340, 70, "Linear MCR within its floor and cap", minimum.combined),
            (350, 70, "Absolute floor", formula.minimum.absolute_floor),
            (400, 70, "MCR", minimum.mcr),
        ] {
            self.cell((row, label), column, amount);
        }
    }
}
