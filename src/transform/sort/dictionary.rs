//! A faster way to name the pieces at the first level, where the symbols are bytes.
//!
//! ```text
//! for each piece, in text order: find or add it in a hash table
//! sort the table's entries, which gives each a name
//! replace each piece's entry number by that name
//! ```
//!
//! Most data has few distinct pieces, so there is little to sort. The lookups also read the text in
//! order, whereas inducing reads it at random. The number of entries is capped, which keeps the
//! time linear. If the input needs more, the caller falls back on inducing.

use super::{Symbol, lyndon::common_prefix, partition::Partition};
use crate::simd::prefetch;
use core::{cmp::Ordering, ops::Range};

/// The most entries in the table. There are at least two slots for each entry.
const CAPACITY: usize = 1 << 20;
/// The most slots that a lookup tries. A piece that is not found gets a new entry, even if that is
/// a duplicate. Duplicates sort next to each other, and get the same name.
const PROBES: usize = 8;
const BATCH: usize = 64;
const VACANT: u32 = u32::MAX;
const SCATTER: u64 = 0x9E37_79B9_7F4A_7C15;

/// A piece and the byte that follows it in its cycle, which together are an LMS substring.
#[derive(Clone, Copy)]
struct Substring<'a> {
    piece: &'a [u8],
    next: u8,
}

impl Substring<'_> {
    /// The longest piece that fits entirely in a key.
    const SHORT: usize = 6;

    /// Returns a number that sorts in the same order as the substring. A short substring is stored
    /// whole and padded with `FF`. A long one is stored as its first 7 bytes and `00`. `from` is
    /// the text from the start of the piece onwards.
    #[inline(always)]
    fn key(self, from: &[u8]) -> u64 {
        let padded = || from.iter().zip((0..8).rev()).map(|(&byte, i)| u64::from(byte) << (8 * i));
        let head = u8::head(from).unwrap_or_else(|| padded().sum());
        if self.piece.len() > Self::SHORT {
            return head & !0xFF;
        }
        let tail = u64::MAX >> (8 * self.piece.len());
        (head | tail) ^ (u64::from(!self.next) << 56 >> (8 * self.piece.len()))
    }

    #[inline(always)]
    fn hash(self, key: u64) -> u64 {
        let mix = |hash: u64, word: u64| (hash.rotate_left(29) ^ word).wrapping_mul(SCATTER);
        if self.piece.len() <= Self::SHORT {
            return mix(0, key.swap_bytes());
        }
        let (words, rest) = self.piece.as_chunks();
        let words = words.iter().map(|&word| u64::from_le_bytes(word));
        words
            .chain(rest.iter().chain([&self.next]).map(|&byte| byte.into()))
            .fold(self.piece.len() as u64, mix)
    }
}

/// The fields are the key's high half, the key's low half, the piece's start, the piece's end, and
/// `index << 8 | next`. `index` is the entry's position before sorting, and `next` is the byte
/// after the piece.
type Entry = [u32; 5];

#[inline(always)]
fn key_of(entry: &Entry) -> u64 {
    u64::from(entry[0]) << 32 | u64::from(entry[1])
}

/// A piece to look up: its entry, without an index yet, and the first slot to try.
#[derive(Clone, Copy, Default)]
struct Query {
    entry: Entry,
    home: usize,
}

struct Table<'a> {
    /// The hash table. Each slot holds an index into `entries`, or `VACANT`.
    slots: &'a mut [u32],
    entries: &'a mut [Entry],
    /// The number of entries in use.
    len: usize,
}

pub(super) struct Dictionary<'a> {
    pub text: &'a [u8],
    pub words: &'a Partition<'a>,
    pub pieces: &'a Partition<'a>,
}

