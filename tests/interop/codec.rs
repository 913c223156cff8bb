//! `librlekit-tiff.so`: installed programs must do the same with it as without.

use crate::{
    common::{c, data, inputs::Rng, libtiff, run},
    fax::samples,
    tiff::Folder,
    twins::{calls, programs},
    versions::{BOTH, Libtiff},
};
use std::{
    path::{Path, PathBuf},
    process::{Command, Output},
    sync::OnceLock,
};

fn codec() -> PathBuf {
    static BUILT: OnceLock<PathBuf> = OnceLock::new();
    BUILT.get_or_init(|| c::made("tiff").join("librlekit-tiff.so")).clone()
}

fn said(command: &mut Command, preload: &str) -> String {
    let output = command.env("LD_PRELOAD", preload).env("RLEKIT_TIFF_DEBUG", "1").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stderr).unwrap()
}

impl Folder {
    /// What a program prints, and writes to `out.tif`, without the codec and with it.
    fn both_ways(&self, program: &Path, arguments: &str) -> [(Output, Option<Vec<u8>>); 2] {
        [PathBuf::new(), codec()].map(|preload| {
            let output =
                self.command(program, arguments).env("LD_PRELOAD", preload).output().unwrap();
            let file = std::fs::read(self.0.join("out.tif")).ok();
            std::fs::remove_file(self.0.join("out.tif")).ok();
            (output, file)
        })
    }

    fn assert_unchanged(&self, program: &Path, arguments: &str, what: &str) {
        let [(theirs, their_file), (ours, our_file)] = self.both_ways(program, arguments);
        let texts = [&theirs, &ours]
            .map(|it| String::from_utf8_lossy(&it.stdout) + String::from_utf8_lossy(&it.stderr));
        let difference = texts[0].lines().zip(texts[1].lines()).find(|(a, b)| a != b);
        let what = format!("{what}: {} {arguments}", program.display());
        assert!(theirs == ours && theirs.status.code().is_some(), "{what}: {difference:?}");
        assert!(their_file == our_file, "{what}: other bytes");
    }

    /// A part of a scanned page, as `page.pbm`, and uncompressed as `page.tif`.
    pub fn make_scan(&self, width: usize, height: usize) {
        let (_, pixels) = data::parse_picture(&data::read("corpora/fax/ccitt4.pbm"));
        let rows =
            pixels.chunks(216).skip(300).take(height).flat_map(|row| &row[..width.div_ceil(8)]);
        self.write(
            "page.pbm",
            &format!("P4\n{width} {height}\n").bytes().chain(rows.copied()).collect::<Vec<_>>(),
        );
        self.tool("ppm2tiff -c none page.pbm page.tif");
    }
}

#[test]
fn it_registers_where_there_is_a_libtiff_and_is_harmless_elsewhere() {
    let (folder, codec) = (Folder::new("codec-registers"), codec().display().to_string());
    folder.make_scan(1728, 50);
    for (libtiff, version) in BOTH.into_iter().zip(["4.", "4.7."]) {
        let said = said(&mut folder.command(&libtiff.tool("tiffinfo"), "-D page.tif"), &codec);
        assert!(
            said.starts_with(&format!("rlekit-tiff: registered in LIBTIFF, Version {version}")),
            "{said}"
        );
    }
    assert_eq!(
        said(&mut Command::new("true"), &codec),
        "rlekit-tiff: not registered: no libtiff is loaded\n"
    );
    let exports = run(Command::new("nm").args(["-Dj", "--defined-only", &codec]));
    assert_eq!(exports, b"rlekit_tiff_register\n");
}

#[test]
fn an_ffi_registers_it_once_libtiff_is_loaded() {
    let script = "import ctypes, sys; codec = ctypes.CDLL(sys.argv[1]); first = codec.rlekit_tiff_register()\n\
        from PIL import Image; Image.init(); print(first, codec.rlekit_tiff_register(), codec.rlekit_tiff_register())\n\
        page = Image.open(sys.argv[2]); page.save('out.tif', compression='group4')\n\
        assert Image.open('out.tif').tobytes() == page.tobytes()";
    let mut python = Folder::new("codec-ffi").command("/usr/bin/python3".as_ref(), "-c");
    let printed = run(python.arg(script).arg(codec()).arg(data::path("corpora/fax/ccitt1.pbm")));
    assert_eq!(
        String::from_utf8(printed).unwrap(),
        format!("{} 0 0\n", rlekit::Error::Unsupported as i32)
    );
}

