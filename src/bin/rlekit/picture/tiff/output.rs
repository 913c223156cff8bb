//! Builds a TIFF in memory. Each page is its data, then the long values of its tags, then its directory.

use super::directory::{LONG, RATIONAL, SHORT, type_shape};
use super::tags::{self, Tag};
use crate::picture::model::{Labels, Resolution};
use crate::{failure::Attempt, memory};
use std::collections::BTreeMap;

const ENTRY_LEN: usize = 12;

pub struct Writer {
    file: Vec<u8>,
    pub(super) is_big_endian: bool,
    /// Where the offset of the next directory goes.
    link: usize,
    /// The type and the values, in the file's byte order, of each tag of the page being written.
    fields: BTreeMap<Tag, (u16, Vec<u8>)>,
    /// The pages so far, without thumbnails.
    page_count: usize,
    /// Where the count of all pages goes, once it is known.
    totals: Vec<usize>,
    has_several_pages: bool,
}

impl Writer {
    pub fn new(is_big_endian: bool, has_several_pages: bool) -> Self {
        let file = if is_big_endian { b"MM\0*\0\0\0\0" } else { b"II*\0\0\0\0\0" }.to_vec();
        let (fields, totals) = Default::default();
        Self { file, is_big_endian, link: 4, fields, page_count: 0, totals, has_several_pages }
    }

    pub fn finish(mut self) -> Vec<u8> {
        // A count of 0 stands for one that is not known.
        let total = self.encode(2, &[u16::try_from(self.page_count).unwrap_or(0).into()]);
        self.totals.iter().for_each(|&at| self.file[at..at + 2].copy_from_slice(&total));
        self.file
    }

    /// Appends data, and gives its offset.
    pub(super) fn data(&mut self, bytes: &[u8]) -> Attempt<u32> {
        let at = self.file.len();
        u32::try_from(at + bytes.len()).map_err(|_| "it would pass the 4 GiB that a TIFF holds")?;
        memory::append(&mut self.file, bytes).map(|()| at as u32)
    }

    /// Directories and their values start at even offsets.
    fn aligned_data(&mut self, bytes: &[u8]) -> Attempt<u32> {
        self.data(&[0][..self.file.len() % 2])?;
        self.data(bytes)
    }

    /// Numbers of `len` bytes each.
    fn encode(&self, len: usize, numbers: &[u32]) -> Vec<u8> {
        let place = |byte| if self.is_big_endian { len - 1 - byte } else { byte };
        let bytes = |&number: &u32| (0..len).map(move |byte| (number >> (8 * place(byte))) as u8);
        numbers.iter().flat_map(bytes).collect()
    }

    pub(super) fn set(&mut self, tag: Tag, kind: u16, bytes: Vec<u8>) {
        self.fields.insert(tag, (kind, bytes));
    }

    pub(super) fn set_shorts(&mut self, tag: Tag, numbers: &[u32]) {
        self.set(tag, SHORT, self.encode(2, numbers));
    }

    pub(super) fn set_longs(&mut self, tag: Tag, numbers: &[u32]) {
        self.set(tag, LONG, self.encode(4, numbers));
    }

    /// Baseline TIFF requires a resolution, and has 1 with no unit to say that there is none.
    pub(super) fn set_resolution(&mut self, resolution: Option<Resolution>) {
        let (per_inch, has_unit) =
            resolution.map_or(([1.0; 2], false), |dots| (dots.per_inch, dots.has_unit));
        for (tag, dots) in [tags::X_RESOLUTION, tags::Y_RESOLUTION].into_iter().zip(per_inch) {
            let below = if dots.fract() == 0.0 || dots > 400_000.0 { 1 } else { 10_000 };
            let above = (dots * f64::from(below)).round() as u32;
            self.set(tag, RATIONAL, self.encode(4, &[above, below]));
        }
        self.set_shorts(
            tags::RESOLUTION_UNIT,
            &[if has_unit { tags::INCH } else { tags::NO_UNIT }],
        );
    }

    /// Writes the directory. A page with no number of its own gets its place in the file, if the file
    /// has several pages or if it `needs_number`.
    pub(super) fn end_page(&mut self, labels: &Labels, needs_number: bool) -> Attempt<()> {
        let is_page = labels.is_page();
        let is_numbered = is_page && (self.has_several_pages || needs_number);
        let place = u16::try_from(self.page_count).ok().filter(|_| is_numbered);
        if let Some(number) = labels.number.or(place.map(|place| [place, 0])) {
            self.set_shorts(tags::PAGE_NUMBER, &number.map(u32::from));
        }
        match labels.role | if is_numbered { tags::ONE_OF_PAGES } else { 0 } {
            0 => {}
            role => self.set_longs(tags::NEW_SUBFILE_TYPE, &[role]),
        }
        self.page_count += usize::from(is_page);

        let fields = std::mem::take(&mut self.fields);
        let count = u16::try_from(fields.len()).map_err(|_| "a page has too many tags")?;
        let mut directory = self.encode(2, &[count.into()]);
        for (&tag, (kind, bytes)) in &fields {
            let value_len = type_shape(*kind).map_or(1, |(len, numbers)| len * numbers);
            directory.extend(self.encode(2, &[tag.into(), (*kind).into()]));
            directory.extend(self.encode(4, &[(bytes.len() / value_len) as u32]));
            if bytes.len() <= 4 {
                directory.extend(bytes.iter().chain(&[0; 4]).take(4));
            } else {
                let at = self.aligned_data(bytes)?;
                directory.extend(self.encode(4, &[at]));
            }
        }
        directory.extend([0; 4]);
        let at = self.aligned_data(&directory)?;
        let link = self.encode(4, &[at]);
        self.file[self.link..self.link + 4].copy_from_slice(&link);
        self.link = self.file.len() - 4;
        if labels.number.is_none() && place.is_some() {
            // The count is the last two bytes of its entry, as the entries come after two bytes.
            let entries = fields.range(..=tags::PAGE_NUMBER).count();
            self.totals.push(at as usize + entries * ENTRY_LEN);
        }
        Ok(())
    }
}

impl Labels {
    /// Whether it is no thumbnail and no mask.
    pub fn is_page(&self) -> bool {
        self.role & (tags::REDUCED | tags::MASK) == 0
    }
}
