//! Turns C pointers into slices and structs. Every exported function goes through this file.
//!
//! All of it is unsafe on one condition, which the header puts on the caller: a pointer that is
//! not null is valid for its stated length during the call. Null, overlap and absurd lengths are
//! checked here.

use super::common::{RLEKIT_OK, rlekit_status};
use crate::{Error, Result};
use core::{ffi::c_void, mem, ops::Range, ptr, slice};

/// The most buffers that one function takes.
const MAX_BUFFERS: usize = 8;
/// No struct of any release is this large, so a larger `size` is garbage.
const MAX_STRUCT_SIZE: usize = 1024;

/// A `repr(C)` struct that begins with `size: usize`.
///
/// # Safety
/// Its fields are all integers, with no padding between or after them.
pub(super) unsafe trait Versioned: Copy {
    /// Its size in the first release that had it. A struct that grows must then state this.
    const FIRST_SIZE: usize = size_of::<Self>();
}

/// The buffers of one call so far, each with whether it is written.
pub(super) struct Args {
    buffers: [(Range<usize>, bool); MAX_BUFFERS],
    count: usize,
}

impl Args {
    #[inline(always)]
    fn claim(&mut self, start: usize, len: usize, written: bool) -> Result<()> {
        let end = start.checked_add(len).ok_or(Error::BadArgument)?;
        let clashes = |(other, other_written): &(Range<usize>, bool)| {
            (written || *other_written) && start.max(other.start) < end.min(other.end)
        };
        let unusable = (start == 0 && len > 0) || len > isize::MAX as usize;
        if unusable || self.buffers[..self.count].iter().any(clashes) {
            return Err(Error::BadArgument);
        }
        self.buffers[self.count] = (start..end, written);
        self.count += 1;
        Ok(())
    }

    #[inline(always)]
    pub unsafe fn input<'a>(&mut self, data: *const u8, len: usize) -> Result<&'a [u8]> {
        self.claim(data.addr(), len, false)?;
        // SAFETY: valid by the caller's word, not null, and apart from all that is written.
        Ok(if len == 0 { &[] } else { unsafe { slice::from_raw_parts(data, len) } })
    }

    #[inline(always)]
    pub unsafe fn output<'a>(&mut self, data: *mut u8, len: usize) -> Result<&'a mut [u8]> {
        self.claim(data.addr(), len, true)?;
        // SAFETY: valid by the caller's word, not null, and apart from every other buffer.
        Ok(if len == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(data, len) } })
    }

    /// A workspace, or streaming state.
    #[inline(always)]
    pub unsafe fn work<'a>(&mut self, data: *mut c_void, len: usize) -> Result<&'a mut [u8]> {
        // SAFETY: the same condition.
        unsafe { self.output(data.cast(), len) }
    }

    /// One value that the call may read and write. `T` must be valid for any bits.
    #[inline(always)]
    pub unsafe fn value<'a, T>(&mut self, value: *mut T) -> Result<&'a mut T> {
        self.claim(value.addr(), size_of::<T>(), true)?;
        if !value.is_aligned() {
            return Err(Error::BadArgument);
        }
        // SAFETY: valid by the caller's word, not null, aligned, and apart from every other buffer.
        Ok(unsafe { &mut *value })
    }

    /// A copy of the caller's struct, or `None` for null. Fields that an older caller lacks are
    /// zero; those that only a newer caller has must be.
    pub unsafe fn read<T: Versioned>(&mut self, value: *const T) -> Result<Option<T>> {
        if value.is_null() {
            return Ok(None);
        }
        // SAFETY: the struct is valid for the size that it states, and `T` for any bytes.
        unsafe {
            let bytes = self.input(value.cast(), stated_size(value)?)?;
            let (known, newer) = bytes.split_at(bytes.len().min(size_of::<T>()));
            if newer.iter().any(|&byte| byte != 0) {
                return Err(Error::BadArgument);
            }
            let mut copy: T = mem::zeroed();
            ptr::copy_nonoverlapping(known.as_ptr(), (&raw mut copy).cast(), known.len());
            Ok(Some(copy))
        }
    }

    /// The caller's struct for the call to fill, zeroed but for its size; it may be null.
    pub unsafe fn reply<'a, T: Versioned>(&mut self, value: *mut T) -> Result<Reply<'a>> {
        if value.is_null() {
            return Ok(Reply(&mut []));
        }
        // SAFETY: the struct is valid for the size that it states.
        let bytes = unsafe { self.output(value.cast(), stated_size(value)?.min(size_of::<T>()))? };
        let fields = &mut bytes[size_of::<usize>()..];
        fields.fill(0);
        Ok(Reply(fields))
    }
}

