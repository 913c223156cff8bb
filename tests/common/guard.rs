//! Buffers that touch an inaccessible page, so that one byte too far kills the test.

use std::{ops, ptr, slice};

/// Which end of a buffer touches the guard page.
#[derive(Clone, Copy, Debug)]
pub enum Side {
    Start,
    End,
}

pub const SIDES: [Side; 2] = [Side::Start, Side::End];

pub struct Guarded {
    map: *mut u8,
    map_len: usize,
    offset: usize,
    len: usize,
}

impl Guarded {
    /// `len` bytes of 0xA5.
    pub fn new(len: usize, side: Side) -> Self {
        // SAFETY: a fresh private mapping, of which all but the outer pages become accessible.
        let mut buffer = unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            // qemu refuses to protect 0 bytes.
            let inner = len.max(1).next_multiple_of(page);
            let (map_len, flags) = (inner + 2 * page, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
            let map = libc::mmap(ptr::null_mut(), map_len, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(map, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(map.add(page), inner, libc::PROT_READ | libc::PROT_WRITE), 0);
            let offset = match side {
                Side::Start => page,
                Side::End => page + inner - len,
            };
            Self { map: map.cast(), map_len, offset, len }
        };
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
        unsafe { slice::from_raw_parts(self.map.add(self.offset), self.len) }
    }
}

impl ops::DerefMut for Guarded {
    fn deref_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `deref`.
        unsafe { slice::from_raw_parts_mut(self.map.add(self.offset), self.len) }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and no borrow of it is left.
        unsafe { libc::munmap(self.map.cast(), self.map_len) };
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
