//! One module for each table: its schema, and the `Reader` method that turns its rows into records.

mod bond_units;
pub mod bonds;
pub mod counterparties;
mod credit;
pub mod curve;
mod doubts;
pub mod eiopa;
mod frequency;
pub mod generations;
pub mod histories;
pub mod holder;
pub mod holdings;
mod identifier;
pub mod ifrs17;
pub mod instruments;
pub mod lapses;
pub mod mortality;
pub mod pensions;
pub mod policies;
mod scenario_points;
pub mod scenarios;
mod swaption_grid;
pub mod swaptions;
mod usual_names;
pub mod vendor;
