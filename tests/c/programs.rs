//! Builds and runs every program in `c-tests/`.

use crate::common::{c, run, scratch};
use std::{fs, path::Path, process::Command};

#[test]
fn c_tests_pass() {
    let dir = scratch("c-tests");
    let entries = fs::read_dir(Path::new(c::ROOT).join("c-tests")).unwrap();
    let mut sources: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    sources.retain(|path| path.extension().is_some_and(|extension| extension != "h"));
    assert!(!sources.is_empty());
    for source in sources {
        run(&mut Command::new(c::compile(&source, &dir, &[])));
    }
}

#[test]
fn committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/rlekit.h"));
    assert!(generated == include_str!("../../include/rlekit.h"), "run `make header`");
}
