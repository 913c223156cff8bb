//! Writes each fuzz target's first inputs to `corpus/`, with rlekit's own encoders and test files.

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/common/inputs.rs"]
mod inputs;

#[expect(dead_code, reason = "the tests use the rest")]
#[path = "../../tests/common/files.rs"]
mod files;

use rlekit::frame::{self, Options, START, Writer};
use rlekit::internals::{Entry, TABLE};
use rlekit::{Image, bmp};
use rlekit_fuzz::{SETUP_LEN, Setup, any, is_bytes, is_picture, is_streamed};
use std::fs;

type Seed = fn([u8; SETUP_LEN], &Setup, &[u8]) -> Option<Vec<u8>>;

fn main() {
    let plain: Seed = |prefix, _, data| Some([&prefix, data].concat());
    let encoded: Seed =
        |prefix, setup, data| Some([&prefix[..], &setup.encode(data, None).ok()?].concat());
    // Short streams, because a guess decodes its input thousands of times.
    let bare: Seed = |_, setup, data| setup.encode(data, None).ok().filter(|seed| seed.len() < 200);
    write("decode_bytes", is_bytes, encoded);
    write("decode_fax", Entry::is_fax, encoded);
    write("decode_pictures", is_picture, encoded);
    write("decode_stages", is_bytes, encoded);
    write("frame", any, framed);
    write("guess_fax", Entry::is_fax, bare);
    write("levels", any, encoded);
    write("round_trip", any, plain);
    write("streaming", is_streamed, encoded);
    write_pictures();
}

/// The seeds of the `read_` targets.
fn write_pictures() {
    let save = |target: &str, name: &str, file: &[u8]| {
        fs::create_dir_all(format!("corpus/read_{target}")).unwrap();
        fs::write(format!("corpus/read_{target}/seed-{name}"), file).unwrap();
    };
    for entry in fs::read_dir("../tests/tool/cases").unwrap() {
        let name = entry.as_ref().unwrap().file_name().into_string().unwrap();
        let target = match name.rsplit('.').next() {
            Some("tif") => "tiff",
            Some("bmp" | "dib") => "bmp",
            Some("pnm" | "ppm" | "pam") => "pnm",
            _ => continue,
        };
        save(target, &name, &fs::read(entry.unwrap().path()).unwrap());
    }
    let pixels = inputs::Rng(1).runs(96, 4, 9);
    for (name, depth) in [("rle4", bmp::Depth::Rle4), ("rle8", bmp::Depth::Rle8)] {
        let indices: Vec<_> = pixels.iter().map(|index| index % 16).collect();
        save("bmp", name, &files::bmp(&indices, &Image::new(12, 8), depth));
    }
    for channels in 1..=4 {
        let file =
            files::tga(&pixels, &Image::new(12 / channels, 8).with_samples(channels as u32, 8));
        save("tga", &channels.to_string(), &file);
        // With an extension area, which starts at byte 1 and is mostly zeros.
        let footer = b"\x01\0\0\0\0\0\0\0TRUEVISION-XFILE.\0";
        save("tga", &format!("{channels}-extended"), &[&file[..], &[0; 500], footer].concat());
    }
    save("tga", "mapped", b"\0\x01\x01\0\0\x02\0\x18\0\0\0\0\x02\0\x01\0\x08\0abcdef\0\x01");
    save("pnm", "plain", b"P1 2 1 0 1\nP2 2 1 # grey\n1000 7 999\nP3 1 1 9 1 2 3\n");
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
