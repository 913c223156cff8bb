//! `include/rlekit_tiff.h`: one libtiff program, built as it is and with `rlekit-twins/tiffio.h`.

use crate::{
    common::{c, data, libtiff, run, scratch},
    fax::samples,
    tiff::Folder,
    versions::{BOTH, Libtiff},
};
use std::{fs, ops::Deref, path::PathBuf, process::Command, sync::OnceLock};

const TWINS: &str = concat!("-I", env!("CARGO_MANIFEST_DIR"), "/include/rlekit-twins");

/// Files that Debian's libtiff 4.5 reads wrongly or not at all; `fax.rs` has their right pixels.
const BEYOND_LIBTIFF: [&str; 6] =
    ["bug_513", "bug54", "rle-as-g3", "Premature_EOL", "g3aoe", "32771"];

type Builds = [OnceLock<[PathBuf; 2]>; 2];

/// A program on libtiff alone, and on the twins.
fn built(builds: &'static Builds, libtiff: Libtiff, name: &str) -> &'static [PathBuf; 2] {
    let source = format!("tests/interop/{name}.c");
    let build = |kind, flags| libtiff.compile(&source, &format!("{name}-{kind}"), flags);
    builds[libtiff as usize].get_or_init(|| [build("plain", &[]), build("replaced", &[TWINS])])
}

pub fn programs(libtiff: Libtiff) -> &'static [PathBuf; 2] {
    static BUILDS: Builds = [const { OnceLock::new() }; 2];
    built(&BUILDS, libtiff, "twins")
}

pub fn calls(libtiff: Libtiff) -> &'static [PathBuf; 2] {
    static BUILDS: Builds = [const { OnceLock::new() }; 2];
    built(&BUILDS, libtiff, "tiff_calls")
}

/// A folder in which the two programs of one libtiff run.
struct Pair {
    folder: Folder,
    libtiff: Libtiff,
}

fn pairs(name: &str) -> [Pair; 2] {
    BOTH.map(|libtiff| Pair { folder: Folder::new(&format!("twins-{name}-{libtiff:?}")), libtiff })
}

impl Deref for Pair {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

impl Pair {
    fn output(&self, which: usize, arguments: &str) -> String {
        String::from_utf8(run(&mut self.command(&programs(self.libtiff)[which], arguments)))
            .unwrap()
    }

