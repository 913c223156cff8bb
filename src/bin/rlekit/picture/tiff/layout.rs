//! Locates a page's chunks in the file. A *chunk* is a strip or a tile.

use super::directory::{Directory, Entry, File};
use super::form::Form;
use super::tags::{self, Tag};
use crate::{failure::Attempt, text};
use rlekit::Image;

/// No compression expands data by more than this factor, apart from headers and a fax row's fill bits.
const MAX_GROWTH: usize = 16;
const MAX_HEADERS_LEN: usize = 1024;
const MAX_FILL_LEN: usize = 128;
/// The fixed cost of each chunk in the file's reading budget, in bytes.
const CHUNK_COST: usize = 16;

pub struct Layout<'a> {
    file: File<'a>,
    pub is_tiled: bool,
    /// The shape of a tile or of a full strip. The last strip may be shorter.
    pub chunk: Image,
    pub across: usize,
    down: usize,
    pub planes: usize,
    /// The number of chunks in all planes together.
    pub count: usize,
    offsets: Entry<'a>,
    lens: Option<Entry<'a>>,
    is_uncompressed: bool,
}

impl<'a> Layout<'a> {
    pub fn is_list(tag: Tag) -> bool {
        matches!(
            tag,
            tags::STRIP_OFFSETS
                | tags::STRIP_BYTE_COUNTS
                | tags::TILE_OFFSETS
                | tags::TILE_BYTE_COUNTS
        )
    }

    pub fn new(tags: &Directory<'a>, form: &Form) -> Attempt<Self> {
        let (image, is_tiled) = (form.image, tags.has(tags::TILE_WIDTH));
        let planes = if form.is_planar { image.channels } else { 1 };
        let mut chunk = image.with_samples(image.channels / planes, image.bits);
        if is_tiled {
            chunk.width = tags.size(tags::TILE_WIDTH)?;
            chunk.height = tags.size(tags::TILE_LENGTH)?;
        } else if tags.real(tags::ROWS_PER_STRIP, 0).is_some_and(|rows| rows != -1.0) {
            // 2^32 - 1 means "all rows". If the tag has a signed type, that value reads as -1.
            chunk.height = tags.size(tags::ROWS_PER_STRIP)?.min(image.height);
        }
        let [offsets, lens] = match tags.has(tags::TILE_OFFSETS) {
            true => [tags::TILE_OFFSETS, tags::TILE_BYTE_COUNTS],
            false => [tags::STRIP_OFFSETS, tags::STRIP_BYTE_COUNTS],
        };
        let (across, down) =
            (image.width.div_ceil(chunk.width), image.height.div_ceil(chunk.height));
        let (planes, listed) = (planes as usize, tags.count(offsets));
        let count = across.saturating_mul(down).saturating_mul(planes);
        let Some(&offsets) = tags.get(offsets).filter(|_| listed >= count) else {
            let listed = text::count(listed as u64, if is_tiled { "tile" } else { "strip" });
            return Err(format!("it lists {listed}, and needs {count}"));
        };
        offsets.number::<u64>(0)?;
        Ok(Self {
            file: tags.file,
            is_tiled,
            chunk,
            across,
            down,
            planes,
            count,
            offsets,
            lens: tags.get(lens).copied(),
            is_uncompressed: form.compression == tags::UNCOMPRESSED && form.unsupported.is_none(),
        })
    }

    pub fn noun(&self) -> &'static str {
        if self.is_tiled { "tile" } else { "strip" }
    }

    /// The area that the chunks cover. It may exceed the page, because edge tiles are decoded whole.
    pub fn covered(&self) -> Image {
        let Image { width, height, channels, bits, .. } = self.chunk;
        Image::new(width.saturating_mul(self.across), height.saturating_mul(self.down))
            .with_samples(channels * self.planes as u32, bits)
    }

    /// A chunk's offset. An invalid value gives an offset past the end of the file.
    pub fn offset(&self, index: usize) -> usize {
        self.offsets.number(index).unwrap_or(usize::MAX)
    }

    /// A chunk's byte count, if the file gives one.
    pub fn stated_len(&self, index: usize) -> Option<usize> {
        self.lens?.real(index).filter(|&len| len >= 1.0).map(|len| len as usize)
    }

    /// A warning, if any chunk has no byte count.
    pub fn repair(&self) -> Option<String> {
        let lacks_len = |index| self.stated_len(index).is_none() && self.offset(index) != 0;
        (0..self.count).any(lacks_len).then(|| {
            format!("a {} has no byte count, and is read up to what follows it", self.noun())
        })
    }

    /// What a chunk costs in the reading budget: a fixed amount, plus any coded bytes beyond the most
    /// that `pixels_len` bytes of pixels could need.
    pub fn cost(&self, index: usize, pixels_len: usize) -> usize {
        let len = self.stated_len(index).map_or(0, |len| self.part(index, len).len());
        let excess = len.saturating_sub(pixels_len.saturating_mul(MAX_GROWTH));
        CHUNK_COST + if self.is_uncompressed { 0 } else { excess }
    }

    /// A chunk's coded bytes, cut short if the file ends first.
    pub fn bytes(&self, index: usize, marks: &[usize]) -> &'a [u8] {
        self.stated_len(index).map_or_else(|| self.room(index, marks), |len| self.part(index, len))
    }

    /// All bytes that could belong to a chunk if its byte count is too small: those up to the start of
    /// the file's next part.
    pub fn room(&self, index: usize, marks: &[usize]) -> &'a [u8] {
        let row_len = self.chunk.row_len().unwrap_or(usize::MAX);
        let longest_row = row_len.saturating_mul(MAX_GROWTH).saturating_add(MAX_FILL_LEN);
        let most = longest_row.saturating_mul(self.chunk.height).saturating_add(MAX_HEADERS_LEN);
        let len = len_to_next_mark(marks, self.offset(index), most);
        self.part(index, len.max(self.stated_len(index).unwrap_or(0)))
    }

    /// Up to `len` bytes of a chunk. An offset inside the file's header marks a chunk that was never
    /// written, and gives no bytes.
    fn part(&self, index: usize, len: usize) -> &'a [u8] {
        let at = Some(self.offset(index)).filter(|&at| at >= 2 * self.file.offset_len);
        let rest = at.and_then(|at| self.file.bytes.get(at..)).unwrap_or_default();
        &rest[..rest.len().min(len)]
    }
}

/// The bytes from `at` to the next of the sorted `marks`, up to `most`.
pub fn len_to_next_mark(marks: &[usize], at: usize, most: usize) -> usize {
    let next = marks.get(marks.partition_point(|&mark| mark <= at));
    next.map_or(most, |next| most.min(next - at))
}
