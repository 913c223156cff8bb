//! The fax codings against libtiff and hayro-ccitt.

mod harness;

use harness::{
    Contender, Scores,
    common::{data, inputs::Rng, libtiff},
    library, race,
};
use rlekit::{
    Image,
    fax::{self, Coding, Options},
    mespotine_bits,
};

const OURS: &str = "rlekit";
const MESPOTINE_BITS: &str = "mespotine-bits";
const LIBTIFF: &str = "libtiff";
const HAYRO: &str = "hayro-ccitt (decoding only)";

struct Pictures {
    name: &'static str,
    shapes: Vec<Image>,
    pixels: Vec<Vec<u8>>,
}

fn main() {
    let pages = Pictures::new("fax/", data::pictures("corpora/fax"));
    for (coding, wanted) in [
        (Coding::G4, [10.0, 5.3]),
        (Coding::G3, [2.5, 2.5]),
        (Coding::G3TwoD, [1.0, 1.0]),
        (Coding::Mh, [1.0, 1.0]),
    ] {
        let scores = pages.race(coding);
        scores.target(OURS, LIBTIFF, wanted);
        scores.target(OURS, HAYRO, [0.0, 1.0]);
        if coding == Coding::G3 {
            scores.target(MESPOTINE_BITS, LIBTIFF, [1.0, 1.0]);
        }
        scores.floor(OURS, LIBTIFF, 1.0);
    }
    for pictures in awkward() {
        for coding in [Coding::G4, Coding::G3] {
            pictures.race(coding).target(OURS, LIBTIFF, [1.0, 1.0]);
        }
    }
}

/// The pictures with the most changes, and those with the least work for each row.
fn awkward() -> [Pictures; 4] {
    // libtiff 4.5 cannot read a 1D checkerboard whose width is a multiple of 32.
    let (page, column) = (Image::bilevel(1720, 1000), Image::bilevel(16, 20_000));
    let checkerboard = (0..215_000).map(|i| if i / 215 % 2 == 0 { 0x55 } else { 0xAA });
    [
        Pictures::new("checkerboard", vec![(page, checkerboard.collect())]),
        Pictures::new("noise", vec![(page, Rng(1).noise(215_000))]),
        Pictures::new("a blank page", vec![(page, vec![0; 215_000])]),
        Pictures::new("narrow rows", vec![(column, Rng(2).runs(40_000, 4, 9))]),
    ]
}

impl Pictures {
    fn new(name: &'static str, pictures: Vec<(Image, Vec<u8>)>) -> Self {
        let (shapes, pixels) = pictures.into_iter().unzip();
        Self { name, shapes, pixels }
    }

    fn race(&self, coding: Coding) -> Scores {
        let (name, compression, t4_options) = match coding {
            Coding::Mh => ("Modified Huffman", libtiff::CCITT_RLE, 0),
            Coding::G3 => ("T.4 1D", libtiff::CCITT_T4, 0),
            Coding::G3TwoD => ("T.4 2D", libtiff::CCITT_T4, libtiff::T4_2D),
            _ => ("T.6", libtiff::CCITT_T6, 0),
        };
        let mut contenders = vec![library::libtiff(LIBTIFF, &self.shapes, compression, t4_options)];
        contenders.extend(Contender::at_each_level(
            OURS,
            self.encoder(coding),
            self.decoder(coding),
        ));
        contenders.push(self.hayro(coding));
        if coding == Coding::G3 {
            contenders.extend(mespotine_bits());
        }
        race(&format!("{name} on {}", self.name), &self.pixels, contenders)
    }

    fn work(&self) -> Vec<u8> {
        vec![0; self.shapes.iter().map(|image| fax::work_size(image).unwrap()).max().unwrap()]
    }

    fn encoder(&self, coding: Coding) -> impl FnMut(usize, &[u8], &mut [u8]) -> usize + Clone {
        let (options, mut work) = (Options::new(coding), self.work());
        move |i, src, dst| fax::encode(src, dst, &self.shapes[i], &options, &mut work).unwrap()
    }

    fn decoder(&self, coding: Coding) -> impl FnMut(usize, &[u8], &mut [u8]) -> usize + Clone {
        let (options, mut work) = (Options::new(coding), self.work());
        move |i, src, dst| {
            fax::decode(src, dst, &self.shapes[i], &options, &mut work).unwrap().dst_len
        }
    }

    /// It has no encoder, so its encoding figure is ours.
    fn hayro(&self, coding: Coding) -> Contender<'_> {
        use hayro_ccitt::{DecodeSettings, EncodingMode};
        Contender::new(HAYRO, self.encoder(coding), move |i, src, dst| {
            let image = &self.shapes[i];
            let settings = DecodeSettings {
                columns: image.width as u32,
                rows: image.height as u32,
                end_of_block: coding == Coding::G4,
                end_of_line: matches!(coding, Coding::G3 | Coding::G3TwoD),
                rows_are_byte_aligned: coding == Coding::Mh,
                encoding: match coding {
                    Coding::G4 => EncodingMode::Group4,
                    Coding::G3TwoD => EncodingMode::Group3_2D,
                    _ => EncodingMode::Group3_1D,
                },
                strict: false,
                cancel: None,
            };
            let rows = dst.chunks_mut(image.row_len().unwrap());
            hayro_ccitt::decode(src, &mut Canvas { rows, width: settings.columns }, &settings)
                .unwrap();
            dst.len()
        })
    }
}

fn mespotine_bits() -> Vec<Contender<'static>> {
    Contender::at_each_level(
        MESPOTINE_BITS,
        |_, src, dst| mespotine_bits::encode(src, dst, 8 * src.len() as u64).unwrap(),
        |_, src, dst| mespotine_bits::decode(src, dst, 8 * dst.len() as u64).unwrap(),
    )
}

/// Paints the changes that hayro-ccitt gives for each row.
struct Canvas<'a> {
    rows: std::slice::ChunksMut<'a, u8>,
    width: u32,
}

impl hayro_ccitt::Decoder for Canvas<'_> {
    fn push_row(&mut self, changes: &[u32]) {
        let row = self.rows.next().unwrap();
        row.fill(0);
        for black in changes.chunks(2) {
            let (start, end) = (black[0] as usize, *black.get(1).unwrap_or(&self.width) as usize);
            if start < end {
                let (first, last) = (start / 8, (end - 1) / 8);
                let (head, tail) = (0xFF >> (start % 8), 0xFF << (7 - (end - 1) % 8));
                if first == last {
                    row[first] |= head & tail;
                } else {
                    row[first] |= head;
                    row[first + 1..last].fill(0xFF);
                    row[last] = tail;
                }
            }
        }
    }
}
