//! An allocator for a process that would rather say that memory has run out than abort.

use std::alloc::{GlobalAlloc, Layout, System};

/// The system's allocator, which calls this function when it is refused. That must not unwind.
pub struct Allocator(pub extern "C" fn() -> !);

impl Allocator {
    #[inline]
    fn granted(&self, memory: *mut u8) -> *mut u8 {
        if memory.is_null() { self.0() } else { memory }
    }
}

// SAFETY: each method passes its caller's promises on to the system's allocator, and returns what
// that returns. A function with the C ABI cannot unwind.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.granted(unsafe { System.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        self.granted(unsafe { System.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        self.granted(unsafe { System.realloc(memory, layout, size) })
    }

    #[inline]
    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}
