//! `--raw`.

use crate::common::files::encoded;
use crate::{Folder, picture};
use rlekit::Image;
use rlekit::internals::{Input, Params, TABLE};

#[test]
fn every_codec_round_trips_its_bare_bytes() {
    let (dir, pixels) = (Folder::new("raw"), picture("", 96, 20));
    for entry in TABLE {
        let (width, height) = match entry.input {
            Input::Bytes => ("", ""),
            Input::Picture => ("--width 96", "--height 20"),
            Input::Fax(_) => ("--width 768 --lsb-first --byte-align", ""),
        };
        let stream = dir.ok(&format!("compress --raw -c {} {width}", entry.name), &pixels);
        let back = dir
            .ok(&format!("decompress --raw -c {} {width} {height} --strict", entry.name), &stream);
        assert!(back == pixels, "{}", entry.name);
    }
    for flags in [
        "dicom --width 16 --channels 3 --sample-bytes 2",
        "tga --width 24 --channels 4",
        "mespotine-filtered --width 48 --sample-bytes 2",
        "mespotine-filtered --width 768 --bilevel",
        "raster --width 768 --bilevel",
        "packbits --width 96 --lsb-first",
    ] {
        let stream = dir.ok(&format!("compress --raw -c {flags}"), &pixels);
        assert!(
            dir.ok(&format!("decompress --raw -c {flags} --height 20"), &stream) == pixels,
            "{flags}"
        );
    }
}

#[test]
fn work_by_rows_gives_the_bytes_of_one_call() {
    let (dir, image) = (Folder::new("raw-rows"), Image::new(1000, 2200));
    let pixels = picture("", image.width, 100).repeat(22);
    for entry in
        TABLE.iter().filter(|entry| ["g3-2d", "packbits", "tga", "pcx"].contains(&entry.name))
    {
        let image = if entry.is_fax() { Image::bilevel(8000, 2200) } else { image };
        let params = Params::new(pixels.len(), Some(image));
        let mut work = vec![0; (entry.work_size)(&params).unwrap()];
        let whole =
            encoded((entry.bound)(&params), |dst| (entry.encode)(&pixels, dst, &params, &mut work));
        let flags = format!("--raw -c {} --width {}", entry.name, image.width);
        assert!(dir.ok(&format!("compress {flags}"), &pixels) == whole, "{flags}");
        dir.says(&format!("compress {flags} -o out"), &pixels[1..], 1, "are not whole rows");
    }
    let tall = pixels.repeat(8);
    let stream = dir.ok("compress --raw -c raster-fast --width 1000", &tall);
    assert!(dir.ok("decompress --raw -c raster-fast", &stream) == tall);
}

#[test]
fn the_bytes_are_the_codecs_own() {
    let dir = Folder::new("raw-bytes");
    assert_eq!(&dir.ok("compress --raw -c mespotine", b"AAAABBCCCDB")[32..], b"A\x03BBC\x02DB");
    assert_eq!(dir.ok("compress --raw -c mespotine-bits", &[0; 20]), [0xF9, 0x83, 0]);
    assert_eq!(dir.ok("compress --raw -c packbits --width 3", b"AAAAAA"), b"\xFEA\xFEA");
    assert_eq!(dir.ok("decompress --raw -c packbits --size 3", b"\xFEA\0"), b"AAA");
    assert_eq!(dir.ok("compress --raw -c mh --width 8", &[0b0011_1000]), [0b0111_1010, 0]);
    assert_eq!(
        dir.ok("compress --raw -c mh --width 8 --white-is-1", &[0b1100_0111]),
        [0b0111_1010, 0]
    );
    dir.write("data", "AAAA");
    dir.ok("compress --raw -c mod2 data", b"");
    assert_eq!(dir.read("data.mod2"), b"\x03AAA\x80");
}

#[test]
fn flags_that_do_not_fit_are_explained() {
    let dir = Folder::new("raw-flags");
    dir.says("compress --raw", b"", 2, "--codec");
    dir.says("compress --width 8", b"", 2, "--raw");
    dir.says("compress -c rlt", b"", 2, "rlt needs --raw");
    dir.says("compress --raw -c g4", b"", 2, "g4 needs --width");
    dir.says("decompress --raw -c tga --width 8", b"", 2, "tga needs --height");
    dir.says("compress --raw -c mod2 --byte-align", b"", 2, "none of the fax flags");
    dir.says(
        "compress --raw -c tga --width 8 -o out",
        &[0; 20],
        1,
        "20 bytes are not whole rows of 8",
    );
    dir.says("compress --raw -c bmp-rle4 --width 2", &[1, 16], 1, "pixels below 16");
    dir.says("compress --raw -c dicom --width 1 --channels 16", &[0; 16], 1, "at most 15 bytes");
    dir.says("compress --raw -c g4 --width 7", &[1], 0, "bits that pad its rows are set");
    for args in [
        "compress --raw -c g4 --width 8",
        "decompress --raw -c g4 --width 8",
        "decompress --raw -c mespotine",
    ] {
        dir.says(args, b"", 1, "standard input: is empty");
    }
}

#[test]
fn sizes_are_checked_and_repairs_are_told() {
    let dir = Folder::new("raw-sizes");
    let bomb = [&[33][..], &[7; 33], &[0; 4]].concat();
    dir.says("decompress --raw -c mod2 -o out", &bomb, 1, "claims to hold 2147483649 bytes");
    dir.says(
        "decompress --raw -c mod2 --size 5",
        b"\x03AAA\x80",
        1,
        "decodes to 4 bytes, not the 5",
    );
    dir.says("decompress --raw -c mod2 --size 3", b"\x03AAA\x80", 1, "more than the 3 bytes");

    let padded = [&b"\xFEA"[..], &[0; 40]].concat();
    dir.says(
        "decompress --raw -c packbits --size 3",
        &padded,
        0,
        "the last 40 bytes were not needed",
    );

    let two_rows = dir.ok("compress --raw -c g4 --width 8", &[0xF0, 0x0F]);
    let args = "decompress --raw -c g4 --width 8 --height 3";
    assert_eq!(dir.says(args, &two_rows, 0, "the data ends after 2 rows"), [0xF0, 0x0F, 0]);
    dir.says(&format!("{args} --strict"), &two_rows, 1, "strict mode refuses");
}
