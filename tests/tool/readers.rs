//! What `convert` finds in each format. The files are made here, and the pixels are spelled out.

use crate::Folder;
use crate::common::files;
use png::{BitDepth, ColorType, Info};
use rlekit::frame::{self, Codec, Options};
use rlekit::{Image, bmp};

pub fn png_of(info: Info, rows: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    let mut writer = png::Encoder::with_info(&mut file, info).unwrap().write_header().unwrap();
    writer.write_image_data(rows).and_then(|()| writer.finish()).unwrap();
    file
}

/// A big-endian TIFF whose `data` starts at byte 8, and whose tags are all of the type SHORT.
pub fn tiff_of(tags: &[(u16, &[u16])], data: &[u8]) -> Vec<u8> {
    let mut tags = tags.to_vec();
    let len = [data.len() as u16];
    let defaults: [(u16, &[u16]); 2] = [(273, &[8]), (279, &len)];
    if !tags.iter().any(|(tag, _)| [273, 324].contains(tag)) {
        tags.extend(defaults);
    }
    tags.sort();
    let (mut file, mut directory) = ([b"MM\0*\0\0\0\0", data].concat(), Vec::new());
    directory.extend((tags.len() as u16).to_be_bytes());
    for (tag, values) in tags {
        directory.extend([tag, 3, 0, values.len() as u16].map(u16::to_be_bytes).as_flattened());
        let bytes = values.iter().flat_map(|value| value.to_be_bytes());
        if values.len() <= 2 {
            directory.extend(bytes.chain([0; 4]).take(4));
        } else {
            directory.extend((file.len() as u32).to_be_bytes());
            file.extend(bytes);
        }
    }
    let at = file.len() as u32;
    file[4..8].copy_from_slice(&at.to_be_bytes());
    [file, directory, vec![0; 4]].concat()
}

/// An uncompressed BMP. `more` is the masks or the palette.
pub fn bmp_of(
    [width, height]: [i32; 2],
    bits: i32,
    compression: i32,
    more: &[u32],
    rows: &[u8],
) -> Vec<u8> {
    let at = 54 + 4 * more.len() as i32;
    let fields = [0, 0, at, 40, width, height, 1 | bits << 16, compression, 0, 0, 0, 0, 0];
    let more = more.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<_>>();
    [b"BM", fields.map(i32::to_le_bytes).as_flattened(), &more, rows].concat()
}

pub fn pam(width: usize, height: usize, kind: &str, max: u16, samples: &[u8]) -> Vec<u8> {
    let depth = if kind.starts_with("RGB") { 3 } else { 1 } + usize::from(kind.ends_with("_ALPHA"));
    let header = format!(
        "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL {max}\nTUPLTYPE {kind}\nENDHDR\n"
    );
    [header.as_bytes(), samples].concat()
}

fn as_pam(dir: &Folder, name: &str, file: &[u8]) -> Vec<u8> {
    dir.write(name, file);
    dir.ok(&format!("convert -q {name} - --to pam"), b"")
}

#[test]
fn png_of_every_kind() {
    let dir = Folder::new("read-png");
    let read = |colour, depth, trns: &[u8], rows: &[u8]| {
        let mut info = Info::with_size(2, 1);
        (info.color_type, info.bit_depth) = (colour, depth);
        info.palette = (colour == ColorType::Indexed).then(|| vec![1, 2, 3, 4, 5, 6].into());
        info.trns = (!trns.is_empty()).then(|| trns.into());
        as_pam(&dir, "a", &png_of(info, rows))
    };
    use {BitDepth::*, ColorType::*};
    assert_eq!(read(Grayscale, One, &[], &[0x7F]), pam(2, 1, "BLACKANDWHITE", 1, &[0, 1]));
    assert_eq!(read(Grayscale, Four, &[], &[0x3C]), pam(2, 1, "GRAYSCALE", 15, &[3, 12]));
    assert_eq!(
        read(Grayscale, Two, &[0, 1], &[0x60]),
        pam(2, 1, "GRAYSCALE_ALPHA", 255, &[85, 0, 170, 255])
    );
    assert_eq!(
        read(Grayscale, Sixteen, &[1, 2], &[1, 2, 1, 3]),
        pam(2, 1, "GRAYSCALE_ALPHA", 65535, &[1, 2, 0, 0, 1, 3, 255, 255])
    );
    assert_eq!(
        read(Rgb, Eight, &[0, 1, 0, 2, 0, 3], &[1, 2, 4, 1, 2, 3]),
        pam(2, 1, "RGB_ALPHA", 255, &[1, 2, 4, 255, 1, 2, 3, 0])
    );
    assert_eq!(
        read(Indexed, One, &[9], &[0x80]),
        pam(2, 1, "RGB_ALPHA", 255, &[4, 5, 6, 255, 1, 2, 3, 9])
    );
    assert_eq!(read(Indexed, Eight, &[], &[0, 7]), pam(2, 1, "RGB", 255, &[1, 2, 3, 0, 0, 0]));
    dir.says(
        "convert a - --to png",
        b"",
        0,
        "the palette has 2 colours, and pixels past it are made black",
    );
}

