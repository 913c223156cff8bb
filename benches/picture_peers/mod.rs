//! Lossless WebP and QOI, from Debian's libwebp-dev and libqoi-dev.
//!
//! Both take only colour. A grey picture is widened before the race, and narrowed as it is decoded.

use crate::harness::common::{c, run, scratch};
use crate::harness::{Contender, library::Library};
use rlekit::Image;
use std::ffi::{c_int, c_void};
use std::{ptr::null_mut, slice};

/// Whether both peers can hold this picture.
pub fn take(image: &Image) -> bool {
    image.bits == 8 && matches!(image.channels, 1 | 3) && image.width.max(image.height) < 1 << 14
}

/// At its default effort.
pub fn webp<'a>(images: &'a [Image], pixels: &[Vec<u8>]) -> Contender<'a> {
    type Encode = unsafe extern "C" fn(*const u8, c_int, c_int, c_int, *mut *mut u8) -> usize;
    type Decode = unsafe extern "C" fn(*const u8, usize, *mut c_int, *mut c_int) -> *mut u8;
    let (library, rgb) = (Library::open("libwebp.so"), widen(images, pixels));
    // SAFETY: the types are those of webp/encode.h and decode.h. Each result has the length that the
    // library gives, or that of the picture, and is freed once.
    unsafe {
        let encode: Encode = library.function(c"WebPEncodeLosslessRGB");
        let decode: Decode = library.function(c"WebPDecodeRGB");
        let free: unsafe extern "C" fn(*mut u8) = library.function(c"WebPFree");
        Contender::new(
            "lossless WebP",
            move |i, _, dst| {
                let (width, height, mut file) =
                    (images[i].width as _, images[i].height as _, null_mut());
                let len = encode(rgb[i].as_ptr(), width, height, 3 * width, &mut file);
                assert!(len > 0);
                dst[..len].copy_from_slice(slice::from_raw_parts(file, len));
                free(file);
                len
            },
            move |i, src, dst| {
                let rgb = decode(src.as_ptr(), src.len(), null_mut(), null_mut());
                narrow(rgb, &images[i], dst);
                free(rgb);
                dst.len()
            },
        )
    }
}

pub fn qoi<'a>(images: &'a [Image], pixels: &[Vec<u8>]) -> Contender<'a> {
    /// The width, the height, the channels and the colour space.
    #[repr(C)]
    struct Description(u32, u32, u8, u8);
    type Encode = unsafe extern "C" fn(*const u8, *const Description, *mut c_int) -> *mut u8;
    type Decode = unsafe extern "C" fn(*const u8, c_int, *mut Description, c_int) -> *mut u8;

    // The package is a header alone.
    let path = scratch("qoi").join("qoi.so");
    let flags = ["-O3", "-w", "-shared", "-fPIC", "-DQOI_IMPLEMENTATION", "-include", "qoi.h"];
    run(c::compiler(false).args(flags).args(["-x", "c", "/dev/null", "-o"]).arg(&path));
    let (library, rgb) = (Library::open(path.to_str().unwrap()), widen(images, pixels));
    // SAFETY: the types are those of qoi.h. Each result has the length that the library gives, or
    // that of the picture, and comes from `malloc`.
    unsafe {
        let encode: Encode = library.function(c"qoi_encode");
        let decode: Decode = library.function(c"qoi_decode");
        Contender::new(
            "QOI",
            move |i, _, dst| {
                let (shape, mut len) =
                    (Description(images[i].width as _, images[i].height as _, 3, 0), 0);
                let file = encode(rgb[i].as_ptr(), &shape, &mut len);
                assert!(!file.is_null());
                dst[..len as usize].copy_from_slice(slice::from_raw_parts(file, len as usize));
                libc::free(file.cast::<c_void>());
                len as usize
            },
            move |i, src, dst| {
                let rgb = decode(src.as_ptr(), src.len() as _, &mut Description(0, 0, 0, 0), 3);
                narrow(rgb, &images[i], dst);
                libc::free(rgb.cast::<c_void>());
                dst.len()
            },
        )
    }
}

fn widen(images: &[Image], pixels: &[Vec<u8>]) -> Vec<Vec<u8>> {
    let rgb = |(image, pixels): (&Image, &Vec<u8>)| match image.channels {
        1 => pixels.iter().flat_map(|&grey| [grey; 3]).collect(),
        _ => pixels.clone(),
    };
    assert!(images.iter().all(take));
    images.iter().zip(pixels).map(rgb).collect()
}

/// # Safety
/// `rgb` is null, or has three bytes for each pixel of `image`.
unsafe fn narrow(rgb: *const u8, image: &Image, dst: &mut [u8]) {
    assert!(!rgb.is_null());
    // SAFETY: the same condition.
    let rgb = unsafe { slice::from_raw_parts(rgb, 3 * image.width * image.height) };
    match image.channels {
        1 => dst.iter_mut().zip(rgb.as_chunks::<3>().0).for_each(|(grey, rgb)| *grey = rgb[1]),
        _ => dst.copy_from_slice(rgb),
    }
}
