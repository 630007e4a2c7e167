//! What the report says, before it is put into a language.
//!
//! A `&'static str` is one of our English phrases, and is translated. Any other string must say what it is: a user's
//! text, one of our names, or digits. So nothing can reach the page in English by oversight.

use std::borrow::Cow;

use chrono::NaiveDate;

use crate::support::text::grouped;

#[derive(Clone, Debug, PartialEq)]
pub enum Text {
    /// English words, and what fills each `{}` in them.
    Phrase(Cow<'static, str>, Vec<Text>),
    /// One of our names, such as `opening_csm`, and the column that holds it.
    Name {
        column: &'static str,
        name: String,
    },
    /// Shown as it is in every language.
    Verbatim(String),
    /// A number as English writes it: `1,234.5`.
    Digits(String),
    Date(NaiveDate),
    /// Texts, and what stands between them. Empty ones are left out.
    Joined(Vec<Text>, &'static str),
}

impl Text {
    pub fn filled<const N: usize>(phrase: &'static str, parts: [Self; N]) -> Self {
        Self::Phrase(phrase.into(), parts.into())
    }

    pub fn name(column: &'static str, name: &str) -> Self {
        Self::Name { column, name: name.to_owned() }
    }

    pub fn verbatim(text: &str) -> Self {
        Self::Verbatim(text.to_owned())
    }

    pub fn number(value: f64, decimals: usize) -> Self {
        Self::Digits(grouped(value, decimals).replace('-', "−"))
    }

    pub fn count(count: usize) -> Self {
        Self::number(count as f64, 0)
    }

    /// Each phrase has a `{}` for the count.
    pub fn counted(count: usize, one: &'static str, many: &'static str) -> Self {
        Self::filled(if count == 1 { one } else { many }, [Self::count(count)])
    }

    /// A share with all the decimals that it has, as a setting gives it: `0.172` is `17.2%`.
    pub fn exact_percent(share: f64) -> Self {
        Self::filled("{}%", [Self::exact(100.0 * share)])
    }

    /// To six decimals at most, without trailing zeros.
    pub fn exact(value: f64) -> Self {
        Self::Digits(grouped(value, 6).trim_end_matches('0').trim_end_matches('.').replace('-', "−"))
    }

    pub fn yes_or_no(value: bool) -> Self {
        if value { "Yes" } else { "No" }.into()
    }

    /// This sentence, then another.
    pub fn then(self, next: impl Into<Self>) -> Self {
        Self::Joined(vec![self, next.into()], " ")
    }
}

impl Default for Text {
    fn default() -> Self {
        Self::Verbatim(String::new())
    }
}

impl From<&'static str> for Text {
    fn from(phrase: &'static str) -> Self {
        Self::filled(phrase, [])
    }
}

impl From<&Text> for Text {
    fn from(text: &Text) -> Self {
        text.clone()
    }
}
