//! PackBits beside libtiff's and a plain one, and its relatives beside PackBits.

mod harness;

use harness::common::{data, inputs};
use harness::{Contender, Scores, library, race, rows, verdict};
use rlekit::{Image, Policy::Strict, Report, Result, bmp, dicom, packbits, pcx, pdf_rl, tga};

const PLAIN: &str = "plain PackBits";

fn main() {
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures("corpora/images").into_iter().unzip();
    against_libtiff("images", &images, &pixels, [6.0, 3.0]);
    let (pages, bits): (Vec<_>, Vec<_>) = data::pictures("corpora/fax").into_iter().unzip();
    against_libtiff("fax", &pages, &bits, [2.0, 2.0]);
    relatives(&images, &pixels);
    sixteen_colours(&images, &pixels);
    row_by_row("images", &images, &pixels);
    row_by_row("fax", &pages, &bits);
    awkward_inputs();
}

fn against_libtiff(name: &str, images: &[Image], pixels: &[Vec<u8>], target: [f64; 2]) {
    let mut contenders = vec![library::packbits(images)];
    contenders.extend(packbits_rows(images));
    contenders.extend([plain(), Contender::memcpy()]);
    let scores = race(&format!("packets: libtiff, {name}"), pixels, contenders);
    scores.target("packbits", library::PACKBITS, target);
    let size = |name| scores.get(name).map(harness::Score::size);
    if let (Some(ours), Some(theirs)) = (size("packbits"), size(library::PACKBITS)) {
        verdict(ours <= theirs, &format!("packbits writes {ours} bytes (target {theirs})"));
    }
}

fn relatives(images: &[Image], pixels: &[Vec<u8>]) {
    let as_bytes = as_bytes(images);
    let dicom = dicom::Options::default();
    let mut contenders = packbits_rows(images);
    contenders.extend(ours(
        "pdf-rl",
        images,
        |src, dst, _| pdf_rl::encode(src, dst),
        |src, dst, _| pdf_rl::decode(src, dst, Strict),
    ));
    contenders.extend(ours("tga", images, tga::encode, |src, dst, image| {
        tga::decode(src, dst, image, Strict)
    }));
    contenders.extend(ours("pcx", &as_bytes, pcx::encode, |src, dst, image| {
        pcx::decode(src, dst, image, Strict)
    }));
    contenders.push(plain_pcx());
    contenders.extend(bmp("bmp-rle8", &as_bytes, bmp::Depth::Rle8));
    contenders.extend(ours(
        "dicom",
        images,
        move |src, dst, image| dicom::encode(src, dst, image, &dicom),
        move |src, dst, image| dicom::decode(src, dst, image, &dicom),
    ));
    let scores = race("packets: relatives, images", pixels, contenders);
    for name in ["pdf-rl", "tga", "pcx", "bmp-rle8", "dicom"] {
        scores.target(name, "packbits", [0.5, 0.5]);
    }
    scores.target("pcx (Scalar)", "plain pcx", [1.0, 1.0]);
}

/// RLE4 holds only 16 colours, so it and PackBits get the top four bits of each byte.
fn sixteen_colours(images: &[Image], pixels: &[Vec<u8>]) {
    let images = as_bytes(images);
    let indices: Vec<Vec<u8>> =
        pixels.iter().map(|bytes| bytes.iter().map(|byte| byte >> 4).collect()).collect();
    let mut contenders = packbits_rows(&images);
    contenders.extend(bmp("bmp-rle4", &images, bmp::Depth::Rle4));
    let scores = race("packets: relatives, 16 colours", &indices, contenders);
    scores.target("bmp-rle4", "packbits", [0.5, 0.5]);
}

/// Each call gets one row, so the ends of the buffers count.
fn row_by_row(name: &str, images: &[Image], pixels: &[Vec<u8>]) {
    type Call = fn(&[u8], &mut [u8]) -> usize;
    let contender = |name, encode: Call, decode: Call| {
        let encode = rows::encoder(images, move |_, src, dst| encode(src, dst));
        Contender::new(name, encode, rows::decoder(images, move |_, src, dst| decode(src, dst)))
    };
    let contenders = vec![
        contender(PLAIN, plain_encode, plain_decode),
        contender(
            "packbits",
            |src, dst| packbits::encode(src, dst).unwrap(),
            |src, dst| packbits::decode(src, dst).unwrap(),
        ),
    ];
    never_behind_plain(&race(&format!("packets: row by row, {name}"), pixels, contenders));
}