#[test]
fn bmp_of_every_kind() {
    let dir = Folder::new("read-bmp");
    let read = |file: Vec<u8>| as_pam(&dir, "a", &file);
    let rows = [3, 2, 1, 0, 6, 5, 4, 0];
    assert_eq!(read(bmp_of([1, 2], 24, 0, &[], &rows)), pam(1, 2, "RGB", 255, &[4, 5, 6, 1, 2, 3]));
    assert_eq!(
        read(bmp_of([1, -2], 32, 0, &[], &rows)),
        pam(1, 2, "RGB", 255, &[1, 2, 3, 4, 5, 6])
    );
    assert_eq!(
        read(bmp_of([1, 1], 16, 0, &[], &[0x10, 0x7C])),
        pam(1, 1, "RGB", 255, &[255, 0, 132])
    );
    assert_eq!(
        read(bmp_of([1, 1], 16, 3, &[0xF800, 0x7E0, 0x1F], &[0, 4])),
        pam(1, 1, "RGB", 255, &[0, 130, 0])
    );
    let masks = [0xFF, 0xFF00, 0xFF_0000, 0xFF00_0000];
    assert_eq!(
        read(bmp_of([1, 1], 32, 6, &masks, &[1, 2, 3, 4])),
        pam(1, 1, "RGB_ALPHA", 255, &[1, 2, 3, 4])
    );
    for (palette, samples) in [([0, 0xFF_FFFF], [0, 1, 1, 0]), ([0xFF_FFFF, 0], [1, 0, 0, 1])] {
        let file = bmp_of([2, 2], 1, 0, &palette, &[0x80, 0, 0, 0, 0x40, 0, 0, 0]);
        assert_eq!(read(file), pam(2, 2, "BLACKANDWHITE", 1, &samples));
    }
    let indices = [1, 1, 1, 2, 3, 4];
    for depth in [bmp::Depth::Rle4, bmp::Depth::Rle8] {
        let colours = indices.map(files::colour);
        assert_eq!(
            read(files::bmp(&indices, &Image::new(3, 2), depth)),
            pam(3, 2, "RGB", 255, colours.as_flattened())
        );
    }
    // OS/2's header is 24 bytes longer.
    let mut rle24 = bmp_of([2, 1], 24, 4, &[0; 6], &[2, 3, 2, 1, 0, 1]);
    rle24[14] = 64;
    assert_eq!(read(rle24), pam(2, 1, "RGB", 255, &[1, 2, 3, 1, 2, 3]));
    let unexplained = bmp_of([1, 1], 32, 0, &[], &[1, 2, 3, 4]);
    dir.says("convert - - --to png", &unexplained, 0, "the header gives no meaning");
}

