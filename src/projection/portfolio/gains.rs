//! Unrealised gains and losses on holdings.

use super::Portfolio;
use crate::math::Lanes;

impl Portfolio<'_> {
    /// Sets each line's impairment (PDD) to its loss, where its value is under `1 - threshold` of its
    /// cost, and to 0 elsewhere. Returns the year's charge.
    pub fn impair(&mut self, threshold: Option<f64>) -> Lanes {
        let mut charge = Lanes::ZERO;
        for line in &mut self.lines {
            let impairment = threshold.map_or(Lanes::ZERO, |threshold| {
                (line.cost * (1.0 - threshold) - line.value).if_positive(line.cost - line.value, 0.0)
            });
            charge += impairment - line.impairment;
            line.impairment = impairment;
        }
        charge
    }

    /// U: the holdings' value less their book value.
    pub fn unrealised_gains(&self) -> Lanes {
        self.lines.iter().map(|line| line.value - line.cost + line.impairment).sum()
    }

    /// The gains of the equity lines that stand above their cost.
    pub fn equity_gains(&self) -> Lanes {
        let equity = self.lines.iter().filter(|line| line.class.serves_targets());
        equity.map(|line| (line.value - line.cost).positive()).sum()
    }

    /// Sells and buys back equity, pro rata to the lines' gains, so that `amount` becomes income.
    pub fn realise_equity_gains(&mut self, amount: Lanes) {
        let realised = amount.share_of(self.equity_gains());
        for line in self.lines.iter_mut().filter(|line| line.class.serves_targets()) {
            line.cost += realised * (line.value - line.cost).positive();
        }
    }
}
