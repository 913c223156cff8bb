//! The decoders that the table of codecs does not reach, through the C API.

#![no_main]

use rlekit::ffi::{baseline, bwt, mespotine, modrle, stages};
use rlekit_fuzz::{Setup, c_api, call};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((Setup { params, flags, .. }, src)) =
        Setup::new(input, |entry| entry.name == "stored")
    else {
        return;
    };
    let (dst, same, back) =
        (&mut vec![0; params.len], &mut vec![0; src.len()], &mut vec![0; src.len()]);
    let (front, rest) = src.split_at(src.len().min(flags as usize >> 8 & 255));
    let mut work = vec![0; rlekit::bwt::work_size(src.len()).unwrap()];
    let (work, work_len) = (work.as_mut_ptr().cast(), work.len());
    let mut table = [0; 256];
    table[..front.len()].copy_from_slice(front);

    match flags % 9 {
        0 => call!(baseline::rlekit_baseline_decode, src, dst, flags >> 4 & 7, flags >> 8 & 31),
        1 => join(modrle::rlekit_mod1_join, front, rest, dst),
        2 => join(modrle::rlekit_mod2_join, front, rest, dst),
        3 => call!(mespotine::rlekit_mespotine_decode_row, rest, dst, table.as_ptr()),
        4 => call!(stages::rlekit_remap_decode, rest, dst, table.as_ptr()),
        5 => call!(bwt::rlekit_bwt_decode, src, same, params.len, work, work_len),
        6 => {
            let width = 1 + params.len % 64;
            let image = rlekit::Image::new(width, src.len() / width / 2)
                .with_samples(1 + (flags >> 8 & 1), 8);
            call!(stages::rlekit_scan_decode, src, same, &c_api::image(image), flags >> 4 & 7)
        }
        // These two are bijections, so any bytes decode, and encode to themselves again.
        7 => {
            call!(bwt::rlekit_bwts_decode, src, same, work, work_len);
            let len = call!(bwt::rlekit_bwts_encode, same, back, work, work_len);
            assert!(back == src);
            len
        }
        _ => {
            call!(stages::rlekit_planes_decode, src, same);
            let len = call!(stages::rlekit_planes_encode, same, back);
            assert!(back == src);
            len
        }
    };
});

type Join =
    unsafe extern "C" fn(*const u8, usize, *const u8, usize, *mut u8, usize, *mut usize) -> i32;

fn join(function: Join, codes: &[u8], symbols: &[u8], dst: &mut [u8]) -> Option<usize> {
    let mut len = 0;
    // SAFETY: the pointers and lengths are those of live slices and values.
    let status = unsafe {
        function(
            symbols.as_ptr(),
            symbols.len(),
            codes.as_ptr(),
            codes.len(),
            dst.as_mut_ptr(),
            dst.len(),
            &mut len,
        )
    };
    assert!(len <= dst.len());
    (status == 0).then_some(len)
}