#[test]
fn tga_of_every_kind() {
    let dir = Folder::new("read-tga");
    let read = |file: Vec<u8>| as_pam(&dir, "a.tga", &file);
    let packed =
        |channels, pixels: &[u8]| files::tga(pixels, &Image::new(1, 2).with_samples(channels, 8));
    assert_eq!(read(packed(2, &[1, 2, 3, 4])), pam(1, 2, "GRAYSCALE_ALPHA", 255, &[1, 2, 3, 4]));
    assert_eq!(
        read(packed(4, &[3, 2, 1, 9, 6, 5, 4, 0])),
        pam(1, 2, "RGB_ALPHA", 255, &[1, 2, 3, 9, 4, 5, 6, 0])
    );
    assert_eq!(
        read(packed(4, &[3, 2, 1, 0, 6, 5, 4, 0])),
        pam(1, 2, "RGB", 255, &[1, 2, 3, 4, 5, 6])
    );
    for (origin, samples) in
        [(0, [3, 4, 1, 2]), (0x10, [4, 3, 2, 1]), (0x20, [1, 2, 3, 4]), (0x30, [2, 1, 4, 3])]
    {
        let file = vec![0, 0, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 2, 0, 8, origin, 1, 2, 3, 4];
        assert_eq!(read(file), pam(2, 2, "GRAYSCALE", 255, &samples));
    }
    // The palette starts at index 5.
    let mapped =
        vec![0, 1, 1, 5, 0, 2, 0, 24, 0, 0, 0, 0, 2, 0, 1, 0, 8, 0, 3, 2, 1, 6, 5, 4, 6, 5];
    assert_eq!(read(mapped), pam(2, 1, "RGB", 255, &[4, 5, 6, 1, 2, 3]));
}

#[test]
fn tiff_of_every_kind() {
    let dir = Folder::new("read-tiff");
    let file = |photometric, bits, more: &[(u16, &[u16])], data: &[u8]| {
        tiff_of(
            &[&[(256, &[3][..]), (257, &[2]), (258, &[bits]), (262, &[photometric])], more]
                .concat(),
            data,
        )
    };
    let read = |photometric, bits, more: &[(u16, &[u16])], data: &[u8]| {
        as_pam(&dir, "a", &file(photometric, bits, more, data))
    };
    let (six, grey) = ([1, 2, 3, 4, 5, 6], |samples: &[u8]| pam(3, 2, "GRAYSCALE", 255, samples));
    assert_eq!(
        read(0, 4, &[], &[0x01, 0x20, 0xDE, 0xF0]),
        pam(3, 2, "GRAYSCALE", 15, &[15, 14, 13, 2, 1, 0])
    );
    assert_eq!(read(1, 16, &[], &six.repeat(2)), pam(3, 2, "GRAYSCALE", 65535, &six.repeat(2)));
    assert_eq!(
        read(1, 8, &[(259, &[32773]), (266, &[2])], &[0x7F, 0x80, 0x7F, 0x40]),
        grey(&[1, 1, 1, 2, 2, 2])
    );
    let tiles: [(u16, &[u16]); 4] = [(322, &[2]), (323, &[3]), (324, &[8, 14]), (325, &[6, 6])];
    assert_eq!(read(1, 8, &tiles, &[1, 2, 4, 5, 0, 0, 3, 0, 6, 0, 0, 0]), grey(&six));
    let planes: [(u16, &[u16]); 5] =
        [(277, &[2]), (284, &[2]), (338, &[2]), (273, &[8, 8]), (279, &[6, 6])];
    let interleaved = six.map(|n| [255 - n, n]);
    assert_eq!(
        read(0, 8, &planes, &six),
        pam(3, 2, "GRAYSCALE_ALPHA", 255, interleaved.as_flattened())
    );
    let premultiplied = read(1, 8, &[(277, &[2]), (338, &[1])], &[10, 51].repeat(6));
    assert_eq!(premultiplied, pam(3, 2, "GRAYSCALE_ALPHA", 255, &[50, 51].repeat(6)));
    for map in [[1, 2, 3, 4, 5, 6], [257, 514, 771, 1028, 1285, 1542]] {
        let colours = [[2, 4, 6], [1, 3, 5], [1, 3, 5]].repeat(2);
        assert_eq!(
            read(3, 1, &[(320, &map)], &[0x80; 2]),
            pam(3, 2, "RGB", 255, colours.as_flattened())
        );
    }
    let upright = [
        [3, 2, 1, 6, 5, 4],
        [6, 5, 4, 3, 2, 1],
        [4, 5, 6, 1, 2, 3],
        [1, 4, 2, 5, 3, 6],
        [4, 1, 5, 2, 6, 3],
        [6, 3, 5, 2, 4, 1],
        [3, 6, 2, 5, 1, 4],
    ];
    for (orientation, samples) in (2..).zip(upright) {
        let (width, height) = if orientation < 5 { (3, 2) } else { (2, 3) };
        assert_eq!(
            read(1, 8, &[(274, &[orientation])], &six),
            pam(width, height, "GRAYSCALE", 255, &samples)
        );
    }
    let least = tiff_of(&[(256, &[8]), (257, &[1]), (273, &[8])], &[0x0F]);
    let pbm = dir.says("convert - - --to pbm", &least, 0, "no PhotometricInterpretation");
    assert_eq!(pbm, b"P4\n8 1\n\x0F");
    for (file, words) in [
        (file(5, 8, &[(277, &[4])], &[0; 24]), "CMYK is not supported"),
        (file(1, 16, &[(339, &[2])], &[0; 12]), "a signed or floating-point sample is not"),
        (file(1, 8, &[(259, &[34712])], &six), "Compression 34712 is not"),
        (file(1, 8, &[(259, &[4])], &six), "it needs 1-bit pixels"),
    ] {
        dir.says("convert - out.png", &file, 1, words);
    }
}