    fn assert_same_output(&self, arguments: [&str; 2], what: &str) {
        let [theirs, ours] = [0, 1].map(|which| self.output(which, arguments[which]));
        let difference = theirs.lines().zip(ours.lines()).find(|(a, b)| a != b);
        assert!(theirs == ours, "{:?}, {what}, {}: {difference:?}", self.libtiff, arguments[0]);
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
    assert_eq!(programs(Libtiff::System).each_ref().map(calls_rlekit), [false, true]);
}

#[test]
fn every_sample_gives_what_libtiff_gives_or_better() {
    for folder in pairs("samples") {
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
}

#[test]
fn fill_order_byte_order_planes_and_tiles_are_libtiffs() {
    for folder in pairs("kinds") {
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
}

#[test]
fn many_small_strips_give_what_libtiff_gives() {
    for folder in pairs("small") {
        folder.make_scan(1725, 300);
        for layout in ["-c g4 -r 1", "-c g3:2d -r 3", "-c packbits -r 2", "-c g4 -t -w 64 -l 64"] {
            folder.tool(&format!("tiffcp {layout} page.tif in.tif"));
            folder.compare_both_ways(layout);
        }
    }
}

/// Makes `in.tif` of four strips, whose second has only the first half of its bytes.
fn make_cut_strip(folder: &Folder, codec: &str) {
    folder.make_scan(1728, 200);
    folder.tool(&format!("tiffcp -L -c {codec} -r 50 page.tif in.tif"));
    let mut file = folder.read("in.tif");
    let lens: Vec<_> = libtiff::pages(&file)[0].pieces.iter().map(Vec::len).collect();
    let at = [2, 4].into_iter().find_map(|size| {
        let counts: Vec<_> =
            lens.iter().flat_map(|len| len.to_le_bytes()[..size].to_vec()).collect();
        Some(file.windows(counts.len()).rposition(|bytes| bytes == counts)? + size)
    });
    file[at.unwrap()..][..2].copy_from_slice(&(lens[1] as u16 / 2).to_le_bytes());
    folder.write("in.tif", &file);
}

#[test]
fn a_cut_strip_has_libtiffs_verdict_and_spoils_no_other() {
    for folder in pairs("cut") {
        for codec in ["packbits", "g3", "g3:2d", "g4"] {
            make_cut_strip(&folder, codec);
            let [theirs, ours, sound] =
                [(0, "read in.tif"), (1, "read in.tif"), (0, "read page.tif")]
                    .map(|(which, arguments)| folder.output(which, arguments));
            let lines = |output: &str, call: &str, range: std::ops::Range<usize>, words: usize| {
                let calls = output
                    .lines()
                    .filter(|line| line.starts_with(call))
                    .take(range.end)
                    .skip(range.start);
                calls
                    .map(|line| line.split(' ').take(words).collect::<String>())
                    .collect::<Vec<_>>()
            };
            let what = format!("{:?}, {codec}", folder.libtiff);
            assert_eq!(lines(&ours, "row", 0..100, 3), lines(&theirs, "row", 0..100, 3), "{what}");
            assert_eq!(lines(&ours, "whole", 1..2, 3), lines(&theirs, "whole", 1..2, 3), "{what}");
            assert_eq!(
                lines(&ours, "row", 100..200, 4),
                lines(&sound, "row", 100..200, 4),
                "{what}"
            );
        }
    }
}

#[test]
fn tiff_recode_reports_a_cut_strip_and_keeps_the_later_ones() {
    for folder in pairs("recode") {
        make_cut_strip(&folder, "g3");
        let recode = folder.libtiff.compile("examples/tiff_recode.c", "recode", &[]);
        assert_eq!(
            folder.command(&recode, "none in.tif out.tif").output().unwrap().status.code(),
            Some(3)
        );
        let pixels = |name| libtiff::pages(&folder.read(name))[0].pieces.concat();
        assert!(pixels("out.tif")[100 * 216..] == pixels("page.tif")[100 * 216..]);
    }
}

#[test]
fn limits_mixed_calls_and_threads_hold() {
    for folder in pairs("calls") {
        for check in ["limits", "mixed", "threads"] {
            let [theirs, ours] =
                calls(folder.libtiff).each_ref().map(|it| run(&mut folder.command(it, check)));
            assert_eq!(theirs, ours, "{check}");
        }
    }
}

#[test]
fn an_autoconf_project_finds_libtiff_and_gets_the_twins() {
    let folder = Folder::new("twins-autoconf");
    let project = "AC_INIT([app], [1])\nAC_PROG_CC\nAC_CHECK_HEADER([tiffio.h], [], [AC_MSG_ERROR([no header])])\n\
        AC_CHECK_LIB([tiff], [TIFFOpen], [], [AC_MSG_ERROR([no library])])\n\
        AC_CHECK_FUNCS([TIFFClientOpen TIFFReadScanline TIFFClose], [], [AC_MSG_ERROR([no function])])\n\
        AC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n";
    folder.write("configure.ac", project.as_bytes());
    folder.write(
        "Makefile.in",
        b"app:\n\t@CC@ @CPPFLAGS@ @CFLAGS@ twins.c @LDFLAGS@ @LIBS@ -o app\n",
    );
    folder.write("twins.c", include_bytes!("twins.c"));
    folder.tool("autoconf --force");
    let library = format!("LIBS={}/librlekit.a -ltiff", c::libraries().display());
    run(folder.command("sh".as_ref(), "configure").arg(format!("CPPFLAGS={TWINS}")).arg(library));
    folder.tool("make app");
    assert!(folder.tool("nm app").contains("rlekit_fax_decode"));
}

#[test]
fn a_page_that_is_left_half_read_leaks_nothing() {
    for folder in pairs("leaks") {
        folder.make_bilevel_page("bilevel.tif");
        folder.tool("tiffcp -c g3 bilevel.tif,0 -c packbits bilevel.tif in.tif");
        let options = ["--quiet", "--error-exitcode=1", "--leak-check=full"];
        run(Command::new("valgrind")
            .args(options)
            .arg(&programs(folder.libtiff)[1])
            .args(["read", "in.tif"])
            .current_dir(&folder.0));
    }
}

#[test]
fn the_header_serves_cpp_too() {
    let dir = scratch("twins-cpp");
    let program = "#include <memory>\n#include <tiffio.h>\nint main(int argc, char **argv) {\n\
        std::unique_ptr<TIFF, decltype(&TIFFClose)> tif(argc > 1 ? TIFFOpen(argv[1], \"r\") : nullptr, TIFFClose);\n\
        char row[8]; return tif && TIFFReadScanline(tif.get(), row, 0) < 0; }\n";
    fs::write(dir.join("main.cpp"), program).unwrap();
    for route in [&[TWINS][..], &["-DRLEKIT_TIFF_REPLACE", "-include", "rlekit_tiff.h"]] {
        run(&mut Command::new(c::compile(
            &dir.join("main.cpp"),
            &dir,
            &[route, &["-ltiff"]].concat(),
        )));
    }
}
