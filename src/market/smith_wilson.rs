//! The Smith-Wilson curve, which prices liquid instruments exactly and then tends to an ultimate forward rate.
//!
//! ```text
//! P(t) = exp(-ω·t)·(1 + Σ H(t, u)·Qb(u))      ω = ln(1 + ultimate forward rate)
//! H(t, u) = α·min(t, u) - exp(-α·max(t, u))·sinh(α·min(t, u))
//! ```
//!
//! The sum runs over the instruments' payment dates u. `tests/end_to_end/curves.rs` compares it
//! with closed forms and with EIOPA's published curves.

use super::Curve;
use crate::math::matrix::{self, dot};
use crate::support::setting::MOST_YEARS;

/// How near the forward intensity must be to ω at the convergence point: one basis point.
const CONVERGED: f64 = 1e-4;
/// Alpha is solved in millionths, as EIOPA publishes it, from 0.05 to 1.
const ALPHA_UNIT: f64 = 1e6;
const ALPHAS: std::ops::RangeInclusive<u32> = 50_000..=1_000_000;
const ALPHA_STRIDE: usize = 10_000;
/// How far the curve may misprice an instrument of nominal 1 before the fit is refused.
const PRICING_ERROR: f64 = 1e-8;

/// Prices, and the payments that they buy.
pub struct Instruments {
    /// Every payment date, in years, rising.
    dates: Vec<f64>,
    /// By instrument, then date.
    payments: Vec<Vec<f64>>,
    prices: Vec<f64>,
}

impl Instruments {
    /// From (maturity, annually compounded rate), by rising maturity.
    pub fn zero_coupons(rates: &[(f64, f64)]) -> Self {
        Self {
            dates: rates.iter().map(|(maturity, _)| *maturity).collect(),
            payments: matrix::from_fn(rates.len(), |bond, date| f64::from(bond == date)),
            prices: rates.iter().map(|(maturity, rate)| libm::pow(1.0 + rate, -maturity)).collect(),
        }
    }

    /// From (number of coupons, yearly par rate), with `frequency` coupons a year. Each is worth 1.
    pub fn par_swaps(swaps: &[(usize, f64)], frequency: usize) -> Self {
        let periods = 1..=swaps.iter().map(|(coupons, _)| *coupons).max().unwrap_or(0);
        let payments = |&(coupons, rate): &(usize, f64)| {
            let paid = |period| f64::from(period <= coupons) * rate / frequency as f64 + f64::from(period == coupons);
            periods.clone().map(paid).collect()
        };
        Self {
            dates: periods.clone().map(|period| period as f64 / frequency as f64).collect(),
            payments: swaps.iter().map(payments).collect(),
            prices: vec![1.0; swaps.len()],
        }
    }
}

/// A fitted curve.
pub struct SmithWilson {
    /// The speed of convergence, per year.
    pub alpha: f64,
    omega: f64,
    dates: Vec<f64>,
    qb: Vec<f64>,
}

/// `exp(-α·late)·sinh(α·early)`.
fn decay(alpha: f64, early: f64, late: f64) -> f64 {
    -0.5 * libm::exp(-alpha * (late - early)) * libm::expm1(-2.0 * alpha * early)
}

/// H(t, u) for each date u.
fn wilson(alpha: f64, t: f64, dates: &[f64]) -> Vec<f64> {
    dates.iter().map(|u| alpha * t.min(*u) - decay(alpha, t.min(*u), t.max(*u))).collect()
}

impl SmithWilson {
    /// From (date, Qb), by rising date.
    pub fn from_qb(vector: &[(f64, f64)], ultimate_rate: f64, alpha: f64) -> Self {
        let (dates, qb) = vector.iter().copied().unzip();
        Self { alpha, omega: libm::log1p(ultimate_rate), dates, qb }
    }

