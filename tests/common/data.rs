//! The public data in `RLEKIT_DATA`. Whatever is missing fails the caller.

use rlekit::Image;
use sha2::{Digest, Sha256};
use std::path::{Path, PathBuf};
use std::{collections::HashMap, env, fs};

pub fn path(relative: &str) -> PathBuf {
    if Path::new(relative).is_absolute() {
        return relative.into();
    }
    let root = env::var_os("RLEKIT_DATA")
        .expect("set RLEKIT_DATA to the folder of public data, which docs/benchmarks.md describes");
    PathBuf::from(root).join(relative)
}

pub fn read(relative: &str) -> Vec<u8> {
    let path = path(relative);
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files of a folder, sorted, as paths for [`read`].
pub fn list(folder: &str) -> Vec<String> {
    let entries = fs::read_dir(path(folder)).unwrap_or_else(|error| panic!("{folder}: {error}"));
    let mut names: Vec<_> =
        entries.map(|entry| format!("{folder}/{}", entry.unwrap().file_name().display())).collect();
    assert!(!names.is_empty(), "{folder} is empty");
    names.sort();
    names
}

/// The rows of a tab-separated file, by column name.
pub fn table(relative: &str) -> Vec<HashMap<String, String>> {
    let text = String::from_utf8(read(relative)).unwrap();
    let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
    let columns: Vec<_> = lines.next().unwrap().collect();
    lines.map(|cells| columns.iter().cloned().zip(cells).collect()).collect()
}

pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// The shape and pixels of a binary PBM, PGM or PPM.
pub fn parse_picture(file: &[u8]) -> (Image, Vec<u8>) {
    let lines = file
        .split(|&byte| byte == b'\n')
        .filter_map(|line| line.split(|&byte| byte == b'#').next());
    let words = lines.flat_map(|line| line.split(u8::is_ascii_whitespace));
    let mut fields = words.filter(|word| !word.is_empty()).skip(1);
    let mut number = || str::from_utf8(fields.next().unwrap()).unwrap().parse::<usize>().unwrap();
    let image = Image::new(number(), number());
    let image = match &file[..2] {
        b"P4" => image.with_samples(1, 1),
        b"P5" => image.with_samples(1, if number() > 255 { 16 } else { 8 }),
        b"P6" => image.with_samples(3, if number() > 255 { 16 } else { 8 }),
        _ => panic!("not a binary PNM"),
    };
    (image, file[file.len() - image.buffer_len().unwrap()..].to_vec())
}

/// Every PBM, PGM and PPM of a folder such as `corpora/images`.
pub fn pictures(folder: &str) -> Vec<(Image, Vec<u8>)> {
    let mut files: Vec<_> =
        list(folder).iter().filter(|name| path(name).is_file()).map(|name| read(name)).collect();
    files.retain(|file| matches!(file[..], [b'P', b'4'..=b'6', ..]));
    assert!(!files.is_empty(), "{folder} has no binary PBM, PGM or PPM");
    files.iter().map(|file| parse_picture(file)).collect()
}

/// RGB pixels in 16 bits each, low byte first.
pub fn rgb565(rgb: &[u8]) -> Vec<u8> {
    let narrow =
        |&[r, g, b]: &[u8; 3]| u16::from(r >> 3) << 11 | u16::from(g >> 2) << 5 | u16::from(b >> 3);
    rgb.as_chunks().0.iter().map(narrow).flat_map(u16::to_le_bytes).collect()
}

/// Checks `make(input)` against every row of `expected/streams.tsv` for this stream.
pub fn check_streams(stream: &str, mut make: impl FnMut(&[u8]) -> Vec<u8>) {
    let mut rows = table("expected/streams.tsv");
    rows.retain(|row| row["stream"] == stream);
    assert!(!rows.is_empty(), "no rows for {stream}");
    for row in rows {
        let file = read(&format!("corpora/{}", row["file"]));
        let input = if row["file"].ends_with(".pbm") { parse_picture(&file).1 } else { file };
        let output = make(&input);
        assert_eq!(output.len().to_string(), row["bytes"], "{stream} of {}", row["file"]);
        assert_eq!(sha256(&output), row["sha256"], "{stream} of {}", row["file"]);
    }
}
