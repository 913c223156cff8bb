//! The kinds of tile. A tile's first byte identifies its kind.

use super::header::Version;
use crate::{Error, Result};

/// A tile of planes has no kind byte. A first byte below this value is its first plane's mode byte.
const FIRST: u8 = Kind::Copies as u8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Planes,
    Copies = 0x80,
    /// Copies, applied after each row has been replaced by its difference from the row above.
    CopiesOfDifferences = 0x81,
    /// T.6, in which a white pixel is 0.
    FaxOnZeros = 0x82,
    /// T.6, in which a white pixel is 1.
    FaxOnOnes = 0x83,
}

impl Kind {
    /// Reads the kind from the front of a tile.
    pub fn read(src: &mut &[u8], version: Version) -> Result<Self> {
        let Some((&byte @ FIRST.., rest)) = src.split_first() else { return Ok(Self::Planes) };
        *src = rest;
        [Self::Copies, Self::CopiesOfDifferences, Self::FaxOnZeros, Self::FaxOnOnes]
            .into_iter()
            .find(|&kind| kind as u8 == byte && version == Version::Two)
            .ok_or(Error::Corrupt)
    }
}
