//! The stresses of the standard formula. IFRS 17's risk adjustment and Solvency II share them.

pub mod correlations;
pub mod formula;
pub mod life;
pub mod market;
