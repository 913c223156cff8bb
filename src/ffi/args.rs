//! Converts C pointers into slices and structs. Every exported function with a pointer argument
//! uses this module.
//!
//! Every `unsafe fn` here has the same safety condition, which the header imposes on the C caller:
//! a pointer that is not null must be valid for its stated length during the call. The safety
//! comments call this "the pointer contract". Null pointers, overlaps and impossible lengths are
//! checked here.
//!
//! To *claim* a buffer is to check it against the call's other buffers, and record its address
//! range.

use crate::pixels::{Memory, MemoryMut};
use crate::{Error, Result};
use core::{ffi::c_void, mem::MaybeUninit, ops::Range, slice};

/// The header's `rlekit_status`.
type Status = i32;

/// The most buffers that one function takes.
const MAX_BUFFERS: usize = 9;
const WORD: usize = size_of::<usize>();
/// No struct of any release is this large, so a larger `size` is garbage.
const MAX_STRUCT_SIZE: usize = 1024;

/// A `repr(C)` struct whose first field is `size: usize`. `Pod` proves that it has no padding, and
/// that it is valid for any bit pattern.
pub(super) trait Versioned: bytemuck::Pod {
    /// The size of the struct in the first release that had it. Override this when you add a field.
    const FIRST_SIZE: usize = size_of::<Self>();
}

/// The buffers that one call has claimed so far.
pub(super) struct Args {
    /// Only the first `count` entries are initialised. Clearing the others would link `memset` into
    /// every program.
    buffers: [MaybeUninit<Range<usize>>; MAX_BUFFERS],
    count: usize,
    /// Bit i is set if the call writes to buffer i.
    written: usize,
    /// The buffer that was refused for an overlap, if any. No result may be stored inside it.
    refused: Range<usize>,
}

/// The memory of a caller's picture. It is borrowed in parts, so that no slice has to span the gaps
/// between rows, which another thread may be using.
pub(super) struct Pixels<Pointer> {
    start: Pointer,
    len: usize,
}

impl Memory for Pixels<*const u8> {
    fn len(&self) -> usize {
        self.len
    }

    fn part(&self, range: Range<usize>) -> Option<&[u8]> {
        // SAFETY: a part of a buffer that `Args::picture` has claimed.
        (range.start <= range.end && range.end <= self.len)
            .then(|| unsafe { bytes(self.start.wrapping_add(range.start), range.len()) })
    }
}

impl MemoryMut for Pixels<*mut u8> {
    fn len(&self) -> usize {
        self.len
    }

    fn part_mut(&mut self, range: Range<usize>) -> Option<&mut [u8]> {
        // SAFETY: a part of a buffer that `Args::canvas` has claimed, lent for as long as `self`.
        (range.start <= range.end && range.end <= self.len)
            .then(|| unsafe { bytes_mut(self.start.wrapping_add(range.start), range.len()) })
    }

    fn part_and_earlier(
        &mut self,
        range: Range<usize>,
        earlier: Range<usize>,
    ) -> Option<(&mut [u8], &[u8])> {
        let (start, is_apart) =
            (self.start, earlier.start <= earlier.end && earlier.end <= range.start);
        let part = self.part_mut(range).filter(|_| is_apart)?;
        // SAFETY: it lies in the same buffer, before `part`, and is lent for as long as that.
        Some((part, unsafe { bytes(start.wrapping_add(earlier.start), earlier.len()) }))
    }
}

/// The pointer must be one that [`Args::claim`] accepted.
#[inline(always)]
unsafe fn bytes<'a>(data: *const u8, len: usize) -> &'a [u8] {
    // SAFETY: valid by the pointer contract, not null, and disjoint from every written buffer.
    if len == 0 { &[] } else { unsafe { slice::from_raw_parts(data, len) } }
}

