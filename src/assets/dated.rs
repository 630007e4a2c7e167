//! A bond as it is quoted, with its date and its coupons through the year, turned into lines of whole years.

use chrono::{Months, NaiveDate};

use super::bond::{Bond, Coupon};

/// When a bond pays.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    /// u: the years to maturity.
    pub years: f64,
    /// m.
    pub coupons_per_year: u16,
    /// n: the coupons that are still to be paid.
    pub coupons_left: f64,
}

impl Schedule {
    /// From the years alone, n is `ceil(u·m)`.
    pub fn of_years(years: f64, coupons_per_year: u16) -> Self {
        // A coupon date that rounding has moved is still a coupon date.
        Self { years, coupons_per_year, coupons_left: (years * f64::from(coupons_per_year) - 1e-9).ceil() }
    }

    /// From dates, n follows the calendar: days over 365.25 would put a coupon that was paid today a little ahead.
    pub fn of_dates(today: NaiveDate, maturity: NaiveDate, coupons_per_year: u16) -> Self {
        let years = (maturity - today).num_days() as f64 / 365.25;
        let date = |earlier: u32| maturity.checked_sub_months(Months::new(earlier * 12 / u32::from(coupons_per_year)));
        let coupons_left = (0..).map_while(date).take_while(|date| *date > today).count() as f64;
        Self { years, coupons_per_year, coupons_left }
    }

    /// `(1 + rate/m)^m - 1`.
    pub fn yearly_rate(self, rate: f64) -> f64 {
        let coupons = f64::from(self.coupons_per_year);
        if coupons == 1.0 { rate } else { libm::pow(1.0 + rate / coupons, coupons) - 1.0 }
    }

    /// What a fixed coupon has earned since it was last paid, for 1 of nominal.
    pub fn accrued(self, rate: f64) -> f64 {
        let coupons = f64::from(self.coupons_per_year);
        rate / coupons * (self.coupons_left - self.years * coupons).max(0.0)
    }

