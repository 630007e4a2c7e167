//! Phase 5: the credited rates and the PPB.

use super::cells::{EuroPot, TermsYear};
use super::exits::pay_out;
use super::flows::Flows;
use super::fund::{Fund, Money};
use super::management::{Crediting, Target};
use super::provisions::Provisions;
use crate::math::Lanes;
use crate::math::dispatch::vectorised;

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

/// The contractual rate, and the gap from there to the target.
#[inline(always)]
fn due_and_gap(pot: &EuroPot, year: &TermsYear, book_yield: Lanes, competitor_rate: Lanes) -> (Lanes, Lanes) {
    let due = (book_yield * pot.profit_share - year.fee).max(year.guarantee);
    (due, (pot.target_rate.map_or(competitor_rate, Lanes::from) - due).positive())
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
            Crediting::Fixed {} => self.credit_pots(
                t,
                #[inline(always)]
                |pot, year| ((year.guarantee + pot.bonus_rate).into(), Lanes::ZERO),
            ),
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
        self.credit_pots(
            t,
            #[inline(always)]
            move |pot, year| {
                let (due, gap) = due_and_gap(pot, year, book_yield, competitor_rate);
                let shared = book_yield * pot.profit_share.max(financial_share) - year.fee;
                (due + reach * gap + beyond_target, (year.guarantee - shared).positive())
            },
        );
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
                for (bundle, money) in self.projection.bundles.iter().zip(&self.money) {
                    let Some(year) = bundle.years.get(t - 1) else { continue };
                    for ((pot, terms), staying) in bundle.euro_pots.iter().zip(&year.terms).zip(&money.euro_pots) {
                        let (due, gap) = due_and_gap(pot, terms, book_yield, competitor_rate);
                        owed += due * *staying;
                        need += gap * *staying;
                    }
                }
                Claims { book_yield, legal, owed, need }
            },
        )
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
        let mean = self.past_returns.iter().copied().sum::<Lanes>() / self.past_returns.len() as f64;
        let mut kept = Lanes::ZERO;
        for (bundle, money) in self.projection.bundles.iter().zip(&self.money) {
            let terms = bundle.years.get(t - 1).into_iter().flat_map(|year| &year.terms);
            kept += terms
                .zip(&money.euro_pots)
                .map(|(terms, staying)| *staying * (market_return - terms.fee))
                .sum::<Lanes>();
        }
        self.credit_pots(
            t,
            #[inline(always)]
            |_, year| ((mean - year.fee).max(year.guarantee), (year.guarantee + year.fee - mean).positive()),
        );
        let credited: Lanes = self.cohorts.iter().map(|cohort| cohort.euro.interest).sum();
        self.ppb = vec![(self.total_ppb() + kept - credited).positive()];
    }

    /// Credits each euro pot, and pays what is due at t. `rates` gives the credited rate, and the part of
    /// it that is the cost of the guarantee.
    fn credit_pots(&mut self, t: usize, rates: impl Fn(&EuroPot, &TermsYear) -> (Lanes, Lanes)) {
        let (bundles, cohorts) = (self.projection.bundles.iter().zip(&mut self.money), &mut self.cohorts);
        vectorised(
            #[inline(always)]
            move || {
                for (bundle, Money { euro_pots, credited, .. }) in bundles {
                    let Some(year) = bundle.years.get(t - 1) else { continue };
                    let ([mut interest, mut guaranteed, mut cost], credited) = ([Lanes::ZERO; 3], &mut credited[..]);
                    for ((pot, terms), reserve) in bundle.euro_pots.iter().zip(&year.terms).zip(&mut *euro_pots) {
                        let ((rate, guarantee_cost), staying) = (rates(pot, terms), *reserve);
                        interest += staying * rate;
                        guaranteed += staying * terms.guarantee;
                        cost += staying * guarantee_cost;
                        (*reserve, credited[pot.cell]) = (staying + staying * rate, rate);
                    }
                    let cohort = &mut cohorts[bundle.cohort];
                    cohort.euro.interest += interest;
                    cohort.detail.guaranteed_on_staying += guaranteed;
                    cohort.detail.guarantee_cost += cost;
                    pay_out(&year.euro, euro_pots, &mut cohort.euro);
                }
            },
        );
    }
}
