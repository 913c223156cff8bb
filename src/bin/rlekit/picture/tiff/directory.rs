//! Parses a directory: the tags of one page. Values stay in the file until they are asked for.
//!
//! A directory is a count, that many entries, and the offset of the next directory. An entry is a tag,
//! a type, a count of values, and then the values if they fit in an offset, or else their offset.

use super::tags::{self, Tag, name};
use crate::failure::Attempt;

// The types of values that we write.
pub const ASCII: u16 = 2;
pub const SHORT: u16 = 3;
pub const LONG: u16 = 4;
pub const RATIONAL: u16 = 5;
pub const UNDEFINED: u16 = 7;

/// Tags have 16 bits, so a directory has no use for more entries.
const MAX_ENTRIES: usize = 1 << 16;

/// A TIFF's bytes, with the byte order and the offset size that its header declares.
#[derive(Clone, Copy)]
pub struct File<'a> {
    pub bytes: &'a [u8],
    pub is_big_endian: bool,
    /// 4, or 8 in a BigTIFF. The header is twice as long.
    pub offset_len: usize,
}

#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub tag: Tag,
    pub kind: u16,
    pub count: usize,
    /// Where the values start.
    pub at: usize,
    /// The values. `None` if their type is unknown, or if the file ends before they do.
    pub bytes: Option<&'a [u8]>,
    is_big_endian: bool,
}

pub struct Directory<'a> {
    pub file: File<'a>,
    /// Sorted by tag, without duplicates.
    pub entries: Vec<Entry<'a>>,
    /// The length of the count and the entries in the file.
    pub len: usize,
    /// The offset of the next directory: 0 after the last one, and `None` if the file ends first.
    pub next: Option<usize>,
    /// Whether the file ends within the entries.
    pub is_cut: bool,
    /// Whether the entry that comes first in the file has a known type.
    starts_well: bool,
    repeated: Vec<Tag>,
}

/// For a TIFF field type, the size of one number in bytes, and how many numbers make one value.
pub fn type_shape(kind: u16) -> Option<(usize, usize)> {
    Some(match kind {
        1 | 2 | 6 | 7 => (1, 1),
        3 | 8 => (2, 1),
        4 | 9 | 11 | 13 => (4, 1),
        5 | 10 => (4, 2),
        12 | 16..=18 => (8, 1),
        _ => return None,
    })
}

fn unsigned(bytes: &[u8], is_big_endian: bool) -> u64 {
    let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
    if is_big_endian { bytes.iter().fold(0, push) } else { bytes.iter().rfold(0, push) }
}

impl<'a> File<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        let is_big_tiff = bytes.get(2..4).is_some_and(|version| version.contains(&43));
        let offset_len = if is_big_tiff { 8 } else { 4 };
        Self { bytes, is_big_endian: bytes.starts_with(b"MM"), offset_len }
    }

    pub fn first_directory(&self) -> Attempt<usize> {
        match self.number(self.offset_len, self.offset_len) {
            None => Err("it ends within its header".into()),
            Some(0) => Err("it has no pages".into()),
            Some(at) => Ok(at),
        }
    }

    pub fn part(&self, at: usize, len: usize) -> Option<&'a [u8]> {
        self.bytes.get(at..)?.get(..len)
    }

    fn number(&self, at: usize, len: usize) -> Option<usize> {
        Some(unsigned(self.part(at, len)?, self.is_big_endian).try_into().unwrap_or(usize::MAX))
    }

    fn entry(&self, at: usize) -> Option<Entry<'a>> {
        let (tag, kind) = (self.number(at, 2)? as Tag, self.number(at + 2, 2)? as u16);
        let (count, field) = (self.number(at + 4, self.offset_len)?, at + 4 + self.offset_len);
        let offset = self.number(field, self.offset_len)?;
        let len = type_shape(kind).and_then(|(len, numbers)| count.checked_mul(len * numbers));
        let at = if len.is_some_and(|len| len > self.offset_len) { offset } else { field };
        let bytes = len.and_then(|len| self.part(at, len));
        Some(Entry { tag, kind, count, at, bytes, is_big_endian: self.is_big_endian })
    }

    /// Parses the directory at offset `at`, or as much of it as the file contains.
    pub fn directory(self, at: usize) -> Directory<'a> {
        let (count_len, entry_len) = if self.offset_len == 8 { (8, 20) } else { (2, 12) };
        let count = self.number(at, count_len);
        let place = |index: usize| at.saturating_add(count_len + index * entry_len);
        let indices = 0..count.unwrap_or(0).min(MAX_ENTRIES);
        let mut entries: Vec<_> = indices.map_while(|index| self.entry(place(index))).collect();
        let (is_cut, end) = (count != Some(entries.len()), place(entries.len()));
        let next = self.number(end, self.offset_len).filter(|_| !is_cut);
        let starts_well = entries.first().is_some_and(|first| type_shape(first.kind).is_some());
        // The sort is stable, so of two entries for a tag the first stays, as in libtiff.
        entries.sort_by_key(|entry| entry.tag);
        let mut repeated = Vec::new();
        entries.dedup_by(|later, first| {
            let is_repeat = later.tag == first.tag;
            repeated.extend(is_repeat.then_some(later.tag));
            is_repeat
        });
        repeated.dedup();
        Directory { file: self, entries, len: end - at, next, is_cut, starts_well, repeated }
    }
}

