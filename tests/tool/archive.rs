//! What an archive of scans needs: JPEG pages, joining and splitting, labels, fax tags and `info`.

use crate::readers::{pam, tiff_of};
use crate::{Folder, irregular::case, picture};
use std::io::Cursor;
use tiff::{decoder::Decoder, decoder::ifd::Value, tags::Tag};

/// A tag of a page, as the `tiff` crate reads it.
fn tag(file: &[u8], page: usize, tag: u16) -> Option<Value> {
    let mut decoder = Decoder::new(Cursor::new(file)).unwrap();
    decoder.seek_to_image(page).unwrap();
    decoder.find_tag(Tag::from_u16_exhaustive(tag)).unwrap()
}

fn numbers(file: &[u8], page: usize, number: u16) -> Vec<u32> {
    tag(file, page, number).map_or(Vec::new(), |value| value.into_u32_vec().unwrap())
}

/// The pixels that libtiff's `tiffcp` was given for the JPEG, Deflate and LZW files of `cases/`.
fn gradient() -> Vec<u8> {
    (0..20)
        .flat_map(|y| (0..24).flat_map(move |x| [40 + 6 * x, 30 + 8 * y, 200 - 3 * x - 2 * y]))
        .collect()
}

#[test]
fn libtiffs_codings_are_decoded() {
    let dir = Folder::new("archive-codings");
    for (name, loss) in
        [("jpeg-strips", 10), ("jpeg-rgb-tiles", 4), ("deflate-bigtiff", 0), ("lzw-planes", 0)]
    {
        let ppm = dir.ok("convert -q --strict - - --to ppm", &case(&format!("{name}.tif")));
        let pixels = ppm.strip_prefix(b"P6\n24 20\n255\n").unwrap();
        assert!(
            pixels.iter().zip(gradient()).all(|(ours, right)| ours.abs_diff(right) <= loss),
            "{name}"
        );
    }
    let mut damaged = case("jpeg-strips.tif");
    let end = damaged.windows(2).position(|marker| marker == b"\xFF\xD9").unwrap();
    damaged[end..end + 2].fill(0);
    let ppm = dir.says("convert - - --to ppm", &damaged, 0, "no end marker");
    assert!(ppm == dir.ok("convert -q - - --to ppm", &case("jpeg-strips.tif")));
    damaged[60..90].fill(0xFF);
    dir.says("convert - out.png", &damaged, 1, "strip 1: its JPEG stream");
}

#[test]
fn subsampled_chroma_and_odd_depths_are_widened() {
    let dir = Folder::new("archive-samples");
    let file = |more: &[(u16, &[u16])], data: &[u8]| {
        tiff_of(&[&[(256, &[3][..]), (257, &[1])], more].concat(), data)
    };
    let ycbcr = file(
        &[(258, &[8; 3]), (262, &[6]), (277, &[3])],
        &[10, 20, 0, 0, 128, 128, 76, 0, 0, 0, 85, 255],
    );
    let colours = [10, 10, 10, 20, 20, 20, 254, 0, 0];
    assert_eq!(dir.ok("convert - - --to pam", &ycbcr), pam(3, 1, "RGB", 255, &colours));
    let twelve = file(&[(258, &[12]), (262, &[1])], &[0x12, 0x34, 0x56, 0xFF, 0xF0]);
    assert_eq!(dir.ok("convert - - --to pgm", &twelve), b"P5\n3 1\n4095\n\x01\x23\x04\x56\x0F\xFF");
    let three = file(&[(258, &[3]), (262, &[0])], &[0b0000_1011, 0x80]);
    assert_eq!(dir.ok("convert - - --to pgm", &three), b"P5\n3 1\n7\n\x07\x05\0");
}

#[test]
fn jpeg_and_unknown_pages_are_copied() {
    let dir = Folder::new("archive-copy");
    let cmyk = [(256, &[1][..]), (257, &[1]), (258, &[16; 4]), (262, &[5]), (277, &[4])];
    dir.write("cmyk.tif", tiff_of(&cmyk, b"CcMmYyKk"));
    dir.write("jpeg.tif", case("jpeg-strips.tif"));
    dir.write("deep.pgm", b"P5\n1 1\n65535\nAB");
    dir.warns(
        "convert cmyk.tif jpeg.tif deep.pgm all.tif",
        b"",
        "CMYK is not supported, so such pages",
    );
    let all = dir.read("all.tif");
    assert!(all.starts_with(b"MM") && all.windows(8).any(|bytes| bytes == b"CcMmYyKk"));
    assert_eq!(
        [numbers(&all, 0, 262), numbers(&all, 1, 259), numbers(&all, 1, 297)],
        [&[5][..], &[7], &[1, 3]]
    );
    let pixels = |args| dir.ok(&format!("convert -q {args} - --to pnm"), b"");
    assert!(pixels("all.tif --page 2") == pixels("jpeg.tif"));
    assert_eq!(pixels("all.tif --page 3"), dir.read("deep.pgm"));
    dir.says("convert jpeg.tif cmyk.tif out.tif", b"", 1, "the other byte order");
    let cut = tiff_of(&[&cmyk[..], &[(273, &[8]), (279, &[999])]].concat(), b"");
    dir.says("convert - out.tif", &cut, 1, "strip 1: the file ends before it does");
}

