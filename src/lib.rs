//! Almanach.

mod assets;
mod contracts;
mod market;
mod math;
mod support;
