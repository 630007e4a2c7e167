//! The synthetic savings fund: 25 yearly cohorts sold through three networks.

use std::io::{self, Write};

use super::assets::{Line, pick, write_bonds, write_counterparties, write_holdings};
use super::policy::{HEADER, Policy};
use super::project::{Project, Size, VALUATION_YEAR, Variety, cents};
use super::varied::Products;
use crate::math::random::Stream;
use crate::support::error::Result;

const COHORTS: usize = 25;

struct Network {
    name: &'static str,
    share: f64,
    median_savings: f64,
    loading: f64,
    euro_fee: f64,
    unit_fee: f64,
    profit_share: f64,
    last_credited_rate: f64,
    commission_on_reserve: f64,
}

#[rustfmt::skip]
const NETWORKS: [Network; 3] = [
    Network { name: "bank", share: 0.6, median_savings: 18_000.0, loading: 0.02, euro_fee: 0.007, unit_fee: 0.0085, profit_share: 0.85, last_credited_rate: 0.024, commission_on_reserve: 0.0025 },
    Network { name: "advisers", share: 0.28, median_savings: 45_000.0, loading: 0.03, euro_fee: 0.008, unit_fee: 0.0095, profit_share: 0.9, last_credited_rate: 0.026, commission_on_reserve: 0.0035 },
    Network { name: "online", share: 0.12, median_savings: 14_000.0, loading: 0.0, euro_fee: 0.006, unit_fee: 0.006, profit_share: 0.9, last_credited_rate: 0.027, commission_on_reserve: 0.0015 },
];

#[rustfmt::skip]
const HOLDINGS: [Line; 6] = [
    Line { id: "euro_large_caps", class: "equity", index: "equity", share: 0.055, standing: 1.38, income_yield: 0.03, equity_type: "long_term" },
    Line { id: "world_equity", class: "equity", index: "equity", share: 0.025, standing: 1.45, income_yield: 0.018, equity_type: "1" },
    Line { id: "small_caps", class: "equity", index: "equity", share: 0.01, standing: 0.92, income_yield: 0.02, equity_type: "1" },
    Line { id: "private_equity", class: "equity", index: "equity", share: 0.015, standing: 1.15, income_yield: 0.02, equity_type: "2" },
    Line { id: "offices", class: "property", index: "property", share: 0.045, standing: 1.04, income_yield: 0.04, equity_type: "1" },
    Line { id: "housing", class: "property", index: "property", share: 0.025, standing: 1.3, income_yield: 0.028, equity_type: "1" },
];

/// The rate, its basis and the years it has left. Old contracts guarantee a rate for life, and recent
/// ones only their capital before fees.
fn guarantee(cohort: usize) -> (f64, &'static str, &'static str) {
    match cohort {
        ..=2002 => (0.03, "net", ""),
        2003..=2005 => (0.025, "net", ""),
        2006..=2009 => (0.02, "net", "5"),
        2010..=2013 => (0.01, "net", "8"),
        2014..=2017 => (0.0, "net", ""),
        _ => (0.0, "gross", ""),
    }
}

fn draw_policy(random: &mut Stream, cohort: usize) -> Policy {
    let seniority = VALUATION_YEAR.saturating_sub(cohort);
    let network = &NETWORKS[pick(random, NETWORKS.iter().map(|network| network.share))];
    let sex = if random.uniform() < 0.52 { "F" } else { "M" };
    let age = (48.0 + 13.0 * random.normal()).clamp(18.0, 92.0 - seniority as f64) as usize + seniority;
    let savings = network.median_savings * libm::exp(1.1 * random.normal().min(3.5) + 0.015 * seniority as f64);
    // Unit-linked funds weigh more in recent sales.
    let has_units = random.uniform() < 0.85 - 0.022 * seniority as f64;
    let unit_share = if has_units { random.between(0.1, 0.7) } else { 0.0 };
    let (euro, unit) = (cents(savings * (1.0 - unit_share)), cents(savings * unit_share));
    let premium = if age < 62 && random.uniform() < 0.3 { 600.0 * (1 + random.index(5)) as f64 } else { 0.0 };
    let (euro_premium, unit_premium) = (cents(premium * (1.0 - unit_share)), cents(premium * unit_share));
    let premium_years = match age {
        _ if premium == 0.0 => 0,
        ..50 => 15,
        _ => 5,
    };
    let (guaranteed_rate, guarantee_basis, guarantee_years) = guarantee(cohort);
    Policy {
        cohort,
        sex,
        age,
        euro_reserve: euro,
        unit_reserve: unit,
        euro_premium,
        unit_premium,
        premium_years,
        premium_loading: network.loading,
        euro_fee: network.euro_fee,
        unit_fee: network.unit_fee,
        guaranteed_rate,
        guarantee_basis,
        guarantee_years,
        profit_share: network.profit_share,
        last_credited_rate: network.last_credited_rate.max(guaranteed_rate),
        lapse_table: network.name,
        commission_on_premium: cents(75.0 * network.loading) / 100.0,
        commission_on_reserve: network.commission_on_reserve,
        unit_index: None,
    }
}

/// Returns the total of the euro reserves.
fn write_policies(file: &mut dyn Write, count: usize, variety: Variety) -> io::Result<f64> {
    let mut random = Stream::new(VALUATION_YEAR as u64, 0);
    let mut products = (variety != Variety::Plain).then(Products::draw);
    writeln!(file, "{HEADER}{}", if products.is_some() { ",unit_index" } else { "" })?;
    let mut reserves = 0.0;
    for id in 1..=count {
        // Older cohorts have thinned out.
        let seniority = random.index(COHORTS).min(random.index(2 * COHORTS));
        let mut policy = draw_policy(&mut random, VALUATION_YEAR - seniority);
        if let Some(products) = &mut products {
            products.vary(&mut policy);
        }
        policy.write(file, id)?;
        reserves += policy.euro_reserve;
    }
    Ok(reserves)
}

pub fn write(project: &Project, size: Size, variety: Variety) -> Result<()> {
    let reserves = project.write("data/policies.csv", |file| write_policies(file, size.policies, variety))?;

    let ppb = [0.003, 0.003, 0.004, 0.006, 0.008, 0.007, 0.006, 0.004].map(|share| cents(share * reserves));
    let (capitalisation_reserve, own_funds) = (cents(0.014 * reserves), cents(0.11 * reserves));
    let book_value = reserves + ppb.iter().sum::<f64>() + capitalisation_reserve + own_funds;
    let mut random = Stream::new(VALUATION_YEAR as u64, 1);
    let bonds =
        project.write("data/bonds.csv", |file| write_bonds(file, &mut random, size.bonds, 0.795 * book_value))?;
    let holdings = project.write("data/holdings.csv", |file| write_holdings(file, &HOLDINGS, book_value))?;
    let cash = book_value - bonds - holdings;
    project.write("data/counterparties.csv", |file| write_counterparties(file, cash, reserves))?;
    project.write("data/balance_sheet.yaml", |file| {
        writeln!(file, "# Synthetic. Euros at the valuation date; the PPB is by vintage, newest first.")?;
        writeln!(file, "cash: {cash:.2}\nppb: {ppb:?}")?;
        writeln!(file, "capitalisation_reserve: {capitalisation_reserve}")
    })
}
