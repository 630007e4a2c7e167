//! Synthetic portfolios. Most bonds were bought when rates were lower, so they stand at a loss.

use std::io::{self, Write};

use super::project::cents;
use super::tables;
use crate::math::random::Stream;

/// Issuer, rating, spread over the curve, and share of the lines.
const ISSUERS: [(&str, &str, f64, f64); 5] = [
    ("sovereign", "AA-", 0.004, 0.45),
    ("covered", "AAA", 0.003, 0.06),
    ("corporate", "AA", 0.005, 0.12),
    ("corporate", "A", 0.007, 0.22),
    ("corporate", "BBB", 0.011, 0.15),
];

/// For each of those, what its groups are called and how many there are.
const GROUPS: [(&str, usize); 5] = [("state", 3), ("mortgage_bank", 3), ("agency", 6), ("bank", 12), ("company", 14)];

/// The place of a draw among shares that add up to 1.
pub fn pick(random: &mut Stream, shares: impl IntoIterator<Item = f64>) -> usize {
    let (mut left, mut picked) = (random.uniform(), 0);
    for (place, share) in shares.into_iter().enumerate() {
        picked = place;
        left -= share;
        if left < 0.0 {
            break;
        }
    }
    picked
}

/// Roughly the ten-year government rate some years ago.
fn past_rate(years_ago: usize) -> f64 {
    [0.033, 0.03, 0.029, 0.018, 0.002, 0.001, 0.003, 0.008, 0.008, 0.006, 0.009, 0.017, 0.022, 0.026, 0.033, 0.035]
        [years_ago]
}

/// Writes `count` bonds worth about `book_value`, and returns their exact book value.
pub fn write_bonds(file: &mut dyn Write, random: &mut Stream, count: usize, book_value: f64) -> io::Result<f64> {
    writeln!(
        file,
        "bond_id,issuer,rating,nominal,coupon_rate,maturity,book_value,market_value,issuer_group,exposure_currency"
    )?;
    let (curve, mut groups) = (tables::curve(), Stream::new(count as u64, 9));
    let sizes: Vec<f64> = (0..count).map(|_| random.between(0.3, 1.7)).collect();
    let (scale, mut total) = (book_value / sizes.iter().sum::<f64>(), 0.0);
    for (line, size) in sizes.iter().enumerate() {
        let kind = pick(random, ISSUERS.map(|issuer| issuer.3));
        let ((issuer, rating, spread, _), (sector, group_count)) = (ISSUERS[kind], GROUPS[kind]);
        // The first groups are the largest.
        let group = 1 + groups.index(group_count).min(groups.index(group_count));
        let longest = if issuer == "sovereign" { 25 } else { 12 };
        let maturity = 1 + random.index(longest).min(random.index(2 * longest));
        let coupon_rate = (800.0 * (past_rate(random.index(16)) + spread)).round() / 800.0;
        let book_value = cents(size * scale);
        let nominal = cents(book_value / random.between(0.985, 1.025));
        let discount = |years: usize| libm::pow(1.0 + curve.rate(years as f64) + spread, -(years as f64));
        let market_value = nominal * (coupon_rate * (1..=maturity).map(discount).sum::<f64>() + discount(maturity));
        let id = line + 1;
        write!(file, "B{id:04},{issuer},{rating},{nominal},{coupon_rate},{maturity},{book_value},{market_value:.2}")?;
        writeln!(file, ",{sector}_{group},EUR")?;
        total += book_value;
    }
    Ok(total)
}

/// A line of equity or property.
pub struct Line {
    pub id: &'static str,
    pub class: &'static str,
    pub index: &'static str,
    /// Of the fund's book value.
    pub share: f64,
    /// Market value over book value.
    pub standing: f64,
    pub income_yield: f64,
    pub equity_type: &'static str,
}

/// Writes the lines of a fund with this book value, and returns their own.
pub fn write_holdings(file: &mut dyn Write, lines: &[Line], fund_book_value: f64) -> io::Result<f64> {
    writeln!(
        file,
        "holding_id,class,index,book_value,market_value,income_yield,equity_type,issuer_group,exposure_currency"
    )?;
    let mut total = 0.0;
    for Line { id, class, index, share, standing, income_yield, equity_type } in lines {
        let book_value = cents(share * fund_book_value);
        let (market_value, currency) = (book_value * standing, if *id == "world_equity" { "USD" } else { "EUR" });
        writeln!(file, "{id},{class},{index},{book_value},{market_value:.2},{income_yield},{equity_type},,{currency}")?;
        total += book_value;
    }
    Ok(total)
}

/// The banks that hold the cash, and what is owed to a fund with these reserves.
pub fn write_counterparties(file: &mut dyn Write, cash: f64, reserves: f64) -> io::Result<()> {
    writeln!(file, "name,type,rating,exposure,overdue")?;
    for (name, kind, rating, exposure, overdue) in [
        ("bank_1", 1, "A", 0.6 * cash, false),
        ("bank_2", 1, "A", 0.3 * cash, false),
        ("agency_1", 1, "AA", 0.1 * cash, false),
        ("policy_loans", 2, "", 0.004 * reserves, false),
        ("brokers", 2, "", 0.001 * reserves, false),
        ("brokers", 2, "", 0.0001 * reserves, true),
    ] {
        writeln!(file, "{name},{kind},{rating},{:.2},{overdue}", exposure.max(0.0))?;
    }
    Ok(())
}
