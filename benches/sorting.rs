//! The transforms beside libdivsufsort, the block-sorting pipelines beside bzip2 and bzip3, and the
//! inputs that are worst for a sort beside text.

mod harness;

use harness::common::{data, inputs::Rng};
use harness::{
    Contender,
    library::{Library, named_sorters},
    race, selected, verdict,
};
use harness::{bzip2, common::repetitive};
use rlekit::{blocksort, blocksort_m99, bwt, bwts};
use std::ffi::{CStr, CString, c_char, c_void};
use std::ptr::{null, null_mut};
use std::time::Instant;

/// `(src, dst, work)` to the bytes written.
type Stage = fn(&[u8], &mut [u8], &mut [u8]) -> rlekit::Result<usize>;

const BWT: [Stage; 2] = [
    |src, dst, work| {
        let mut row = 0;
        bwt::encode(src, dst, &mut row, work).map(|len| append_row(dst, len, row))
    },
    |src, dst, work| {
        let (last, row) = split_row(src);
        bwt::decode(last, dst, row, work)
    },
];
const BWTS: [Stage; 2] = [bwts::encode, bwts::decode];
const BLOCKSORT: [Stage; 2] =
    [|src, dst, work| blocksort::encode(src, dst, &<_>::default(), work), blocksort::decode];
const BLOCKSORT_M99: [Stage; 2] = [
    |src, dst, work| blocksort_m99::encode(src, dst, &<_>::default(), work),
    blocksort_m99::decode,
];

fn main() {
    for (corpus, folder) in [("Calgary", "corpora/calgary"), ("Silesia", "corpora/silesia")] {
        let files: Vec<_> = data::list(folder).iter().map(|name| data::read(name)).collect();
        let longest = files.iter().map(Vec::len).max().unwrap();
        transforms(corpus, &files, longest);
        pipelines(corpus, &files, longest);
    }
    worst_cases("1 MB", 1_000_000);
    worst_cases("10 MB", 10_000_000);
}

fn transforms(corpus: &str, files: &[Vec<u8>], longest: usize) {
    let work_size = bwt::work_size(longest).unwrap();
    let mut contenders = vec![divsufsort(longest)];
    contenders.extend(named_sorters().iter().map(|peer| like_libsais(peer, longest)));
    contenders.extend([ours("bwt", BWT, work_size), ours("bwts", BWTS, work_size)]);
    let scores = race(&format!("transforms on {corpus}"), files, contenders);
    scores.target("bwt", "libdivsufsort", [1.0, if corpus == "Silesia" { 2.0 } else { 0.0 }]);
    scores.target("bwts", "bwt", [0.8, 0.8]);
}

fn pipelines(corpus: &str, files: &[Vec<u8>], longest: usize) {
    let work_size = blocksort::work_size(longest).unwrap();
    let [encode, decode] = BLOCKSORT.map(|stage| call(stage, work_size));
    let mut levels = Contender::at_each_level("blocksort", encode, decode);
    if corpus == "Silesia" {
        // Each level would take half a minute.
        levels.truncate(1);
    }
    let m99 = ours("blocksort-m99", BLOCKSORT_M99, blocksort_m99::work_size(longest).unwrap());
    let contenders = [bzip3(files), bzip2::contender()].into_iter().chain(levels).chain([m99]);
    let scores = race(&format!("pipelines on {corpus}"), files, contenders.collect());
    scores.target("blocksort", "bzip3", [1.0, 1.0]);
}

