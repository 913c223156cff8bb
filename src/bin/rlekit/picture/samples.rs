//! Samples as files pack them, and as a [`Picture`] holds them.

use super::model::{Colour, Picture, checked_len};
use crate::{failure::Attempt, memory::zeros, text};
use rlekit::Image;

/// The sample at `index` of a row, where each has 1 to 16 bits, highest first.
pub fn get(row: &[u8], index: usize, bits: u32) -> u16 {
    match bits {
        16 => u16::from_be_bytes([row[2 * index], row[2 * index + 1]]),
        1 | 2 | 4 | 8 => {
            let at = index * bits as usize;
            (row[at / 8] << (at % 8) >> (8 - bits)).into()
        }
        _ => {
            let at = index * bits as usize;
            let byte = |step: usize| row.get(at / 8 + step).copied().unwrap_or(0);
            (u32::from_be_bytes([byte(0), byte(1), byte(2), 0]) << (at % 8) >> (32 - bits)) as u16
        }
    }
}

/// Sets a sample that is 0.
pub fn put(row: &mut [u8], index: usize, bits: u32, value: u16) {
    match bits {
        16 => row[2 * index..][..2].copy_from_slice(&value.to_be_bytes()),
        1 | 2 | 4 | 8 => {
            let at = index * bits as usize;
            row[at / 8] |= (value as u8) << (8 - bits) >> (at % 8);
        }
        _ => {
            let at = index * bits as usize;
            let parts = (u32::from(value) << (32 - bits) >> (at % 8)).to_be_bytes();
            row[at / 8..].iter_mut().zip(parts).for_each(|(byte, part)| *byte |= part);
        }
    }
}

/// The pixels of `image`, from a function of the column, the row and the channel.
pub fn build(image: &Image, sample: impl Fn(usize, usize, usize) -> u16) -> Attempt<Vec<u8>> {
    let mut data = zeros(image.buffer_len().map_err(text::cause)?)?;
    let channels = image.channels as usize;
    for (y, row) in data.chunks_mut(image.row_len().map_err(text::cause)?).enumerate() {
        for x in 0..image.width {
            for channel in 0..channels {
                put(row, x * channels + channel, image.bits, sample(x, y, channel));
            }
        }
    }
    Ok(data)
}

/// The same sample values in rows of another depth.
pub fn repack(data: &[u8], image: &Image, bits: u32) -> Attempt<Vec<u8>> {
    let (row_len, channels) = (data.len() / image.height, image.channels as usize);
    build(&image.with_samples(image.channels, bits), |x, y, channel| {
        get(&data[y * row_len..], x * channels + channel, image.bits)
    })
}

/// `value` out of `max`, as the nearest value out of `new_max`.
pub fn scale(value: u32, max: u32, new_max: u16) -> u16 {
    ((u64::from(value) * u64::from(new_max) + u64::from(max / 2)) / u64::from(max)) as u16
}

pub fn invert(data: &mut [u8]) {
    data.iter_mut().for_each(|byte| *byte = !*byte);
}

pub fn swap_pairs(data: &mut [u8]) {
    data.as_chunks_mut().0.iter_mut().for_each(|[low, high]| std::mem::swap(low, high));
}

impl Picture {
    /// From packed rows of any depth, in which 0 is black or a palette's first colour.
    pub fn unpack(
        image: Image,
        mut data: Vec<u8>,
        palette: Option<Vec<Colour>>,
        file_len: usize,
    ) -> Attempt<Self> {
        let (black, white) = ([0, 0, 0, 255], [255; 4]);
        if (image.channels, image.bits) == (1, 1) {
            if palette.as_ref().is_none_or(|colours| colours == &[black, white]) {
                invert(&mut data);
                return Ok(Self::new(image, data));
            } else if palette.as_ref().is_some_and(|colours| colours == &[white, black]) {
                return Ok(Self::new(image, data));
            }
        }
        let whole_bytes = image.with_samples(image.channels, image.bits.next_multiple_of(8));
        if image.bits != whole_bytes.bits {
            checked_len(&whole_bytes, file_len)?;
            data = repack(&data, &image, whole_bytes.bits)?;
        }
        let mut picture =
            Self { max: u16::MAX >> (16 - image.bits), ..Self::new(whole_bytes, data) };
        palette.map_or(Ok(()), |palette| picture.set_palette(palette))?;
        Ok(picture)
    }

    /// Packs the samples for PNG or TIFF, whose depths have no values to spare, and gives their
    /// shape. Only `data` is of use after this.
    pub fn pack(&mut self, least_index_bits: u32) -> Attempt<Image> {
        let bits = match (&self.palette, self.image.channels, self.max) {
            _ if self.is_bilevel() => return Ok(self.image),
            (Some(palette), ..) => {
                let bits = palette.len().next_power_of_two().ilog2().next_power_of_two();
                bits.max(least_index_bits)
            }
            (None, 1, 3) => 2,
            (None, 1, 15) => 4,
            _ => self.use_full_range().map(|()| self.image.bits)?,
        };
        if bits != self.image.bits {
            self.data = repack(&self.data, &self.image, bits)?;
        }
        Ok(self.image.with_samples(self.image.channels, bits))
    }
}
