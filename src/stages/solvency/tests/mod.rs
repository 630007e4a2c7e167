//! Small examples, worked out by hand with the shipped figures.

mod aggregation;
mod assets;
mod curves;
mod own_funds;