/// The pointer must be one that [`Args::claim`] accepted as written.
#[inline(always)]
unsafe fn bytes_mut<'a>(data: *mut u8, len: usize) -> &'a mut [u8] {
    // SAFETY: valid by the pointer contract, not null, and disjoint from every other buffer.
    if len == 0 { &mut [] } else { unsafe { slice::from_raw_parts_mut(data, len) } }
}

#[inline(always)]
fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}

/// Returns the address range of a buffer, or `None` if the pointer is null with a nonzero length,
/// or the length is impossible.
#[inline(always)]
fn span(start: usize, len: usize) -> Option<Range<usize>> {
    let is_absurd = (start == 0 && len > 0) || len > isize::MAX as usize;
    start.checked_add(len).filter(|_| !is_absurd).map(|end| start..end)
}

impl Args {
    /// Adds a buffer to the call's buffers. Fails if it overlaps one of them, and the call writes to
    /// either of the two.
    #[cfg_attr(not(feature = "small"), inline(always))]
    fn claim(&mut self, start: usize, len: usize, written: bool) -> Result<()> {
        let buffer = span(start, len).ok_or(Error::BadArgument)?;
        let excluding = if written { usize::MAX } else { self.written };
        for (i, other) in self.buffers.iter().take(self.count).enumerate() {
            // SAFETY: it is among the first `count`.
            if excluding >> i & 1 == 1 && overlap(&buffer, unsafe { other.assume_init_ref() }) {
                self.refused = buffer;
                return Err(Error::BadArgument);
            }
        }
        self.buffers.get_mut(self.count).ok_or(Error::BadArgument)?.write(buffer);
        self.written |= usize::from(written) << self.count;
        self.count += 1;
        Ok(())
    }

    /// Whether it is safe to store a result at `start`. Results are claimed first, so an overlap
    /// with one shows only when a later buffer is refused.
    #[inline(always)]
    fn may_store(&self, start: usize, len: usize) -> bool {
        start != 0 && !overlap(&(start..start.wrapping_add(len)), &self.refused)
    }

    #[inline(always)]
    pub unsafe fn input<'a>(&mut self, data: *const u8, len: usize) -> Result<&'a [u8]> {
        self.claim(data.addr(), len, false)?;
        // SAFETY: just claimed.
        Ok(unsafe { bytes(data, len) })
    }

    #[inline(always)]
    pub unsafe fn output<'a>(&mut self, data: *mut u8, len: usize) -> Result<&'a mut [u8]> {
        self.claim(data.addr(), len, true)?;
        // SAFETY: just claimed.
        Ok(unsafe { bytes_mut(data, len) })
    }

    /// Claims an input buffer that holds a picture.
    #[inline(always)]
    pub unsafe fn picture(&mut self, start: *const u8, len: usize) -> Result<Pixels<*const u8>> {
        self.claim(start.addr(), len, false).map(|()| Pixels { start, len })
    }

    /// Claims an output buffer that receives a picture.
    #[inline(always)]
    pub unsafe fn canvas(&mut self, start: *mut u8, len: usize) -> Result<Pixels<*mut u8>> {
        self.claim(start.addr(), len, true).map(|()| Pixels { start, len })
    }

    /// Claims a workspace, or the memory of a streaming state.
    #[inline(always)]
    pub unsafe fn work<'a>(&mut self, data: *mut c_void, len: usize) -> Result<&'a mut [u8]> {
        // SAFETY: the caller upholds the pointer contract.
        unsafe { self.output(data.cast(), len) }
    }

