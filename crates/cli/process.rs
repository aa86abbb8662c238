//! Settings of the whole process, which matter when a solve takes milliseconds.

/// Call this first, on the main thread.
pub fn prepare() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    prepare_heap();
    // As one of the pool's workers, this thread never sleeps while it waits for the others. Unlike the global pool, this
    // one does not make it wait for them to start. If it cannot be built, the global one serves.
    std::mem::forget(rayon::ThreadPoolBuilder::new().use_current_thread().build());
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
