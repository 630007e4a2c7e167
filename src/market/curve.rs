//! The zero-coupon curve.

use crate::support::setting::MOST_YEARS;

/// Zero-coupon prices, log-linear between knots. Beyond the last knot, the last forward rate continues.
#[derive(Clone, Debug, PartialEq)]
pub struct Curve {
    /// Maturity in years and logarithm of the price, from (0, 0), by rising maturity.
    knots: Vec<(f64, f64)>,
}

impl Curve {
    pub(super) fn from_logarithms(knots: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self { knots: std::iter::once((0.0, 0.0)).chain(knots).collect() }
    }

    /// From at least one (maturity, price), by rising maturity.
    pub fn from_prices(prices: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::from_logarithms(prices.into_iter().map(|(maturity, price)| (maturity, libm::log(price))))
    }

    /// From at least one (maturity, annually compounded rate), by rising maturity.
    pub fn from_rates(rates: impl IntoIterator<Item = (f64, f64)>) -> Self {
        Self::from_logarithms(rates.into_iter().map(|(maturity, rate)| (maturity, -maturity * libm::log1p(rate))))
    }

    pub fn flat(rate: f64) -> Self {
        Self::from_rates([(1.0, rate)])
    }

    pub(super) fn log_price(&self, maturity: f64) -> f64 {
        let after = self.knots.partition_point(|(years, _)| *years < maturity).clamp(1, self.knots.len() - 1);
        let ((t0, y0), (t1, y1)) = (self.knots[after - 1], self.knots[after]);
        y1 + (y1 - y0) * (maturity - t1) / (t1 - t0)
    }

    /// Today's price of 1 paid in `maturity` years.
    pub fn price(&self, maturity: f64) -> f64 {
        if maturity == 0.0 { 1.0 } else { libm::exp(self.log_price(maturity)) }
    }

    /// The prices for 0, 1, ... `last` years.
    pub fn prices(&self, last: usize) -> Vec<f64> {
        (0..=last).map(|maturity| self.price(maturity as f64)).collect()
    }

    /// The annually compounded zero rate.
    pub fn rate(&self, maturity: f64) -> f64 {
        libm::expm1(-self.log_price(maturity) / maturity)
    }

    /// With `shift` added to the zero rate of every knot.
    pub fn shifted(&self, shift: f64) -> Self {
        Self::from_rates(self.maturities().map(|maturity| (maturity, self.rate(maturity) + shift)))
    }

    /// With `spread` added to the zero rate of every knot and whole year up to `until`, and the same forward rates after.
    pub fn with_spread(&self, spread: f64, until: usize) -> Self {
        if spread == 0.0 {
            return self.clone();
        }
        // The year after `until` is a knot too, so that the forward rate which continues for ever has no spread.
        let mut maturities: Vec<f64> = self.maturities().chain((1..=until + 1).map(|year| year as f64)).collect();
        maturities.sort_by(f64::total_cmp);
        maturities.dedup();
        Self::from_logarithms(maturities.into_iter().map(|maturity| {
            let reach = maturity.min(until as f64);
            let with_spread = -reach * libm::log1p(self.rate(reach) + spread);
            (maturity, with_spread + self.log_price(maturity) - self.log_price(reach))
        }))
    }

    /// The curve that this one implies for a year later.
    pub fn forward(&self) -> Self {
        let mut later: Vec<f64> = self.maturities().filter(|maturity| *maturity > 1.0).collect();
        if later.is_empty() {
            later.push(2.0);
        }
        Self::from_logarithms(
            later.into_iter().map(|maturity| (maturity - 1.0, self.log_price(maturity) - self.log_price(1.0))),
        )
    }

    /// (maturity, zero rate) at each knot.
    pub fn knot_rates(&self) -> Vec<(f64, f64)> {
        self.maturities().map(|maturity| (maturity, self.rate(maturity))).collect()
    }

    /// The curve with these zero rates at each whole year.
    pub fn by_year(rate: impl Fn(f64) -> f64) -> Self {
        Self::from_rates((1..=MOST_YEARS).map(|years| (years as f64, rate(years as f64))))
    }

    /// The maturities of the knots.
    pub fn maturities(&self) -> impl Iterator<Item = f64> {
        self.knots[1..].iter().map(|(years, _)| *years)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    #[test]
    fn interpolates_log_linearly_and_continues_the_last_forward() {
        let curve = Curve::from_prices([(1.0, 0.98), (3.0, 0.9)]);
        assert_close(curve.price(0.5), 0.98_f64.sqrt(), 1e-15);
        assert_close(curve.price(2.0), (0.98_f64 * 0.9).sqrt(), 1e-15);
        assert_close(curve.price(5.0), 0.9 * 0.9 / 0.98, 1e-15);
        assert_close(Curve::flat(-0.005).rate(40.0), -0.005, 1e-15);
    }

    #[test]
    fn a_spread_raises_zero_rates_up_to_its_term_and_no_later_forward_rate() {
        let flat = Curve::flat(0.02).with_spread(0.005, 20);
        for years in [1.0_f64, 7.0, 20.0, 21.0, 60.0] {
            let price = libm::pow(1.025, -years.min(20.0)) * libm::pow(1.02, -(years - 20.0).max(0.0));
            assert_close(flat.price(years), price, 1e-13);
        }

        let sloped = Curve::from_rates([(0.5, 0.01), (5.0, 0.02), (30.0, 0.03), (40.0, 0.028)]);
        let raised = sloped.with_spread(0.003, 12);
        for maturity in [0.5, 1.0, 5.0, 8.0, 12.0] {
            assert_close(raised.rate(maturity), sloped.rate(maturity) + 0.003, 1e-14);
        }
        for maturity in [12.0, 12.5, 29.5, 40.0, 100.0] {
            let forward = |curve: &Curve| curve.price(maturity) / curve.price(maturity + 1.0);
            assert_close(forward(&raised), forward(&sloped), 1e-13);
        }
        assert_eq!(sloped.with_spread(0.0, 12), sloped);
    }
}
