//! Encoded sizes, each checked by decoding, and the transforms that come before them.

use rlekit::{Result, baseline, bwt, bwts, remap, vertical};

/// The bytes that `encode` gives for `input`, with `bound` of room.
pub fn checked(
    input: &[u8],
    bound: Result<usize>,
    encode: impl FnOnce(&[u8], &mut [u8]) -> Result<usize>,
    decode: impl FnOnce(&[u8], &mut [u8]) -> Result<usize>,
) -> usize {
    let (mut stream, mut restored) = (vec![0; bound.unwrap()], vec![0; input.len()]);
    let len = encode(input, &mut stream).unwrap();
    assert_eq!(decode(&stream[..len], &mut restored), Ok(input.len()));
    assert!(restored == input, "a stream does not restore its input");
    len
}

pub fn baseline(input: &[u8], method: baseline::Method) -> usize {
    checked(
        input,
        baseline::bound(input.len(), method),
        |src, dst| baseline::encode(src, dst, method),
        |src, dst| baseline::decode(src, dst, method),
    )
}

pub fn vertical(input: &[u8], options: &vertical::Options) -> usize {
    let work = || vec![0; vertical::work_size(input.len()).unwrap()];
    checked(
        input,
        vertical::bound(input.len()),
        |src, dst| vertical::encode(src, dst, options, &mut work()),
        |src, dst| vertical::decode(src, dst, &mut work()),
    )
}

/// What a transform makes of `input`.
pub fn transformed(
    input: &[u8],
    encode: impl FnOnce(&[u8], &mut [u8]) -> Result<usize>,
) -> Vec<u8> {
    let mut output = vec![0; input.len()];
    encode(input, &mut output).unwrap();
    output
}

pub fn after_bwt(input: &[u8]) -> Vec<u8> {
    transformed(input, |src, dst| {
        bwt::encode(src, dst, &mut 0, &mut vec![0; bwt::work_size(src.len())?])
    })
}

pub fn after_bwts(input: &[u8]) -> Vec<u8> {
    transformed(input, |src, dst| bwts::encode(src, dst, &mut vec![0; bwts::work_size(src.len())?]))
}

pub fn after_remap(input: &[u8]) -> Vec<u8> {
    transformed(input, |src, dst| remap::encode(src, dst, &mut [0; 256]))
}
