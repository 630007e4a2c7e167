//! One cell, as a file holds it.

use std::borrow::Cow;

use chrono::NaiveDate;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileCell<'a> {
    Empty,
    Number(f64),
    /// A number that a workbook shows as a percentage: 0.025 for 2.5%.
    Percent(f64),
    Date(NaiveDate),
    /// Trimmed, and never empty.
    Text(&'a str),
    /// What a workbook shows in place of a value, such as `#REF!`.
    Broken(&'a str),
}

impl<'a> FileCell<'a> {
    /// A text without its padding.
    #[inline]
    pub fn trimmed(text: &'a str) -> Self {
        if let [first, .., last] | [first @ last] = text.as_bytes()
            && first.is_ascii_graphic()
            && last.is_ascii_graphic()
        {
            return Self::Text(text);
        }
        match text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{feff}' | '\u{200b}')) {
            "" => Self::Empty,
            text => Self::Text(text),
        }
    }

    pub fn is_empty(self) -> bool {
        matches!(self, Self::Empty)
    }

    /// The cell as the user would write it.
    #[inline(always)]
    pub fn text(self) -> Cow<'a, str> {
        match self {
            Self::Empty => "".into(),
            Self::Number(number) | Self::Percent(number) => written(number).into(),
            Self::Date(date) => date.to_string().into(),
            Self::Text(text) | Self::Broken(text) => text.into(),
        }
    }
}

fn written(number: f64) -> String {
    match number {
        _ if !number.is_finite() => "NaN or infinity".into(),
        _ if number.abs() > 1e20 => format!("{number:e}"),
        _ => number.to_string(),
    }
}
