//! Takes the pages of one input to an output, and tells what that changes.

use super::output::Output;
use crate::cli::Convert;
use crate::failure::{Attempt, Result};
use crate::picture::{Labels, Pages, Picture, Resolution, check_regular, tiff};
use crate::{format::Format, raw, source::Source, text};
use rlekit::Policy;
use std::ops::Range;

/// A list of losses or of remarks ends here, so that a file cannot make it long and slow.
const MAX_LISTED: usize = 100;

pub struct Input<'a> {
    args: &'a Convert,
    format: Format,
    source: &'a Source,
    pages: &'a Pages<'a>,
    policy: Policy,
    pub wanted: Range<usize>,
    has_given_page: bool,
    dropped: Vec<String>,
    /// Warnings that would be the same for many pages, and are given once.
    remarks: Vec<String>,
}

pub enum Page<'a> {
    Decoded(Picture),
    /// It goes from TIFF to TIFF as it is.
    Coded(tiff::Page<'a>, tiff::Remarks),
}

impl<'a> Input<'a> {
    pub fn new(
        args: &'a Convert,
        format: Format,
        source: &'a Source,
        pages: &'a Pages,
    ) -> Result<Self> {
        let policy = raw::policy(args.strict, args.salvage);
        let repair = pages.repair(policy).map_err(|cause| source.fail(cause))?;
        repair.into_iter().for_each(|repair| source.warn(repair));
        let wanted = wanted(args, format, pages.len()).map_err(|cause| source.fail(cause))?;
        source.count_pages(wanted.len());
        let dropped =
            pages.tiff().and_then(|index| index.passed_over.clone()).into_iter().collect();
        let (has_given_page, remarks) = (false, Vec::new());
        Ok(Self { args, format, source, pages, policy, wanted, has_given_page, dropped, remarks })
    }

    /// A page of such a TIFF can be copied only to a file of the same byte order. Fax software expects
    /// the other one.
    pub fn needs_big_endian(&self) -> bool {
        let Some(index) = self.pages.tiff().filter(|index| index.is_big_endian()) else {
            return false;
        };
        self.wanted.clone().any(|at| index.page(at).is_ok_and(|page| page.is_bound_to_byte_order()))
    }

