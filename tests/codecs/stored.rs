//! Files that a release wrote, which every later one must open. Add to them; never change one.
//!
//! In each release's folder, `NAME.CODEC` is a codec's bare bytes and `NAME.CODEC.rlk` is a frame, and
//! both decode to the file `NAME`. A `+` and a word after the codec mark one of its options, or
//! give the width, height and bytes of a pixel of a stream that does not tell them.

use crate::common::{each_level, frames, naive_raster};
use rlekit::internals::{Params, TABLE};
use rlekit::{Image, frame::Codec, raster};
use std::collections::{BTreeSet, HashSet};
use std::{fs, path::Path};

fn decode_bare(codec: &str, stream: &[u8]) -> Vec<u8> {
    let (codec, option) = codec.split_once('+').unwrap_or((codec, ""));
    let shape: Vec<usize> = option.split('x').map_while(|number| number.parse().ok()).collect();
    let entry = TABLE.iter().find(|entry| entry.name == codec).unwrap();
    let params = match (entry.decoded_size, &shape[..]) {
        (Some(decoded_size), _) => Params::new(decoded_size(stream).unwrap(), None),
        (None, &[width, height, pixel]) => Params::new(
            width * height * pixel,
            Some(Image::new(width, height).with_samples(pixel as u32, 8)),
        ),
        (None, _) => Params::new(
            raster::decoded_size(stream).unwrap(),
            Some(raster::info(stream).unwrap().image),
        ),
    };
    let (mut data, mut work) = (vec![0; params.len], vec![0; (entry.work_size)(&params).unwrap()]);
    assert_eq!((entry.decode)(stream, &mut data, &params, &mut work).unwrap().dst_len, data.len());
    data
}

#[test]
fn every_stored_file_opens_and_every_codec_has_one() {
    let mut framed: HashSet<Codec> = HashSet::new();
    let releases =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap();
    for file in releases.flat_map(|release| fs::read_dir(release.unwrap().path()).unwrap()) {
        let path = file.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        let [original, codec, ref suffix @ ..] = name.split('.').collect::<Vec<_>>()[..] else {
            continue;
        };
        let (stream, expected) =
            (fs::read(&path).unwrap(), fs::read(path.with_file_name(original)).unwrap());
        each_level(|level| {
            let data = if suffix.is_empty() {
                decode_bare(codec, &stream)
            } else {
                let (data, codecs) = frames::read(&stream).unwrap();
                framed.extend(codecs);
                data
            };
            assert!(data == expected, "{name} at {level:?}");
        });
    }
    assert_eq!(framed, TABLE.iter().filter_map(|entry| entry.codec).collect());
}

#[test]
fn the_stored_files_have_every_part_of_the_raster_format() {
    let mut features = BTreeSet::new();
    let releases =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored")).unwrap();
    for file in releases.flat_map(|release| fs::read_dir(release.unwrap().path()).unwrap()) {
        let path = file.unwrap().path();
        if path.extension().is_some_and(|codec| codec == "raster") {
            let mut picture = naive_raster::decode(&fs::read(&path).unwrap()).unwrap();
            assert!(picture.pixels == fs::read(path.with_extension("")).unwrap(), "{path:?}");
            features.append(&mut picture.features);
        }
    }
    assert_eq!(features, naive_raster::all_features());
}
