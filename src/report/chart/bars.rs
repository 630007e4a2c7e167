//! Amounts by category: stacked or side by side, upright or flat, and waterfalls.

use super::axis::{Axis, Measure, extent};
use super::{Chart, Drawing, GUTTER, LETTER, Tone, Width, widest};
use crate::report::language::Language;
use crate::report::text::Text;
use crate::report::wording::Quantity;
use crate::support::text::shortened;

/// The longest label, in characters.
const LONGEST: usize = 40;

struct Bar {
    from: f64,
    to: f64,
    tone: Tone,
    /// Its place across the category.
    lane: usize,
    /// The figure written at its end.
    caption: Option<f64>,
    is_change: bool,
}

/// A step of a waterfall.
#[derive(Clone, Copy)]
pub enum Step {
    Balance(f64),
    Change(f64),
}

pub struct Bars {
    measure: Measure,
    series: &'static [(&'static str, Tone)],
    labels: Vec<Text>,
    categories: Vec<Vec<Bar>>,
    /// Where a waterfall stands after each category.
    levels: Vec<f64>,
}

impl Bars {
    /// `series` names the amounts that each category will have.
    pub fn new(title: &'static str, series: &'static [(&'static str, Tone)]) -> Self {
        let measure = Measure(title, Quantity::Euros);
        Self { measure, series, labels: Vec::new(), categories: Vec::new(), levels: Vec::new() }
    }

    fn push(&mut self, label: impl Into<Text>, bars: Vec<Bar>) {
        self.labels.push(label.into());
        self.categories.push(bars);
    }

    /// Positive amounts pile up from zero, and negative ones down.
    pub fn stack(&mut self, label: impl Into<Text>, amounts: &[f64]) {
        let mut ends = [0.0; 2];
        let bars = amounts.iter().zip(self.series).map(|(amount, &(_, tone))| {
            let end = &mut ends[usize::from(*amount < 0.0)];
            let from = std::mem::replace(end, *end + amount);
            Bar { from, to: *end, tone, lane: 0, caption: None, is_change: false }
        });
        let bars = bars.collect();
        self.push(label, bars);
    }

    pub fn side_by_side(&mut self, label: impl Into<Text>, amounts: &[f64]) {
        let bars = amounts.iter().zip(self.series).enumerate().map(|(lane, (&to, &(_, tone)))| Bar {
            from: 0.0,
            to,
            tone,
            lane,
            caption: Some(to),
            is_change: false,
        });
        self.push(label, bars.collect());
    }

    /// A gain or a loss, from zero.
    pub fn change(&mut self, label: impl Into<Text>, to: f64) {
        let tone = if to < 0.0 { Tone::Red } else { Tone::Teal };
        self.push(label, vec![Bar { from: 0.0, to, tone, lane: 0, caption: Some(to), is_change: true }]);
    }

    /// A change starts where the step before it ends.
    pub fn waterfall<S: Into<Text>>(title: &'static str, steps: impl IntoIterator<Item = (S, Step)>) -> Self {
        let (mut bars, mut level) = (Self::new(title, &[]), 0.0);
        for (label, step) in steps {
            let (from, amount, tone) = match step {
                Step::Balance(amount) => (0.0, amount, Tone::Navy),
                Step::Change(amount) => (level, amount, if amount < 0.0 { Tone::Ochre } else { Tone::Blue }),
            };
            level = from + amount;
            let is_change = matches!(step, Step::Change(_));
            bars.push(label, vec![Bar { from, to: level, tone, lane: 0, caption: Some(amount), is_change }]);
            bars.levels.push(level);
        }
        bars
    }

    /// The amounts to cover, with `room` for captions as a share of them. `None` if all are under a cent.
    fn extent(&self, room: f64) -> Option<[f64; 2]> {
        let bars = || self.categories.iter().flatten();
        let [low, high] = extent(bars().flat_map(|bar| [0.0, bar.from, bar.to]));
        let room = if bars().any(|bar| bar.caption.is_some()) { room * (high - low) } else { 0.0 };
        (high - low >= 0.005)
            .then_some([if low < -0.005 { low - room } else { 0.0 }, if high > 0.005 { high + room } else { 0.0 }])
    }

    fn labels(&self, language: Language) -> Vec<String> {
        self.labels.iter().map(|label| shortened(&language.say(label), LONGEST)).collect()
    }

    fn lanes(&self) -> f64 {
        self.categories.iter().flatten().map(|bar| bar.lane + 1).max().unwrap_or(1) as f64
    }

    /// Draws the bars of categories that are `pitch` apart from `start` on.
    fn draw(&self, chart: &mut Chart, axis: &Axis, start: f64, pitch: f64, upright: bool) {
        let point =
            |place: f64, amount: f64| if upright { [place, axis.pixel(amount)] } else { [axis.pixel(amount), place] };
        let scale = axis.scale_of(self.categories.iter().flatten().filter_map(|bar| bar.caption));
        let breadth = (0.72 * pitch).min(76.0);
        let thickness = breadth / self.lanes();
        for (place, bars) in self.categories.iter().enumerate() {
            let edge = start + (place as f64 + 0.5) * pitch - 0.5 * breadth;
            if let Some(level) = self.levels.get(place).filter(|_| place + 1 < self.levels.len()) {
                chart.path("axis", [point(edge, *level), point(edge + pitch + breadth, *level)]);
            }
            for bar in bars {
                let side = edge + bar.lane as f64 * thickness;
                chart.rectangle(&bar.tone.class("bar"), point(side, bar.from), point(side + thickness, bar.to));
                let Some(amount) = bar.caption else { continue };
                let (low, high) = (bar.from.min(bar.to), bar.from.max(bar.to));
                let is_below = low < -0.005 && amount < 0.0;
                let [x, y] = point(side + 0.5 * thickness, if is_below { low } else { high });
                let (class, at) = match (upright, is_below) {
                    (true, false) => ("caption", [x, y - 9.0]),
                    (true, true) => ("caption", [x, y + 9.0]),
                    (false, false) => ("caption start", [x + 4.0, y]),
                    (false, true) => ("caption end", [x - 4.0, y]),
                };
                let caption = if bar.is_change { scale.signed(amount) } else { scale.bare(amount) };
                chart.text(class, at, chart.language.say(caption));
            }
        }
        for (name, tone) in self.series {
            if self.categories.iter().flatten().any(|bar| bar.tone == *tone && bar.from != bar.to) {
                chart.key(tone.class("bar"), &chart.language.say(*name));
            }
        }
    }

    /// Categories from left to right, over their title if they have one.
    pub fn upright(self, width: Width, title: &'static str) -> Drawing {
        Box::new(move |language| self.lay_out_upright(language, width, &language.say(title)))
    }

    /// Categories from top to bottom.
    pub fn flat(self, width: Width) -> Drawing {
        Box::new(move |language| self.lay_out_flat(language, width))
    }

    fn lay_out_upright(self, language: Language, width: Width, title: &str) -> Option<Chart> {
        let labels = self.labels(language);
        let (extent, across) = (self.extent(0.07)?, [GUTTER, width.pixels() - 10.0]);
        let pitch = (across[1] - across[0]) / self.labels.len() as f64;
        let wrapped: Vec<_> = labels.iter().map(|label| wrap(label, (pitch / LETTER) as usize)).collect();
        let fits = wrapped.iter().all(|lines| lines.len() <= 3 && widest(lines) <= pitch + LETTER);
        let lines = wrapped.iter().map(Vec::len).max().unwrap_or(1) as f64;
        let slanted: Vec<_> = labels.iter().map(|label| shortened(label, 24)).collect();
        let (bottom, depth) = (210.0, if fits { 14.0 * lines + 8.0 } else { 0.71 * widest(&slanted) + 18.0 });
        let mut chart = Chart::new(language, width, bottom + depth + if title.is_empty() { 0.0 } else { 18.0 });
        let axis = Axis::new(self.measure, extent, [bottom, 8.0], 28.0, true);
        axis.draw_vertical(&mut chart, across);
        self.draw(&mut chart, &axis, across[0], pitch, true);
        for (place, (lines, slanted)) in wrapped.into_iter().zip(slanted).enumerate() {
            let x = across[0] + (place as f64 + 0.5) * pitch;
            if fits {
                (0_u8..)
                    .zip(lines)
                    .for_each(|(line, text)| chart.text("", [x, bottom + 13.0 + 14.0 * f64::from(line)], text));
            } else {
                chart.turned_text("end", [x + 4.0, bottom + 12.0], 45, slanted);
            }
        }
        if !title.is_empty() {
            chart.text("", [0.5 * (across[0] + across[1]), bottom + depth + 8.0], title);
        }
        Some(chart)
    }

    fn lay_out_flat(self, language: Language, width: Width) -> Option<Chart> {
        let labels = self.labels(language);
        let (extent, pitch) = (self.extent(0.1)?, 10.0 + 14.0 * self.lanes());
        let (left, bottom) = (widest(&labels) + 14.0, 4.0 + pitch * self.labels.len() as f64);
        let mut chart = Chart::new(language, width, bottom + 40.0);
        let axis = Axis::new(self.measure, extent, [left, chart.width - 14.0], 50.0, true);
        axis.draw_horizontal(&mut chart, [4.0, bottom]);
        self.draw(&mut chart, &axis, 4.0, pitch, false);
        for (place, label) in labels.iter().enumerate() {
            chart.text("value end", [left - 8.0, 4.0 + (place as f64 + 0.5) * pitch], label);
        }
        Some(chart)
    }
}

/// Lines of at most `most` characters, but for a longer word.
fn wrap(text: &str, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < most => *line += &format!(" {word}"),
            _ => lines.push(word.to_owned()),
        }
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spans(bars: &Bars) -> Vec<[f64; 2]> {
        bars.categories.iter().flatten().map(|bar| [bar.from, bar.to]).collect()
    }

    #[test]
    fn a_change_starts_where_the_last_step_ends() {
        let steps = [Step::Balance(10.0), Step::Change(5.0), Step::Change(-18.0), Step::Balance(-3.0)];
        let bars = Bars::waterfall("", steps.map(|step| ("", step)));
        assert_eq!(spans(&bars), [[0.0, 10.0], [10.0, 15.0], [15.0, -3.0], [0.0, -3.0]]);
    }

    #[test]
    fn a_stack_keeps_signs_apart() {
        let mut bars = Bars::new("", &[("", Tone::Navy); 3]);
        bars.stack("", &[4.0, -1.0, 2.0]);
        assert_eq!(spans(&bars), [[0.0, 4.0], [0.0, -1.0], [4.0, 6.0]]);
    }
}
