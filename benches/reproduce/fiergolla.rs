//! The tables in Sven Fiergolla's slides "Improving Run Length Encoding through preprocessing" (2020),
//! and in his and Petra Wolf's poster "Improving Run Length Encoding by Preprocessing" (DCC 2021).
//! The constants are their figures.

use crate::sizes::{self, after_bwts, after_remap, transformed};
use crate::{File, bits, corpus, published, table};
use rlekit::{baseline::Method, planes, vertical::Options};
use std::{cmp::Reverse, collections::BinaryHeap};

/// The poster's sizes on Silesia, in KiB.
const SILESIA: [(&str, usize); 4] =
    [("dickens", 3964), ("mr", 2908), ("x-ray", 4840), ("xml", 868)];

/// The slides' widths for each plane, lowest first: plain, remapped, and sorted and remapped.
const WIDTHS: [[u8; 8]; 3] =
    [[2, 2, 2, 2, 3, 4, 3, 7], [2, 2, 3, 3, 3, 4, 5, 8], [4, 4, 4, 4, 5, 7, 8, 10]];

/// The slides' sizes under those widths, and for byte-wise RLE with 4-bit counts after the BWTS.
const STAGES: [(&str, [usize; 4]); 14] = [
    ("bib", [129_424, 111_579, 73_843, 59_285]),
    ("book1", [820_463, 669_578, 570_348, 590_879]),
    ("book2", [659_811, 551_757, 409_639, 374_742]),
    ("geo", [162_274, 144_974, 145_950, 101_192]),
    ("news", [400_810, 363_010, 275_396, 246_047]),
    ("obj1", [31_592, 30_166, 27_023, 16_467]),
    ("obj2", [379_591, 340_165, 213_392, 126_626]),
    ("paper1", [57_654, 50_074, 37_344, 34_130]),
    ("paper2", [88_121, 71_747, 56_490, 56_507]),
    ("pic", [533_254, 408_136, 227_914, 136_074]),
    ("progc", [41_360, 38_490, 28_275, 24_312]),
    ("progl", [74_554, 63_765, 38_144, 31_466]),
    ("progp", [53_403, 46_093, 27_029, 20_862]),
    ("trans", [99_818, 94_729, 49_314, 32_835]),
];

/// For counts of 2 to 8 bits, the slides' percentages on Calgary: byte-wise RLE, binary RLE, binary
/// RLE of the planes, and byte-wise RLE after the BWTS. Then their size of `pic` in binary RLE.
const BY_WIDTH: [([&str; 4], usize); 7] = [
    (["109", "104", "139.79", "67.69"], 350_292),
    (["116", "131", "127.80", "59.18"], 235_067),
    (["125", "168", "142.58", "58.98"], 165_745),
    (["134", "208", "167.04", "61.71"], 126_349),
    (["144", "248", "194.74", "65.58"], 106_773),
    (["154", "288", "224.45", "69.90"], 100_098),
    (["165", "329", "255.22", "74.42"], 101_014),
];

/// The poster's sizes for binary RLE with 8-bit counts on Canterbury, in hundreds of bytes.
const BINARY: [(&str, usize); 11] = [
    ("alice29.txt", 6049),
    ("asyoulik.txt", 5148),
    ("cp.html", 989),
    ("fields.c", 446),
    ("grammar.lsp", 148),
    ("kennedy.xls", 18203),
    ("lcet10.txt", 17497),
    ("plrabn12.txt", 19449),
    ("ptt5", 1366),
    ("sum", 994),
    ("xargs.1", 177),
];

pub fn print() {
    let paper = |file: &File| published(file, "vertical+huffman");
    let [mut calgary, canterbury, silesia] = ["calgary", "canterbury", "silesia"].map(corpus);
    calgary.retain(|file| paper(file).is_some());
    whole_pipeline("Calgary", &calgary, |file| paper(file).unwrap());
    whole_pipeline("Canterbury", &canterbury, |file| paper(file).unwrap());
    whole_pipeline("Silesia", &silesia, |file| 1024 * figure(&SILESIA, file));
    without_each_stage([&calgary, &canterbury, &silesia]);
    without_huffman(&calgary);
    by_width(&calgary);
    binary_rle(&canterbury);
}

fn figure<T: Copy>(figures: &[(&str, T)], file: &File) -> T {
    let row = figures.iter().find(|(name, _)| *name == file.name());
    row.unwrap_or_else(|| panic!("no published figure for {}", file.path)).1
}

fn whole_pipeline(corpus: &str, files: &[File], paper: impl Fn(&File) -> usize) {
    let columns = ["file", "bytes", "paper", "one code, no tables", "`vertical`"];
    table::start(&format!("Vertical RLE on {corpus}"), &columns);
    table::sizes(files.iter().map(|file| {
        let input = &file.bytes;
        let ours = sizes::vertical(input, &Options::default());
        (file.name(), [input.len(), paper(file), under_one_code(input), ours])
    }));
}