    /// Claims an output array of `len` sizes. Returns `None` if the pointer is null.
    #[inline(always)]
    pub unsafe fn table<'a>(
        &mut self,
        entries: *mut usize,
        len: usize,
    ) -> Result<Option<&'a mut [usize]>> {
        if entries.is_null() {
            return Ok(None);
        }
        self.claim(entries.addr(), len.saturating_mul(WORD), true)?;
        if !entries.is_aligned() {
            return Err(Error::BadArgument);
        }
        // SAFETY: valid by the pointer contract, not null, aligned, and disjoint from every other buffer.
        Ok(Some(unsafe { slice::from_raw_parts_mut(entries, len) }))
    }

    /// Claims one value that the call may read and write. `T` must be valid for any bit pattern.
    #[inline(always)]
    pub unsafe fn value<'a, T>(&mut self, value: *mut T) -> Result<&'a mut T> {
        self.claim(value.addr(), size_of::<T>(), true)?;
        if !value.is_aligned() {
            return Err(Error::BadArgument);
        }
        // SAFETY: valid by the pointer contract, not null, aligned, and disjoint from every other buffer.
        Ok(unsafe { &mut *value })
    }

    /// Reads and checks the `size` field of the caller's struct. The overlap check comes before the
    /// read, because the field could lie in an output buffer that is already borrowed or is
    /// uninitialised.
    #[cfg_attr(not(feature = "small"), inline(always))]
    unsafe fn stated_size(&mut self, value: *const u8, first_size: usize) -> Result<usize> {
        self.claim(value.addr(), WORD, false)?;
        // Release the field again, since the caller goes on to claim the whole struct.
        self.count -= 1;
        // SAFETY: every version of the struct has this first field, and no output overlaps it.
        let size = unsafe { value.cast::<usize>().read_unaligned() };
        let plausible = (first_size..=MAX_STRUCT_SIZE).contains(&size) && size.is_multiple_of(4);
        if plausible { Ok(size) } else { Err(Error::BadArgument) }
    }

    /// Claims the caller's struct as an input, and returns its bytes. A null pointer has none. Fails
    /// if a byte beyond the `known_size` of this release is not zero.
    ///
    /// It takes sizes instead of a type so that the small build has one copy of it for all structs.
    #[cfg_attr(not(feature = "small"), inline(always))]
    unsafe fn struct_bytes<'a>(
        &mut self,
        value: *const u8,
        first_size: usize,
        known_size: usize,
    ) -> Result<&'a [u8]> {
        // SAFETY: the struct is valid for the size that it states.
        let bytes = unsafe {
            let len = if value.is_null() { 0 } else { self.stated_size(value, first_size)? };
            self.input(value, len)?
        };
        let has_unknown_fields = bytes.iter().skip(known_size).any(|&byte| byte != 0);
        if has_unknown_fields { Err(Error::BadArgument) } else { Ok(bytes) }
    }

    /// Returns a copy of the caller's struct. A null pointer is a bad argument.
    pub unsafe fn read<T: Versioned>(&mut self, value: *const T) -> Result<T> {
        // SAFETY: the caller upholds the pointer contract.
        if value.is_null() { Err(Error::BadArgument) } else { unsafe { self.options(value) } }
    }

    /// Returns a copy of the caller's struct, or all zeros for a null pointer. If the caller's
    /// struct is older and shorter, the missing fields are zero. If it is newer and longer, its
    /// extra fields must be zero.
    pub unsafe fn options<T: Versioned>(&mut self, value: *const T) -> Result<T> {
        // SAFETY: the struct is valid for the size that it states, and `T` for any bytes, all of
        // which are written.
        unsafe {
            let bytes = self.struct_bytes(value.cast(), T::FIRST_SIZE, size_of::<T>())?;
            // The small build always takes the byte loop below, which avoids linking `memset`.
            if !crate::SMALL && bytes.len() >= size_of::<T>() {
                return Ok(value.read_unaligned());
            }
            let mut copy = MaybeUninit::<T>::uninit();
            for at in 0..size_of::<T>() {
                copy.as_mut_ptr().cast::<u8>().add(at).write(bytes.get(at).copied().unwrap_or(0));
            }
            Ok(copy.assume_init())
        }
    }

    /// Claims a struct for the call to fill in, and zeroes every field but `size`. The pointer may
    /// be null.
    pub unsafe fn reply<'a, T: Versioned>(&mut self, value: *mut T) -> Result<Reply<'a>> {
        if value.is_null() {
            return Ok(Reply(&mut []));
        }
        // SAFETY: the struct is valid for the size that it states.
        let bytes = unsafe {
            let len = self.stated_size(value.cast(), T::FIRST_SIZE)?.min(size_of::<T>());
            self.output(value.cast(), len)?
        };
        let fields = bytes.get_mut(WORD..).ok_or(Error::BadArgument)?;
        fields.fill(0);
        Ok(Reply(fields))
    }

    /// Runs `body`, and stores its result in `*number`. Stores 0 after an error.
    #[inline(always)]
    pub unsafe fn storing(
        &mut self,
        number: *mut u32,
        body: impl FnOnce(&mut Self) -> Result<u32>,
    ) -> Result<()> {
        self.claim(number.addr(), size_of::<u32>(), true)?;
        let result = body(self);
        if self.may_store(number.addr(), size_of::<u32>()) {
            // SAFETY: claimed above, and `body`'s borrows have ended.
            unsafe { number.write_unaligned(result.unwrap_or(0)) };
        }
        result.map(drop)
    }

    /// Runs `body`, which returns a struct and a result. Copies the struct to `*value` even if the
    /// result is an error. `value` may be null.
    #[inline(always)]
    pub unsafe fn replying<T: Versioned, R>(
        &mut self,
        value: *mut T,
        body: impl FnOnce(&mut Self) -> (T, Result<R>),
    ) -> Result<R> {
        let len = match value.is_null() {
            true => 0,
            // SAFETY: the struct is valid for the size that it states.
            false => unsafe { self.stated_size(value.cast(), T::FIRST_SIZE) }?.min(size_of::<T>()),
        };
        self.claim(value.addr(), len, true)?;
        let (reply, result) = body(self);
        if self.may_store(value.addr(), len) {
            // SAFETY: claimed above, and `body`'s borrows have ended.
            let bytes = unsafe { bytes_mut(value.cast(), len) };
            Reply(bytes.get_mut(WORD..).unwrap_or_default()).set(reply);
        }
        result
    }
}

