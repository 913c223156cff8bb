//! The installed bzip2 as a peer, at its largest block size.

use crate::harness::{Contender, library::Library};
use std::ffi::{c_int, c_uint};

pub const NAME: &str = "bzip2 -9";

pub fn contender() -> Contender<'static> {
    type Compress =
        unsafe extern "C" fn(*mut u8, *mut c_uint, *const u8, c_uint, c_int, c_int, c_int) -> c_int;
    type Decompress =
        unsafe extern "C" fn(*mut u8, *mut c_uint, *const u8, c_uint, c_int, c_int) -> c_int;
    let library = Library::open("libbz2.so");
    // SAFETY: bzlib.h gives the function this type.
    let compress: Compress = unsafe { library.function(c"BZ2_bzBuffToBuffCompress") };
    // SAFETY: as above.
    let decompress: Decompress = unsafe { library.function(c"BZ2_bzBuffToBuffDecompress") };
    let encode = move |_, src: &[u8], dst: &mut [u8]| {
        let mut len = dst.len() as _;
        // SAFETY: the lengths are those of the slices.
        unsafe { compress(dst.as_mut_ptr(), &mut len, src.as_ptr(), src.len() as _, 9, 0, 0) };
        len as usize
    };
    let decode = move |_, src: &[u8], dst: &mut [u8]| {
        let mut len = dst.len() as _;
        // SAFETY: as above.
        unsafe { decompress(dst.as_mut_ptr(), &mut len, src.as_ptr(), src.len() as _, 0, 0) };
        len as usize
    };
    Contender::new(NAME, encode, decode)
}
