//! The one projection that every stage uses.
//!
//! A [`Position`] is prepared once into a [`Projection`]: contracts merge into cells and bonds into
//! maturity years. A [`Fund`] then carries eight scenarios through the yearly `step`, whose phases
//! are one file each: `lapses`, `exits`, `portfolio/markets`, `portfolio/trading`, `provisions`, `crediting`
//! and `closing`. `values` discounts what each year pays.

pub mod ageing;
mod cells;
mod changes;
mod checks;
mod closing;
mod crediting;
mod exits;
pub mod flows;
mod fund;
mod lapses;
pub mod management;
mod merge;
pub mod portfolio;
pub mod position;
mod prepared;
mod provisions;
mod step;
pub mod values;
mod year;

pub use fund::Fund;
pub use merge::Merging;
pub use position::Position;
pub use prepared::Projection;
pub use year::Year;
