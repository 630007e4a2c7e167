//! What contracts must share to be merged.
//!
//! [`CellKey::of`] names every field of a contract. A new field does not compile until it is in a key, or is
//! set aside there with the reason why merging stays exact.

use rustc_hash::FxHashMap;

use crate::contracts::lapse::LastSteps;
use crate::contracts::{Account, Contract, GuaranteeBasis, Pension, Sex, Terms};

/// A rate as its bits, so that it can be compared and hashed.
type Bits = u64;

/// What two contracts must share to be in one cell: all that decides how they react to a scenario.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct CellKey<'a> {
    cohort: &'a str,
    /// Absent for rows with no euro money, which have no use for their terms.
    terms: Option<TermsKey>,
    /// Present where lapses react to the credited rate.
    dynamic_lapse: Option<DynamicLapseKey>,
    lapse_table: Option<LapseTableKey<'a>>,
    pension: Option<PensionKey>,
}

impl<'a> CellKey<'a> {
    /// `last_steps` is by lapse table, and `lapses_react` says whether the assumptions have dynamic lapses.
    pub fn of(contract: &'a Contract, last_steps: &FxHashMap<&str, LastSteps>, lapses_react: bool) -> Self {
        let Contract {
            cohort,
            age,
            seniority,
            terms,
            last_credited_rate,
            lapse_table,
            pension,
            // It only names the row in messages.
            id: _,
            // In the `LifeKey`.
            sex: _,
            term: _,
            // In the `PotKey`.
            premium_years: _,
            unit_index: _,
            unit_fee: _,
            // Added up: by pot for money, and by life for policies.
            euro: euro @ Account { reserve: _, premium: _, top_up: _ },
            unit: Account { reserve: _, premium: _, top_up: _ },
            count: _,
            // Applied to each row's own amounts, before they are added up.
            premium_loading: _,
            commission_on_premium: _,
            commission_on_reserve: _,
            unit_cost_share: _,
        } = contract;
        let lapse_table = lapse_table.as_deref().and_then(|name| {
            let last = last_steps.get(name)?;
            Some(LapseTableKey { name, seniority: last.seniority.min(*seniority), age: last.age.min(*age) })
        });
        Self {
            cohort,
            terms: (euro.total() > 0.0).then(|| TermsKey::of(terms)),
            dynamic_lapse: (lapses_react && contract.has_dynamic_lapse())
                .then(|| DynamicLapseKey { last_credited_rate: last_credited_rate.map(f64::to_bits) }),
            lapse_table,
            pension: pension.as_deref().map(|pension| PensionKey::of(pension, *age)),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct TermsKey {
    fee: Bits,
    guaranteed_rate: Bits,
    guarantee_basis: GuaranteeBasis,
    guarantee_years: Option<u16>,
    profit_share: Bits,
    target_rate: Option<Bits>,
    bonus_rate: Bits,
}

impl TermsKey {
    fn of(terms: &Terms) -> Self {
        let Terms { fee, guaranteed_rate, guarantee_basis, guarantee_years, profit_share, target_rate, bonus_rate } =
            *terms;
        Self {
            fee: fee.to_bits(),
            guaranteed_rate: guaranteed_rate.to_bits(),
            guarantee_basis,
            // A guarantee of 0 is the same before and after it ends.
            guarantee_years: guarantee_years.filter(|_| guaranteed_rate != 0.0),
            profit_share: profit_share.to_bits(),
            target_rate: target_rate.map(f64::to_bits),
            bonus_rate: bonus_rate.to_bits(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct DynamicLapseKey {
    last_credited_rate: Option<Bits>,
}

/// A lapse table, with the seniority and the age as far as it tells them apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct LapseTableKey<'a> {
    name: &'a str,
    seniority: u16,
    age: u16,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PensionKey {
    years_to_retirement: u16,
    annuity_guarantee: Bits,
    annuity_fee: Bits,
}

impl PensionKey {
    fn of(pension: &Pension, age: u16) -> Self {
        let Pension {
            retirement_age,
            annuity_fee,
            // Here through `annuity_guarantee`.
            annuity_guaranteed_rate: _,
            // In the `LifeKey`.
            technical_rate: _,
            death_benefit: _,
            // In the `PotKey`, as the drift of premiums.
            premium_growth: _,
            premium_drop: _,
            // Applied to each row's own amounts, before they are added up.
            annuity_commission: _,
        } = *pension;
        Self {
            years_to_retirement: retirement_age.saturating_sub(age),
            annuity_guarantee: pension.annuity_guarantee().to_bits(),
            annuity_fee: annuity_fee.to_bits(),
        }
    }
}

/// What two contracts of a cell must share to die, mature and retire alike: all that `life_years` reads.
#[derive(PartialEq, Eq, Hash)]
pub struct LifeKey {
    sex: Sex,
    age: u16,
    term: Option<u16>,
    /// Absent for savings, like the next.
    death_benefit: Option<bool>,
    technical_rate: Option<Bits>,
}

impl LifeKey {
    pub fn of(contract: &Contract) -> Self {
        let pension = contract.pension.as_deref();
        Self {
            sex: contract.sex,
            age: contract.age,
            term: contract.term,
            death_benefit: pension.map(|pension| pension.death_benefit),
            technical_rate: pension.map(|pension| pension.technical_rate.to_bits()),
        }
    }
}

/// What two amounts of a cell must share to be in one pot.
#[derive(Clone, Copy, PartialEq)]
pub struct PotKey<'a> {
    /// `None` for euros.
    pub fund: Option<UnitFund<'a>>,
    pub premiums: PremiumPattern,
}

#[derive(Clone, Copy, PartialEq)]
pub struct UnitFund<'a> {
    pub index: &'a str,
    pub fee: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub struct PremiumPattern {
    /// How many yearly premiums are left.
    pub years: usize,
    /// The factor from one to the next.
    pub drift: f64,
}

impl PremiumPattern {
    /// That of opening reserves.
    pub const NONE: Self = Self { years: 0, drift: 1.0 };
}
