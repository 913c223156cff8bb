//! The ctypes example, with Debian's NumPy.

use crate::common::{c, run};
use std::process::Command;

#[test]
fn the_ctypes_example_round_trips_bytes_and_arrays() {
    let script = format!("{}/examples/rlekit_ctypes.py", c::ROOT);
    let said =
        run(Command::new("/usr/bin/python3").arg(script).arg(c::libraries().join("librlekit.so")));
    assert_eq!(String::from_utf8(said).unwrap().matches("verified").count(), 2);
}