    /// The lines of the whole years on either side of u, which share the bond so that their mean maturity is u. `bond` has
    /// its quoted rate, and its own maturity and market value are not read. The lines are worth `market_value` together if it
    /// is given, and else what the `prices` make them.
    pub fn lines(self, bond: &Bond, market_value: Option<f64>, prices: &[f64]) -> Vec<Bond> {
        let shorter = self.years.floor().max(1.0);
        let longer_share = (self.years - shorter).max(0.0);
        let line = |(maturity, share): (f64, f64)| {
            let mut line = Bond {
                nominal: bond.nominal * share,
                coupon_rate: self.yearly_rate(bond.coupon_rate),
                maturity: maturity as usize,
                book_value: bond.book_value * share,
                ..bond.clone()
            };
            line.market_value = line.risk_free_value(prices);
            line
        };
        let shares = [(shorter, 1.0 - longer_share), (shorter + 1.0, longer_share)];
        let mut lines: Vec<Bond> = shares.into_iter().filter(|(_, share)| *share > 0.0).map(line).collect();

        let principal =
            bond.nominal * if let Coupon::Indexed { ratio, .. } = bond.coupon { ratio.max(1.0) } else { 1.0 };
        if let Some(value) = market_value.or((self.years < 1.0).then_some(principal)) {
            let on_curve: f64 = lines.iter().map(|line| line.market_value).sum();
            for line in &mut lines {
                line.market_value = value * (line.market_value / on_curve);
            }
        }
        lines
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::assert_close;

    /// A flat curve at 3%, compounded continuously.
    fn prices() -> Vec<f64> {
        (0..=20).map(|years| libm::exp(-0.03 * f64::from(years))).collect()
    }

    fn bond(coupon: Coupon, coupon_rate: f64) -> Bond {
        let (id, nominal, book_value, market_value) = ("bond".into(), 100.0, 100.0, 0.0);
        Bond {
            id,
            nominal,
            coupon,
            coupon_rate,
            maturity: 1,
            book_value,
            market_value,
            credit_step: None,
            issuer: crate::assets::Issuer::Sovereign,
            ties: Default::default(),
        }
    }

    /// QuantLib gives 3% of 25 May 2033, at 31 December 2025, a dirty price of 101.4856, 1.8082 accrued and a duration of 6.631.
    #[test]
    fn two_lines_and_the_accrued_interest_are_near_the_dated_bond() {
        let date = |year, month, day| NaiveDate::from_ymd_opt(year, month, day).unwrap();
        let (schedule, prices) = (Schedule::of_dates(date(2025, 12, 31), date(2033, 5, 25), 1), prices());
        let (lines, accrued) =
            (schedule.lines(&bond(Coupon::Fixed, 0.03), None, &prices), 100.0 * schedule.accrued(0.03));
        let dirty = accrued + lines.iter().map(|line| line.market_value).sum::<f64>();
        let mut dated = 0.0;
        for line in &lines {
            dated += (1..)
                .zip(line.flows(&prices))
                .map(|(year, flow)| line.nominal * flow * prices[year] * year as f64)
                .sum::<f64>();
        }
        assert_eq!(Vec::from_iter(lines.iter().map(|line| line.maturity)), [7, 8]);
        assert_close(accrued, 1.8082, 0.03);
        assert_close(dirty, 101.4856, 0.03);
        assert_close(dated / dirty, 6.631, 0.03);
    }

    #[test]
    fn a_coupon_is_accrued_in_full_on_its_eve_and_not_at_all_on_its_day() {
        let date = |year, month, day| NaiveDate::from_ymd_opt(year, month, day).unwrap();
        for (year, coupons) in (2026..2040).flat_map(|year| [1, 2, 4, 12].map(|coupons| (year, coupons))) {
            let accrued = |today, maturity| Schedule::of_dates(today, maturity, coupons).accrued(0.06);
            let (coupon, three_days) = (0.06 / f64::from(coupons), 0.06 * 3.0 / 365.0);
            assert_close(accrued(date(2025, 12, 31), date(year, 12, 31)), 0.0, three_days);
            assert_close(accrued(date(2025, 12, 31), date(year, 1, 1)), coupon, three_days);
        }
    }

    #[test]
    fn five_years_floating_at_half_a_point_over() {
        let lines = Schedule::of_years(5.0, 1).lines(&bond(Coupon::Floating, 0.005), None, &prices());
        assert_close(lines[0].market_value, 102.286_885, 5e-7);
        // Its spread duration is that of a fixed bond at the forward rate plus the margin.
        let fixed = Bond { coupon: Coupon::Fixed, coupon_rate: libm::exp(0.03) - 0.995, ..lines[0].clone() };
        assert_close(lines[0].modified_duration(&prices()), fixed.modified_duration(&prices()), 1e-10);
    }

    #[test]
    fn an_index_cannot_take_the_principal_below_par() {
        let value = |ratio: f64| {
            let indexed = bond(Coupon::Indexed { ratio, inflation: 0.02 }, 0.01);
            Schedule::of_years(2.0, 1).lines(&indexed, None, &[1.0; 3])[0].market_value
        };
        assert_close(value(1.5), 1.53 + 1.5606 + 156.06, 1e-10);
        assert_close(value(0.5), 0.51 + 0.5202 + 100.0, 1e-10);
    }

    #[test]
    fn a_bond_of_under_a_year_is_one_line_at_its_principal() {
        let schedule = Schedule::of_years(0.25, 4);
        let lines = schedule.lines(&bond(Coupon::Fixed, 0.04), None, &prices());
        assert_eq!((lines.len(), lines[0].maturity, lines[0].market_value, schedule.accrued(0.04)), (1, 1, 100.0, 0.0));
        assert_close(lines[0].coupon_rate, 0.040_604_01, 1e-12);
    }
}
