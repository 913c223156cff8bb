//! `rlekit convert`: a picture's pixels in another format, a page at a time.

use crate::choose::Wish;
use crate::cli::{self, Convert};
use crate::failure::{Attempt, Failure, Result};
use crate::picture::{Picture, PictureFile, png, pnm, tiff};
use crate::{format::Format, frames, memory, raw, sink::Sink, source::Source, text};
use rlekit::internals::Entry;
use std::io::{Cursor, Read};
use std::mem;

pub fn run(args: &Convert) -> Result<()> {
    let format = output_format(args).unwrap_or_else(|problem| cli::misuse(problem));
    let mut source = Source::open(&args.input)?;
    let mut sink = Sink::create(&args.output, &source, &[], args.force)?;
    if sink.is_terminal() && !args.force {
        return Err(sink.fail("is a terminal; redirect it, or use -f to see the picture's bytes"));
    }
    let bytes = source.read_all()?;
    let file = PictureFile::open(&bytes, &args.input).map_err(|cause| source.fail(cause))?;
    let job = Job { args, source: &source, file: &file, format };
    let cannot_write = |cause| job.cannot_write(cause);

    let dropped = match format {
        Format::Png => job.each_page(|picture, _| {
            sink.write(png::write(picture).map_err(cannot_write)?.bytes())
        })?,
        Format::Tiff => {
            let mut output = memory::File::default();
            let mut writer = tiff::Writer::new(&mut output).map_err(cannot_write)?;
            let dropped = job.each_page(|picture, number| {
                writer.add(picture, args.codec, number).map_err(cannot_write)
            })?;
            sink.write(output.bytes()).map(|()| dropped)?
        }
        _ => job.each_page(|picture, _| {
            let header = pnm::header_for(picture, format).map_err(cannot_write)?;
            let data = mem::take(&mut picture.data);
            if format != Format::Frame {
                return sink.write(header.as_bytes()).and_then(|()| sink.write(&data));
            }
            let mut pnm = source.with_data(Cursor::new(header).chain(Cursor::new(data)));
            let wish = Wish { codec: args.codec, raster_v1: args.raster_v1 };
            frames::compress(&mut pnm, &mut sink, wish, args.threads.count())
        })?,
    };
    let remark = sink.broken_promise();
    sink.commit(&source)?;
    if !dropped.is_empty() {
        source.warn(format!("dropped {}", dropped.join("; ")));
    }
    remark.into_iter().for_each(|remark| source.warn(remark));
    Ok(())
}

/// The format that the arguments ask for, if it can be written with their codec.
fn output_format(args: &Convert) -> Attempt<Format> {
    let named = args.to.as_deref().map_or(Format::of_path(&args.output), Format::of_suffix);
    let choice = "end OUTPUT in .png, .tif, .pbm, .pgm, .ppm, .pam, .pnm or .rlk, or use --to";
    let format = named.ok_or(format!("which format? To name one, {choice}"))?;
    if matches!(format, Format::Bmp | Format::Tga | Format::Foreign(_)) {
        return Err(format!("convert does not write {}; {choice}", format.name()));
    }
    match (format, args.codec) {
        (_, None) | (Format::Frame, Some(Entry { codec: Some(_), .. })) => Ok(format),
        (Format::Tiff, Some(entry)) if tiff::takes(entry) => Ok(format),
        (Format::Tiff, Some(entry)) => {
            Err(format!("TIFF takes g4, g3, g3-2d, mh, packbits or stored, and not {}", entry.name))
        }
        (Format::Frame, Some(entry)) => Err(format!("a frame does not take {}", entry.name)),
        _ => Err(format!("-c is for TIFF and frames, and not for {}", format.name())),
    }
}

struct Job<'a> {
    args: &'a Convert,
    source: &'a Source,
    file: &'a PictureFile<'a>,
    format: Format,
}

impl Job<'_> {
    /// Hands each wanted page to `write`, with its index and their count. Gives all that was dropped.
    fn each_page(
        &self,
        mut write: impl FnMut(&mut Picture, [usize; 2]) -> Result<()>,
    ) -> Result<Vec<String>> {
        let (pages, policy) = (self.file.pages(), raw::policy(self.args.strict, self.args.salvage));
        let wanted = self.wanted(pages.len()).map_err(|cause| self.source.fail(cause))?;
        let (mut dropped, mut written) = (Vec::new(), 0);
        for index in wanted.clone() {
            let place = PictureFile::place(index, pages.len());
            let mut picture = match pages[index](policy) {
                Ok(picture) => picture,
                Err(cause) if self.args.salvage && (written > 0 || index + 1 < wanted.end) => {
                    self.source.warn(format!("{place}left out: {cause}"));
                    continue;
                }
                Err(cause) => return Err(self.source.fail(self.file.unreadable(&place, &cause))),
            };
            self.source.detail(format!("{place}{}", text::shape(&picture.image)));
            if let Some(entry) = self.args.codec.filter(|entry| entry.is_fax()) {
                let refusal =
                    |cause| format!("{place}{} cannot code this picture: {cause}", entry.name);
                picture.make_bilevel().map_err(|cause| self.source.fail(refusal(cause)))?;
            }
            write(&mut picture, [written, wanted.len()])?;
            written += 1;
            picture
                .warnings
                .iter()
                .for_each(|warning| self.source.warn(format!("{place}{warning}")));
            for what in picture.dropped {
                if !dropped.contains(&what) {
                    dropped.push(what);
                }
            }
        }
        Ok(dropped)
    }

    fn wanted(&self, count: usize) -> Attempt<std::ops::Range<usize>> {
        let pages = text::count(count as u64, "page");
        match self.args.page {
            Some(page) if page > count => Err(format!("has {pages}, so there is no page {page}")),
            Some(page) => Ok(page - 1..page),
            None if count > 1 && self.format == Format::Png => Err(format!(
                "has {pages}, and a PNG holds one; choose it with --page, or write a TIFF"
            )),
            None => Ok(0..count),
        }
    }

    fn cannot_write(&self, cause: String) -> Failure {
        self.source.fail(format!("cannot be written as {}: {cause}", self.format.noun()))
    }
}
