//! Opens a TIFF for the crate to read its directories, one for each page.

use crate::failure::Attempt;
use std::{collections::HashSet, io::Cursor, io::ErrorKind};
use tiff::decoder::{Decoder, Limits, ifd::Value};
use tiff::{TiffError, tags::IfdPointer, tags::Tag};

type Reader<'a> = Decoder<Cursor<std::borrow::Cow<'a, [u8]>>>;

/// Where each page's directory is. One that cannot be read ends them.
pub fn pages(file: &[u8]) -> Vec<Attempt<IfdPointer>> {
    let (mut reader, first) = match open(file) {
        Ok(opened) => opened,
        Err(cause) => return vec![Err(cause)],
    };
    let (mut pages, mut seen, mut next) = (Vec::new(), HashSet::new(), Some(first));
    while let Some(at) = next.take() {
        let directory = match seen.insert(at) {
            true => reader.read_directory(at).map_err(cause),
            false => Err("its directory is that of an earlier page".into()),
        };
        next = directory.as_ref().ok().and_then(|directory| directory.next());
        pages.push(directory.map(|_| at));
    }
    pages
}

/// A reader of `file`, and where its first directory is.
///
/// The crate reads the first page as it opens a file, before its limits can be set, and refuses
/// omissions that libtiff accepts. So it opens a stand-in, and is then pointed at the file.
pub fn open(file: &[u8]) -> Attempt<(Reader<'_>, IfdPointer)> {
    let is_big = file.get(2..4).is_some_and(|version| version.contains(&43));
    let start = file.get(..if is_big { 8 } else { 4 }).ok_or("it ends within its header")?;
    let mut reader = Decoder::new(Cursor::new(stand_in(start).into())).map_err(cause)?;
    *reader.inner() = Cursor::new(file.into());
    let first = reader.goto_offset(start.len() as u32).and_then(|()| reader.read_ifd_offset());
    let first = first.map_err(|error| cause(error.into()))?;
    if first == 0 {
        return Err("it has no pages".into());
    }
    // No tag has more values than the file has bytes.
    let mut limits = Limits::default();
    limits.decoding_buffer_size =
        limits.decoding_buffer_size.min(file.len().saturating_mul(size_of::<Value>()));
    Ok((reader.with_limits(limits), IfdPointer(first)))
}

/// A TIFF of one pixel with this start, whose length is also that of an offset.
fn stand_in(start: &[u8]) -> Vec<u8> {
    const SHORT: u16 = 3;
    let (mut file, offset_len) = (start.to_vec(), start.len());
    let mut put = |number: u16, len: usize| {
        let at = file.len();
        file.extend(&u64::from(number).to_le_bytes()[..len]);
        if start[0] == b'M' {
            file[at..].reverse();
        }
    };
    let tags = [
        Tag::ImageWidth,
        Tag::ImageLength,
        Tag::PhotometricInterpretation,
        Tag::StripOffsets,
        Tag::StripByteCounts,
    ];
    put(2 * offset_len as u16, offset_len);
    put(tags.len() as u16, if offset_len == 8 { 8 } else { 2 });
    for tag in tags {
        // Its type, its count, and its one value with padding.
        for (number, len) in
            [(tag.to_u16(), 2), (SHORT, 2), (1, offset_len), (1, 2), (0, offset_len - 2)]
        {
            put(number, len);
        }
    }
    put(0, offset_len);
    file
}

pub fn cause(error: TiffError) -> String {
    match error {
        TiffError::IoError(error) if error.kind() == ErrorKind::UnexpectedEof => {
            "the file ends before its tags do".into()
        }
        TiffError::LimitsExceeded => {
            "it claims more values than the file or the memory holds".into()
        }
        _ => error.to_string(),
    }
}
