//! The fax codings, on pictures and streams that are built here.

mod flips;
mod guess;
mod irregular;
mod model;
mod parameters;
mod regular;
mod rows;
mod salvage;
mod stray;

use crate::common::{
    self, at_each_level,
    guard::{Guarded, Side, guarded},
    inputs::Rng,
};
use rlekit::{
    Image, Report, Result,
    fax::{self, Align, Coding, Options},
};

const CODINGS: [Coding; 4] = [Coding::Mh, Coding::G3, Coding::G3TwoD, Coding::G4];

fn options(coding: Coding, change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::new(coding);
    change(&mut options);
    options
}

fn random_options(rng: &mut Rng) -> Options {
    options(CODINGS[rng.below(4)], |options| {
        let switch = [None, Some(false), Some(true)];
        options.k = rng.below(6) as u32;
        options.eol = switch[rng.below(3)];
        options.end_mark = switch[rng.below(3)];
        options.align = [Align::None, Align::Byte, Align::Word][rng.below(3)];
        options.fill_bits = rng.below(2) == 0;
        options.lsb_first = rng.below(2) == 0;
        options.white_is_1 = rng.below(2) == 0;
    })
}

/// A workspace of exactly the stated size, against a guard page.
fn work(image: &Image) -> Guarded {
    Guarded::new(fax::work_size(image).unwrap(), Side::End)
}

fn encode(pixels: &[u8], image: &Image, options: &Options) -> Vec<u8> {
    let mut work = work(image);
    let mut call = |src: &[u8], dst: &mut [u8]| fax::encode(src, dst, image, options, &mut work);
    at_each_level(|| guarded(pixels, fax::bound(image).unwrap(), &mut call).unwrap())
}

/// Decodes into exactly the room that is needed, and checks that `count_rows` agrees.
fn decode(stream: &[u8], image: &Image, options: &Options) -> Result<(Vec<u8>, Report)> {
    at_each_level(|| decode_once(stream, image, options))
}

fn decode_once(stream: &[u8], image: &Image, options: &Options) -> Result<(Vec<u8>, Report)> {
    let (mut work, mut report, mut shape) = (work(image), Report::default(), *image);
    let counted = fax::count_rows(stream, image, options, &mut work);
    shape.height = image.height.max(counted.unwrap_or(1000));
    let pixels = guarded(stream, shape.buffer_len().unwrap(), |src, dst| {
        report = fax::decode(src, dst, image, options, &mut work)?;
        Ok(report.dst_len)
    });
    assert_eq!(counted, pixels.as_ref().map(|_| report.rows).map_err(|&error| error));
    Ok((pixels?, report))
}

/// Flips bits, writes zeros or noise, or cuts the end off.
fn mutate(stream: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..=rng.below(3) {
        let at = rng.below(stream.len());
        match rng.below(5) {
            0 => stream.truncate(at + 1),
            1 => drop(stream.splice(at..at, vec![0; rng.below(40)])),
            2 => stream[at] = rng.next() as u8,
            _ => stream[at] ^= 1 << rng.below(8),
        }
    }
}
