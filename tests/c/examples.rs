//! The examples that need no other library, and the code samples in the manual.

use crate::common::c::{ROOT, compile};
use crate::common::{frames, inputs::Rng, run, scratch};
use std::{fs, fs::File, path::Path, process::Command};

fn output(command: &mut Command) -> String {
    String::from_utf8(run(command)).unwrap()
}

fn example(name: &str, dir: &Path) -> Command {
    Command::new(compile(&Path::new("examples").join(name), dir, &[]))
}

#[test]
fn the_demo_and_the_row_coder_verify_a_picture() {
    let dir = scratch("examples-pictures");
    let (path, pixels) = (dir.join("bands.pgm"), (0..=255).flat_map(|value| [value; 100]));
    fs::write(
        &path,
        b"P5\n# bands\n200 128\n255\n".iter().copied().chain(pixels).collect::<Vec<_>>(),
    )
    .unwrap();
    assert_eq!(
        output(example("pgm_rows.c", &dir).arg(&path)),
        "128 rows: 25600 -> 544 bytes, verified\n"
    );

    let demo = example("demo.c", &dir).get_program().to_owned();
    for (file, codecs) in
        [(None, 4), (Some(&path), 4), (Some(&Path::new(ROOT).join("Makefile")), 3)]
    {
        assert_eq!(
            output(Command::new(&demo).args(file)).matches("round trip verified").count(),
            codecs
        );
    }
}

#[test]
fn the_c_frame_is_the_rust_frame() {
    let (dir, data) = (scratch("examples-frame"), Rng(1).mixed(2_200_000));
    let program = example("frame_pipe.c", &dir).get_program().to_owned();
    let pipe = |mode, input: &[u8]| {
        fs::write(dir.join("input"), input).unwrap();
        run(Command::new(&program).arg(mode).stdin(File::open(dir.join("input")).unwrap()))
    };
    let frame = pipe("c", &data);
    assert!(frames::read(&frame).unwrap().0 == data && pipe("d", &frame) == data);
}

#[test]
fn a_screens_later_frames_take_under_a_hundredth_of_its_size() {
    let said = output(&mut example("screen_frames.c", &scratch("examples-screen")));
    let numbers: Vec<usize> =
        said.split([' ', ',', ';']).filter_map(|word| word.parse().ok()).collect();
    assert!(said.contains("verified") && matches!(numbers[..], [153_600, _, ..1536]), "{said}");
}

#[test]
fn cpp_calls_through_spans() {
    let said = output(&mut example("spans.cpp", &scratch("examples-cpp")));
    assert!(said.contains("verified") && said.contains("a cut stream: the input is truncated"));
}

/// The blocks of `text` that are fenced as `language`.
fn samples<'a>(text: &'a str, language: &str) -> Vec<&'a str> {
    text.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .collect()
}

#[test]
fn every_c_sample_in_the_manual_runs() {
    let dir = scratch("examples-manual");
    let mut pages = vec![Path::new(ROOT).join("README.md")];
    for folder in ["docs", "docs/formats"] {
        let entries =
            fs::read_dir(Path::new(ROOT).join(folder)).unwrap().map(|entry| entry.unwrap().path());
        pages.extend(
            entries.filter(|path| path.extension().is_some_and(|extension| extension == "md")),
        );
    }
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        for sample in samples(&text, "c") {
            fs::write(dir.join("sample.c"), sample).unwrap();
            run(&mut Command::new(compile(&dir.join("sample.c"), &dir, &[])));
        }
        // Rust samples run as doc tests, of the pages that lib.rs includes.
        let name = page.strip_prefix(ROOT).unwrap().display().to_string();
        assert!(
            samples(&text, "rust").is_empty() || include_str!("../../src/lib.rs").contains(&name),
            "{name}"
        );
    }
    assert_eq!(
        samples(include_str!("../../README.md"), "c"),
        [include_str!("../../examples/readme.c")]
    );
}
