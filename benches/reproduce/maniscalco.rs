//! The table in Michael Maniscalco's "A Second Modified Run Length Encoding Scheme for Blocksort
//! Transformed Data" (2001).

use crate::sizes::{after_bwt, checked};
use crate::{File, corpus, published, table};
use rlekit::blocksort::{Options, Runs};
use rlekit::{blocksort, blocksort_m99, mod1, mod2, mod2_arith};

pub fn print() {
    let files = corpus("calgary");
    table::start(
        "mod1 and mod2 after the BWT",
        &["file", "mod1, paper", "ours", "mod2, paper", "ours, raw codes", "ours, coded codes"],
    );
    table::sizes(files.iter().map(|file| (file.name(), without_coder(file))));
    table::start(
        "mod1 and mod2 with an entropy coder",
        &[
            "file",
            "mod1 + M99, paper",
            "ours",
            "mod2 + M99, paper",
            "ours",
            "mod1 + arithmetic",
            "mod2 + arithmetic",
        ],
    );
    table::sizes(files.iter().map(|file| (file.name(), with_coders(file))));
}

fn without_coder(file: &File) -> [usize; 5] {
    let (sorted, len) = (after_bwt(&file.bytes), file.bytes.len());
    [
        published(file, "mod1").unwrap(),
        checked(&sorted, mod1::bound(len), mod1::encode, mod1::decode),
        published(file, "mod2").unwrap(),
        checked(&sorted, mod2::bound(len), mod2::encode, mod2::decode),
        checked(&sorted, mod2_arith::bound(len), mod2_arith::encode, mod2_arith::decode),
    ]
}

fn with_coders(file: &File) -> [usize; 6] {
    let (input, len) = (&file.bytes, file.bytes.len());
    let [mod1, mod2] = [Runs::Mod1, Runs::Mod2].map(|runs| {
        let mut options = Options::default();
        options.runs = runs;
        options
    });
    let m99 = |options| {
        let work = || vec![0; blocksort_m99::work_size(len).unwrap()];
        checked(
            input,
            blocksort_m99::bound(len),
            |src, dst| blocksort_m99::encode(src, dst, options, &mut work()),
            |src, dst| blocksort_m99::decode(src, dst, &mut work()),
        )
    };
    let arithmetic = |options| {
        let work = || vec![0; blocksort::work_size(len).unwrap()];
        checked(
            input,
            blocksort::bound(len),
            |src, dst| blocksort::encode(src, dst, options, &mut work()),
            |src, dst| blocksort::decode(src, dst, &mut work()),
        )
    };
    let paper = |column| published(file, column).unwrap();
    [
        paper("mod1+m99"),
        m99(&mod1),
        paper("mod2+m99"),
        m99(&mod2),
        arithmetic(&mod1),
        arithmetic(&mod2),
    ]
}
