//! The basic curve, and the curves after the two rate shocks (Articles 166 and 167).

use crate::market::Curve;
use crate::market::liquid::{Convergence, LiquidCurve};
use crate::math::share;
use crate::stages::shared::risks::market::{Extrapolated, FinishedCurve, Interest};

/// The volatility adjustment that a curve holds. It is never shocked.
#[derive(Clone)]
pub enum Adjustment {
    /// One amount at every maturity.
    Flat(f64),
    /// What the curve has beyond this basic one.
    Published(Curve),
    /// The curve is made from these.
    Liquid(LiquidCurve),
}

impl Adjustment {
    /// The curve without it, unless there is none.
    pub fn basic_curve(&self, curve: &Curve) -> Option<Curve> {
        match self {
            Self::Flat(amount) => (*amount != 0.0).then(|| curve.shifted(-amount)),
            Self::Published(basic) => Some(basic.clone()),
            Self::Liquid(liquid) => (liquid.volatility_adjustment != 0.0).then(|| liquid.without_adjustment().curve()),
        }
    }

    /// Its amount at one year.
    pub fn amount(&self, curve: &Curve) -> f64 {
        match self {
            Self::Flat(amount) => *amount,
            Self::Published(basic) => curve.rate(1.0) - basic.rate(1.0),
            Self::Liquid(liquid) => liquid.volatility_adjustment,
        }
    }

    /// The basic rates at each whole year.
    fn basic_rates(&self, curve: &Curve) -> Curve {
        match self {
            Self::Flat(amount) => Curve::by_year(|maturity| curve.rate(maturity) - amount),
            Self::Published(_) | Self::Liquid(_) => self.basic_curve(curve).unwrap_or_else(|| curve.clone()),
        }
    }
}

/// A column of rows that start with a maturity: linear between them, and flat outside.
fn interpolated<const N: usize>(rows: &[[f64; N]], column: usize, maturity: f64) -> f64 {
    let after = rows.partition_point(|row| row[0] < maturity).min(rows.len() - 1);
    let (low, high) = (rows[after.saturating_sub(1)], rows[after]);
    low[column] + share(maturity - low[0], high[0] - low[0]).clamp(0.0, 1.0) * (high[column] - low[column])
}

/// The curves after a rise and after a fall.
pub fn shocked(curve: &Curve, adjustment: &Adjustment, figures: &Interest) -> [Curve; 2] {
    let basic = adjustment.basic_rates(curve);
    let Some(extrapolated) = &figures.extrapolated else {
        let relative = |column: usize, maturity: f64| interpolated(&figures.shocks.0, column, maturity);
        return [
            Curve::by_year(|at| curve.rate(at) + (relative(1, at) * basic.rate(at).abs()).max(figures.least_rise)),
            Curve::by_year(|at| curve.rate(at) - relative(2, at) * basic.rate(at).max(0.0)),
        ];
    };
    let liquid = match adjustment {
        Adjustment::Liquid(liquid) => liquid.clone(),
        Adjustment::Flat(_) | Adjustment::Published(_) => taken_as_liquid(&basic, &extrapolated.finished_curve),
    };
    let [up, down] = shocked_liquid(&liquid, figures, extrapolated).map(|shocked| shocked.curve());
    // The curve keeps what it has beyond the extrapolation, which is nothing if it was made by it.
    let before = liquid.curve();
    let moved = |after: &Curve, maturity: f64| after.rate(maturity) + (curve.rate(maturity) - before.rate(maturity));
    [
        Curve::by_year(|at| moved(&up, at)),
        Curve::by_year(|at| moved(&down, at).max(interpolated(&extrapolated.floor.0, 1, at))),
    ]
}

/// Each whole year's liquid rate r becomes `r(1 + s) + b`, or `r(1 - s) - b`, and the ultimate rate moves too.
pub fn shocked_liquid(liquid: &LiquidCurve, figures: &Interest, extrapolated: &Extrapolated) -> [LiquidCurve; 2] {
    [(1, 1.0), (2, -1.0)].map(|(column, sign)| {
        let shocked = |maturity: f64| {
            let (s, b) = (&figures.shocks.0, &extrapolated.additions.0);
            let rate = liquid.rates.rate(maturity);
            (maturity, rate + sign * (rate * interpolated(s, column, maturity) + interpolated(b, column, maturity)))
        };
        let rates = Curve::from_rates((1..=liquid.last_maturity() as usize).map(|years| shocked(years as f64)));
        let mut convergence = liquid.convergence.clone();
        convergence.ultimate_forward_rate += sign * extrapolated.ultimate_rate_shock;
        LiquidCurve { rates, convergence, volatility_adjustment: liquid.volatility_adjustment }
    })
}

fn taken_as_liquid(basic: &Curve, figures: &FinishedCurve) -> LiquidCurve {
    let FinishedCurve { ultimate_forward_rate, alpha, first_smoothing_point, previous_maturity, weights } =
        figures.clone();
    let previous_maturity = previous_maturity as f64;
    LiquidCurve {
        rates: Curve::by_year(|maturity| basic.rate(maturity)),
        convergence: Convergence { ultimate_forward_rate, alpha, first_smoothing_point, previous_maturity, weights },
        volatility_adjustment: 0.0,
    }
}
