//! The fax codings of today's C library against the build that `--against=LIBRARY` names.
//!
//! The targets are multiples of release 1.1.

mod harness;

use harness::build::{Build, OTHER, OURS};
use harness::common::data;
use harness::{Contender, race};
use rlekit::ffi::{common::rlekit_image, fax_options::*};
use rlekit::{Image, fax};
use std::ptr::null_mut;

type Encode = unsafe extern "C" fn(
    *const u8,
    usize,
    *mut u8,
    usize,
    *mut usize,
    &rlekit_image,
    &rlekit_fax_options,
    *mut u8,
    usize,
) -> i32;
type Decode = unsafe extern "C" fn(
    *const u8,
    usize,
    *mut u8,
    usize,
    *mut usize,
    &rlekit_image,
    &rlekit_fax_options,
    *mut u8,
    usize,
    *mut u8,
) -> i32;

fn main() {
    let builds = Build::both();
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures("corpora/fax").into_iter().unzip();
    for (name, coding, target) in [
        ("T.6", RLEKIT_FAX_G4, [1.9, 1.3]),
        ("T.4 2D", RLEKIT_FAX_G3_2D, [1.0, 1.0]),
        ("T.4 1D", RLEKIT_FAX_G3, [1.0, 1.0]),
        ("Modified Huffman", RLEKIT_FAX_MH, [1.0, 1.0]),
    ] {
        let contenders = builds.iter().map(|&build| contender(build, coding, &images)).collect();
        let scores = race(&format!("releases: {name} on fax/"), &pixels, contenders);
        scores.target(OURS, OTHER, target);
        scores.floor(OURS, OTHER, 1.0);
    }
}

fn contender(build: Build, coding: u32, images: &[Image]) -> Contender<'_> {
    // SAFETY: the types of the header.
    let (encode, decode): (Encode, Decode) =
        unsafe { (build.function("fax_encode"), build.function("fax_decode")) };
    let size = size_of::<rlekit_fax_options>();
    let options = rlekit_fax_options { size, coding, ..Default::default() };
    let image = move |i: usize| rlekit_image {
        size: size_of::<rlekit_image>(),
        width: images[i].width,
        height: images[i].height,
        stride: 0,
        channels: 1,
        bits: 1,
    };
    // Release 1.1 asks for no more than this.
    let len = images.iter().map(|image| 21 * image.width + 8192).max().unwrap();
    assert!(images.iter().all(|image| fax::work_size(image).unwrap() <= len));
    let (mut encoding, mut decoding) = (vec![0; len], vec![0; len]);
    Contender::new(
        build.name,
        move |i, src, dst| call!(encode, src, dst, &image(i), &options, encoding.as_mut_ptr(), len),
        move |i, src, dst| {
            call!(decode, src, dst, &image(i), &options, decoding.as_mut_ptr(), len, null_mut())
        },
    )
}
