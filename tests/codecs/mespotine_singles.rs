//! Mespotine with counts for single bytes, against a decoder written from its page in the manual.

use crate::common::guard::guarded;
use crate::common::inputs::{Rng, edge_cases};
use crate::common::{each_level, seeded};
use proptest::prelude::*;
use rlekit::{Error, mespotine, mespotine_singles as singles, packbits};

fn model(stream: &[u8]) -> Option<Vec<u8>> {
    let (&[split, ref list @ ..], body) = stream.split_first_chunk::<33>()?;
    let (mut bytes, mut out) = (body.iter().copied(), Vec::new());
    while let Some(value) = bytes.next() {
        out.push(value);
        if list[usize::from(value) / 8] >> (value % 8) & 1 == 0 {
            continue;
        }
        let mut count = bytes.next()?;
        if count == 255 {
            out.extend(vec![value; split.into()]);
            while count == 255 {
                count = bytes.next()?;
                out.extend(vec![value; count.into()]);
            }
        } else if count < split {
            out.extend(vec![value; count.into()]);
        } else {
            for _ in split..=count {
                out.push(bytes.next()?);
            }
        }
    }
    Some(out)
}

#[test]
fn worked_examples() {
    let stream = guarded(b"AAAAAAAABABABABABABAAAAAAAA", 64, singles::encode).unwrap();
    assert_eq!((stream[0], &stream[33..]), (128, &b"A\x07BA\x88BABABABABA\x07"[..]));
    let stream = guarded(b"AAAABBCCCDB", 64, singles::encode).unwrap();
    assert_eq!((stream[0], &stream[33..]), (255, &b"A\x03BBC\x02DB"[..]));
}

#[test]
fn it_is_never_much_longer_than_mespotine_or_packbits_and_fits_exact_buffers() {
    let mut cases = edge_cases();
    cases.extend([Rng(1).mixed(100_000), Rng(2).runs(50_000, 3, 2)]);
    cases.extend(
        (120..135).map(|n| [vec![0; 3 * n], [0, 1].repeat(n), vec![0; n], vec![1]].concat()),
    );
    for src in &cases {
        let stream = guarded(src, singles::bound(src.len()).unwrap(), singles::encode).unwrap();
        assert!(model(&stream).as_ref() == Some(src));
        assert!(stream.len() <= 1 + mespotine::encoded_size(src));
        assert!(
            stream.len() <= 33 + guarded(src, 2 * src.len() + 1, packbits::encode).unwrap().len()
        );
        each_level(|level| {
            assert!(
                guarded(src, stream.len(), singles::encode).as_ref() == Ok(&stream),
                "{level:?}"
            );
            assert_eq!(guarded(src, stream.len() - 1, singles::encode), Err(Error::DstTooSmall));
            assert!(guarded(&stream, src.len(), singles::decode).as_ref() == Ok(src), "{level:?}");
            assert_eq!(singles::decoded_size(&stream), Ok(src.len()));
            if let Some(short) = src.len().checked_sub(1) {
                assert_eq!(guarded(&stream, short, singles::decode), Err(Error::DstTooSmall));
            }
        });
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_bytes_decode_as_the_model_says(
        split in prop_oneof![Just(0_u8), Just(128), Just(250), Just(255), any::<u8>()],
        list: [u8; 32],
        body in prop::collection::vec(prop_oneof![250..=255_u8, 0..4_u8, 126..132_u8, any::<u8>()], 0..400),
    ) {
        let stream = [&[split], &list[..], &body].concat();
        let expected = model(&stream).ok_or(Error::Truncated);
        each_level(|_| {
            assert_eq!(guarded(&stream, 255 * body.len(), singles::decode), expected);
            assert_eq!(singles::decoded_size(&stream), expected.clone().map(|bytes| bytes.len()));
        });
    }
}
