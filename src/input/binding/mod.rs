//! Which column of a file holds which field of a table, and in which unit.

mod advice;
mod bound;
mod currency;
mod guess;
mod matcher;
mod missing;
mod names;
mod scale;
mod settings;
#[cfg(test)]
mod tests;
mod units;

pub use advice::{settings_to_paste, unread_warning};
pub use bound::{Binding, Bound, Scale};
pub use matcher::Matcher;
pub use names::{Header, key, place_of};
pub use units::{is_unit, names_another_unit_of_money};
