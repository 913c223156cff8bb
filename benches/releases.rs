//! Today's C library against another build of it, which `--against=LIBRARY` names.
//!
//! The targets are multiples of release 1.1. Both libraries run in this process, at the same level.

mod harness;

use harness::build::{Build, OTHER, OURS};
use harness::common::data;
use harness::{Contender, Scores, race};
use rlekit::ffi::common::rlekit_image;

type Transcode = unsafe extern "C" fn(*const u8, usize, *mut u8, usize, *mut usize) -> i32;

fn main() {
    let builds = Build::both();
    let pixels = |folder| data::pictures(folder).into_iter().map(|(_, pixels)| pixels).collect();
    let sets: [(_, Vec<_>); 3] = [
        ("images", pixels("corpora/images")),
        ("fax", pixels("corpora/fax")),
        ("book1.bwt", vec![data::read("corpora/book1.bwt")]),
    ];
    let run = |title: String,
               inputs: &[Vec<u8>],
               contender: &dyn Fn(Build) -> Contender<'static>|
     -> Scores {
        race(&format!("releases: {title}"), inputs, builds.iter().copied().map(contender).collect())
    };

    let targets = [
        ("mespotine", [[1.8, 1.4], [2.3, 1.55], [1.4, 2.0]]),
        ("mod2", [[0.0, 1.45], [0.0, 1.6], [0.0, 1.7]]),
    ];
    for (codec, targets) in targets {
        for ((name, inputs), target) in sets.iter().zip(targets) {
            let scores = run(format!("{codec}, {name}"), inputs, &|build| whole(build, codec));
            scores.target(OURS, OTHER, target);
            scores.floor(OURS, OTHER, 0.9);
        }
        run(format!("{codec}, fax in calls of 216 bytes"), &sets[1].1, &|build| {
            in_pieces(build, codec, 216)
        })
        .target(OURS, OTHER, [0.0, 1.4]);
    }
    let rows: Vec<_> =
        sets[0].1.iter().map(|pixels| pixels[..pixels.len() / 1024 * 1024].to_vec()).collect();
    run("mespotine, images as rows of 1 KiB".into(), &rows, &as_rows).target(
        OURS,
        OTHER,
        [1.6, 1.4],
    );

    let all: Vec<_> = sets.iter().flat_map(|(_, inputs)| inputs.clone()).collect();
    for codec in ["mespotine", "mod2"] {
        for len in [16, 64, 300, 1024, 2100, 16384] {
            run(format!("{codec}, all in calls of {len} bytes"), &all, &|build| {
                in_pieces(build, codec, len)
            })
            .target(OURS, OTHER, [0.95; 2]);
        }
    }
    run("mespotine, all into exact room".into(), &all, &|build| exact(build, &all)).target(
        OURS,
        OTHER,
        [0.95, 0.0],
    );
    run("mespotine, all into fresh memory".into(), &all, &fresh).target(OURS, OTHER, [0.95, 0.0]);
    for codec in ["mod1", "mespotine_singles"] {
        run(format!("{codec}, all"), &all, &|build| whole(build, codec))
            .target(OURS, OTHER, [0.95; 2]);
    }
}

fn verbs(build: Build, codec: &str) -> [Transcode; 2] {
    // SAFETY: the header gives every byte codec's verbs this type.
    ["encode", "decode"].map(|verb| unsafe { build.function(&format!("{codec}_{verb}")) })
}

fn whole(build: Build, codec: &str) -> Contender<'static> {
    let [encode, decode] = verbs(build, codec);
    Contender::new(
        build.name,
        move |_, src, dst| call!(encode, src, dst),
        move |_, src, dst| call!(decode, src, dst),
    )
}

/// A call for each `len` bytes, each with no room beyond its bound or its result. A piece follows its length.
fn in_pieces(build: Build, codec: &str, len: usize) -> Contender<'static> {
    let [encode, decode] = verbs(build, codec);
    Contender::new(
        build.name,
        move |_, src, dst| {
            src.chunks(len).fold(0, |at, piece| {
                let size = call!(encode, piece, &mut dst[at + 2..][..len + len / 24 + 32]);
                dst[at..at + 2].copy_from_slice(&(size as u16).to_le_bytes());
                at + 2 + size
            })
        },
        move |_, mut src, dst| {
            let decode_piece = |room: &mut [u8]| {
                let end = 2 + usize::from(u16::from_le_bytes([src[0], src[1]]));
                call!(decode, &src.split_off(..end).unwrap()[2..], room)
            };
            dst.chunks_mut(len).map(decode_piece).sum()
        },
    )
}

/// It fills a table of row ends too.
fn as_rows(build: Build) -> Contender<'static> {
    type Encode = unsafe extern "C" fn(
        *const u8,
        usize,
        *mut u8,
        usize,
        *mut usize,
        &rlekit_image,
        u32,
        *mut usize,
    ) -> i32;
    type Decode =
        unsafe extern "C" fn(*const u8, usize, *mut u8, usize, *mut usize, &rlekit_image) -> i32;
    // SAFETY: the types of the header.
    let (encode, decode): (Encode, Decode) = unsafe {
        (build.function("mespotine_encode_rows"), build.function("mespotine_decode_rows"))
    };
    let size = size_of::<rlekit_image>();
    let image = move |len: usize| rlekit_image {
        size,
        width: 1024,
        height: len / 1024,
        stride: 0,
        channels: 1,
        bits: 8,
    };
    let mut ends = Vec::new();
    Contender::new(
        build.name,
        move |_, src, dst| {
            ends.resize(ends.len().max(src.len() / 1024), 0);
            call!(encode, src, dst, &image(src.len()), 0, ends.as_mut_ptr())
        },
        move |_, src, dst| {
            let image = image(dst.len());
            call!(decode, src, dst, &image)
        },
    )
}

fn exact(build: Build, inputs: &[Vec<u8>]) -> Contender<'static> {
    let [encode, decode] = verbs(build, "mespotine");
    let sizes: Vec<_> = inputs.iter().map(|input| rlekit::mespotine::encoded_size(input)).collect();
    Contender::new(
        build.name,
        move |i, src, dst| call!(encode, src, &mut dst[..sizes[i]]),
        move |_, src, dst| call!(decode, src, dst),
    )
}

/// Encodes into pages that were never touched. The time includes mapping them, and a copy of the result.
fn fresh(build: Build) -> Contender<'static> {
    let [encode, decode] = verbs(build, "mespotine");
    let encode = move |_, src: &[u8], dst: &mut [u8]| {
        // So large a block comes straight from the kernel, every time.
        let mut room = vec![0; 64 << 20];
        let len = call!(encode, src, &mut room[..src.len() + 32]);
        dst[..len].copy_from_slice(&room[..len]);
        len
    };
    Contender::new(build.name, encode, move |_, src, dst| call!(decode, src, dst))
}