    /// Nothing for a page that `--salvage` leaves out.
    pub fn read(&mut self, index: usize) -> Result<Option<Page<'a>>> {
        let can_leave_out =
            self.args.salvage && (self.has_given_page || index + 1 < self.wanted.end);
        let page = match self.page(index) {
            Ok(page) => Some(page),
            Err(cause) if can_leave_out => {
                self.source.warn(format!("{}left out: {cause}", self.pages.place(index)));
                self.source.finish_page();
                None
            }
            Err(cause) => return Err(self.source.fail(self.pages.unreadable(index, &cause))),
        };
        self.has_given_page |= page.is_some();
        Ok(page)
    }

    fn page(&self, index: usize) -> Attempt<Page<'a>> {
        let tiff = self.pages.tiff().filter(|_| self.format == Format::Tiff);
        let page = tiff.map(|pages| pages.page(index)).transpose()?;
        let Some(page) = page.filter(|page| page.is_jpeg() || page.unsupported().is_some()) else {
            return self.pages.read(index, self.policy).map(Page::Decoded);
        };
        if self.policy == Policy::Strict && page.unsupported().is_none() {
            self.pages.read(index, self.policy)?;
        }
        let remarks = page.check(self.policy)?;
        check_regular(remarks.repairs.first(), self.policy).map(|()| Page::Coded(page, remarks))
    }

    pub fn write(&mut self, index: usize, page: Page, output: &mut Output) -> Result<()> {
        let (source, place) = (self.source, self.pages.place(index));
        let (warnings, dropped) = match page {
            Page::Decoded(mut picture) => {
                source.detail(format!("{place}{}", text::shape(&picture.image)));
                let codec = self.args.codec.and_then(tiff::Coding::entry);
                if let Some(entry) = codec.filter(|entry| entry.is_fax()) {
                    let refusal =
                        |cause| format!("{place}{} cannot code this picture: {cause}", entry.name);
                    picture.make_bilevel().map_err(|cause| source.fail(refusal(cause)))?;
                }
                picture.resolution =
                    self.given_resolution(picture.resolution).or(picture.resolution);
                self.settle_labels(index, &mut picture.labels);
                note(&mut self.remarks, output.add(&mut picture, source)?);
                ([picture.repairs, picture.warnings].concat(), picture.dropped)
            }
            Page::Coded(page, remarks) => {
                source.detail(format!("{place}{}, copied", text::shape(&page.image())));
                let mut labels = page.labels();
                self.settle_labels(index, &mut labels);
                let resolution = self.given_resolution(page.resolution());
                output.copy(&page, &labels, resolution, source)?;
                let remark = match (page.unsupported(), self.args.codec) {
                    (Some(what), _) => Some(format!(
                        "{what} is not supported, so such pages are copied as they are"
                    )),
                    (None, Some(_)) => {
                        Some("JPEG pages are copied as they are, whatever -c says".into())
                    }
                    (None, None) => None,
                };
                note(&mut self.remarks, remark);
                (remarks.repairs, remarks.dropped.into_iter().collect())
            }
        };
        warnings.iter().for_each(|warning| source.warn(format!("{place}{warning}")));
        note(&mut self.dropped, dropped);
        source.finish_page();
        Ok(())
    }

    /// The resolution from `--dpi`, unless the page has its `own`. Warns if that one differs.
    fn given_resolution(&mut self, own: Option<Resolution>) -> Option<Resolution> {
        let given = self.args.dpi?;
        let Some(own) = own.filter(|own| own.has_unit) else { return Some(given) };
        let differs = own.per_inch.map(f64::round) != given.per_inch.map(f64::round);
        let remark = "--dpi is only for pages without a resolution, so the others keep their own";
        note(&mut self.remarks, differs.then(|| remark.into()));
        None
    }

    /// Pages from several inputs are numbered anew. A number is no loss if it is the page's place.
    fn settle_labels(&mut self, index: usize, labels: &mut Labels) {
        let is_tiff = self.format == Format::Tiff;
        let number = labels.number.take_if(|_| !is_tiff || self.args.inputs().len() > 1);
        let is_lost = number.is_some_and(|[page, _]| usize::from(page) != index);
        note(&mut self.dropped, is_lost.then(|| "the pages' own numbers".into()));
        let loses_role = !is_tiff && !labels.is_page();
        note(&mut self.dropped, loses_role.then(|| "the mark of a thumbnail or mask".into()));
    }

    /// Gives the warnings that are about all the pages.
    pub fn finish(self) {
        self.remarks.iter().for_each(|remark| self.source.warn(remark));
        if !self.dropped.is_empty() {
            let more = if self.dropped.len() == MAX_LISTED { "; and perhaps more" } else { "" };
            self.source.warn(format!("dropped {}{more}", self.dropped.join("; ")));
        }
    }
}

fn note(list: &mut Vec<String>, items: impl IntoIterator<Item = String>) {
    for item in items {
        if list.len() < MAX_LISTED && !list.contains(&item) {
            list.push(item);
        }
    }
}

fn wanted(args: &Convert, format: Format, count: usize) -> Attempt<Range<usize>> {
    let pages = text::count(count as u64, "page");
    match args.page {
        Some(page) if page > count => Err(format!("has {pages}, so there is no page {page}")),
        Some(page) => Ok(page - 1..page),
        None if count > 1 && format == Format::Png && !args.split => Err(format!(
            "has {pages}, and a PNG holds one; choose it with --page, take all with --split, or write a TIFF"
        )),
        None => Ok(0..count),
    }
}
