//! The textbook codes against plain models.

use crate::common::bits;
use crate::common::{each_level, guard::guarded, inputs::Rng, inputs::edge_cases};
use bits::field;
use rlekit::{Error, baseline::*};

fn methods() -> Vec<Method> {
    let sized = [1, 2, 3, 8, 11, 16]
        .map(|count_bits| [Method::Bytewise { count_bits }, Method::Binary { count_bits }]);
    [&[Method::Standard, Method::StandardBits, Method::Tsukiyama], sized.as_flattened()].concat()
}

/// The runs of `items`, in pieces of at most `max`.
fn runs<T: Copy + Eq>(items: &[T], max: usize) -> impl Iterator<Item = (T, usize)> {
    items.chunk_by(T::eq).flat_map(move |run| run.chunks(max)).map(|run| (run[0], run.len()))
}

fn model(src: &[u8], method: Method) -> Vec<u8> {
    match method {
        Method::Standard => runs(src, 255).flat_map(|(value, len)| [len as u8, value]).collect(),
        Method::StandardBits => {
            runs(&bits::unpack(src), 127).map(|(bit, len)| 128 * bit as u8 + len as u8).collect()
        }
        Method::Bytewise { count_bits } => {
            let code =
                |(value, len)| field(usize::from(value), 8).chain(field(len - 1, count_bits));
            bits::pack(&runs(src, 1 << count_bits).flat_map(code).collect::<Vec<_>>())
        }
        Method::Binary { count_bits } => {
            bits::pack(&bits::binary_rle(&bits::unpack(src), count_bits))
        }
        _ => runs(src, 257)
            .flat_map(|(v, len)| if len == 1 { vec![v] } else { vec![v, v, (len - 2) as u8] })
            .collect(),
    }
}

#[test]
fn each_method_matches_its_model() {
    let mut inputs: Vec<_> = edge_cases().into_iter().step_by(3).collect();
    inputs.retain(|input| input.len() < 5000);
    inputs.extend([vec![0xAA; 99], vec![0xFF; 70_000]]);
    inputs.extend((255..260).map(|len| vec![7; len]));
    for method in methods() {
        let streams: Vec<_> = inputs.iter().map(|input| model(input, method)).collect();
        each_level(|_| {
            for (input, stream) in inputs.iter().zip(&streams) {
                let encoded = |cap| guarded(input, cap, |src, dst| encode(src, dst, method));
                let decoded = |cap| guarded(stream, cap, |src, dst| decode(src, dst, method));
                assert!(stream.len() <= bound(input.len(), method).unwrap(), "{method:?}");
                assert_eq!(encoded(stream.len()).as_ref(), Ok(stream), "{method:?}");
                assert_eq!(decoded(input.len()).as_ref(), Ok(input), "{method:?}");
                if !input.is_empty() {
                    assert_eq!(encoded(stream.len() - 1), Err(Error::DstTooSmall));
                    assert_eq!(decoded(input.len() - 1), Err(Error::DstTooSmall));
                }
            }
        });
    }
}

#[test]
fn the_documented_example_holds() {
    let encoded = |method| guarded(b"AAAB", 32, |src, dst| encode(src, dst, method)).unwrap();
    assert_eq!(encoded(Method::Standard), b"\x03A\x01B");
    assert_eq!(encoded(Method::StandardBits)[12..], [0x01, 0x81, 0x04, 0x81, 0x01]);
    assert_eq!(encoded(Method::Bytewise { count_bits: 4 }), [0x41, 0x24, 0x20]);
    assert_eq!(encoded(Method::Binary { count_bits: 4 })[5..], [0x51, 0x11, 0x41, 0x10]);
    assert_eq!(encoded(Method::Tsukiyama), b"AA\x01B");
}

#[test]
fn bad_streams_and_arguments_are_refused() {
    let decoded = |src: &[u8], method| decode(src, &mut [0; 300], method);
    assert_eq!(decoded(b"\x02A\x00B", Method::Standard), Err(Error::Corrupt));
    assert_eq!(decoded(b"\x02A\x01", Method::Standard), Err(Error::Truncated));
    assert_eq!(decoded(b"\x08\x80", Method::StandardBits), Err(Error::Corrupt));
    assert_eq!(decoded(b"\x07", Method::StandardBits), Err(Error::Truncated));
    assert_eq!(decoded(b"A", Method::Bytewise { count_bits: 4 }), Err(Error::Truncated));
    assert_eq!(decoded(b"\x34", Method::Binary { count_bits: 4 }), Err(Error::Truncated));
    assert_eq!(decoded(b"BAA", Method::Tsukiyama), Err(Error::Truncated));
    for count_bits in [0, 17, 255] {
        for method in [Method::Bytewise { count_bits }, Method::Binary { count_bits }] {
            assert_eq!(bound(1, method), Err(Error::BadArgument));
            assert_eq!(encode(b"A", &mut [0; 99], method), Err(Error::BadArgument));
            assert_eq!(decoded(b"A", method), Err(Error::BadArgument));
        }
    }
    assert_eq!(bound(usize::MAX, Method::Standard), Err(Error::Limit));
}

#[test]
fn a_cut_gives_an_error_or_a_prefix() {
    let input = Rng(1).mixed(150);
    for method in methods() {
        let stream = model(&input, method);
        for cut in 0..stream.len() {
            match guarded(&stream[..cut], input.len(), |src, dst| decode(src, dst, method)) {
                Ok(prefix) => assert!(input.starts_with(&prefix), "{method:?}"),
                Err(error) => assert_eq!(error, Error::Truncated, "{method:?}"),
            }
        }
    }
}

#[test]
fn any_stream_decodes_alike_in_exact_room() {
    let mut rng = Rng(2);
    for method in methods() {
        for len in 0..100 {
            let stream = rng.runs(len, [3, 256][len % 2], 3);
            let decoded = |cap| guarded(&stream, cap, |src, dst| decode(src, dst, method));
            if let Ok(bytes) = decoded(20_000) {
                assert_eq!(decoded(bytes.len()), Ok(bytes));
            }
        }
    }
}
