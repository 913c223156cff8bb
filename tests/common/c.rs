//! Compiles C and C++ programs against the libraries that `make` builds.

use super::run;
use std::{
    path::{Path, PathBuf},
    process::Command,
    sync::OnceLock,
};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder of `librlekit.a` and `librlekit.so`, brought up to date.
pub fn libraries() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| {
        let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
        run(Command::new("make").args(["-C", ROOT, "lib"]).env("CARGO_TARGET_DIR", target));
        target.join("dist")
    })
}

/// Builds `source` (C99, or C++20 for `.cpp`) with the static library and `flags`, into `dir`.
pub fn compile(source: &Path, dir: &Path, flags: &[&str]) -> PathBuf {
    let cpp = source.extension().is_some_and(|extension| extension == "cpp");
    let program = dir.join(source.file_stem().unwrap());
    let mut build = cc::Build::new();
    build.target(env!("RLEKIT_TARGET")).host(env!("RLEKIT_HOST")).cargo_metadata(false);
    build.cpp(cpp).std(if cpp { "c++20" } else { "c99" }).opt_level(1).debug(true);
    run(build
        .get_compiler()
        .to_command()
        .args(["-Wall", "-Wextra", "-Werror", "-pedantic", "-pthread"])
        .arg(format!("-I{ROOT}/include"))
        .arg(Path::new(ROOT).join(source))
        .arg(libraries().join("librlekit.a"))
        .args(flags)
        .arg("-o")
        .arg(&program));
    program
}
