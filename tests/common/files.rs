//! The least headers that make a stream a file. The interop tests use them too.

use rlekit::{Image, Result, bmp};

/// What `encode` writes into `bound` bytes.
pub fn encoded(bound: Result<usize>, encode: impl FnOnce(&mut [u8]) -> Result<usize>) -> Vec<u8> {
    let mut stream = vec![0; bound.unwrap()];
    let len = encode(&mut stream).unwrap();
    stream.truncate(len);
    stream
}

/// The red, green and blue of a palette entry.
pub fn colour(index: u8) -> [u8; 3] {
    [index, !index, index ^ 0x5A]
}

/// A BMP of these palette indices, whose top row is first.
pub fn bmp(indices: &[u8], image: &Image, depth: bmp::Depth) -> Vec<u8> {
    let mut options = bmp::Options::default();
    options.depth = depth;
    let bottom_up: Vec<_> = indices.rchunks(image.width).flatten().copied().collect();
    let stream =
        encoded(bmp::bound(image, &options), |dst| bmp::encode(&bottom_up, dst, image, &options));
    let (bits, compression) = if depth == bmp::Depth::Rle4 { (4, 2) } else { (8, 1) };
    let offset = 54 + (4 << bits);
    let file_header = [offset + stream.len(), 0, offset];
    let info =
        [40, image.width, image.height, 1 | bits << 16, compression, stream.len(), 0, 0, 0, 0];
    let fields = file_header.into_iter().chain(info).flat_map(|field| (field as u32).to_le_bytes());
    let palette = (0..=u8::MAX).take(1 << bits).map(colour).flat_map(|[r, g, b]| [b, g, r, 0]);
    b"BM".iter().copied().chain(fields).chain(palette).chain(stream).collect()
}

/// A TGA of grey, BGR or BGRA pixels, or of grey and alpha, whose top row is first.
pub fn tga(pixels: &[u8], image: &Image) -> Vec<u8> {
    let kind = if image.channels < 3 { 11 } else { 10 };
    let alpha_bits = if image.channels.is_multiple_of(2) { 8 } else { 0 };
    let mut file = vec![0, 0, kind, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    file.extend([image.width, image.height].into_iter().flat_map(|n| (n as u16).to_le_bytes()));
    file.extend([8 * image.channels as u8, 0x20 | alpha_bits]);
    file.extend(encoded(rlekit::tga::bound(image), |dst| rlekit::tga::encode(pixels, dst, image)));
    file
}

/// A PCX of three 8-bit planes, from RGB pixels. Its lines are padded to an even length.
pub fn pcx(pixels: &[u8], image: &Image) -> Vec<u8> {
    let lines = Image::new(image.width.next_multiple_of(2), image.height).with_samples(3, 8);
    let mut planes = Vec::new();
    for row in pixels.chunks(3 * image.width) {
        for channel in 0..3 {
            planes.extend(row[channel..].iter().step_by(3));
            planes.resize(planes.len().next_multiple_of(2), 0);
        }
    }
    let mut file = vec![0; 128];
    file[..4].copy_from_slice(&[10, 5, 1, 8]);
    file[65] = 3;
    for (at, field) in [(8, image.width - 1), (10, image.height - 1), (66, lines.width), (68, 1)] {
        file[at..at + 2].copy_from_slice(&(field as u16).to_le_bytes());
    }
    file.extend(encoded(rlekit::pcx::bound(&lines), |dst| {
        rlekit::pcx::encode(&planes, dst, &lines)
    }));
    file
}

/// A PDF with no pages, whose object 3 is a stream of these bytes.
pub fn pdf(bytes: &[u8]) -> Vec<u8> {
    let stream =
        encoded(rlekit::pdf_rl::bound(bytes.len()), |dst| rlekit::pdf_rl::encode(bytes, dst));
    let dictionary = format!("<< /Filter /RunLengthDecode /Length {} >>\nstream\n", stream.len());
    let objects = [
        b"<< /Type /Catalog /Pages 2 0 R >>".to_vec(),
        b"<< /Type /Pages /Kids [] /Count 0 >>".to_vec(),
        [dictionary.as_bytes(), &stream, b"\nendstream"].concat(),
    ];
    let (mut file, mut table) =
        (b"%PDF-1.4\n".to_vec(), String::from("xref\n0 4\n0000000000 65535 f \n"));
    for (number, object) in (1..).zip(objects) {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{number} 0 obj\n").as_bytes(), &object, b"\nendobj\n"].concat());
    }
    table += &format!("trailer\n<< /Size 4 /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len());
    [file, table.into_bytes()].concat()
}
