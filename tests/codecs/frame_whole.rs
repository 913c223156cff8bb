//! Frames in one call, in vectors and through `std::io`.

use crate::common::{frames, inputs::Rng};
use rlekit::frame::{self, Codec, IoReader, IoWriter, MAX_WIDTH, Options};
use rlekit::internals::TABLE;
use rlekit::{Error, Image};
use std::io::{self, ErrorKind, Read, Write};

const BLOCK_LEN: usize = 2 << 20;

fn frame_of(data: &[u8]) -> Vec<u8> {
    frame::encode_to_vec(data, None, &Options::default()).unwrap()
}

/// Encodes `image` with its stride, and decodes it with another. Gives the codec of each block.
fn round_trip(pixels: &[u8], image: Image, codec: Codec) -> Vec<Codec> {
    let row_len = image.row_len().unwrap();
    let rows = || pixels.chunks(image.stride).map(|row| &row[..row_len]);
    let file = frame::encode_to_vec(pixels, Some(&image), &Options::new(codec)).unwrap();
    let (tight, codecs) = frames::read(&file).unwrap();
    assert!(tight.chunks(row_len).eq(rows()), "{codec:?}");

    let info = frame::info(&file).unwrap();
    assert_eq!((info.image, info.decoded_size), (Some(image.with_stride(0)), tight.len()));
    let wider = image.with_stride(row_len + 3);
    let mut back = vec![0xA5; wider.stride * wider.height];
    let len = frame::decode(&file, &mut back, Some(&wider), &mut vec![0; info.work_size]);
    assert_eq!(len, wider.buffer_len());
    for (found, row) in back.chunks(wider.stride).zip(rows()) {
        assert!(found[..row_len] == *row && found[row_len..] == [0xA5; 3], "{codec:?}");
    }
    assert!(frame::decode_to_vec(&file, tight.len()) == Ok(tight));
    codecs
}

#[test]
fn every_codec_takes_a_picture_with_a_stride() {
    let row = [&[0; 60][..], &[15; 4], b"gap"].concat();
    for (entry, codec) in TABLE.iter().filter_map(|entry| Some((entry, entry.codec?))) {
        let image = if entry.is_fax() { Image::bilevel(512, 30) } else { Image::new(64, 30) };
        assert_eq!(round_trip(&row.repeat(30), image.with_stride(67), codec), [codec]);
    }
}

#[test]
fn a_large_picture_is_cut_between_rows() {
    let pixels = Rng(1).mixed(3010 * 100).repeat(15);
    let image = Image::new(1000, 1500).with_samples(3, 8).with_stride(3010);
    assert_eq!(round_trip(&pixels, image, Codec::PackBits).len(), 3);
    let long_rows = Image::new(MAX_WIDTH, 2).with_samples(3, 8).with_stride(3 * MAX_WIDTH);
    assert_eq!(round_trip(&vec![9; 6 * MAX_WIDTH], long_rows, Codec::Mod2).len(), 2);
}

#[test]
fn the_bound_is_reached_and_a_result_that_fits_succeeds() {
    let stored = Options::new(Codec::Stored);
    for len in [0, 1, BLOCK_LEN, BLOCK_LEN + 1] {
        let file = frame::encode_to_vec(&vec![0; len], None, &stored).unwrap();
        assert_eq!(
            (frame::bound(len, None), frame::decoded_size(&file)),
            (Ok(file.len()), Ok(len))
        );
    }
    let data = Rng(2).mixed(3000);
    let file = frame_of(&data);
    for room in 0..=file.len() {
        let result = frame::encode(&data, &mut vec![0; room], None, &Options::default(), &mut []);
        assert_eq!(result, if room == file.len() { Ok(room) } else { Err(Error::DstTooSmall) });
    }
}

#[test]
fn arguments_that_do_not_fit_are_refused() {
    let (image, raster) = (Image::new(10, 10), Options::default().with_codec(Codec::Raster));
    for (src, image) in [(&[0; 100][..], None), (&[], None), (&[0; 99], Some(&image))] {
        assert_eq!(frame::encode_to_vec(src, image, &raster), Err(Error::BadArgument));
    }
    assert_eq!(frame::bound(0, Some(&Image::new(MAX_WIDTH + 1, 1))), Err(Error::Limit));
    assert_eq!(frame::bound(usize::MAX, None), Err(Error::Limit));
    let short = frame::encode(&[0; 100], &mut [0; 200], Some(&image), &raster, &mut []);
    assert_eq!(short, Err(Error::WorkTooSmall));

    let file = frame::encode_to_vec(&[0; 100], Some(&image), &Options::default()).unwrap();
    let decode = |file, image: Image| frame::decode(file, &mut [0; 200], Some(&image), &mut []);
    assert_eq!(decode(&file, image), Ok(100));
    assert_eq!(decode(&file, image.with_stride(11)), Err(Error::WorkTooSmall));
    assert_eq!(decode(&file, Image::new(20, 5)), Err(Error::BadArgument));
    let (bytes, empty) = (frame_of(&[0; 100]), frame_of(&[]));
    assert_eq!(decode(&bytes, image), Err(Error::BadArgument));
    assert_eq!(decode(&empty, Image::new(10, 0)), Ok(0));
    assert_eq!(frame::decode_to_vec(&file, 99), Err(Error::Limit));
}

