//! Settings of the whole process, which matter when a solve takes milliseconds.

use std::sync::Once;
use std::time::{Duration, Instant};

/// So many threads stay awake for so long. A run that is longer has jobs that repay waking them.
const MOST_AWAKE: usize = 4;
const AWAKE: Duration = Duration::from_millis(50);

/// Call this first.
pub fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    heap::prepare();
    blowup_dense::threads::on_demand(start_threads);
}

/// Builds the pool, with this thread as a worker, which then never sleeps while it waits for the others.
///
/// It fails, harmlessly, if some work has started rayon's default pool already.
fn start_threads() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let pool = rayon::ThreadPoolBuilder::new().use_current_thread();
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        let pool = pool.start_handler(|_| heap::ask_for_huge_pages());
        if pool.build_global().is_ok() {
            (1..rayon::current_num_threads().min(MOST_AWAKE)).for_each(|_| rayon::spawn(stay_awake));
        }
    });
}

/// Keeps a worker looking for jobs at the start of a run. Those of a small solve are shorter than the time it takes to wake.
fn stay_awake() {
    let start = Instant::now();
    while start.elapsed() < AWAKE {
        if rayon::yield_now() != Some(rayon::Yield::Executed) {
            std::thread::yield_now();
        }
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the standard library cannot advise the kernel or the allocator")]
mod heap {
    /// In a long run, giving pages back only to fault them in again would take a fifth, so the heaps keep them.
    pub fn prepare() {
        /// The greatest block that glibc can take from a heap, and the size of a thread's heap.
        const BLOCK: i32 = 32 << 20;
        const HEAP: i32 = 64 << 20;
        for (setting, bytes) in
            [(libc::M_MMAP_THRESHOLD, BLOCK), (libc::M_TOP_PAD, HEAP), (libc::M_TRIM_THRESHOLD, i32::MAX)]
        {
            // SAFETY: no other thread is running yet, and these settings only change where later blocks come from.
            unsafe { libc::mallopt(setting, bytes) };
        }
        ask_for_huge_pages();
    }

    /// For the start of this thread's heap. Faulting small pages in would take a third of a short run.
    pub fn ask_for_huge_pages() {
        const HUGE_PAGE: usize = 2 << 20;
        let reserve = |bytes: usize| std::hint::black_box(Vec::<u8>::with_capacity(bytes));
        let mut block = reserve(15 * HUGE_PAGE);
        let padding = block.as_ptr().align_offset(HUGE_PAGE).min(HUGE_PAGE);
        let pages = &mut block.spare_capacity_mut()[padding..][..14 * HUGE_PAGE];
        // SAFETY: the range is ours, and this advice changes neither its contents nor who may read them.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_HUGEPAGE) };
        drop(block);
        std::mem::forget(reserve(padding));
    }
}