#[test]
fn a_libtiff_that_fails_a_check_keeps_its_own_codec() {
    let folder = Folder::new("codec-refusal");
    folder.make_scan(1728, 50);
    folder.tool("tiffcp -c g4 page.tif plain.tif");
    for (change, reason) in
        [("VERSION", "not version 4"), ("LAYOUT", "layout is unknown"), ("CODING", "round trip")]
    {
        let flags = ["-shared", "-fPIC", &format!("-D{change}")];
        let other = Libtiff::System.compile("tests/interop/other_libtiff.c", change, &flags);
        let preload = format!("{} {}", other.display(), codec().display());
        let said = said(&mut folder.command("tiffcp".as_ref(), "-c g4 page.tif out.tif"), &preload);
        assert!(said.contains("not registered") && said.contains(reason), "{said}");
        assert!(folder.read("out.tif") == folder.read("plain.tif"));
    }
}

/// Without this, the other tests would pass if every strip went to libtiff.
#[test]
fn rlekit_does_the_work() {
    let folder = Folder::new("codec-work");
    folder.make_scan(1728, 200);
    for libtiff in BOTH {
        for (coding, verbs) in [
            ("g4", ["fax_encoder_push", "fax_decoder_push"]),
            ("packbits", ["packbits_encode_rows", "packbits_decode_exact"]),
        ] {
            folder.tool(&format!("tiffcp -c {coding} page.tif in.tif"));
            let mut counting = folder.command(
                "valgrind".as_ref(),
                "-q --tool=callgrind --compress-strings=no --callgrind-out-file=calls",
            );
            run(counting
                .arg(libtiff.tool("tiffcp"))
                .args(["-r", "2", "in.tif", "out.tif"])
                .env("LD_PRELOAD", codec()));
            let calls = String::from_utf8(folder.read("calls")).unwrap();
            for verb in verbs {
                let opening = format!("cfn=rlekit_{verb}\ncalls=");
                let places = calls.split(&opening).skip(1);
                let count: u32 = places
                    .map(|rest| rest.split(' ').next().unwrap().parse::<u32>().unwrap())
                    .sum();
                // The round trips of the registration make up to five.
                assert!(count > 8, "{libtiff:?}: {count} calls of {verb}");
            }
        }
    }
}

#[test]
fn every_sample_reads_and_converts_as_without_it() {
    let folder = Folder::new("codec-samples");
    for sample in samples(|file| file.starts_with("tiff-")) {
        let file = &sample["file"];
        folder.write("in.tif", &data::read(&format!("samples/{file}")));
        for libtiff in BOTH {
            let tiffcp = libtiff.tool("tiffcp");
            // libtiff misreads this sound file, and the codec does not.
            if file.contains("32771") {
                let [_, (_, plain)] =
                    folder.both_ways(&tiffcp, "-c none -f msb2lsb in.tif out.tif");
                let strips =
                    libtiff::pages(&plain.unwrap()).into_iter().flat_map(|page| page.pieces);
                assert_eq!(
                    data::sha256(&strips.flatten().collect::<Vec<_>>()),
                    sample["sha256"],
                    "{file}"
                );
                continue;
            }
            folder.assert_unchanged(&programs(libtiff)[0], "trace in.tif", file);
            folder.assert_unchanged(&libtiff.tool("tiff2rgba"), "-c none in.tif out.tif", file);
            if file.starts_with("tiff-fax") {
                folder.assert_unchanged(&tiffcp, "-c g3:2d in.tif out.tif", file);
            }
        }
    }
}

#[test]
fn fax_files_are_the_same_bytes() {
    let folder = Folder::new("codec-bytes");
    for (libtiff, width) in BOTH.into_iter().flat_map(|libtiff| [(libtiff, 1728), (libtiff, 1001)])
    {
        folder.make_scan(width, 300);
        folder.write("noise.pbm", &[&b"P4\n1720 300\n"[..], &Rng(1).noise(215 * 300)].concat());
        for coding in ["g3", "g3:2d", "g3:1d:fill", "g3:2d:fill", "g4"] {
            for source in ["page.pbm", "-r 300 -R 200 page.pbm", "-r 300 noise.pbm"] {
                folder.assert_unchanged(
                    &libtiff.tool("ppm2tiff"),
                    &format!("-c {coding} {source} out.tif"),
                    "",
                );
            }
            for layout in ["-r 1", "-r 64 -f lsb2msb", "-t", "-t -w 16 -l 16", "page.tif"] {
                folder.assert_unchanged(
                    &libtiff.tool("tiffcp"),
                    &format!("-c {coding} {layout} page.tif out.tif"),
                    "",
                );
            }
        }
        for compression in ["2", "32771", "3:5", "4"] {
            folder.assert_unchanged(
                &programs(libtiff)[0],
                &format!("write page.tif {compression} out.tif"),
                "",
            );
        }
    }
}