#[test]
fn deflate_takes_differences_where_they_help() {
    let (dir, ppm) =
        (Folder::new("archive-deflate"), [&b"P6\n24 20\n255\n"[..], &gradient()].concat());
    let file = dir.ok("convert - - --to tif -c deflate", &ppm);
    assert_eq!([numbers(&file, 0, 259), numbers(&file, 0, 317)], [[8], [2]]);
    assert!(file.len() < ppm.len() / 3 && dir.ok("convert --strict - - --to ppm", &file) == ppm);
    dir.says("convert - out.rlk -c deflate", &ppm, 2, "a frame does not take deflate");
}

#[test]
fn files_are_joined_and_split() {
    let (dir, pages) = (
        Folder::new("archive-split"),
        [3, 4, 5].map(|rows| picture(&format!("P4\n16 {rows}\n"), 2, rows)),
    );
    dir.write("a.pbm", &pages[0]);
    dir.write("b.pbm", pages[1..].concat());
    dir.ok("convert a.pbm --dpi 300x150 b.pbm all.tif", b"");
    dir.ok("convert all.tif --dpi 300x150 same.tif", b"");
    dir.warns("convert all.tif --split --dpi 72 one.tif", b"", "the others keep their own");
    let last = dir.read("one-3.tif");
    assert_eq!(
        (numbers(&last, 0, 297), tag(&last, 0, 283)),
        (vec![2, 3], Some(Value::Rational(150, 1)))
    );
    dir.warns("convert one-3.tif one-1.tif two.tif", b"", "dropped the pages' own numbers");
    assert_eq!(numbers(&dir.read("two.tif"), 0, 297), [0, 2]);
    dir.ok("convert all.tif p%02d.png --split", b"");
    assert_eq!(dir.ok("convert -q p01.png p02.png p03.png - --to pbm", b""), pages.concat());

    dir.write("q-2.png", "precious");
    for (args, status, words) in [
        ("all.tif q.png --split", 1, "q-2.png: already exists"),
        ("a.pbm missing out.tif", 1, "missing"),
        ("a.pbm all.tif all.tif -f", 1, "is an input too"),
        ("a.pbm b.pbm out.png", 2, "takes one INPUT"),
        ("a.pbm b.pbm out.tif --page 1", 2, "take one INPUT"),
        ("all.tif - --to png --split", 2, "must be a name"),
        ("a.pbm out.tif --dpi 0", 2, "204x196"),
        ("out.tif", 2, "an INPUT and an OUTPUT"),
    ] {
        dir.says(&format!("convert {args}"), b"", status, words);
    }
}

#[test]
fn thumbnails_numbers_and_text_are_kept_or_named() {
    let (dir, file) = (Folder::new("archive-labels"), case("tiff-thumbnail-a.tif"));
    dir.warns("convert - page.png", &file, "dropped 1 thumbnail");
    let both = dir.ok("convert - - --to tif --thumbnails", &file);
    assert_eq!([numbers(&both, 1, 254), numbers(&both, 0, 297)], [&[1][..], &[0, 1]]);

    let mut file =
        tiff_of(&[(256, &[8]), (257, &[1]), (262, &[0]), (297, &[6, 9]), (315, &[0x4100])], &[1]);
    // The last entry, Artist, becomes the text "A".
    let at = file.len() - 13;
    (file[at], file[at + 4]) = (2, 2);
    let copy = dir.ok("convert - - --to tif", &file);
    assert_eq!(
        (numbers(&copy, 0, 297), tag(&copy, 0, 315)),
        (vec![6, 9], Some(Value::Ascii("A".into())))
    );
    dir.says("convert - - --to png", &file, 0, "dropped the pages' own numbers; the tag Artist");
}

#[test]
fn a_fax_has_the_tags_of_tiff_f_or_a_warning() {
    let (dir, page) = (Folder::new("archive-fax"), picture("P4 1728 4\n", 216, 4));
    let file = dir.ok("convert - - --to tif -c g3-2d --dpi 204x196", &page);
    let found = [254, 266, 292, 296, 297].map(|number| numbers(&file, 0, number));
    assert_eq!(found, [&[2][..], &[1], &[1], &[2], &[0, 1]]);
    for (flags, words) in [
        ("", "a fax needs a resolution"),
        ("--dpi 72", "72 x 72 is not a fax's"),
        ("--dpi 300", "1728 is not a fax's, which is 2592"),
    ] {
        dir.warns(&format!("convert - - --to tif -c g3 {flags}"), &page, words);
    }
}

#[test]
fn info_lists_a_tiffs_pages_and_damage() {
    let dir = Folder::new("archive-info");
    let expected = "standard input: TIFF, 1 page
       page    pixels   bits        dpi  coding  state
          1  128 x 32      1  200 x 200  g4      OK
  thumbnail     8 x 2  3 x 8          -  stored  OK
";
    assert_eq!(dir.text("info -", &case("tiff-thumbnail-a.tif")), expected);
    assert!(
        dir.text("info -", &case("tiff-duplicate-tag-a.tif"))
            .contains("irregular\n  page 1: it repeats")
    );
    let cut = tiff_of(&[(256, &[8]), (257, &[9]), (262, &[0])], &[1]);
    let list = String::from_utf8(dir.says("info -", &cut, 1, "has 1 damaged page")).unwrap();
    assert!(list.contains("page 1: strip 1: the pixels end after 1 of 9 bytes"), "{list}");
}
