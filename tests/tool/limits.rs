//! Small inputs that claim much, and large ones, with little memory.

use crate::common::{files, inputs::Rng};
use crate::readers::{bmp_of, png_of};
use crate::{Folder, picture};
use rlekit::{Image, bmp};
use std::{fs::File, process::Command, process::Output};

/// Runs a shell's line, in which `rlekit` has this much address space.
fn within(kilobytes: u32, dir: &Folder, line: &str) -> Output {
    let script = format!("rlekit() (ulimit -v {kilobytes}; exec \"$0\" \"$@\"); {line}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_rlekit")]).current_dir(&dir.0).output().unwrap()
}

/// In 500 MB, the line must exit with `status`, say `words` and leave no file. Gives its output.
fn capped(dir: &Folder, line: &str, status: i32, words: &str) -> String {
    let (before, output) = (dir.names(), within(500_000, dir, line));
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(status) && errors.contains(words), "{line}: {errors}");
    assert_eq!(dir.names(), before, "{line}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn a_fax_page_need_not_fit_in_memory_but_must_be_believed() {
    let dir = Folder::new("limits-fax");
    dir.write("white", [0xFF; 1000]);
    let fax = "rlekit decompress --raw -c g4 white";
    let claim = "claims to hold 16777216000 bytes, which is more than 1 GiB";
    capped(&dir, &format!("{fax} --width 16777216 -o out"), 1, claim);
    capped(&dir, &format!("{fax} --width 16777217 -o out"), 1, "the limit is 16,777,216");
    let count = capped(&dir, &format!("{fax} --width 600000 --stdout | wc -c"), 0, "no end mark");
    assert_eq!(count.trim(), "600000000");
}

#[test]
fn a_codec_that_sorts_refuses_before_it_has_read_everything() {
    let dir = Folder::new("limits-sort");
    File::create(dir.0.join("sparse")).unwrap().set_len(1 << 32).unwrap();
    let limit = "blocksort takes at most 268,435,456 bytes, and this is";
    capped(&dir, "rlekit compress --raw -c blocksort sparse", 1, &format!("{limit} 4,294,967,296"));
    capped(&dir, "rlekit compress --raw -c blocksort -o out < /dev/zero", 1, limit);
    std::fs::remove_file(dir.0.join("sparse")).unwrap();
}

#[test]
fn a_picture_that_cannot_be_held_is_refused() {
    let dir = Folder::new("limits-pictures");
    let png = png_of(png::Info::with_size(1, 1), &[0]);
    let mut huge = Vec::new();
    let mut writer = png::Encoder::new(&mut huge, 30_000, 30_000).write_header().unwrap();
    writer.write_chunk(png::chunk::IDAT, &png[41..png.len() - 16]).unwrap();
    drop(writer);
    dir.write("huge.png", huge);
    dir.write("large.pgm", "P5 30000 30000 255\n");
    dir.write("vast.pgm", "P5 3000000 3000000 255\n");
    for command in ["compare huge.png", "convert huge.png out.tif"] {
        capped(&dir, &format!("rlekit {command}"), 1, "claims to be 30000 x 30000");
    }
    capped(&dir, "rlekit convert large.pgm out.png", 1, "not enough memory for 900,000,000 bytes");
    capped(&dir, "rlekit convert vast.pgm out.png --salvage", 1, "which is more than 1 GiB");
}

#[test]
fn no_change_to_a_header_makes_convert_crash() {
    let (dir, pixels) = (Folder::new("limits-headers"), picture("", 12, 4));
    let ppm = [b"P6 4 4 255\n", &pixels[..]].concat();
    let files = [
        dir.ok("convert - - --to tif", &ppm),
        dir.ok("convert - - --to tif", &picture("P4 96 4\n", 12, 4)),
        bmp_of([4, 3], 32, 3, &[0xFF, 0xFF00, 0xFF_0000], &pixels),
        files::bmp(&pixels, &Image::new(12, 4), bmp::Depth::Rle4),
        files::tga(&pixels, &Image::new(3, 4).with_samples(4, 8)),
    ];
    let mut rng = Rng(3);
    for file in files.iter().cycle().take(300) {
        let (mut changed, dice) = (file.clone(), rng.noise(2));
        changed[usize::from(dice[0]) % file.len()] = [0, 1, 2, 16, 0xFF][usize::from(dice[1]) % 5];
        dir.write("a.tga", &changed);
        let output = within(40_000, &dir, "rlekit convert a.tga /dev/null --to tif");
        assert!(matches!(output.status.code(), Some(0 | 1)), "{changed:?}: {output:?}");
    }
}
