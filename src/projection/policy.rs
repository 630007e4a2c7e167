//! One contract in one scenario, as docs/model.md writes it. The fund's projection gives it each year's rates.

use super::Year;
use super::basis::Basis;
use crate::contracts::Contract;
use crate::contracts::terms::TermSet;
use crate::support::error::Result;

/// A contract at the end of year 1.
pub struct AfterAYear {
    /// The share of its policies that is left.
    pub in_force: f64,
    pub euro_reserve: f64,
    pub unit_reserve: f64,
    /// None if it has no euro money.
    pub credited: Option<f64>,
}

/// In the first lane of `year`.
pub fn after_a_year(contract: &Contract, basis: &Basis, year: &Year) -> Result<AfterAYear> {
    let (life, lapses) = (basis.life_years(contract)?[0], basis.lapse_rates(contract, 0));
    let not_lapsed = 1.0 - basis.first_lapse(contract, lapses.total);
    let left = life.kept * not_lapsed * (1.0 - lapses.partial) * (1.0 - life.paid_out);
    let pays_premium = f64::from(basis.premium_years(contract) > 0);
    let [euro_base, unit_base] = [contract.euro, contract.unit].map(|account| {
        account.reserve + (account.top_up + pays_premium * account.premium) * (1.0 - contract.premium_loading)
    });
    let credited = TermSet::of(contract).map(|terms| year.rates.credited(&terms.year(1))[0]);
    let unit_growth = if unit_base > 0.0 { year.index_growth[basis.unit_index(contract)?][0] } else { 1.0 };
    Ok(AfterAYear {
        in_force: life.policies_kept * not_lapsed,
        euro_reserve: euro_base * left * (1.0 + credited.unwrap_or(0.0)),
        unit_reserve: unit_base * left * (1.0 - contract.unit_fee) * unit_growth,
        credited,
    })
}
