//! What contracts must share to be merged.
//!
//! [`CellKey::of`] names every field of a contract. A new field does not compile until it is in a key, or is
//! set aside there with the reason why merging stays exact.

use rustc_hash::FxHashMap;

use crate::contracts::lapse::LastSteps;
use crate::contracts::terms::TermSet;
use crate::contracts::{Account, Contract, Kind, Pension, Reversion, Sex};
use crate::math::Exact;
use crate::projection::bundle::UnitFund;

/// What two contracts must share to be in one cell: all that decides how they react to a scenario.
///
/// Cells are sorted by their keys. That puts those of a bundle together, then those of a purse, and then, as far as
/// one order can, those that have the same lapse rates in a year.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CellKey<'a> {
    pub cohort: &'a str,
    pub kind: Kind,
    /// Absent for rows with no euro money, which have no use for their terms.
    pub terms: Option<TermSet>,
    pub lapses: LapseKey<'a>,
}

/// All that decides a contract's tabled lapse rates.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LapseKey<'a> {
    /// Nobody lapses after them.
    years_to_retirement: Option<u16>,
    table: Option<LapseTableKey<'a>>,
}

/// A lapse table, with the seniority and the age as far as it tells them apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
struct LapseTableKey<'a> {
    name: &'a str,
    seniority: u16,
    age: u16,
}

/// The last steps of each lapse table, by its name.
pub type TableEnds<'a> = FxHashMap<&'a str, LastSteps>;

impl<'a> LapseKey<'a> {
    pub fn of(contract: &'a Contract, ends: &TableEnds) -> Self {
        let table = contract.lapse_table.as_deref().and_then(|name| {
            let last = ends.get(name)?;
            Some(LapseTableKey {
                name,
                seniority: last.seniority.min(contract.seniority),
                age: last.age.min(contract.age),
            })
        });
        Self { years_to_retirement: contract.years_to_retirement(), table }
    }
}

impl<'a> CellKey<'a> {
    pub fn of(contract: &'a Contract, ends: &TableEnds) -> Self {
        let Contract {
            cohort,
            // It only names the row in messages.
            id: _,
            // In the `TermSet`.
            terms: _,
            // In the `LapseKey`.
            seniority: _,
            lapse_table: _,
            // In the `LifeKey`.
            age: _,
            sex: _,
            term: _,
            mortality_table: _,
            // In the `PotKey`.
            premium_years: _,
            unit_index: _,
            unit_fee: _,
            unit_fund_cost: _,
            unit_retrocession: _,
            // Added up: by pot for money, and by cell for policies.
            euro: Account { reserve: _, premium: _, top_up: _ },
            unit: Account { reserve: _, premium: _, top_up: _ },
            count: _,
            // Applied to each row's own amounts, before they are added up.
            last_credited_rate: _,
            premium_loading: _,
            commission_on_premium: _,
            commission_on_reserve: _,
            unit_cost_share: _,
            cost_per_policy: _,
            // `LifeKey::of` names its fields.
            pension: _,
        } = contract;
        Self { cohort, kind: contract.kind(), terms: TermSet::of(contract), lapses: LapseKey::of(contract, ends) }
    }
}

/// What two contracts of a bundle must share to die, mature and retire alike: all that `life_years` reads.
#[derive(PartialEq, Eq, Hash)]
pub struct LifeKey<'a> {
    table: Option<&'a str>,
    sex: Sex,
    age: u16,
    term: Option<u16>,
    pension: Option<PensionLifeKey>,
}

#[derive(PartialEq, Eq, Hash)]
struct PensionLifeKey {
    years_to_retirement: u16,
    death_benefit: bool,
    technical_rate: Exact,
    /// Its rate, and the spouse's age and sex.
    reversion: Option<(Exact, u16, Sex)>,
    early_share: Exact,
    annuity_loading: Exact,
    lump_sum_share: Exact,
}

impl<'a> LifeKey<'a> {
    pub fn of(contract: &'a Contract) -> Self {
        let of_pension = |pension: &Pension| {
            let Pension {
                retirement_age,
                death_benefit,
                technical_rate,
                reversion,
                lump_sum_share,
                // In the early share.
                payments_per_year: _,
                paid_in_advance: _,
                annuity_loading,
                // In the `TermSet`.
                annuity_fee: _,
                annuity_guaranteed_rate: _,
                // In the `PotKey`, as the drift of premiums.
                premium_growth: _,
                premium_drop: _,
                // Applied to each row's own amounts, before they are added up.
                annuity_commission: _,
            } = *pension;
            let years_to_retirement = retirement_age.saturating_sub(contract.age);
            PensionLifeKey {
                years_to_retirement,
                death_benefit,
                technical_rate: Exact(technical_rate),
                reversion: reversion
                    .map(|Reversion { rate, spouse_age, spouse_sex }| (Exact(rate), spouse_age, spouse_sex)),
                early_share: Exact(pension.early_share()),
                annuity_loading: Exact(annuity_loading),
                lump_sum_share: Exact(lump_sum_share),
            }
        };
        let pension = contract.pension.as_deref().map(of_pension);
        Self {
            table: contract.mortality_table.as_deref(),
            sex: contract.sex,
            age: contract.age,
            term: contract.term,
            pension,
        }
    }
}

/// What two amounts of a cell must share to be in one pot.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PotKey {
    /// `None` for euros.
    pub fund: Option<UnitFund>,
    pub premiums: PremiumPattern,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PremiumPattern {
    /// The factor from one yearly premium to the next. It sorts first, so that pots which differ only by N are neighbours.
    pub drift: Exact,
    /// N: how many are paid.
    pub years: usize,
}

impl PremiumPattern {
    /// That of opening reserves and top-ups.
    pub const SINGLE: Self = Self { years: 1, drift: Exact(1.0) };

    /// The premium of year t, where the first is 1.
    #[inline(always)]
    pub fn at(self, t: usize) -> f64 {
        match self.drift.0 {
            _ if t > self.years => 0.0,
            1.0 => 1.0,
            drift => libm::pow(drift, (t - 1) as f64),
        }
    }
}
