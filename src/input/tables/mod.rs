//! One module for each table: its schema, and the `Reader` method that turns its rows into records.

pub mod bonds;
pub mod curve;
pub mod eiopa;
pub mod generations;
pub mod histories;
pub mod holder;
pub mod holdings;
pub mod ifrs17;
pub mod instruments;
pub mod lapses;
pub mod mortality;
pub mod pensions;
pub mod policies;
pub mod scenarios;
pub mod swaptions;
pub mod vendor;
