//! Spreads work over threads, with results in a fixed order.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

/// The stack of a worker. Pages that no recursion reaches cost no memory.
const WORKER_STACK: usize = 256 << 20;
/// What compiled code may use of a stack that is not ours.
pub(crate) const BORROWED_STACK: usize = 256 << 10;

/// `jobs`, or the number of cores for 0.
pub fn thread_count(jobs: usize) -> usize {
    if jobs == 0 { thread::available_parallelism().map_or(1, usize::from) } else { jobs.min(1024) }
}

/// Runs `work` on each of `threads` threads, telling it how much stack it may use.
/// Where no thread can be had, it runs once on the caller's.
pub fn on_workers<T: Send>(threads: usize, work: impl Fn(usize) -> T + Sync) -> Vec<T> {
    thread::scope(|scope| {
        let spawn = |_| {
            thread::Builder::new()
                .stack_size(WORKER_STACK)
                .spawn_scoped(scope, || work(WORKER_STACK - (8 << 20)))
                .ok()
        };
        let workers: Vec<_> = (0..threads).map_while(spawn).collect();
        if workers.is_empty() {
            return vec![work(BORROWED_STACK)];
        }
        workers
            .into_iter()
            .map(|worker| worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

/// Hands out `0..count` in blocks, each once.
pub(crate) struct Blocks {
    next: AtomicUsize,
    count: usize,
}

impl Blocks {
    const SIZE: usize = 2048;

    pub fn new(count: usize) -> Self {
        Self { next: AtomicUsize::new(0), count }
    }

    /// How many threads are worth starting.
    pub fn threads(&self, jobs: usize) -> usize {
        if self.count <= Self::SIZE {
            1
        } else {
            thread_count(jobs).min(self.count.div_ceil(Self::SIZE))
        }
    }

    pub fn take(&self) -> Option<Range<u32>> {
        let start = self.next.fetch_add(Self::SIZE, Ordering::Relaxed);
        (start < self.count).then(|| start as u32..(start + Self::SIZE).min(self.count) as u32)
    }
}
