use super::{
    common::inputs::Rng,
    model::{self, Decoded, Packet},
    pictures::{Codec, UNTOUCHED, check_against_model, check_all, decode, regular, repaired},
};
use rlekit::{
    Error, Image, Policy, Repairs, Report, Result,
    bmp::{self, Depth, Options},
    row_decoder::Format,
};

struct Bmp {
    depth: Depth,
    keep_skipped: bool,
    channels: usize,
}

const RLE8: Bmp = Bmp { depth: Depth::Rle8, keep_skipped: false, channels: 1 };
const RLE4: Bmp = Bmp { depth: Depth::Rle4, ..RLE8 };
const RLE24: Bmp = Bmp { channels: 3, ..RLE8 };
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

    fn model_packet(&self, src: &[u8]) -> Option<Packet> {
        let split =
            |&byte: &u8| if self.per_byte() == 2 { vec![byte >> 4, byte & 15] } else { vec![byte] };
        let values = |bytes: &[u8]| Vec::from_iter(bytes.iter().take(800).flat_map(split));
        match *src {
            [0, count @ 3..=255, ..] => {
                let len = usize::from(count) * self.channels;
                let size = 2 + len.div_ceil(self.per_byte()).next_multiple_of(2);
                Some(Packet::literal(&values(&src[2..]), len, size))
            }
            [count @ 1..=255, ..] => {
                let repeated = values(src.get(1..=self.channels)?).repeat(count.into());
                Some(Packet::literal(
                    &repeated,
                    usize::from(count) * self.channels,
                    1 + self.channels,
                ))
            }
            _ => None,
        }
    }

    /// The bytes that the marks and packets after the last row take, if the end mark follows them.
    fn model_surplus(&self, src: &[u8]) -> Option<usize> {
        let mut at = 0;
        loop {
            at += match *src.get(at..)? {
                [0, 1, ..] => return Some(at + 2),
                [0, 0, ..] => 2,
                [0, 2, ..] => 4,
                _ => self.model_packet(&src[at..])?.size,
            };
        }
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

    fn format(&self) -> Option<Format> {
        let format = if self.depth == Depth::Rle4 { Format::BmpRle4 } else { Format::BmpRle8 };
        (!self.keep_skipped).then_some(format)
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        pixels.chunks(image.width).flat_map(|row| self.model_row(row)).chain([0, 1]).collect()
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        let (width, height) = (image.width * self.channels, image.height);
        let mut pixels = vec![if self.keep_skipped { UNTOUCHED } else { 0 }; width * height];
        let (mut x, mut y, mut at, mut repair_count, mut drawn) = (0, 0, 0, 0, 0);
        while y < height {
            match (&src[at..], self.model_packet(&src[at..])) {
                ([0, 0, ..], _) => (x, y, at) = (0, y + 1, at + 2),
                ([0, 1, ..], _) => {
                    return Some(Decoded { pixels, src_used: at + 2, repair_count, cut_at: None });
                }
                (&[0, 2, right, down, ..], _) => {
                    (x, y) = (x + usize::from(right) * self.channels, y + usize::from(down));
                    repair_count += usize::from(x > width || y >= height);
                    (x, at) = (x.min(width), at + 4);
                }
                (_, Some(packet)) => {
                    let len = packet.bytes.len().min(width - x);
                    pixels[y * width + x..][..len].copy_from_slice(&packet.bytes[..len]);
                    repair_count += usize::from(x + len == width && len < packet.len);
                    (x, at, drawn) = (x + len, src.len().min(at + packet.size), drawn + len);
                }
                _ if y * width + x == width * height => {
                    return Some(Decoded {
                        pixels,
                        src_used: at,
                        repair_count: repair_count + 1,
                        cut_at: None,
                    });
                }
                _ => {
                    let cut_at = Some(if drawn == 0 { 0 } else { y * width + x });
                    return Some(Decoded {
                        pixels,
                        src_used: src.len(),
                        repair_count: repair_count + 1,
                        cut_at,
                    });
                }
            }
        }
        let surplus = self.model_surplus(&src[at..]);
        repair_count += usize::from(surplus != Some(2));
        Some(Decoded { pixels, src_used: at + surplus.unwrap_or(0), repair_count, cut_at: None })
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
    for codec in [RLE8, RLE4, KEEP8, KEEP4, RLE24, Bmp { keep_skipped: true, ..RLE24 }] {
        for width in (1..3000).step_by(131) {
            let mut stream = Vec::new();
            for _ in 0..200 {
                let count = 3 + rng.below(253);
                let size = (count * codec.channels).div_ceil(codec.per_byte()).next_multiple_of(2);
                stream.extend(match rng.below(12) {
                    0 => vec![0, 0],
                    1 => vec![0, 2, u8::from(rng.below(20) == 0), rng.below(2) as u8],
                    2..6 => [vec![0, count as u8], rng.noise(size)].concat(),
                    _ => [vec![count as u8], rng.noise(codec.channels)].concat(),
                });
            }
            stream.extend([0, 1]);
            let image =
                Image::new(width, [60, 9][width % 2]).with_samples(codec.channels as u32, 8);
            check_against_model(&codec, &stream, &image);
            check_against_model(&codec, &stream[..rng.below(stream.len())], &image);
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
fn a_delta_that_leaves_the_picture_is_clipped() {
    let image = Image::new(2, 2);
    assert_eq!(
        repaired(&RLE8, b"\x01a\0\x02\x09\0\0\0\x01b\0\x01", &image, Repairs::CLIPPED),
        b"a\0b\0"
    );
    for (right, down) in [(0, 2), (255, 255)] {
        let stream = [1, b'a', 0, 2, right, down, 0, 1];
        assert_eq!(repaired(&RLE8, &stream, &image, Repairs::CLIPPED), b"a\0\0\0");
    }
}

#[test]
fn surplus_ends_of_rows_are_read_up_to_the_end_mark() {
    let (stream, image) = (b"\x02a\0\0\0\0\0\0\0\x01", Image::new(2, 1));
    assert_eq!(repaired(&RLE8, stream, &image, Repairs::FRAMING), b"aa");
    assert_eq!(decode(&RLE8, stream, &image, Policy::Repair).unwrap().1.src_used, stream.len());
}

#[test]
fn the_last_literal_may_lack_its_pad_byte_or_claim_too_much() {
    let image = Image::new(3, 1);
    assert_eq!(repaired(&RLE8, b"\0\x03abc", &image, Repairs::MISSING_END), b"abc");
    assert_eq!(
        repaired(&RLE4, b"\0\x05\x12\x34\x50", &Image::new(5, 1), Repairs::MISSING_END),
        [1, 2, 3, 4, 5]
    );
    let (pixels, report) = decode(&RLE8, b"\0\x09abc", &image, Policy::Repair).unwrap();
    assert!(pixels == b"abc" && report.repairs.contains(Repairs::CLIPPED));
}

#[test]
fn rle24_has_three_bytes_in_a_pixel() {
    let (stream, image) = (b"\x02bgr\0\x03abcdefghi\0\0\x01", Image::new(5, 1).with_samples(3, 8));
    assert_eq!(regular(&RLE24, stream, &image).unwrap(), b"bgrbgrabcdefghi");
    assert_eq!(RLE24.bound(&image), Err(Error::BadArgument));
}

#[test]
fn rows_can_go_bottom_up() {
    let (mut options, mut pixels) = (Options::default(), [b'.'; 6]);
    options.bottom_up = true;
    bmp::decode(b"\x02a\0\0\x01b\0\x01", &mut pixels, &Image::new(2, 3), &options).unwrap();
    assert_eq!(&pixels, b"\0\0b\0aa");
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
