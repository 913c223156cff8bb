//! Copies a page to another TIFF without decoding it.

use super::directory::{Entry, type_shape};
use super::{index::Page, jpeg, layout::Layout, output::Writer, tags};
use crate::picture::model::{Labels, Resolution};
use crate::{failure::Attempt, text};
use rlekit::Policy;

/// What the user must hear of a page that was copied.
pub struct Remarks {
    pub repairs: Vec<String>,
    pub dropped: Option<String>,
}

impl Page<'_> {
    /// Checks what can be checked without decoding: that the tags are regular and the data is there.
    pub fn check(&self, policy: Policy) -> Attempt<Remarks> {
        let layout = Layout::new(&self.tags, &self.form)?;
        let mut repairs = self.tag_repairs();
        repairs.extend(layout.repair());
        let is_cut = |&index: &usize| {
            let least = layout.stated_len(index).unwrap_or((layout.offset(index) != 0).into());
            layout.bytes(index, self.marks).len() < least
        };
        if let Some(index) = (0..layout.count).find(is_cut) {
            let cause = format!("{} {}: the file ends before it does", layout.noun(), index + 1);
            if policy != Policy::Salvage {
                return Err(text::with_salvage_advice(cause, policy));
            }
            repairs.push(cause);
        }
        let left = self.tags.entries.iter().filter(|entry| !can_move(entry));
        Ok(Remarks { repairs, dropped: tags::names(left.map(|entry| entry.tag)) })
    }
}

/// Whether a tag's values are there, and are not offsets of parts that are left behind.
fn can_move(entry: &Entry) -> bool {
    let leads_away = matches!(entry.tag, 288 | 289 | 330 | 400 | 34665 | 34853 | 40965);
    let has_wide_type = entry.kind >= 16 && narrowed(entry).is_none();
    Layout::is_list(entry.tag)
        || (entry.bytes.is_some()
            && !leads_away
            && !has_wide_type
            && !matches!(entry.kind, 13 | 18))
}

fn narrowed(entry: &Entry) -> Option<Vec<u32>> {
    (0..entry.count).map(|index| entry.number(index).ok()).collect()
}

impl Writer {
    /// Adds `page` as it is, but for its `labels`, and for a `resolution` if one is given.
    pub fn copy(
        &mut self,
        page: &Page,
        labels: &Labels,
        resolution: Option<Resolution>,
    ) -> Attempt<()> {
        let swaps = page.tags.file.is_big_endian != self.is_big_endian;
        if swaps && page.form.depends_on_byte_order {
            return Err("a page that we cannot decode has the other byte order".into());
        }
        let is_copied = |entry: &&Entry| {
            can_move(entry) && !Layout::is_list(entry.tag) && entry.tag != tags::PAGE_NUMBER
        };
        for entry in page.tags.entries.iter().filter(is_copied) {
            // Only BigTIFF has the types of 64-bit integers.
            if entry.kind >= 16 {
                self.set_longs(entry.tag, &narrowed(entry).unwrap_or_default());
                continue;
            }
            let mut bytes = entry.bytes.unwrap_or_default().to_vec();
            if let Some((len, _)) = type_shape(entry.kind).filter(|_| swaps) {
                bytes.chunks_mut(len).for_each(<[u8]>::reverse);
            }
            self.set(entry.tag, entry.kind, bytes);
        }
        if page.form.compression == tags::OLD_JPEG {
            self.copy_old_jpeg_parts(page)?;
        }
        let layout = Layout::new(&page.tags, &page.form)?;
        let (mut offsets, mut lens) = (Vec::new(), Vec::new());
        for bytes in (0..layout.count).map(|index| layout.bytes(index, page.marks)) {
            offsets.push(if bytes.is_empty() { 0 } else { self.data(bytes)? });
            lens.push(bytes.len() as u32);
        }
        let lists = match layout.is_tiled {
            true => [tags::TILE_OFFSETS, tags::TILE_BYTE_COUNTS],
            false => [tags::STRIP_OFFSETS, tags::STRIP_BYTE_COUNTS],
        };
        self.set_longs(lists[0], &offsets);
        self.set_longs(lists[1], &lens);
        if resolution.is_some() {
            self.set_resolution(resolution);
        }
        self.end_page(labels, false)
    }

    /// Old-style JPEG has its tables and headers outside its strips, at offsets that tags give.
    fn copy_old_jpeg_parts(&mut self, page: &Page) -> Attempt<()> {
        let file = page.tags.file;
        for tag in [tags::JPEG_Q_TABLES, tags::JPEG_DC_TABLES, tags::JPEG_AC_TABLES] {
            let mut offsets = Vec::new();
            for at in page.tags.numbers(tag, page.form.image.channels as usize)? {
                // A Huffman table is the counts of its codes of 16 lengths, then a byte for each code.
                let codes = file.part(at, 16).unwrap_or_default().iter().map(|&n| usize::from(n));
                let len = if tag == tags::JPEG_Q_TABLES { 64 } else { 16 + codes.sum::<usize>() };
                let table = file.part(at, len).ok_or("the file ends before a JPEG table does")?;
                offsets.push(self.data(table)?);
            }
            if !offsets.is_empty() {
                self.set_longs(tag, &offsets);
            }
        }
        let stream = jpeg::old_stream(page)?;
        if page.tags.has(tags::JPEG_STREAM) {
            let at = if stream.is_empty() { 0 } else { self.data(stream)? };
            self.set_longs(tags::JPEG_STREAM, &[at]);
            self.set_longs(tags::JPEG_STREAM_LENGTH, &[stream.len() as u32]);
        }
        Ok(())
    }
}
