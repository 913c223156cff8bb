//! We read other programs' BMP, TGA, PCX, DICOM and PDF, and they read ours and our PackBits.

use crate::common::files;
use crate::common::{c::ROOT, data, each_level, inputs::Rng, libtiff, run, scratch};
use files::encoded;
use rlekit::{Image, Policy, Report, Result, bmp, dicom, packbits, pcx, pdf_rl, tga};
use std::{fs, path::Path, process::Command};

/// Decodes each sample whose name has this prefix and suffix, and compares its hash. `repaired`
/// names the irregular ones. `decode` gets the file and its size, and acts as [`decoded`] does.
fn check_samples(
    [prefix, suffix]: [&str; 2],
    repaired: &[&str],
    decode: impl Fn(&[u8], Image) -> (Vec<u8>, usize),
) {
    let mut samples = data::table("samples/MANIFEST.tsv");
    samples.retain(|sample| sample["file"].starts_with(prefix) && sample["file"].ends_with(suffix));
    assert!(!samples.is_empty());
    for sample in samples {
        let name = &sample["file"];
        let file = data::read(&format!("samples/{name}"));
        let image = Image::new(sample["width"].parse().unwrap(), sample["height"].parse().unwrap());
        each_level(|_| {
            let (pixels, repair_count) = decode(&file, image);
            assert_eq!(data::sha256(&pixels), sample["sha256"], "{name}");
            assert_eq!(repair_count > 0, repaired.contains(&&name[prefix.len()..]), "{name}");
        });
    }
}

/// The pixels that `decode` writes, and how many repairs it makes.
fn decoded(
    len: Result<usize>,
    decode: impl FnOnce(&mut [u8]) -> Result<Report>,
) -> (Vec<u8>, usize) {
    let mut pixels = vec![0xA5; len.unwrap()];
    let repair_count = decode(&mut pixels).unwrap().repair_count;
    (pixels, repair_count)
}

/// A little-endian number of `len` bytes.
fn field(file: &[u8], at: usize, len: usize) -> usize {
    file[at..at + len].iter().rfold(0, |number, &byte| number << 8 | usize::from(byte))
}

#[test]
fn bmp_samples_decode() {
    check_samples(["bmp/", ""], &["blauesglas_4-IM.bmp"], |file, image| {
        let mut options = bmp::Options::default();
        options.depth = if file[30] == 2 { bmp::Depth::Rle4 } else { bmp::Depth::Rle8 };
        let stream = &file[field(file, 10, 4)..];
        decoded(image.buffer_len(), |dst| bmp::decode(stream, dst, &image, &options))
    });
}

#[test]
fn tga_samples_decode() {
    check_samples(["tga/", ""], &["cross_scan_line.tga"], |file, image| {
        let image = image.with_samples(u32::from(file[16]).div_ceil(8), 8);
        let colour_map = field(file, 5, 2) * field(file, 7, 1).div_ceil(8);
        let stream = &file[18 + field(file, 0, 1) + colour_map..];
        decoded(image.buffer_len(), |dst| tga::decode(stream, dst, &image, Policy::Repair))
    });
}

#[test]
fn pcx_samples_decode() {
    check_samples(["pcx/", ""], &[], |file, image| {
        let image = Image::new(field(file, 66, 2), image.height).with_samples(file[65].into(), 8);
        decoded(image.buffer_len(), |dst| pcx::decode(&file[128..], dst, &image, Policy::Repair))
    });
}

#[test]
fn pdf_samples_decode() {
    check_samples(["pdf-stream/", ".rl"], &[], |stream, _| {
        decoded(pdf_rl::decoded_size(stream), |dst| pdf_rl::decode(stream, dst, Policy::Repair))
    });
}

#[test]
fn dicom_samples_decode() {
    check_samples(["dicom/", ""], &[], |file, image| {
        let after =
            |tag: &[u8]| file.windows(tag.len()).rposition(|at| at == tag).unwrap() + tag.len();
        let channels = field(file, after(b"\x28\0\x02\0US\x02\0"), 2);
        let bits = field(file, after(b"\x28\0\0\x01US\x02\0"), 2);
        let image = image.with_samples(channels as u32, bits as u32);
        // The items of Pixel Data are a table of offsets, then the frames.
        let (mut items, mut at) = (Vec::new(), after(b"\xE0\x7F\x10\0O") + 7);
        while file[at..].starts_with(b"\xFE\xFF\0\xE0") {
            let len = field(file, at + 4, 4);
            items.push(&file[at + 8..][..len]);
            at += 8 + len;
        }
        let decode = |frame| {
            decoded(image.buffer_len(), |dst| dicom::decode(frame, dst, &image, &<_>::default()))
        };
        let (frames, repairs): (Vec<_>, Vec<_>) = items[1..].iter().copied().map(decode).unzip();
        (frames.concat(), repairs.into_iter().sum())
    });
}

