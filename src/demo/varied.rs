//! A savings book with a real insurer's variety: sixty products of unequal size, each sold for twelve of the last
//! 36 years, with negotiated fees, and lapses by network and by seniority up to 30 years.

use std::io::{self, Write};

use super::assets::pick;
use super::policy::Policy;
use super::project::VALUATION_YEAR;
use crate::math::random::Stream;

const PRODUCTS: usize = 60;
const FIRST_LAUNCH: usize = 1990;
const YEARS_ON_SALE: usize = 12;
/// The share of policies whose euro fee is 10 or 20 basis points below their product's.
const NEGOTIATED: f64 = 0.1;

/// Each network's lapse table, and the level of its total surrenders.
const NETWORKS: [(&str, f64); 3] = [("bank", 1.0), ("advisers", 0.85), ("online", 1.2)];
/// The first age of each band, and its factor on total surrenders.
const AGE_BANDS: [(usize, f64); 5] = [(0, 1.3), (40, 1.0), (55, 0.9), (70, 0.7), (80, 0.8)];

struct Product {
    launch: usize,
    network: &'static str,
    /// On euro reserves, in basis points.
    fee: usize,
    profit_share: f64,
}

/// The products, and the draws that give each policy its terms.
pub struct Products {
    products: Vec<Product>,
    /// Of the policies. The product of rank n has 1/n of the first one's.
    shares: Vec<f64>,
    random: Stream,
}

fn from_basis_points(points: usize) -> f64 {
    points as f64 / 1e4
}

/// The rate that is guaranteed for life, and its basis, by year of sale.
fn guarantee(sold: usize) -> (f64, &'static str) {
    match sold {
        ..=1995 => (0.035, "net"),
        1996..=1999 => (0.03, "net"),
        2000..=2004 => (0.025, "net"),
        2005..=2009 => (0.02, "net"),
        2010..=2013 => (0.01, "net"),
        2014..=2017 => (0.0, "net"),
        _ => (0.0, "gross"),
    }
}

impl Products {
    pub fn draw() -> Self {
        let mut random = Stream::new(VALUATION_YEAR as u64, 4);
        let last_launch = VALUATION_YEAR + 1 - YEARS_ON_SALE;
        let product = |_| Product {
            launch: FIRST_LAUNCH + random.index(last_launch + 1 - FIRST_LAUNCH),
            network: NETWORKS[random.index(NETWORKS.len())].0,
            fee: 50 + 5 * random.index(11),
            profit_share: [0.85, 0.9, 0.95, 1.0][random.index(4)],
        };
        let products = (0..PRODUCTS).map(product).collect();
        let sizes = (1..=PRODUCTS).map(|rank| 1.0 / rank as f64);
        let total: f64 = sizes.clone().sum();
        Self { products, shares: sizes.map(|size| size / total).collect(), random }
    }

    /// Makes a policy one of a product. Its amounts are kept, so the fund's assets still match.
    pub fn vary(&mut self, policy: &mut Policy) {
        let random = &mut self.random;
        let product = &self.products[pick(random, self.shares.iter().copied())];
        policy.cohort = product.launch + random.index(YEARS_ON_SALE);
        policy.age = policy.age.max(policy.seniority() + 18);
        let rebate = if random.uniform() < NEGOTIATED { 10 * (1 + random.index(2)) } else { 0 };
        policy.euro_fee = from_basis_points(product.fee - rebate);
        policy.unit_fee = from_basis_points(product.fee + 10);
        policy.unit_index = Some(["equity", "equity", "property"][random.index(3)]);
        if policy.premium_years > 0 {
            policy.premium_years = 1 + random.index(20);
        }
        (policy.guaranteed_rate, policy.guarantee_basis) = guarantee(policy.cohort);
        policy.guarantee_years = "";
        policy.profit_share = product.profit_share;
        // Each third of the savings that is in units earned a bonus of 30 basis points.
        let tier = (3.0 * policy.unit_reserve / (policy.unit_reserve + policy.euro_reserve + 1.0)) as usize;
        policy.last_credited_rate = from_basis_points(310 - product.fee + 30 * tier).max(policy.guaranteed_rate);
        policy.lapse_table = product.network;
    }
}

/// Total surrenders rise to a peak after the eighth anniversary, and fall back to 3%.
pub fn write_lapses(file: &mut dyn Write, by_age: bool) -> io::Result<()> {
    let bands: &[(usize, f64)] = if by_age { &AGE_BANDS } else { &[(0, 1.0)] };
    writeln!(file, "table,seniority,age,total_rate,partial_rate")?;
    for (table, level) in NETWORKS {
        for seniority in 0..=30 {
            let years = f64::from(seniority);
            let rate = if seniority < 8 { 0.015 + 0.002 * years } else { 0.03 + 0.035 * libm::pow(0.8, years - 8.0) };
            for (age, factor) in bands {
                writeln!(file, "{table},{seniority},{age},{:.5},0.015", level * factor * rate)?;
            }
        }
    }
    Ok(())
}
