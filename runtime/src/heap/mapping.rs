//! Memory straight from the operating system, which costs nothing until it is touched.

use std::ops::Range;

use crate::Limit;
use crate::value::Address;

/// The size of a huge page on x86-64, and on aarch64 with 4 KiB pages. It is only ever a hint.
pub const HUGE_PAGE: usize = 2 << 20;

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;

/// Anonymous pages, returned when dropped.
pub struct Mapping {
    start: Address,
    bytes: usize,
}

impl Mapping {
    pub fn new(bytes: usize) -> Result<Self, Limit> {
        let bytes = whole_pages(bytes);
        let access = libc::PROT_READ | libc::PROT_WRITE;
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        // SAFETY: a new anonymous mapping aliases nothing.
        let start = unsafe { libc::mmap(std::ptr::null_mut(), bytes, access, flags, -1, 0) };
        if start == libc::MAP_FAILED {
            return Err(Limit::System);
        }
        Ok(Self { start: Address::of(start), bytes })
    }

    /// A mapping that starts on a huge page.
    pub fn aligned(bytes: usize) -> Result<Self, Limit> {
        let bytes = whole_pages(bytes);
        let whole = std::mem::ManuallyDrop::new(Self::new(bytes + HUGE_PAGE)?);
        let start = Address(whole.start.0.next_multiple_of(HUGE_PAGE));
        let end = Address(start.0 + bytes);
        drop(Self { start: whole.start, bytes: start.0 - whole.start.0 });
        drop(Self { start: end, bytes: whole.end().0 - end.0 });
        Ok(Self { start, bytes })
    }

    pub fn start(&self) -> Address {
        self.start
    }

    pub fn end(&self) -> Address {
        Address(self.start.0 + self.bytes)
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn prefer_huge_pages(&self) {
        prefer_huge_pages(self.start.0..self.end().0);
    }

    /// Grows it, keeping its contents but perhaps not its address.
    #[cfg(target_os = "linux")]
    pub fn grow(&mut self, bytes: usize) -> Result<(), Limit> {
        let bytes = whole_pages(bytes);
        // SAFETY: these are our pages, and the caller forgets their old address.
        let start =
            unsafe { libc::mremap(self.start.pointer(), self.bytes, bytes, libc::MREMAP_MAYMOVE) };
        if start == libc::MAP_FAILED {
            return Err(Limit::System);
        }
        (self.start, self.bytes) = (Address::of(start), bytes);
        Ok(())
    }

    /// Grows it, keeping its contents but not its address.
    #[cfg(not(target_os = "linux"))]
    pub fn grow(&mut self, bytes: usize) -> Result<(), Limit> {
        let grown = Self::new(bytes)?;
        grown.start.slice_mut::<u8>(self.bytes).copy_from_slice(self.start.slice(self.bytes));
        *self = grown;
        Ok(())
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.bytes > 0 {
            // SAFETY: these are our pages, and nothing live points into them.
            unsafe { libc::munmap(self.start.pointer(), self.bytes) };
        }
    }
}

fn whole_pages(bytes: usize) -> usize {
    bytes.next_multiple_of(if bytes >= HUGE_PAGE { HUGE_PAGE } else { PAGE })
}

/// Asks for one page fault where there would be hundreds. `range` starts on a page.
pub fn prefer_huge_pages(range: Range<usize>) {
    #[cfg(target_os = "linux")]
    // SAFETY: this advice changes no contents, and a refusal does no harm.
    unsafe {
        libc::madvise(Address(range.start).pointer(), range.len(), libc::MADV_HUGEPAGE);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = range;
}
