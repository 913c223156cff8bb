//! Seeded pictures, which between them suit every part of the format.

use crate::common::inputs::Rng;
use rlekit::Image;

/// The styles of [`paint`]. Those below `GRAINS` are made byte by byte.
pub const STYLES: usize = 18;
const GRAINS: usize = 8;

/// Pixels without gaps.
pub fn paint(image: &Image, style: usize) -> Vec<u8> {
    let (row_len, len) = (image.row_len().unwrap(), image.with_stride(0).buffer_len().unwrap());
    let step = (image.channels * image.bits).div_ceil(8) as usize;
    let canvas = Canvas { row_len, len, step, rng: Rng((len + style) as u64) };
    match style % STYLES {
        style @ ..GRAINS => canvas.grain(style),
        8 => canvas.text(),
        9 => canvas.blobs(0),
        10 => canvas.blobs(0xFF),
        11 => canvas.tiles(),
        12 => canvas.gradient(),
        13 => canvas.photograph(1),
        14 => canvas.photograph(16),
        15 => canvas.patches(|above, rng| if rng.below(2) == 0 { above } else { rng.next() as u8 }),
        16 => canvas.patches(|above, rng| above.wrapping_add(1 + rng.below(3) as u8)),
        // 8-bit samples, widened to 16.
        _ => canvas.grain(7).chunks(2).flat_map(|pair| vec![pair[0]; pair.len()]).collect(),
    }
}

struct Canvas {
    row_len: usize,
    len: usize,
    /// The bytes of a pixel.
    step: usize,
    rng: Rng,
}

impl Canvas {
    /// Each style suits another predictor or another kind of block.
    fn grain(self, style: usize) -> Vec<u8> {
        let Self { row_len, len, step, mut rng } = self;
        let (across, runs) = (rng.noise(row_len), rng.mixed(len));
        let mut pixels: Vec<u8> = Vec::with_capacity(len);
        for i in 0..len {
            let (x, y, grain) = (i % row_len, i / row_len, rng.next().trailing_zeros() as u8);
            pixels.push(match style {
                0 => rng.next() as u8,
                1 => 9,
                2 => runs[i / step],
                3 if y > 0 && grain < 4 => pixels[i - row_len],
                3 => rng.below(3) as u8 * 85,
                4 => across[x].wrapping_add(y as u8).wrapping_add(grain / 3),
                5 if i >= step => pixels[i - step].wrapping_add(if grain < 2 { 3 } else { grain }),
                6 if y > 0 && x >= step => {
                    let slope = pixels[i - row_len].wrapping_sub(pixels[i - row_len - step]);
                    pixels[i - step].wrapping_add(slope).wrapping_add(grain / 2)
                }
                _ => runs[i / step].wrapping_add(x as u8 % step as u8).wrapping_add(grain / 2),
            });
        }
        pixels
    }

    /// Lines of a few glyphs, each 9 by 7, with spaces.
    fn text(mut self) -> Vec<u8> {
        let width = 9 * self.step;
        let (glyphs, letters) = (self.rng.noise(6 * 7 * width), self.rng.noise(997));
        self.each(|x, y, _| match usize::from(letters[(y / 10 * 131 + x / width) % 997] % 9) {
            glyph @ ..6 if y % 10 < 7 => glyphs[(glyph * 7 + y % 10) * width + x % width],
            _ => 0xF0,
        })
    }

    /// Shapes whose edges wander, as in a mask or, bit by bit, on a scanned page.
    fn blobs(mut self, background: u8) -> Vec<u8> {
        let mut edges: Vec<_> =
            (0..self.row_len / 12 + 2).map(|i| 96 * i + self.rng.below(40)).collect();
        let mut pixels = Vec::new();
        while pixels.len() < self.len {
            let mut row = vec![background; self.row_len];
            edges.iter_mut().for_each(|edge| *edge = (*edge + self.rng.below(5)).saturating_sub(2));
            for bit in edges.chunks_exact(3).flat_map(|edges| edges[0]..edges[1]) {
                row.iter_mut().skip(bit / 8).take(1).for_each(|byte| *byte ^= 0x80 >> (bit % 8));
            }
            pixels.append(&mut row);
        }
        pixels
    }

    /// Noise that repeats every 23 columns and 5 rows.
    fn tiles(mut self) -> Vec<u8> {
        let width = 23 * self.step;
        let tile = self.rng.noise(5 * width);
        self.each(|x, y, _| tile[y % 5 * width + x % width])
    }

    /// Rows of noise whose differences repeat.
    fn gradient(mut self) -> Vec<u8> {
        let (first, step) = (self.rng.noise(self.row_len), self.step);
        self.each(|x, y, _| first[x].wrapping_add((y * (x / step % 5) + y / 3) as u8))
    }

    /// Rolling shades with grain in one byte of `calm`. The last third has sharp edges and much grain.
    fn photograph(mut self, calm: usize) -> Vec<u8> {
        let (step, height) = (self.step, self.len / self.row_len);
        let mut shades = vec![0];
        (0..self.row_len).for_each(|x| shades.push(shades[x] + self.rng.below(4)));
        self.each(|x, y, rng| {
            let column = x / step;
            let detail = match 3 * y < 2 * height {
                true => rng.below(3) * usize::from(rng.below(calm) == 0),
                false => rng.below(40) + (column / 5 + y / 4) % 2 * 90,
            };
            (shades[column] + y / calm + detail) as u8
        })
    }

    /// Patches on a flat ground, in which each byte is made from the one above.
    fn patches(mut self, make: impl Fn(u8, &mut Rng) -> u8) -> Vec<u8> {
        let (mut above, step) = (self.rng.noise(self.row_len), self.step);
        self.each(|x, _, rng| {
            above[x] = if x / step % 100 < 40 { make(above[x], rng) } else { 7 };
            above[x]
        })
    }

    /// Calls `byte` with the place of each byte in its row, and the row.
    fn each(mut self, mut byte: impl FnMut(usize, usize, &mut Rng) -> u8) -> Vec<u8> {
        (0..self.len).map(|i| byte(i % self.row_len, i / self.row_len, &mut self.rng)).collect()
    }
}

/// One tile of 4096 by 32 with more steps than a section holds, a long flat stretch, and a copy from
/// over 65,536 pixels back.
pub fn crowded() -> (Image, Vec<u8>) {
    let (image, mut rng) = (Image::new(4096, 32), Rng(3));
    let motif = rng.noise(200);
    let dashes = (0..8400).flat_map(|_| [rng.next() as u8; 12]);
    let mut pixels: Vec<u8> = motif.iter().copied().chain(dashes).collect();
    pixels.resize(120_001, 1);
    pixels.extend(motif);
    pixels.resize(4096 * 32, 2);
    (image, pixels)
}
