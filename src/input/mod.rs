//! Files to checked records.
//!
//! ```text
//! file ─ formats ─► frame ─ shaping ─► frame ─ stacked ─► CheckedTable ─ tables ─► contracts, bonds...
//!          ▲     cells as saved      our fields, checked
//!       binding: which column holds which field of a Schema
//! ```
//!
//! A table is declared once, as a [`Schema`]. Everything that depends on how a file was saved is
//! settled before the modules of `tables` see a row.

mod binding;
mod cell;
mod columns;
mod convert;
mod date;
mod decoded;
mod entries;
mod faults;
mod field;
mod formats;
mod lake;
mod listing;
mod number;
mod reader;
mod shaping;
mod source;
mod style;
mod table;
mod tables;
#[cfg(test)]
mod tests;
mod totals;

pub use binding::key as name_key;
pub use date::from_setting as date_from_setting;
pub use formats::is_parsing;
pub use formats::seems_too_large;
pub use listing::{Member, members};
pub use reader::{Reader, Summary};
pub use shaping::is_spelt_by;
pub use shaping::settings::Words;
pub use source::{Files, Located, MortalitySource, Source};
pub use tables::bonds::BondLines;
pub use tables::counterparties::{Claim, Counterparty};
pub use tables::eiopa::EiopaCurve;
pub use tables::ifrs17::{ActualAmount, BalanceRow};
pub use tables::scenarios::ImportedSet;
pub use tables::vendor::VariableFiles;
