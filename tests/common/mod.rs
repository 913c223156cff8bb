//! What the tests and the benchmarks share.

// Each program uses only a part of this module. `unused.py` finds the code that no program uses.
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
use std::{cell::Cell, fs, io::Write, path::PathBuf, sync::Once};

/// The SIMD levels of this CPU. The first call names them, past the test runner's capture.
pub fn levels() -> Vec<Level> {
    static NAMED: Once = Once::new();
    let levels: Vec<_> = Level::supported().collect();
    NAMED.call_once(|| {
        let others: Vec<_> = Level::ALL.iter().filter(|level| !levels.contains(level)).collect();
        let line = format!("SIMD levels run: {levels:?}; not on this CPU: {others:?}\n");
        std::io::stderr().write_all(line.as_bytes()).unwrap();
    });
    levels
}

/// Runs `test` once at each SIMD level of this CPU; inside another such call, at that call's level.
pub fn each_level(mut test: impl FnMut(Level)) {
    thread_local!(static CURRENT: Cell<Option<Level>> = const { Cell::new(None) });
    /// Also ends a level that a failed case of a property test leaves.
    struct Leave;
    impl Drop for Leave {
        fn drop(&mut self) {
            CURRENT.set(None);
        }
    }
    if let Some(level) = CURRENT.get() {
        return test(level);
    }
    for level in levels() {
        let _leave = Leave;
        CURRENT.set(Some(level));
        level.within(|| test(level));
    }
}

/// What `call` gives, which must be the same at each level.
pub fn at_each_level<T: PartialEq>(mut call: impl FnMut() -> T) -> T {
    let mut first = None;
    each_level(|level| match (call(), &first) {
        (result, None) => first = Some(result),
        (result, Some(first)) => {
            assert!(result == *first, "{level:?} differs from the first level")
        }
    });
    first.unwrap()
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
