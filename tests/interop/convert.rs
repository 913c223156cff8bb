//! `rlekit convert` against netpbm, libtiff and Pillow, and against the samples' own hashes.

use crate::common::{data, run, scratch};
use std::path::{Path, PathBuf};
use std::{collections::HashMap, process::Command};

/// Runs a line of bash in `dir`, with the tool as `rlekit` and `file` as `$1`.
pub fn shell(dir: &Path, line: &str, file: &Path) -> Vec<u8> {
    let script = format!("set -eo pipefail; rlekit() {{ \"$0\" \"$@\"; }}; {line}");
    run(Command::new("bash")
        .args(["-c", &script, env!("CARGO_BIN_EXE_rlekit")])
        .arg(file)
        .current_dir(dir))
}

fn samples(prefixes: &[&str]) -> Vec<(PathBuf, HashMap<String, String>)> {
    let mut rows = data::table("samples/MANIFEST.tsv");
    rows.retain(|row| prefixes.iter().any(|prefix| row["file"].starts_with(prefix)));
    assert!(!rows.is_empty());
    rows.into_iter().map(|row| (data::path(&format!("samples/{}", row["file"])), row)).collect()
}

/// The pages of a PNM as the manifest hashes a TIFF's strips: as stored, and low byte first.
fn as_stored(dir: &Path, pnm: &Path, white_is_zero: bool) -> Vec<u8> {
    let names = shell(dir, "rm -f page-*; pamsplit -padname=3 \"$1\" page-%d; ls page-*", pnm);
    let pages =
        str::from_utf8(&names).unwrap().lines().map(|name| std::fs::read(dir.join(name)).unwrap());
    let stored = pages.flat_map(|page| {
        let (image, mut pixels) = data::parse_picture(&page);
        if (image.bits == 1) != white_is_zero {
            let pad_bits =
                image.row_len().unwrap() * 8 - image.width * (image.channels * image.bits) as usize;
            for row in pixels.chunks_mut(image.row_len().unwrap()) {
                row.iter_mut().for_each(|byte| *byte = !*byte);
                *row.last_mut().unwrap() &= 0xFF << pad_bits;
            }
        }
        pixels.chunks_mut(image.bits.div_ceil(8) as usize).for_each(<[u8]>::reverse);
        pixels
    });
    stored.collect()
}

#[test]
fn tiff_samples_have_their_pixels_and_others_read_what_we_write() {
    let dir = scratch("convert-tiff");
    for (file, row) in samples(&["tiff-"]) {
        let (name, tags) = (&row["file"], &row["exercises"]);
        let ours = shell(&dir, "rlekit convert -f \"$1\" ours.pnm; cat ours.pnm", &file);
        if tags.contains(" tiles ") {
            // The hash covers the padding of the edge tiles too.
            let theirs = shell(
                &dir,
                "tiffcp -s -c none \"$1\" strips.tif; tifftopnm -byrow strips.tif",
                &file,
            );
            assert!(ours == theirs, "{name}");
        } else if tags.starts_with("ADVISORY") {
            // libtiff loses the first row, and repairs the few damaged ones in its own way.
            let (image, theirs) = data::parse_picture(&shell(&dir, "tifftopnm \"$1\"", &file));
            let (row_len, ours) = (image.row_len().unwrap(), data::parse_picture(&ours).1);
            let pairs = ours.chunks(row_len).skip(1).zip(theirs.chunks(row_len));
            assert!(pairs.filter(|(ours, theirs)| ours != theirs).count() <= 5, "{name}");
        } else {
            let stored = as_stored(&dir, Path::new("ours.pnm"), tags.contains("Photometric=0"));
            assert_eq!(data::sha256(&stored), row["sha256"], "{name}");
        }

        let codecs = match ours.starts_with(b"P4") {
            // libtiff 4.5 cannot read a 1D row with this many runs, whoever wrote it.
            true if tags.starts_with("more runs than pixels") => "g4 packbits",
            true => "g4 g3 g3-2d mh packbits",
            false => "packbits stored",
        };
        for codec in codecs.split(' ') {
            let line =
                format!("rlekit convert -f \"$1\" out.tif -c {codec}; tifftopnm -byrow out.tif");
            assert!(shell(&dir, &line, &file) == ours, "{name} as {codec}");
        }
        assert_eq!(shell(&dir, "tiffinfo -D out.tif 2>&1 >/dev/null", &file), b"", "{name}");
        let first = shell(&dir, "rlekit convert \"$1\" - --to png --page 1 | pngtopnm", &file);
        assert!(ours.starts_with(&first) && !first.is_empty(), "{name} as PNG");
        assert!(
            shell(&dir, "rlekit convert \"$1\" - --to rlk | rlekit -d", &file) == ours,
            "{name}"
        );
    }
}

/// Checks that each output of `file` has the colours of `expected`, a PPM.
fn check_outputs(dir: &Path, file: &Path, expected: &[u8]) {
    for line in [
        "rlekit convert \"$1\" - --to ppm",
        "rlekit convert \"$1\" - --to png | pngtopnm | ppmtoppm",
        "rlekit convert -f \"$1\" out.tif; tifftopnm -byrow out.tif | ppmtoppm",
    ] {
        assert!(shell(dir, line, file) == expected, "{}: {line}", file.display());
    }
}

