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
    let terms = TermSet::of(contract).map(|terms| terms.year(1));
    let credited = terms.map(|terms| year.rates.credited(&terms)[0]);
    let euro_growth = terms.map_or(1.0, |terms| year.rates.growth(&terms, basis.social_levies)[0]);
    let unit_growth = basis.unit_fund(contract)?.map_or(1.0, |fund| fund.growth(&year.index_growth)[0]);
    Ok(AfterAYear {
        in_force: life.policies_kept * not_lapsed,
        euro_reserve: euro_base * left * euro_growth,
        unit_reserve: unit_base * left * unit_growth,
        credited,
    })
}
