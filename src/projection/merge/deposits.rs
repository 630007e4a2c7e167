//! A contract's money, split by the pots that it goes to.

use super::keys::{PotKey, PremiumPattern};
use crate::contracts::{Account, Contract};
use crate::math::Exact;
use crate::projection::basis::Basis;
use crate::projection::bundle::UnitFund;
use crate::support::error::Result;

/// What one contract puts in one pot.
#[derive(Clone, Copy)]
pub struct Deposit {
    pub pot: PotKey,
    pub reserve: f64,
    /// The first premium, before its loading.
    pub premium: f64,
}

/// Each account has what is paid once, and a yearly premium. Those of 0 are left out.
#[inline(always)]
pub fn deposits(contract: &Contract, basis: &Basis) -> Result<impl Iterator<Item = Deposit> + use<>> {
    let yearly = PremiumPattern { years: basis.premium_years(contract), drift: Exact(contract.premium_drift()) };
    let fund = basis.unit_fund(contract)?;
    let of_account = |fund: Option<UnitFund>, Account { reserve, premium, top_up }: Account| {
        let (once, each_year) = match yearly.years {
            0 => (top_up, 0.0),
            1 => (top_up + premium, 0.0),
            _ => (top_up, premium),
        };
        [
            Deposit { pot: PotKey { fund, premiums: PremiumPattern::SINGLE }, reserve, premium: once },
            Deposit { pot: PotKey { fund, premiums: yearly }, reserve: 0.0, premium: each_year },
        ]
    };
    let ([euro, euro_yearly], [unit, unit_yearly]) = (of_account(None, contract.euro), of_account(fund, contract.unit));
    Ok([euro, euro_yearly, unit, unit_yearly].into_iter().filter(|deposit| deposit.reserve + deposit.premium > 0.0))
}
