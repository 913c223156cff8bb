//! Keeps an [`Encoder`] or a [`Decoder`] in a C caller's memory between calls.
//!
//! The memory is a header and then the workspace. The header holds the picture, the options and the
//! counters as words, under a checksum: memory that was never initialised, was overwritten or has
//! moved is refused. The workspace has no checksum, and nothing in it is trusted.

use super::{Align, Coding, Decoder, Encoder, Options, changes::Lines};
use crate::{Error, Image, Policy, Result};
use xxhash_rust::xxh3::xxh3_64;

const WORDS: usize = 32;
/// The words, then their checksum.
const HEADER_LEN: usize = 8 * (WORDS + 1);

pub(crate) fn state_size(image: &Image) -> Result<usize> {
    Ok(HEADER_LEN + super::work_size(image)?)
}

/// Starts an encoder or a decoder in `state`.
pub(crate) fn init<'a, C: Coder<'a>>(
    state: &'a mut [u8],
    image: &Image,
    options: &Options,
) -> Result<()> {
    let (header, work) = state.split_first_chunk_mut().ok_or(Error::WorkTooSmall)?;
    let mut setup = Setup { image: *image, options: *options };
    save(&mut setup, &mut C::start(image, options, work)?, header);
    Ok(())
}

/// Runs `call` on the encoder or decoder in `state`.
pub(crate) fn resume<'a, C: Coder<'a>, T>(
    state: &'a mut [u8],
    call: impl FnOnce(&mut C) -> Result<T>,
) -> Result<T> {
    let (header, work) = state.split_first_chunk_mut().ok_or(Error::BadArgument)?;
    if header[8 * WORDS..] != checksum::<C>(header) {
        return Err(Error::BadArgument);
    }
    let mut fields = Fields { words: header.as_chunks_mut().0.iter_mut(), saving: false };
    let mut setup = Setup { image: Image::bilevel(0, 0), options: Options::default() };
    setup.visit(&mut fields);
    let mut coder = C::attach(&setup.image, &setup.options, work)?;
    coder.visit(&mut fields);
    let result = call(&mut coder);
    save(&mut setup, &mut coder, header);
    result
}

fn save<'a, C: Coder<'a>>(setup: &mut Setup, coder: &mut C, header: &mut [u8; HEADER_LEN]) {
    header.fill(0);
    let mut fields = Fields { words: header.as_chunks_mut().0.iter_mut(), saving: true };
    setup.visit(&mut fields);
    coder.visit(&mut fields);
    let checksum = checksum::<C>(header);
    header[8 * WORDS..].copy_from_slice(&checksum);
}

/// It covers the address too, on which the places of the workspace's parts depend.
fn checksum<'a, C: Coder<'a>>(header: &[u8; HEADER_LEN]) -> [u8; 8] {
    (xxh3_64(&header[..8 * WORDS]) ^ header.as_ptr().addr() as u64 ^ C::KIND).to_ne_bytes()
}

/// Copies fields to or from the header, so that one list of them serves both ways.
pub(crate) struct Fields<'a> {
    words: core::slice::IterMut<'a, [u8; 8]>,
    saving: bool,
}

impl Fields<'_> {
    fn number<T: Copy + TryInto<u64> + TryFrom<u64>>(&mut self, field: &mut T) {
        let word = self.words.next().expect("the header has a word for each field");
        if self.saving {
            *word = (*field).try_into().unwrap_or(0).to_ne_bytes();
        } else if let Ok(value) = u64::from_ne_bytes(*word).try_into() {
            *field = value;
        }
    }

    fn numbers<T: Copy + TryInto<u64> + TryFrom<u64>, const N: usize>(&mut self, all: [&mut T; N]) {
        all.into_iter().for_each(|field| self.number(field));
    }

    fn flags<const N: usize>(&mut self, flags: [&mut bool; N]) {
        let mut bits = flags.iter().rev().fold(0, |bits, flag| bits << 1 | u32::from(**flag));
        self.number(&mut bits);
        flags.into_iter().enumerate().for_each(|(i, flag)| *flag = bits >> i & 1 != 0);
    }

    fn choice<T: Copy + PartialEq>(&mut self, field: &mut T, choices: &[T]) {
        let mut index = choices.iter().position(|choice| choice == field).unwrap_or(0);
        self.number(&mut index);
        *field = choices[index % choices.len()];
    }

    fn lines(&mut self, lines: &mut Lines<'_>) {
        let mut swapped = lines.swapped;
        self.flags([&mut swapped]);
        if swapped != lines.swapped {
            lines.swap();
        }
    }
}

