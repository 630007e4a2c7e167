//! Axes with round ticks.

use super::Chart;
use crate::report::text::Text;
use crate::report::wording::{Quantity, Scale};

/// What an axis measures, and its title without the unit.
#[derive(Clone, Copy)]
pub struct Measure(pub &'static str, pub Quantity);

/// No axis goes further, so that its span cannot overflow.
const FURTHEST: f64 = 1e18;

pub struct Axis {
    title: Text,
    low: f64,
    high: f64,
    step: f64,
    scale: Scale,
    /// The pixels of `low` and `high`.
    ends: [f64; 2],
}

/// The least of 1, 2, 5, 10, 20... times a power of ten that reaches `rough`.
pub fn round_step(rough: f64) -> f64 {
    let power = libm::exp10(libm::log10(rough).floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|step| *step >= 0.999 * rough).unwrap_or(10.0 * power)
}

/// The least and greatest of some values, or zeros.
pub fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    let values = values.into_iter().map(|value| value.clamp(-FURTHEST, FURTHEST));
    values.map(|value| [value; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}

impl Axis {
    /// It covers the values, with a tick about every `spacing` pixels, and ends on ticks if `rounded`.
    pub fn new(
        Measure(name, quantity): Measure,
        [low, high]: [f64; 2],
        ends: [f64; 2],
        spacing: f64,
        rounded: bool,
    ) -> Self {
        // A narrower axis would magnify rounding.
        let finest: f64 = match quantity {
            Quantity::Euros | Quantity::Count | Quantity::Year => 1.0,
            _ => 1e-4,
        };
        let finest = finest.max(1e-4 * low.abs().max(high.abs()));
        let is_flat = high - low < finest;
        let (low, high) =
            if is_flat { (if low == 0.0 { low } else { low - finest }, high + finest) } else { (low, high) };
        let step = round_step(((high - low) * spacing / (ends[1] - ends[0]).abs()).max(finest));
        let (low, high) = match rounded {
            true => ((low / step + 1e-6).floor() * step, (high / step - 1e-6).ceil() * step),
            false => (low, high),
        };
        let mut scale = quantity.scale([low, high]);
        scale.decimals = (-libm::log10(step / scale.size) - 1e-6).ceil().max(0.0) as usize;
        Self { title: scale.title(name), low, high, step, scale, ends }
    }

    pub fn pixel(&self, value: f64) -> f64 {
        let share = ((value - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        self.ends[0] + share * (self.ends[1] - self.ends[0])
    }

    /// The unit of the axis, with the decimals that these values need.
    pub fn scale_of(&self, values: impl IntoIterator<Item = f64>) -> Scale {
        let greatest = values.into_iter().fold(0.0, |most: f64, value| most.max(value.abs())) / self.scale.size;
        let mut scale = self.scale;
        scale.decimals = usize::from(greatest < 1000.0) + usize::from(greatest < 20.0);
        scale
    }

    fn ticks(&self) -> impl Iterator<Item = f64> {
        let (first, last) = ((self.low / self.step - 1e-6).ceil(), (self.high / self.step + 1e-6).floor());
        (first as i64..=last as i64).map(|tick| tick as f64 * self.step)
    }

    /// Draws it on the left, with rules from `left` to `right`.
    pub fn draw_vertical(&self, chart: &mut Chart, [left, right]: [f64; 2]) {
        for tick in self.ticks() {
            let y = self.pixel(tick);
            chart.path(if tick == 0.0 { "axis" } else { "rule" }, [[left, y], [right, y]]);
            chart.text("end", [left - 6.0, y], chart.language.say(self.scale.bare(tick)));
        }
        chart.turned_text("", [10.0, 0.5 * (self.ends[0] + self.ends[1])], 90, chart.language.say(&self.title));
    }

    /// Draws it under `bottom`, with rules up to `top`.
    pub fn draw_horizontal(&self, chart: &mut Chart, [top, bottom]: [f64; 2]) {
        for tick in self.ticks() {
            let x = self.pixel(tick);
            let class = if tick == 0.0 || top == bottom { "axis" } else { "rule" };
            chart.path(class, [[x, top], [x, bottom + 4.0]]);
            chart.text("", [x, bottom + 13.0], chart.language.say(self.scale.bare(tick)));
        }
        chart.text("", [0.5 * (self.ends[0] + self.ends[1]), bottom + 30.0], chart.language.say(&self.title));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(quantity: Quantity, extent: [f64; 2]) -> String {
        let axis = Axis::new(Measure("", quantity), extent, [200.0, 0.0], 40.0, true);
        axis.ticks().map(|tick| axis.scale.digits(tick) + " ").collect::<String>() + axis.scale.unit
    }

    #[test]
    fn ticks_are_round_and_cover_the_values() {
        assert_eq!(labels(Quantity::Euros, [-3e6, 41e6]), "−10 0 10 20 30 40 50 M€");
        assert_eq!(labels(Quantity::Percent, [0.011, 0.03]), "1.0 1.5 2.0 2.5 3.0 %");
        assert_eq!(labels(Quantity::Year, [2026.0, 2028.0]), "2026 2027 2028 ");
        assert_eq!(labels(Quantity::Euros, [0.0, 0.0]), "0 1 €");
    }
}
