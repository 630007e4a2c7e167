//! The declaration of a table: its fields, with their kinds, ranges, defaults and other names.

use crate::support::setting::{GREATEST_AMOUNT, MOST_YEARS};

/// The words that a choice accepts: for each option, its name and then its other spellings.
pub type Choices = &'static [&'static [&'static str]];

/// What a field's cells hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Text,
    /// One of a few words, in any case and with or without accents.
    Choice(Choices),
    Number,
    Whole,
    /// Euros, or a count. The column's sum is a control total.
    Amount,
    /// A decimal, which may be written as a percentage.
    Rate,
    /// Years, which may be written `3M` or `10Y`.
    Tenor,
    Date,
}

/// Whether a field must be given.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// The column and each of its cells.
    Always,
    /// In each row, this field or the one named.
    Unless(&'static str),
    /// Neither. The text says what an empty cell means.
    Optional(&'static str),
    /// Neither: an empty cell is this number.
    Default(f64),
}

/// One column of a table. It is required until [`Self::default`] or [`Self::optional`] says otherwise.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    pub name: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "the manual is generated from it"))]
    pub meaning: &'static str,
    pub kind: Kind,
    pub need: Need,
    /// Bounds of a number; `high` also bounds the bytes of a text.
    pub low: f64,
    pub high: f64,
    /// Whether `low` itself is refused.
    pub above_low: bool,
    pub aliases: &'static [&'static str],
    /// Whether it names its row, which tells a total row from a record.
    pub identifies: bool,
    pub unique: bool,
    /// What it means that a file lacks the column, where only the cells of a column that is there are required.
    pub if_absent: Option<&'static str>,
    pub escaped: bool,
    pub decimals: Decimals,
}

/// What a field of whole numbers makes of a number with decimals.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Decimals {
    Refused,
    /// An age or a seniority counts in completed years.
    Dropped,
    /// Years left are rounded as a date's are: to the nearest, and to 1 at least.
    Rounded,
}

impl Field {
    const fn new(name: &'static str, meaning: &'static str, kind: Kind, low: f64, high: f64) -> Self {
        let need = Need::Always;
        Self {
            name,
            meaning,
            kind,
            need,
            low,
            high,
            above_low: false,
            aliases: &[],
            identifies: false,
            unique: false,
            if_absent: None,
            escaped: false,
            decimals: Decimals::Refused,
        }
    }

    /// A name of at most 64 bytes.
    pub const fn text(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Text, 0.0, 64.0)
    }

    /// A text that no two rows share.
    pub const fn identifier(name: &'static str, meaning: &'static str) -> Self {
        Self { identifies: true, unique: true, ..Self::new(name, meaning, Kind::Text, 0.0, 256.0) }
    }

    pub const fn choice(name: &'static str, choices: Choices, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Choice(choices), 0.0, choices.len() as f64)
    }

    /// Any number that is not negative.
    pub const fn number(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Number, 0.0, GREATEST_AMOUNT)
    }

    /// A whole number from 0 to the longest horizon, such as an age or a term.
    pub const fn whole(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Whole, 0.0, MOST_YEARS as f64)
    }

    /// An amount that is not negative.
    pub const fn amount(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Amount, 0.0, GREATEST_AMOUNT)
    }

    /// A rate from 0 to 1. A narrower range catches more percentages that lack their sign.
    pub const fn rate(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Rate, 0.0, 1.0)
    }

    pub const fn tenor(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Tenor, 0.0, MOST_YEARS as f64)
    }

    pub const fn date(name: &'static str, meaning: &'static str) -> Self {
        Self::new(name, meaning, Kind::Date, f64::MIN, f64::MAX)
    }

    pub const fn between(self, low: f64, high: f64) -> Self {
        Self { low, high, ..self }
    }

    pub const fn positive(self) -> Self {
        Self { low: 0.0, above_low: true, ..self }
    }

    pub const fn signed(self) -> Self {
        Self { low: -self.high, ..self }
    }

    pub const fn default(self, value: f64) -> Self {
        Self { need: Need::Default(value), ..self }
    }

    /// May be empty, which means `when_empty`.
    pub const fn optional(self, when_empty: &'static str) -> Self {
        Self { need: Need::Optional(when_empty), ..self }
    }

    /// A file may lack the whole column, which means `meaning`.
    pub const fn if_absent(self, meaning: &'static str) -> Self {
        Self { if_absent: Some(meaning), ..self }
    }

    /// An identifier that rows may share, as the lots of one security do.
    pub const fn repeatable(self) -> Self {
        Self { unique: false, ..self }
    }

    /// May be empty in a row that gives `other`.
    pub const fn unless(self, other: &'static str) -> Self {
        Self { need: Need::Unless(other), ..self }
    }

    /// Other names that need no mapping.
    pub const fn aliases(self, aliases: &'static [&'static str]) -> Self {
        Self { aliases, ..self }
    }

    /// Removes the apostrophe that our CSV outputs put before a text that a spreadsheet would run.
    pub const fn escaped(self) -> Self {
        Self { escaped: true, ..self }
    }

    pub const fn decimals(self, decimals: Decimals) -> Self {
        Self { decimals, ..self }
    }

    pub fn is_required(&self) -> bool {
        matches!(self.need, Need::Always | Need::Unless(_))
    }

    /// Whether a dash means 0: in an amount, in a life table, and wherever an empty cell does.
    pub fn takes_dash_as_zero(&self) -> bool {
        self.kind == Kind::Amount || self.need == Need::Default(0.0) || matches!(self.name, "lx" | "qx")
    }

    /// Whether it is another way to give `other`, as a date of birth gives an age.
    pub fn stands_for(&self, other: &Field) -> bool {
        matches!(self.need, Need::Optional(meaning) if meaning.strip_prefix("see ") == Some(other.name))
    }

    pub fn is_numeric(&self) -> bool {
        !matches!(self.kind, Kind::Text | Kind::Choice(_) | Kind::Date)
    }

    /// Whether it is an age or a duration, and not a calendar year or a code.
    pub fn is_in_years(&self) -> bool {
        self.kind == Kind::Tenor || self.kind == Kind::Whole && (10.0..1000.0).contains(&self.high)
    }

    pub fn admits(&self, value: f64) -> bool {
        value <= self.high && if self.above_low { value > self.low } else { value >= self.low }
    }

    /// The range of a number, in words.
    pub fn range(&self) -> String {
        let bound = |value: f64| if value.abs() >= 1e9 { format!("{value:e}") } else { value.to_string() };
        let (low, high) = (bound(self.low), bound(self.high));
        if self.above_low { format!("above {low} and at most {high}") } else { format!("from {low} to {high}") }
    }
}

