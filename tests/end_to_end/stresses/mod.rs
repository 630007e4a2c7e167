//! Sensitivities and the standard formula, against separate runs whose inputs are changed by hand.

mod by_hand;
mod sensitivities;
mod solvency;