#[test]
fn info_gives_a_shape_only_for_rows_of_one_kind() {
    let picture = |width, big_endian| {
        let (image, options) = (Image::new(width, 2), Options::default());
        let image = image.with_samples(1, 16);
        frame::encode_to_vec(&[0; 99], Some(&image), &options.with_big_endian(big_endian)).unwrap()
    };
    let shape = |second: Vec<u8>| {
        let info = frame::info(&[picture(4, true), second].concat()).unwrap();
        (info.image, info.big_endian)
    };
    assert_eq!(shape(picture(4, true)), (Some(Image::new(4, 4).with_samples(1, 16)), true));
    for other in [picture(4, false), picture(5, true), frame_of(b"bytes")] {
        assert_eq!(shape(other), (None, false));
    }
}

#[test]
fn every_reader_gives_the_same_error_for_damage() {
    let one = frame_of(&[3; 500]);
    let two = one.repeat(2);
    assert_eq!(frame::decode_to_vec(&two, 1000), Ok(vec![3; 1000]));
    let cuts = (0..two.len()).filter(|&len| len != one.len());
    let mut cases: Vec<_> = cuts.map(|len| (two[..len].to_vec(), Error::Truncated)).collect();
    let flipped = |at: usize| [&one[..at], &[one[at] ^ 1], &one[at + 1..]].concat();
    cases.extend([
        ([&one[..], b"junk"].concat(), Error::Corrupt),
        (flipped(0), Error::NotAFrame),
        (flipped(9), Error::Checksum),
        (flipped(one.len() - 31), Error::Checksum),
    ]);
    for (file, expected) in cases {
        let whole = frame::decode_to_vec(&file, 1000).unwrap_err();
        assert_eq!(whole, expected);
        let mut decoder = IoReader::new(&file[..]);
        for _ in 0..2 {
            let mut data = Vec::new();
            let error = decoder.read_to_end(&mut data).unwrap_err();
            assert!(data.len() % 500 == 0 && data.iter().all(|&byte| byte == 3));
            assert_eq!(error.kind() == ErrorKind::UnexpectedEof, whole == Error::Truncated);
            assert_eq!(error.downcast::<Error>().unwrap(), whole);
        }
    }
}

/// Moves a few bytes at a time, and every other call would block.
struct Halting<T>(T, bool);

impl<T> Halting<T> {
    fn turn(&mut self, len: usize) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Ok(len.min(29)) } else { Err(ErrorKind::WouldBlock.into()) }
    }
}

impl Read for Halting<&[u8]> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.turn(buffer.len())?;
        self.0.read(&mut buffer[..len])
    }
}

impl Write for Halting<&mut Vec<u8>> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.turn(bytes.len())?;
        self.0.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn retried<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Ok(value) => return value,
            Err(error) => assert_eq!(error.kind(), ErrorKind::WouldBlock),
        }
    }
}

#[test]
fn the_adapters_give_the_same_bytes_and_go_on_after_a_stall() {
    let data = [Rng(3).mixed(9000), vec![0; BLOCK_LEN], Rng(4).mixed(9000)].concat();
    let mut encoder = IoWriter::new(Vec::new(), &Options::default());
    data.chunks(70_001).for_each(|part| encoder.write_all(part).unwrap());
    let file = encoder.finish().unwrap();
    assert!(file == frame_of(&data));

    let (mut unfinished, mut rest) = (Vec::new(), &data[..]);
    let mut encoder = IoWriter::new(Halting(&mut unfinished, false), &Options::default());
    while !rest.is_empty() {
        rest = &rest[retried(|| encoder.write(rest))..];
    }
    retried(|| encoder.flush());
    drop(encoder);
    assert!(unfinished == file[..file.len() - frame::HEADER_LEN]);

    let (mut decoder, mut back) = (IoReader::new(Halting(&file[..], false)), Vec::new());
    retried(|| decoder.read_to_end(&mut back));
    assert!(back == data && decoder.into_inner().0.is_empty());
}

#[test]
fn an_encoder_refuses_a_picture_codec() {
    let mut encoder = IoWriter::new(Vec::new(), &Options::new(Codec::G4));
    assert_eq!(encoder.write(b"bytes").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(encoder.finish().unwrap_err().kind(), ErrorKind::InvalidInput);
}
