//! Whole runs of libtiff's installed programs, with `librlekit-tiff.so` preloaded and without.

mod harness;

use harness::common::{c, data, run, scratch};
use harness::{selected, verdict};
use std::{fs, path::Path, process::Command, time::Instant};

/// Each job, and the multiple of plain libtiff's speed that it should reach.
const JOBS: [(&str, f64); 12] = [
    ("ppm2tiff -c g4 pages.pbm out.tif", 4.0),
    ("tiffcp -r 64 g4.tif out.tif", 4.0),
    ("ppm2tiff -c g3:2d pages.pbm out.tif", 2.5),
    ("tiffcp -r 64 g3-2d.tif out.tif", 2.5),
    ("tiffcp tiles.tif out.tif", 1.0),
    ("tiffcp small-tiles.tif out.tif", 1.0),
    ("tiffcp rows.tif out.tif", 1.0),
    ("tiffinfo -D rows.tif", 1.0),
    ("tiffcp packbits.tif out.tif", 1.0),
    ("tiffcp -r 1 packbits.tif out.tif", 1.0),
    ("fax2tiff -M -4 -o out.tif stream", 1.0),
    ("tiff2rgba -b -c packbits tiles.tif out.tif", 1.0),
];

fn main() {
    if !selected("libtiff programs") {
        return;
    }
    let (dir, codec) = (scratch("libtiff-programs"), c::made("tiff").join("librlekit-tiff.so"));
    make_inputs(&dir);
    println!("\n## libtiff programs (ratios to plain libtiff)");
    for (job, target) in JOBS {
        let mut best = [f64::MAX; 2];
        for round in 0..20 {
            let mut command = command(&dir, job);
            if round % 2 == 1 {
                command.env("LD_PRELOAD", &codec);
            }
            // Truncating the last output would be timed too.
            fs::remove_file(dir.join("out.tif")).ok();
            let start = Instant::now();
            run(&mut command);
            best[round % 2] = best[round % 2].min(start.elapsed().as_secs_f64());
        }
        let ratio = best[0] / best[1];
        verdict(ratio >= target, &format!("{job} runs at {ratio:.2} x (target {target})"));
    }
}

fn command(dir: &Path, line: &str) -> Command {
    let mut words = line.split(' ');
    let mut command = Command::new(words.next().unwrap());
    command.args(words).current_dir(dir);
    command
}

/// The pages of the usual width, four times over, as one picture.
fn make_inputs(dir: &Path) {
    let pages = data::pictures("corpora/fax").into_iter().filter(|(image, _)| image.width == 1728);
    let pixels = pages.flat_map(|(_, pixels)| pixels).collect::<Vec<_>>().repeat(4);
    let header = format!("P4\n1728 {}\n", pixels.len() / 216);
    fs::write(dir.join("pages.pbm"), [header.as_bytes(), &pixels].concat()).unwrap();
    for line in [
        "ppm2tiff -c g4 -r 1000000 pages.pbm g4.tif",
        "tiffcp -c g3:2d g4.tif g3-2d.tif",
        "tiffcp -t g4.tif tiles.tif",
        "tiffcp -t -w 64 -l 64 g4.tif small-tiles.tif",
        "tiffcp -r 1 g4.tif rows.tif",
        "tiffcp -c packbits -r 64 g4.tif packbits.tif",
    ] {
        run(&mut command(dir, line));
    }
    let pages = harness::common::libtiff::pages(&fs::read(dir.join("g4.tif")).unwrap());
    fs::write(dir.join("stream"), &pages[0].pieces[0]).unwrap();
}