#[test]
fn bmp_samples_keep_their_indices_and_their_palette() {
    // netpbm does not read deltas, so the indices are checked against the manifest.
    let pillow = "import sys; from PIL import Image
theirs, ours = Image.open(sys.argv[1]), Image.open('out.png')
assert ours.getpalette() == theirs.getpalette() and ours.info.get('dpi', (0, 0))[0] // 1 == theirs.info['dpi'][0] // 1
sys.stdout.buffer.write(ours.transpose(Image.FLIP_TOP_BOTTOM).tobytes())";
    let dir = scratch("convert-bmp");
    for (file, row) in samples(&["bmp/"]) {
        let ppm =
            shell(&dir, "rlekit convert -f \"$1\" out.png; pngtopnm out.png | ppmtoppm", &file);
        let indices =
            run(Command::new("/usr/bin/python3").args(["-c", pillow]).arg(&file).current_dir(&dir));
        assert_eq!(data::sha256(&indices), row["sha256"], "{}", row["file"]);
        check_outputs(&dir, &file, &ppm);
    }
}

#[test]
fn tga_samples_have_the_colours_that_netpbm_finds() {
    let dir = scratch("convert-tga");
    for (file, _) in samples(&["tga/"]) {
        check_outputs(&dir, &file, &shell(&dir, "tgatoppm \"$1\" | pamdepth 255", &file));
    }
}

#[test]
fn the_other_samples_are_refused_for_what_they_are() {
    let dir = scratch("convert-others");
    let kinds = [("pcx/", "is a PCX"), ("dicom/", "is a DICOM")];
    let mut count = samples(&["tiff-", "bmp/", "tga/", "raw-fax/", "pdf-stream/"]).len();
    for (folder, words) in kinds {
        for (file, row) in samples(&[folder]) {
            let said = shell(&dir, "! rlekit convert \"$1\" out.png 2>&1; ls -A", &file);
            let said = String::from_utf8(said).unwrap();
            assert!(said.contains(words) && said.lines().count() == 1, "{}: {said}", row["file"]);
            count += 1;
        }
    }
    assert_eq!(count, samples(&[""]).len());
}

#[test]
fn bare_fax_samples_convert_with_no_flags() {
    let dir = scratch("convert-bare");
    for (file, row) in samples(&["raw-fax/"]) {
        let script =
            "rlekit convert -f \"$1\" out.pbm 2>said; grep -q '153 pixels' said; cat out.pbm";
        let pixels = data::parse_picture(&shell(&dir, script, &file)).1;
        assert_eq!(data::sha256(&pixels), row["sha256"], "{}", row["file"]);
    }
}

#[test]
fn we_read_what_other_programs_write() {
    let dir = scratch("convert-theirs");
    let photo = data::path("samples/bmp/pal8rle.bmp");
    let sources = [
        "cat",
        "ppmtopgm",
        "ppmtopgm | pamdepth 15",
        "ppmtopgm | pamthreshold | pamtopnm",
        "pamdepth 65535 | pamscale 0.9",
        "pamscale 1.1",
    ];
    let tiffcp = [
        "-c lzw",
        "-c lzw:2 -B",
        "-c zip -f lsb2msb",
        "-c zip:2 -t -w 32 -l 16",
        "-c packbits -8 -r 5",
        "-c lzw -p separate",
    ];
    for source in sources {
        let pnm = shell(&dir, &format!("bmptopnm \"$1\" | {source} | tee in.pnm"), &photo);
        let (bits, is_full) = (data::parse_picture(&pnm).0.bits, !source.ends_with(" 15"));
        let mut writers = vec![
            "pnmtopng in.pnm".into(),
            "pnmtopng -interlace -force in.pnm".into(),
            "pnmtoplainpnm in.pnm".into(),
            "pamtopam < in.pnm".into(),
            format!("pamtotiff {} in.pnm", if pnm[1] == b'6' { "" } else { "-miniswhite" }),
        ];
        // libtiff has predictors only for whole bytes, and tiffcp separates only 8-bit samples.
        let fits = |flags: &&&str| {
            (!flags.contains(":2") || (bits >= 8 && is_full))
                && (!flags.contains("separate") || (bits == 8 && is_full))
        };
        writers.extend(tiffcp.iter().filter(fits).map(|flags| {
            format!(
                "pamtotiff -truecolor in.pnm > in.tif; tiffcp {flags} in.tif out.tif; cat out.tif"
            )
        }));
        if bits <= 8 && is_full {
            writers.extend(
                [
                    "ppmtobmp in.pnm",
                    "ppmtobmp -os2 in.pnm",
                    "ppmtobmp -bpp 24 in.pnm",
                    "ppmtoppm < in.pnm | pamtotga -rgb",
                    "ppmtoppm < in.pnm | pamtotga -rgb -norle",
                ]
                .map(String::from),
            );
        }
        let suffix = ["pbm", "pgm", "ppm"][usize::from(pnm[1] - b'4')];
        for writer in writers {
            let line =
                format!("{{ {writer}; }} > theirs.tga; rlekit convert theirs.tga - --to {suffix}");
            assert!(shell(&dir, &line, &photo) == pnm, "{source}: {writer}");
        }
    }
}