fn awkward_inputs() {
    let image = [Image::new(1 << 20, 1)];
    for (name, input) in inputs::awkward(1 << 20) {
        let mut contenders = vec![plain()];
        contenders.extend(packbits_rows(&image));
        never_behind_plain(&race(&format!("packets: awkward, {name}"), &[input], contenders));
    }
}

fn never_behind_plain(scores: &Scores) {
    for score in scores.0.iter().skip(1) {
        scores.target(&score.name, PLAIN, [1.0, 1.0]);
    }
}

/// The same rows as one channel, for the formats that have no colour pixels.
fn as_bytes(images: &[Image]) -> Vec<Image> {
    images.iter().map(|image| Image::new(image.row_len().unwrap(), image.height)).collect()
}

fn ours<'a>(
    name: &str,
    images: &'a [Image],
    encode: impl Fn(&[u8], &mut [u8], &Image) -> Result<usize> + Clone + 'a,
    decode: impl Fn(&[u8], &mut [u8], &Image) -> Result<Report> + Clone + 'a,
) -> Vec<Contender<'a>> {
    Contender::at_each_level(
        name,
        move |i, src, dst| encode(src, dst, &images[i]).unwrap(),
        move |i, src, dst| decode(src, dst, &images[i]).unwrap().dst_len,
    )
}

fn packbits_rows(images: &[Image]) -> Vec<Contender<'_>> {
    ours("packbits", images, packbits::encode_rows, |src, dst, image| {
        packbits::decode_rows(src, dst, image, Strict)
    })
}

fn bmp<'a>(name: &str, images: &'a [Image], depth: bmp::Depth) -> Vec<Contender<'a>> {
    let options = bmp::Options::default().with_depth(depth);
    ours(
        name,
        images,
        move |src, dst, image| bmp::encode(src, dst, image, &options),
        move |src, dst, image| bmp::decode(src, dst, image, &options),
    )
}

/// The loops that anyone would write first.
fn plain() -> Contender<'static> {
    Contender::new(
        PLAIN,
        |_, src, dst| plain_encode(src, dst),
        |_, src, dst| plain_decode(src, dst),
    )
}

fn plain_pcx() -> Contender<'static> {
    let encode = |_, src: &[u8], dst: &mut [u8]| {
        src.chunk_by(u8::eq).flat_map(|run| run.chunks(63)).fold(0, |mut len, run| {
            if run.len() > 1 || run[0] >= 192 {
                dst[len] = 192 + run.len() as u8;
                len += 1;
            }
            dst[len] = run[0];
            len + 1
        })
    };
    let decode = |_, src: &[u8], dst: &mut [u8]| {
        let (mut bytes, mut len) = (src.iter().copied(), 0);
        while let Some(byte) = bytes.next() {
            if byte < 192 {
                dst[len] = byte;
                len += 1;
            } else {
                let count = usize::from(byte - 192);
                dst[len..len + count].fill(bytes.next().unwrap());
                len += count;
            }
        }
        len
    };
    Contender::new("plain pcx", encode, decode)
}

fn plain_encode(mut src: &[u8], dst: &mut [u8]) -> usize {
    let mut len = 0;
    while let [first, ..] = *src {
        let most = src.len().min(128);
        let mut count = src[..most].iter().take_while(|&&byte| byte == first).count();
        if count > 1 {
            dst[len..len + 2].copy_from_slice(&[(257 - count) as u8, first]);
            len += 2;
        } else {
            let starts_run = |at: usize| matches!(src[at..], [a, b, c, ..] if a == b && b == c);
            count = (1..most).find(|&at| starts_run(at)).unwrap_or(most);
            dst[len] = (count - 1) as u8;
            dst[len + 1..][..count].copy_from_slice(&src[..count]);
            len += 1 + count;
        }
        src = &src[count..];
    }
    len
}

fn plain_decode(mut src: &[u8], dst: &mut [u8]) -> usize {
    let mut len = 0;
    while let [header, ref rest @ ..] = *src {
        let count = usize::from((header as i8).unsigned_abs()) + 1;
        if header < 128 {
            dst[len..len + count].copy_from_slice(&rest[..count]);
            src = &rest[count..];
        } else {
            dst[len..len + count].fill(rest[0]);
            src = &rest[1..];
        }
        len += count;
    }
    len
}
