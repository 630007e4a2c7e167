//! What the scenario tests measure: each probe is a figure of one scenario, whose mean is known.

use crate::market::generator::{Model, Shock};
use crate::market::swaption::{LoadedModel, Swaption};
use crate::market::{Market, MarketYear, Paths, Scenarios};
use crate::math::Lanes;

const BOND_MATURITIES: [usize; 3] = [1, 10, 30];
const SWAPTION_EXPIRIES: [usize; 3] = [1, 5, 10];
const SWAPTION_TENORS: [usize; 2] = [2, 10];

type Figure = Box<dyn Fn(&Paths) -> Lanes + Sync>;

pub struct Probe {
    pub test: &'static str,
    pub name: String,
    pub year: Option<usize>,
    pub expected: f64,
    /// False where the set need not meet it: it is real-world, or its curve is interpolated there.
    pub binding: bool,
    pub lognormal: bool,
    pub figure: Figure,
}

/// The martingale tests, and swaption prices where the model is ours.
pub fn probes(market: &Market) -> Vec<Probe> {
    let (curve, horizon) = (&market.curve, market.extent.horizon);
    let model = market.model();
    let risk_neutral = model.is_some() || !market.is_real_world();
    let is_given = |maturity: usize| match &market.scenarios {
        Scenarios::Tabulated(set) => risk_neutral && set.maturities.contains(&maturity),
        _ => true,
    };
    // An imported scenario 0 gives the opening curve beyond the maturities of the columns.
    let is_on_curve = |maturity: usize| match &market.scenarios {
        Scenarios::Tabulated(set) => risk_neutral && set.curve.maturities().any(|knot| knot == maturity as f64),
        _ => true,
    };
    let growth = |index: usize, years: usize| {
        libm::exp(years as f64 * model.map_or(0.0, |model| model.indices[index].risk_premium))
    };
    let mut probes = Vec::new();
    let mut add = |test, name: &str, year: Option<usize>, expected, binding, figure: Figure| {
        let lognormal = year.is_some() && test != "swaption";
        probes.push(Probe { test, name: name.to_owned(), year, expected, binding, lognormal, figure });
    };

    for t in 1..=horizon {
        add(
            "deflator",
            "deflator",
            Some(t),
            curve.price(t as f64),
            is_on_curve(t),
            Box::new(move |paths| paths.years[t].deflator),
        );
    }
    for (index, name) in market.index_names.iter().enumerate() {
        for t in 1..=horizon {
            let figure = Box::new(move |paths: &Paths| deflated_index(&paths.years[t], index));
            add("index", name, Some(t), growth(index, t), risk_neutral, figure);
        }
    }
    for k in BOND_MATURITIES.into_iter().filter(|k| *k <= market.extent.maturities) {
        for t in 1..=horizon {
            let figure = Box::new(move |paths: &Paths| deflated_bond(&paths.years[t], k));
            let binding = is_given(k) && is_on_curve(t + k);
            add("zero_coupon", &format!("zc_{k}"), Some(t), curve.price((t + k) as f64), binding, figure);
        }
        let figure = over_years(move |before, now| deflated_bond(now, k - 1) / deflated_bond(before, k));
        add("yearly_return", &format!("zc_{k}"), None, 1.0, is_given(k) && (k == 1 || is_given(k - 1)), figure);
    }
    for (index, name) in market.index_names.iter().enumerate() {
        let figure = over_years(move |before, now| deflated_index(now, index) / deflated_index(before, index));
        add("yearly_return", name, None, growth(index, 1), risk_neutral, figure);
    }
    let Some(model) = model else { return probes };
    for n in SWAPTION_TENORS.into_iter().filter(|tenor| *tenor <= market.extent.maturities) {
        for t in SWAPTION_EXPIRIES.into_iter().filter(|expiry| *expiry <= horizon) {
            let swaption = Swaption::new(curve, t as f64, n, None);
            let price = swaption.price(&LoadedModel::new(&model.rates, n));
            let payoff = move |paths: &Paths| {
                let MarketYear { deflator, prices, .. } = &paths.years[t];
                *deflator
                    * (1.0 - prices[n] - prices[1..=n].iter().copied().sum::<Lanes>() * swaption.strike).positive()
            };
            add("swaption", &format!("tenor_{n}"), Some(t), price, true, Box::new(payoff));
        }
    }
    probes
}

fn deflated_index(year: &MarketYear, index: usize) -> Lanes {
    year.deflator * year.indices[index]
}

fn deflated_bond(year: &MarketYear, maturity: usize) -> Lanes {
    year.deflator * year.prices[maturity]
}

/// The mean over all years of a figure of two year ends. Yearly returns are uncorrelated, so their
/// mean shows a small drift far sooner than any one year does.
fn over_years(figure: impl Fn(&MarketYear, &MarketYear) -> Lanes + Sync + 'static) -> Figure {
    Box::new(move |Paths { years }| {
        years.windows(2).map(|pair| figure(&pair[0], &pair[1])).sum::<Lanes>() / (years.len() - 1) as f64
    })
}

/// One year's surprises: the one-year rate less its forward, then each index's log return over the deflator.
pub fn surprises(before: &MarketYear, now: &MarketYear) -> Vec<Lanes> {
    let forward = before.prices.get(2).map_or(now.prices[1], |price| *price / before.prices[1]);
    let indices = (0..now.indices.len()).map(|index| deflated_index(now, index) / deflated_index(before, index));
    std::iter::once(forward / now.prices[1]).chain(indices).map(|ratio| ratio.map(libm::log)).collect()
}

/// The model's covariance of two of the [`surprises`].
pub fn surprise_covariance(model: &Model, first: usize, second: usize) -> f64 {
    let shocks = |surprise: usize| match surprise.checked_sub(1) {
        Some(index) => vec![(Shock::Index(index), model.indices[index].volatility)],
        None => {
            let factors = model.rates.factors.iter().enumerate();
            factors.map(|(i, factor)| (Shock::Factor(i), factor.volatility * factor.loading(1.0))).collect()
        }
    };
    let of_second = shocks(second);
    let with = |(a, x): (Shock, f64)| of_second.iter().map(|(b, y)| x * y * model.covariance(a, *b)).sum::<f64>();
    shocks(first).into_iter().map(with).sum()
}
