//! Sensitivities and the standard formula, against separate runs whose inputs are changed by hand.

mod by_hand;
mod sensitivities;
mod solvency;
mod solvency_assets;
mod solvency_corrections;
mod solvency_own_funds;
mod solvency_reform;
mod solvency_templates;
