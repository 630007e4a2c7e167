//! Phase 5: the credited rates and the PPB.

use super::flows::Flows;
use super::fund::{Fund, Money};
use super::management::{Crediting, Target};
use super::provisions::Provisions;
use super::rates::{Rates, due_and_gap, levied_and_growth};
use crate::contracts::terms::TermsYear;
use crate::math::dispatch::vectorised;
use crate::math::{Lanes, prefetch};

/// The amounts that the year's profit sharing is measured on.
pub struct Bases {
    /// `Σ(S + θX)` + opening PPB + opening PRE.
    provisions: Lanes,
    /// The year's mean book value, and at least the provisions.
    assets: Lanes,
    /// T.
    pub technical_result: Lanes,
    /// `Σ(θgX + fee income)`: what contracts earn besides their credited interest.
    pub exit_interest_and_fees: Lanes,
    /// ΣS.
    staying: Lanes,
}

impl Bases {
    pub fn new(fund: &Fund, flows: &Flows, opening_book_value: Lanes, provided: &Provisions) -> Self {
        let theta = fund.projection.position.assumptions.exit_timing;
        let opening_pre = fund.pre - provided.pre_charge;
        let provisions = flows.detail.staying + flows.detail.exits * theta + fund.total_ppb() + opening_pre;
        Self {
            provisions,
            assets: (opening_book_value + flows.start_cash() - flows.mid_outflow() * (1.0 - theta)).max(provisions),
            technical_result: flows.euro.margin() + flows.detail.mortality_result - provided.pre_charge,
            exit_interest_and_fees: flows.exit_interest() + flows.euro.fees,
            staying: flows.detail.staying,
        }
    }

    /// y.
    pub fn book_yield(&self, financial_income: Lanes) -> Lanes {
        financial_income.share_of(self.assets)
    }
}

/// What crediting leaves to the closing.
pub struct Credited {
    /// F, with any equity gains that were realised to reach the target.
    pub financial_income: Lanes,
    /// Profit sharing that is paid at t because no reserve is left to receive it.
    pub paid_out: Lanes,
}

/// The legal account and the contracts' claims on it, at one book yield.
struct Claims {
    book_yield: Lanes,
    /// L (Code des assurances A.132-11).
    legal: Lanes,
    /// What the contracts promise.
    owed: Lanes,
    /// What it would take on top to reach every target.
    need: Lanes,
}

