//! The synthetic pension fund: two Article 83 schemes, with members at work and in retirement.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use super::assets::{Line, pick, write_bonds, write_holdings};
use super::project::{Project, VALUATION_YEAR, cents};
use super::tables::{LAST_AGE, death_rate};
use crate::math::random::Stream;
use crate::support::error::Result;

const MEMBERS: usize = 2_000;
const BONDS: usize = 80;
const AGES: RangeInclusive<usize> = 25..=89;
const RETIREMENT_AGE: usize = 64;
/// Book own funds over reserves.
const OWN_FUNDS_SHARE: f64 = 0.08;

struct Scheme {
    name: &'static str,
    share: f64,
    /// The youngest member's.
    first_age: usize,
    median_premium: f64,
    guaranteed_rate: f64,
    technical_rate: f64,
}

/// The first is closed to new members.
#[rustfmt::skip]
const SCHEMES: [Scheme; 2] = [
    Scheme { name: "1998", share: 0.55, first_age: 48, median_premium: 4_200.0, guaranteed_rate: 0.01, technical_rate: 0.02 },
    Scheme { name: "2012", share: 0.45, first_age: *AGES.start(), median_premium: 3_000.0, guaranteed_rate: 0.0, technical_rate: 0.005 },
];

#[rustfmt::skip]
const HOLDINGS: [Line; 3] = [
    Line { id: "euro_equity", class: "equity", index: "euro_equity", share: 0.13, standing: 1.08, income_yield: 0.035, equity_type: "1" },
    Line { id: "world_equity", class: "equity", index: "world_equity", share: 0.04, standing: 1.1, income_yield: 0.025, equity_type: "1" },
    Line { id: "offices", class: "property", index: "property", share: 0.03, standing: 1.05, income_yield: 0.04, equity_type: "1" },
];

/// One column per generation, from its age at the valuation date. Each lives longer than the one before.
fn write_generations(file: &mut dyn Write, modal_age_of_1960: f64) -> io::Result<()> {
    let generations = VALUATION_YEAR - AGES.end()..=VALUATION_YEAR - AGES.start();
    write!(file, "age")?;
    for born in generations.clone() {
        write!(file, ",qx_{born}")?;
    }
    for age in *AGES.start()..=LAST_AGE {
        write!(file, "\n{age}")?;
        for born in generations.clone() {
            match age {
                _ if born + age < VALUATION_YEAR => write!(file, ",")?,
                LAST_AGE => write!(file, ",1")?,
                _ => write!(file, ",{:.5}", death_rate(age, modal_age_of_1960 + 0.11 * (born as f64 - 1960.0)))?,
            }
        }
    }
    writeln!(file)
}

const HEADER: &str = "member_id,cohort,sex,age,retirement_age,reserve,annual_premium,premium_growth,premium_drop,\
    premium_loading,fee,guaranteed_rate,technical_rate,profit_share,commission_on_premium,commission_on_reserve";

/// Writes one member, and returns the reserve.
fn write_member(file: &mut dyn Write, random: &mut Stream, id: usize) -> io::Result<f64> {
    let Scheme { name, first_age, median_premium, guaranteed_rate, technical_rate, .. } =
        SCHEMES[pick(random, SCHEMES.map(|scheme| scheme.share))];
    let sex = if random.uniform() < 0.45 { "F" } else { "M" };
    let age = first_age + random.index(AGES.end() + 1 - first_age);
    let contribution = median_premium * libm::exp(0.5 * random.normal().clamp(-3.0, 3.0));
    // A reserve builds up until retirement, and the annuity then draws it down.
    let years_paid = (age.min(RETIREMENT_AGE) + 1 - AGES.start()) as f64;
    let left = libm::exp(-0.035 * age.saturating_sub(RETIREMENT_AGE) as f64);
    let reserve = cents(contribution * years_paid * left);
    let premium = if age < RETIREMENT_AGE { contribution.round() } else { 0.0 };
    writeln!(
        file,
        "M{id:04},{name},{sex},{age},{RETIREMENT_AGE},{reserve},{premium},0.015,0.02,0.01,0.005,{guaranteed_rate},\
        {technical_rate},0.9,0.003,0.0005"
    )?;
    Ok(reserve)
}

pub fn write(project: &Project) -> Result<()> {
    for (sex, modal_age) in [("male", 92.0), ("female", 95.5)] {
        project.write(&format!("data/pensions/mortality_{sex}.csv"), |file| write_generations(file, modal_age))?;
    }
    let mut random = Stream::new(VALUATION_YEAR as u64, 2);
    let reserves: f64 = project.write("data/pensions/members.csv", |file| {
        writeln!(file, "{HEADER}")?;
        (1..=MEMBERS).map(|id| write_member(file, &mut random, id)).sum()
    })?;

    let book_value = (1.0 + OWN_FUNDS_SHARE) * reserves;
    let mut random = Stream::new(VALUATION_YEAR as u64, 3);
    let bonds =
        project.write("data/pensions/bonds.csv", |file| write_bonds(file, &mut random, BONDS, 0.78 * book_value))?;
    let holdings = project.write("data/pensions/holdings.csv", |file| write_holdings(file, &HOLDINGS, book_value))?;
    project.write("data/pensions/balance_sheet.yaml", |file| {
        writeln!(file, "# Synthetic. Euros at the valuation date.\ncash: {:.2}", book_value - bonds - holdings)
    })
}
