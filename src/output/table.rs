//! Tables in memory. Columns are always reached by name.

use chrono::NaiveDate;

use super::spec::Spec;

/// One value of a small table.
#[derive(Clone, Debug, PartialEq)]
pub enum Datum {
    /// A figure that has no meaning here.
    Null,
    Integer(i64),
    Number(f64),
    Text(String),
    Boolean(bool),
    Date(NaiveDate),
}

macro_rules! cell_from {
    ($($kind:ty => |$value:ident| $cell:expr;)*) => {$(
        impl From<$kind> for Datum {
            fn from($value: $kind) -> Self {
                $cell
            }
        }
    )*};
}

cell_from! {
    usize => |value| Self::Integer(value as i64);
    i32 => |value| Self::Integer(value.into());
    // Adding zero turns -0 into 0.
    f64 => |value| Self::Number(value + 0.0);
    &str => |value| Self::Text(value.to_owned());
    String => |value| Self::Text(value);
    bool => |value| Self::Boolean(value);
    NaiveDate => |value| Self::Date(value);
}

impl<T: Into<Datum>> From<Option<T>> for Datum {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl Datum {
    pub fn number(&self) -> Option<f64> {
        match self {
            Self::Number(value) => Some(*value),
            Self::Integer(value) => Some(*value as f64),
            _ => None,
        }
    }
}

/// The cells of one row, each with the name of its column.
pub type Cells = Vec<(&'static str, Datum)>;

/// Named cells for [`Table::push`]: `row! { year: 1, cohort }`.
macro_rules! row {
    (@value $name:ident) => { $name };
    (@value $name:ident $value:expr) => { $value };
    ($($name:ident $(: $value:expr)?),* $(,)?) => {
        vec![$((stringify!($name), $crate::output::Datum::from($crate::output::table::row!(@value $name $($value)?)))),*]
    };
}
pub(crate) use row;

/// A table that is small enough to build row by row, and to write as CSV too.
#[derive(Clone, Debug)]
pub struct Table {
    pub spec: &'static Spec,
    /// In the order of the spec's columns.
    pub rows: Vec<Vec<Datum>>,
}

/// One row of a [`Table`].
#[derive(Clone, Copy)]
pub struct Row<'a> {
    table: &'a Table,
    cells: &'a [Datum],
}

impl Table {
    pub fn new(spec: &'static Spec) -> Self {
        Self { spec, rows: Vec::new() }
    }

    pub fn with_rows(spec: &'static Spec, rows: impl IntoIterator<Item = Cells>) -> Self {
        let mut table = Self::new(spec);
        rows.into_iter().for_each(|cells| table.push(cells));
        table
    }

    fn place(&self, name: &str) -> usize {
        let place = self.spec.columns().position(|column| column == name);
        place.unwrap_or_else(|| panic!("the table {} has no column {name}", self.spec.name))
    }

    /// Adds a row. The columns that it leaves out are null.
    pub fn push(&mut self, cells: Cells) {
        let mut row = vec![Datum::Null; self.spec.columns().count()];
        for (name, cell) in cells {
            row[self.place(name)] = cell;
        }
        self.rows.push(row);
    }

    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> + Clone {
        self.rows.iter().map(|cells| Row { table: self, cells })
    }
}

impl<'a> Row<'a> {
    pub fn spec(&self) -> &'static Spec {
        self.table.spec
    }

    /// In the order of the spec's columns.
    pub fn cells(&self) -> &'a [Datum] {
        self.cells
    }

    pub fn cell(&self, name: &str) -> &'a Datum {
        &self.cells[self.table.place(name)]
    }

    pub fn number(&self, name: &str) -> Option<f64> {
        self.cell(name).number()
    }

    /// Empty where the cell is not text.
    pub fn text(&self, name: &str) -> &'a str {
        match self.cell(name) {
            Datum::Text(text) => text,
            _ => "",
        }
    }
}
