//! Names the target's SIMD levels and, under the `header` feature, generates the C header.
//!
//! Each `pub mod` of `src/ffi/mod.rs` becomes one section, in that order. A file's `//!` comment
//! opens its section, and a fenced `c` block inside that comment is copied as C: this is how the
//! bound macros, which cbindgen cannot express, stay beside their functions.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    name_the_levels();
    #[cfg(feature = "header")]
    header::write();
}

/// Sets a `cfg` for the SIMD levels that the target can have. One without vector registers, such as
/// an x86-64 kernel, gets none, and nor does the small build.
fn name_the_levels() {
    let target = |key| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has = |feature| target("FEATURE").split(',').any(|enabled| enabled == feature);
    for (name, is_on) in [
        ("x86_levels", target("ARCH") == "x86_64" && has("sse2")),
        ("neon", target("ARCH") == "aarch64" && has("neon") && target("ENDIAN") == "little"),
        ("simd128", target("ARCH") == "wasm32" && has("simd128")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_on && std::env::var_os("CARGO_FEATURE_SMALL").is_none() {
            println!("cargo::rustc-cfg={name}");
        }
    }
}

#[cfg(feature = "header")]
mod header {
    use std::{env, fs, path::Path};

    const PROLOGUE: &str = r#"
#ifndef RLEKIT_H
#define RLEKIT_H

#include <stddef.h>
#include <stdint.h>

#if defined(RLEKIT_WARN_UNUSED) && (defined(__GNUC__) || defined(__clang__))
#define RLEKIT_MUST_USE __attribute__((__warn_unused_result__))
#else
#define RLEKIT_MUST_USE
#endif

#ifdef __cplusplus
extern "C" {
#endif
"#;

    pub fn write() {
        println!("cargo::rerun-if-changed=src/ffi");
        println!("cargo::rerun-if-changed=cbindgen.toml");
        println!("cargo::rerun-if-env-changed=RLEKIT_HEADER_OUT");
        // The tests compile C for the same target; only a build script is told which that is.
        for name in ["TARGET", "HOST"] {
            println!("cargo::rustc-env=RLEKIT_{name}={}", env::var(name).unwrap());
        }

        let index = fs::read_to_string("src/ffi/mod.rs").unwrap();
        let names = index.lines().filter_map(|l| l.strip_prefix("pub mod ")?.strip_suffix(';'));
        let sections: Vec<_> = names.map(|name| section(&format!("src/ffi/{name}.rs"))).collect();
        let mut text = introduction(&index).replace("{contents}", &contents(&sections));
        text += PROLOGUE;
        text += &sections
            .concat()
            .replace("\nrlekit_status rlekit_", "\nRLEKIT_MUST_USE\nrlekit_status rlekit_");
        text += "\n#ifdef __cplusplus\n}\n#endif\n\n#endif /* RLEKIT_H */\n";

        fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("rlekit.h"), &text).unwrap();
        if let Some(path) = env::var_os("RLEKIT_HEADER_OUT") {
            fs::write(path, &text).unwrap();
        }
    }

    /// A line for each section: its first function, to search for, and its title.
    fn contents(sections: &[String]) -> String {
        let mut table =
            String::from("Contents, the most used first, each with its first function:\n *");
        for section in sections {
            let title = section.lines().find_map(|line| line.strip_prefix(" * ")).unwrap();
            let declarations = section.lines().filter(|line| line.starts_with(char::is_lowercase));
            let mut names =
                declarations.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
            let first = names.next().unwrap();
            table += &format!("\n *   {first:32}{}", title.split(" (").next().unwrap());
        }
        table
    }

    fn section(path: &str) -> String {
        let config = cbindgen::Config::from_file("cbindgen.toml").unwrap();
        let bindings = cbindgen::Builder::new().with_config(config).with_src(path).generate();
        let mut items = Vec::new();
        bindings.unwrap().write(&mut items);
        let opening = introduction(&fs::read_to_string(path).unwrap());
        format!("\n{opening}\n{}\n", String::from_utf8(items).unwrap().trim())
    }

    /// A file's `//!` lines as a banner comment, followed by their fenced C.
    fn introduction(source: &str) -> String {
        let (mut prose, mut code, mut fenced) = (String::new(), String::new(), false);
        for line in source.lines().map_while(|line| line.strip_prefix("//!")) {
            match line.trim() {
                "```c" => fenced = true,
                "```" if fenced => fenced = false,
                _ if fenced => code += &format!("{}\n", line.strip_prefix(' ').unwrap_or(line)),
                _ => prose += &format!(" *{line}\n"),
            }
        }
        let prose = prose.strip_suffix(" *\n").unwrap_or(&prose);
        let gap = if code.is_empty() { "" } else { "\n" };
        format!("/* {}\n{prose} */\n{gap}{code}", "=".repeat(96))
    }
}
