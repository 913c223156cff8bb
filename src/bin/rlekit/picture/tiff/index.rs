//! Finds a TIFF's pages, and refuses a file that would take far more work than its length justifies.

use super::directory::{Directory, File};
use super::{form::Form, layout::Layout, tags};
use crate::picture::limits::{self, Budget};
use crate::picture::model::checked_len;
use crate::{failure::Attempt, memory, text};
use std::collections::HashSet;

/// Copying a tag's values is this many times less work than decoding as many bytes.
const VALUE_DISCOUNT: usize = 16;

pub struct Index<'a> {
    file: File<'a>,
    /// The offset of each page's directory.
    pages: Vec<usize>,
    /// The sorted offsets at which a directory, a tag's values or a strip starts. If a strip's byte
    /// count is missing or wrong, the next of these marks shows where the strip must end.
    marks: Vec<usize>,
    /// A warning, if the chain of directories does not end properly.
    pub repair: Option<String>,
    /// Describes the thumbnails and masks that were skipped, if there are any.
    pub passed_over: Option<String>,
}

pub struct Page<'a> {
    pub(super) tags: Directory<'a>,
    pub(super) form: Form,
    pub(super) marks: &'a [usize],
}

impl<'a> Index<'a> {
    /// Thumbnails and masks count as pages if they are wanted, or if the file has nothing else.
    pub fn new(bytes: &'a [u8], wants_thumbnails: bool) -> Attempt<Self> {
        let file = File::new(bytes);
        let mut index =
            Self { file, pages: Vec::new(), marks: Vec::new(), repair: None, passed_over: None };
        let (mut at, mut seen) = (file.first_directory()?, HashSet::new());
        let (mut budget, mut extras, mut has_masks) = (Budget::new(bytes.len()), Vec::new(), false);
        index.repair = loop {
            let tags = file.directory(at);
            if !seen.insert(at) {
                break Some("its last directory leads back to an earlier one, and ends the file");
            } else if seen.len() > 1 && !tags.is_page() {
                break Some("its last directory leads to no page, so any later pages are lost");
            }
            limits::check_pages(seen.len())?;
            index.survey(at, &tags, &mut budget)?;
            let role = role(&tags) & (tags::REDUCED | tags::MASK);
            has_masks |= role & tags::MASK != 0;
            if role == 0 || wants_thumbnails { &mut index.pages } else { &mut extras }.push(at);
            match tags.next {
                None if tags.is_cut => break None,
                None => {
                    break Some("it ends within its last directory, so any later pages are lost");
                }
                Some(0) => break None,
                Some(next) => at = next,
            }
        }
        .map(String::from);
        if index.pages.is_empty() {
            index.pages = extras;
        } else if !extras.is_empty() {
            let count = text::count(extras.len() as u64, "thumbnail");
            let masks = if has_masks { " or masks" } else { "" };
            index.passed_over = Some(format!("{count}{masks} (see --thumbnails)"));
        }
        index.marks.sort_unstable();
        index.marks.dedup();
        Ok(index)
    }

    /// Adds the offsets of a page's parts to `marks`, and charges the work of reading them to `budget`.
    fn survey(&mut self, at: usize, tags: &Directory, budget: &mut Budget) -> Attempt<()> {
        let values = tags.entries.iter().filter_map(|entry| Some((entry, entry.bytes?.len())));
        // Leave out the lists of strip offsets and byte counts. Only the entries in use are read, and
        // each is charged with its strip below.
        let copied = values.clone().filter(|(entry, _)| !Layout::is_list(entry.tag));
        let copied = copied.fold(0_usize, |sum, (_, len)| sum.saturating_add(len));
        budget.read(tags.len + copied / VALUE_DISCOUNT)?;
        let old_jpeg_len = tags.number_or(tags::JPEG_STREAM_LENGTH, 0).unwrap_or(0) as usize;
        budget.read(old_jpeg_len.min(self.file.bytes.len()))?;
        self.mark(at)?;
        for (entry, _) in values.filter(|&(_, len)| len > tags.file.offset_len) {
            self.mark(entry.at)?;
        }
        // A page with bad tags costs nothing more, because reading it fails before any decoding.
        let Ok(form) = Form::new(tags) else { return Ok(()) };
        let Ok(layout) = Layout::new(tags, &form) else { return Ok(()) };
        let len = checked_len(&layout.covered(), self.file.bytes.len()).unwrap_or(0);
        budget.decode(len)?;
        for index in 0..layout.count {
            budget.read(layout.cost(index, len / layout.count))?;
            self.mark(layout.offset(index))?;
        }
        Ok(())
    }

    fn mark(&mut self, at: usize) -> Attempt<()> {
        memory::append(&mut self.marks, &[at])
    }

    pub fn len(&self) -> usize {
        self.pages.len()
    }

    pub fn is_big_endian(&self) -> bool {
        self.file.is_big_endian
    }

    pub fn page(&self, index: usize) -> Attempt<Page<'_>> {
        let tags = self.file.directory(self.pages[index]);
        if tags.is_cut {
            return Err("the file ends before its tags do".into());
        }
        Ok(Page { form: Form::new(&tags)?, tags, marks: &self.marks })
    }
}

/// The flags of the NewSubfileType tag. If it is absent, they are derived from the older SubfileType.
pub fn role(tags: &Directory) -> u32 {
    let is_reduced = tags.number_or(tags::SUBFILE_TYPE, 1) == Ok(2);
    let older = if is_reduced { tags::REDUCED } else { 0 };
    tags.number_or(tags::NEW_SUBFILE_TYPE, older).unwrap_or(0)
}
