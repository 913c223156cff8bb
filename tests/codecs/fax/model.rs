//! A plain encoder that looks at one pixel at a time and writes its bits as text.

use super::{common::inputs::Rng, options};
use rlekit::{
    Image,
    fax::{self, Align, Coding, Options},
};

pub const EOL: &str = "000000000001";
pub const PASS: &str = "0001";
pub const HORIZONTAL: &str = "001";
/// By `a1 - b1 + 3`.
pub const VERTICAL: [&str; 7] = ["0000010", "000010", "010", "1", "011", "000011", "0000011"];

/// Rows of pixels, black as `true`.
#[derive(Clone)]
pub struct Picture(pub Vec<Vec<bool>>);

impl Picture {
    /// From rows of `.` and `#`.
    pub fn drawn(rows: &[&str]) -> Self {
        Self(rows.iter().map(|row| row.chars().map(|pixel| pixel == '#').collect()).collect())
    }

    /// Some rows are blank, some are new, and most are near the row above, as in a scan.
    pub fn random(rng: &mut Rng, width: usize, height: usize) -> Self {
        let longest = [1, 3, 12, 90, 3000][rng.below(5)];
        let mut row = vec![false; width];
        let mut next_row = |y| {
            match if y == 0 { 1 } else { rng.below(8) } {
                0 => row.fill(false),
                1 => row = rng.runs(width, 2, longest).iter().map(|&byte| byte != 0).collect(),
                _ => (0..width / 3).for_each(|_| {
                    let x = rng.below(width);
                    row[x] = row[(x + rng.below(5)).saturating_sub(2).min(width - 1)];
                }),
            }
            row.clone()
        };
        Self((0..height).map(&mut next_row).collect())
    }

    /// Rows of fairly long runs, whose codes, read out of step, hardly ever add up to the width.
    pub fn sparse(rng: &mut Rng, width: usize, height: usize) -> Self {
        let row = |_| rng.runs(width, 2, 300).iter().map(|&byte| byte != 0).collect();
        Self((0..height).map(row).collect())
    }

    pub fn image(&self) -> Image {
        Image::bilevel(self.0[0].len(), self.0.len())
    }

    pub fn pixels(&self, white_is_1: bool) -> Vec<u8> {
        let digit = |&black: &bool| if black != white_is_1 { '1' } else { '0' };
        self.0.iter().flat_map(|row| bytes(&row.iter().map(digit).collect::<String>())).collect()
    }

    /// Each row's codes, with its tag if it has one.
    pub fn coded_rows(&self, options: &Options) -> Vec<String> {
        let white = vec![false; self.0[0].len()];
        let k = if options.k == 0 { 2 } else { options.k as usize };
        let rows = self.0.iter().zip([&white].into_iter().chain(&self.0)).enumerate();
        rows.map(|(y, (row, above))| match options.coding {
            Coding::G4 => row_2d(row, above),
            Coding::G3TwoD if y % k == 0 => format!("1{}", row_1d(row)),
            Coding::G3TwoD => format!("0{}", row_2d(row, above)),
            _ => row_1d(row),
        })
        .collect()
    }

    pub fn stream(&self, options: &Options) -> Vec<u8> {
        let has_eols = options.eol.unwrap_or(matches!(options.coding, Coding::G3 | Coding::G3TwoD));
        let fill =
            |bits: &mut String| pad(bits, if has_eols && options.fill_bits { 8 } else { 1 }, 12);
        let boundary = match options.align {
            Align::Word => 16,
            Align::None if options.coding != Coding::Mh => 1,
            _ => 8,
        };
        let mut bits = String::new();
        for row in self.coded_rows(options) {
            fill(&mut bits);
            bits += if has_eols { EOL } else { "" };
            bits += &row;
            pad(&mut bits, boundary, 0);
        }
        if options.end_mark.unwrap_or(options.coding == Coding::G4) {
            fill(&mut bits);
            bits += &end_mark(options.coding);
        }
        let in_order = |byte: u8| if options.lsb_first { byte.reverse_bits() } else { byte };
        bytes(&bits).into_iter().map(in_order).collect()
    }
}

pub fn end_mark(coding: Coding) -> String {
    match coding {
        Coding::G4 => EOL.repeat(2),
        Coding::G3TwoD => format!("{EOL}1").repeat(6),
        _ => EOL.repeat(6),
    }
}

/// Adds zeros until `more` bits would end at a boundary.
pub fn pad(bits: &mut String, boundary: usize, more: usize) {
    while !(bits.len() + more).is_multiple_of(boundary) {
        bits.push('0');
    }
}

/// Packs binary digits, and skips spaces.
pub fn bytes(bits: &str) -> Vec<u8> {
    let bits = bits.replace(' ', "");
    let byte = |digits: &[u8]| digits.iter().zip((0..8).rev()).map(|(d, i)| (d & 1) << i).sum();
    bits.as_bytes().chunks(8).map(byte).collect()
}

/// The codes of one run, read off a row of one colour. The interoperability tests check the code
/// of every length against libtiff.
pub fn run(black: bool, len: usize) -> String {
    if len == 0 {
        return if black { "0000110111" } else { "00110101" }.into();
    }
    let image = Image::bilevel(len, 1);
    let options = options(Coding::G3, |options| options.end_mark = Some(true));
    let row = vec![if black { 0xFF } else { 0 }; len.div_ceil(8)];
    let (mut stream, mut work) = ([0; 128], vec![0; fax::work_size(&image).unwrap()]);
    let len = fax::encode(&row, &mut stream, &image, &options, &mut work).unwrap();
    let bits: String = stream[..len].iter().map(|byte| format!("{byte:08b}")).collect();
    let start = EOL.len() + if black { run(false, 0).len() } else { 0 };
    bits[start..bits.trim_end_matches('0').len() - 6 * EOL.len()].into()
}

/// The codes of runs of alternating colour, white first.
pub fn runs(lens: &[usize]) -> String {
    lens.iter().enumerate().map(|(i, &len)| run(i % 2 == 1, len)).collect()
}

fn row_1d(row: &[bool]) -> String {
    let empty_white = row[0].then_some(0);
    runs(&Vec::from_iter(
        empty_white.into_iter().chain(row.chunk_by(|a, b| a == b).map(<[_]>::len)),
    ))
}

fn row_2d(row: &[bool], above: &[bool]) -> String {
    let width = row.len();
    let change_to = |black: bool, row: &[bool], from: usize| {
        (from..width).find(|&x| row[x] == black && (x > 0 && row[x - 1]) != black).unwrap_or(width)
    };
    let (mut bits, mut a0, mut from, mut black) = (String::new(), 0, 0, false);
    while a0 < width {
        let (a1, b1) = (change_to(!black, row, from), change_to(!black, above, from));
        let (a2, b2) = (change_to(black, row, a1), change_to(black, above, b1));
        if b2 < a1 {
            (bits, a0) = (bits + PASS, b2);
        } else if a1.abs_diff(b1) <= 3 {
            (bits, a0, black) = (bits + VERTICAL[a1 + 3 - b1], a1, !black);
        } else {
            (bits, a0) = (bits + HORIZONTAL + &run(black, a1 - a0) + &run(!black, a2 - a1), a2);
        }
        from = a0 + 1;
    }
    bits
}