impl Dictionary<'_> {
    /// Fills `names` with the name of each piece in text order, and records each name's range of
    /// rows in `buckets`. Returns `None` if the table does not fit in `spare` and `room`.
    pub fn name(
        &self,
        names: &mut [u32],
        spare: &mut [u32],
        room: &mut [u32],
        buckets: &mut Partition,
    ) -> Option<()> {
        let slots = room.len().min(2 * CAPACITY);
        let entries = spare.as_chunks_mut().0;
        let capacity = entries.len().min(slots / 2);
        let len = self.look_up(names, &mut entries[..capacity], &mut room[..slots])?;

        let (name_of_entry, sizes) = room[..2 * len].split_at_mut(len);
        let distinct = self.rank(&mut entries[..len], name_of_entry);
        sizes.fill(0);
        for name in names {
            *name = name_of_entry[*name as usize];
            sizes[*name as usize] += 1;
        }
        let mut end = 0;
        for &size in &sizes[..distinct] {
            end += size as usize;
            buckets.end_if(end - 1, true);
        }
        Some(())
    }

    /// Finds or adds an entry for each piece, and stores its index in `indices`. Returns the number
    /// of entries. Pieces are processed in batches, so that their slots and entries can be
    /// prefetched.
    fn look_up(
        &self,
        indices: &mut [u32],
        entries: &mut [Entry],
        slots: &mut [u32],
    ) -> Option<usize> {
        slots.fill(VACANT);
        let mut table = Table { slots, entries, len: 0 };
        let mut queries = self.queries(table.slots.len() - PROBES);
        let mut batch = [Query::default(); BATCH];
        for indices in indices.chunks_mut(BATCH) {
            let batch = &mut batch[..indices.len()];
            for (query, next) in batch.iter_mut().zip(&mut queries) {
                *query = next;
                prefetch(table.slots, query.home);
            }
            for query in &*batch {
                prefetch(table.entries, table.slots[query.home] as usize);
            }
            for (query, index) in batch.iter().zip(indices) {
                *index = self.find_or_add(query, &mut table)?;
            }
        }
        Some(table.len)
    }

    #[inline(always)]
    fn queries(&self, homes: usize) -> impl Iterator<Item = Query> {
        let (mut words, mut word) = (self.words.long_parts(), 0..0);
        self.pieces.long_parts().map(
            #[inline(always)]
            move |piece| {
                if piece.end > word.end {
                    word = words.next().unwrap_or_default();
                }
                let Range { start, end } = piece;
                let next = self.text[if piece.end == word.end { word.start } else { piece.end }];
                let substring = Substring { piece: &self.text[piece], next };
                let key = substring.key(&self.text[start..]);
                let entry = [(key >> 32) as u32, key as u32, start as u32, end as u32, next.into()];
                Query { entry, home: (((substring.hash(key) >> 32) * homes as u64) >> 32) as usize }
            },
        )
    }

    #[inline(always)]
    fn find_or_add(&self, query: &Query, table: &mut Table) -> Option<u32> {
        let (key, index) = (key_of(&query.entry), table.len as u32);
        for slot in &mut table.slots[query.home..][..PROBES] {
            let Some(entry) = table.entries.get(*slot as usize) else {
                *slot = index;
                break;
            };
            let is_whole = key as u8 != 0;
            if key_of(entry) == key && (is_whole || self.compare(entry, &query.entry).is_eq()) {
                return Some(*slot);
            }
        }
        let entry = table.entries.get_mut(table.len)?;
        *entry = query.entry;
        entry[4] |= index << 8;
        table.len += 1;
        Some(index)
    }

    /// Sorts the entries, and stores each one's name in `names` at the entry's original index.
    /// Returns the number of distinct names.
    fn rank(&self, entries: &mut [Entry], names: &mut [u32]) -> usize {
        let compare = |a: &Entry, b: &Entry| self.compare(a, b);
        entries.sort_unstable_by_key(key_of);
        let mut count = 0;
        for alike in entries.chunk_by_mut(|a, b| key_of(a) == key_of(b)) {
            alike.sort_unstable_by(compare);
            for equal in alike.chunk_by(|a, b| compare(a, b).is_eq()) {
                equal.iter().for_each(|entry| names[entry[4] as usize >> 8] = count);
                count += 1;
            }
        }
        count as usize
    }

    /// Compares LMS substrings. They sort like strings, except that a prefix sorts after the longer
    /// string.
    fn compare(&self, a: &Entry, b: &Entry) -> Ordering {
        let (a, b) = (self.substring(a), self.substring(b));
        let len = common_prefix(a.piece, b.piece);
        let differing = |of: Substring| *of.piece.get(len).unwrap_or(&of.next);
        differing(a).cmp(&differing(b)).then(b.piece.len().cmp(&a.piece.len()))
    }

    fn substring(&self, &[_, _, start, end, next]: &Entry) -> Substring<'_> {
        Substring { piece: &self.text[start as usize..end as usize], next: next as u8 }
    }
}
