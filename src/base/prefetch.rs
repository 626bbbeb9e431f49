//! Asking for memory before it is read. A search reads a little from many large tables, and mostly waits for them.

use prefetch_index::prefetch_index;

const CACHE_LINE: usize = 64;
/// The processor follows a longer run by itself.
const MAX_LINES: usize = 4;

/// Starts to load one item of a table. The index may lie outside it.
#[inline(always)]
pub fn prefetch<T>(table: &[T], index: usize) {
    prefetch_index(table, index);
}

/// Starts to load the first items of a run. It reads no more than their place, so as not to wait for a branch.
#[inline(always)]
pub fn prefetch_run<T>(run: &[T]) {
    let step = (CACHE_LINE / size_of::<T>()).max(1);
    for line in 0..MAX_LINES {
        prefetch_index(run, (line * step).min(run.len().saturating_sub(1)));
    }
}