#[test]
fn packbits_files_have_the_same_pixels() {
    let folder = Folder::new("codec-packbits");
    folder.make_scan(1728, 300);
    folder.make_page("deep.tif", 6, "-b 3 -p rgb -d short");
    for (libtiff, source) in
        BOTH.into_iter().flat_map(|libtiff| [(libtiff, "page.tif"), (libtiff, "deep.tif")])
    {
        for layout in ["-r 7", "-B -f lsb2msb", "-t -w 1024 -l 16"] {
            let files = folder.both_ways(
                &libtiff.tool("tiffcp"),
                &format!("-c packbits {layout} {source} out.tif"),
            );
            let [theirs, ours] = files.map(|(_, file)| {
                folder.write("in.tif", &file.unwrap());
                folder.assert_unchanged(&libtiff.tool("tiffcp"), "-c none in.tif out.tif", layout);
                folder.tool("tiffcp -c none in.tif plain.tif");
                folder.read("plain.tif")
            });
            assert!(theirs == ours, "{source} {layout}");
        }
    }
}

#[test]
fn fax2tiff_keeps_the_whole_page() {
    let folder = Folder::new("codec-fax2tiff");
    folder.make_scan(1728, 300);
    for (coding, flag) in [("g3", "-1"), ("g3:2d", "-2"), ("g4", "-4")] {
        folder.tool(&format!("tiffcp -r 300 -c {coding} page.tif in.tif"));
        folder.write("fax", &libtiff::pages(&folder.read("in.tif"))[0].pieces[0]);
        for libtiff in BOTH {
            folder.assert_unchanged(
                &libtiff.tool("fax2tiff"),
                &format!("-M {flag} -o out.tif fax"),
                coding,
            );
        }
    }
}

/// Writes `in.tif` again and again, each time with other damage in its strips.
fn with_damage(folder: &Folder, rounds: usize, mut check: impl FnMut(&str)) {
    let mut rng = Rng(25);
    folder.make_scan(1725, 150);
    for compression in ["2", "3:0", "3:5", "4", "32773"] {
        run(&mut folder.command(
            &programs(Libtiff::System)[0],
            &format!("write page.tif {compression} sound.tif"),
        ));
        let sound = folder.read("sound.tif");
        let directory = u32::from_le_bytes(sound[4..8].try_into().unwrap()) as usize;
        for round in 0..rounds {
            let (mut file, at) = (sound.clone(), 8 + rng.below(directory - 8));
            match round % 4 {
                0 => file[at..directory.min(at + 3000)].fill(0),
                1 => file[at] = rng.below(256) as u8,
                _ => file[at] ^= 1 << rng.below(8),
            }
            folder.write("in.tif", &file);
            check(&format!("Compression {compression}, round {round}"));
        }
    }
}

#[test]
fn damaged_files_give_libtiffs_pixels_results_and_messages() {
    let folder = Folder::new("codec-damage");
    let mut differing = Vec::new();
    with_damage(&folder, 60, |what| {
        for libtiff in BOTH {
            let [theirs, ours] = folder.both_ways(&programs(libtiff)[0], "trace in.tif");
            assert!(ours.0.status.success(), "{what}");
            if theirs != ours {
                differing.push(what.to_owned());
            }
        }
    });
    // A flip can leave 2D codes that no encoder writes but that make whole rows. On a few of those,
    // libtiff reads past its list of changes, and finds a wrong length.
    let is_t6 = |what: &String| what.starts_with("Compression 4,");
    assert!(differing.len() <= 6 && differing.iter().all(is_t6), "{differing:?}");
}

#[test]
fn valgrind_finds_nothing() {
    let folder = Folder::new("codec-valgrind");
    let mut pages = String::new();
    with_damage(&folder, 2, |_| {
        let name = format!("{}.tif", pages.len());
        folder.write(&name, &folder.read("in.tif"));
        pages += &format!("{name} ");
    });
    folder.tool("tiffcp -c g4 page.tif t6.tif");
    for libtiff in BOTH {
        for layout in ["-c g4 -r 64", "-c packbits", "-c g3:2d", "-c g3:2d -t"] {
            // tiffcp itself passes on unwritten bytes: at a tile's edge, and after a damaged strip.
            let if_sound = if layout.ends_with("-t") { "no" } else { "yes" };
            for (inputs, checks_values) in [("page.tif t6.tif", if_sound), (&pages, "no")] {
                let options = format!(
                    "-q --error-exitcode=99 --leak-check=full --undef-value-errors={checks_values}"
                );
                let arguments = format!("-i {layout} {inputs} out.tif");
                let mut valgrind = folder.command("valgrind".as_ref(), &options);
                run(valgrind
                    .arg(libtiff.tool("tiffcp"))
                    .args(arguments.split_whitespace())
                    .env("LD_PRELOAD", codec()));
            }
        }
    }
}

#[test]
fn limits_mixed_calls_and_threads_hold() {
    let folder = Folder::new("codec-calls");
    for libtiff in BOTH {
        for check in ["limits", "mixed", "threads"] {
            run(&mut folder.command(&calls(libtiff)[0], check));
            folder.assert_unchanged(&calls(libtiff)[0], check, "");
        }
    }
}
