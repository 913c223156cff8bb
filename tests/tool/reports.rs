//! `info`, `compare` and `--help`.

use crate::{Folder, picture};
use serde_json::{Value, json};

fn codec<'a>(file: &'a Value, name: &str) -> Option<&'a Value> {
    file["codecs"].as_array().unwrap().iter().find(|codec| codec["codec"] == name)
}

#[test]
fn info_adds_up_the_blocks() {
    let dir = Folder::new("info");
    let frame = dir.ok("compress -c mod2", &vec![0; 3 << 20]);
    let expected = "\
standard input: 1 frame, format version 1, checksums OK
  codec  blocks  compressed   original  ratio
  mod2        2         107  3,145,728   0.0%
  total       2         140  3,145,728   0.0%
";
    assert_eq!((&dir.text("info -", &frame)[..], frame.len()), (expected, 140));
}

#[test]
fn compare_reads_pictures_as_pixels_and_the_rest_as_bytes() {
    let (dir, pixels) = (Folder::new("compare"), picture("", 120, 10));
    let mut png = Vec::new();
    let mut encoder = png::Encoder::new(&mut png, 40, 10);
    encoder.set_color(png::ColorType::Rgb);
    encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
    dir.write("a.png", &png);
    dir.write("b.ppm", picture("P6 40 10 255\n", 120, 10));
    dir.write("c\"", &pixels);

    let files: Value =
        serde_json::from_slice(&dir.ok("compare --json a.png b.ppm c\"", b"")).unwrap();
    let raster = dir.ok("compress --raw -c raster --width 40 --channels 3", &pixels);
    for file in [&files[0], &files[1]] {
        assert_eq!(file["picture"], json!({ "width": 40, "height": 10, "channels": 3, "bits": 8 }));
        assert_eq!(codec(file, "raster").unwrap()["bytes"], raster.len());
        assert!(codec(file, "g4").is_none());
    }
    assert_eq!((&files[2]["file"], &files[2]["bytes"]), (&json!("c\""), &json!(1200)));
    assert!(codec(&files[2], "raster").is_none());
    assert!(codec(&files[2], "mespotine").unwrap()["decode_mb_per_s"].as_f64().unwrap() > 0.0);

    dir.write("cut.png", &png[..60]);
    dir.says("compare cut.png", b"", 1, "cut.png: cannot read the PNG");
}

#[test]
fn compare_opens_what_convert_does_and_has_yardsticks() {
    let (dir, ppm) = (Folder::new("compare-files"), picture("P6 40 10 255\n", 120, 10));
    dir.write("a.ppm", &ppm);
    for name in ["a.png", "a.tif", "a.rlk"] {
        dir.ok(&format!("convert a.ppm {name}"), b"");
    }
    let files: Value =
        serde_json::from_slice(&dir.ok("compare --json a.ppm a.png a.tif a.rlk", b"")).unwrap();
    for file in files.as_array().unwrap() {
        let name = file["file"].as_str().unwrap();
        assert_eq!(
            (&file["bytes"], &file["file_bytes"]),
            (&json!(1200), &json!(dir.read(name).len()))
        );
        assert_eq!(file["compress_differs"], name != "a.ppm");
        let yardsticks = file["yardsticks"].as_array().unwrap();
        let png = yardsticks.iter().find(|row| row["codec"] == "PNG").unwrap();
        assert_eq!((&png["bytes"], yardsticks.len()), (&json!(dir.read("a.png").len()), 2));
    }
    let table = dir.text("compare -", &dir.read("a.tif"));
    let own_size = format!("the file has {} bytes", dir.read("a.png").len());
    assert!(table.contains("(deflate)") && table.contains("keeps the file's own bytes"), "{table}");
    assert!(dir.text("compare a.png", b"").contains(&own_size));

    let table = dir.says("compare -", b"II*\0 and then no TIFF", 0, "comparing its bytes instead");
    assert!(table.starts_with(b"standard input: 21 bytes\n"));
}

#[test]
fn compare_lines_up_its_table() {
    let table = Folder::new("table").text("compare -", &picture("P4 400 10\n", 50, 10));
    let rows: Vec<_> = table.lines().skip(1).collect();
    assert!(rows.iter().all(|row| row.len() == rows[0].len() && row.len() <= 80), "{table}");
    assert!(table.contains("  g4 ") && rows[1..].iter().all(|row| row.contains('#')), "{table}");
}

#[test]
fn help_has_examples() {
    let dir = Folder::new("help");
    for args in ["--help", "compress --help"] {
        assert!(dir.text(args, b"").contains("Examples:\n  rlekit compress"));
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let (dir, name) = (Folder::new("escapes"), "a\x1B[2J\u{9B}\x07");
    dir.write(name, dir.ok("compress", b"text"));
    dir.write("type.pam", "P7\nWIDTH 1\nHEIGHT 1\nDEPTH 1\nMAXVAL 9\nTUPLTYPE \x1B[2J\nENDHDR\n\0");
    for args in [
        "info @",
        "compare @",
        "compare --json @",
        "convert @ o.png",
        "-v @",
        "-c @",
        "--@",
        "convert type.pam o.png",
    ] {
        let output = dir.run(&args.replace('@', name), b"");
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            said.contains("[2J") && !said.contains(['\x1B', '\u{9B}', '\x07']),
            "{args}: {said:?}"
        );
    }
}
