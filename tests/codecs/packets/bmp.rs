use super::{
    common::inputs::Rng,
    model::{self, Decoded},
    pictures::{Codec, UNTOUCHED, check_against_model, check_all, decode, regular, repaired},
};
use rlekit::{
    Error, Image, Policy, Repairs, Report, Result,
    bmp::{self, Depth, Options},
};

struct Bmp {
    depth: Depth,
    keep_skipped: bool,
}

const RLE8: Bmp = Bmp { depth: Depth::Rle8, keep_skipped: false };
const RLE4: Bmp = Bmp { depth: Depth::Rle4, keep_skipped: false };
const KEEP8: Bmp = Bmp { keep_skipped: true, ..RLE8 };
const KEEP4: Bmp = Bmp { keep_skipped: true, ..RLE4 };

impl Bmp {
    fn options(&self, policy: Policy) -> Options {
        let mut options = Options::default();
        (options.depth, options.keep_skipped, options.policy) =
            (self.depth, self.keep_skipped, policy);
        options
    }

    /// The pixels in a byte of the stream.
    fn per_byte(&self) -> usize {
        if self.depth == Depth::Rle4 { 2 } else { 1 }
    }

    fn model_row(&self, row: &[u8]) -> Vec<u8> {
        let n = self.per_byte();
        let (whole, odd) = row.split_at(row.len() / n * n);
        let join = |pixels: &[u8]| pixels.iter().fold(0, |byte, pixel| byte << 4 | pixel);
        let mut stream = Vec::new();
        for (is_run, pixels) in model::packets(whole, n, if n == 1 { 254 } else { 126 }, 4) {
            let (count, bytes) = (pixels.len() as u8, pixels.chunks(n).map(join));
            match is_run {
                true => stream.extend([count, join(&pixels[..n])]),
                false if count < 3 => stream.extend(bytes.flat_map(|byte| [n as u8, byte])),
                false => stream.extend([0, count].into_iter().chain(bytes)),
            }
            stream.resize(stream.len().next_multiple_of(2), 0);
        }
        stream.extend(odd.iter().flat_map(|pixel| [1, pixel << 4]));
        stream.extend([0, 0]);
        stream
    }

    fn model_packet(&self, src: &[u8]) -> model::Packet {
        let split =
            |&byte: &u8| if self.per_byte() == 2 { vec![byte >> 4, byte & 15] } else { vec![byte] };
        let (count, bytes, size) = match *src {
            [0, count @ 3..=255, ..] => {
                let size = 2 + usize::from(count).div_ceil(self.per_byte()).next_multiple_of(2);
                (count, src.get(2..size)?, size)
            }
            [count @ 1..=255, _, ..] => (count, &src[1..2], 2),
            _ => return None,
        };
        Some((bytes.iter().flat_map(split).cycle().take(count.into()).collect(), size))
    }
}

impl Codec for Bmp {
    fn samples(&self) -> (u32, u32) {
        (1, 8)
    }

    fn mask(&self) -> u8 {
        if self.depth == Depth::Rle4 { 15 } else { 255 }
    }

    fn bound(&self, image: &Image) -> Result<usize> {
        bmp::bound(image, &self.options(Policy::Repair))
    }

    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        bmp::encode(src, dst, image, &self.options(Policy::Repair))
    }

    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        bmp::decode(src, dst, image, &self.options(policy))
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        pixels.chunks(image.width).flat_map(|row| self.model_row(row)).chain([0, 1]).collect()
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        let Image { width, height, .. } = *image;
        let mut pixels = vec![if self.keep_skipped { UNTOUCHED } else { 0 }; width * height];
        let (mut x, mut y, mut at, mut repair_count) = (0, 0, 0, 0);
        while !src[at..].starts_with(&[0, 1]) {
            match (&src[at..], self.model_packet(&src[at..])) {
                ([0, 0, ..], _) if y < height => (x, y, at) = (0, y + 1, at + 2),
                (&[0, 2, right, down, ..], _) => {
                    (x, y, at) = (x + usize::from(right), y + usize::from(down), at + 4);
                    (x <= width && y < height).then_some(())?;
                }
                (_, Some((bytes, size))) if y < height => {
                    let len = bytes.len().min(width - x);
                    pixels[y * width + x..][..len].copy_from_slice(&bytes[..len]);
                    repair_count += usize::from(len < bytes.len());
                    (x, at) = (x + len, at + size);
                }
                _ => {
                    let decoded = Decoded { pixels, src_used: at, repair_count: repair_count + 1 };
                    return (y * width + x == width * height).then_some(decoded);
                }
            }
        }
        Some(Decoded { pixels, src_used: at + 2, repair_count })
    }
}

