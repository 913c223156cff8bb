//! Builds and runs every program in `c-tests/`.

use crate::common::{c, levels, run, scratch};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

/// Sets the level of [`c::with_level_exposed`] before `main`.
const SET_LEVEL: &str = r#"
#include <stdlib.h>
__attribute__((weak)) unsigned char level_in_use;
__attribute__((constructor)) static void set_level(void) { level_in_use = (unsigned char)atoi(getenv("LEVEL")); }
"#;

#[test]
fn c_tests_call_every_function_and_pass_at_each_level() {
    let dir = scratch("c-tests");
    let (library, set_level) = (c::with_level_exposed(&dir), dir.join("set_level.c"));
    fs::write(&set_level, SET_LEVEL).unwrap();
    run(c::compiler(false).args(["-c", "set_level.c"]).current_dir(&dir));
    let mut called = String::new();
    for source in sources() {
        let object = dir.join(source.file_name().unwrap()).with_extension("o");
        let is_cpp = source.extension().unwrap() == "cpp";
        run(c::compiler(is_cpp).arg("-c").arg(&source).arg("-o").arg(&object));
        called += &String::from_utf8(run(Command::new("nm").arg("-u").arg(&object))).unwrap();
        let program = dir.join(source.file_stem().unwrap());
        run(c::compiler(is_cpp)
            .args([&object, &set_level.with_extension("o"), &library])
            .arg("-o")
            .arg(&program));
        for level in levels() {
            let output = run(Command::new(&program).env("LEVEL", (level as u8).to_string()));
            print!("{} at {level:?}\n{}", source.display(), String::from_utf8_lossy(&output));
        }
    }
    let mut missing = c::declared_functions();
    called.split_whitespace().for_each(|name| _ = missing.remove(name));
    assert!(missing.is_empty(), "no C test calls {missing:?}");
}

/// A new row or streaming call must get a job in `c-tests/jobs.h`.
#[test]
fn every_row_and_streaming_call_runs_from_threads_and_on_a_painted_stack() {
    let object = scratch("jobs").join("threads.o");
    let source = Path::new(c::ROOT).join("c-tests/threads.c");
    run(c::compiler(false).arg("-c").arg(source).arg("-o").arg(&object));
    let called = String::from_utf8(run(Command::new("nm").arg("-u").arg(&object))).unwrap();
    let words = ["_row", "_range", "_bands", "_survey_", "_init", "_push", "_finish", "_next"];
    let mut missing = c::declared_functions();
    missing
        .retain(|name| words.iter().any(|word| name.contains(word)) && !name.ends_with("_bound"));
    assert!(missing.len() > 30);
    called.split_whitespace().for_each(|name| _ = missing.remove(name));
    assert!(missing.is_empty(), "no job calls {missing:?}");
}

fn sources() -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(c::ROOT).join("c-tests")).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    paths.filter(|path| path.extension().is_some_and(|extension| extension != "h")).collect()
}

#[test]
fn an_ignored_status_draws_a_warning_only_where_that_is_asked_for() {
    let source = scratch("unused").join("unused.c");
    let call = "rlekit_mespotine_decode(0, 0, 0, 0, 0)";
    fs::write(&source, format!("#include <rlekit.h>\nint main(void) {{ {call}; return 0; }}\n"))
        .unwrap();
    let compile = |flags: &[&str]| {
        c::compiler(false)
            .args(flags)
            .args(["-c", "-o", "/dev/null"])
            .arg(&source)
            .output()
            .unwrap()
    };
    assert!(compile(&[]).status.success());
    assert!(
        String::from_utf8_lossy(&compile(&["-DRLEKIT_WARN_UNUSED"]).stderr)
            .contains("unused-result")
    );
}

#[test]
fn the_headers_quick_start_runs() {
    let lines = include_str!("../../include/rlekit.h")
        .lines()
        .skip_while(|line| !line.contains("uint8_t row["));
    let body: String =
        lines.map_while(|line| line.strip_prefix(" *  ")).flat_map(|line| [line, "\n"]).collect();
    let dir = scratch("quick-start");
    let text = format!(
        "#include <rlekit.h>\n#include <stdio.h>\nint main(void) {{\n{body}return status;\n}}\n"
    );
    fs::write(dir.join("start.c"), text).unwrap();
    run(&mut Command::new(c::compile(&dir.join("start.c"), &dir, &["-DRLEKIT_WARN_UNUSED"])));
}

#[test]
fn committed_header_is_current() {
    let generated = include_str!(concat!(env!("OUT_DIR"), "/rlekit.h"));
    assert!(generated == include_str!("../../include/rlekit.h"), "run `make header`");
}