impl Entry<'_> {
    /// The value at `index`, if it is a number of any type.
    pub fn real(&self, index: usize) -> Option<f64> {
        let (len, numbers) = type_shape(self.kind).filter(|_| index < self.count)?;
        let value = &self.bytes?[index * len * numbers..];
        let raw = |part: usize| unsigned(&value[part * len..][..len], self.is_big_endian);
        let signed = |part| ((raw(part) << (64 - 8 * len)) as i64 >> (64 - 8 * len)) as f64;
        Some(match self.kind {
            ASCII => return None,
            6 | 8 | 9 | 17 => signed(0),
            RATIONAL => raw(0) as f64 / raw(1) as f64,
            10 => signed(0) / signed(1),
            11 => f32::from_bits(raw(0) as u32).into(),
            12 => f64::from_bits(raw(0)),
            _ => raw(0) as f64,
        })
    }

    /// The value at `index`, which must be whole and not negative.
    pub fn number<T: TryFrom<u64>>(&self, index: usize) -> Attempt<T> {
        let whole = |real: &f64| *real >= 0.0 && *real == (*real as u64) as f64;
        let number = self.real(index).filter(whole).and_then(|real| (real as u64).try_into().ok());
        number.ok_or_else(|| match self.bytes {
            None if type_shape(self.kind).is_some() => {
                format!("the file ends before the values of the tag {} do", name(self.tag))
            }
            _ => format!("the tag {} has a value that it cannot have", name(self.tag)),
        })
    }
}

impl<'a> Directory<'a> {
    /// Whether this directory describes a picture. A wrong offset may lead to garbage that runs on into
    /// the entries of a real directory, so the first entry must be valid too.
    pub fn is_page(&self) -> bool {
        let is_number = |tag| self.get(tag).is_some_and(|it| it.count == 1 && it.real(0).is_some());
        self.starts_well && (is_number(tags::IMAGE_WIDTH) || is_number(tags::IMAGE_LENGTH))
    }

    /// A tag with no values counts as absent.
    pub fn get(&self, tag: Tag) -> Option<&Entry<'a>> {
        let index = self.entries.binary_search_by_key(&tag, |entry| entry.tag).ok()?;
        Some(&self.entries[index]).filter(|entry| entry.count > 0)
    }

    pub fn has(&self, tag: Tag) -> bool {
        self.get(tag).is_some()
    }

    pub fn count(&self, tag: Tag) -> usize {
        self.get(tag).map_or(0, |entry| entry.count)
    }

    pub fn bytes(&self, tag: Tag) -> Option<&'a [u8]> {
        self.get(tag)?.bytes
    }

    pub fn real(&self, tag: Tag, index: usize) -> Option<f64> {
        self.get(tag)?.real(index)
    }

    /// Up to `most` values of a tag. The result is empty if the tag is absent.
    pub fn numbers<T: TryFrom<u64>>(&self, tag: Tag, most: usize) -> Attempt<Vec<T>> {
        let Some(entry) = self.get(tag) else { return Ok(Vec::new()) };
        (0..entry.count.min(most)).map(|index| entry.number(index)).collect()
    }

    pub fn number_or(&self, tag: Tag, default: u32) -> Attempt<u32> {
        self.get(tag).map_or(Ok(default), |entry| entry.number(0))
    }

    /// A size, which must be there and above 0.
    pub fn size(&self, tag: Tag) -> Attempt<usize> {
        match self.number_or(tag, 0)? {
            0 => Err(format!("the tag {} is missing or 0", name(tag))),
            size => Ok(size as usize),
        }
    }

    /// A warning for each way in which the directory breaks the standard, which also says how it is
    /// read.
    pub fn repairs(&self) -> Vec<String> {
        let repeated = tags::names(self.repeated.iter().copied())
            .map(|tags| format!("it repeats {tags}, and the first value is taken"));
        let odd = self.entries.iter().filter(|entry| {
            tags::is_unsigned(entry.tag) && !matches!(entry.kind, 1 | SHORT | LONG | 16)
        });
        let odd = tags::names(odd.map(|entry| entry.tag))
            .map(|tags| format!("it gives {tags} a wrong type, and the numbers are taken"));
        repeated.into_iter().chain(odd).collect()
    }
}
