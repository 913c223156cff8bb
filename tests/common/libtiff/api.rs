//! The functions of tiffio.h that are used here.

use super::{Library, handle::Memory};
use std::{
    ffi::{c_char, c_int, c_void},
    ptr::null,
    sync::OnceLock,
};

pub type Tiff = *mut c_void;
type Transfer = unsafe extern "C" fn(*mut Memory, *mut u8, isize) -> isize;
type SetHandler = unsafe extern "C" fn(*const c_void) -> *const c_void;

pub struct Api {
    pub client_open: unsafe extern "C" fn(
        *const c_char,
        *const c_char,
        *mut Memory,
        Transfer,
        Transfer,
        unsafe extern "C" fn(*mut Memory, u64, c_int) -> u64,
        extern "C" fn(*mut Memory) -> c_int,
        unsafe extern "C" fn(*mut Memory) -> u64,
        *const c_void,
        *const c_void,
    ) -> Tiff,
    pub close: unsafe extern "C" fn(Tiff),
    pub flush: unsafe extern "C" fn(Tiff) -> c_int,
    pub set_field: unsafe extern "C" fn(Tiff, u32, ...) -> c_int,
    pub get_field: unsafe extern "C" fn(Tiff, u32, ...) -> c_int,
    pub read_directory: unsafe extern "C" fn(Tiff) -> c_int,
    pub number_of_strips: unsafe extern "C" fn(Tiff) -> u32,
    pub number_of_tiles: unsafe extern "C" fn(Tiff) -> u32,
    pub strile_offset: unsafe extern "C" fn(Tiff, u32) -> u64,
    pub strile_byte_count: unsafe extern "C" fn(Tiff, u32) -> u64,
    pub write_buffer_setup: unsafe extern "C" fn(Tiff, *mut u8, isize) -> c_int,
    pub write_raw_strip: unsafe extern "C" fn(Tiff, u32, *const u8, isize) -> isize,
    pub write_encoded_strip: unsafe extern "C" fn(Tiff, u32, *const u8, isize) -> isize,
    pub read_from_user_buffer:
        unsafe extern "C" fn(Tiff, u32, *const u8, isize, *mut u8, isize) -> c_int,
}

/// Loads libtiff on first use, with its messages turned off.
pub fn api() -> &'static Api {
    static API: OnceLock<Api> = OnceLock::new();
    // SAFETY: the types are those in tiffio.h, and a null handler is allowed.
    API.get_or_init(|| unsafe {
        let library = Library::open("libtiff.so");
        library.function::<SetHandler>(c"TIFFSetWarningHandler")(null());
        library.function::<SetHandler>(c"TIFFSetErrorHandler")(null());
        Api {
            client_open: library.function(c"TIFFClientOpen"),
            close: library.function(c"TIFFClose"),
            flush: library.function(c"TIFFFlush"),
            set_field: library.function(c"TIFFSetField"),
            get_field: library.function(c"TIFFGetField"),
            read_directory: library.function(c"TIFFReadDirectory"),
            number_of_strips: library.function(c"TIFFNumberOfStrips"),
            number_of_tiles: library.function(c"TIFFNumberOfTiles"),
            strile_offset: library.function(c"TIFFGetStrileOffset"),
            strile_byte_count: library.function(c"TIFFGetStrileByteCount"),
            write_buffer_setup: library.function(c"TIFFWriteBufferSetup"),
            write_raw_strip: library.function(c"TIFFWriteRawStrip"),
            write_encoded_strip: library.function(c"TIFFWriteEncodedStrip"),
            read_from_user_buffer: library.function(c"TIFFReadFromUserBuffer"),
        }
    })
}
