//! Turns the panic of a library's parser into an error.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering};

use super::common::FileResult;

/// How many parsers are running. Not a thread-local: Polars panics on threads of its own.
static PARSING: AtomicUsize = AtomicUsize::new(0);

/// Whether a parser is running whose panic would be caught. A panic hook may then keep quiet.
pub fn is_parsing() -> bool {
    PARSING.load(Ordering::SeqCst) > 0
}

/// Runs a library's parser, some of which panic on a damaged file.
pub fn guarded<T>(format: &str, parse: impl FnOnce() -> FileResult<T>) -> FileResult<T> {
    PARSING.fetch_add(1, Ordering::SeqCst);
    let parsed = catch_unwind(AssertUnwindSafe(parse));
    PARSING.fetch_sub(1, Ordering::SeqCst);
    parsed.unwrap_or_else(|_| {
        Err(format!("this {format} file is damaged or of a kind that cannot be read; export it again"))
    })
}
