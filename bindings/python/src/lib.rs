//! `rlekit._native`: borrows Python's buffers, releases the GIL and calls the codecs.
//!
//! The package's Python modules own the public signatures and everything about arrays. Here a
//! picture is contiguous bytes and a [`Shape`](call::Shape).

#![deny(unsafe_code)]

// A module imports only from those above it.

mod failure;

#[allow(unsafe_code)]
mod buffer;
mod scratch;

mod call;
mod parallel;

mod bits;

mod bytes;
mod fax;
mod filtered;
mod frame;
mod packets;
mod raster;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(call::flat, module)?)?;
    module.add_function(wrap_pyfunction!(bits::unpack_bits, module)?)?;
    bytes::register(module)?;
    fax::register(module)?;
    filtered::register(module)?;
    frame::register(module)?;
    packets::register(module)?;
    raster::register(module)
}