/// The fields of a caller's struct, after its size.
pub(super) struct Reply<'a>(&'a mut [u8]);

impl Reply<'_> {
    /// Fills as many fields as the caller's struct has.
    pub fn set<T: Versioned>(self, value: T) {
        // SAFETY: a `Versioned` has no padding, so all its bytes are initialised.
        let bytes = unsafe { slice::from_raw_parts((&raw const value).cast(), size_of::<T>()) };
        for (slot, &byte) in self.0.iter_mut().zip(&bytes[size_of::<usize>()..]) {
            *slot = byte;
        }
    }
}

unsafe fn stated_size<T: Versioned>(value: *const T) -> Result<usize> {
    // SAFETY: every version of the struct has this first field.
    let size = unsafe { value.cast::<usize>().read_unaligned() };
    let plausible = (T::FIRST_SIZE..=MAX_STRUCT_SIZE).contains(&size) && size.is_multiple_of(4);
    if plausible { Ok(size) } else { Err(Error::BadArgument) }
}

/// Runs `body` with no buffers claimed yet.
#[inline(always)]
pub(super) fn with_args<T>(body: impl FnOnce(&mut Args) -> Result<T>) -> Result<T> {
    body(&mut Args { buffers: [const { (0..0, false) }; MAX_BUFFERS], count: 0 })
}

#[inline(always)]
pub(super) fn status<T>(result: Result<T>) -> rlekit_status {
    result.map_or_else(|error| error as rlekit_status, |_| RLEKIT_OK)
}

/// Runs `body`, and stores its sizes through `sizes`: zeros after an error.
#[inline(always)]
pub(super) unsafe fn with_sizes<const N: usize>(
    sizes: [*mut usize; N],
    body: impl FnOnce(&mut Args) -> Result<[usize; N]>,
) -> rlekit_status {
    let result = with_args(|args| {
        for size in sizes {
            args.claim(size.addr(), size_of::<usize>(), true)?;
        }
        body(args)
    });
    for (size, value) in sizes.into_iter().zip(result.unwrap_or([0; N])) {
        if !size.is_null() {
            // SAFETY: valid by the caller's word, and `body`'s borrows have ended.
            unsafe { size.write_unaligned(value) };
        }
    }
    status(result)
}

/// The shape of `encode` and `decode`; `body` claims any further arguments and gives `dst_len`.
#[inline(always)]
pub(super) unsafe fn transcode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    body: impl FnOnce(&[u8], &mut [u8], &mut Args) -> Result<usize>,
) -> rlekit_status {
    // SAFETY: the same condition.
    unsafe {
        with_sizes([dst_len], |args| {
            Ok([body(args.input(src, src_len)?, args.output(dst, dst_cap)?, args)?])
        })
    }
}

/// The shape of `decoded_size`.
#[inline(always)]
pub(super) unsafe fn measure(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
    body: impl FnOnce(&[u8], &mut Args) -> Result<usize>,
) -> rlekit_status {
    // SAFETY: the same condition.
    unsafe { with_sizes([size], |args| Ok([body(args.input(src, src_len)?, args)?])) }
}
