//! The public data in `RLEKIT_DATA`. Whatever is missing fails the caller.

use rlekit::Image;
use sha2::{Digest, Sha256};
use std::{collections::HashMap, env, fs, path::PathBuf};

pub fn path(relative: &str) -> PathBuf {
    let root = env::var_os("RLEKIT_DATA").expect("set RLEKIT_DATA to the folder of public data");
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

/// The shape and pixels of a binary PBM, PGM or PPM that has no comments.
pub fn parse_picture(file: &[u8]) -> (Image, Vec<u8>) {
    let mut fields = file.split(u8::is_ascii_whitespace).skip(1);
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

/// Every picture of a folder such as `corpora/images`.
pub fn pictures(folder: &str) -> Vec<(Image, Vec<u8>)> {
    list(folder).iter().map(|name| parse_picture(&read(name))).collect()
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
