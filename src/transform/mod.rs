//! Reversible rearrangements: the output has the size of the input.

pub mod bwt;
pub mod bwts;
pub mod planes;
pub(crate) mod predict;
pub mod remap;
pub mod rlt;
pub mod scan;
pub(crate) mod sort;
