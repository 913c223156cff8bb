//! What the tests and the benchmarks share.

// Each test program uses its own part of this.
#![allow(dead_code)]

pub mod bits;
pub mod c;
pub mod data;
pub mod files;
pub mod frames;
pub mod guard;
pub mod inputs;
pub mod libpng;
pub mod libtiff;
pub mod naive;
pub mod naive_raster;
pub mod repetitive;

use rlekit::internals::Level;
use std::{fs, path::PathBuf, sync::Mutex};

/// Runs `test` once at each SIMD level of this CPU. The level is global, so callers take turns.
pub fn each_level(mut test: impl FnMut(Level)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
    for level in Level::supported() {
        level.force();
        test(level);
    }
}

/// A seeded configuration for `proptest!`.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..<_>::default() }
}

/// An empty folder for one test's files.
pub fn scratch(name: &str) -> PathBuf {
    let dir = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    if dir.exists() {
        fs::remove_dir_all(&dir).unwrap();
    }
    fs::create_dir_all(&dir).unwrap();
    dir
}

/// Runs a program that must succeed, and gives its standard output.
pub fn run(command: &mut std::process::Command) -> Vec<u8> {
    let line = format!("{:?} {:?}", command.get_program(), command.get_args().collect::<Vec<_>>());
    let output = command.output().unwrap_or_else(|error| panic!("{line}: {error}"));
    let (out, err) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    assert!(output.status.success(), "{line}: {}\n{out}{err}", output.status);
    output.stdout
}
