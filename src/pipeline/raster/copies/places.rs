//! The encoder's hash table of earlier positions in a tile.

use crate::Result;
use crate::work::{Work, size_for};

const SLOT_BITS: u32 = 12;
/// A slot holds a position in its low `PLACE_BITS` bits. The other bits hold more of the hash, so
/// most collisions are rejected without reading the tile.
const PLACE_BITS: u32 = 20;

pub(super) struct Places<'a>(&'a mut [u32; 1 << SLOT_BITS]);

impl<'a> Places<'a> {
    pub const WORK_SIZE: usize = size_for::<u32>(1 << SLOT_BITS);

    pub fn new(work: &mut Work<'a>) -> Result<Self> {
        let slots: &mut [u32; _] = &mut work.take(1)?[0];
        slots.fill(0);
        Ok(Self(slots))
    }

    /// Inserts position `at` under `key`, which is 8 to 16 bytes. Returns the distance to the
    /// position that it replaces, if that one had the same hash. The caller must still compare the
    /// bytes.
    #[inline(always)]
    pub fn swap(&mut self, at: usize, key: &[u8]) -> Option<usize> {
        let first = u64::from_le_bytes(*key.first_chunk()?);
        let last = if key.len() > 8 { u64::from_le_bytes(*key.last_chunk()?) } else { 0 };
        let hash = (first ^ last.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let entry = ((hash >> PLACE_BITS) as u32 & !0 << PLACE_BITS) | at as u32;
        let before = core::mem::replace(&mut self.0[(hash >> (64 - SLOT_BITS)) as usize], entry);
        let distance = entry.wrapping_sub(before) as usize;
        (distance.wrapping_sub(1) < at).then_some(distance)
    }
}
