//! What deaths, the term and retirement do to a contract, year by year. None of it depends on the scenario.

use super::Contract;
use super::mortality::annuity_factors;
use super::shock::Shock;
use crate::math::share;

/// One year of one contract, as shares.
#[derive(Clone, Copy, Debug, Default)]
pub struct LifeYear {
    /// q, with its factor and any stress.
    pub death_rate: f64,
    /// The share of the policies that goes on to the next year, before lapses.
    pub policies_kept: f64,
    /// The share of the base that is paid on death.
    pub paid_on_death: f64,
    /// The share of the base that stays, before lapses. What neither stays nor is paid is the mortality result.
    pub kept: f64,
    /// The share of the credited reserve that is paid at the year end, as a maturity or an annuity.
    pub paid_out: f64,
}

/// The years of a contract, up to the horizon or to the last that it can reach.
///
/// `tabled` holds the table's death rates from the holder's age on, and `factor` multiplies them.
pub fn life_years(contract: &Contract, tabled: &[f64], factor: f64, shock: &Shock, horizon: usize) -> Vec<LifeYear> {
    let annuities = contract.pension.as_ref().map(|pension| annuity_factors(tabled, pension.technical_rate));
    let retirement = contract.years_to_retirement().map_or(usize::MAX, usize::from);
    let death_benefit = contract.pension.as_ref().is_none_or(|pension| pension.death_benefit);
    let mut years = Vec::with_capacity(horizon);
    for year in 1..=horizon {
        let table_rate = tabled.get(year - 1).copied().unwrap_or(1.0);
        let q = if table_rate >= 1.0 { 1.0 } else { shock.death_rate(table_rate * factor, year).min(1.0) };
        let matures = contract.term.is_some_and(|term| year >= term.into());
        let policies_kept = if matures { 0.0 } else { 1.0 - q };
        years.push(match &annuities {
            // The survivors' reserves are those that the table expects: S = B·(1 - q)/p(x).
            Some(annuities) if year > retirement => LifeYear {
                death_rate: q,
                policies_kept,
                paid_on_death: 0.0,
                kept: share(1.0 - q, 1.0 - table_rate),
                paid_out: 1.0 / (1.0 + annuities.get(year).unwrap_or(&0.0)),
            },
            _ => LifeYear {
                death_rate: q,
                policies_kept,
                paid_on_death: if death_benefit { q } else { 0.0 },
                kept: 1.0 - q,
                paid_out: matures.into(),
            },
        });
        if policies_kept == 0.0 {
            break;
        }
    }
    years
}