#[test]
fn pnm_as_people_write_it() {
    let dir = Folder::new("read-pnm");
    let read = |file: &str| as_pam(&dir, "a", file.as_bytes());
    assert_eq!(read("P1\n3 1\n01 # white, black\n0"), pam(3, 1, "BLACKANDWHITE", 1, &[1, 0, 1]));
    assert_eq!(
        read("\u{FEFF}P2\r\n2 1\r\n1000\r\n\t0258 3\r\n\r\n"),
        pam(2, 1, "GRAYSCALE", 1000, &[1, 2, 0, 3])
    );
    assert_eq!(
        read("P3 1 1 9 1 2 3\nP5 1 1 255\nA\n"),
        [pam(1, 1, "RGB", 9, &[1, 2, 3]), pam(1, 1, "GRAYSCALE", 255, b"A")].concat()
    );
    let spaced = read("P7\nWIDTH 1 \nHEIGHT 1\nDEPTH 1\nMAXVAL 255\nENDHDR \t\nA");
    assert_eq!(spaced, pam(1, 1, "GRAYSCALE", 255, b"A"));
    for (file, status, words) in [
        ("P2 2 1 9 1 10", 1, "a sample is 10, above the header's maximum of 9"),
        ("P5 1 1 9\nA", 1, "a sample is 65"),
        ("P2 2 1 9 1,2", 1, "row 1: '1,2' is not a sample"),
        ("P2 2 1 9 1 2 3", 0, "dropped the 1 byte after the last picture"),
        ("P5 2 1 255 \nA ", 0, "the rest of that line is read as pixels"),
        ("P5 0 1 9\n", 1, "it has no pixels"),
        ("P5 1 1", 1, "its header is cut or wrong"),
        ("P7\nWIDTH 1\nHEIGHT 1\nDEPTH 4\nMAXVAL 255\nTUPLTYPE CMYK\nENDHDR\nabcd", 1, "CMYK"),
    ] {
        dir.says("convert - - --to pam", file.as_bytes(), status, words);
    }
}

#[test]
fn frames_of_rows_and_of_files() {
    let dir = Folder::new("read-frames");
    let image = Image::new(2, 1).with_samples(1, 16);
    let rows =
        frame::encode_to_vec(&[1, 2, 3, 4], Some(&image), &Options::new(Codec::Raster)).unwrap();
    assert_eq!(as_pam(&dir, "a", &rows), pam(2, 1, "GRAYSCALE", 65535, &[2, 1, 4, 3]));
    let file = dir.ok("compress", &png_of(Info::with_size(1, 1), &[7]));
    assert_eq!(as_pam(&dir, "a", &file), pam(1, 1, "GRAYSCALE", 255, &[7]));
    dir.says("convert - out.png", &dir.ok("compress", b"text"), 1, "the frame holds no picture");
}