/// Here it is the inputs that take turns, so this is not a `race`.
fn worst_cases(size: &str, len: usize) {
    let title = format!("worst cases at {size}");
    if !selected(&title) {
        return;
    }
    let mut inputs = vec![("text", data::read("corpora/silesia/dickens")[..len].to_vec())];
    inputs.extend(repetitive::inputs(len));
    inputs.push(("noise", Rng(1).noise(len)));
    let mut work = vec![0; bwt::work_size(len).unwrap()];
    let mut best = vec![[f64::MAX; 4]; inputs.len()];
    for _ in 0..3 {
        for ((_, input), best) in inputs.iter().zip(&mut best) {
            let times = [BWT, BWTS].map(|stages| time_both_ways(stages, input, &mut work));
            best.iter_mut().zip(times.concat()).for_each(|(best, time)| *best = best.min(time));
        }
    }
    println!(
        "\n## {title} (times of BWT, its inverse, BWTS and its inverse, as multiples of text's)"
    );
    for ((name, _), times) in inputs.iter().zip(&best).skip(1) {
        let ratios: Vec<_> = times.iter().zip(best[0]).map(|(time, text)| time / text).collect();
        verdict(
            ratios.iter().all(|&ratio| ratio <= 3.0),
            &format!("{name:18}{ratios:.2?} (target 3)"),
        );
    }
}

fn time_both_ways([encode, decode]: [Stage; 2], input: &[u8], work: &mut [u8]) -> [f64; 2] {
    let (mut packed, mut restored) = (vec![1; input.len() + 4], vec![1; input.len()]);
    let start = Instant::now();
    let len = encode(input, &mut packed, work).unwrap();
    let middle = Instant::now();
    decode(&packed[..len], &mut restored, work).unwrap();
    let times = [middle - start, middle.elapsed()];
    assert!(restored == input);
    times.map(|time| time.as_secs_f64())
}

/// Stores a transform's row behind its `len` bytes.
fn append_row(dst: &mut [u8], len: usize, row: usize) -> usize {
    dst[len..len + 4].copy_from_slice(&(row as u32).to_le_bytes());
    len + 4
}

fn split_row(src: &[u8]) -> (&[u8], usize) {
    let (last, row) = src.split_last_chunk().unwrap();
    (last, u32::from_le_bytes(*row) as usize)
}

/// One direction of a codec of ours, with a workspace of its own.
fn call(stage: Stage, work_size: usize) -> impl FnMut(usize, &[u8], &mut [u8]) -> usize + Clone {
    let mut work = vec![0; work_size];
    move |_, src, dst| stage(src, dst, &mut work).unwrap()
}

fn ours(name: &str, [encode, decode]: [Stage; 2], work_size: usize) -> Contender<'static> {
    Contender::new(name, call(encode, work_size), call(decode, work_size))
}

/// It gets its workspace ready-made, as we do.
fn divsufsort(longest: usize) -> Contender<'static> {
    type Forward = unsafe extern "C" fn(*const u8, *mut u8, *mut i32, i32) -> i32;
    type Inverse = unsafe extern "C" fn(*const u8, *mut u8, *mut i32, i32, i32) -> i32;
    let library = Library::open("libdivsufsort.so");
    // SAFETY: the types are those of divsufsort.h.
    let (forward, inverse): (Forward, Inverse) =
        unsafe { (library.function(c"divbwt"), library.function(c"inverse_bw_transform")) };
    let (mut sorting, mut undoing) = (vec![0; longest + 1], vec![0; longest + 1]);
    let encode = move |_, src: &[u8], dst: &mut [u8]| {
        // SAFETY: `dst` and the workspace have room for the longest input.
        let row = unsafe {
            forward(src.as_ptr(), dst.as_mut_ptr(), sorting.as_mut_ptr(), src.len() as _)
        };
        append_row(dst, src.len(), row as usize)
    };
    let decode = move |_, src: &[u8], dst: &mut [u8]| {
        let (last, row) = split_row(src);
        // SAFETY: as above.
        unsafe {
            inverse(
                last.as_ptr(),
                dst.as_mut_ptr(),
                undoing.as_mut_ptr(),
                last.len() as _,
                row as _,
            )
        };
        last.len()
    };
    Contender::new("libdivsufsort", encode, decode)
}

