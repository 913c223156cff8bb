//! Writes each fuzz target's first inputs to `corpus/`, with rlekit's own encoders.

#[allow(dead_code)]
#[path = "../../tests/common/inputs.rs"]
mod inputs;

use rlekit::frame::{self, Options, START, Writer};
use rlekit::internals::{Entry, TABLE};
use rlekit_fuzz::{SETUP_LEN, Setup, any, is_bytes, is_picture, is_streamed};
use std::fs;

type Seed = fn([u8; SETUP_LEN], &Setup, &[u8]) -> Option<Vec<u8>>;

fn main() {
    let plain: Seed = |prefix, _, data| Some([&prefix, data].concat());
    let encoded: Seed =
        |prefix, setup, data| Some([&prefix[..], &setup.encode(data, None).ok()?].concat());
    write("decode_bytes", is_bytes, encoded);
    write("decode_fax", Entry::is_fax, encoded);
    write("decode_pictures", is_picture, encoded);
    write("decode_stages", is_bytes, encoded);
    write("frame", any, framed);
    write("levels", any, encoded);
    write("round_trip", any, plain);
    write("streaming", is_streamed, encoded);
}

fn write(target: &str, wanted: fn(&Entry) -> bool, seed: Seed) {
    let mut rng = inputs::Rng(1);
    fs::create_dir_all(format!("corpus/{target}")).unwrap();
    for number in 0..24 * TABLE.len() {
        let mut prefix: [u8; SETUP_LEN] = rng.noise(SETUP_LEN).try_into().unwrap();
        // Small sizes, few rows, and mostly one 8-bit channel, which every picture codec takes.
        (prefix[5], prefix[6], prefix[7]) =
            (prefix[5] % 4, prefix[6] % 8, prefix[7] * u8::from(number % 3 == 0));
        let Some((mut setup, _)) = Setup::new(&prefix, wanted) else { continue };
        let data = setup.fit(&rng.mixed(setup.params.len));
        if let Some(seed) = seed(prefix, &setup, &data).filter(|seed| seed.len() <= 4096) {
            fs::write(format!("corpus/{target}/seed-{number}"), seed).unwrap();
        }
    }
}

fn framed(_: [u8; SETUP_LEN], setup: &Setup, data: &[u8]) -> Option<Vec<u8>> {
    let image = setup.params.image.map(|image| image.with_stride(0));
    let data = &data[..image.map_or(Ok(data.len()), |image| image.buffer_len()).ok()?];
    let (mut block, mut writer) = (vec![0; frame::block_bound(data.len()).ok()?], Writer::new());
    let options = Options::new(setup.entry.codec?);
    let len =
        frame::encode_block(data, &mut block, image.as_ref(), &options, &mut setup.work()).ok()?;
    writer.link(&mut block[..len]).ok()?;
    Some([&START, &block[..len], &writer.finish()].concat())
}
