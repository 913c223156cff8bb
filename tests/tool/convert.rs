//! What `convert` writes, what survives, and what it says about the rest.

use crate::readers::{pam, png_of};
use crate::{Folder, common::inputs::Rng, picture};
use png::{BitDepth, ColorType, Info, PixelDimensions, Unit};
use std::io::Cursor;
use tiff::{decoder::Decoder, decoder::ifd::Value, tags::Tag};

fn pbm(height: usize) -> Vec<u8> {
    picture(&format!("P4\n400 {height}\n"), 50, height)
}

#[test]
fn pixels_of_every_kind_survive_every_output() {
    let dir = Folder::new("convert-kinds");
    let mut files = vec![("pbm", pbm(30)), ("pam", pam(3, 1, "GRAYSCALE", 3, &[0, 3, 2]))];
    for (kind, channels) in [("GRAYSCALE", 1), ("GRAYSCALE_ALPHA", 2), ("RGB", 3), ("RGB_ALPHA", 4)]
    {
        for (max, bytes) in [(255, 1), (65535, 2)] {
            files.push(("pam", pam(101, 90, kind, max, &Rng(1).mixed(9090 * channels * bytes))));
        }
    }
    for (suffix, file) in files {
        for output in ["png", "tif", "tif -c stored", "tif -c deflate", "rlk", "rlk -c mod2"] {
            let converted = dir.ok(&format!("convert - - --to {output}"), &file);
            assert!(dir.ok(&format!("convert - - --to {suffix}"), &converted) == file, "{output}");
        }
    }
    let frame = dir.ok("convert - - --to rlk -c g4", &pbm(30));
    assert!(dir.ok("decompress", &frame) == pbm(30) && dir.text("info -", &frame).contains("g4"));
}

#[test]
fn a_tiff_has_the_codec_that_was_named_and_all_the_pages() {
    let (dir, pages) = (Folder::new("convert-pages"), [pbm(30), pbm(7), pbm(1)]);
    dir.write("in.pbm", pages.concat());
    for (flags, compression) in
        [("", 4), ("-c g3", 3), ("-c g3-2d", 3), ("-c mh", 2), ("-c packbits", 32773)]
    {
        dir.ok(&format!("convert -qf in.pbm out.tif {flags}"), b"");
        let mut decoder = Decoder::new(Cursor::new(dir.read("out.tif"))).unwrap();
        decoder.seek_to_image(2).unwrap();
        assert_eq!(decoder.get_tag_u32(Tag::Compression).unwrap(), compression);
        assert_eq!(decoder.get_tag_u16_vec(Tag::Unknown(297)).unwrap(), [2, 3]);
        assert!(dir.ok("convert --strict out.tif - --to pnm", b"") == pages.concat());
    }
    assert!(dir.ok("convert out.tif - --to pbm --page 2", b"") == pages[1]);
    dir.says("convert out.tif out.png", b"", 1, "has 3 pages, and a PNG holds one");
    dir.says("convert out.tif out.png --page 4", b"", 1, "there is no page 4");
}

#[test]
fn palette_resolution_and_profile_survive_or_are_named() {
    let dir = Folder::new("convert-kept");
    let mut info = Info::with_size(3, 1);
    (info.color_type, info.bit_depth) = (ColorType::Indexed, BitDepth::Four);
    info.palette = Some((0..48).collect());
    info.pixel_dims = Some(PixelDimensions { xppu: 8031, yppu: 3858, unit: Unit::Meter });
    info.icc_profile = Some(b"a profile".into());
    let png = png_of(info.clone(), &[0x12, 0xF0]);

    let tiff = dir.ok("convert - - --to tif", &png);
    let mut decoder = Decoder::new(Cursor::new(&tiff)).unwrap();
    let resolution = [Tag::XResolution, Tag::YResolution].map(|tag| decoder.get_tag(tag).unwrap());
    assert_eq!(resolution, [Value::Rational(204, 1), Value::Rational(98, 1)]);
    let mut back =
        png::Decoder::new(Cursor::new(dir.ok("convert - - --to png", &tiff))).read_info().unwrap();
    assert_eq!(back.next_row().unwrap().unwrap().data(), [0x12, 0xF0]);
    let (found, dots) = (back.info(), back.info().pixel_dims.unwrap());
    assert_eq!((&found.palette, &found.icc_profile), (&info.palette, &info.icc_profile));
    assert_eq!((dots.xppu, dots.yppu, dots.unit), (8031, 3858, Unit::Meter));

    let lost =
        "dropped the palette (each pixel keeps its colour); the resolution; the colour profile";
    assert_eq!(
        dir.says("convert - - --to pnm", &png, 0, lost),
        b"P6\n3 1\n255\n\x03\x04\x05\x06\x07\x08-./"
    );
    dir.says("convert - - --to rlk", &png, 0, lost);
    info.trns = Some(vec![9; 16].into());
    let clear = png_of(info.clone(), &[0x12, 0xF0]);
    let back = png::Decoder::new(Cursor::new(dir.ok("convert - - --to png", &clear))).read_info();
    assert_eq!(back.unwrap().info().trns, info.trns);
    dir.says("convert - - --to tif", &clear, 0, "dropped the palette");
    dir.says("convert - - --to ppm", &clear, 0, "dropped the transparency");
    info.uncompressed_latin1_text.push(png::text_metadata::TEXtChunk::new("Author", "someone"));
    dir.says("convert - - --to png", &png_of(info, &[0; 2]), 0, "dropped the text");
}

#[test]
fn pixels_change_only_in_ways_that_can_be_undone() {
    let dir = Folder::new("convert-changes");
    let (black_white, grey, colour) =
        (b"P6 2 1 255\n\0\0\0\xFF\xFF\xFF", b"P6 1 1 255\naaa", b"P6 1 1 255\nabc");
    let fax = dir.ok("convert - - --to tif -c g4", black_white);
    assert_eq!(dir.ok("convert - - --to pnm", &fax), b"P4\n2 1\n\x80");
    assert_eq!(dir.ok("convert - - --to pgm", &fax), b"P5\n2 1\n255\n\0\xFF");
    assert_eq!(dir.ok("convert - - --to pgm", grey), b"P5\n1 1\n255\na");
    dir.says("convert - out.tif -c g4", grey, 1, "other pixels than black and white");
    dir.says("convert - out.pbm", grey, 1, "other pixels than black and white");
    dir.says("convert - out.pgm", colour, 1, "it has colours");
    let png = dir.says("convert - - --to png", b"P2 2 1 1000 1000 500", 0, "scaled to 0 to 65535");
    assert_eq!(dir.ok("convert - - --to pgm", &png), b"P5\n2 1\n65535\n\xFF\xFF\x80\0");
}

#[test]
fn wrong_requests_are_explained() {
    let dir = Folder::new("convert-wrong");
    dir.write("in.pbm", pbm(1));
    dir.write("old.png", "precious");
    for (args, status, words) in [
        ("in.pbm out", 2, "or use --to"),
        ("in.pbm out.jpg", 2, "does not write JPEG"),
        ("in.pbm out.png -c g4", 2, "-c is for TIFF and frames"),
        ("in.pbm out.tif -c raster", 2, "and not raster"),
        ("in.pbm old.png", 1, "already exists"),
        ("in.pbm in.pbm -f", 1, "is an input too"),
        ("old.png out.tif", 1, "is not a PNG, TIFF, BMP, TGA, PNM or rlekit frame"),
        ("- old.png -f", 1, "is empty"),
    ] {
        dir.says(&format!("convert {args}"), b"", status, words);
    }
    assert_eq!(dir.read("old.png"), b"precious");
}
