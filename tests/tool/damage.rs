//! Cut and damaged input: every loss is told, and `--salvage` keeps the rest.

use crate::readers::tiff_of;
use crate::{Folder, common::files, common::inputs::Rng, picture};
use rlekit::Image;

const ROW_LEN: usize = 50;

/// 400 x 60 pixels, whose rows all differ.
fn page() -> Vec<u8> {
    let mut rng = Rng(1);
    rng.noise(ROW_LEN * 60).into_iter().map(|byte| if byte < 40 { 0xF0 } else { 0 }).collect()
}

#[test]
fn a_cut_fax_stream_draws_a_warning_that_counts_its_rows() {
    let (dir, page) = (Folder::new("damage-cut"), page());
    for codec in ["mh", "g3", "g3-2d", "g4"] {
        let flags = format!("--raw -c {codec} --width 400");
        // The middle of row 31.
        let lens = [30, 31]
            .map(|rows| dir.ok(&format!("compress {flags}"), &page[..rows * ROW_LEN]).len());
        let cut = &dir.ok(&format!("compress {flags}"), &page)[..(lens[0] + lens[1]) / 2];
        let output = dir.run(&format!("decompress {flags}"), cut);
        let words = String::from_utf8(output.stderr).unwrap();
        assert!(
            words.contains("the data ends after 30 rows") && !words.contains("not needed"),
            "{words}"
        );
        assert!(output.status.success() && output.stdout == page[..30 * ROW_LEN], "{codec}");
        dir.says(&format!("decompress {flags} --strict -o out"), cut, 1, "row 31");
    }
}

#[test]
fn a_broken_fax_names_its_row_and_can_be_salvaged() {
    let (dir, page) = (Folder::new("damage-fax"), page());
    let mut stream = dir.ok("compress --raw -c mh --width 400", &page);
    let at = dir.ok("compress --raw -c mh --width 400", &page[..30 * ROW_LEN]).len();
    // No code starts with 8 zeros.
    stream[at..at + 2].copy_from_slice(&[0, 0xFF]);
    let args = "decompress --raw -c mh --width 400";
    for (height, words) in [
        ("", format!("row 31, near byte {at}")),
        ("--height 60", "--lsb-first) may be wrong".into()),
    ] {
        dir.says(&format!("{args} {height} -o out"), &stream, 1, &words);
    }
    let saved = dir.says(&format!("{args} --height 60 --salvage"), &stream, 0, "row 31");
    assert!(saved.len() == page.len() && saved[..30 * ROW_LEN] == page[..30 * ROW_LEN]);

    let tiff = tiff_of(&[(256, &[400]), (257, &[60]), (259, &[2]), (262, &[0])], &stream);
    dir.says("convert - out.png", &tiff, 1, "strip 1: row 31");
    let pbm = dir.says("convert - - --to pbm --salvage", &tiff, 0, "row 31");
    assert!(pbm == [b"P4\n400 60\n", &saved[..]].concat());
}

#[test]
fn cut_pixels_fail_unless_they_are_salvaged() {
    let (dir, pixels) = (Folder::new("damage-pixels"), Rng(2).noise(40 * 10));
    let (image, packed) =
        (Image::new(40, 10), dir.ok("compress --raw -c packbits --width 40", &pixels));
    let grey = |compression, data: &[u8]| {
        tiff_of(
            &[(256, &[40]), (257, &[10]), (258, &[8]), (259, &[compression]), (262, &[1])],
            data,
        )
    };
    let cut = |file: Vec<u8>| file[..file.len() - 100].to_vec();
    let pgm = [b"P5\n40 10\n255\n", &pixels[..]].concat();
    for (name, file) in [
        ("a.pgm", cut(pgm.clone())),
        ("a.tga", cut(files::tga(&pixels, &image))),
        ("a.tif", grey(1, &pixels[..300])),
        ("a.tif", grey(32773, &cut(packed.clone()))),
    ] {
        dir.write(name, file);
        dir.says(&format!("convert {name} out.png"), b"", 1, "--salvage keeps");
        let saved = dir.says(&format!("convert {name} - --to pgm --salvage"), b"", 0, "warning");
        assert!(
            saved.len() == pgm.len() && saved[..280] == pgm[..280] && saved.ends_with(&[0; 80]),
            "{name}"
        );
    }
    let args = "decompress --raw -c packbits --width 40 --height 10";
    dir.says(args, &cut(packed.clone()), 1, "--salvage keeps");
    let saved = dir.says(&format!("{args} --salvage"), &cut(packed), 0, "row 8");
    assert!(saved[..280] == pixels[..280] && saved.len() == 400);
    for codec in ["packbits", "pdf-rl"] {
        let args = format!("decompress --raw -c {codec}");
        dir.says(&args, b"\xFEA\x05BC", 1, "--salvage keeps");
        assert_eq!(
            dir.says(&format!("{args} --salvage"), b"\xFEA\x05BC", 0, "packet is cut"),
            b"AAA"
        );
    }
    dir.says("decompress --raw -c mod2 --salvage", b"", 2, "--salvage");
}

#[test]
fn salvage_goes_on_after_a_strip_that_is_lost() {
    let dir = Folder::new("damage-strips");
    let file = |offsets: &[u16]| {
        let strips = [(273, offsets), (278, &[1]), (279, &[2; 3])];
        let shape = [(256, &[2][..]), (257, &[3]), (258, &[8]), (259, &[32773]), (262, &[1])];
        tiff_of(&[&strips[..], &shape].concat(), b"\xFFA")
    };
    let args = "convert - - --to pgm --salvage";
    let saved = dir.says(args, &file(&[9999, 8, 9999]), 0, "strip 1: none of it decodes");
    assert_eq!(saved, b"P5\n2 3\n255\n\0\0AA\0\0");
    dir.says(args, &file(&[9999; 3]), 1, "likewise in 2 more strips");
}

#[test]
fn salvage_leaves_out_a_page_that_is_lost() {
    let (dir, pbm) = (Folder::new("damage-pages"), picture("P4\n400 9\n", ROW_LEN, 9));
    let tiff = dir.ok("convert - - --to tif", &pbm.repeat(3));
    let cut = &tiff[..tiff.len() - 20];
    dir.says("convert - out.pbm", cut, 1, "page 3: the file ends before its tags do");
    assert!(
        dir.says("convert - - --to pbm --salvage", cut, 0, "page 3: left out") == pbm.repeat(2)
    );

    // The last directory points back at the first.
    let circle = [&tiff[..tiff.len() - 4], &tiff[4..8]].concat();
    assert!(dir.says("convert - - --to pbm", &circle, 0, "leads back") == pbm.repeat(3));
    dir.says("convert - out.pbm --strict", &circle, 1, "leads back");
}