struct Setup {
    image: Image,
    options: Options,
}

impl Setup {
    fn visit(&mut self, fields: &mut Fields<'_>) {
        use Coding::{G3, G3TwoD, G4, Mh};
        let Options { coding, k, eol, fill_bits, align, end_mark, lsb_first, white_is_1, policy } =
            &mut self.options;
        fields.numbers([&mut self.image.width, &mut self.image.height]);
        fields.number(k);
        fields.choice(coding, &[Mh, G3, G3TwoD, G4]);
        fields.choice(align, &[Align::None, Align::Byte, Align::Word]);
        fields.choice(policy, &[Policy::Repair, Policy::Strict]);
        for switch in [eol, end_mark] {
            fields.choice(switch, &[None, Some(false), Some(true)]);
        }
        fields.flags([fill_bits, lsb_first, white_is_1]);
    }
}

/// An encoder or a decoder.
pub(crate) trait Coder<'a>: Sized {
    /// Keeps one's state from being taken for the other's.
    const KIND: u64;
    fn start(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self>;
    fn attach(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self>;
    fn visit(&mut self, fields: &mut Fields<'_>);
}

impl<'a> Coder<'a> for Encoder<'a> {
    const KIND: u64 = u64::from_be_bytes(*b"fax  enc");

    fn start(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::new(image, options, work)
    }

    fn attach(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::over(image, options, work)
    }

    fn visit(&mut self, fields: &mut Fields<'_>) {
        fields.lines(&mut self.lines);
        fields.numbers([&mut self.progress.phase, &mut self.progress.position]);
        fields.number(&mut self.progress.partial);
        fields.flags([&mut self.progress.has_rows]);
    }
}

impl<'a> Coder<'a> for Decoder<'a> {
    const KIND: u64 = u64::from_be_bytes(*b"fax  dec");

    fn start(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::new(image, options, work)
    }

    fn attach(image: &Image, options: &Options, work: &'a mut [u8]) -> Result<Self> {
        Self::over(image, options, work)
    }

    fn visit(&mut self, fields: &mut Fields<'_>) {
        use Error::{Corrupt, Irregular, Limit, Truncated, Unsupported};
        let (page, window) = (&mut self.page, &mut self.input.window);
        let (gap, tally) = (&mut page.gap, &mut page.tally);
        let report = &mut tally.report;
        fields.lines(&mut self.lines);
        fields.numbers([&mut window.dropped, &mut page.used]);
        fields.numbers([&mut window.len, &mut window.position, &mut window.wanted]);
        fields.numbers([&mut gap.eols, &mut report.repairs.0]);
        fields.numbers([&mut report.rows, &mut report.damaged_rows, &mut report.repair_count]);
        fields.numbers([&mut tally.faults, &mut tally.confirmed, &mut tally.clipped]);
        fields.flags([&mut window.complete, &mut page.pads_after_eol, &mut tally.tainted]);
        fields.flags([
            &mut gap.after_framed_row,
            &mut gap.lost,
            &mut gap.word_padded,
            &mut page.has_eols,
        ]);
        let [a, b, c, d, e] =
            [Corrupt, Truncated, Unsupported, Irregular, Limit].map(|e| Some(Err(e)));
        fields.choice(&mut page.result, &[None, Some(Ok(())), a, b, c, d, e]);
    }
}
