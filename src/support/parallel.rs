//! Parallel work whose outcome does not depend on the threads.

use rayon::prelude::*;

use super::error::Result;

/// Maps items in parallel and in order. The error is that of the first item that fails, whichever thread ends first.
pub fn map_in_order<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync + Send) -> Result<Vec<R>> {
    items.par_iter().with_max_len(1).map(work).collect::<Vec<_>>().into_iter().collect()
}

/// The same, a few at a time, so that memory does not grow with the number of items.
pub fn map_in_waves<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> Result<R> + Sync + Send) -> Result<Vec<R>> {
    let mut results = Vec::new();
    for wave in items.chunks(rayon::current_num_threads()) {
        results.extend(map_in_order(wave, &work)?);
    }
    Ok(results)
}
