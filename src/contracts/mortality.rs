//! Period and generational life tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Sex;

/// Yearly death rates from a first age. Past the last age, nobody survives.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct DeathRates {
    pub first_age: usize,
    pub rates: Vec<f64>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum LifeTable {
    #[default]
    Absent,
    Period(DeathRates),
    /// By birth year.
    Generational(BTreeMap<i32, DeathRates>),
}

/// Why a table has no rate for a life.
#[derive(Debug, thiserror::Error)]
pub enum Uncovered {
    #[error("no mortality table is given for this contract")]
    Table,
    #[error("the mortality table has no generation born in {0}")]
    Generation(i32),
    #[error("age {age} is outside the mortality table, which runs from age {first} to {last}")]
    Age { age: usize, first: usize, last: usize },
}

impl LifeTable {
    /// The death rates at `age`, `age + 1` and so on. A generation later than the last uses the last.
    pub fn rates(&self, birth_year: i32, age: usize) -> Result<&[f64], Uncovered> {
        let DeathRates { first_age, rates } = match self {
            Self::Absent => return Err(Uncovered::Table),
            Self::Period(rates) => rates,
            Self::Generational(generations) => {
                let last = generations.last_key_value().map_or(birth_year, |(year, _)| *year);
                generations.get(&birth_year.min(last)).ok_or(Uncovered::Generation(birth_year))?
            }
        };
        match age.checked_sub(*first_age) {
            Some(offset) if offset < rates.len() => Ok(&rates[offset..]),
            _ => Err(Uncovered::Age { age, first: *first_age, last: (first_age + rates.len()).saturating_sub(1) }),
        }
    }
}

/// A table for each sex.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mortality {
    pub male: Arc<LifeTable>,
    pub female: Arc<LifeTable>,
}

impl Mortality {
    pub fn of(&self, sex: Sex) -> &LifeTable {
        match sex {
            Sex::Male => &self.male,
            Sex::Female => &self.female,
        }
    }
}

/// The value of 1 paid at each year end for life, `a(x) = p(x)·(1 + a(x+1))/(1 + i)`, at each age of
/// `death_rates` and at the one after, where it is 0.
pub fn annuity_factors(death_rates: &[f64], technical_rate: f64) -> Vec<f64> {
    let mut factors = vec![0.0; death_rates.len() + 1];
    for (age, rate) in death_rates.iter().enumerate().rev() {
        factors[age] = (1.0 - rate) * (1.0 + factors[age + 1]) / (1.0 + technical_rate);
    }
    factors
}
