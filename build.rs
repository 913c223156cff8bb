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
/// an x86-64 kernel, gets none.
fn name_the_levels() {
    let target = |key| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has = |feature| target("FEATURE").split(',').any(|enabled| enabled == feature);
    for (name, is_on) in [
        ("x86_levels", target("ARCH") == "x86_64" && has("sse2")),
        ("neon", target("ARCH") == "aarch64" && has("neon") && target("ENDIAN") == "little"),
        ("simd128", target("ARCH") == "wasm32" && has("simd128")),
    ] {
        println!("cargo::rustc-check-cfg=cfg({name})");
        if is_on {
            println!("cargo::rustc-cfg={name}");
        }
    }
}

#[cfg(feature = "header")]
mod header {
    use std::{env, fs, path::Path};

    pub fn write() {
        println!("cargo::rerun-if-changed=src/ffi");
        println!("cargo::rerun-if-changed=cbindgen.toml");
        println!("cargo::rerun-if-env-changed=RLEKIT_HEADER_OUT");
        // The tests compile C for the same target; only a build script is told which that is.
        for name in ["TARGET", "HOST"] {
            println!("cargo::rustc-env=RLEKIT_{name}={}", env::var(name).unwrap());
        }

        let index = fs::read_to_string("src/ffi/mod.rs").unwrap();
        let mut text = introduction(&index);
        text +=
            "\n#ifndef RLEKIT_H\n#define RLEKIT_H\n\n#include <stddef.h>\n#include <stdint.h>\n";
        text += "\n#ifdef __cplusplus\nextern \"C\" {\n#endif\n";
        for name in index.lines().filter_map(|l| l.strip_prefix("pub mod ")?.strip_suffix(';')) {
            text += &section(&format!("src/ffi/{name}.rs"));
        }
        text += "\n#ifdef __cplusplus\n}\n#endif\n\n#endif /* RLEKIT_H */\n";

        fs::write(Path::new(&env::var("OUT_DIR").unwrap()).join("rlekit.h"), &text).unwrap();
        if let Some(path) = env::var_os("RLEKIT_HEADER_OUT") {
            fs::write(path, &text).unwrap();
        }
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
