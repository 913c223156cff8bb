//! What a user of gzip expects, and the manuals.

use crate::{Folder, common::run, picture};
use std::process::Command;

#[test]
fn with_no_command_it_works_like_gzip() {
    let dir = Folder::new("gzip");
    let frame = dir.ok("", b"some data");
    assert_eq!(
        (dir.ok("compress", b"some data"), dir.ok("-d", &frame)),
        (frame.clone(), b"some data".into())
    );
    dir.write("a", "some data");
    assert_eq!((dir.ok("--stdout a", b""), dir.names()), (frame.clone(), vec!["a".into()]));
    dir.ok("a", b"");
    assert_eq!(dir.ok("-d --stdout a.rlk a.rlk", b""), b"some datasome data");
    assert_eq!(dir.ok("decompress --stdout a.rlk", b""), b"some data");
    dir.says("-dc a.rlk", b"", 2, "what gzip calls -c is --stdout");
    let refusal = dir.run("convert -c lzw a b.tif", b"");
    assert!(
        !refusal.status.success() && !String::from_utf8_lossy(&refusal.stderr).contains("gzip")
    );
    dir.says("decompres a", b"", 2, "'decompres' is neither a command nor a file");
    dir.says("-d compress a", b"", 2, "only -q and -v may come before a command");
    dir.says("-d", b"\x1F\x8B\x08\0\0", 1, "not an rlekit frame, but a gzip file");
}

#[test]
fn tar_can_use_it() {
    let dir = Folder::new("tar");
    dir.write("page", picture("", 100, 100));
    let tar = |args: &[&str]| {
        let program = format!("--use-compress-program={}", env!("CARGO_BIN_EXE_rlekit"));
        run(Command::new("tar").arg(program).args(args).current_dir(&dir.0))
    };
    tar(&["-cf", "all.tar.rlk", "page"]);
    assert!(dir.text("info all.tar.rlk", b"").contains("checksums OK"));
    assert!(tar(&["-xOf", "all.tar.rlk"]) == dir.read("page"));
}

#[test]
fn quiet_keeps_only_errors_and_verbose_adds_sizes() {
    let dir = Folder::new("verbosity");
    for args in ["-q -c raster", "-q compress -c raster", "compress -v -q -c raster"] {
        dir.ok(args, b"text");
    }
    dir.says("-q -d", b"text", 1, "not an rlekit frame");
    dir.says(
        "-v -c stored",
        &[0; 1000],
        0,
        "1,000 bytes to 1,061 bytes (106.1%) in standard output",
    );
}

#[test]
fn a_suffix_that_promises_another_format_draws_a_warning() {
    let dir = Folder::new("suffix");
    dir.write("a.pgm", picture("P5 8 8 255\n", 8, 8));
    dir.write("odd.png", "text");
    dir.ok("compress a.pgm odd.png", b"");
    for (args, words) in [
        ("compress a.pgm -o b.PNG", "b.PNG is an rlekit frame, and not a PNG file"),
        ("compress a.pgm -o b.gz", "not a gzip file"),
        ("compress --raw -c mod2 odd.png -o b.tif", "b.tif is not a TIFF file"),
        ("compress --raw -c mod2 odd.png -o b.rlk", "not an rlekit frame"),
        ("decompress a.pgm.rlk -o b.pbm", "b.pbm is a PGM file, and not a PBM file"),
        ("convert a.pgm b.bmp --to png", "b.bmp is a PNG file, and not a BMP file"),
    ] {
        dir.warns(args, b"", words);
    }
    for args in ["decompress a.pgm.rlk -o b.pnm", "compress a.pgm -o b.bin", "-df odd.png.rlk"] {
        dir.ok(args, b"");
    }
}

#[test]
fn the_manuals_name_every_flag() {
    let dir = Folder::new("manuals");
    dir.ok("manuals share", b"");
    let read = |name: &str| String::from_utf8(dir.read(&format!("share/{name}"))).unwrap();
    let completions = [
        "bash-completion/completions/rlekit",
        "zsh/site-functions/_rlekit",
        "fish/vendor_completions.d/rlekit.fish",
    ]
    .map(read);
    for command in ["", "compress", "decompress", "convert", "info", "compare"] {
        let name = format!("rlekit-{command}");
        let page = read(&format!("man/man1/{}.1", name.trim_end_matches('-'))).replace("\\-", "-");
        let help = dir.text(&format!("{command} --help"), b"");
        let flags: Vec<_> =
            help.split_whitespace().filter_map(|word| word.strip_prefix("--")).collect();
        assert!(flags.contains(&"help"));
        for flag in flags.iter().map(|flag| flag.trim_end_matches([',', ':'])) {
            assert!(
                completions.iter().chain([&page]).all(|text| text.contains(flag)),
                "{command} --{flag}"
            );
        }
    }
}
