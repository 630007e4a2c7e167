//! One folder per stage: its settings, what it loads and checks, its computation, its tables and columns.

pub mod abacus;
pub mod allocation;
pub mod frps;
pub mod generations;
pub mod ifrs17;
pub mod movements;
pub mod orsa;
pub mod scenarios;
pub mod sensitivities;
pub mod shared;
pub mod solvency;
pub mod valuation;
