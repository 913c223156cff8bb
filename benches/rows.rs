//! Short rows, where the cost of a call counts, against libtiff's PackBits on the same rows as one strip.
//!
//! The calls are those of the C API, with their checks. A survey is inside the timer. `releases.rs` has
//! the targets of Mespotine and mod2.

mod harness;

use harness::common::data;
use harness::{Contender, library, race, rows, verdict};
use rlekit::ffi::{common::rlekit_status, mespotine::*, modrle::*, packbits::*};
use rlekit::{Image, mespotine};

type Function = unsafe extern "C" fn(*const u8, usize, *mut u8, usize, *mut usize) -> rlekit_status;

const ONE_CALL: &str = "mespotine, one call";
const SAMPLED: &str = "mespotine, sampled";

fn main() {
    race_rows(216, "corpora/fax", &[("packbits", [2.5, 2.0])]);
    race_rows(1024, "corpora/images", &[]);
}

fn race_rows(len: usize, folder: &str, targets: &[(&str, [f64; 2])]) {
    let mut inputs: Vec<_> = data::pictures(folder).into_iter().map(|(_, pixels)| pixels).collect();
    inputs.iter_mut().for_each(|pixels| pixels.truncate(pixels.len() / len * len));
    let images: Vec<_> = inputs.iter().map(|pixels| Image::new(len, pixels.len() / len)).collect();

    let mut contenders = vec![library::packbits(&images)];
    contenders.extend(each_row(
        "mespotine",
        &images,
        rlekit_mespotine_encode,
        rlekit_mespotine_decode,
    ));
    contenders.extend(each_row("mod2", &images, rlekit_mod2_encode, rlekit_mod2_decode));
    contenders.extend(each_row(
        "packbits",
        &images,
        rlekit_packbits_encode,
        rlekit_packbits_decode,
    ));
    contenders.extend(under_one_list(&images));
    contenders.extend(in_one_call(ONE_CALL, &images, false));
    contenders.extend(in_one_call(SAMPLED, &images, true));
    let scores = race(&format!("rows: {len} bytes from {folder}"), &inputs, contenders);
    for (name, target) in targets {
        scores.target(name, library::PACKBITS, *target);
    }
    if let (Some(sampled), Some(exact)) = (scores.get(SAMPLED), scores.get(ONE_CALL)) {
        let cost = 100.0 * (sampled.size() as f64 / exact.size() as f64 - 1.0);
        verdict(cost <= 2.0, &format!("the sample costs {cost:.2}% (target 2)"));
    }
}

fn each_row<'a>(
    name: &str,
    images: &'a [Image],
    encode: Function,
    decode: Function,
) -> Vec<Contender<'a>> {
    Contender::at_each_level(
        name,
        rows::encoder(images, move |_, src, dst| call!(encode, src, dst)),
        rows::decoder(images, move |_, src, dst| call!(decode, src, dst)),
    )
}

/// A survey of the rows, its list, and a call for each row.
fn under_one_list(images: &[Image]) -> Vec<Contender<'_>> {
    let encode = |i: usize, src: &[u8], dst: &mut [u8]| {
        let mut survey = mespotine::Survey::new();
        src.chunks(images[i].width).for_each(|row| survey.add_row(row));
        let (list, dst) = dst.split_first_chunk_mut().unwrap();
        *list = survey.list();
        let row = |_, src: &[u8], dst: &mut [u8]| {
            call!(rlekit_mespotine_encode_row, src, dst, list.as_ptr())
        };
        list.len() + rows::encoder(images, row)(i, src, dst)
    };
    let decode = |i, src: &[u8], dst: &mut [u8]| {
        let (list, src) = src.split_at(mespotine::LIST_LEN);
        let row = |_, src: &[u8], dst: &mut [u8]| {
            call!(rlekit_mespotine_decode_row, src, dst, list.as_ptr())
        };
        rows::decoder(images, row)(i, src, dst)
    };
    Contender::at_each_level("mespotine, one list", encode, decode)
}

/// It fills a table of row ends too.
fn in_one_call<'a>(name: &str, images: &'a [Image], sampled: bool) -> Vec<Contender<'a>> {
    let options = mespotine::RowOptions::default().with_sampled(sampled);
    let mut ends = vec![0; images.iter().map(|image| image.height).max().unwrap()];
    Contender::at_each_level(
        name,
        move |i, src, dst| {
            let ends = Some(&mut ends[..images[i].height]);
            mespotine::encode_rows(src, dst, &images[i], &options, ends).unwrap()
        },
        move |i, src, dst| mespotine::decode_rows(src, dst, &images[i]).unwrap(),
    )
}
