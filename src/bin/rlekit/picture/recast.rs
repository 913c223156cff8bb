//! Changes how a picture's pixels are held, for an output that cannot take them as they are.

use super::model::Picture;
use super::samples::{build, get, scale};
use crate::failure::Attempt;
use rlekit::Image;

/// How a file's rows and columns lie in the picture.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Orientation {
    /// Its rows are the picture's columns. The other two apply to the file, before this.
    pub transposed: bool,
    pub right_to_left: bool,
    pub bottom_up: bool,
}

impl Picture {
    /// Red, green, blue and alpha, out of `max`.
    fn pixel(&self, row: &[u8], x: usize) -> [u16; 4] {
        let channels = self.image.channels as usize;
        let sample = |channel| get(row, x * channels + channel, self.image.bits);
        match (&self.palette, channels) {
            (Some(palette), _) => palette[usize::from(sample(0))].map(u16::from),
            (None, 1 | 2) => {
                let grey = if self.is_bilevel() { 1 - sample(0) } else { sample(0) };
                [grey, grey, grey, if channels == 2 { sample(1) } else { self.max }]
            }
            _ => {
                [sample(0), sample(1), sample(2), if channels == 4 { sample(3) } else { self.max }]
            }
        }
    }

    fn all(&self, holds: impl Fn([u16; 4]) -> bool) -> bool {
        let mut rows = self.data.chunks(self.row_len());
        rows.all(|row| (0..self.image.width).all(|x| holds(self.pixel(row, x))))
    }

    /// Whether it has an alpha channel, or a palette that is not all opaque.
    pub fn has_alpha(&self) -> bool {
        let in_palette = self.palette.iter().flatten().any(|colour| colour[3] != 255);
        in_palette || self.image.channels.is_multiple_of(2)
    }

    pub fn is_grey(&self) -> bool {
        (self.palette.is_none() && self.image.channels < 3)
            || self.all(|[red, green, blue, _]| red == green && green == blue)
    }

    /// The fewest channels that hold it without a palette. Those that it has are kept.
    pub fn plain_channels(&self) -> u32 {
        match self.palette {
            Some(_) => (if self.is_grey() { 1 } else { 3 }) + u32::from(self.has_alpha()),
            None => self.image.channels,
        }
    }

    /// Gives it these channels of 8 or 16 bits, and no palette. For 1 or 2, it must be grey.
    pub fn set_channels(&mut self, channels: u32) -> Attempt<()> {
        if self.palette.is_none() && !self.is_bilevel() && channels == self.image.channels {
            return Ok(());
        }
        let max = if self.is_bilevel() { 255 } else { self.max };
        let image = self.image.with_samples(channels, self.image.bits.max(8));
        let (row_len, gain) = (self.row_len(), max / self.max);
        let data = build(&image, |x, y, channel| {
            let source = if (channels, channel) == (2, 1) { 3 } else { channel };
            self.pixel(&self.data[y * row_len..], x)[source] * gain
        })?;
        self.replace(image, data, max);
        Ok(())
    }

    /// Gives it 1-bit pixels, if it is black and white. Thresholds and dithering are other tools' work.
    pub fn make_bilevel(&mut self) -> Attempt<()> {
        if self.is_bilevel() {
            return Ok(());
        }
        let is_extreme = |colour: &[u16]| colour == [0; 3] || colour == [self.max; 3];
        if !self.all(|pixel| is_extreme(&pixel[..3])) {
            return Err("it has other pixels than black and white".into());
        }
        let (image, row_len) = (self.image.with_samples(1, 1), self.row_len());
        let data =
            build(&image, |x, y, _| (self.pixel(&self.data[y * row_len..], x)[0] == 0).into())?;
        // Two colours are no loss as a palette.
        let has_alpha = self.has_alpha();
        self.palette.take_if(|palette| palette.len() <= 2 && !has_alpha);
        self.replace(image, data, 1);
        Ok(())
    }

    /// Takes other pixels, and notes what they lack.
    fn replace(&mut self, image: Image, data: Vec<u8>, max: u16) {
        let loses_alpha = self.has_alpha() && !image.channels.is_multiple_of(2);
        self.drop_if(loses_alpha, "the transparency (alpha)");
        // A profile is either for grey or for colour.
        let was_colour = self.palette.is_some() || self.image.channels >= 3;
        let loses_profile = self.profile.take_if(|_| was_colour != (image.channels >= 3)).is_some();
        self.drop_if(loses_profile, "the colour profile");
        let had_palette = self.palette.take().is_some();
        self.drop_if(had_palette, "the palette (each pixel keeps its colour)");
        (self.image, self.data, self.max) = (image, data, max);
    }

    /// Scales the samples, so that full intensity is the most that their bits hold.
    pub fn use_full_range(&mut self) -> Attempt<()> {
        let (max, full) = (self.max, u16::MAX >> (16 - self.image.bits));
        if max != full {
            self.map_samples(|value, _| scale(value.into(), max.into(), full))?;
            self.warnings.push(format!("samples of 0 to {max} are scaled to 0 to {full}"));
            self.max = full;
        }
        Ok(())
    }

    /// Divides the colours by the alpha that they were multiplied with.
    pub fn unmultiply_alpha(&mut self) -> Attempt<()> {
        let max = self.max;
        self.map_samples(|value, alpha| match alpha {
            Some(alpha @ 1..) => scale(value.min(alpha).into(), alpha.into(), max),
            _ => value,
        })?;
        self.warnings.push("its colours were premultiplied by alpha, and no longer are".into());
        Ok(())
    }

    /// `change` gets each sample, and with a colour sample its pixel's alpha if there is one.
    pub fn map_samples(&mut self, change: impl Fn(u16, Option<u16>) -> u16) -> Attempt<()> {
        let (row_len, channels) = (self.row_len(), self.image.channels as usize);
        self.data = build(&self.image, |x, y, channel| {
            let sample =
                |channel| get(&self.data[y * row_len..], x * channels + channel, self.image.bits);
            let has_alpha = channels.is_multiple_of(2) && channel < channels - 1;
            change(sample(channel), has_alpha.then(|| sample(channels - 1)))
        })?;
        Ok(())
    }

    /// Turns and mirrors it, so that its first pixel is the top left one.
    pub fn set_upright(&mut self, orientation: Orientation) -> Attempt<()> {
        let Orientation { transposed, right_to_left, bottom_up } = orientation;
        let (Image { width, height, channels, bits, .. }, row_len) = (self.image, self.row_len());
        if bottom_up {
            let (upper, lower) = self.data.split_at_mut(height / 2 * row_len);
            let pairs = upper.chunks_mut(row_len).zip(lower.rchunks_mut(row_len));
            pairs.for_each(|(above, below)| above.swap_with_slice(below));
        }
        if transposed {
            (self.image.width, self.image.height) = (height, width);
            self.resolution.iter_mut().for_each(|resolution| resolution.per_inch.reverse());
        }
        if transposed || right_to_left {
            self.data = build(&self.image, |x, y, channel| {
                let (x, y) = if transposed { (y, x) } else { (x, y) };
                let x = if right_to_left { width - 1 - x } else { x };
                get(&self.data[y * row_len..], x * channels as usize + channel, bits)
            })?;
        }
        Ok(())
    }
}
