use super::{
    model::{self, Decoded, Packet},
    pictures::{Codec, check_all, regular, repaired},
};
use rlekit::{Error, Image, Policy, Repairs, Report, Result, row_decoder::Format, tga};

/// With this many bytes in a pixel.
struct Tga(usize);

impl Codec for Tga {
    fn samples(&self) -> (u32, u32) {
        (self.0 as u32, 8)
    }

    fn bound(&self, image: &Image) -> Result<usize> {
        tga::bound(image)
    }

    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        tga::encode(src, dst, image)
    }

    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        tga::decode(src, dst, image, policy)
    }

    fn format(&self) -> Option<Format> {
        Some(Format::Tga)
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        let spell = |(is_run, bytes): (bool, &[u8])| {
            let count = (bytes.len() / self.0 - 1) as u8;
            if is_run {
                [&[128 + count], &bytes[..self.0]].concat()
            } else {
                [&[count], bytes].concat()
            }
        };
        let packets = |row| model::packets(row, self.0, 128, if self.0 == 1 { 3 } else { 2 });
        pixels.chunks(image.width * self.0).flat_map(packets).flat_map(spell).collect()
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        let packet = |src: &[u8]| match usize::from(*src.first()?) + 1 {
            count @ ..=128 => Some(Packet::literal(&src[1..], count * self.0, 1 + count * self.0)),
            count => Some(Packet::run(src.get(1..=self.0)?, count - 128, 1 + self.0)),
        };
        Some(model::read_rows(src, image.width * self.0, image.height, packet))
    }
}

#[test]
fn matches_the_model() {
    for pixel_len in 1..=4 {
        check_all(&Tga(pixel_len));
    }
}

#[test]
fn runs_that_cross_rows_are_read_but_not_written() {
    let image = Image::new(2, 2).with_samples(3, 8);
    let pixels = repaired(&Tga(3), b"\x83bgr", &image, Repairs::CROSSED_ROW);
    assert_eq!(pixels, b"bgr".repeat(4));
    let mut stream = [0; 8];
    assert_eq!(tga::encode(&pixels, &mut stream, &image), Ok(8));
    assert_eq!(&stream, b"\x81bgr\x81bgr");
}

#[test]
fn the_picture_ends_the_stream() {
    let image = Image::new(2, 1).with_samples(2, 8);
    assert_eq!(regular(&Tga(2), b"\x81abTRUEVISION-XFILE.", &image).unwrap(), b"abab");
    assert_eq!(repaired(&Tga(2), b"\xFFab", &image, Repairs::CLIPPED), b"abab");
    assert_eq!(regular(&Tga(2), b"\x01abc", &image), Err(Error::Truncated));
}

#[test]
fn rows_can_go_bottom_up() {
    let (stream, mut pixels) = (b"\x82a\x01bc", [b'.'; 9]);
    tga::decode_bottom_up(stream, &mut pixels, &Image::new(2, 3).with_stride(3), Policy::Salvage)
        .unwrap();
    assert_eq!(&pixels, b"c\0.ab.aa.");
    tga::decode_bottom_up(stream, &mut pixels, &Image::new(2, 2), Policy::Repair).unwrap();
    assert_eq!(&pixels[..4], b"abaa");
}

#[test]
fn other_pixels_are_refused() {
    for (channels, bits) in [(0, 8), (5, 8), (1, 16), (1, 1)] {
        let image = Image::new(1, 1).with_samples(channels, bits);
        assert_eq!(tga::encode(&[0; 9], &mut [0; 9], &image), Err(Error::BadArgument));
        assert_eq!(
            tga::decode(&[0; 9], &mut [0; 9], &image, Policy::Repair),
            Err(Error::BadArgument)
        );
    }
}
