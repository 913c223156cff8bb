use super::{
    common::inputs::Rng,
    model::{self, Decoded, Packet},
    pictures::{Codec, check_against_model, check_all, regular, repaired},
};
use rlekit::{Error, Image, Policy, Repairs, Report, Result, pcx, row_decoder::Format};

/// With this many planes.
struct Pcx(u32);

impl Codec for Pcx {
    fn samples(&self) -> (u32, u32) {
        (self.0, 8)
    }

    fn bound(&self, image: &Image) -> Result<usize> {
        pcx::bound(image)
    }

    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        pcx::encode(src, dst, image)
    }

    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        pcx::decode(src, dst, image, policy)
    }

    fn format(&self) -> Option<Format> {
        Some(Format::Pcx)
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        let spell = |run: &[u8]| match *run {
            [value @ ..192] => vec![value],
            _ => vec![192 + run.len() as u8, run[0]],
        };
        let runs = pixels.chunks(image.width).flat_map(|plane| plane.chunk_by(u8::eq));
        runs.flat_map(|run| run.chunks(63)).flat_map(spell).collect()
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        let packet = |src: &[u8]| match *src.first()? {
            ..192 => Some(Packet::run(&src[..1], 1, 1)),
            count => Some(Packet::run(src.get(1..2)?, usize::from(count - 192), 2)),
        };
        Some(model::read_rows(src, image.row_len().unwrap(), image.height, packet))
    }
}

#[test]
fn matches_the_model() {
    check_all(&Pcx(1));
    check_all(&Pcx(3));
}

#[test]
fn values_that_look_like_counts_match_the_model() {
    let mut rng = Rng(7);
    for width in 1..300 {
        let stream: Vec<_> =
            (0..2000).map(|_| [192, 193, 193, 194, 194, 195, 9][rng.below(7)]).collect();
        check_against_model(&Pcx(1), &stream, &Image::new(width, 1500 / width));
    }
}

#[test]
fn runs_that_cross_rows_are_read_but_not_written() {
    // Three bytes in a line: the format asks for an even number, and files ignore that.
    let image = Image::new(3, 2);
    let pixels = repaired(&Pcx(1), b"\xC6a", &image, Repairs::CROSSED_ROW);
    assert_eq!(pixels, b"aaaaaa");
    let mut stream = [0; 4];
    assert_eq!(pcx::encode(&pixels, &mut stream, &image), Ok(4));
    assert_eq!(&stream, b"\xC3a\xC3a");
}

#[test]
fn runs_may_cross_planes() {
    let image = Image::new(2, 1).with_samples(3, 8);
    assert_eq!(regular(&Pcx(3), b"\xC5ab", &image).unwrap(), b"aaaaab");
}

#[test]
fn the_picture_ends_the_stream() {
    let image = Image::new(2, 1);
    assert_eq!(regular(&Pcx(1), b"\xC0xab\x0Cpalette", &image).unwrap(), b"ab");
    assert_eq!(repaired(&Pcx(1), b"\xFFa", &image, Repairs::CLIPPED), b"aa");
    assert_eq!(regular(&Pcx(1), b"a\xC1", &image), Err(Error::Truncated));
    assert_eq!(pcx::bound(&Image::bilevel(8, 1)), Err(Error::BadArgument));
}
