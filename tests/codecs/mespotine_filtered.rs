//! `mespotine-filtered` against a decoder that is written from its page of the manual.

use crate::common::guard::{Guarded, Side, guarded};
use crate::common::inputs::Rng;
use crate::common::{at_each_level, each_level, seeded};
use proptest::prelude::*;
use rlekit::mespotine_filtered::{self as filtered, Reference};
use rlekit::{Error, Image, Result};
use std::{collections::BTreeSet, fs, path::Path};

/// Takes a row of `len` bytes off the front of `src`.
fn model(src: &mut &[u8], len: usize, pixel: usize, reference: Option<&[u8]>) -> Result<Vec<u8>> {
    let mut next = || src.split_off_first().copied().ok_or(Error::Truncated);
    let (filter, zeros) = (next()?, vec![0; len]);
    let above = match filter {
        0 | 1 | 4 => &zeros,
        2 | 3 | 5 => reference.ok_or(Error::Corrupt)?,
        _ => return Err(Error::Corrupt),
    };
    let mut row = if filter == 5 { zeros.clone() } else { Vec::new() };
    while row.len() < len {
        row.push(next()?);
        let mut count = if filter < 4 && row.ends_with(&[0]) { 255 } else { 0 };
        while count == 255 {
            count = next()?;
            row.extend(vec![0; count.into()]);
            if row.len() > len {
                return Err(Error::Corrupt);
            }
        }
    }
    if filter == 1 || filter == 3 {
        (pixel..len).for_each(|i| row[i] ^= row[i - pixel]);
    }
    Ok(row.iter().zip(above).map(|(difference, above)| difference ^ above).collect())
}

/// The pixels of a whole stream, and the filters that it uses.
fn model_picture(mut src: &[u8], len: usize, pixel: usize) -> (Vec<u8>, BTreeSet<u8>) {
    let (mut rows, mut filters) = (Vec::<Vec<u8>>::new(), BTreeSet::new());
    while let Some(&filter) = src.first() {
        filters.insert(filter);
        rows.push(model(&mut src, len, pixel, rows.last().map(Vec::as_slice)).unwrap());
    }
    (rows.concat(), filters)
}

/// Rows of every kind: flat, a changed copy of the one above, a tinted copy, the same again, noise.
fn screen(rng: &mut Rng, width: usize, pixel: usize, height: usize) -> Vec<u8> {
    let (len, mut pixels) = (width * pixel, Vec::new());
    let (mut row, palette) = (vec![0; len], rng.noise(256 * pixel));
    for _ in 0..height {
        let kind = rng.below(7);
        match kind {
            0 | 1 => {
                let colours = rng.runs(width, 9, [6, 900][kind]);
                row = colours
                    .iter()
                    .flat_map(|&i| &palette[usize::from(i) * pixel..][..pixel])
                    .copied()
                    .collect();
            }
            2 => {
                (0..=rng.below(len / 4 + 1)).for_each(|_| row[rng.below(len)] ^= 1 << rng.below(8))
            }
            3 => row[rng.below(len)..].iter_mut().for_each(|byte| *byte ^= 0x11),
            4 => row = rng.noise(len),
            5 => row = (0..len).map(|_| rng.next() as u8 * u8::from(rng.below(9) == 0)).collect(),
            _ => {}
        }
        pixels.extend(&row);
    }
    pixels
}

/// Decodes beside the reference and over it, which must agree, and gives the bytes used and the row.
fn decode_row(src: &[u8], pixel: usize, reference: &[u8]) -> Result<(usize, Vec<u8>)> {
    let (src, other) = (Guarded::copy_of(src, Side::End), Guarded::copy_of(reference, Side::Start));
    at_each_level(|| {
        let [beside, over] = [Reference::Row(&other), Reference::InPlace].map(|given| {
            let mut row = Guarded::copy_of(reference, Side::End);
            if let Reference::Row(_) = given {
                row.reverse();
            }
            let before = row.to_vec();
            let used = filtered::decode_row(&src, &mut row, pixel, given);
            assert!(used.is_ok() || *row == before, "an error has changed the row");
            used.map(|used| (used, row.to_vec()))
        });
        assert!(beside == over);
        beside
    })
}

#[test]
fn pictures_and_rows_decode_as_the_manual_says() {
    let (mut rng, mut filters) = (Rng(1), BTreeSet::new());
    for (pixel, width) in
        (1..=8).flat_map(|pixel| [1, 7, 8, 21, 64, 65, 130, 1100].map(|width| (pixel, width)))
    {
        let (len, pixels) = (width * pixel, screen(&mut rng, width, pixel, 24));
        let image = Image::new(width, 24).with_samples(pixel as u32, 8);
        assert_eq!(filtered::bound(&image), Ok(24 * (len + 1)));
        let stream = at_each_level(|| {
            guarded(&pixels, 24 * (len + 1), |src, dst| filtered::encode(src, dst, &image))
        })
        .unwrap();
        let (restored, used) = model_picture(&stream, len, pixel);
        assert!(restored == pixels, "{image:?}");
        filters.extend(used);
        let decoded = at_each_level(|| {
            guarded(&stream, pixels.len(), |src, dst| filtered::decode(src, dst, &image))
        });
        assert!(decoded.as_ref() == Ok(&pixels), "{image:?}");

        let (mut rest, mut above) = (&stream[..], None);
        for row in pixels.chunks(len) {
            let coded =
                guarded(row, len + 1, |row, dst| filtered::encode_row(row, dst, pixel, above))
                    .unwrap();
            assert!(
                decode_row(rest, pixel, above.unwrap_or(&vec![9; len]))
                    == Ok((coded.len(), row.to_vec()))
            );
            (rest, above) = (rest.strip_prefix(&coded[..]).unwrap(), Some(row));
        }
    }
    assert_eq!(filters, (0..=5).collect());
}

