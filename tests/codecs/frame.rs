//! The frame notices every kind of damage, and loses nothing.

mod schedule;

use crate::common::frames::{read, write};
use crate::common::inputs::Rng;
use rlekit::frame::{self, Codec, HEADER_LEN, MAX_BLOCK_LEN, MAX_WIDTH, Options, Reader, START};
use rlekit::internals::TABLE;
use rlekit::{Error, Image};
use xxhash_rust::xxh3::xxh3_64;

/// Rows of 64 bytes that every codec can shrink.
fn stripes() -> Vec<u8> {
    (0..512).map(|i| if (20..26).contains(&((i + i / 128) % 64)) { 15 } else { 0 }).collect()
}

/// A frame whose one header is changed and then given a valid link, as another writer might.
fn with_header(change: impl Fn(&mut [u8])) -> Vec<u8> {
    let mut parts = write(&[(Codec::Mod2, &stripes(), Some(Image::new(64, 8)))]).unwrap();
    change(&mut parts[1]);
    let link = xxh3_64(&parts[1][..24]) as u32;
    parts[1][24..28].copy_from_slice(&link.to_le_bytes());
    parts.concat()
}

#[test]
fn every_flip_and_every_cut_is_refused_or_harmless() {
    let data = stripes();
    for (entry, codec) in TABLE.iter().filter_map(|entry| Some((entry, entry.codec?))) {
        let image = if entry.is_fax() { Image::bilevel(512, 8) } else { Image::new(64, 8) };
        let mut file = write(&[(codec, &data, Some(image))]).unwrap().concat();
        assert_eq!(read(&file), Ok((data.clone(), vec![codec])));
        for cut in 0..file.len() {
            assert_eq!(read(&file[..cut]), Err(Error::Truncated), "{codec:?} cut at {cut}");
        }
        for bit in 0..8 * file.len() {
            file[bit / 8] ^= 1 << (bit % 8);
            assert!(
                read(&file).ok().is_none_or(|(found, _)| found == data),
                "{codec:?} at bit {bit}"
            );
            file[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn missing_repeated_reordered_and_foreign_blocks_are_refused() {
    let frame_of =
        |blocks: [&[u8]; 3]| write(&blocks.map(|data| (Codec::Stored, data, None))).unwrap();
    let mut parts = frame_of([b"one", b"two", b"two"]);
    parts.push(frame_of([b"one", b"2", b"two"]).remove(2));
    let joined =
        |order: &[usize]| read(&order.iter().flat_map(|&i| parts[i].clone()).collect::<Vec<_>>());
    assert_eq!(joined(&[0, 1, 2, 3, 4]).unwrap().0, b"onetwotwo");
    for order in [
        &[0, 2, 3, 4][..],
        &[0, 1, 2, 4],
        &[0, 4],
        &[0, 1, 2, 2, 3, 4],
        &[0, 2, 1, 3, 4],
        &[0, 1, 5, 3, 4],
    ] {
        assert_eq!(joined(order), Err(Error::Checksum), "{order:?}");
    }
}

#[test]
fn what_a_later_release_may_write_gets_its_own_error() {
    assert_eq!(read(b"\x89RLK\x02"), Err(Error::UnknownVersion));
    assert_eq!(read(b"\x89PNG\r\n"), Err(Error::NotAFrame));
    assert_eq!(read(&with_header(|header| header[0] = 200)), Err(Error::UnknownCodec));
}

#[test]
fn a_header_is_checked_before_any_memory_is_asked_for() {
    let first_block = |file: &[u8], limit| {
        Reader::new(file, limit).unwrap().next_block(&file[START.len()..]).map(drop)
    };
    let with_field = |at: usize, value: usize| {
        with_header(|header| header[at..at + 4].copy_from_slice(&(value as u32).to_le_bytes()))
    };
    assert_eq!(first_block(&with_field(8, 512), 512), Ok(()));
    assert_eq!(first_block(&with_field(8, 512), 511), Err(Error::Limit));
    assert_eq!(first_block(&with_field(8, MAX_BLOCK_LEN + 64), usize::MAX), Err(Error::Limit));
    assert_eq!(first_block(&with_field(4, MAX_WIDTH + 1), 512), Err(Error::Limit));
    // A payload longer than the data, rows that do not fill it, and a fax coding of 8-bit pixels.
    for file in
        [with_field(12, 513), with_field(4, 63), with_header(|header| header[0] = Codec::G4 as u8)]
    {
        assert_eq!(first_block(&file, 512), Err(Error::Corrupt));
    }
}

#[test]
fn data_that_does_not_shrink_or_would_change_is_stored() {
    let noise = Rng(1).noise(3000);
    for codec in [Codec::Mespotine, Codec::Blocksort, Codec::Raster] {
        let parts = write(&[(codec, &noise, Some(Image::new(100, 30)))]).unwrap();
        assert_eq!(parts[1].len(), HEADER_LEN + noise.len());
        assert_eq!(read(&parts.concat()), Ok((noise.clone(), vec![Codec::Stored])));
    }
    let file = write(&[(Codec::BmpRle4, &[16; 640], Some(Image::new(64, 10)))]);
    assert_eq!(read(&file.unwrap().concat()), Ok((vec![16; 640], vec![Codec::Stored])));
    let mut padded = vec![0; 640];
    padded[63] = 1;
    let file =
        write(&[(Codec::G4, &padded, Some(Image::bilevel(511, 10))), (Codec::Mod2, b"", None)]);
    assert_eq!(read(&file.unwrap().concat()), Ok((padded, vec![Codec::Stored; 2])));
}

#[test]
fn a_picture_must_be_all_of_its_block() {
    let work_size = |len, image: Option<Image>| {
        frame::work_size(len, image.as_ref(), &Options::new(Codec::Raster))
    };
    for image in [None, Some(Image::new(10, 9)), Some(Image::new(4, 7).with_stride(16))] {
        assert_eq!(work_size(100, image), Err(Error::BadArgument));
    }
    assert_eq!(work_size(MAX_BLOCK_LEN + 4096, Some(Image::new(4096, 4097))), Err(Error::Limit));
}

#[test]
fn a_reader_learns_the_byte_order_and_nothing_follows_the_end() {
    let (image, mut block) = (Image::new(8, 2).with_samples(1, 16), [0; 64]);
    for big_endian in [false, true] {
        let (mut options, mut writer) = (Options::new(Codec::Mod2), frame::Writer::new());
        options.big_endian = big_endian;
        let len =
            frame::encode_block(&[3; 32], &mut block, Some(&image), &options, &mut []).unwrap();
        writer.link(&mut block[..len]).unwrap();
        let found = Reader::new(&START, 32).unwrap().next_block(&block).unwrap().unwrap();
        assert_eq!((found.image, found.big_endian), (Some(image), big_endian));

        let end = writer.finish();
        assert_eq!(writer.link(&mut block[..len]), Err(Error::BadArgument));
        assert_eq!(frame::decode_block(&end, &mut [], &mut []), Err(Error::BadArgument));
    }
}
