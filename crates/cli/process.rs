//! Settings of the whole process, which matter when a solve takes milliseconds.

use std::sync::Once;

/// Call this first.
pub fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    prepare_heap();
    blowup_dense::threads::on_demand(start_threads);
}

/// Builds the pool, with this thread as a worker, which then never sleeps while it waits for the others.
///
/// It fails, harmlessly, if some work has started rayon's default pool already.
fn start_threads() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| drop(rayon::ThreadPoolBuilder::new().use_current_thread().build_global()));
}

/// Faulting small pages in would take a third of a short run, so the start of the heap asks for huge ones.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "the standard library cannot advise the kernel")]
fn prepare_heap() {
    const HUGE_PAGE: usize = 2 << 20;
    let reserve = |bytes: usize| std::hint::black_box(Vec::<u8>::with_capacity(bytes));
    // Once a block this large has been freed, glibc takes smaller ones from its heap, and keeps them when they are freed.
    drop(reserve(31 << 20));
    let mut block = reserve(15 * HUGE_PAGE);
    let padding = block.as_ptr().align_offset(HUGE_PAGE).min(HUGE_PAGE);
    let pages = &mut block.spare_capacity_mut()[padding..][..14 * HUGE_PAGE];
    // SAFETY: the range is ours, and this advice changes neither its contents nor who may read them.
    unsafe { libc::madvise(pages.as_mut_ptr().cast(), pages.len(), libc::MADV_HUGEPAGE) };
    drop(block);
    std::mem::forget(reserve(padding));
}
