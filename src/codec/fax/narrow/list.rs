//! Lists the changes of a row, a part at a time, so that the work can fill the gaps in other work.

use super::{FIRST, rare};
use crate::{
    Result,
    codec::fax::changes::PLACES,
    simd::{Avx2, WindowsMut, array, bilevel::Edges, chunk_at_mut, copy_short},
    work::Work,
};

/// As many copies of the width as a vector of changes can reach.
const SENTINELS: usize = 32;
/// The room that the changes of 8 words need.
const PART: usize = 8 * 32 + 8;

/// The length of each of three lists that follow each other. A load waits for a store to the same
/// place in another page of memory, so long lists are padded to start well apart within their pages.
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

/// Completes a list whose changes are `list[FIRST..end]`.
#[inline(always)]
pub(super) fn close(list: &mut [u16], end: usize, width: u16) -> Option<()> {
    *list.first_chunk_mut()? = [0; FIRST];
    *chunk_at_mut(list, end)? = [width; SENTINELS];
    Some(())
}

/// Room for the words of 32 pixels that have a change, and for where each starts.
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

    /// Picks out the words of `row` that have a change, and starts on its `list`.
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

/// [`Words`] that are being filled.
struct Busy<'a> {
    edges: WindowsMut<'a, 8, u32>,
    starts: WindowsMut<'a, 8, u32>,
    count: usize,
}

impl Busy<'_> {
    /// Adds the words that have a change among the `edges` from this `byte` of the row on.
    #[inline(always)]
    fn keep(&mut self, edges: Edges, byte: usize) -> Option<()> {
        let (words, starts) = (self.edges.at(self.count)?, self.starts.at(self.count)?);
        self.count += edges.keep_busy(8 * byte as u32, words, starts);
        Some(())
    }
}

/// A list that is being filled.
#[derive(Default)]
pub(super) struct Listing<'a> {
    edges: &'a [[u32; 8]],
    starts: &'a [[u32; 8]],
    /// The parts of those two that are listed.
    done: usize,
    /// `advance` stops at this part.
    uncrowded: usize,
    list: WindowsMut<'a, PART, u16>,
    end: usize,
}

impl Listing<'_> {
    /// Lists the changes of the next 8 words, if there are any. Crowded words are left for `finish`,
    /// since a call here would cost the caller's loop its registers.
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

    /// Lists the rest, and gives the index after the last change.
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
