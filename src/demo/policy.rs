//! One line of the synthetic policy file.

use std::io::{self, Write};

use super::project::VALUATION_YEAR;

/// The columns of every book. A varied one adds `unit_index`.
pub const HEADER: &str = "policy_id,cohort,sex,age,seniority,euro_reserve,unit_reserve,euro_premium,unit_premium,\
    premium_years,premium_loading,euro_fee,unit_fee,guaranteed_rate,guarantee_basis,guarantee_years,profit_share,\
    last_credited_rate,lapse_table,commission_on_premium,commission_on_reserve";

/// Its fields are the columns of the same names.
pub struct Policy {
    /// The year of sale.
    pub cohort: usize,
    pub sex: &'static str,
    pub age: usize,
    pub euro_reserve: f64,
    pub unit_reserve: f64,
    pub euro_premium: f64,
    pub unit_premium: f64,
    pub premium_years: usize,
    pub premium_loading: f64,
    pub euro_fee: f64,
    pub unit_fee: f64,
    pub guaranteed_rate: f64,
    pub guarantee_basis: &'static str,
    /// Empty for life.
    pub guarantee_years: &'static str,
    pub profit_share: f64,
    pub last_credited_rate: f64,
    pub lapse_table: &'static str,
    pub commission_on_premium: f64,
    pub commission_on_reserve: f64,
    pub unit_index: Option<&'static str>,
}

impl Policy {
    pub fn seniority(&self) -> usize {
        VALUATION_YEAR - self.cohort
    }

    pub fn write(&self, file: &mut dyn Write, id: usize) -> io::Result<()> {
        let Self { cohort, sex, age, euro_reserve, unit_reserve, euro_premium, unit_premium, .. } = self;
        let Self { premium_years, premium_loading, euro_fee, unit_fee, profit_share, last_credited_rate, .. } = self;
        let Self { guaranteed_rate, guarantee_basis, guarantee_years, lapse_table, .. } = self;
        let Self { commission_on_premium, commission_on_reserve, .. } = self;
        let seniority = self.seniority();
        write!(
            file,
            "P{id:07},{cohort},{sex},{age},{seniority},{euro_reserve},{unit_reserve},{euro_premium},{unit_premium},\
            {premium_years},{premium_loading},{euro_fee},{unit_fee},{guaranteed_rate},{guarantee_basis},\
            {guarantee_years},{profit_share},{last_credited_rate},{lapse_table},{commission_on_premium:.4},\
            {commission_on_reserve}"
        )?;
        match self.unit_index {
            Some(index) => writeln!(file, ",{index}"),
            None => writeln!(file),
        }
    }
}
