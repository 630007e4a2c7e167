//! How a stage declares its tables and their columns.

use crate::support::text::grouped;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Euros,
    /// A decimal: 0.025 is 2.5%.
    Rate,
    /// A pure number, such as a price per euro or an index.
    Number,
    Years,
    Integer,
    Text,
    Boolean,
    Date,
}

impl Unit {
    pub fn name(self) -> &'static str {
        match self {
            Self::Euros => "euros",
            Self::Rate => "decimal",
            Self::Number => "number",
            Self::Years => "years",
            Self::Integer => "integer",
            Self::Text => "text",
            Self::Boolean => "boolean",
            Self::Date => "date",
        }
    }

    /// A figure as a person reads it.
    pub fn show(self, value: f64) -> String {
        match self {
            _ if value != 0.0 && value.abs() < 1e-6 => format!("{value:.1e}"),
            Self::Rate => format!("{}%", grouped(100.0 * value, 2)),
            Self::Integer => format!("{value:.0}"),
            Self::Boolean => if value == 0.0 { "no" } else { "yes" }.to_owned(),
            Self::Euros | Self::Number if value != 0.0 && value.abs() < 10.0 => grouped(value, 6),
            _ => grouped(value, 2),
        }
    }
}

#[derive(Debug)]
pub struct Column {
    /// A name that ends in `*` stands for a family, such as `zc_1`, `zc_2`...
    pub name: &'static str,
    pub unit: Unit,
    pub meaning: &'static str,
}

/// The declaration of a table.
#[derive(Debug)]
pub struct Spec {
    pub name: &'static str,
    pub stage: &'static str,
    /// What one row stands for.
    pub grain: &'static str,
    /// Separated by spaces.
    pub column_names: &'static str,
    /// Where those names are declared, with the stage's headline figures.
    pub declarations: &'static [&'static [Column]],
}

impl Spec {
    pub fn columns(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.column_names.split_whitespace()
    }

    /// The declaration of one of the stage's columns or headline figures.
    ///
    /// # Panics
    /// If it is not declared: names come from the code, never from a user.
    pub fn column(&self, name: &str) -> &'static Column {
        let all = || self.declarations.iter().copied().flatten();
        let in_family = |column: &&Column| column.name.strip_suffix('*').is_some_and(|stem| name.starts_with(stem));
        let declared = all().find(|column| column.name == name).or_else(|| all().find(in_family));
        declared.unwrap_or_else(|| panic!("the column {name} is not declared"))
    }
}

/// Declares `COLUMNS`. Each is a name, a unit and a meaning.
macro_rules! columns {
    ($($name:literal $unit:ident $meaning:literal)*) => {
        pub const COLUMNS: &[$crate::output::spec::Column] = &[$(
            $crate::output::spec::Column { name: $name, unit: $crate::output::spec::Unit::$unit, meaning: $meaning },
        )*];
    };
}
pub(crate) use columns;

/// Declares a stage's tables, and `TABLES`, their list. Each is a constant, a name, a grain and its columns' names.
macro_rules! tables {
    (stage $stage:literal, columns $declared:expr; $($constant:ident $name:literal $grain:literal $columns:literal)*) => {
        $(pub const $constant: &$crate::output::spec::Spec = &$crate::output::spec::Spec {
            name: $name,
            stage: $stage,
            grain: $grain,
            column_names: $columns,
            declarations: &$declared,
        };)*
        pub const TABLES: &[&$crate::output::spec::Spec] = &[$($constant,)*];
    };
}
pub(crate) use tables;
