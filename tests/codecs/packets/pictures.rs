//! The checks that every codec of pictures must pass.

use super::{
    common::{
        each_level,
        guard::guarded,
        inputs::{Rng, edge_cases},
    },
    model::Decoded,
};
use rlekit::row_decoder::{Decoder, Format};
use rlekit::{Error, Image, Policy, Repairs, Report, Result, Step};

/// What a guarded buffer holds before it is written.
pub const UNTOUCHED: u8 = 0xA5;

/// A codec with its options chosen, and its model.
pub trait Codec {
    /// The channels and bits of its pictures.
    fn samples(&self) -> (u32, u32);
    /// The bits that a byte of a picture may have.
    fn mask(&self) -> u8 {
        0xFF
    }
    fn bound(&self, image: &Image) -> Result<usize>;
    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize>;
    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report>;
    /// What the row decoder calls it, if that reads it.
    fn format(&self) -> Option<Format> {
        None
    }
    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8>;
    /// `None` if the model only knows that the stream is an error.
    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded>;
}

/// Decodes against guard pages.
pub fn decode(
    codec: &impl Codec,
    src: &[u8],
    image: &Image,
    policy: Policy,
) -> Result<(Vec<u8>, Report)> {
    let mut report = Report::default();
    let pixels = guarded(src, image.buffer_len()?, |src, dst| {
        report = codec.decode(src, dst, image, policy)?;
        Ok(report.dst_len)
    })?;
    Ok((pixels, report))
}

/// Decodes a stream that needs exactly one repair, which strict mode must refuse.
pub fn repaired(codec: &impl Codec, src: &[u8], image: &Image, kind: Repairs) -> Vec<u8> {
    assert_eq!(decode(codec, src, image, Policy::Strict), Err(Error::Irregular));
    let (pixels, report) = decode(codec, src, image, Policy::Repair).unwrap();
    assert_eq!((report.repairs, report.repair_count), (kind, 1));
    pixels
}

/// Decodes a stream that needs no repair.
pub fn regular(codec: &impl Codec, src: &[u8], image: &Image) -> Result<Vec<u8>> {
    decode(codec, src, image, Policy::Strict).map(|(pixels, _)| pixels)
}

/// Pictures of many shapes, without gaps, whose runs are of whole pixels or of single bytes.
fn pictures(codec: &impl Codec) -> Vec<(Image, Vec<u8>)> {
    let (channels, bits) = codec.samples();
    let pixel_len = (channels * bits / 8) as usize;
    let picture = |(i, bytes): (usize, Vec<u8>)| {
        let mut pixels: Vec<_> = bytes.iter().flat_map(|&byte| vec![byte; pixel_len]).collect();
        for (at, byte) in pixels.iter_mut().enumerate() {
            // Some pixels differ from their neighbours in one byte only.
            let steady = i % 3 == 0 && at % pixel_len != i / 3 % pixel_len;
            *byte = if steady { 7 } else { *byte ^ (at % pixel_len) as u8 } & codec.mask();
        }
        let height = [1, 1, 2, 1, 7][i % 5].min(bytes.len());
        let image = Image::new(bytes.len() / height, height).with_samples(channels, bits);
        pixels.truncate(image.buffer_len().unwrap());
        (image, pixels)
    };
    // Every third case keeps the tests quick, and codecs that differ in shape get different ones.
    edge_cases().into_iter().skip(1 + pixel_len % 3).step_by(3).enumerate().map(picture).collect()
}

/// The picture as it is, and with gaps between its rows.
fn layouts(image: &Image, pixels: &[u8]) -> [(Image, Vec<u8>); 2] {
    let row_len = image.row_len().unwrap();
    let spread = pixels.chunks(row_len).collect::<Vec<_>>().join(&[UNTOUCHED; 3][..]);
    [(*image, pixels.to_vec()), (image.with_stride(row_len + 3), spread)]
}

/// The stream is the model's, fits its exact size and no less, and decodes with no repair.
pub fn check_round_trips(codec: &impl Codec) {
    for (image, pixels) in pictures(codec) {
        let stream = codec.model_encode(&pixels, &image);
        assert!(stream.len() <= codec.bound(&image).unwrap());
        each_level(|level| {
            for (image, pixels) in layouts(&image, &pixels) {
                let encode =
                    |room| guarded(&pixels, room, |src, dst| codec.encode(src, dst, &image));
                assert_eq!(encode(stream.len()).as_ref(), Ok(&stream), "{level:?} {image:?}");
                assert_eq!(encode(stream.len() - 1), Err(Error::DstTooSmall));
                let (back, report) = decode(codec, &stream, &image, Policy::Strict).unwrap();
                assert_eq!(back, pixels, "{level:?} {image:?}");
                assert_eq!((report.src_used, report.rows), (stream.len(), image.height));
            }
        });
    }
}

