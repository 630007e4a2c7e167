//! Lines, bands, dots and columns against two numeric axes.

use super::axis::{Axis, Measure, extent, round_step};
use super::{Chart, Drawing, GUTTER, Tone, Width};
use crate::report::language::Language;
use crate::report::text::Text;
use crate::report::wording::Quantity;

const HEIGHT: f64 = 250.0;
/// A histogram has at most about this many columns.
const BINS: f64 = 50.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Mark {
    Line,
    Dashed,
    Dots,
    /// A pale band.
    Outer,
    /// A darker one.
    Inner,
    Columns,
    /// A dashed line across the chart, at a height.
    Level,
    /// A dashed line up the chart, at an abscissa.
    Post,
}

impl Mark {
    fn class(self) -> &'static str {
        match self {
            Self::Line => "line",
            Self::Dashed | Self::Level | Self::Post => "dashed",
            Self::Dots => "dots",
            Self::Outer => "outer",
            Self::Inner => "inner",
            Self::Columns => "bar",
        }
    }
}

struct Layer {
    mark: Mark,
    tone: Tone,
    name: Text,
    /// An abscissa, then where the mark starts and ends.
    points: Vec<[f64; 3]>,
}

pub struct Plot {
    x: Measure,
    y: Measure,
    layers: Vec<Layer>,
}

impl Plot {
    pub fn new(x: Measure, y: Measure) -> Self {
        Self { x, y, layers: Vec::new() }
    }

    /// The share of the values in each of some round intervals. Fewer than two values have no distribution.
    pub fn histogram(x: Measure, y: Measure, values: &[f64]) -> Self {
        let plot = Self::new(x, y);
        let ([low, high], count) = (extent(values.iter().copied()), values.len() as f64);
        if high - low <= 1e-9 * high.abs().max(1.0) {
            return plot;
        }
        let step = round_step((high - low) / BINS.min(3.0 * count.sqrt()));
        let bin = |value: f64| ((value.clamp(low, high) / step).floor() - (low / step).floor()) as usize;
        let mut shares = vec![0.0; bin(high) + 1];
        values.iter().for_each(|value| shares[bin(*value)] += 1.0 / count);
        let middle = |bin: usize| ((low / step).floor() + bin as f64 + 0.5) * step;
        plot.add(Mark::Columns, Tone::Blue, "", shares.into_iter().enumerate().map(|(bin, share)| [middle(bin), share]))
    }

    /// Bands or columns, from their second figure to their third. Ones without thickness are left out.
    pub fn spans(
        mut self,
        mark: Mark,
        tone: Tone,
        name: impl Into<Text>,
        points: impl IntoIterator<Item = [f64; 3]>,
    ) -> Self {
        let points: Vec<_> = points.into_iter().filter(|point| point.iter().all(|value| value.is_finite())).collect();
        let is_span = matches!(mark, Mark::Outer | Mark::Inner | Mark::Columns);
        if points.iter().any(|[_, from, to]| !is_span || (to - from).abs() > 1e-9 * to.abs()) {
            self.layers.push(Layer { mark, tone, name: name.into(), points });
        }
        self
    }

    /// Columns start from zero.
    pub fn add(
        self,
        mark: Mark,
        tone: Tone,
        name: impl Into<Text>,
        points: impl IntoIterator<Item = [f64; 2]>,
    ) -> Self {
        let span = |[x, y]: [f64; 2]| [x, if mark == Mark::Columns { 0.0 } else { y }, y];
        self.spans(mark, tone, name, points.into_iter().map(span))
    }

    /// A [`Mark::Level`] or a [`Mark::Post`].
    pub fn reference(self, mark: Mark, tone: Tone, name: impl Into<Text>, value: Option<f64>) -> Self {
        self.add(mark, tone, name, value.map(|value| [value; 2]))
    }

    fn points(&self, wanted: impl Fn(Mark) -> bool) -> impl Iterator<Item = [f64; 3]> {
        self.layers.iter().filter(move |layer| wanted(layer.mark)).flat_map(|layer| layer.points.iter().copied())
    }

    /// The least distance between two columns, or 0 if there is none.
    fn pitch(&self) -> f64 {
        let layers = || self.layers.iter().filter(|layer| layer.mark == Mark::Columns);
        let gaps = layers().flat_map(|layer| layer.points.windows(2).map(|pair| (pair[1][0] - pair[0][0]).abs()));
        gaps.reduce(f64::min).or(layers().next().map(|_| 1.0)).unwrap_or_default()
    }

    pub fn draw(self, width: Width) -> Drawing {
        Box::new(move |language| self.lay_out(language, width))
    }

    fn lay_out(self, language: Language, width: Width) -> Option<Chart> {
        let least = if self.y.1 == Quantity::Euros { 0.005 } else { 1e-12 };
        let is_data = |mark| !matches!(mark, Mark::Level | Mark::Post);
        self.points(is_data).find(|[_, from, to]| from.abs().max(to.abs()) >= least)?;

        let (mut chart, pitch) = (Chart::new(language, width, HEIGHT), self.pitch());
        let (across, up) = ([GUTTER, chart.width - 10.0], [HEIGHT - 40.0, 8.0]);
        let abscissas = self.points(|mark| mark != Mark::Level).flat_map(|[x, ..]| [x - 0.5 * pitch, x + 0.5 * pitch]);
        let x = Axis::new(self.x, extent(abscissas), across, 45.0, false);
        let heights = self.points(|mark| mark != Mark::Post).flat_map(|[_, from, to]| [from, to]);
        let [low, high] = extent(heights);
        // Amounts, and figures that hardly move, are read against zero.
        let zero = (self.y.1 == Quantity::Euros || high - low < 0.05 * high.abs() && high < 0.5).then_some(0.0);
        let y = Axis::new(self.y, extent([low, high].into_iter().chain(zero)), up, 28.0, true);
        y.draw_vertical(&mut chart, across);
        x.draw_horizontal(&mut chart, [up[0]; 2]);

        for Layer { mark, tone, name, points } in &self.layers {
            let class = tone.class(mark.class());
            let at =
                |side: usize| points.iter().map(|point| [x.pixel(point[0]), y.pixel(point[side])]).collect::<Vec<_>>();
            match mark {
                Mark::Line | Mark::Dashed if points.len() > 1 => chart.path(&class, at(2)),
                Mark::Line | Mark::Dashed | Mark::Dots => at(2).into_iter().for_each(|point| chart.dot(&class, point)),
                Mark::Outer | Mark::Inner => chart.path(&class, at(1).into_iter().chain(at(2).into_iter().rev())),
                Mark::Level => chart.path(&class, across.map(|x| [x, y.pixel(points[0][2])])),
                Mark::Post => chart.path(&class, up.map(|y| [x.pixel(points[0][0]), y])),
                Mark::Columns => {
                    for [middle, from, to] in points {
                        let [left, right] = [-0.42, 0.42].map(|side| x.pixel(middle + side * pitch));
                        chart.rectangle(&class, [left, y.pixel(*from)], [right, y.pixel(*to)]);
                    }
                }
            }
            chart.key(class, &language.say(name));
        }
        Some(chart)
    }
}
