use super::{
    common::{
        each_level,
        guard::guarded,
        inputs::{Rng, edge_cases},
    },
    model::{self, Decoded},
    pictures::{Codec, check_all, decode, regular, repaired},
};
use rlekit::{Error, Image, Policy, Repairs, Report, Result, packbits, row_decoder::Format};

struct Rows;

impl Codec for Rows {
    fn samples(&self) -> (u32, u32) {
        (1, 8)
    }

    fn bound(&self, image: &Image) -> Result<usize> {
        packbits::rows_bound(image)
    }

    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        packbits::encode_rows(src, dst, image)
    }

    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        packbits::decode_rows(src, dst, image, policy)
    }

    fn format(&self) -> Option<Format> {
        Some(Format::PackBits)
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        pixels.chunks(image.width).flat_map(model::packbits).collect()
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        Some(model::read_rows(src, image.width, image.height, model::packbits_packet))
    }
}

#[test]
fn rows_match_the_model() {
    check_all(&Rows);
}

#[test]
fn buffers_match_the_model() {
    for input in edge_cases() {
        let stream = model::packbits(&input);
        assert!(stream.len() <= packbits::bound(input.len()).unwrap());
        assert_eq!(packbits::decoded_size(&stream), Ok(input.len()));
        each_level(|_| {
            assert_eq!(guarded(&input, stream.len() + 999, packbits::encode).unwrap(), stream);
            for room in [input.len(), input.len() + 999] {
                assert_eq!(guarded(&stream, room, packbits::decode).unwrap(), input);
            }
            if let Some(room) = input.len().checked_sub(1) {
                assert_eq!(guarded(&stream, room, packbits::decode), Err(Error::DstTooSmall));
                let cut = &stream[..stream.len() - 1];
                assert_eq!(guarded(cut, input.len(), packbits::decode), Err(Error::Truncated));
            }
        });
    }
}

#[test]
fn decoded_size_agrees_with_decode_on_noise() {
    let mut rng = Rng(5);
    for len in 0..600 {
        let stream = rng.mixed(len);
        let decoded = guarded(&stream, 64 * len, packbits::decode);
        assert_eq!(decoded.map(|bytes| bytes.len()), packbits::decoded_size(&stream));
    }
}

#[test]
fn decodes_the_example_of_tiff_6() {
    let stream = b"\xFE\xAA\x02\x80\x00\x2A\xFD\xAA\x03\x80\x00\x2A\x22\xF7\xAA";
    let bytes =
        [&[0xAA; 3][..], b"\x80\x00\x2A", &[0xAA; 4], b"\x80\x00\x2A\x22", &[0xAA; 10]].concat();
    assert_eq!(guarded(stream, 24, packbits::decode).unwrap(), bytes);
    assert_eq!(guarded(&bytes, 15, packbits::encode).unwrap(), stream);
}

#[test]
fn header_128_does_nothing() {
    let stream = b"\x80\xFFa\x80\x80\x00b\x80";
    assert_eq!(guarded(stream, 3, packbits::decode).unwrap(), b"aab");
    assert_eq!(regular(&Rows, stream, &Image::new(3, 1)).unwrap(), b"aab");
    assert_eq!(guarded(&[128; 999], 0, packbits::decode), Ok(vec![]));
}

#[test]
fn an_expected_size_ignores_padding() {
    let mut dst = [0; 3];
    let report = packbits::decode_exact(b"\xFEa\x00\x00\x7F", &mut dst, Policy::Strict).unwrap();
    assert_eq!((&dst, report.dst_len, report.src_used, report.rows), (b"aaa", 3, 2, 0));
    assert_eq!(packbits::decode_exact(b"\xFFa", &mut dst, Policy::Repair), Err(Error::Truncated));
    assert_eq!(packbits::decode_exact(b"\x7F", &mut [], Policy::Strict), Ok(Report::default()));
}

#[test]
fn a_last_packet_that_is_too_long_is_clipped() {
    assert_eq!(repaired(&Rows, b"\x03abcd", &Image::new(3, 1), Repairs::CLIPPED), b"abc");
    let report = packbits::decode_exact(b"\x81a", &mut [0; 3], Policy::Repair).unwrap();
    assert_eq!((report.repairs, report.src_used), (Repairs::CLIPPED, 2));
    // The bytes that the picture does not need may be missing.
    assert_eq!(repaired(&Rows, b"\x7Fabc", &Image::new(3, 1), Repairs::CLIPPED), b"abc");
}

#[test]
fn packets_may_cross_rows() {
    let image = Image::new(2, 2).with_stride(3);
    assert_eq!(repaired(&Rows, b"\x03abcd", &image, Repairs::CROSSED_ROW), b"ab\xA5cd");
    let (pixels, report) = decode(&Rows, b"\x81a", &Image::new(4, 32), Policy::Repair).unwrap();
    assert_eq!((pixels, report.repair_count), (vec![b'a'; 128], 31));
}

#[test]
fn the_table_says_where_each_row_ends() {
    let (image, mut stream, mut ends) = (Image::new(3, 3).with_stride(4), [0; 99], [0; 3]);
    let len = packbits::encode_rows_indexed(b"aaa.abc.zzz", &mut stream, &image, &mut ends);
    assert_eq!((len, ends), (Ok(8), [2, 6, 8]));
    let short = packbits::encode_rows_indexed(&[0; 11], &mut stream, &image, &mut ends[..2]);
    assert_eq!(short, Err(Error::BadArgument));
}

#[test]
fn a_run_of_2_between_literals_stays_literal() {
    assert_eq!(guarded(b"abbccd", 7, packbits::encode).unwrap(), b"\x05abbccd");
    for pattern in [&b"abb"[..], b"aabb", b"abbb", b"aaabccd"] {
        for len in 1..400 {
            let row: Vec<_> = pattern.iter().copied().cycle().take(len).collect();
            assert!(packbits::encode(&row, &mut vec![0; len + len.div_ceil(128)]).is_ok());
        }
    }
}

#[test]
fn bounds_are_never_0_and_never_wrap() {
    assert_eq!(packbits::bound(0), Ok(1));
    assert_eq!(packbits::bound(usize::MAX), Err(Error::Limit));
    assert_eq!(packbits::rows_bound(&Image::bilevel(1025, 3)), Ok(3 * (129 + 2)));
}
