//! Picks the widest vector instructions that the processor has, at run time.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};

/// The environment variable that caps the vector level.
const CAP: &str = "ALMANACH_SIMD";

static LEVEL: LazyLock<Result<(Level, &str), String>> = LazyLock::new(|| {
    let cap = std::env::var_os(CAP).unwrap_or_default();
    let rank = match cap.to_str() {
        Some("baseline") => 0,
        Some("avx2") => 1,
        Some("avx512" | "") => 2,
        _ => return Err(format!("{CAP} is {cap:?}; it must be baseline, avx2 or avx512")),
    };
    Ok(widest(rank))
});

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
fn widest(rank: u8) -> (Level, &'static str) {
    let detected = Level::new();
    match (detected.as_avx512(), detected.as_avx2()) {
        (Some(avx512), _) if rank >= 2 => (Level::Avx512(avx512), "avx512"),
        (_, Some(avx2)) if rank >= 1 => (Level::Avx2(avx2), "avx2"),
        _ => (Level::baseline(), "baseline"),
    }
}

#[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
fn widest(_: u8) -> (Level, &'static str) {
    (Level::baseline(), "baseline")
}

/// The name of the level in use, or why the cap is not understood.
pub fn vector_level() -> Result<&'static str, String> {
    LEVEL.clone().map(|(_, name)| name)
}

/// The level in use.
fn level() -> Level {
    LEVEL.as_ref().map_or(Level::baseline(), |(level, _)| *level)
}

/// Runs `work` compiled for the level in use. Only what is inlined into it benefits, so mark the
/// closure and the functions that it calls `#[inline(always)]`.
#[inline(always)]
pub fn vectorised<R>(work: impl FnOnce() -> R) -> R {
    dispatch!(level(), _ => work())
}
