//! Compressing into frames and back.

use crate::common::{frames, inputs::Rng};
use crate::{Folder, picture};
use rlekit::{frame::Codec, internals::TABLE};

#[test]
fn every_codec_round_trips_a_file_that_suits_it() {
    let dir = Folder::new("codecs");
    for (entry, codec) in TABLE.iter().filter_map(|entry| Some((entry, entry.codec?))) {
        let header = if entry.is_fax() { "P4 3200 20\n" } else { "P5 400 20 15\n" };
        let file =
            [header.as_bytes(), &[[0; 200], [15; 200]].concat()[50..].repeat(23)[..8000]].concat();
        let file = if entry.is_fax() {
            file.iter().map(|&byte| if byte == 15 { 255 } else { byte }).collect()
        } else {
            file
        };
        let frame = dir.ok(&format!("compress -c {}", entry.name), &file);
        assert_eq!(frames::read(&frame).unwrap().1.last(), Some(&codec));
        assert!(dir.ok("decompress", &frame) == file, "{}", entry.name);
    }
}

#[test]
fn pictures_are_recognised_and_come_back_exactly() {
    let dir = Folder::new("pictures");
    let pam = "P7\r\n# made by hand\r\nHEIGHT 30\r\nWIDTH 50\r\nDEPTH 4\r\nMAXVAL 1000\r\nTUPLTYPE RGB_ALPHA\r\nENDHDR\r\n";
    for (header, row_len, shape) in [
        ("P4\n397 30\n", 50, "397 x 30, 1 channel of 1 bit"),
        ("P5 50 30 255 ", 50, "50 x 30, 1 channel of 8 bits"),
        ("P5\n# one\n050\t# two 9\n\n30\n15# three\n", 50, "50 x 30, 1 channel of 8 bits"),
        ("P5\r50 30\r255\r", 50, "50 x 30, 1 channel of 8 bits"),
        ("P6\r\n50 30\r\n65535\r\n", 300, "50 x 30, 3 channels of 16 bits"),
        (pam, 400, "50 x 30, 4 channels of 16 bits"),
    ] {
        let one = picture(header, row_len, 30);
        for (file, pictures) in
            [(one.clone(), 1), ([&one[..], b"\ntrailing"].concat(), 1), (one.repeat(2), 2)]
        {
            let frame = dir.ok("compress", &file);
            assert!(dir.ok("decompress", &frame) == file, "{header}");
            assert_eq!(dir.text("info -", &frame).matches(shape).count(), pictures, "{header}");
        }
    }
}

#[test]
fn what_only_resembles_a_picture_comes_back_too() {
    let dir = Folder::new("resembles");
    let whole = picture("P5 50 30 255\n", 50, 30);
    let mut files: Vec<_> = [1, 2, 5, 12, 13, 40, 63, 1000].map(|len| whole[..len].to_vec()).into();
    let odd = [
        "P5 0 0 255\n",
        "P5 50 30 0\n",
        "P2 50 30 255\n",
        "P6 99999999999 99999999999 255\n",
        "P5 1 99999999999999999999999 255\n",
        "P7\nWIDTH 5\nHEIGHT 5\nDEPTH 60\nMAXVAL 255\nENDHDR\n",
        "P7\nENDHDR\n",
        "P5 #",
    ];
    files.extend(odd.map(|header| picture(header, 50, 30)));
    for file in files {
        assert!(dir.ok("decompress", &dir.ok("compress", &file)) == file);
    }
    let frame = dir.says("compress -c raster", b"text", 0, "so coded as bytes");
    assert_eq!(dir.ok("decompress", &frame), b"text");
    dir.says("compress -c g4 -o out", &whole, 1, "it needs 1-bit pixels");
}

#[test]
fn a_picture_codec_that_is_not_used_says_why() {
    let dir = Folder::new("unused");
    for (codec, file, words) in [
        (
            "g4",
            picture("P4 397 30\n", 50, 30),
            "bits that pad its rows, some of which are set, so 30 of 30 rows are stored",
        ),
        ("bmp-rle4", b"P5 2 1 255\n\x01\x10".to_vec(), "cannot keep pixels above 15"),
        (
            "raster",
            picture("P5 1048577 1 255\n", 99, 1),
            "1,048,577 pixels wide, and the limit is 1,048,576",
        ),
        (
            "raster",
            b"P2 2 1 255\n1 2\n".to_vec(),
            "this PGM as a picture: its pixels are written as text",
        ),
        ("raster", picture("P5 50 30 255\n", 49, 1), "lacks 30 rows"),
        ("raster", b"P5 50 30".to_vec(), "a PNM header that is cut or wrong"),
        ("raster", vec![], "is empty"),
    ] {
        let frame = dir.says(&format!("compress -c {codec}"), &file, 0, words);
        assert!(dir.ok("decompress", &frame) == file);
    }
}

#[test]
fn the_default_codec_follows_the_data() {
    let dir = Folder::new("default");
    let words: Vec<u8> =
        (0..40_000).flat_map(|i| format!("{} ", i * i % 977).into_bytes()).collect();
    for (file, codec) in [
        (words, Codec::Blocksort),
        (vec![0; 200_000], Codec::Mespotine),
        (Rng(1).noise(200_000), Codec::Stored),
        (picture("P6 100 50 255\n", 300, 50), Codec::Raster),
    ] {
        assert_eq!(frames::read(&dir.ok("compress", &file)).unwrap().1.last(), Some(&codec));
    }
}

#[test]
fn the_output_is_the_same_on_any_number_of_threads() {
    let (dir, file) = (Folder::new("threads"), Rng(2).mixed(1 << 20).repeat(11));
    let frame = dir.ok("compress -c mespotine --threads 1", &file);
    for threads in [2, 5] {
        assert!(dir.ok(&format!("compress -c mespotine -T {threads}"), &file) == frame);
        assert!(dir.ok(&format!("decompress -T {threads}"), &frame) == file);
    }
}

#[test]
fn a_damaged_frame_is_named_and_leaves_no_output() {
    let dir = Folder::new("damaged");
    let frame = dir.ok("compress -c stored", b"some data");
    let changed = |at: usize| [&frame[..at], &[frame[at] ^ 2], &frame[at + 1..]].concat();
    for (file, cause) in [
        (changed(35), "block 1: checksum mismatch"),
        (changed(4), "unknown format version"),
        (frame[..frame.len() - 28].to_vec(), "block 2: the input is truncated"),
        ([&frame[..], b"junk"].concat(), "other data follows"),
        (vec![], "is empty"),
    ] {
        dir.write("bad.rlk", file);
        for command in ["decompress", "info"] {
            dir.says(&format!("{command} bad.rlk"), b"", 1, &format!("bad.rlk: {cause}"));
        }
    }
    assert_eq!(dir.ok("decompress", &frame.repeat(2)), b"some datasome data");
}

#[test]
fn version_1_of_raster_is_written_as_release_1_0_wrote_it() {
    let (dir, stored) = (Folder::new("version-1"), include_bytes!("../stored/1.0/ppm.raster.rlk"));
    let file = include_bytes!("../stored/1.0/ppm");
    assert!(dir.ok("compress -c raster --raster-v1", file) == stored);
    assert!(dir.ok("compress -c raster", file) != stored);
    let (stream, pixels) =
        (include_bytes!("../stored/1.0/grey.raster"), include_bytes!("../stored/1.0/grey"));
    let width = rlekit::raster::info(stream).unwrap().image.width;
    assert!(
        dir.ok(&format!("compress --raw -c raster --raster-v1 --width {width}"), pixels) == stream
    );
}
