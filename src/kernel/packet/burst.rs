//! Expands packets by whole vectors, for as long as both buffers have room for that.
//!
//! What limits a decoder is the wait for one header to say where the next is, and the branches that
//! it cannot predict. So packets are taken in pairs, runs and literals share one path, and the end
//! of a row is no branch at all.

use super::{Header, Moved, Row, Unpacking, span};
use crate::simd::{Level, Simd, chunk_at_mut};
use core::{hint::select_unpredictable, marker::PhantomData};

const SHORT_RUN: usize = 16;

/// See [`Unpacking::burst`].
#[inline(always)]
pub(super) fn run<U: Unpacking, S: Simd>(
    s: S,
    src: &[u8],
    dst: &mut [u8],
    row: Row,
) -> (Moved, usize) {
    let nothing = (Moved { read: 0, written: 0 }, row.left);
    if src.len() < U::REACH || dst.len() < U::REACH {
        return nothing;
    }
    // A function of its own has the registers to itself.
    s.enter(
        #[inline(always)]
        move || {
            let dst_len = dst.len();
            let mut burst = Burst::<U, S> { s, src, dst, row, format: PhantomData };
            while burst.has_room() && burst.pair()? {}
            let (read, written) = (src.len() - burst.src.len(), dst_len - burst.dst.len());
            Some((Moved { read, written }, burst.row.left))
        },
    )
    .unwrap_or(nothing)
}

/// Its steps give `false` to end the burst, and have then not passed over the current packet. They
/// give `None` at the end of a buffer, which the reach rules out. The whole burst then counts for
/// nothing, so that those exits keep no register busy.
struct Burst<'a, U, S> {
    s: S,
    src: &'a [u8],
    dst: &'a mut [u8],
    row: Row,
    format: PhantomData<U>,
}

impl<U: Unpacking, S: Simd> Burst<'_, U, S> {
    #[inline(always)]
    fn has_room(&self) -> bool {
        self.src.len() >= U::REACH && self.dst.len() >= U::REACH
    }

    /// Decodes a run, if one comes next, and then any packet. A run has a fixed size, so the header
    /// after it is loaded without waiting for its own.
    #[inline(always)]
    fn pair(&mut self) -> Option<bool> {
        let (here, after_run) = (self.bytes_at(0)?, self.bytes_at(U::RUN_SIZE)?);
        let first = U::header(here);
        let run_len = select_unpredictable(first.is_run, first.len, 0);
        self.write(run_len, Kind::Run)?;
        if !self.advance(select_unpredictable(first.is_run, U::RUN_SIZE, 0), run_len)? {
            return Some(false);
        }

        let bytes = [
            select_unpredictable(first.is_run, after_run[0], here[0]),
            select_unpredictable(first.is_run, after_run[1], here[1]),
        ];
        if U::other_size(bytes).is_some() {
            return Some(false);
        }
        let second = U::header(bytes);
        let kind = match S::LEVEL {
            // A blend of words costs more than the branch.
            Level::Scalar if second.is_run => Kind::Run,
            Level::Scalar => Kind::Literal,
            _ => Kind::Either,
        };
        self.write(second.len, kind)?;
        if !self.advance(second.size, second.len)? {
            return Some(false);
        }
        // Only a long literal is this large.
        if second.size > 128 * U::UNIT { self.streak(bytes, second) } else { Some(true) }
    }

    /// Decodes literals for as long as they have the last one's header, as in noise. Their size is
    /// known, so nothing waits for a header.
    #[inline(always)]
    fn streak(&mut self, bytes: [u8; 2], header: Header) -> Option<bool> {
        while self.has_room()
            && let [first, second] = self.bytes_at(0)?
            && first == bytes[0]
            && (header.values == 1 || second == bytes[1])
        {
            if S::LEVEL == Level::Scalar && !U::NIBBLES {
                let values = self.src.get(header.values..)?.get(..header.len)?;
                self.dst.get_mut(..values.len())?.copy_from_slice(values);
            } else {
                self.write(header.len, Kind::Literal)?;
            }
            if !self.advance(header.size, header.len)? {
                return Some(false);
            }
        }
        Some(true)
    }

    #[inline(always)]
    fn bytes_at(&self, at: usize) -> Option<[u8; 2]> {
        Some([*self.src.get(at)?, *self.src.get(at + 1)?])
    }

    /// Writes `len` bytes of the current packet by whole vectors, at least one.
    #[inline(always)]
    fn write(&mut self, len: usize, kind: Kind) -> Option<()> {
        let (s, packet) = (self.s, self.src);
        let run = U::run(s, packet)?;
        let run_bits = s.and(s.splat(*packet.first()?), s.splat(U::RUN_BITS));
        // A vector is eight stores at the portable level, which a short run does not need.
        if S::LEVEL == Level::Scalar && matches!(kind, Kind::Run) && len <= SHORT_RUN {
            s.store_partial(run, self.dst.get_mut(..SHORT_RUN)?);
            return Some(());
        }
        let mut at = 0;
        loop {
            let v = match kind {
                Kind::Run => run,
                Kind::Literal => U::literal(s, packet, at)?,
                Kind::Either => s.select_eq(run_bits, s.splat(0), U::literal(s, packet, at)?, run),
            };
            s.store(v, chunk_at_mut(self.dst, at)?);
            at += span(U::UNIT);
            if at >= U::MAX_LEN || at >= len {
                return Some(());
            }
        }
    }

    /// Passes over a packet, unless it crosses a row.
    #[inline(always)]
    fn advance(&mut self, size: usize, len: usize) -> Option<bool> {
        let Some(left) = self.row.left.checked_sub(len) else { return Some(false) };
        self.row.left = select_unpredictable(left == 0, self.row.next, left);
        self.src = self.src.get(size..)?;
        self.dst.split_off_mut(..len).map(|_| true)
    }
}

/// What a packet is known to be.
#[derive(Clone, Copy)]
enum Kind {
    Run,
    Literal,
    Either,
}
