//! `include/rlekit_tiff.h`: one libtiff program, built as it is and under `RLEKIT_TIFF_REPLACE`.

use crate::{
    common::{c, data, libtiff, run, scratch},
    fax::samples,
    tiff::Folder,
};
use std::{fs, path::PathBuf, process::Command, sync::OnceLock};

const REPLACE: [&str; 4] = ["-DRLEKIT_TIFF_REPLACE", "-include", "rlekit_tiff.h", "-ltiff"];

/// Files that Debian's libtiff 4.5 reads wrongly or not at all; `fax.rs` has their right pixels.
const BEYOND_LIBTIFF: [&str; 6] =
    ["bug_513", "bug54", "rle-as-g3", "Premature_EOL", "g3aoe", "32771"];

/// The program on libtiff alone, and on the twins.
fn programs() -> &'static [PathBuf; 2] {
    static BUILT: OnceLock<[PathBuf; 2]> = OnceLock::new();
    let build = |name, flags| c::compile("tests/interop/twins.c".as_ref(), &scratch(name), flags);
    BUILT.get_or_init(|| [build("twins-plain", &REPLACE[3..]), build("twins-replaced", &REPLACE)])
}

impl Folder {
    fn output(&self, which: usize, arguments: &str) -> String {
        String::from_utf8(run(&mut self.command(&programs()[which], arguments))).unwrap()
    }

    fn assert_same_output(&self, arguments: [&str; 2], what: &str) {
        let [theirs, ours] = [0, 1].map(|which| self.output(which, arguments[which]));
        let difference = theirs.lines().zip(ours.lines()).find(|(a, b)| a != b);
        assert!(theirs == ours, "{what}, {}: {difference:?}", arguments[0]);
    }

    /// Reads `in.tif` both ways, and writes it both ways with each compression that suits it.
    fn compare_both_ways(&self, what: &str) {
        self.assert_same_output(["read in.tif"; 2], what);
        let is_bilevel = libtiff::pages(&self.read("in.tif")).iter().all(|p| p.image.bits == 1);
        let fax = ["2", "3:0", "3:5", "4"].into_iter().filter(|_| is_bilevel);
        for compression in fax.chain(["32773", "5"]) {
            let [theirs, ours] =
                ["theirs", "ours"].map(|name| format!("write in.tif {compression} {name}.tif"));
            self.assert_same_output([&theirs, &ours], what);
            // Our PackBits may choose other packets; everything else is libtiff's very bytes.
            if compression == "32773" {
                let wholes = |name| {
                    self.output(0, name)
                        .lines()
                        .filter(|line| !line.starts_with("raw"))
                        .collect::<String>()
                };
                assert!(wholes("read ours.tif") == wholes("read theirs.tif"), "{what}");
            } else {
                assert!(self.read("ours.tif") == self.read("theirs.tif"), "{what}, {compression}");
            }
        }
    }
}

#[test]
fn the_replaced_program_calls_rlekit() {
    let calls_rlekit = |program| {
        String::from_utf8(run(Command::new("nm").arg(program)))
            .unwrap()
            .contains("rlekit_fax_decode")
    };
    assert_eq!(programs().each_ref().map(calls_rlekit), [false, true]);
}

#[test]
fn every_sample_gives_what_libtiff_gives_or_better() {
    let folder = Folder::new("twins-samples");
    for sample in samples(|file| file.starts_with("tiff-")) {
        let file = &sample["file"];
        folder.write("in.tif", &data::read(&format!("samples/{file}")));
        if !BEYOND_LIBTIFF.iter().any(|name| file.contains(name)) {
            folder.compare_both_ways(file);
        } else if !file.contains("g3aoe") {
            folder.output(1, "write in.tif 1 plain.tif");
            let pages = libtiff::pages(&folder.read("plain.tif"));
            let strips = pages.iter().flat_map(|page| {
                page.pieces.iter().map(|piece| crate::tiff::in_order(page, piece))
            });
            assert_eq!(
                data::sha256(&strips.flatten().collect::<Vec<_>>()),
                sample["sha256"],
                "{file}"
            );
        }
    }
}

#[test]
fn fill_order_byte_order_planes_and_tiles_are_libtiffs() {
    let folder = Folder::new("twins-kinds");
    folder.make_page("rgb.tif", 3, "-b 3 -p rgb");
    folder.make_page("deep.tif", 6, "-b 3 -p rgb -d short");
    folder.make_page("float.tif", 4, "-d float");
    folder.make_bilevel_page("bilevel.tif");
    for arguments in [
        "-c packbits -f lsb2msb rgb.tif",
        "-c packbits -p separate rgb.tif",
        "-c packbits -p separate -t -w 16 -l 32 rgb.tif",
        "-c packbits -B deep.tif",
        "-c packbits -B -t -w 32 -l 16 deep.tif",
        "-c packbits -B -8 float.tif",
        "-c lzw rgb.tif bilevel.tif",
        "-c g3:2d:fill -f lsb2msb bilevel.tif bilevel.tif",
        "-c g3 -r 1 bilevel.tif",
        "-c g4 -t -w 16 -l 16 bilevel.tif",
    ] {
        folder.tool(&format!("tiffcp {arguments} in.tif"));
        folder.compare_both_ways(arguments);
    }
}

#[test]
fn a_cut_strip_fails_or_succeeds_as_with_libtiff() {
    let folder = Folder::new("twins-cut");
    folder.make_bilevel_page("bilevel.tif");
    for codec in ["packbits", "g3", "g4"] {
        folder.tool(&format!("tiffcp -c {codec} -r 50 bilevel.tif in.tif"));
        folder.tool("tiffset -s RowsPerStrip 80 in.tif");
        folder.tool("tiffset -s ImageLength 80 in.tif");
        folder.assert_same_output(["read in.tif"; 2], codec);
    }
}

#[test]
fn a_page_that_is_left_half_read_leaks_nothing() {
    let folder = Folder::new("twins-leaks");
    folder.make_bilevel_page("bilevel.tif");
    folder.tool("tiffcp -c g3 bilevel.tif,0 -c packbits bilevel.tif in.tif");
    let options = ["--quiet", "--error-exitcode=1", "--leak-check=full"];
    run(Command::new("valgrind")
        .args(options)
        .arg(&programs()[1])
        .args(["read", "in.tif"])
        .current_dir(&folder.0));
}

#[test]
fn the_header_serves_cpp_too() {
    let dir = scratch("twins-cpp");
    let program = "#include <memory>\n#include <tiffio.h>\nint main(int argc, char **argv) {\n\
        std::unique_ptr<TIFF, decltype(&TIFFClose)> tif(argc > 1 ? TIFFOpen(argv[1], \"r\") : nullptr, TIFFClose);\n\
        char row[8]; return tif && TIFFReadScanline(tif.get(), row, 0) < 0; }\n";
    fs::write(dir.join("main.cpp"), program).unwrap();
    run(&mut Command::new(c::compile(&dir.join("main.cpp"), &dir, &REPLACE)));
}
