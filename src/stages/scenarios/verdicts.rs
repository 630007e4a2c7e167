//! The table `scenario_tests`: each probe's mean against what is expected, and realised correlations.

use serde::{Deserialize, Serialize};

use super::catalogue;
use super::probes::{Probe, probes, surprise_covariance, surprises};
use crate::market::{Batch, Market, Paths};
use crate::math::{Lanes, add_to, normal};
use crate::output::Table;
use crate::output::table::row;

/// How often a sound set may fail any of its tests.
const FALSE_ALARMS: f64 = 0.001;
/// A relative gap that passes whatever the standard error: files round their figures.
const NEGLIGIBLE: f64 = 1e-5;
/// With fewer independent draws, no test has a verdict.
const FEWEST_DRAWS: f64 = 20.0;

/// Sums over some scenarios, which add up from block to block.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Sums {
    /// By probe, for its gaps from the expected value: their sum and the sum of each draw's square,
    /// then the sum of their logarithmic form and of its squares.
    probes: Vec<[f64; 4]>,
    /// The products of 1 and the surprises, two by two, over all years.
    products: Vec<f64>,
}

impl Sums {
    pub fn total<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        let mut parts = parts.into_iter();
        let mut total = parts.next().cloned().unwrap_or_default();
        for part in parts {
            add_to(total.probes.as_flattened_mut(), part.probes.as_flattened());
            add_to(&mut total.products, &part.products);
        }
        total
    }
}

pub struct Tests<'a> {
    market: &'a Market,
    probes: Vec<Probe>,
    /// 1, the rates and the indices.
    width: usize,
}

impl<'a> Tests<'a> {
    pub fn new(market: &'a Market) -> Self {
        Self { market, probes: probes(market), width: 2 + market.index_names.len() }
    }

    /// Scenario 0 adds nothing.
    pub fn measure(&self, batch: Batch, paths: &Paths) -> Sums {
        let count = if batch.first == 0 { 0 } else { batch.count };
        let of_probe = |probe: &Probe| {
            let values = (probe.figure)(paths);
            let gaps = values - probe.expected;
            let draws = gaps.0[..count].chunks(self.market.draws().size()).map(|draw| draw.iter().sum::<f64>());
            let logarithms = if probe.lognormal { (values / probe.expected).map(libm::log) } else { Lanes::ZERO };
            let squares = draws.map(|gap| gap * gap).sum();
            [gaps.total(count), squares, logarithms.total(count), (logarithms * logarithms).total(count)]
        };
        let mut products = vec![Lanes::ZERO; self.width * self.width];
        for pair in paths.years.windows(2) {
            let terms = [vec![Lanes::ONE], surprises(&pair[0], &pair[1])].concat();
            for (row, first) in products.chunks_mut(self.width).zip(&terms) {
                row.iter_mut().zip(&terms).for_each(|(product, second)| *product += *first * *second);
            }
        }
        let products = products.iter().map(|product| product.total(count)).collect();
        Sums { probes: self.probes.iter().map(of_probe).collect(), products }
    }

    fn draws(&self) -> f64 {
        self.market.count().div_ceil(self.market.draws().size()) as f64
    }

    /// How many standard errors a gap may reach. Bonferroni's bound shares the false alarms among the
    /// tests, and two terms widen it for the skew of a draw and for the noise of its standard error.
    fn threshold(&self, skew: f64) -> Option<f64> {
        let (tests, draws) = ((self.probes.len() + self.width * self.width / 2) as f64, self.draws());
        let z = -normal::quantile(0.5 * FALSE_ALARMS / tests);
        (draws >= FEWEST_DRAWS).then(|| z * (1.0 + skew * z / (2.0 * draws.sqrt()) + z * z / draws))
    }

    pub fn table(&self, sums: &Sums) -> Table {
        let mut table = Table::new(catalogue::SCENARIO_TESTS);
        let (count, draws, antithetic) = (self.market.count() as f64, self.draws(), self.market.draws().antithetic);
        for (probe, [gaps, squares, logarithms, log_squares]) in self.probes.iter().zip(&sums.probes) {
            let Probe { test, year, expected, .. } = *probe;
            let sampled = (squares - gaps * gaps / draws).max(0.0) * draws / (draws - 1.0) / (count * count);
            // A sample of a lognormal figure mostly misses its tail, and so understates its variance.
            let spread = (log_squares - logarithms * logarithms / count).max(0.0) / count;
            let implied = if antithetic { libm::cosh(spread) - 1.0 } else { libm::expm1(spread) };
            let variance = sampled.max(expected * expected * implied / draws);
            let standard_error = (draws > 1.0 && variance.is_finite()).then(|| variance.sqrt());
            // The mean of an antithetic pair varies like the square of a normal variable, whose skew is √8.
            let threshold = self.threshold(if antithetic || test == "swaption" { 8_f64.sqrt() } else { 1.0 });
            let tolerance = threshold.zip(standard_error).filter(|_| probe.binding);
            let tolerance = tolerance.map(|(threshold, error)| threshold * error + NEGLIGIBLE * expected.max(1e-4));
            let (name, observed) = (probe.name.as_str(), expected + gaps / count);
            let passed = tolerance.map(|tolerance| (gaps / count).abs() <= tolerance);
            table.push(row! { test, name, year, expected, observed, standard_error, tolerance, passed });
        }
        self.add_correlations(sums, &mut table);
        table
    }

    fn add_correlations(&self, sums: &Sums, table: &mut Table) {
        let market = self.market;
        let mean = |i: usize, j: usize| sums.products[i * self.width + j] / sums.products[0];
        let covariance = |i: usize, j: usize| mean(i + 1, j + 1) - mean(0, i + 1) * mean(0, j + 1);
        let names: Vec<&str> = std::iter::once("rates").chain(market.index_names.iter().map(String::as_str)).collect();
        for (i, j) in (0..names.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let observed = correlation(covariance, i, j);
            let expected = market.model().and_then(|model| correlation(|i, j| surprise_covariance(model, i, j), i, j));
            let samples = self.draws() * market.extent.horizon as f64;
            let standard_error = expected.or(observed).map(|rho| (1.0 - rho * rho).max(0.0) / samples.sqrt());
            let tolerance = expected.and(observed).and(self.threshold(8_f64.sqrt())).zip(standard_error);
            let tolerance = tolerance.map(|(threshold, error)| threshold * error + NEGLIGIBLE);
            let passed = tolerance.zip(expected.zip(observed)).map(|(tolerance, (a, b))| (a - b).abs() <= tolerance);
            let name = format!("{} / {}", names[i], names[j]);
            table.push(row! { test: "correlation", name, expected, observed, standard_error, tolerance, passed });
        }
    }
}

/// `None` if either variable moves by no more than rounding.
fn correlation(covariance: impl Fn(usize, usize) -> f64, i: usize, j: usize) -> Option<f64> {
    let (first, second) = (covariance(i, i), covariance(j, j));
    (first.min(second) > 1e-14).then(|| covariance(i, j) / (first * second).sqrt())
}
