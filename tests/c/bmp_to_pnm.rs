//! Builds and runs `examples/bmp_to_pnm.c`.

use crate::common::files;
use crate::common::{c, data::parse_picture, inputs::Rng, run, scratch};
use rlekit::{Image, bmp::Depth};
use std::{fs, path::Path, process::Command};

/// Builds the example, and gives a function from a file's bytes to the command that converts it.
fn converter(name: &str) -> impl Fn(&[u8]) -> Command {
    let dir = scratch(name);
    let program = c::compile(Path::new("examples/bmp_to_pnm.c"), &dir, &[]);
    move |file| {
        fs::write(dir.join("in.bmp"), file).unwrap();
        let mut command = Command::new(&program);
        command.arg(dir.join("in.bmp"));
        command
    }
}

#[test]
fn converts_both_depths() {
    let convert = converter("bmp_to_pnm-good");
    let image = Image::new(301, 17);
    for (depth, mask) in [(Depth::Rle8, 255), (Depth::Rle4, 15)] {
        let indices: Vec<_> = Rng(1).mixed(301 * 17).iter().map(|index| index & mask).collect();
        let ppm = run(&mut convert(&files::bmp(&indices, &image, depth)));
        let colours = indices.into_iter().flat_map(files::colour).collect();
        assert_eq!(parse_picture(&ppm), (image.with_samples(3, 8), colours));
    }
}

#[test]
fn says_what_is_wrong_with_a_file() {
    let convert = converter("bmp_to_pnm-bad");
    let good = files::bmp(&[1; 12], &Image::new(4, 3), Depth::Rle8);
    let with =
        |at: usize, field: u32| [&good[..at], &field.to_le_bytes(), &good[at + 4..]].concat();
    for (file, reason) in [
        (good[..53].to_vec(), "not a BMP"),
        (with(30, 0), "not an RLE8"),
        (with(10, u32::MAX), "offset"),
        (with(14, u32::MAX), "offset"),
        (with(22, -3_i32 as u32), "height"),
        (good[..good.len() - 7].to_vec(), "truncated"),
    ] {
        let output = convert(&file).output().unwrap();
        assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0));
        assert!(String::from_utf8(output.stderr).unwrap().contains(reason), "{reason}");
    }
}