/// Recognises a column whose name carries data, such as `zc_10`. It gives the name by which rows reach it.
pub type Family = fn(header: &str) -> Option<(String, Field)>;

/// Fields, each with the names that people write for it, between commas and the likeliest first.
pub type UsualNames = &'static [(&'static str, &'static str)];

/// The columns of a table.
#[derive(Clone, Copy, Debug)]
pub struct Schema {
    pub name: &'static str,
    pub fields: &'static [Field],
    pub family: Family,
    /// The field that a first column holds if it has no name, or none that we know.
    pub first_column: Option<&'static str>,
    /// These yield to a field's own name and aliases, so that adding one takes no column's place.
    usual_names: UsualNames,
}

/// Any table may say in which currency it is.
pub const CURRENCY: Field = Field::choice("currency", &[&["EUR", "euro", "euros", "978"]], "Only euros are accepted.")
    .optional("EUR")
    .aliases(&["devise", "ccy", "monnaie", "code_devise", "currency_code"]);

/// Any table may say to which currency a row is exposed, though its amounts are in euros.
pub const EXPOSURE_CURRENCY: Field =
    Field::text("exposure_currency", "The currency that a line is exposed to. Its amounts are in euros.")
        .optional("EUR");

impl Schema {
    pub const fn new(name: &'static str, fields: &'static [Field]) -> Self {
        Self { name, fields, family: |_| None, first_column: None, usual_names: &[] }
    }

    pub const fn with_family(self, family: Family) -> Self {
        Self { family, ..self }
    }

    pub const fn with_usual_names(self, usual_names: UsualNames) -> Self {
        Self { usual_names, ..self }
    }

    pub fn usual_names_of(&self, field: &Field) -> impl Iterator<Item = &'static str> + use<> {
        let found = self.usual_names.iter().find(|(name, _)| *name == field.name);
        found.into_iter().flat_map(|(_, names)| names.split(", "))
    }

    /// For curves and grids, whose first column often has no name.
    pub const fn with_first_column(self, field_name: &'static str) -> Self {
        Self { first_column: Some(field_name), ..self }
    }

    /// The field that a setting calls `ours`, with the name by which rows reach it.
    pub fn field(&self, ours: &str) -> Option<(String, Field)> {
        let declared = self.all_fields().find(|field| field.name == ours);
        declared.map(|field| (ours.to_owned(), *field)).or_else(|| (self.family)(ours))
    }

    /// Its own fields, then those that every table has.
    pub fn all_fields(&self) -> impl Iterator<Item = &'static Field> + Clone + use<> {
        self.fields.iter().chain([&CURRENCY, &EXPOSURE_CURRENCY])
    }
}
