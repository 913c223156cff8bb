//! Compiles C and C++ programs against the libraries that `make` builds.

use super::run;
use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
    process::Command,
    sync::OnceLock,
};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder of `librlekit.a` and `librlekit.so`, brought up to date.
pub fn libraries() -> &'static Path {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| made("lib"))
}

/// Makes this goal, and gives the folder of the results.
pub fn made(goal: &str) -> PathBuf {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    // Under a runner that starts each test as a process, they take turns.
    let lock = std::fs::File::create(target.join("make.lock")).unwrap();
    lock.lock().unwrap();
    run(Command::new("make").args(["-C", ROOT, goal]).env("CARGO_TARGET_DIR", target));
    target.join("dist")
}

/// The functions of the header.
pub fn declared_functions() -> BTreeSet<String> {
    let lines = include_str!("../../include/rlekit.h").lines();
    let declarations =
        lines.filter(|line| line.starts_with(|first: char| first.is_ascii_lowercase()));
    let names = declarations.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    names.map(String::from).collect()
}

/// The compiler for C99 or C++20, with warnings as errors and our header on its path.
pub fn compiler(cpp: bool) -> Command {
    let mut build = cc::Build::new();
    build.target(env!("RLEKIT_TARGET")).host(env!("RLEKIT_HOST")).cargo_metadata(false);
    build.cpp(cpp).std(if cpp { "c++20" } else { "c99" }).opt_level(1).debug(true);
    let mut command = build.get_compiler().to_command();
    command
        .args(["-Wall", "-Wextra", "-Werror", "-pedantic", "-pthread"])
        .arg(format!("-I{ROOT}/include"));
    command
}

/// Builds `source` with the static library and `flags`, into `dir`.
pub fn compile(source: &Path, dir: &Path, flags: &[&str]) -> PathBuf {
    let cpp = source.extension().is_some_and(|extension| extension == "cpp");
    let (program, library) =
        (dir.join(source.file_stem().unwrap()), libraries().join("librlekit.a"));
    run(compiler(cpp)
        .arg(Path::new(ROOT).join(source))
        .arg(library)
        .args(flags)
        .arg("-o")
        .arg(&program));
    program
}

/// The library has no switch between levels. This copy of it has the same code, and a global name
/// for the byte that caches the level: `level_in_use`.
pub fn with_level_exposed(dir: &Path) -> PathBuf {
    let (library, copy) = (libraries().join("librlekit.a"), dir.join("librlekit.a"));
    // The small build has one level, and no such byte.
    if cfg!(feature = "small") {
        return library;
    }
    let symbols = String::from_utf8(run(Command::new("nm").arg(&library))).unwrap();
    let cache = symbols.split_whitespace().find(|name| name.contains("5level6CACHED")).unwrap();
    run(Command::new("objcopy")
        .arg(format!("--redefine-sym={cache}=level_in_use"))
        .arg("--globalize-symbol=level_in_use")
        .args([&library, &copy]));
    copy
}
