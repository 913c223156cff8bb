//! The run-length transform, remapping, bit planes and scan orders against plain models.

use crate::common::bits;
use crate::common::guard::{Guarded, Side, guarded};
use crate::common::{each_level, inputs::Rng, inputs::edge_cases};
use rlekit::rlt::State;
use rlekit::scan::Order;
use rlekit::{Error, Image, Result, planes, remap, rlt, scan};

/// `call` gives `expected` in exactly that much room and in more, and fails in less.
fn check(src: &[u8], expected: &[u8], call: impl Fn(&[u8], &mut [u8]) -> Result<usize>) {
    assert_eq!(guarded(src, expected.len(), &call).as_deref(), Ok(expected));
    assert_eq!(guarded(src, expected.len() + 70, &call).as_deref(), Ok(expected));
    if let Some(short) = expected.len().checked_sub(1) {
        assert_eq!(guarded(src, short, &call), Err(Error::DstTooSmall));
    }
}

fn rlt_model(src: &[u8], run_byte: u8) -> Vec<u8> {
    let later = src.windows(2).map(|pair| match *pair {
        [previous, byte] if byte == previous => run_byte,
        [previous, byte] if byte == run_byte => previous,
        _ => pair[1],
    });
    src.first().copied().into_iter().chain(later).collect()
}

#[test]
fn rlt_matches_the_model() {
    each_level(|_| {
        for (input, run_byte) in edge_cases().iter().flat_map(|i| [0, 7, 255].map(|r| (i, r))) {
            let output = rlt_model(input, run_byte);
            check(input, &output, |src, dst| rlt::encode(src, dst, &mut State::new(run_byte)));
            check(&output, input, |src, dst| rlt::decode(src, dst, &mut State::new(run_byte)));
        }
    });
}

#[test]
fn rlt_resumes_anywhere_in_place() {
    each_level(|_| {
        let mut rng = Rng(1);
        let mut in_pieces = |data: &mut [u8], longest, call: fn(&mut [u8], &mut State)| {
            let (mut rest, mut state) = (data, State::new(1));
            while !rest.is_empty() {
                let len = rng.below(longest).min(rest.len());
                call(rest.split_off_mut(..len).unwrap(), &mut state);
            }
        };
        for (longest_run, longest_piece) in [(1, 3), (1, 300), (4, 200), (150, 700), (3, 9000)] {
            let input = Rng(2).runs(30_000, 4, longest_run);
            let mut data = Guarded::copy_of(&input, Side::End);
            in_pieces(&mut data, longest_piece, rlt::encode_in_place);
            assert_eq!(*data, rlt_model(&input, 1));
            in_pieces(&mut data, longest_piece, rlt::decode_in_place);
            assert_eq!(*data, input);
        }
    });
}

#[test]
fn remap_ranks_by_frequency_then_value() {
    for input in edge_cases() {
        let mut values: Vec<u8> = (0..=255).collect();
        values.sort_by_cached_key(|value| input.iter().filter(|&byte| byte != value).count());
        let rank = |byte| values.iter().position(|value| value == byte).unwrap() as u8;
        let ranks: Vec<_> = input.iter().map(rank).collect();
        let mut table = [0; 256];
        remap::encode(&input, &mut vec![0; input.len()], &mut table).unwrap();
        assert_eq!(table[..], values);
        check(&input, &ranks, |src, dst| remap::encode(src, dst, &mut [0; 256]));
        check(&ranks, &input, |src, dst| remap::decode(src, dst, &table));
    }
}

#[test]
fn planes_match_the_model() {
    each_level(|_| {
        for len in (0..140).chain(2040..2060).chain([4096, 10_003]) {
            let input = Rng(len as u64).noise(len);
            let model: Vec<_> = (0..8).rev().flat_map(|bit| bits::plane(&input, bit)).collect();
            check(&input, &bits::pack(&model), planes::encode);
            check(&bits::pack(&model), &input, planes::decode);
        }
    });
}

const ORDERS: [Order; 4] = [Order::Rows, Order::Columns, Order::Tiles, Order::ZigZag];

fn scan_model(picture: &[u8], image: &Image, order: Order) -> Vec<u8> {
    let mut places: Vec<_> =
        (0..image.height).flat_map(|y| (0..image.width).map(move |x| (x, y))).collect();
    places.sort_by_key(|&(x, y)| match order {
        Order::Columns => (x, y),
        Order::Tiles => (y / 4, x / 4),
        Order::ZigZag => (x + y, if (x + y) % 2 == 0 { x } else { y }),
        _ => (y, x),
    });
    let size = image.channels as usize;
    places
        .iter()
        .flat_map(|(x, y)| &picture[y * image.stride + x * size..][..size])
        .copied()
        .collect()
}

#[test]
fn scans_match_the_model_and_leave_gaps_alone() {
    let mut rng = Rng(3);
    for round in 0..400 {
        let (width, height, size) = (1 + rng.below(14), rng.below(36), 1 + round % 6);
        let stride = width * size + rng.below(3);
        let image = Image::new(width, height).with_samples(size as u32, 8).with_stride(stride);
        let mut picture = rng.noise(image.buffer_len().unwrap());
        picture.chunks_mut(stride).for_each(|row| row[width * size..].fill(0xA5));
        for order in ORDERS {
            let scanned = scan_model(&picture, &image, order);
            check(&picture, &scanned, |src, dst| scan::encode(src, dst, &image, order));
            check(&scanned, &picture, |src, dst| scan::decode(src, dst, &image, order));
        }
    }
}

#[test]
fn scans_give_the_documented_orders() {
    let expected = [b"abcdefghij", b"afbgchdiej", b"abcdfghiej", b"abfgcdhiej"];
    for (order, expected) in ORDERS.into_iter().zip(expected) {
        check(b"abcdefghij", expected, |src, dst| scan::encode(src, dst, &Image::new(5, 2), order));
    }
}

#[test]
fn scans_refuse_what_does_not_fit_the_picture() {
    let (image, order, dst) = (Image::new(4, 2), Order::Tiles, &mut [0; 16]);
    assert_eq!(scan::encode(&[0; 7], dst, &image, order), Err(Error::BadArgument));
    assert_eq!(scan::decode(&[0; 7], dst, &image, order), Err(Error::Truncated));
    assert_eq!(scan::decode(&[0; 9], dst, &image, order), Err(Error::Corrupt));
    assert_eq!(scan::encode(&[0; 8], dst, &Image::bilevel(8, 8), order), Err(Error::BadArgument));
    assert_eq!(scan::encode(&[], dst, &Image::new(usize::MAX, 2), order), Err(Error::Limit));
    assert_eq!(scan::encode(&[], dst, &Image::new(usize::MAX, 0), Order::ZigZag), Ok(0));
}