impl Fund<'_> {
    pub(super) fn credit(
        &mut self,
        t: usize,
        bases: &Bases,
        financial_income: Lanes,
        market_return: Lanes,
    ) -> Credited {
        match self.projection.position.management.crediting {
            Crediting::Target(rules) => return self.credit_target(t, &rules, bases, financial_income),
            Crediting::Fixed {} => self.credit_purses(t, Rates::Fixed),
            Crediting::Smoothed(rules) => self.credit_smoothed(t, rules.window, market_return),
        }
        Credited { financial_income, paid_out: Lanes::ZERO }
    }

    fn credit_target(&mut self, t: usize, rules: &Target, bases: &Bases, mut financial_income: Lanes) -> Credited {
        // The oldest vintage must go (A.132-16). The PPB never pays for guarantees.
        let forced = self.ppb.last().copied().unwrap_or_default();
        let usable = forced.max(self.total_ppb() * rules.ppb_release_limit);
        let mut claims = self.claims(t, rules, bases, financial_income);

        // First lever: realise equity gains.
        let short = (claims.owed - claims.legal + (claims.need - usable).positive()).positive();
        let available = self.portfolio.equity_gains().min(self.portfolio.unrealised_gains().positive());
        let wanted = (short * bases.assets).share_of(bases.provisions * rules.financial_share);
        let realised = wanted.min(available * rules.gains_limit);
        if realised.any_positive() {
            self.portfolio.realise_equity_gains(realised);
            financial_income += realised;
            claims = self.claims(t, rules, bases, financial_income);
        }
        let Claims { book_yield, legal, owed, need } = claims;
        self.profit_sharing_debit = if rules.carry_debit { (-legal).positive() } else { Lanes::ZERO };

        // Second lever: give up margin.
        let mut own = (legal - owed).positive();
        let margin = (book_yield * bases.provisions + bases.technical_result - owed - own).positive();
        own += (need - own - usable).positive().min(margin * rules.margin_limit);

        let mut extra = forced.max(need.min(own + usable));
        let from_own = own.min(extra - forced);
        extra += self.roll_ppb(extra - from_own, own - from_own);

        let reach = extra.share_of(need).min(1.0);
        let beyond_target = (extra - need).positive().share_of(bases.staying);
        let (competitor_rate, financial_share) = (self.competitor_rate, rules.financial_share);
        let rates = Rates::Target { book_yield, competitor_rate, reach, beyond_target, financial_share };
        self.credit_purses(t, rates);
        Credited { financial_income, paid_out: bases.staying.if_positive(0.0, extra) }
    }

    fn claims(&self, t: usize, rules: &Target, bases: &Bases, financial_income: Lanes) -> Claims {
        let (book_yield, technical) = (bases.book_yield(financial_income), bases.technical_result);
        let legal = book_yield * bases.provisions * rules.financial_share + technical
            - technical.positive() * (1.0 - rules.technical_share)
            - self.profit_sharing_debit;
        let competitor_rate = self.competitor_rate;
        vectorised(
            #[inline(always)]
            || {
                let (mut owed, mut need) = (bases.exit_interest_and_fees, Lanes::ZERO);
                self.each_purse(
                    t,
                    #[inline(always)]
                    |terms, staying| {
                        let (due, gap) = due_and_gap(terms, book_yield, competitor_rate);
                        owed += due * staying;
                        need += gap * staying;
                    },
                );
                Claims { book_yield, legal, owed, need }
            },
        )
    }

    /// Gives `each` the terms and the S of each euro purse.
    #[inline(always)]
    fn each_purse(&self, t: usize, mut each: impl FnMut(&TermsYear, Lanes)) {
        for (linked, money) in self.projection.merged.linked.bundles.iter().zip(&self.money) {
            for (set, staying) in linked.bundle.sets.iter().zip(&money.euro_purses) {
                prefetch::after(set);
                prefetch::after(staying);
                each(&set.year(t), *staying);
            }
        }
    }

    /// Takes `release` from the PPB, oldest first, and adds the new vintage. Returns that vintage
    /// if there is no PPB to keep it in.
    fn roll_ppb(&mut self, mut release: Lanes, new_vintage: Lanes) -> Lanes {
        for vintage in self.ppb.iter_mut().rev() {
            let taken = release.min(*vintage);
            *vintage -= taken;
            release -= taken;
        }
        if self.ppb.pop().is_none() {
            return new_vintage;
        }
        self.ppb.insert(0, new_vintage);
        Lanes::ZERO
    }

    /// The PPB is one bonus fund, which keeps what the year's return leaves after crediting.
    fn credit_smoothed(&mut self, t: usize, window: usize, market_return: Lanes) {
        self.past_returns.insert(0, market_return);
        self.past_returns.truncate(window);
        let mean_return = self.past_returns.iter().copied().sum::<Lanes>() / self.past_returns.len() as f64;
        let mut kept = Lanes::ZERO;
        self.each_purse(t, |terms, staying| kept += staying * (market_return - terms.fee));
        self.credit_purses(t, Rates::Smoothed { mean_return });
        let credited: Lanes = self.cohorts.iter().map(|cohort| cohort.euro.interest).sum();
        self.ppb = vec![(self.total_ppb() + kept - credited).positive()];
    }

    /// Credits each euro purse, takes its levies, and pays what is due at t.
    fn credit_purses(&mut self, t: usize, rates: Rates) {
        self.rates = rates;
        let social_levies = self.projection.position.assumptions.social_levies;
        let (bundles, cohorts) = (self.projection.merged.linked.bundles.iter().zip(&mut self.money), &mut self.cohorts);
        vectorised(
            #[inline(always)]
            move || {
                for (linked, Money { euro_purses, due, .. }) in bundles {
                    let Some(year) = linked.bundle.years.get(t - 1) else { continue };
                    let (sets, Flows { euro, detail, .. }) = (&linked.bundle.sets, &mut cohorts[linked.cohort]);
                    for (set, purse) in sets.iter().zip(euro_purses.iter_mut()) {
                        prefetch::after(set);
                        prefetch::after(purse);
                        let (terms, staying) = (set.year(t), *purse);
                        let credited = rates.credited(&terms);
                        euro.interest += staying * credited;
                        detail.guaranteed_on_staying += staying * terms.guarantee;
                        detail.guarantee_cost += staying * rates.guarantee_cost(&terms);
                        let (levied, growth) = levied_and_growth(&terms, credited, social_levies);
                        if social_levies > 0.0 {
                            euro.social_levies += staying * levied;
                        }
                        *purse = staying * growth;
                    }
                    for (listed, due) in year.euro.due.purses.iter().zip(due) {
                        let terms = sets[listed.purse as usize].year(t);
                        let paid = *due * rates.growth(&terms, social_levies);
                        euro_purses[listed.purse as usize] -= paid;
                        *(if terms.is_annuity { &mut euro.annuities } else { &mut euro.maturities }) += paid;
                    }
                    euro.reserve += euro_purses.iter().copied().sum::<Lanes>();
                }
            },
        );
    }
}
