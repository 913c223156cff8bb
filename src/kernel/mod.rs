//! The inner loops that several formats share: finding runs, and writing them out. No code here is
//! specific to one format.
//!
//! A *chunk* is 64 bytes, which is one vector. A *lane* is one byte position of a chunk. A *mask*
//! is a `u64` whose bit i belongs to lane i. Diagrams show lane 0, the lowest bit, on the left.

pub(crate) mod bitruns;
pub(crate) mod expand;
pub(crate) mod long_runs;
pub(crate) mod masks;
pub(crate) mod packet;
pub(crate) mod runs;
pub(crate) mod stretch;
pub(crate) mod unfold;
