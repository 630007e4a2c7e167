//! What a trace starts from: the contract, its tables, and what the fund did in the scenario.

use crate::contracts::Contract;
use crate::contracts::lapse::LapseRates;
use crate::contracts::life::LifeYear;
use crate::contracts::terms::{TermSet, TermsYear};
use crate::projection::basis::Basis;
use crate::projection::by_policy::{FundPath, PathYear, unshared_parts};
use crate::projection::{Position, Projection};
use crate::support::error::Result;

pub struct Given<'a> {
    pub position: &'a Position,
    pub contract: &'a Contract,
    pub basis: Basis,
    /// Until the contract's last, or to the horizon if it bears the payments of a fund with no euro money.
    pub years: Vec<GivenYear<'a>>,
}

pub struct GivenYear<'a> {
    pub t: usize,
    pub life: LifeYear,
    pub lapses: LapseRates,
    /// None for a contract with no euro money.
    pub terms: Option<TermsYear>,
    /// The premiums and top-ups of the year, if every policy were still in force.
    pub euro_premium: f64,
    pub unit_premium: f64,
    /// None for a contract with no units.
    pub index_growth: Option<f64>,
    /// The contract's part of [`PathYear::unshared`].
    pub unshared_part: f64,
    /// Its figures are in the lane `lane`.
    pub fund: &'a PathYear,
    pub lane: usize,
}

impl<'a> Given<'a> {
    /// For the contract at the place `row` of the book.
    pub fn new(projection: &Projection<'a>, row: usize, path: &'a FundPath, lane: usize) -> Result<Self> {
        let (position, contract) = (projection.position, &projection.position.book.contracts[row]);
        let basis = Basis::of(position, &(contract.cohort.clone(), contract.kind()), position.horizon());
        let index = basis.unit_fund(contract)?.map(|fund| fund.index);
        let mut lives = basis.life_years(contract)?;
        let mut unshared_part = 0.0;
        if path.has_unshared() {
            unshared_part = unshared_parts(projection)[row];
            lives.resize(position.horizon(), LifeYear::default());
        }
        let year = |(elapsed, (life, fund)): (usize, (LifeYear, &'a PathYear))| {
            let pays = f64::from(elapsed < basis.premium_years(contract));
            let size = pays * libm::pow(contract.premium_drift(), elapsed as f64);
            let [euro_premium, unit_premium] = [contract.euro, contract.unit]
                .map(|account| account.premium * size + if elapsed == 0 { account.top_up } else { 0.0 });
            GivenYear {
                t: elapsed + 1,
                life,
                lapses: basis.lapse_rates(contract, elapsed as u16),
                terms: TermSet::of(contract).map(|terms| terms.year(elapsed + 1)),
                euro_premium,
                unit_premium,
                index_growth: index.map(|index| fund.index_growth[index][lane]),
                unshared_part,
                fund,
                lane,
            }
        };
        let years = lives.into_iter().zip(&path.years).enumerate().map(year).collect();
        Ok(Self { position, contract, basis, years })
    }
}
