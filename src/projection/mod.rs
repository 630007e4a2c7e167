//! The one projection that every stage uses.
//!
//! A [`Position`] is prepared once into a [`Projection`]: contracts merge into cells and bonds into
//! maturity years. A [`Fund`] then carries sixteen scenarios through the yearly `step`, whose phases
//! are one file each: `lapses`, `exits`, `portfolio/markets`, `portfolio/trading`, `provisions`, `crediting`
//! and `closing`. `bundle` says what the step reads, and `policy` follows one contract through the fund's years.
//! `values` discounts what each year pays, and `by_policy` gives each contract its part of that.

pub mod ageing;
pub mod basis;
mod bundle;
pub mod by_policy;
mod chain;
mod changes;
mod checks;
mod closing;
mod crediting;
mod exits;
pub mod flows;
mod fund;
mod indices;
mod lapses;
mod look_through;
pub mod management;
mod merge;
mod older;
mod policy;
pub mod portfolio;
pub mod position;
mod pots;
mod prepared;
mod provisions;
pub mod rates;
mod step;
pub mod values;
mod year;

pub use changes::Repriced;
pub use fund::Fund;
pub use look_through::Exposure;
pub use merge::{MergedBook, Merging};
pub use position::Position;
pub use prepared::{Preparer, Projection};
pub use year::Year;
