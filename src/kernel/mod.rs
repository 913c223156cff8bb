//! The machinery that formats share: finding runs, and writing them out. Nothing here knows a format.

pub(crate) mod bitruns;
pub(crate) mod expand;
pub(crate) mod long_runs;
pub(crate) mod masks;
pub(crate) mod packet;
pub(crate) mod runs;
pub(crate) mod stretch;
pub(crate) mod unfold;