#[test]
fn libtiff_reads_our_packbits_and_its_own_is_no_smaller() {
    for corpus in ["corpora/images", "corpora/fax"] {
        let (mut our_total, mut their_total) = (0, 0);
        for (image, pixels) in data::pictures(corpus) {
            let mut codec = libtiff::Codec::new(&image, libtiff::PACKBITS, 0);
            let ours = encoded(packbits::rows_bound(&image), |dst| {
                packbits::encode_rows(&pixels, dst, &image)
            });
            let theirs = encoded(Ok(2 * pixels.len()), |dst| Ok(codec.encode(&pixels, dst)));
            let mut back = vec![0xA5; pixels.len()];
            codec.decode(&ours, &mut back);
            assert!(back == pixels);
            let decode =
                |dst: &mut [u8]| packbits::decode_rows(&theirs, dst, &image, Policy::Strict);
            assert!(decoded(image.buffer_len(), decode).0 == pixels);
            our_total += ours.len();
            their_total += theirs.len();
        }
        assert!(our_total <= their_total, "{corpus}: {our_total} against {their_total}");
    }
}

/// Pictures of odd and even widths, with runs of whole pixels and stretches of noise.
fn pictures(channels: u32, bits: u32) -> impl Iterator<Item = (Image, Vec<u8>)> {
    [1, 2, 7, 130, 1001].into_iter().map(move |width| {
        let image = Image::new(width, 23).with_samples(channels, bits);
        let pixel = |value: u8| (0..channels * bits / 8).map(move |byte| value.rotate_left(byte));
        (image, Rng(width as u64).mixed(width * 23).into_iter().flat_map(pixel).collect())
    })
}

/// The pixels that Pillow finds in a file, or that pydicom does, given a frame's shape.
fn python(path: &Path, shape: &[usize]) -> Vec<u8> {
    let script = format!("{ROOT}/tests/interop/read_pixels.py");
    run(Command::new("/usr/bin/python3")
        .arg(script)
        .arg(path)
        .args(shape.iter().map(usize::to_string)))
}

/// The pixels that one of netpbm's converters finds in a file.
fn netpbm(converter: &str, path: &Path) -> Vec<u8> {
    data::parse_picture(&run(Command::new(converter).arg(path))).1
}

#[test]
fn pillow_and_netpbm_read_our_bmp() {
    let path = scratch("interop-bmp").join("picture.bmp");
    for (depth, mask) in [(bmp::Depth::Rle8, 255), (bmp::Depth::Rle4, 15)] {
        for (image, bytes) in pictures(1, 8) {
            let indices: Vec<_> = bytes.iter().map(|byte| byte & mask).collect();
            fs::write(&path, files::bmp(&indices, &image, depth)).unwrap();
            let colours: Vec<_> = indices.into_iter().flat_map(files::colour).collect();
            assert!(python(&path, &[]) == colours, "Pillow: {depth:?} {image:?}");
            assert!(netpbm("bmptopnm", &path) == colours, "netpbm: {depth:?} {image:?}");
        }
    }
}

#[test]
fn pillow_and_netpbm_read_our_tga() {
    let path = scratch("interop-tga").join("picture.tga");
    for (image, mut pixels) in (1..=4).flat_map(|channels| pictures(channels, 8)) {
        fs::write(&path, files::tga(&pixels, &image)).unwrap();
        if image.channels >= 3 {
            pixels.chunks_mut(image.channels as usize).for_each(|bgr| bgr.swap(0, 2));
        }
        assert!(python(&path, &[]) == pixels, "Pillow: {image:?}");
        if image.channels == 3 {
            assert!(netpbm("tgatoppm", &path) == pixels, "netpbm: {image:?}");
        }
    }
}

#[test]
fn pillow_and_netpbm_read_our_pcx() {
    let path = scratch("interop-pcx").join("picture.pcx");
    for (image, pixels) in pictures(3, 8) {
        fs::write(&path, files::pcx(&pixels, &image)).unwrap();
        assert!(netpbm("pcxtoppm", &path) == pixels, "netpbm: {image:?}");
        // Pillow cannot read a colour PCX that is 1 pixel wide, even its own.
        assert!(image.width == 1 || python(&path, &[]) == pixels, "Pillow: {image:?}");
    }
}

#[test]
fn pydicom_reads_our_dicom() {
    let (path, options) = (scratch("interop-dicom").join("frame"), dicom::Options::default());
    for (channels, bits) in [(1, 8), (1, 16), (3, 8), (3, 32)] {
        for (image, pixels) in pictures(channels, bits) {
            let encode = |dst: &mut [u8]| dicom::encode(&pixels, dst, &image, &options);
            fs::write(&path, encoded(dicom::bound(&image, &options), encode)).unwrap();
            let shape = [image.width, image.height, channels as usize, bits as usize];
            assert!(python(&path, &shape) == pixels, "{image:?}");
        }
    }
}

#[test]
fn qpdf_reads_our_pdf() {
    let path = scratch("interop-pdf").join("stream.pdf");
    for (_, bytes) in pictures(1, 8) {
        fs::write(&path, files::pdf(&bytes)).unwrap();
        let options = ["--show-object=3", "--filtered-stream-data"];
        assert!(run(Command::new("qpdf").args(options).arg(&path)) == bytes);
    }
}
