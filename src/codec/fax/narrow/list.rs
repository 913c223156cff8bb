//! Builds the list of a row's changing elements in two passes.
//!
//! 1. [`Words::of`] computes the row's *edges*: a bit mask with a 1 at each changing element. It
//!    keeps only the 32-bit words of the mask that are not zero.
//! 2. [`Listing`] expands those words into positions, in *parts* of 8 words.
//!
//! The second pass can run one part at a time, so that the writer can interleave it with coding the
//! previous row.

use super::{FIRST, rare};
use crate::{
    Result,
    codec::fax::changes::PLACES,
    simd::{Avx2, WindowsMut, array, bilevel::Edges, chunk_at_mut, copy_short},
    work::Work,
};

/// The number of copies of the width after a list. A vector load reaches no further than this.
const SENTINELS: usize = 32;
/// The list space that one part can need.
const PART: usize = 8 * 32 + 8;

/// Returns the length of each of the writer's three consecutive lists.
///
/// Long lists are padded so that they start at well-separated offsets within a 4 KiB page.
/// Otherwise a load from one list would wait for a store to the same page offset in another (4K
/// aliasing).
pub(super) fn capacity(width: u32) -> usize {
    const PAGE: usize = 4096 / size_of::<u16>();
    let len = FIRST + width as usize + 8 + PART;
    len + match len % PAGE {
        _ if len < 768 => 0,
        rest @ ..512 => 512 - rest,
        rest @ 768..1280 => 1280 - rest,
        rest @ 1536.. => PAGE + 512 - rest,
        _ => 0,
    }
}

/// Writes the leading zeros and the sentinels of a list whose changing elements are
/// `list[FIRST..end]`.
#[inline(always)]
pub(super) fn close(list: &mut [u16], end: usize, width: u16) -> Option<()> {
    *list.first_chunk_mut()? = [0; FIRST];
    *chunk_at_mut(list, end)? = [width; SENTINELS];
    Some(())
}

/// Buffers for the nonzero words of a row's edges, and for the first pixel of each such word.
pub(super) struct Words<'a> {
    edges: &'a mut [u32],
    starts: &'a mut [u32],
}

impl<'a> Words<'a> {
    #[inline(always)]
    pub fn take(work: &mut Work<'a>, width: u32) -> Result<Self> {
        let len = width as usize / 32 + 24;
        let (edges, starts) = work.take(2 * len)?.split_at_mut_checked(len).unwrap_or_default();
        Ok(Self { edges, starts })
    }

    /// Runs the first pass over `row`. Returns the [`Listing`] that will fill `list`.
    #[inline(always)]
    pub fn of<'b>(
        &'b mut self,
        s: Avx2,
        row: &[u8],
        white: u8,
        list: &'b mut [u16],
    ) -> Option<Listing<'b>> {
        if s.is_blank(row, white) {
            return Some(Listing { list: WindowsMut::new(list), end: FIRST, ..Listing::default() });
        }
        let len = self.edges.len().min(self.starts.len());
        let mut busy = Busy {
            edges: WindowsMut::new(&mut self.edges[..len]),
            starts: WindowsMut::new(&mut self.starts[..len]),
            count: 0,
        };
        if let Some(first) = row.first_chunk() {
            busy.keep(Edges::first(s, first, white), 0)?;
        } else {
            let mut padded = [0; 32];
            copy_short(row, &mut padded[..row.len()]);
            busy.keep(Edges::first(s, &padded, white), 0)?;
        }
        let mut done = 32;
        while let Some(bytes) = row.get(done - 1..done + 32).and_then(<[u8]>::first_chunk) {
            busy.keep(Edges::later(s, bytes), done)?;
            done += 32;
        }
        if let Some(bytes) = row.last_chunk().filter(|_| done < row.len()) {
            let from = row.len() - 32;
            busy.keep(Edges::later(s, bytes).skip(done - from), from)?;
        }
        *busy.edges.at(busy.count)? = [0; 8];
        let parts = busy.count.div_ceil(8);
        let edges = busy.edges.into_all().as_chunks().0.get(..parts)?;
        let starts = busy.starts.into_all().as_chunks().0.get(..parts)?;
        Some(Listing {
            edges,
            starts,
            done: 0,
            uncrowded: parts,
            list: WindowsMut::new(list),
            end: FIRST,
        })
    }
}

/// The buffers of [`Words`] while the first pass fills them.
struct Busy<'a> {
    edges: WindowsMut<'a, 8, u32>,
    starts: WindowsMut<'a, 8, u32>,
    count: usize,
}

impl Busy<'_> {
    /// Appends the nonzero words of `edges`, which starts at offset `byte` in the row.
    #[inline(always)]
    fn keep(&mut self, edges: Edges, byte: usize) -> Option<()> {
        let (words, starts) = (self.edges.at(self.count)?, self.starts.at(self.count)?);
        self.count += edges.keep_busy(8 * byte as u32, words, starts);
        Some(())
    }
}

/// The state of the second pass.
#[derive(Default)]
pub(super) struct Listing<'a> {
    edges: &'a [[u32; 8]],
    starts: &'a [[u32; 8]],
    /// The number of parts that have been listed.
    done: usize,
    /// `advance` does nothing once `done` reaches this number.
    uncrowded: usize,
    list: WindowsMut<'a, PART, u16>,
    end: usize,
}

impl Listing<'_> {
    /// Lists the next part, if there is one. A part with a *crowded* word, which has more than 8
    /// changing elements, is left for `finish`. Handling it here would make the caller's loop spill
    /// its registers.
    #[inline(always)]
    pub fn advance(&mut self, s: Avx2) -> Option<()> {
        if self.done < self.uncrowded {
            let (edges, starts) = (self.edges.get(self.done)?, self.starts.get(self.done)?);
            match s.list_edges(edges, starts, self.list.at(self.end)?) {
                Some(count) => (self.done, self.end) = (self.done + 1, self.end + count),
                None => {
                    rare();
                    self.uncrowded = 0;
                }
            }
        }
        Some(())
    }

    /// Lists the remaining parts, and closes the list. Returns the index after the last changing
    /// element.
    #[inline(always)]
    pub fn finish(mut self, s: Avx2, width: u16) -> Option<usize> {
        while let Some(edges) = self.edges.get(self.done) {
            let (starts, room) = (self.starts.get(self.done)?, self.list.at(self.end)?);
            self.done += 1;
            self.end += match s.list_edges(edges, starts, room) {
                Some(count) => count,
                None => list_crowded(edges, starts, room)?,
            };
        }
        let list = self.list.into_all();
        while *list.get(self.end - 1)? >= width && self.end > FIRST {
            self.end -= 1;
        }
        close(list, self.end, width).map(|()| self.end)
    }
}

/// Lists a part that has a crowded word, one byte at a time. Returns the number of changing
/// elements.
#[inline(always)]
fn list_crowded(edges: &[u32; 8], starts: &[u32; 8], room: &mut [u16; PART]) -> Option<usize> {
    let mut count = 0;
    for (word, &start) in edges.iter().zip(starts) {
        for (byte, offset) in word.to_le_bytes().into_iter().zip([0, 8, 16, 24]) {
            let (first, places) = ((start + offset) as u16, &PLACES[usize::from(byte)]);
            *chunk_at_mut::<_, 8>(room, count)? = array(|i| first + u16::from(places[i]));
            count += byte.count_ones() as usize;
        }
    }
    Some(count)
}
