//! The stresses of the standard formula. IFRS 17's risk adjustment and Solvency II share them.

pub mod formula;
pub mod life;
