//! A binary arithmetic coder that needs no carry propagation.
//!
//! The encoder and the decoder both keep an interval `low..=high` of 64-bit numbers. Each bit
//! splits the interval in proportion to its probability, and a 1 selects the lower part. Whenever
//! `low` and `high` have the same top 32 bits, those bits are written, high byte first, and shifted
//! out. The stream ends with the 8 bytes of `low`.
//!
//! As with the bit streams, coding a bit reports no errors. Call `finish` afterwards to check.

mod mixer;
pub(crate) mod symbols;

use crate::{Error, Result};
use core::hint::select_unpredictable;

/// The probability of a 1, in 65536ths.
pub(crate) type Probability = u16;

pub(crate) const EVEN: Probability = 1 << 15;

/// An encoder or a decoder, so that a model is written once for both.
pub(crate) trait Coder {
    /// Encodes or decodes one bit, and returns it. `one` is the probability of a 1. A decoder
    /// ignores `bit`.
    fn code(&mut self, bit: bool, one: Probability) -> bool;
}

struct Interval {
    low: u64,
    high: u64,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, high: u64::MAX };

    /// Returns the highest number that stands for a 1. Neither bit's part is empty, whatever the
    /// probability.
    #[inline(always)]
    fn middle(&self, one: Probability) -> u64 {
        self.low + ((self.high - self.low) >> 16) * u64::from(one)
    }

    #[inline(always)]
    fn narrow(&mut self, bit: bool, middle: u64) {
        self.low = select_unpredictable(bit, self.low, middle + 1);
        self.high = select_unpredictable(bit, middle, self.high);
    }

    /// Shifts out and returns the top 32 bits, if `low` and `high` agree on them.
    #[inline(always)]
    fn shift(&mut self) -> Option<u32> {
        let top = self.low >> 32;
        (top == self.high >> 32).then(|| {
            *self = Self { low: self.low << 32, high: self.high << 32 | 0xFFFF_FFFF };
            top as u32
        })
    }
}

pub(crate) struct Encoder<'a> {
    interval: Interval,
    dst: &'a mut [[u8; 4]],
    /// The number of 4-byte words written, including any that did not fit.
    len: usize,
}

impl<'a> Encoder<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8]) -> Self {
        Self { interval: Interval::WHOLE, dst: dst.as_chunks_mut().0, len: 0 }
    }

    /// Whether the stream is already known not to fit.
    #[inline(always)]
    pub fn overran(&self) -> bool {
        self.len > self.dst.len()
    }

    /// Ends the stream, and returns its length in bytes.
    #[inline(always)]
    pub fn finish(mut self) -> Result<usize> {
        self.put((self.interval.low >> 32) as u32);
        self.put(self.interval.low as u32);
        if self.overran() { Err(Error::DstTooSmall) } else { Ok(4 * self.len) }
    }

    #[inline(always)]
    fn put(&mut self, word: u32) {
        if let Some(room) = self.dst.get_mut(self.len) {
            *room = word.to_be_bytes();
        }
        self.len += 1;
    }
}

impl Coder for Encoder<'_> {
    #[inline(always)]
    fn code(&mut self, bit: bool, one: Probability) -> bool {
        self.interval.narrow(bit, self.interval.middle(one));
        while let Some(word) = self.interval.shift() {
            self.put(word);
        }
        bit
    }
}

pub(crate) struct Decoder<'a> {
    interval: Interval,
    /// The next 64 bits of the stream. As a number, they lie within the interval.
    value: u64,
    rest: &'a [u8],
    overran: bool,
}

impl<'a> Decoder<'a> {
    #[inline(always)]
    pub fn new(src: &'a [u8]) -> Self {
        let mut decoder = Self { interval: Interval::WHOLE, value: 0, rest: src, overran: false };
        decoder.take();
        decoder.take();
        decoder
    }

    /// Returns `Truncated` if the decoder has read past the end of its input.
    #[inline(always)]
    pub fn check(&self) -> Result<()> {
        if self.overran { Err(Error::Truncated) } else { Ok(()) }
    }

    /// Checks that the stream ends here, as an encoder would end it.
    #[inline(always)]
    pub fn finish(&self) -> Result<()> {
        self.check()?;
        if self.rest.is_empty() && self.value == self.interval.low {
            Ok(())
        } else {
            Err(Error::Corrupt)
        }
    }

    #[inline(always)]
    fn take(&mut self) {
        self.value <<= 32;
        match self.rest.split_first_chunk() {
            Some((&word, rest)) => {
                self.value |= u64::from(u32::from_be_bytes(word));
                self.rest = rest;
            }
            None => self.overran = true,
        }
    }
}

impl Coder for Decoder<'_> {
    #[inline(always)]
    fn code(&mut self, _: bool, one: Probability) -> bool {
        let middle = self.interval.middle(one);
        let bit = self.value <= middle;
        self.interval.narrow(bit, middle);
        while self.interval.shift().is_some() {
            self.take();
        }
        bit
    }
}
