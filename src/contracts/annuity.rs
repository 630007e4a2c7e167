//! What 1 a year of annuity is worth, with its reversion, its instalments and its loading. docs/pensions.md has the formulas.

use super::Pension;
use super::mortality::annuity_factors;

/// The chances of being alive of a member and of their spouse, who both were when the annuity started: x and y.
#[derive(Clone, Copy, Debug)]
pub struct Alive {
    pub member: f64,
    pub spouse: f64,
}

/// A figure for each state of a couple in which the annuity is paid.
#[derive(Clone, Copy, Debug, Default)]
pub struct ByState {
    pub both: f64,
    pub member_alone: f64,
    pub spouse_alone: f64,
}

impl ByState {
    pub fn total(self) -> f64 {
        self.both + self.member_alone + self.spouse_alone
    }
}

impl Alive {
    pub fn states(self) -> ByState {
        let Self { member, spouse } = self;
        ByState { both: member * spouse, member_alone: member * (1.0 - spouse), spouse_alone: (1.0 - member) * spouse }
    }
}

/// An annuity from its start, on the tables alone.
pub struct Annuity {
    /// ρ.
    reversion_rate: f64,
    /// f.
    early_share: f64,
    loading: f64,
    technical_rate: f64,
    /// By years elapsed: the values in arrears on each life, and on the two together.
    member: Vec<f64>,
    spouse: Vec<f64>,
    joint: Vec<f64>,
}

impl Annuity {
    /// The death rates run from the start of the annuity. With no reversion, the spouse has none.
    pub fn new(pension: &Pension, member_rates: &[f64], spouse_rates: &[f64]) -> Self {
        let first_death = |(member, spouse): (&f64, &f64)| 1.0 - (1.0 - member) * (1.0 - spouse);
        let joint_rates: Vec<f64> = member_rates.iter().zip(spouse_rates).map(first_death).collect();
        let [member, spouse, joint] =
            [member_rates, spouse_rates, &joint_rates].map(|rates| annuity_factors(rates, pension.technical_rate));
        Self {
            reversion_rate: pension.reversion.map_or(0.0, |reversion| reversion.rate),
            early_share: pension.early_share(),
            loading: pension.annuity_loading,
            technical_rate: pension.technical_rate,
            member,
            spouse,
            joint,
        }
    }

    /// A spouse who would get nothing counts as absent.
    pub fn at_start(&self) -> Alive {
        Alive { member: 1.0, spouse: f64::from(self.reversion_rate > 0.0) }
    }

    /// V, once some years have elapsed.
    pub fn reserve(&self, elapsed: usize, alive: Alive) -> ByState {
        let [member, spouse, joint] =
            [&self.member, &self.spouse, &self.joint].map(|values| values.get(elapsed).copied().unwrap_or(0.0));
        let (chances, loaded) = (alive.states(), 1.0 + self.loading);
        ByState {
            both: loaded * chances.both * (member + self.early_share + self.reversion_rate * (spouse - joint)),
            member_alone: loaded * chances.member_alone * (member + self.early_share),
            spouse_alone: loaded * chances.spouse_alone * self.reversion_rate * (spouse + self.early_share),
        }
    }

    pub fn opening_reserve(&self) -> f64 {
        self.reserve(0, self.at_start()).total()
    }

    /// W: a year's instalments at its end. The first part follows those who were alive at its start, and the second
    /// those who still are.
    pub fn instalments(&self, before: Alive, after: Alive) -> [f64; 2] {
        let paid = |alive: Alive| alive.member + self.reversion_rate * alive.states().spouse_alone;
        [self.early_share * (1.0 + self.technical_rate) * paid(before), (1.0 - self.early_share) * paid(after)]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contracts::{Reversion, Sex};
    use crate::math::assert_close;

    /// Makeham's law of the standard ultimate survival model, from age 65.
    fn death_rates() -> Vec<f64> {
        let force = |age: f64| 0.000_22 + 2.7e-6 * libm::pow(1.124, age) * 0.124 / libm::log(1.124);
        (65..140).map(|age| 1.0 - libm::exp(-force(age.into()))).collect()
    }

    #[test]
    fn values_at_65_and_five_percent() {
        let single = Pension {
            retirement_age: 65,
            premium_growth: 0.0,
            premium_drop: 0.0,
            technical_rate: 0.05,
            annuity_guaranteed_rate: None,
            annuity_fee: 0.0,
            annuity_commission: 0.0,
            death_benefit: true,
            reversion: None,
            payments_per_year: 1,
            paid_in_advance: false,
            annuity_loading: 0.0,
            lump_sum_share: 0.0,
        };
        let reversion = Some(Reversion { rate: 0.6, spouse_age: 65, spouse_sex: Sex::Female });
        for (pension, value) in [
            (single, 12.549_790),
            (Pension { reversion, ..single }, 13.669_810),
            (Pension { payments_per_year: 4, ..single }, 12.924_790),
            (Pension { paid_in_advance: true, annuity_loading: 0.03, ..single }, 1.03 * 13.549_790),
        ] {
            assert_close(Annuity::new(&pension, &death_rates(), &death_rates()).opening_reserve(), value, 5e-7);
        }
    }
}
