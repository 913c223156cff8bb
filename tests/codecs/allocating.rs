//! `encode_to_vec`, `decode_to_vec`, the options' setters, and Mespotine through `std::io`.

use crate::common::inputs::Rng;
use rlekit::mespotine::{IoReader, IoWriter};
use rlekit::*;
use std::io::{self, ErrorKind, Read, Write};

/// Checks that `decode` gives `data` under a limit of its length, and refuses under less.
fn assert_limited(data: &[u8], decode: impl Fn(usize) -> Result<Vec<u8>>) {
    assert!(decode(data.len()).as_deref() == Ok(data));
    assert_eq!(decode(data.len() - 1), Err(Error::Limit));
}

#[test]
fn bytes_go_through_vectors_under_a_limit() {
    let data = Rng(1).mixed(5000);
    macro_rules! check {
        ($($codec:ident $(($options:expr))?),*) => {$(
            let stream = $codec::encode_to_vec(&data $(, $options)?).unwrap();
            assert_limited(&data, |limit| $codec::decode_to_vec(&stream, limit));
        )*};
    }
    check!(
        mespotine,
        mespotine_singles,
        mod1,
        mod2,
        mod2_arith,
        packbits,
        blocksort(&<_>::default())
    );
    check!(blocksort_m99(&blocksort::Options::default().with_runs(blocksort::Runs::Mod1)));
    check!(vertical(&vertical::Options::default().with_skip_bwts(true)));
    let stream = pdf_rl::encode_to_vec(&data).unwrap();
    assert_limited(&data, |limit| Ok(pdf_rl::decode_to_vec(&stream, Policy::Strict, limit)?.0));
}

#[test]
fn a_cut_pdf_stream_is_salvaged_into_a_vector() {
    let stream = b"\xFEA\x05abc";
    assert_eq!(pdf_rl::decode_to_vec(stream, Policy::Repair, 99), Err(Error::Truncated));
    let (data, report) = pdf_rl::decode_to_vec(stream, Policy::Salvage, 99).unwrap();
    assert!(data.starts_with(b"AAAabc") && report.repairs.contains(Repairs::SALVAGED));
    assert_eq!(pdf_rl::decode_to_vec(stream, Policy::Salvage, 5), Err(Error::Limit));
}

#[test]
fn pictures_go_through_vectors_under_a_limit() {
    let (image, pixels) = (Image::new(50, 20), Rng(2).mixed(1000));
    macro_rules! check {
        ($($codec:ident($($encoding:expr)?; $decoding:expr)),*) => {$(
            let stream = $codec::encode_to_vec(&pixels, &image $(, $encoding)?).unwrap();
            assert_limited(&pixels, |limit| Ok($codec::decode_to_vec(&stream, &image, $decoding, limit)?.0));
        )*};
    }
    let (bmp, dicom) = (bmp::Options::default(), dicom::Options::default().with_planar(true));
    check!(tga(; Policy::Strict), pcx(; Policy::Strict), bmp(&bmp; &bmp), dicom(&dicom; &dicom));

    let stream =
        raster::encode_to_vec(&pixels, &image, &raster::Options::default().with_fast(true))
            .unwrap();
    assert_limited(&pixels, |limit| Ok(raster::decode_to_vec(&stream, limit)?.0));
    assert_eq!(raster::decode_to_vec(&stream, 1000).unwrap().1.image, image);

    let options = fax::Options::new(fax::Coding::G3TwoD).with_k(4).with_lsb_first(true);
    let stream = fax::encode_to_vec(&pixels, &Image::bilevel(400, 20), &options).unwrap();
    for page in [Image::bilevel(400, 20), Image::bilevel(400, 0)] {
        assert_limited(&pixels, |limit| Ok(fax::decode_to_vec(&stream, &page, &options, limit)?.0));
    }
}

#[test]
fn a_few_bytes_of_fax_cannot_take_all_memory() {
    let page = Image::bilevel(fax::MAX_WIDTH, 0);
    assert_eq!(
        fax::decode_to_vec(&[0xFF; 1000], &page, &<_>::default(), 1 << 26),
        Err(Error::Limit)
    );
}

/// Moves at most 1,000 bytes a call, and fails at every third.
struct Fickle<T>(T, usize);

impl<T> Fickle<T> {
    fn turn(&mut self, len: usize) -> io::Result<usize> {
        self.1 += 1;
        if self.1.is_multiple_of(3) { Err(ErrorKind::WouldBlock.into()) } else { Ok(len.min(1000)) }
    }
}

impl<W: Write> Write for Fickle<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let len = self.turn(bytes.len())?;
        self.0.write(&bytes[..len])
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl<R: Read> Read for Fickle<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.turn(buffer.len())?;
        self.0.read(&mut buffer[..len])
    }
}

#[test]
fn the_adapters_lose_nothing_when_their_inner_ends_fail() {
    let data = Rng(3).runs(2_500_000, 600, 5);
    let (mut writer, mut rest) = (IoWriter::new(Fickle(Vec::new(), 0)), &data[..]);
    while !rest.is_empty() {
        rest = &rest[writer.write(rest).unwrap_or(0)..];
    }
    while writer.flush().is_err() {}
    let stream = writer.finish().unwrap().0;
    assert!(stream.len() <= mespotine::encoded_size(&data) + 4);

    let (mut reader, mut back) = (IoReader::new(Fickle(&stream[..], 0)), Vec::new());
    while reader.read_to_end(&mut back).is_err() {}
    assert!(back == data);
}

#[test]
fn a_short_stream_is_the_one_that_encode_gives_even_if_the_writer_is_dropped() {
    for data in [Vec::new(), Rng(4).mixed(9000)] {
        let mut stream = Vec::new();
        IoWriter::new(&mut stream).write_all(&data).unwrap();
        assert!(stream == mespotine::encode_to_vec(&data).unwrap());
    }
    let mut writer = IoWriter::new(Vec::new());
    writer.flush().unwrap();
    writer.write_all(&[7; 999]).unwrap();
    assert!(writer.finish().unwrap() == mespotine::encode_to_vec(&[7; 999]).unwrap());

    let mut writer = IoWriter::with_list(Vec::new(), &[0xFF; 32]);
    writer.write_all(b"AAB").unwrap();
    assert_eq!(writer.finish().unwrap(), [&[0xFF; 32][..], b"A\x01B\x00"].concat());
}

#[test]
fn a_stream_that_ends_inside_a_run_is_an_unexpected_end() {
    let stream = mespotine::encode_to_vec(&[7; 600]).unwrap();
    for cut in [0, 31, 33, stream.len() - 1] {
        let result = IoReader::new(&stream[..cut]).read_to_end(&mut Vec::new());
        assert_eq!(result.unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn a_frames_reader_refuses_a_block_past_its_limit() {
    let file = frame::encode_to_vec(&[7; 5000], None, &<_>::default()).unwrap();
    let read = |limit| {
        frame::IoReader::new(&file[..]).with_max_block_len(limit).read_to_end(&mut Vec::new())
    };
    assert_eq!(read(5000).unwrap(), 5000);
    assert_eq!(read(4999).unwrap_err().downcast::<Error>().unwrap(), Error::Limit);
}

#[test]
fn bmp_gives_the_picture_back_under_the_same_options() {
    let (image, options) = (Image::new(2, 2), bmp::Options::default().with_bottom_up(true));
    let stream = bmp::encode_to_vec(b"aabb", &image, &options).unwrap();
    assert_eq!(stream, b"\x02b\0\0\x02a\0\0\0\x01");
    assert_eq!(bmp::decode_to_vec(&stream, &image, &options, 4).unwrap().0, b"aabb");
}