#[test]
fn each_row_gets_its_cheapest_filter() {
    let encode = |row: &[u8], pixel, reference| {
        at_each_level(|| {
            guarded(row, row.len() + 1, |row, dst| filtered::encode_row(row, dst, pixel, reference))
        })
        .unwrap()
    };
    let (ramp, flat): (Vec<u8>, _) = ((1..=200).collect(), [7, 9].repeat(300));
    assert_eq!(encode(&[0, 0, 0, 5, 0, 0, 0], 1, None), [0, 0, 2, 5, 0, 2]);
    assert_eq!(encode(&flat, 2, None), [1, 7, 9, 0, 255, 255, 87]);
    assert_eq!(encode(&[&ramp[..199], &[0]].concat(), 2, Some(&ramp)), [2, 0, 198, 200]);
    assert_eq!(
        encode(&ramp.iter().map(|byte| byte ^ 3).collect::<Vec<_>>(), 2, Some(&ramp)),
        [3, 3, 3, 0, 197]
    );
    assert_eq!(encode(&ramp, 2, None), [&[4], &ramp[..]].concat());
    assert_eq!(encode(&ramp, 2, Some(&ramp)), [5]);
}

#[test]
fn a_cut_row_can_be_tried_again_and_a_picture_takes_no_surplus() {
    let (image, pixels) = (Image::new(90, 12).with_samples(1, 16), screen(&mut Rng(2), 90, 2, 12));
    let stream = filtered::encode_to_vec(&pixels, &image).unwrap();
    for cut in 0..stream.len() {
        assert_eq!(filtered::decode_to_vec(&stream[..cut], &image, 9999), Err(Error::Truncated));
    }
    assert_eq!(
        filtered::decode_to_vec(&[&stream[..], &[5]].concat(), &image, 9999),
        Err(Error::Corrupt)
    );
    assert_eq!(filtered::decode_to_vec(&stream, &image, pixels.len() - 1), Err(Error::Limit));

    let row = [3, 8, 8, 0, 255, 0, 4, 0, 0];
    for cut in 0..row.len() {
        assert_eq!(decode_row(&row[..cut], 2, &[1; 260]), Err(Error::Truncated));
    }
    assert_eq!(decode_row(&row, 2, &[1; 260]).map(|(used, _)| used), Ok(row.len()));
    assert_eq!(filtered::decode_row(&row, &mut [0; 260], 2, Reference::None), Err(Error::Corrupt));
}

#[test]
fn shapes_out_of_range_are_refused() {
    assert_eq!(filtered::bound(&Image::new(1, 1).with_samples(9, 8)), Err(Error::BadArgument));
    assert_eq!(filtered::bound(&Image::bilevel(9, 2)), Ok(6));
    for (row, pixel, reference) in [(0, 1, 0), (8, 0, 8), (9, 9, 9), (8, 1, 7)] {
        let (mut row, reference) = (vec![0; row], vec![0; reference]);
        assert_eq!(
            filtered::encode_row(&row, &mut [0; 20], pixel, Some(&reference)),
            Err(Error::BadArgument)
        );
        assert_eq!(
            filtered::decode_row(&[5], &mut row, pixel, Reference::Row(&reference)),
            Err(Error::BadArgument)
        );
    }
}

#[test]
fn the_stored_stream_has_every_filter() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/1.2");
    let stream = fs::read(folder.join("window.mespotine-filtered+150x16x2")).unwrap();
    assert!(
        model_picture(&stream, 300, 2)
            == (fs::read(folder.join("window")).unwrap(), (0..=5).collect())
    );
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn any_bytes_decode_as_the_manual_says(
        filter in 0..7_u8,
        body in prop::collection::vec(prop_oneof![1 => Just(255_u8), 8 => 0..3_u8, 8 => any::<u8>()], 0..300),
        pixel in 1..=8_usize,
        len in 1..4000_usize,
    ) {
        let (src, reference) = ([&[filter], &body[..]].concat(), Rng(3).noise(len));
        let mut rest = &src[..];
        let expected = model(&mut rest, len, pixel, Some(&reference)).map(|row| (src.len() - rest.len(), row));
        each_level(|_| assert!(decode_row(&src, pixel, &reference) == expected));
    }
}
