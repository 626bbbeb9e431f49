//! Work on all threads with results in input order, in bounded memory.
//!
//! rayon runs the workers, and channels keep the order. Each chunk has a channel for its result, whose far end joins a
//! bounded queue as the chunk is taken. One more thread reads that queue, so no worker waits for the disk.

use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Mutex, PoisonError};

use crate::formats::Error;
use crate::formats::arguments::Within;

const THREADS: Within = Within(0.0, 1024.0);
/// Chunks are as large as they may be at first, and shrink to this so that the threads finish together.
const MIN_CHUNK: u64 = 8;
/// How many chunks a thread may get ahead of a slow one.
const CHUNKS_AHEAD: usize = 3;

/// Items to work on, and where their result is to go.
struct Task<I, T> {
    chunk: Vec<I>,
    result: SyncSender<T>,
}

/// Cuts the items into tasks.
struct Dealer<Items, T> {
    items: Items,
    /// How many more there should be.
    expected: u64,
    max_chunk: u64,
    threads: u64,
    results: SyncSender<Receiver<T>>,
}

impl<Items: Iterator<Item = Result<I, E>>, I, T, E> Dealer<Items, Result<T, E>> {
    /// `None` after the last, and once the results are not wanted.
    fn deal(&mut self) -> Option<Task<I, Result<T, E>>> {
        let (sender, receiver) = mpsc::sync_channel(1);
        let size = (self.expected / (2 * self.threads)).max(MIN_CHUNK).min(self.max_chunk);
        self.expected = self.expected.saturating_sub(size);
        let chunk: Result<Vec<I>, E> = self.items.by_ref().take(size as usize).collect();
        if chunk.as_ref().is_ok_and(Vec::is_empty) {
            return None;
        }
        self.results.send(receiver).ok()?;
        match chunk {
            Ok(chunk) => Some(Task { chunk, result: sender }),
            Err(error) => {
                let _ = sender.send(Err(error));
                None
            }
        }
    }
}

/// As `--threads` takes it, where 0 is 1.
pub fn check_threads(threads: Option<usize>) -> Result<Option<usize>, Error> {
    let threads = THREADS.check("--threads", threads.map(|threads| threads as f64))?;
    Ok(threads.map(|threads| threads.max(1.0) as usize))
}

/// Without a number, it has a thread for each core.
pub fn thread_pool(threads: Option<usize>) -> Result<rayon::ThreadPool, Error> {
    rayon::ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build().map_err(Error::new)
}

/// Feeds chunks of `items` to `work` on each thread of the current pool, and the results to `sink` in order. Gives
/// each thread's state at the end, or the first error. `expected` is how many items there should be.
pub fn run<I: Send, S: Send, T: Send, E: Send>(
    items: impl Iterator<Item = Result<I, E>> + Send,
    expected: u64,
    max_chunk: u64,
    new_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, Vec<I>) -> T + Sync,
    mut sink: impl FnMut(T) -> Result<(), E> + Send,
) -> Result<Vec<S>, E> {
    let threads = rayon::current_num_threads();
    let (results, in_order) = mpsc::sync_channel::<Receiver<Result<T, E>>>(CHUNKS_AHEAD * threads);
    std::thread::scope(|scope| {
        // A worker that panics sends no result. That ends this thread, and so the others, and the panic is seen.
        let writer = scope.spawn(move || {
            in_order.into_iter().map_while(|result| result.recv().ok()).try_for_each(|result| sink(result?))
        });
        let dealer = Mutex::new(Dealer { items: items.fuse(), expected, max_chunk, threads: threads as u64, results });
        let deal = || dealer.lock().unwrap_or_else(PoisonError::into_inner).deal();
        let states = rayon::broadcast(|_| {
            let mut state = new_state();
            while let Some(Task { chunk, result }) = deal() {
                let _ = result.send(Ok(work(&mut state, chunk)));
            }
            state
        });
        drop(dealer);
        writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)).map(|()| states)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn on_four_threads<T: Send>(job: impl FnOnce() -> T + Send) -> T {
        rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap().install(job)
    }

    #[test]
    fn results_keep_their_order_and_every_item_is_worked_once() {
        let mut seen = Vec::new();
        let work = |count: &mut usize, items: Vec<u32>| {
            *count += items.len();
            std::thread::yield_now();
            items
        };
        let sink = |items| -> Result<(), ()> {
            seen.extend(items);
            Ok(())
        };
        let counts = on_four_threads(|| run((0..50_000).map(Ok), 50_000, 2048, || 0, work, sink)).unwrap();
        assert!(seen.into_iter().eq(0..50_000u32));
        assert_eq!(counts.into_iter().sum::<usize>(), 50_000);
    }

    #[test]
    fn an_error_at_either_end_stops_an_endless_batch() {
        let source = (0..).map(|n| if n == 9_000 { Err("source") } else { Ok(n) });
        assert_eq!(on_four_threads(|| run(source, 100, 2048, || (), |(), items| items, |_| Ok(()))), Err("source"));
        assert_eq!(
            on_four_threads(|| run((0..).map(Ok), 100, 2048, || (), |(), items| items, |_| Err("sink"))),
            Err("sink")
        );
    }

    #[test]
    #[should_panic(expected = "a bug")]
    fn a_panic_in_one_worker_stops_an_endless_batch() {
        let work = |(): &mut (), items: Vec<u32>| assert!(!items.contains(&9_000), "a bug");
        let _ = on_four_threads(|| run((0..).map(Ok::<u32, ()>), 100, 2048, || (), work, Ok));
    }
}