/// A peer whose functions have the types of `libsais_bwt` and `libsais_unbwt`.
fn like_libsais([path, forward, inverse]: &[String; 3], longest: usize) -> Contender<'static> {
    type Forward = unsafe extern "C" fn(*const u8, *mut u8, *mut i32, i32, i32, *mut i32) -> i32;
    type Inverse = unsafe extern "C" fn(*const u8, *mut u8, *mut i32, i32, *const i32, i32) -> i32;
    /// The extra room with which libsais sorts fastest.
    const EXTRA: usize = 6 << 10;
    let (library, symbol) = (Library::open(path), |name: &str| CString::new(name).unwrap());
    // SAFETY: the user says that the functions have these types.
    let (sort, undo): (Forward, Inverse) =
        unsafe { (library.function(&symbol(forward)), library.function(&symbol(inverse))) };
    let (mut sorting, mut undoing) = (vec![0; longest + EXTRA], vec![0; longest + 1]);
    let encode = move |_, src: &[u8], dst: &mut [u8]| {
        let (work, len) = (sorting.as_mut_ptr(), src.len() as _);
        // SAFETY: `dst` and the workspace have room for the longest input.
        let row =
            unsafe { sort(src.as_ptr(), dst.as_mut_ptr(), work, len, EXTRA as _, null_mut()) };
        append_row(dst, src.len(), row as usize)
    };
    let decode = move |_, src: &[u8], dst: &mut [u8]| {
        let ((last, row), work) = (split_row(src), undoing.as_mut_ptr());
        // SAFETY: as above.
        unsafe { undo(last.as_ptr(), dst.as_mut_ptr(), work, last.len() as _, null(), row as _) };
        last.len()
    };
    Contender::new(forward, encode, decode)
}

/// Each file is one block, coded in place, with a state of its size ready-made.
fn bzip3(files: &[Vec<u8>]) -> Contender<'static> {
    type Version = unsafe extern "C" fn() -> *const c_char;
    type New = unsafe extern "C" fn(i32) -> *mut c_void;
    type Encode = unsafe extern "C" fn(*mut c_void, *mut u8, i32) -> i32;
    type Decode = unsafe extern "C" fn(*mut c_void, *mut u8, usize, i32, i32) -> i32;
    type DecodeBefore1_5 = unsafe extern "C" fn(*mut c_void, *mut u8, i32, i32) -> i32;
    const SMALLEST_BLOCK: usize = 65 << 10;
    let library = Library::open("libbzip3.so");
    // SAFETY: the types are those of libbz3.h, and the version is a C string.
    let (version, new, encode): (_, New, Encode) = unsafe {
        let version = CStr::from_ptr(library.function::<Version>(c"bz3_version")());
        (
            version.to_str().unwrap(),
            library.function(c"bz3_new"),
            library.function(c"bz3_encode_block"),
        )
    };
    let old = version.split('.').map_while(|number| number.parse::<u32>().ok()).lt([1, 5]);
    let sizes = files.iter().map(|file| file.len().max(SMALLEST_BLOCK));
    let mut block = vec![0; 2 * sizes.clone().max().unwrap()];
    // SAFETY: any size is allowed.
    let states = &*Vec::leak(sizes.map(|size| unsafe { new(size as _) }).collect());
    assert!(!states.iter().any(|state| state.is_null()), "bzip3 refuses a block size");

    let encode = move |file: usize, src: &[u8], dst: &mut [u8]| {
        dst[..src.len()].copy_from_slice(src);
        // SAFETY: a live state for this size, and `dst` has twice the room.
        unsafe { encode(states[file], dst.as_mut_ptr(), src.len() as _) as usize }
    };
    let decode = move |file: usize, src: &[u8], dst: &mut [u8]| {
        block[..src.len()].copy_from_slice(src);
        let (state, name, len, size) =
            (states[file], c"bz3_decode_block", src.len() as _, dst.len() as _);
        // SAFETY: as above, with the type that this version has.
        let size = unsafe {
            match old {
                true => {
                    library.function::<DecodeBefore1_5>(name)(state, block.as_mut_ptr(), len, size)
                }
                false => library.function::<Decode>(name)(
                    state,
                    block.as_mut_ptr(),
                    block.len(),
                    len,
                    size,
                ),
            }
        };
        dst.copy_from_slice(&block[..size as usize]);
        dst.len()
    };
    Contender::new("bzip3", encode, decode)
}
