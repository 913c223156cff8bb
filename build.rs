//! Sets the `cfg` flags for the target's SIMD levels. With the `header` feature, it also generates
//! the C header.
//!
//! Each `pub mod` in `src/ffi/mod.rs` becomes one section of the header, in the same order. A
//! file's `//!` comment becomes the banner of its section, and its first line is the title. A
//! fenced `c` block in that comment is copied as C code. That keeps the bound macros, which
//! cbindgen cannot generate, next to their functions.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    name_the_levels();
    #[cfg(feature = "header")]
    header::write();
}

/// Sets a `cfg` flag for the SIMD levels that the target supports. No flag is set for the small
/// build, or for a target without vector registers, such as an x86-64 kernel.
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

    /// Builds the table of contents. Each line has a section's first function and its title.
    fn contents(sections: &[String]) -> String {
        let mut table = String::from(
            "CONTENTS, with the most used sections first. Search for the function to find one.\n *",
        );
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

    /// Converts a file's `//!` comment into a C banner comment, followed by the code in its fenced
    /// `c` block.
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