/// The bytes of a caller's struct that follow its `size` field.
pub(super) struct Reply<'a>(&'a mut [u8]);

impl Reply<'_> {
    /// Fills as many fields as the caller's struct has.
    pub fn set<T: Versioned>(self, value: T) {
        for (slot, &byte) in self.0.iter_mut().zip(&bytemuck::bytes_of(&value)[WORD..]) {
            *slot = byte;
        }
    }
}

/// Runs `body` with no buffers claimed yet.
#[inline(always)]
pub(super) fn with_args<T>(body: impl FnOnce(&mut Args) -> Result<T>) -> Result<T> {
    body(&mut Args {
        buffers: [const { MaybeUninit::uninit() }; MAX_BUFFERS],
        count: 0,
        written: 0,
        refused: 0..0,
    })
}

#[inline(always)]
pub(super) fn status<T>(result: Result<T>) -> Status {
    result.map_or_else(|error| error as Status, |_| 0)
}

/// Runs `body`, and stores the sizes that it returns through the pointers in `sizes`. Stores zeros
/// after an error.
#[inline(always)]
pub(super) unsafe fn with_sizes<const N: usize>(
    sizes: [*mut usize; N],
    body: impl FnOnce(&mut Args) -> Result<[usize; N]>,
) -> Status {
    status(with_args(|args| {
        let claimed = sizes.iter().try_for_each(|size| args.claim(size.addr(), WORD, true));
        let result = claimed.and_then(|()| body(args));
        for (size, value) in sizes.into_iter().zip(result.unwrap_or([0; N])) {
            if args.may_store(size.addr(), WORD) {
                // SAFETY: valid by the pointer contract, and `body`'s borrows have ended.
                unsafe { size.write_unaligned(value) };
            }
        }
        result
    }))
}

