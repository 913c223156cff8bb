//! Reversible transforms, whose output has the same size as their input.

pub mod bwt;
pub mod bwts;
pub mod planes;
pub(crate) mod predict;
pub mod remap;
pub mod rlt;
pub mod scan;
pub(crate) mod sort;
