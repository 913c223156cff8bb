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

/// A TIFF whose pages are 8 x `rows`, with a strip for each row. All share one list of strips, and all
/// strips the same `len` bytes. Each page also has a tag of its own.
fn shared_strips(pages: u32, rows: u32, len: u32) -> Vec<u8> {
    let (data_at, first) = (8 + 8 * rows, 8 + 8 * rows + len);
    let mut file = [*b"II*\0", first.to_le_bytes()].concat();
    file.extend(
        [data_at, len].iter().flat_map(|number| number.to_le_bytes().repeat(rows as usize)),
    );
    file.resize(first as usize, 0);
    for page in 0..pages {
        let lists = if rows == 1 { [data_at, len] } else { [8, 8 + 4 * rows] };
        let scalars =
            [(256, 8), (257, rows), (259, 32773), (262, 0), (266, 2), (278, 1), (40000 + page, 0)];
        let entries = scalars.map(|(tag, value)| [tag | 4 << 16, 1, value]);
        let lists = [[273 | 4 << 16, rows, lists[0]], [279 | 4 << 16, rows, lists[1]]];
        file.extend(9_u16.to_le_bytes());
        file.extend(entries.iter().chain(&lists).flatten().flat_map(|number| number.to_le_bytes()));
        file.extend(if page + 1 < pages { file.len() as u32 + 4 } else { 0 }.to_le_bytes());
    }
    file
}

#[test]
fn work_stays_in_proportion_to_the_file() {
    let dir = Folder::new("limits-shared");
    for file in [shared_strips(1, 50_000, 400_000), shared_strips(5000, 50_000, 2)] {
        dir.says("convert - out.tif", &file, 1, "share their bytes past the limit");
    }
    let output = dir.run("convert - - --to pbm", &shared_strips(5000, 1, 2));
    assert!(output.stdout == b"P4\n8 1\n\0".repeat(5000) && output.stderr.len() < 2000);
    assert!(output.stderr.ends_with(b"and perhaps more\n"));
}

#[test]
fn too_many_pages_and_too_long_a_row_are_refused() {
    let dir = Folder::new("limits-pages");
    dir.write("many.pbm", b"P4 1 1\n\0".repeat(1_000_001));
    capped(&dir, "rlekit convert many.pbm out.tif", 1, "more than 1,000,000 pages");
    dir.write("wide.pgm", "P5 150000000 1 255\n");
    File::options().write(true).open(dir.0.join("wide.pgm")).unwrap().set_len(150_000_019).unwrap();
    capped(&dir, "rlekit convert wide.pgm out.png", 1, "the limit is 67,108,864 bytes");
    std::fs::remove_file(dir.0.join("wide.pgm")).unwrap();
}
