//! From the loss under each stress to the capital requirement. Pure arithmetic, in euros.

use super::settings::SolvencySettings;
use crate::stages::shared::risks::formula::{Correlations, Module};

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

    fn given(amount: f64) -> Self {
        Self { gross: amount, net: amount }
    }
}

/// A row of `solvency_risks`.
#[derive(Clone, Copy, Debug)]
pub struct Risk {
    pub name: &'static str,
    /// The risk that it is aggregated into.
    pub part_of: Option<&'static str>,
    pub loss: Loss,
}

/// Every risk, each after its parts.
#[derive(Default)]
pub struct Risks(pub Vec<Risk>);

impl Risks {
    fn add(&mut self, part_of: &'static str, name: &'static str, loss: Loss) -> Loss {
        self.0.push(Risk { name, part_of: Some(part_of), loss: loss.floored() });
        loss.floored()
    }

    /// Adds the stresses of a risk. Returns the place of the worst, and its loss: the worst on the net
    /// figures (Articles 142 and 165), then on the gross ones, as when profit sharing absorbs every stress.
    fn worst(&mut self, part_of: &'static str, stresses: &[(&'static str, Loss)]) -> (usize, Loss) {
        let losses: Vec<Loss> = stresses.iter().map(|(name, loss)| self.add(part_of, name, *loss)).collect();
        let rank = |place: usize| (losses[place].net, losses[place].gross);
        let worst = (0..losses.len()).fold(0, |worst, place| if rank(place) > rank(worst) { place } else { worst });
        (worst, losses[worst])
    }

    fn module(
        &mut self,
        name: &'static str,
        correlations: &Correlations,
        parts: &[(&'static str, Module, Loss)],
    ) -> Loss {
        let parts: Vec<_> = parts.iter().map(|(part, module, loss)| (*module, self.add(name, part, *loss))).collect();
        let side = |figure: fn(&Loss) -> f64| {
            correlations.aggregate(&Vec::from_iter(parts.iter().map(|(module, loss)| (*module, figure(loss)))))
        };
        Loss { gross: side(|loss| loss.gross), net: side(|loss| loss.net) }
    }

    /// `stress` gives the loss under a stress, which may be negative.
    pub fn aggregate(stress: impl Fn(&str) -> Loss, settings: &SolvencySettings) -> Self {
        let (mut risks, formula) = (Self::default(), &settings.parameters);
        let named = |name: &'static str| (name, stress(name));
        let of = |name: &'static str, module| (name, module, stress(name));

        let (direction, interest) = risks.worst("interest", &["interest_up", "interest_down"].map(named));
        let [first, second] = ["equity_type_1", "equity_type_2"].map(|name| risks.add("equity", name, stress(name)));
        let both = |a: f64, b: f64| (a * a + 2.0 * formula.equity.correlation * a * b + b * b).max(0.0).sqrt();
        let equity = Loss { gross: both(first.gross, second.gross), net: both(first.net, second.net) };
        let market = risks.module(
            "market",
            [&formula.market_correlations.up, &formula.market_correlations.down][direction],
            &[
                ("interest", Module::Interest, interest),
                ("equity", Module::Equity, equity),
                of("property", Module::Property),
                of("spread", Module::Spread),
                ("concentration", Module::Concentration, Loss::given(settings.concentration_risk)),
                ("currency", Module::Currency, Loss::given(settings.currency_risk)),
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
        let default = ("default", Module::Default, Loss::given(settings.default_risk));
        let loss = risks.module(
            "basic_scr",
            &formula.basic_correlations,
            &[("market", Module::Market, market), default, ("life", Module::Life, life)],
        );
        risks.0.push(Risk { name: "basic_scr", part_of: None, loss });
        risks
    }

    pub fn loss(&self, name: &str) -> Loss {
        self.0.iter().find(|risk| risk.name == name).map(|risk| risk.loss).unwrap_or_default()
    }
}

/// The requirement and its parts. The two absorptions are negative.
#[derive(Clone, Copy, Debug)]
pub struct Capital {
    pub operational_risk: f64,
    pub provisions_absorption: f64,
    pub tax_absorption: f64,
    pub scr: f64,
}

impl Capital {
    /// Articles 204, 206 and 207. `provisions` are without unit-linked ones.
    pub fn new(basic: Loss, discretionary: f64, provisions: f64, tax_rate: f64, settings: &SolvencySettings) -> Self {
        let factors = settings.parameters.operational;
        let on_volumes = (factors.on_premiums * settings.earned_premiums).max(factors.on_provisions * provisions);
        let operational_risk =
            on_volumes.min(factors.on_basic_scr * basic.gross) + factors.on_unit_expenses * settings.unit_expenses;
        // Taken from 0, since a negation would print no absorption as -0.
        let provisions_absorption = 0.0 - (basic.gross - basic.net).min(discretionary).max(0.0);
        let loss = basic.gross + provisions_absorption + operational_risk;
        let tax_absorption = 0.0 - settings.deferred_tax_absorption.min(tax_rate * loss);
        Self { operational_risk, provisions_absorption, tax_absorption, scr: loss + tax_absorption }
    }
}

/// Article 37. `scr` runs off with the value of the benefits to come. `benefits` holds today's value
/// of each year's, from year 1, and `prices` are those of the basic curve, from maturity 0.
///
/// Returns SCR(t) for t from 0, and `Σ SCR(t)·P(0,t+1)`.
pub fn run_off(scr: f64, benefits: &[f64], prices: &[f64]) -> (Vec<f64>, f64) {
    let to_come = |t: usize| benefits[t..].iter().sum::<f64>() / prices[t];
    let years: Vec<f64> = (0..benefits.len()).map(|t| scr * crate::math::share(to_come(t), to_come(0))).collect();
    let discounted = crate::math::matrix::dot(&years, &prices[1..]);
    (years, discounted)
}