#[test]
fn matches_the_model() {
    for codec in [RLE8, RLE4, KEEP8, KEEP4] {
        check_all(&codec);
    }
}

#[test]
fn streams_full_of_marks_match_the_model() {
    let mut rng = Rng(8);
    for codec in [RLE8, RLE4, KEEP8, KEEP4] {
        for width in (1..3000).step_by(61) {
            let mut stream = Vec::new();
            for _ in 0..200 {
                let count = 3 + rng.below(253);
                let size = count.div_ceil(codec.per_byte()).next_multiple_of(2);
                stream.extend(match rng.below(12) {
                    0 => vec![0, 0],
                    1 => vec![0, 2, u8::from(rng.below(20) == 0), rng.below(2) as u8],
                    2..6 => [vec![0, count as u8], rng.noise(size)].concat(),
                    _ => vec![count as u8, rng.next() as u8],
                });
            }
            stream.extend([0, 1]);
            check_against_model(&codec, &stream, &Image::new(width, 60));
        }
    }
}

#[test]
fn a_delta_moves_from_the_current_column() {
    let (stream, image) = (b"\x01a\0\x02\x01\x01\x01b\0\x01", Image::new(4, 2));
    assert_eq!(regular(&RLE8, stream, &image).unwrap(), b"a\0\0\0\0\0b\0");
    assert_eq!(regular(&KEEP8, stream, &image).unwrap(), b"a\xA5\xA5\xA5\xA5\xA5b\xA5");
}

#[test]
fn a_delta_that_leaves_the_picture_is_corrupt() {
    for (right, down) in [(4, 0), (0, 2), (255, 255)] {
        let stream = [1, 9, 0, 2, right, down, 0, 1];
        assert_eq!(decode(&RLE8, &stream, &Image::new(4, 2), Policy::Repair), Err(Error::Corrupt));
    }
}

#[test]
fn an_odd_rle4_literal_rounds_up_and_aligns() {
    let stream = [0, 5, 0x12, 0x34, 0x5F, 0xFF, 0, 3, 0x67, 0x8F, 3, 0x9A, 0, 1];
    assert_eq!(
        regular(&RLE4, &stream, &Image::new(11, 1)).unwrap(),
        [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 9]
    );
}

#[test]
fn a_run_past_the_end_of_its_row_is_clipped() {
    let stream = b"\x04a\0\0\x01b\0\x01";
    assert_eq!(repaired(&RLE8, stream, &Image::new(3, 2), Repairs::CLIPPED), b"aaab\0\0");
}

#[test]
fn rows_and_pictures_may_end_early() {
    let (pixels, report) =
        decode(&RLE8, b"\x01a\0\0\x01b\0\x01", &Image::new(2, 3), Policy::Strict).unwrap();
    assert_eq!((&pixels[..], report.rows), (&b"a\0b\0\0\0"[..], 2));
}

#[test]
fn only_a_whole_picture_can_do_without_its_end_mark() {
    for stream in [&b"\x02a"[..], b"\x02a\0\0", b"\x02a\0\0\x02b"] {
        assert_eq!(repaired(&RLE8, stream, &Image::new(2, 1), Repairs::MISSING_END), b"aa");
    }
    assert_eq!(regular(&RLE8, b"\x02a\0\0", &Image::new(2, 2)), Err(Error::Truncated));
}

#[test]
fn other_pixels_are_refused() {
    for pixels in [[16, 0, 0], [0, 0, 16]] {
        assert_eq!(RLE4.encode(&pixels, &mut [0; 99], &Image::new(3, 1)), Err(Error::BadArgument));
    }
    assert_eq!(RLE4.bound(&Image::new(2, 1).with_samples(1, 4)), Err(Error::BadArgument));
}
