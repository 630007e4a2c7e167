//! A header, once it is matched to a table's fields.

use crate::input::field::{Field, Need};
use crate::support::text::quoted;

/// The unit that a header gives its column, against the field's own.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Scale {
    #[default]
    AsWritten,
    /// 3 for thousands of euros, -4 for basis points.
    PowerOfTen(i32),
    /// The field is in years.
    Months,
}

/// A column of the file that holds a field.
#[derive(Clone, Debug)]
pub struct Bound {
    /// Our name for it.
    pub name: String,
    pub field: Field,
    /// The file's name for it. It holds `%` if the file says in any way that the column is in percent.
    pub header: String,
    /// Its place in the header, where the columns of a joined file follow the file's own. `None` for a constant.
    pub place: Option<usize>,
    /// What turns its numbers into the field's unit.
    pub scale: Scale,
    /// Whether its bare numbers are percentages; `None` if the pipeline does not say.
    pub percent: Option<bool>,
}

impl Bound {
    pub(super) fn new(name: String, field: Field, header: String, place: Option<usize>) -> Self {
        Self { name, field, header, place, scale: Scale::AsWritten, percent: None }
    }

    /// Its name in messages: the file's, then ours if it differs.
    pub fn label(&self) -> String {
        if self.header == self.name { self.name.clone() } else { format!("{} ({})", quoted(&self.header), self.name) }
    }
}

/// What a column that is not read may hold.
#[derive(Clone, Debug)]
pub struct Guess {
    pub header: String,
    /// Our names, the likeliest first. There is at least one.
    pub fields: Vec<String>,
    pub likeness: Likeness,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Likeness {
    /// One of the field's names, with a slip of one letter.
    Slip,
    /// Only the user can tell.
    Doubtful,
    /// One of the field's names, but the field is taken from elsewhere.
    Outranked,
}

/// What is needed to advise on the settings of a file.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    pub guesses: Vec<Guess>,
    /// The required fields that nothing gives.
    pub missing: Vec<Field>,
    /// The other fields that nothing gives.
    pub absent: Vec<Field>,
    /// Whether the header itself is in doubt, so that no setting about its columns can help.
    pub is_withheld: bool,
}

/// A header, matched to a table's fields.
#[derive(Clone, Debug, Default)]
pub struct Binding {
    /// In the order of the file, then the constants.
    pub columns: Vec<Bound>,
    /// The columns that are neither read nor under `ignore`.
    pub ignored: Vec<String>,
    pub problems: Vec<String>,
    pub warnings: Vec<String>,
    pub advice: Advice,
}

impl Binding {
    pub fn has(&self, name: &str) -> bool {
        self.columns.iter().any(|bound| bound.name == name)
    }

    pub(super) fn reads(&self, place: usize) -> bool {
        self.columns.iter().any(|bound| bound.place == Some(place))
    }

    /// Whether the table cannot be read for want of this field.
    pub(super) fn lacks(&self, field: &Field) -> bool {
        match field.need {
            Need::Always => !self.has(field.name),
            Need::Unless(other) => !self.has(field.name) && !self.has(other),
            Need::Optional(_) | Need::Default(_) => false,
        }
    }
}
