//! What the fuzz targets share. An input is a [`Setup`] in its first bytes, then data.
//!
//! Every buffer is a heap block of its exact size, so that AddressSanitizer sees one byte too far.

pub mod c_api;

use rlekit::internals::{Entry, Input, Level, Params, TABLE};
use rlekit::{Image, Policy, Result, fax};

pub const SETUP_LEN: usize = 9;

pub struct Setup {
    pub entry: &'static Entry,
    pub params: Params,
    /// Free bits, for whatever options the codec has.
    pub flags: u32,
}

impl Setup {
    /// Picks one of the `wanted` codecs and a SIMD level, and gives the rest of the input.
    pub fn new(input: &[u8], wanted: fn(&Entry) -> bool) -> Option<(Self, &[u8])> {
        let (&[codec, level, flags_0, flags_1, len_0, len_1, height, samples, gap], data) =
            input.split_first_chunk::<SETUP_LEN>()?;
        let entry = pick(TABLE.iter().filter(|entry| wanted(entry)).collect(), codec);
        pick(Level::supported().collect(), level).force();
        let (flags, len): (u32, usize) = (
            u32::from_le_bytes([flags_0, flags_1, gap >> 2, 0]),
            u16::from_le_bytes([len_0, len_1]).into(),
        );

        let mut params = Params::new(len, None);
        if entry.input != Input::Bytes || (entry.name == "packbits" && height > 0) {
            let samples =
                (u32::from(samples % 4) + 1, [8, 16, 1, 32][usize::from(samples / 4 % 4)]);
            let (channels, bits) = if entry.is_fax() { (1, 1) } else { samples };
            let image =
                Image::new(len % 2048, usize::from(height % 64)).with_samples(channels, bits);
            let image = image.with_stride(image.row_len().ok()? + usize::from(gap % 4));
            params = Params::new(image.buffer_len().ok()?, Some(image));
        }
        let bit = |number: u32| flags >> number & 1 == 1;
        params.policy = match (bit(0), bit(16)) {
            (true, _) => Policy::Strict,
            (false, true) => Policy::Salvage,
            (false, false) => Policy::Repair,
        };
        params.fax.repeat_above = bit(17);
        (params.fax.lsb_first, params.fax.white_is_1, params.fax.fill_bits) =
            (bit(1), bit(2), bit(3));
        params.fax.align =
            [fax::Align::None, fax::Align::Byte, fax::Align::Word][(flags as usize >> 4 & 3) % 3];
        params.fax.eol = (bit(6) != bit(7)).then_some(bit(6));
        params.fax.end_mark = (bit(8) != bit(9)).then_some(bit(8));
        (params.fax.k, params.big_endian) = (flags >> 10 & 7, bit(1));
        Some((Self { entry, params, flags }, data))
    }

    /// `data` made into something that the codec takes and keeps: repeated to fill a picture.
    pub fn fit(&mut self, data: &[u8]) -> Vec<u8> {
        let Some(image) = self.params.image else {
            self.params.len = data.len();
            return data.to_vec();
        };
        let kept = if self.entry.name == "bmp-rle4" { 15 } else { 255 };
        let mut pixels: Vec<u8> =
            data.iter().chain(&[0]).cycle().take(self.params.len).map(|byte| byte & kept).collect();
        let row_len = image.row_len().unwrap();
        for row in pixels.chunks_mut(image.stride) {
            row[row_len..].fill(0);
            if self.entry.is_fax() {
                row[row_len - 1] &= 0xFF << (image.width.wrapping_neg() % 8);
            }
        }
        pixels
    }

    pub fn work(&self) -> Vec<u8> {
        vec![0xA5; (self.entry.work_size)(&self.params).unwrap_or(0)]
    }

    /// Encodes into `cap` bytes, or the bound.
    pub fn encode(&self, src: &[u8], cap: Option<usize>) -> Result<Vec<u8>> {
        let mut dst = vec![0; cap.map_or_else(|| (self.entry.bound)(&self.params), Ok)?];
        let len = (self.entry.encode)(src, &mut dst, &self.params, &mut self.work())?;
        Ok(dst[..len].to_vec())
    }

    pub fn decode(&self, src: &[u8]) -> Result<Vec<u8>> {
        let mut dst = vec![0; self.params.len];
        let report = (self.entry.decode)(src, &mut dst, &self.params, &mut self.work())?;
        Ok(dst[..report.dst_len].to_vec())
    }
}

fn pick<T: Copy>(choices: Vec<T>, byte: u8) -> T {
    choices[usize::from(byte) % choices.len()]
}

pub fn any(_: &Entry) -> bool {
    true
}

pub fn is_bytes(entry: &Entry) -> bool {
    entry.input == Input::Bytes && entry.codec.is_some() && entry.name != "stored"
}

pub fn is_picture(entry: &Entry) -> bool {
    entry.input == Input::Picture
}

pub fn is_streamed(entry: &Entry) -> bool {
    entry.is_fax() || entry.name == "mespotine" || entry.rows.is_some()
}
