//! libpng with its default settings, loaded at run time. It aborts the process on an error.

use super::libtiff::Library;
use rlekit::Image;
use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr::null_mut, slice};

type Handle = *mut c_void;

/// Calls a function of libpng, with the types that png.h gives it.
macro_rules! png {
    ($name:literal($($value:expr => $kind:ty),*) $(-> $result:ty)?) => {
        function::<unsafe extern "C" fn($($kind),*) $(-> $result)?>($name)($($value),*)
    };
}

fn function<F: Copy>(name: &CStr) -> F {
    // SAFETY: `png!` spells out each function's type as png.h has it.
    unsafe { Library::open("libpng16.so.16").function(name) }
}

/// The structs for reading or for writing, from the function that creates them.
unsafe fn create(name: &CStr) -> (Handle, Handle) {
    type Create = unsafe extern "C" fn(*const c_char, Handle, Handle, Handle) -> Handle;
    // SAFETY: both creating functions have this type, and take null for the default handlers.
    unsafe {
        let create: Create = function(name);
        let png = create(c"1.6.0".as_ptr(), null_mut(), null_mut(), null_mut());
        (png, png!(c"png_create_info_struct"(png => Handle) -> Handle))
    }
}

/// A PNG file of pixels without gaps, whose 16-bit samples are big-endian.
pub fn encode(pixels: &[u8], image: &Image) -> Vec<u8> {
    unsafe extern "C" fn write(png: Handle, bytes: *const u8, len: usize) {
        // SAFETY: the pointer is the file below, and libpng has that many bytes.
        unsafe {
            let file = png!(c"png_get_io_ptr"(png => Handle) -> *mut Vec<u8>);
            (*file).extend(slice::from_raw_parts(bytes, len));
        }
    }
    let colour_type = [0, 4, 2, 6][image.channels as usize - 1];
    let mut rows: Vec<_> = pixels.chunks(image.row_len().unwrap()).map(<[u8]>::as_ptr).collect();
    assert_eq!(pixels.len(), image.buffer_len().unwrap());
    let mut file = Vec::new();
    // SAFETY: libpng's sequence for writing; the rows have the shape that it is told.
    unsafe {
        let (mut png, mut info) = create(c"png_create_write_struct");
        png!(c"png_set_write_fn"(
            png => Handle, &raw mut file => *mut Vec<u8>, write as _ => Handle, null_mut() => Handle
        ));
        png!(c"png_set_IHDR"(
            png => Handle, info => Handle, image.width as _ => u32, image.height as _ => u32,
            image.bits as _ => c_int, colour_type => c_int, 0 => c_int, 0 => c_int, 0 => c_int
        ));
        png!(c"png_write_info"(png => Handle, info => Handle));
        png!(c"png_write_image"(png => Handle, rows.as_mut_ptr() => *mut *const u8));
        png!(c"png_write_end"(png => Handle, info => Handle));
        png!(c"png_destroy_write_struct"(&mut png => *mut Handle, &mut info => *mut Handle));
    }
    file
}

/// Fills `pixels` from a file that [`encode`] made for `image`.
pub fn decode(mut file: &[u8], pixels: &mut [u8], image: &Image) {
    unsafe extern "C" fn read(png: Handle, bytes: *mut u8, len: usize) {
        // SAFETY: the pointer is the file above, and libpng has that much room.
        unsafe {
            let file = png!(c"png_get_io_ptr"(png => Handle) -> Handle).cast::<&[u8]>();
            bytes.copy_from((*file).split_off(..len).unwrap().as_ptr(), len);
        }
    }
    let row_len = image.row_len().unwrap();
    let mut rows: Vec<_> = pixels.chunks_exact_mut(row_len).map(<[u8]>::as_mut_ptr).collect();
    // SAFETY: libpng's sequence for reading; the rows are checked against the file's.
    unsafe {
        let (mut png, mut info) = create(c"png_create_read_struct");
        png!(c"png_set_read_fn"(png => Handle, &raw mut file => *mut &[u8], read as _ => Handle));
        png!(c"png_read_info"(png => Handle, info => Handle));
        let height = png!(c"png_get_image_height"(png => Handle, info => Handle) -> u32);
        let len = png!(c"png_get_rowbytes"(png => Handle, info => Handle) -> usize);
        assert_eq!((height as usize, len), (rows.len(), row_len));
        png!(c"png_read_image"(png => Handle, rows.as_mut_ptr() => *mut *mut u8));
        png!(c"png_destroy_read_struct"(
            &mut png => *mut Handle, &mut info => *mut Handle, null_mut() => Handle
        ));
    }
}