/// Cut, changed and random streams decode as the model says, or fail where it does.
pub fn check_damage(codec: &impl Codec) {
    let mut rng = Rng(11);
    for (image, pixels) in pictures(codec) {
        let mut stream = codec.model_encode(&pixels, &image);
        let at = rng.below(stream.len());
        match rng.below(5) {
            0 => stream.truncate(at),
            1 => stream[at] = rng.next() as u8,
            2 => drop(stream.splice(at..at, rng.runs(40, 4, 2))),
            3 => drop(stream.splice(at.., rng.noise(pixels.len() * 2))),
            _ => drop(stream.splice(at.., rng.mixed(pixels.len() * 2))),
        }
        check_against_model(codec, &stream, &image);
    }
}

pub fn check_against_model(codec: &impl Codec, stream: &[u8], image: &Image) {
    let expected = codec.model_decode(stream, image);
    let is_error = |policy| {
        matches!(decode(codec, stream, image, policy), Err(Error::Truncated | Error::Corrupt))
    };
    each_level(|level| {
        let Some(expected) = &expected else { return assert!(is_error(Policy::Repair)) };
        let policy = if expected.cut_at.is_some() { Policy::Salvage } else { Policy::Repair };
        assert_eq!(is_error(Policy::Repair), expected.cut_at.is_some());
        assert_eq!(regular(codec, stream, image).is_ok(), expected.repair_count == 0);
        if expected.cut_at == Some(0) {
            return assert!(is_error(Policy::Salvage));
        }
        for (image, pixels) in layouts(image, &expected.pixels) {
            let (back, report) = decode(codec, stream, &image, policy).unwrap();
            assert!(back == pixels, "{level:?} {image:?}");
            assert_eq!(report.src_used, expected.src_used);
            assert_eq!(report.repair_count, expected.repair_count);
            assert_eq!(report.repairs.contains(Repairs::SALVAGED), expected.cut_at.is_some());
            let damaged_row = expected.cut_at.map(|at| at / image.row_len().unwrap());
            assert_eq!(report.first_damage().map(|place| place.row), damaged_row);
        }
    });
    for policy in [Policy::Repair, Policy::Strict, Policy::Salvage] {
        check_row_decoder(codec, stream, image, policy);
    }
}

/// A row at a time, from pieces of any size, gives what the whole picture gives.
fn check_row_decoder(codec: &impl Codec, stream: &[u8], image: &Image, policy: Policy) {
    let Some(format) = codec.format() else { return };
    let whole = decode(codec, stream, image, policy);
    for piece_len in [1, 5, 700] {
        let mut decoder = Decoder::new(format, image, policy).unwrap();
        let (mut row, mut pixels) = (vec![UNTOUCHED; image.row_len().unwrap()], Vec::new());
        let (mut pieces, mut piece) = (stream.chunks(piece_len), &[][..]);
        let result = loop {
            match decoder.push(&mut piece, pieces.len() == 0, &mut row) {
                Ok(Step::Row) => pixels.extend(&row),
                Ok(Step::NeedsInput) => piece = pieces.next().filter(|_| piece.is_empty()).unwrap(),
                end => break end,
            }
        };
        let mut report = decoder.report();
        report.dst_len = image.buffer_len().unwrap();
        pixels.resize(report.dst_len, 0);
        assert!(result.map(|_| (pixels, report)) == whole, "{image:?} {policy:?} {piece_len}");
        assert!(result.is_ok() || report.first_damage().is_some());
        assert_eq!(decoder.push(&mut piece, true, &mut row), result);
    }
}

/// Shapes that are empty, impossible, or larger than their buffers.
pub fn check_shapes(codec: &impl Codec) {
    let (channels, bits) = codec.samples();
    let image = |width, height| Image::new(width, height).with_samples(channels, bits);
    let mut stream = [0; 128];
    let len = codec.encode(&[], &mut stream, &image(5, 0)).unwrap();
    assert!(len.max(1) <= codec.bound(&image(5, 0)).unwrap());
    assert_eq!(regular(codec, &stream[..len], &image(5, 0)), Ok(vec![]));

    assert_eq!(codec.encode(&[0; 4], &mut stream, &image(5, 1)), Err(Error::BadArgument));
    assert_eq!(
        codec.decode(&stream, &mut [0; 4], &image(5, 1), Policy::Repair),
        Err(Error::DstTooSmall)
    );
    for (image, error) in [
        (image(0, 1), Error::BadArgument),
        (image(5, 2).with_stride(4), Error::BadArgument),
        (image(usize::MAX, 1), Error::Limit),
        (image(2, usize::MAX), Error::Limit),
    ] {
        assert_eq!(codec.bound(&image), Err(error));
        assert_eq!(codec.encode(&[0; 99], &mut stream, &image), Err(error));
        assert_eq!(codec.decode(&stream, &mut [0; 99], &image, Policy::Repair), Err(error));
    }
}

pub fn check_all(codec: &impl Codec) {
    check_shapes(codec);
    check_round_trips(codec);
    check_damage(codec);
}
