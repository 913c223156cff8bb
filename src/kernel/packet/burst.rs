//! The decoding kernel. A *burst* decodes packets with whole-vector loads and stores, for as long
//! as both buffers have room for them.
//!
//! ```text
//! while src and dst both have REACH bytes left:
//!     if the next packet is a run: write it          (no branch: otherwise its length is 0)
//!     write the next packet, run or literal          (no branch: blend the two results)
//!     if that was a long literal: copy literals for as long as the header repeats
//! ```
//!
//! Two things limit a packet decoder's speed. The CPU cannot load a header until the previous
//! header has told it where to look, and it cannot predict whether a packet is a run. The kernel
//! avoids these costs in three ways:
//!
//! - It decodes packets in pairs. A run has a fixed size, so the header after a run can be loaded
//!   at the same time as the run's own header.
//! - It computes both the run's vector and the literal's vector, and selects one without a branch.
//! - It moves on to the next row with a conditional move, so the end of a row needs no branch.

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
    // `enter` puts the loop in a separate function, where it does not compete with the caller's
    // variables for registers.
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

/// The state of a burst.
///
/// Its methods return `Some(false)` to end the burst before the current packet. They return `None`
/// on a failed bounds check, which `has_room` makes impossible. `None` discards the whole burst's
/// progress, so the compiler need not keep any value in a register for those exits.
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

    /// Decodes a run, if one comes next, and then one packet of either kind.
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
            // Without SIMD, blending a vector word by word costs more than a branch.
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

    /// Decodes literals for as long as they have the same header as the previous one, which is
    /// typical of noisy data. Their size is known in advance, so no load has to wait for a header.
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

    /// Writes `len` bytes of the current packet's output, rounded up to at least one whole vector.
    #[inline(always)]
    fn write(&mut self, len: usize, kind: Kind) -> Option<()> {
        let (s, packet) = (self.s, self.src);
        let run = U::run(s, packet)?;
        let run_bits = s.and(s.splat(*packet.first()?), s.splat(U::RUN_BITS));
        // Without SIMD, a vector takes eight stores. A short run needs only two.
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

    /// Moves past a packet of `size` input bytes and `len` output bytes. Returns `Some(false)`,
    /// without moving, if the packet crosses the end of the row.
    #[inline(always)]
    fn advance(&mut self, size: usize, len: usize) -> Option<bool> {
        let Some(left) = self.row.left.checked_sub(len) else { return Some(false) };
        self.row.left = select_unpredictable(left == 0, self.row.next, left);
        self.src = self.src.get(size..)?;
        self.dst.split_off_mut(..len).map(|_| true)
    }
}

/// What is known at compile time about a packet's kind.
#[derive(Clone, Copy)]
enum Kind {
    Run,
    Literal,
    Either,
}
