//! What deaths, the term and retirement do to a contract, year by year. None of it depends on the scenario.

use super::Contract;
use super::annuity::{Alive, Annuity, ByState};
use super::shock::Shock;
use crate::math::share;

/// One year of one contract, as shares.
#[derive(Clone, Copy, Debug, Default)]
pub struct LifeYear {
    /// q, with its factor and any stress. With a reversion, it is the rate at which the last of the two dies.
    pub death_rate: f64,
    /// The share of the policies that goes on to the next year, before lapses.
    pub policies_kept: f64,
    /// The share of the base that is paid on death.
    pub paid_on_death: f64,
    /// The share of the base that stays, before lapses. What neither stays nor is paid is the mortality result.
    pub kept: f64,
    /// The share of the credited reserve that is paid at the year end, as a maturity or an annuity.
    pub paid_out: f64,
    /// The part of `kept` that an annuity pays early in the year, whoever dies.
    pub paid_early: f64,
}

/// The tables' death rates of a contract, and what changes them.
#[derive(Clone, Copy)]
pub struct Deaths<'a> {
    /// From the valuation date.
    pub holder: &'a [f64],
    /// From the start of the annuity; none without a reversion.
    pub spouse: &'a [f64],
    pub factor: f64,
    pub shock: &'a Shock,
}

impl Deaths<'_> {
    /// q in a year from 1, given the table's rate if it has one.
    fn rate(&self, tabled: Option<&f64>, year: usize) -> f64 {
        tabled.filter(|rate| **rate < 1.0).map_or(1.0, |rate| self.shock.death_rate(rate * self.factor, year).min(1.0))
    }

    /// Who is left after a year, of an annuity that started at the end of the year `start`.
    fn after(&self, before: Alive, year: usize, start: usize) -> Alive {
        Alive {
            member: before.member * (1.0 - self.rate(self.holder.get(year - 1), year)),
            spouse: before.spouse * (1.0 - self.rate(self.spouse.get(year - 1 - start), year)),
        }
    }
}

/// The years of a contract, up to the horizon or to the last that it can reach.
pub fn life_years(contract: &Contract, deaths: Deaths, horizon: usize) -> Vec<LifeYear> {
    let retirement = contract.years_to_retirement().map_or(usize::MAX, usize::from);
    let pension = contract.pension.as_deref();
    let mut years = Vec::with_capacity(horizon);
    for year in 1..=horizon.min(retirement) {
        let q = deaths.rate(deaths.holder.get(year - 1), year);
        let matures = match pension {
            Some(pension) if year == retirement => pension.lump_sum_share,
            _ => contract.term.is_some_and(|term| year >= term.into()).into(),
        };
        years.push(LifeYear {
            death_rate: q,
            policies_kept: (1.0 - q) * (1.0 - matures),
            paid_on_death: if pension.is_none_or(|pension| pension.death_benefit) { q } else { 0.0 },
            kept: 1.0 - q,
            paid_out: matures,
            paid_early: 0.0,
        });
        if years[year - 1].policies_kept == 0.0 {
            return years;
        }
    }
    let Some(pension) = pension.filter(|_| retirement < horizon) else { return years };

    let annuity = Annuity::new(pension, deaths.holder.get(retirement..).unwrap_or_default(), deaths.spouse);
    let (mut before, mut opening) = (annuity.at_start(), annuity.opening_reserve());
    for year in retirement + 1..=horizon {
        let after = deaths.after(before, year, retirement);
        let ([early, late], closing) =
            (annuity.instalments(before, after), annuity.reserve(year - retirement, after).total());
        let (needed, held) = (early + late + closing, (1.0 + pension.technical_rate) * opening);
        let policies_kept = after.states().total() / before.states().total();
        years.push(LifeYear {
            death_rate: 1.0 - policies_kept,
            policies_kept,
            paid_on_death: 0.0,
            kept: share(needed, held),
            paid_out: if closing == 0.0 { 1.0 } else { (early + late) / needed },
            paid_early: share(early, held),
        });
        if policies_kept == 0.0 {
            break;
        }
        (before, opening) = (after, closing);
    }
    years
}

/// How year 1 splits an annuity in payment that has a reversion: its policies, then its reserve, in any unit.
pub fn states_after_a_year(contract: &Contract, deaths: Deaths) -> Option<[ByState; 2]> {
    let in_payment = contract.years_to_retirement() == Some(0);
    let pension = contract.pension.as_deref().filter(|pension| in_payment && pension.reversion.is_some())?;
    let annuity = Annuity::new(pension, deaths.holder, deaths.spouse);
    let alive = deaths.after(annuity.at_start(), 1, 0);
    Some([alive.states(), annuity.reserve(1, alive)])
}
