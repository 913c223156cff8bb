//! Whatever a codec encodes fits its bound, needs no slack, and comes back with no repair.

#![no_main]

use rlekit::ffi::mespotine::*;
use rlekit::{Error, Image, Policy, mespotine, vertical};
use rlekit_fuzz::{Setup, c_api, call};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((mut setup, data)) = Setup::new(input, rlekit_fuzz::any) else { return };
    let data = setup.fit(data);
    setup.params.policy = Policy::Strict;
    let stream = match setup.encode(&data, None) {
        Err(Error::BadArgument) if setup.params.image.is_some() => return,
        result => result.unwrap(),
    };
    assert!(setup.decode(&stream).unwrap() == data);
    assert!(setup.encode(&data, Some(stream.len())).unwrap() == stream);
    if setup.entry.name == "vertical" {
        assert!(setup.decode(&vertical_with_options(&setup, &data)).unwrap() == data);
    }
    if setup.entry.name == "mespotine" {
        mespotine_rows(&setup, &data);
    }
});

fn mespotine_rows(setup: &Setup, data: &[u8]) {
    let (width, gap) = (1 + setup.flags as usize % 512, setup.flags as usize >> 9 & 1);
    let image = Image::new(width, data.len() / (width + gap)).with_stride(width + gap);
    let (mut stream, mut ends) =
        (vec![0; mespotine::rows_bound(&image).unwrap()], vec![0; image.height]);
    let (shape, flags) = (c_api::image(image), setup.flags << 9 & RLEKIT_MESPOTINE_SAMPLED);
    let len =
        call!(rlekit_mespotine_encode_rows, data, &mut stream, &shape, flags, ends.as_mut_ptr())
            .unwrap();
    let (mut start, mut room) = (mespotine::LIST_LEN, vec![0; rlekit_mespotine_row_bound(width)]);
    for (row, &end) in data.chunks(width + gap).zip(&ends) {
        let row_len =
            call!(rlekit_mespotine_encode_row, &row[..width], &mut room, stream.as_ptr()).unwrap();
        assert!(room[..row_len] == stream[start..end]);
        start = end;
    }
    assert!(start == len);
    let mut back = data.to_vec();
    back.chunks_exact_mut(width + gap).for_each(|row| row[..width].fill(0xA5));
    mespotine::decode_rows(&stream[..len], &mut back, &image).unwrap();
    assert!(back == data);
}

fn vertical_with_options(setup: &Setup, data: &[u8]) -> Vec<u8> {
    let (mut options, bit) =
        (vertical::Options::default(), |number: u32| setup.flags >> number & 1 == 1);
    (options.skip_bwts, options.skip_remap, options.skip_planes) = (bit(0), bit(1), bit(2));
    options.count_bits = bit(3).then_some([2 + (setup.flags >> 4 & 7) as u8; 8]);
    options.skip_runs = bit(7) && !bit(3);
    let mut stream = vec![0; vertical::bound(data.len()).unwrap()];
    let len = vertical::encode(data, &mut stream, &options, &mut setup.work()).unwrap();
    stream[..len].to_vec()
}
