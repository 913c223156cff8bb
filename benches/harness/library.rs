//! Peers written in C, loaded at run time so that building the project needs none of them.

pub use super::common::libtiff::Library;
use super::{Contender, clear_pad_bits, common::libpng, common::libtiff, option};
use rlekit::Image;
use std::ffi::{CStr, CString, c_int, c_void};
use std::{cell::RefCell, rc::Rc};

pub const PACKBITS: &str = "libtiff PackBits";

/// One of libtiff's codecs, on one strip for each picture.
pub fn libtiff(
    name: &str,
    images: &[Image],
    compression: u16,
    t4_options: u32,
) -> Contender<'static> {
    let codecs = images.iter().map(|image| libtiff::Codec::new(image, compression, t4_options));
    let encoders = Rc::new(RefCell::new(codecs.collect::<Vec<_>>()));
    let decoders = Rc::clone(&encoders);
    let images = images.to_vec();
    Contender::new(
        name,
        move |i, src, dst| encoders.borrow_mut()[i].encode(src, dst),
        move |i, src, dst| {
            if compression != libtiff::PACKBITS {
                clear_pad_bits(dst, images[i].width);
            }
            decoders.borrow_mut()[i].decode(src, dst)
        },
    )
}

pub fn packbits(images: &[Image]) -> Contender<'static> {
    libtiff(PACKBITS, images, libtiff::PACKBITS, 0)
}

pub fn lz4() -> Contender<'static> {
    type Function = unsafe extern "C" fn(*const u8, *mut u8, c_int, c_int) -> c_int;
    let library = Library::open("liblz4.so");
    let call = |name: &CStr| {
        // SAFETY: lz4.h gives both functions this type.
        let function: Function = unsafe { library.function(name) };
        move |_, src: &[u8], dst: &mut [u8]| {
            // SAFETY: the lengths are those of the slices.
            unsafe {
                function(src.as_ptr(), dst.as_mut_ptr(), src.len() as _, dst.len() as _) as usize
            }
        }
    };
    Contender::new("lz4", call(c"LZ4_compress_default"), call(c"LZ4_decompress_safe"))
}

pub fn png(images: &[Image]) -> Contender<'_> {
    let encode = |i, src: &[u8], dst: &mut [u8]| {
        let file = libpng::encode(src, &images[i]);
        dst[..file.len()].copy_from_slice(&file);
        file.len()
    };
    Contender::new("libpng", encode, |i, src, dst| {
        libpng::decode(src, dst, &images[i]);
        dst.len()
    })
}

/// Level 1, with contexts that are made once, as our workspace is.
pub fn zstd() -> Contender<'static> {
    type Create = unsafe extern "C" fn() -> *mut c_void;
    type Encode =
        unsafe extern "C" fn(*mut c_void, *mut u8, usize, *const u8, usize, c_int) -> usize;
    type Decode = unsafe extern "C" fn(*mut c_void, *mut u8, usize, *const u8, usize) -> usize;
    let library = Library::open("libzstd.so");
    // SAFETY: the types are those of zstd.h, and the lengths those of the slices.
    unsafe {
        let encoding = library.function::<Create>(c"ZSTD_createCCtx")();
        let decoding = library.function::<Create>(c"ZSTD_createDCtx")();
        let encode: Encode = library.function(c"ZSTD_compressCCtx");
        let decode: Decode = library.function(c"ZSTD_decompressDCtx");
        Contender::new(
            "zstd -1",
            move |_, src, dst| {
                encode(encoding, dst.as_mut_ptr(), dst.len(), src.as_ptr(), src.len(), 1)
            },
            move |_, src, dst| {
                decode(decoding, dst.as_mut_ptr(), dst.len(), src.as_ptr(), src.len())
            },
        )
    }
}

/// The `[LIBRARY, ENCODE, DECODE]` of each `--peer=LIBRARY:ENCODE:DECODE:bwt`.
pub fn named_sorters() -> Vec<[String; 3]> {
    let parts = |spec: &String| {
        let parts: Vec<_> = spec.strip_suffix(":bwt")?.split(':').map(String::from).collect();
        Some(parts.try_into().expect("expected --peer=LIBRARY:ENCODE:DECODE:bwt"))
    };
    option("peer").iter().filter_map(parts).collect()
}

/// The peers that `--peer=LIBRARY:ENCODE:DECODE[:sized]` names, each called after its `ENCODE`.
///
/// Both functions are `uint32_t f(src, uint32_t src_len, dst, uint32_t dst_cap)` and give the bytes
/// written. With `:sized` the decoder is `f(src, dst, uint32_t dst_len)` instead.
pub fn named_peers() -> Vec<Contender<'static>> {
    type Function = unsafe extern "C" fn(*const u8, u32, *mut u8, u32) -> u32;
    type SizedDecoder = unsafe extern "C" fn(*const u8, *mut u8, u32);
    let peer = |spec: &String| {
        let ([path, encode, decode] | [path, encode, decode, "sized"]) =
            spec.split(':').collect::<Vec<_>>()[..]
        else {
            panic!("expected --peer=LIBRARY:ENCODE:DECODE[:sized], not {spec}");
        };
        let library = Library::open(path);
        let plain = |name: &str| {
            // SAFETY: the user says that the function has this type.
            let function: Function = unsafe { library.function(&CString::new(name).unwrap()) };
            move |_, src: &[u8], dst: &mut [u8]| {
                // SAFETY: the lengths are those of the slices.
                unsafe {
                    function(src.as_ptr(), src.len() as _, dst.as_mut_ptr(), dst.len() as _)
                        as usize
                }
            }
        };
        if !spec.ends_with(":sized") {
            return Contender::new(encode, plain(encode), plain(decode));
        }
        // SAFETY: as above.
        let function: SizedDecoder = unsafe { library.function(&CString::new(decode).unwrap()) };
        Contender::new(encode, plain(encode), move |_, src, dst| {
            // SAFETY: `src` is this peer's own encoding of `dst.len()` bytes.
            unsafe { function(src.as_ptr(), dst.as_mut_ptr(), dst.len() as _) };
            dst.len()
        })
    };
    option("peer").iter().filter(|spec| !spec.ends_with(":bwt")).map(peer).collect()
}