    /// Solves `Qᵀ·H·Q·b = prices - Qᵀ·1`, where Q holds the payments discounted at ω. `None` if
    /// the instruments are too alike for the curve to price them all.
    pub fn fit(instruments: &Instruments, ultimate_rate: f64, alpha: f64) -> Option<Self> {
        let (Instruments { dates, payments, prices }, omega) = (instruments, libm::log1p(ultimate_rate));
        let discounts: Vec<f64> = dates.iter().map(|date| libm::exp(-omega * date)).collect();
        let discounted = |paid: &Vec<f64>| paid.iter().zip(&discounts).map(|(amount, by)| amount * by).collect();
        let q: Vec<Vec<f64>> = payments.iter().map(discounted).collect();
        let h: Vec<Vec<f64>> = dates.iter().map(|date| wilson(alpha, *date, dates)).collect();
        let hq: Vec<Vec<f64>> = q.iter().map(|paid| h.iter().map(|row| dot(row, paid)).collect()).collect();
        let lower = matrix::cholesky(&matrix::from_fn(q.len(), |row, column| dot(&q[row], &hq[column])));

        let mut b: Vec<f64> = prices.iter().zip(&q).map(|(price, paid)| price - paid.iter().sum::<f64>()).collect();
        for row in 0..b.len() {
            b[row] = (b[row] - dot(&lower[row][..row], &b[..row])) / lower[row][row];
        }
        for row in (0..b.len()).rev() {
            let known: f64 = (row + 1..b.len()).map(|later| lower[later][row] * b[later]).sum();
            b[row] = (b[row] - known) / lower[row][row];
        }
        let qb = (0..dates.len()).map(|date| q.iter().zip(&b).map(|(paid, b)| paid[date] * b).sum()).collect();

        let fitted = Self { alpha, omega, dates: dates.clone(), qb };
        let zeros: Vec<f64> = dates.iter().map(|date| fitted.price(*date)).collect();
        let is_priced = |(paid, price): (&Vec<f64>, &f64)| (dot(paid, &zeros) - price).abs() <= PRICING_ERROR;
        payments.iter().zip(prices).all(is_priced).then_some(fitted)
    }

    /// The fit with the least alpha that converges by `point` years, if there is one.
    pub fn converging(instruments: &Instruments, ultimate_rate: f64, point: f64) -> Option<Self> {
        let attempt = |alpha: u32| {
            Self::fit(instruments, ultimate_rate, f64::from(alpha) / ALPHA_UNIT)
                .filter(|fitted| fitted.price(point) > 0.0 && fitted.gap(point) <= CONVERGED)
        };
        // The gap need not fall steadily, so the first stride that converges is found before bisecting.
        let mut enough = ALPHAS.step_by(ALPHA_STRIDE).find(|alpha| attempt(*alpha).is_some())?;
        let mut too_low = (enough - ALPHA_STRIDE as u32).max(ALPHAS.start() - 1);
        while enough - too_low > 1 {
            let middle = too_low.midpoint(enough);
            if attempt(middle).is_some() { enough = middle } else { too_low = middle }
        }
        attempt(enough)
    }

    /// Today's price of 1 paid in `maturity` years.
    fn price(&self, maturity: f64) -> f64 {
        libm::exp(-self.omega * maturity) * (1.0 + dot(&wilson(self.alpha, maturity, &self.dates), &self.qb))
    }

    /// The distance from the forward intensity to ω, at a maturity past the last payment.
    fn gap(&self, maturity: f64) -> f64 {
        let slopes: Vec<f64> = self.dates.iter().map(|date| self.alpha * decay(self.alpha, *date, maturity)).collect();
        (dot(&slopes, &self.qb) * libm::exp(-self.omega * maturity) / self.price(maturity)).abs()
    }

    /// The curve through its prices at each whole year and each payment date, or else the first
    /// maturity whose price is not positive.
    pub fn curve(&self) -> Result<Curve, f64> {
        let between_years = self.dates.iter().copied().filter(|date| (date - date.round()).abs() > 1e-6);
        let mut maturities: Vec<f64> = (1..=MOST_YEARS).map(|year| year as f64).chain(between_years).collect();
        maturities.sort_by(f64::total_cmp);
        let knot = |maturity| Some((maturity, self.price(maturity))).filter(|knot| knot.1 > 0.0).ok_or(maturity);
        maturities.into_iter().map(knot).collect::<Result<Vec<_>, _>>().map(Curve::from_prices)
    }
}
