//! Files that bend their format: each gives its right picture, and `--strict` refuses the irregular ones.

use crate::readers::{bmp_of, pam, png_of, tiff_of};
use crate::{Folder, common::inputs::Rng};
use std::io::Write;

/// A file of `cases/`.
pub fn case(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/tool/cases/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// Must give `right` with a warning, and be refused by `--strict`.
fn repaired(dir: &Folder, file: &[u8], words: &str, right: &[u8]) {
    let format = if right.starts_with(b"P7") { "pam" } else { "pnm" };
    assert!(dir.says(&format!("convert - - --to {format}"), file, 0, words) == right, "{words}");
    dir.says("convert - out.pam --strict", file, 1, "cannot read");
}

#[test]
fn the_irregular_cases_are_repaired() {
    let dir = Folder::new("irregular-cases");
    for (name, right, words) in [
        ("bmp-24-bitfields-a.bmp", "pnm", "24-bit pixels should not"),
        ("bmp-alpha-all-zero-a.bmp", "pnm", "taken as opaque"),
        ("bmp-alpha-mask-bi-rgb-a.bmp", "pam", "the mask is used"),
        ("bmp-offset-ignores-masks-a.bmp", "pnm", "read from byte 66"),
        ("bmp-offset-ignores-palette-a.bmp", "pnm", "read from byte 1078"),
        ("png-no-iend-a.png", "pnm", "IEND"),
        ("png-trns-high-bits-a.png", "pam", "too many bits"),
        ("tiff-bad-next-ifd-a.tif", "pnm", "leads to no page"),
        ("tiff-bits-surplus-a.tif", "pnm", "BitsPerSample too many values"),
        ("tiff-bytecount-too-small-a.tif", "pnm", "byte count is too small"),
        ("tiff-bytecounts-absent-a.tif", "pnm", "no byte count"),
        ("tiff-duplicate-tag-a.tif", "pnm", "repeats the tag PhotometricInterpretation"),
        ("tiff-no-next-ifd-a.tif", "pnm", "ends within its last directory"),
        ("tiff-tag-types-a.tif", "pnm", "ImageWidth, ImageLength a wrong type"),
    ] {
        let stem = name.split_once('.').unwrap().0;
        repaired(&dir, &case(name), words, &case(&format!("{stem}.right.{right}")));
    }
}

#[test]
fn the_regular_cases_pass_strict() {
    let dir = Folder::new("regular-cases");
    for (name, right, words) in [
        ("dib-no-file-header-a.dib", "pnm", "dropped the resolution"),
        ("g3-digifax-header-a.g3", "pnm", "DigiFAX"),
        ("pam-comment-cr-a.pam", "pnm", "dropped the comments"),
        ("pnm-cr-then-pixel-10-a.ppm", "pnm", ""),
        ("tiff-more-channels-a.tif", "pam", "dropped the extra samples"),
        ("tiff-palette-alpha-a.tif", "pam", "dropped the palette"),
        ("tiff-thumbnail-a.tif", "pnm", "dropped 1 thumbnail"),
        ("tiff-unspecified-extra-zero-a.tif", "pnm", "dropped the extra samples"),
    ] {
        let found = dir.says(&format!("convert --strict - - --to {right}"), &case(name), 0, words);
        let stem = name.split_once('.').unwrap().0;
        assert!(found == case(&format!("{stem}.right.{right}")), "{name}");
    }
    let (fax, right) = (case("g3-digifax-header-a.g3"), case("g3-digifax-header-a.right.pnm"));
    let rows = dir.says("decompress --raw -c g3 --width 1728", &fax, 0, "DigiFAX");
    assert!(rows == right[b"P4\n1728 49\n".len()..]);
    assert!(dir.says("convert - - --to pbm", &fax.repeat(2), 0, "page 2") == right.repeat(2));
}

#[test]
fn a_bmp_is_found_without_its_offset() {
    let dir = Folder::new("irregular-bmp");
    let right = b"P6\n2 1\n255\n\x04\x05\x06\x01\x02\x03";
    for file in [
        bmp_of([2, 1], 1, 0, &[0x01_0203, 0x04_0506], &[0x80, 0, 0, 0]),
        bmp_of([2, 1], 32, 3, &[0xFF, 0xFF00, 0xFF_0000], &[4, 5, 6, 0, 1, 2, 3, 0]),
    ] {
        assert_eq!(dir.ok("convert -q --strict - - --to ppm", &file[14..]), right);
        for offset in [0, 40, 54, 58] {
            let wrong = [&file[..10], &[offset], &file[11..]].concat();
            repaired(&dir, &wrong, "within its header, masks or palette", right);
        }
    }
}

#[test]
fn the_length_of_a_pnm_decides_whether_an_lf_is_a_pixel() {
    let dir = Folder::new("irregular-pnm");
    let both = dir.ok("convert --strict - - --to pgm", &b"P5 2 1 255\r\nA".repeat(2));
    assert_eq!(both, b"P5\n2 1\n255\n\nA".repeat(2));
    repaired(&dir, b"P5\r\n2 1\r\n255\r\nAB", "is not read as a pixel", b"P5\n2 1\n255\nAB");
}

#[test]
fn alpha_is_the_extra_sample_that_says_so() {
    let dir = Folder::new("irregular-extras");
    let file = |more: &[(u16, &[u16])], data: &[u8]| {
        tiff_of(&[&[(256, &[1][..]), (257, &[1]), (258, &[8]), (262, &[0])], more].concat(), data)
    };
    let second = file(&[(277, &[3]), (338, &[0, 2])], &[1, 2, 3]);
    let found = dir.says("convert - - --to pam", &second, 0, "dropped the extra samples");
    assert_eq!(found, pam(1, 1, "GRAYSCALE_ALPHA", 255, &[254, 3]));
    let untagged = |extra| file(&[(277, &[2])], &[1, extra]);
    repaired(&dir, &untagged(9), "as alpha", &pam(1, 1, "GRAYSCALE_ALPHA", 255, &[254, 9]));
    repaired(&dir, &untagged(0), "left out", &pam(1, 1, "GRAYSCALE", 255, &[254]));
}

#[test]
fn a_strip_ends_where_the_next_part_of_the_file_starts() {
    let dir = Folder::new("irregular-counts");
    let file = |lens: &[u16], data: &[u8]| {
        let shape = [(256, &[2][..]), (257, &[2]), (258, &[8]), (259, &[32773]), (262, &[1])];
        tiff_of(&[&shape[..], &[(273, &[8, 11]), (278, &[1]), (279, lens)]].concat(), data)
    };
    for lens in [&[][..], &[3], &[0, 0], &[2, 3]] {
        repaired(&dir, &file(lens, b"\x01AB\x01CD"), "byte count", b"P5\n2 2\n255\nABCD");
    }
    dir.says("convert - out.pgm", &file(&[3, 2], b"\x01AB\x01C"), 1, "strip 2");
}

#[test]
fn no_wrong_offset_of_a_next_directory_loses_the_page() {
    let (dir, pixels) = (Folder::new("irregular-next"), Rng(6).noise(40));
    let mut file = tiff_of(&[(256, &[8]), (257, &[40]), (262, &[0])], &pixels);
    let (right, link) = ([&b"P4\n8 40\n"[..], &pixels].concat(), file.len() - 4);
    for next in 1..60_u32 {
        file[link..].copy_from_slice(&next.to_be_bytes());
        assert!(
            dir.says("convert - - --to pbm", &file, 0, "its last directory") == right,
            "{next}"
        );
    }
}

#[test]
fn no_flip_in_a_deflate_strip_changes_pixels_in_silence() {
    let (dir, pixels) = (Folder::new("irregular-deflate"), Rng(5).runs(400, 4, 9));
    let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
    // A writer may pad the strip with rows that the page lacks.
    encoder.write_all(&[&pixels[..], &[0; 40]].concat()).unwrap();
    let stream = encoder.finish().unwrap();
    let file = |stream: &[u8]| {
        tiff_of(&[(256, &[40]), (257, &[10]), (258, &[8]), (259, &[8]), (262, &[1])], stream)
    };
    let right = dir.ok("convert --strict - - --to pgm", &file(&stream));
    assert!(right.ends_with(&pixels));
    for at in 0..stream.len() {
        let mut flipped = stream.clone();
        flipped[at] ^= 1 << (at % 8);
        let output = dir.run("convert - - --to pgm", &file(&flipped));
        assert!(output.stdout == right || !output.stderr.is_empty(), "byte {at}");
    }
}

#[test]
fn a_png_chunk_with_a_wrong_checksum_is_named() {
    let dir = Folder::new("irregular-png");
    let mut info = png::Info::with_size(1, 1);
    info.trns = Some(vec![0, 7].into());
    let file = png_of(info, &[7]);
    let flipped = |name: &[u8]| {
        let mut file = file.clone();
        let at = file.windows(4).position(|bytes| bytes == name).unwrap();
        file[at + 5] ^= 1;
        file
    };
    repaired(&dir, &flipped(b"tRNS"), "its tRNS chunk", &pam(1, 1, "GRAYSCALE", 255, &[7]));
    dir.says("convert - out.pam", &flipped(b"IDAT"), 1, "its IDAT chunk has a wrong CRC");
    let right = pam(1, 1, "GRAYSCALE_ALPHA", 255, &[7, 0]);
    for lost in [1, 12, 16] {
        repaired(&dir, &file[..file.len() - lost], "IEND", &right);
    }
    let mut wrong_adler = file[..file.len() - 16].to_vec();
    *wrong_adler.last_mut().unwrap() ^= 1;
    repaired(&dir, &wrong_adler, "the checksum of its pixels", &right);
}
