//! Figures as a board reads them: with a unit, and three or four digits.

use super::text::Text;
use crate::support::text::grouped;

/// What stands for a figure that has no meaning.
pub const NOTHING: &str = "–";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantity {
    Euros,
    Percent,
    BasisPoints,
    Duration,
    Count,
    /// A calendar year, or years since the valuation date.
    Year,
    Number,
}

/// One unit and one rounding, for figures that are read together.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    quantity: Quantity,
    /// The value of one unit.
    pub size: f64,
    pub unit: &'static str,
    pub decimals: usize,
}

impl Quantity {
    /// The scale that gives the greatest of the values three or four digits.
    pub fn scale(self, values: impl IntoIterator<Item = f64>) -> Scale {
        let greatest = values.into_iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        let (size, unit) = match self {
            Self::Euros if greatest >= 1e6 => (1e6, "M€"),
            Self::Euros if greatest >= 1e4 => (1e3, "k€"),
            Self::Euros => (1.0, "€"),
            Self::Percent => (0.01, "%"),
            Self::BasisPoints => (1e-4, "bp"),
            Self::Duration => (1.0, "years"),
            Self::Count | Self::Year | Self::Number => (1.0, ""),
        };
        let decimals = match (self, greatest / size) {
            (Self::Count | Self::Year, _) => 0,
            (Self::Duration | Self::BasisPoints, _) => 1,
            (Self::Euros | Self::Percent, shown) if shown < 0.005 => 0,
            (Self::Percent, 100.0..) | (_, 1000.0..) => 0,
            (_, 10.0..) => 1,
            (Self::Number, ..1.0) => 4,
            _ => 2,
        };
        Scale { quantity: self, size, unit, decimals }
    }

    /// A figure on its own, with its unit.
    pub fn show(self, value: f64) -> Text {
        self.scale([value]).with_unit(value)
    }
}

impl Scale {
    pub fn with_decimals(self, decimals: usize) -> Self {
        Self { decimals, ..self }
    }

    /// As English writes them, to compare or to measure.
    pub fn digits(self, value: f64) -> String {
        match self.quantity {
            Quantity::Year => format!("{value:.0}"),
            _ => grouped(value / self.size, self.decimals).replace('-', "−"),
        }
    }

    pub fn bare(self, value: f64) -> Text {
        Text::Digits(self.digits(value))
    }

    /// With a plus sign on a rise.
    pub fn signed(self, value: f64) -> Text {
        let digits = self.digits(value);
        let sign = if value > 0.0 && digits != self.digits(0.0) { "+" } else { "" };
        Text::Digits(sign.to_owned() + &digits)
    }

    pub fn with_unit(self, value: f64) -> Text {
        match self.quantity {
            Quantity::Percent => Text::filled("{}%", [self.bare(value)]),
            _ => Text::Joined(vec![self.bare(value), self.unit.into()], "\u{a0}"),
        }
    }

    /// `Reserves (M€)`.
    pub fn title(self, name: impl Into<Text>) -> Text {
        if self.unit.is_empty() { name.into() } else { Text::filled("{} ({})", [name.into(), self.unit.into()]) }
    }
}

#[cfg(test)]
mod tests {
    use super::Quantity::*;
    use crate::report::language::Language::{English, French};

    #[test]
    fn figures_keep_three_or_four_digits() {
        for (quantity, value, expected) in [
            (Euros, 539_769_383.66, "539.8 M€"),
            (Euros, 12_345_678_901.0, "12,346 M€"),
            (Euros, -7_720_862.7, "−7.72 M€"),
            (Euros, 655_614.84, "655.6 k€"),
            (Euros, 1234.5678, "1,235 €"),
            (Euros, -1e-9, "0 €"),
            (Percent, 0.02346, "2.35%"),
            (Percent, 1.758, "176%"),
            (BasisPoints, 0.000_31, "3.1 bp"),
            (Year, 2031.0, "2031"),
        ] {
            assert_eq!(English.say(quantity.show(value)).replace('\u{a0}', " "), expected);
        }
        assert_eq!(French.say(Euros.show(12_345_678_901.0)), "12\u{202f}346\u{a0}M€");
        assert_eq!(French.say(Percent.show(-0.02346)), "−2,35\u{a0}%");
        assert_eq!(French.say(BasisPoints.show(0.000_31)), "3,1\u{a0}pb");
    }
}
