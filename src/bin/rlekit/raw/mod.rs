//! `--raw`: a codec's bare bytes.

mod decode;
mod encode;
mod flags;

pub use decode::decompress;
pub use encode::compress;
pub use flags::{Bare, misuse, policy};

use rlekit::internals::Entry;

/// Where a codec works by rows, about this many bytes of them are in memory at a time.
const BAND_LEN: usize = 1 << 20;

/// TIFF's FillOrder applies to PackBits too, though the codec itself has no bit order.
fn reorder_packbits(coded: &mut [u8], entry: &Entry, bare: &Bare) {
    if bare.lsb_first && !entry.is_fax() {
        coded.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    }
}