/// The counts alone under a single Huffman code, which is how the paper codes them.
fn under_one_code(input: &[u8]) -> usize {
    let planes = transformed(&after_remap(&after_bwts(input)), planes::encode);
    let method = Method::Binary { count_bits: 8 };
    let mut counts = vec![0; rlekit::baseline::bound(planes.len(), method).unwrap()];
    let len = rlekit::baseline::encode(&planes, &mut counts, method).unwrap();
    let mut weights = [0_usize; 256];
    counts[..len].iter().for_each(|&count| weights[usize::from(count)] += 1);
    let mut trees: BinaryHeap<_> = weights.into_iter().filter(|&n| n > 0).map(Reverse).collect();
    let mut bits = 0;
    while let (Some(Reverse(a)), Some(Reverse(b))) = (trees.pop(), trees.pop()) {
        bits += a + b;
        trees.push(Reverse(a + b));
    }
    bits.div_ceil(8)
}

fn without_each_stage(corpora: [&[File]; 3]) {
    let columns = ["left out", "Calgary", "Canterbury", "Silesia"];
    table::start("Vertical RLE without each stage", &columns);
    let row = |label, change: fn(&mut Options)| {
        let mut options = Options::default();
        change(&mut options);
        let total =
            |files: &[File]| files.iter().map(|f| sizes::vertical(&f.bytes, &options)).sum();
        table::row(label, corpora.map(total).map(table::bytes));
    };
    row("nothing", |_| ());
    row("BWTS", |options| options.skip_bwts = true);
    row("remapping", |options| options.skip_remap = true);
    row("planes", |options| options.skip_planes = true);
    row("planes and RLE", |options| (options.skip_planes, options.skip_runs) = (true, true));
    row("Huffman", |options| options.count_bits = Some(WIDTHS[2]));
}

/// The counts alone, under a fixed width for each plane. `vertical` would store most of these files.
fn under_widths(input: &[u8], widths: [u8; 8]) -> usize {
    let plane = |(bit, width)| bits::counts(&bits::plane(input, bit), width).len() * width as usize;
    widths.into_iter().enumerate().map(plane).sum::<usize>().div_ceil(8)
}

fn without_huffman(files: &[File]) {
    let columns = [
        "file",
        "planes",
        "ours",
        "remapped",
        "ours",
        "BWTS, remapped",
        "ours",
        "BWTS, byte-wise",
        "ours",
    ];
    table::start("The stages with fixed widths, on Calgary", &columns);
    table::sizes(files.iter().map(|file| {
        let (paper, sorted) = (figure(&STAGES, file), after_bwts(&file.bytes));
        let ours = [
            under_widths(&file.bytes, WIDTHS[0]),
            under_widths(&after_remap(&file.bytes), WIDTHS[1]),
            under_widths(&after_remap(&sorted), WIDTHS[2]),
            sizes::baseline(&sorted, Method::Bytewise { count_bits: 4 }),
        ];
        (file.name(), std::array::from_fn::<_, 8, _>(|i| [paper, ours][i % 2][i / 2]))
    }));
}

fn by_width(files: &[File]) {
    let columns = [
        "bits",
        "byte-wise",
        "ours",
        "binary",
        "ours",
        "planes",
        "ours",
        "BWTS, byte-wise",
        "ours",
        "`pic`, binary",
        "ours",
    ];
    table::start("One width for all counts: percent of Calgary, and bytes of `pic`", &columns);
    let sorted: Vec<_> = files.iter().map(|file| after_bwts(&file.bytes)).collect();
    let whole = files.iter().map(|file| file.bytes.len()).sum();
    let pic = &files.iter().find(|file| file.name() == "pic").unwrap().bytes;
    for (count_bits, (paper, paper_pic)) in (2..).zip(BY_WIDTH) {
        let (bytewise, binary) = (Method::Bytewise { count_bits }, Method::Binary { count_bits });
        let ours = [
            files.iter().map(|file| sizes::baseline(&file.bytes, bytewise)).sum(),
            files.iter().map(|file| sizes::baseline(&file.bytes, binary)).sum(),
            files.iter().map(|file| under_widths(&file.bytes, [count_bits; 8])).sum(),
            sorted.iter().map(|sorted| sizes::baseline(sorted, bytewise)).sum(),
        ];
        let pair = |i: usize| [paper[i].into(), table::percent(ours[i], whole)];
        let pics = [paper_pic, sizes::baseline(pic, binary)].map(table::bytes);
        table::row(&count_bits.to_string(), (0..4).flat_map(pair).chain(pics));
    }
}

fn binary_rle(files: &[File]) {
    let columns = ["file", "paper, to 100 bytes", "ours", "ours, low bit first"];
    table::start("Binary RLE with 8-bit counts, on Canterbury", &columns);
    let size = |input: &[u8]| sizes::baseline(input, Method::Binary { count_bits: 8 });
    table::sizes(files.iter().map(|file| {
        let mirrored: Vec<_> = file.bytes.iter().map(|byte| byte.reverse_bits()).collect();
        (file.name(), [100 * figure(&BINARY, file), size(&file.bytes), size(&mirrored)])
    }));
}