/// Handles the five arguments that every `encode` and `decode` starts with. `body` claims any
/// further arguments, and returns `dst_len`.
#[inline(always)]
pub(super) unsafe fn transcode(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    body: impl FnOnce(&[u8], &mut [u8], &mut Args) -> Result<usize>,
) -> Status {
    // SAFETY: the caller upholds the pointer contract.
    unsafe {
        with_sizes([dst_len], |args| {
            Ok([body(args.input(src, src_len)?, args.output(dst, dst_cap)?, args)?])
        })
    }
}

/// [`transcode`] for an encoder of pictures.
#[inline(always)]
pub(super) unsafe fn encode_picture(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    body: impl FnOnce(&dyn Memory, &mut [u8], &mut Args) -> Result<usize>,
) -> Status {
    // SAFETY: the caller upholds the pointer contract.
    unsafe {
        with_sizes([dst_len], |args| {
            Ok([body(&args.picture(src, src_len)?, args.output(dst, dst_cap)?, args)?])
        })
    }
}

/// [`transcode`] for a decoder of pictures.
#[inline(always)]
pub(super) unsafe fn decode_picture(
    src: *const u8,
    src_len: usize,
    dst: *mut u8,
    dst_cap: usize,
    dst_len: *mut usize,
    body: impl FnOnce(&[u8], &mut dyn MemoryMut, &mut Args) -> Result<usize>,
) -> Status {
    // SAFETY: the caller upholds the pointer contract.
    unsafe {
        with_sizes([dst_len], |args| {
            Ok([body(args.input(src, src_len)?, &mut args.canvas(dst, dst_cap)?, args)?])
        })
    }
}

/// Handles the arguments of a function that decodes one row. `reference` is null, `row` itself, or
/// a separate buffer of `row_len` bytes. `body` receives it only in the last case, and returns
/// `src_used`.
///
/// This makes the same checks as [`Args`] without using one. On a microcontroller, an `Args` would
/// need more stack than the whole decoder.
#[inline(always)]
pub(super) unsafe fn decode_row(
    (src, src_len, src_used): (*const u8, usize, *mut usize),
    (row, row_len, reference): (*mut u8, usize, *const u8),
    body: impl FnOnce(&[u8], &mut [u8], Option<&[u8]>) -> Result<usize>,
) -> Status {
    let other_len = if reference.is_null() || reference == row { 0 } else { row_len };
    let (input, output, other) =
        (span(src.addr(), src_len), span(row.addr(), row_len), span(reference.addr(), other_len));
    let meets = |a: &Option<Range<usize>>, b: &Option<Range<usize>>| {
        a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| overlap(a, b))
    };
    let used = span(src_used.addr(), WORD);
    if used.is_none() || meets(&used, &input) || meets(&used, &output) || meets(&used, &other) {
        return Error::BadArgument as Status;
    }
    let are_buffers = input.is_some() && output.is_some() && other.is_some();
    // SAFETY: all are valid by the pointer contract and not null, and the two outputs overlap nothing.
    unsafe {
        let result = match are_buffers && !meets(&output, &input) && !meets(&output, &other) {
            true => body(
                bytes(src, src_len),
                bytes_mut(row, row_len),
                (other_len > 0).then(|| bytes(reference, other_len)),
            ),
            false => Err(Error::BadArgument),
        };
        src_used.write_unaligned(result.unwrap_or(0));
        status(result)
    }
}

/// Handles the arguments of a `decoded_size` function.
#[inline(always)]
pub(super) unsafe fn measure(
    src: *const u8,
    src_len: usize,
    size: *mut usize,
    body: impl FnOnce(&[u8], &mut Args) -> Result<usize>,
) -> Status {
    // SAFETY: the caller upholds the pointer contract.
    unsafe { with_sizes([size], |args| Ok([body(args.input(src, src_len)?, args)?])) }
}
