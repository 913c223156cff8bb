//! Buffers that touch an inaccessible page, so that one byte too far kills the test.

use std::{cell::RefCell, ops, ptr, slice};

/// Which end of a buffer touches the guard page.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    Start,
    End,
}

pub const SIDES: [Side; 2] = [Side::Start, Side::End];

/// Whole pages, between two inaccessible ones.
struct Pages {
    start: *mut u8,
    len: usize,
}

/// How many dropped buffers a thread keeps for reuse. Mapping takes longer than most tests do.
const MAX_SPARE: usize = 64;

thread_local!(static SPARE: RefCell<Vec<Pages>> = const { RefCell::new(Vec::new()) });

fn page_len() -> usize {
    // SAFETY: no requirements.
    unsafe { libc::sysconf(libc::_SC_PAGESIZE) as usize }
}

impl Pages {
    fn map(len: usize) -> Self {
        let (page, flags) = (page_len(), libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a fresh private mapping, of which all but the outer pages become accessible.
        unsafe {
            let map = libc::mmap(ptr::null_mut(), len + 2 * page, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(map, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(map.add(page), len, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self { start: map.add(page).cast(), len }
        }
    }
}

impl Drop for Pages {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and no borrow of it is left.
        unsafe { libc::munmap(self.start.sub(page_len()).cast(), self.len + 2 * page_len()) };
    }
}

pub struct Guarded {
    /// `None` only once it is dropped.
    pages: Option<Pages>,
    start: *mut u8,
    len: usize,
}

impl Guarded {
    /// `len` bytes of 0xA5.
    pub fn new(len: usize, side: Side) -> Self {
        // qemu refuses to protect 0 bytes.
        let whole = len.max(1).next_multiple_of(page_len());
        let spare = SPARE.with_borrow_mut(|spare| {
            spare.iter().rposition(|pages| pages.len == whole).map(|at| spare.remove(at))
        });
        let pages = spare.unwrap_or_else(|| Pages::map(whole));
        let start = match side {
            Side::Start => pages.start,
            Side::End => pages.start.wrapping_add(whole - len),
        };
        let mut buffer = Self { pages: Some(pages), start, len };
        buffer.fill(0xA5);
        buffer
    }

    pub fn copy_of(bytes: &[u8], side: Side) -> Self {
        let mut buffer = Self::new(bytes.len(), side);
        buffer.copy_from_slice(bytes);
        buffer
    }
}

impl ops::Deref for Guarded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        // SAFETY: inside the accessible part of the mapping, which `self` owns.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }
}

impl ops::DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`.
        unsafe { slice::from_raw_parts_mut(self.start, self.len) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        SPARE.with_borrow_mut(|spare| {
            spare.drain(..spare.len().saturating_sub(MAX_SPARE - 1));
            spare.extend(self.pages.take());
        });
    }
}

/// Runs `call(src, dst)` with both buffers against a guard page, once on each side, and gives the
/// bytes that it reports as written. Both runs must agree.
pub fn guarded(
    src: &[u8],
    dst_cap: usize,
    mut call: impl FnMut(&[u8], &mut [u8]) -> rlekit::Result<usize>,
) -> rlekit::Result<Vec<u8>> {
    let [first, second] = SIDES.map(|side| {
        let mut dst = Guarded::new(dst_cap, side);
        call(&Guarded::copy_of(src, side), &mut dst).map(|len| dst[..len].to_vec())
    });
    assert!(first == second, "the result depends on where the buffers lie");
    first
}
