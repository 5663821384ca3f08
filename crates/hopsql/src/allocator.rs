//! The program's allocator: mimalloc, without huge pages until they can pay for themselves.
//!
//! Huge pages speed up searches of large graphs, but add 10 MiB to an idle server and slow its start.
//! So they are off until the first large allocation.

use std::alloc::{GlobalAlloc, Layout};
use std::sync::atomic::{AtomicUsize, Ordering};

use mimalloc::MiMalloc;

const LARGE: usize = 4 << 20;

/// The size of allocation that changes the setting next: any at first, then a large one, then none.
static NEXT_CHANGE: AtomicUsize = AtomicUsize::new(0);

pub struct Allocator;

#[inline]
fn watch(size: usize) {
    if size >= NEXT_CHANGE.load(Ordering::Relaxed) {
        let is_large = size >= LARGE;
        NEXT_CHANGE.store(if is_large { usize::MAX } else { LARGE }, Ordering::Relaxed);
        allow_huge_pages(is_large);
    }
}

#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no prctl")]
fn allow_huge_pages(allow: bool) {
    let unused: libc::c_ulong = 0;
    // SAFETY: this option takes integers only. If it fails, the pages stay as they were.
    unsafe { libc::prctl(libc::PR_SET_THP_DISABLE, libc::c_ulong::from(!allow), unused, unused, unused) };
}

#[cfg(not(target_os = "linux"))]
fn allow_huge_pages(_: bool) {}

// SAFETY: each method passes its caller's promises on to mimalloc, and `watch` allocates nothing.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        watch(layout.size());
        unsafe { MiMalloc.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        watch(layout.size());
        unsafe { MiMalloc.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        watch(size);
        unsafe { MiMalloc.realloc(pointer, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { MiMalloc.dealloc(pointer, layout) }
    }
}
