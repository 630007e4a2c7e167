//! From the loss under each stress to the basic requirement. Pure arithmetic, in euros.

use super::settings::SolvencySettings;
use crate::stages::shared::risks::correlations::{Correlations, Module};
use crate::stages::shared::risks::formula::StandardFormula;

/// A fall in net asset value: with discretionary benefits at their base value, and as they react.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Loss {
    pub gross: f64,
    pub net: f64,
}

impl Loss {
    fn floored(self) -> Self {
        Self { gross: self.gross.max(0.0), net: self.net.max(0.0) }
    }

    /// One that profit sharing does not absorb.
    pub fn whole(amount: f64) -> Self {
        Self { gross: amount, net: amount }
    }

    fn with(self, other: Self, correlation: f64) -> Self {
        let both = |a: f64, b: f64| (a * a + 2.0 * correlation * a * b + b * b).max(0.0).sqrt();
        Self { gross: both(self.gross, other.gross), net: both(self.net, other.net) }
    }

    /// Which of two stresses counts: the worse on the net figures (Articles 142 and 165), then on the gross ones,
    /// as when profit sharing absorbs both.
    pub fn is_worse_than(self, other: Self) -> bool {
        (self.net, self.gross) > (other.net, other.gross)
    }
}

/// A row of `solvency_risks`.
#[derive(Clone, Debug)]
pub struct Risk {
    pub name: String,
    /// The risk that it is aggregated into.
    pub part_of: Option<String>,
    pub loss: Loss,
}

/// The stresses in which a currency rises, and falls.
pub fn currency_stresses(currency: &str) -> [String; 2] {
    ["up", "down"].map(|direction| format!("currency_{currency}_{direction}"))
}

/// Every risk, each after its parts.
#[derive(Default)]
pub struct Risks(pub Vec<Risk>);

impl Risks {
    fn add(&mut self, part_of: &str, name: &str, loss: Loss) -> Loss {
        self.0.push(Risk { name: name.to_owned(), part_of: Some(part_of.to_owned()), loss: loss.floored() });
        loss.floored()
    }

    /// Adds the stresses of a risk. Returns the place of the first that is worst, and its loss.
    fn worst(&mut self, part_of: &str, stresses: &[(&str, Loss)]) -> (usize, Loss) {
        let losses: Vec<Loss> = stresses.iter().map(|(name, loss)| self.add(part_of, name, *loss)).collect();
        let worse = |worst: usize, place: usize| if losses[place].is_worse_than(losses[worst]) { place } else { worst };
        let worst = (0..losses.len()).fold(0, worse);
        (worst, losses[worst])
    }

    fn module(&mut self, name: &str, correlations: &Correlations, parts: &[(&str, Module, Loss)]) -> Loss {
        let parts: Vec<_> = parts.iter().map(|(part, module, loss)| (*module, self.add(name, part, *loss))).collect();
        let side = |figure: fn(&Loss) -> f64| {
            correlations.aggregate(&Vec::from_iter(parts.iter().map(|(module, loss)| (*module, figure(loss)))))
        };
        Loss { gross: side(|loss| loss.gross), net: side(|loss| loss.net) }
    }

    /// Each currency counts for the worse of its two moves, and they add up.
    fn currency(&mut self, currencies: &[&str], stress: impl Fn(&str) -> Loss) -> Loss {
        let mut total = Loss::default();
        for currency in currencies {
            let (name, moves) = (format!("currency_{currency}"), currency_stresses(currency));
            let (_, loss) = self.worst(&name, &moves.each_ref().map(|name| (name.as_str(), stress(name))));
            self.add("currency", &name, loss);
            total = Loss { gross: total.gross + loss.gross, net: total.net + loss.net };
        }
        total
    }

    /// `stress` gives the loss under a stress, which may be negative.
    pub fn aggregate(
        stress: impl Fn(&str) -> Loss,
        currencies: &[&str],
        settings: &SolvencySettings,
        formula: &StandardFormula,
    ) -> Self {
        let mut risks = Self::default();
        let named = |name: &'static str| (name, stress(name));
        let of = |name: &'static str, module| (name, module, stress(name));

        let (direction, interest) = risks.worst("interest", &["interest_up", "interest_down"].map(named));
        let [first, second] = ["equity_type_1", "equity_type_2"].map(|name| risks.add("equity", name, stress(name)));
        let concentration = settings.concentration_risk.map_or_else(|| stress("concentration"), Loss::whole);
        let currency = settings.currency_risk.map_or_else(|| risks.currency(currencies, &stress), Loss::whole);
        let market = risks.module(
            "market",
            [&formula.market_correlations.up, &formula.market_correlations.down][direction],
            &[
                ("interest", Module::Interest, interest),
                ("equity", Module::Equity, first.with(second, formula.equity.correlation)),
                of("property", Module::Property),
                of("spread", Module::Spread),
                ("concentration", Module::Concentration, concentration),
                ("currency", Module::Currency, currency),
            ],
        );
        let (_, lapse) = risks.worst("lapse", &["lapse_up", "lapse_down", "lapse_mass"].map(named));
        let life = risks.module(
            "life",
            &formula.life.correlations,
            &[
                of("mortality", Module::Mortality),
                of("longevity", Module::Longevity),
                ("lapse", Module::Lapse, lapse),
                of("expense", Module::Expense),
                of("catastrophe", Module::Catastrophe),
            ],
        );
        let default = settings.default_risk.map(Loss::whole).unwrap_or_else(|| {
            let [first, second] =
                ["default_type_1", "default_type_2"].map(|name| risks.add("default", name, stress(name)));
            first.with(second, formula.default.correlation)
        });
        let loss = risks.module(
            "basic_scr",
            &formula.basic_correlations,
            &[("market", Module::Market, market), ("default", Module::Default, default), ("life", Module::Life, life)],
        );
        risks.0.push(Risk { name: "basic_scr".to_owned(), part_of: None, loss });
        risks
    }

    pub fn loss(&self, name: &str) -> Loss {
        self.0.iter().find(|risk| risk.name == name).map(|risk| risk.loss).unwrap_or_default()
    }
}
