//! The yearly step, phase by phase, and the loop over the years.

use super::closing::WindUp;
use super::crediting::Bases;
use super::flows::Flows;
use super::fund::Fund;
use super::portfolio::CashFlows;
use super::prepared::Projection;
use super::values::Values;
use super::year::{Discounts, Year};
use crate::market::{MarketYear, Paths};
use crate::math::dispatch::vectorised;

impl Projection<'_> {
    /// Projects sixteen scenarios. `observe` sees each year once it is closed; nothing else of it is kept.
    pub fn project(&self, paths: &Paths, observe: &mut dyn FnMut(&Year, &Fund)) -> Values {
        let mut fund = Fund::open(self);
        let mut values = Values::new(self);
        for t in 1..=self.years {
            let year = fund.step(t, &paths.years[t - 1], &paths.years[t]);
            values.add(&year, &fund);
            if t == self.years && t < self.position.horizon() {
                values.stop(&year, &fund);
            }
            observe(&year, &fund);
        }
        values
    }
}

impl Fund<'_> {
    /// Year t, from the market at t-1 to the market at t.
    fn step(&mut self, t: usize, before: &MarketYear, now: &MarketYear) -> Year {
        let position = self.projection.position;
        let (opening_book_value, opening_ppb) = (self.portfolio.book_value(), self.total_ppb());
        let mid_price = before.prices[1].pow(position.assumptions.exit_timing);

        // 1. Premiums and exits, which react to last year's rates.
        let index_growth = self.projection.assets.indices.growths(before, now);
        self.premiums_and_exits(t, &index_growth);
        let flows = self.total_flows();

        // 2. Markets.
        let cash = CashFlows { start: flows.start_cash(), mid: flows.mid_outflow(), mid_price };
        let extra_interest = (self.portfolio.cash + cash.start) * self.projection.excess_interest;
        let mut earned = self.portfolio.earn(before, now, cash, position.assumptions.expenses.on_assets);
        if self.projection.excess_interest != 0.0 {
            self.portfolio.cash += extra_interest;
            earned.interest += extra_interest;
            earned.grown += extra_interest;
        }
        let backed = flows.euro.base - flows.euro.premiums + flows.euro.loadings + opening_ppb + self.pre;
        let underlying_share = opening_book_value.if_positive(backed / opening_book_value, 1.0).clamp(0.0, 1.0);
        self.follow_competitors(now);

        // 3. Trading.
        let gains = self.portfolio.trade(now, earned.redemptions, flows.detail.set_aside);

        // 4. Provisions.
        let provided = self.provide(&earned, gains);

        // 5. Crediting.
        let bases = Bases::new(self, &flows, opening_book_value, &provided);
        let credited = self.credit(t, &bases, provided.financial_income, earned.market_return());
        let ppb_charge = self.total_ppb() - opening_ppb;
        self.accumulate(t, &index_growth);

        // 6. Closing.
        let mut flows = self.total_flows();
        let closing = self.close(&flows, &bases, &provided, &credited, ppb_charge);
        self.share_among_cohorts(&mut flows, earned.expenses, credited.paid_out);
        let wind_up = if t == position.horizon() { self.wind_up(&mut flows) } else { WindUp::default() };

        Year {
            t,
            discounts: Discounts { start: before.deflator, mid: before.deflator * mid_price, end: now.deflator },
            flows,
            earned,
            rates: self.rates,
            index_growth,
            financial_income: credited.financial_income,
            book_yield: bases.book_yield(credited.financial_income),
            ppb_charge,
            pre_charge: provided.pre_charge,
            closing,
            underlying_share,
            wind_up,
        }
    }

    fn follow_competitors(&mut self, now: &MarketYear) {
        let rule = self.projection.position.assumptions.competitor_rate;
        let quoted = rule.quoted(now.zero_rate(rule.maturity), 1.0 / now.prices[1] - 1.0);
        self.competitor_rate = quoted * (1.0 - rule.smoothing) + self.competitor_rate * rule.smoothing;
    }

    fn total_flows(&self) -> Flows {
        vectorised(
            #[inline(always)]
            || {
                let mut total = Flows::default();
                for cohort in &self.cohorts {
                    total += *cohort;
                }
                total
            },
        )
    }
}
