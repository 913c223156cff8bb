//! The built C libraries: what they export, import and weigh.

use crate::common::c::{self, ROOT};
use crate::common::{run, scratch};
use std::{collections::BTreeSet, fs, path::Path, process::Command};

fn symbols(library: &str, flags: &[&str]) -> BTreeSet<String> {
    let listing =
        run(Command::new("nm").arg("--portability").args(flags).arg(c::libraries().join(library)));
    let listing = String::from_utf8(listing).unwrap();
    let names = listing
        .lines()
        .filter_map(|line| line.split_once(' '))
        .filter(|(_, kind)| !kind.starts_with('w'));
    names.map(|(name, _)| name.split('@').next().unwrap().to_owned()).collect()
}

#[test]
fn the_exports_are_the_functions_of_the_header() {
    let declared = c::declared_functions();
    assert!(declared.iter().all(|name| name.starts_with("rlekit_")));
    assert_eq!(symbols("librlekit.so", &["--dynamic", "--defined-only"]), declared);
    assert_eq!(symbols("librlekit.a", &["--extern-only", "--defined-only"]), declared);
}

#[test]
fn the_only_imports_are_abort_and_the_memory_functions() {
    let allowed =
        ["abort", "bcmp", "memcmp", "memcpy", "memmove", "memset", "_GLOBAL_OFFSET_TABLE_"];
    for (library, flag) in [("librlekit.so", "--dynamic"), ("librlekit.a", "--extern-only")] {
        let imports = symbols(library, &[flag, "--undefined-only"]);
        assert!(
            imports.contains("memcpy") && imports.iter().all(|name| allowed.contains(&&name[..])),
            "{imports:?}"
        );
    }
}

#[test]
fn a_program_runs_with_the_shared_library_under_its_soname() {
    let program = scratch("shared").join("readme");
    run(c::compiler(false)
        .arg(Path::new(ROOT).join("examples/readme.c"))
        .arg("-L")
        .arg(c::libraries())
        .args(["-lrlekit", "-o"])
        .arg(&program));
    let needed = String::from_utf8(run(Command::new("readelf").arg("-d").arg(&program))).unwrap();
    assert!(needed.contains("[librlekit.so.1]"));
    run(Command::new(program).env("LD_LIBRARY_PATH", c::libraries()));
}

#[test]
fn mespotine_adds_at_most_160_kib_to_a_program() {
    let dir = scratch("weight");
    fs::write(
        dir.join("empty.c"),
        "#include <stdio.h>\nint main(void) { return puts(\"\") < 0; }\n",
    )
    .unwrap();
    let weight = |source: &Path| {
        fs::metadata(c::compile(source, &dir, &["-Wl,--gc-sections", "-s"])).unwrap().len()
    };
    let added = weight(Path::new("examples/readme.c")) - weight(&dir.join("empty.c"));
    assert!(added <= 160 * 1024, "{added} bytes");
}

#[test]
fn the_static_library_links_beside_one_with_rusts_std() {
    let dir = scratch("beside");
    let rust =
        "#[no_mangle] pub extern \"C\" fn other(n: usize) -> usize { vec![1; n].iter().sum() }";
    let main = "#include <rlekit.h>\nsize_t other(size_t);\nint main(void) { return other(40) != rlekit_mespotine_bound(8); }\n";
    fs::write(dir.join("other.rs"), rust).unwrap();
    fs::write(dir.join("main.c"), main).unwrap();
    run(Command::new("rustc").args(["--crate-type=staticlib", "other.rs"]).current_dir(&dir));
    let other = dir.join("libother.a");
    run(&mut Command::new(c::compile(
        &dir.join("main.c"),
        &dir,
        &[other.to_str().unwrap(), "-ldl", "-lm"],
    )));
}

#[test]
fn the_version_number_is_the_crates() {
    let parts = env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse::<u32>().unwrap());
    assert_eq!(
        parts.fold(0, |number, part| 100 * number + part),
        rlekit::ffi::common::rlekit_version_number()
    );
}
