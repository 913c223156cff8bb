//! One output file, which takes pages in the way of its format.

use crate::choose::Wish;
use crate::cli::Convert;
use crate::failure::{Failure, Result};
use crate::picture::{Labels, Picture, Resolution, png, pnm, tiff};
use crate::{format::Format, frames, sink::Sink, source::Source};
use std::io::{Cursor, Read};
use std::{fs::Metadata, mem, path::Path};

pub struct Output<'a> {
    args: &'a Convert,
    format: Format,
    sink: Sink,
    /// Stays empty for the other formats, whose pages go straight to the sink.
    tiff: tiff::Writer,
}

impl<'a> Output<'a> {
    /// `inputs` are all the files of the command line.
    pub fn create(
        path: &Path,
        args: &'a Convert,
        format: Format,
        source: &Source,
        inputs: &[Metadata],
    ) -> Result<Self> {
        let sink = Sink::create(path, source, inputs, args.force)?;
        if sink.is_terminal() && !args.force {
            return Err(
                sink.fail("is a terminal; redirect it, or use -f to see the picture's bytes")
            );
        }
        Ok(Self { args, format, sink, tiff: tiff::Writer::new(false, false) })
    }

    /// Before the first page, says what a TIFF is to be like.
    pub fn start(&mut self, is_big_endian: bool, has_several_pages: bool) {
        self.tiff = tiff::Writer::new(is_big_endian, has_several_pages);
    }

    /// Gives the reasons why a page that is coded as a fax is not fit to be sent as one.
    pub fn add(&mut self, picture: &mut Picture, source: &Source) -> Result<Vec<String>> {
        let format = self.format;
        let cannot_write = |cause| cannot_write(source, format, cause);
        if format == Format::Tiff {
            return self.tiff.add(picture, self.args.codec).map_err(cannot_write);
        }
        picture.dropped.extend(tiff::names(picture.labels.texts.iter().map(|text| text.0)));
        if format == Format::Png {
            self.sink.write(&png::write(picture).map_err(cannot_write)?.into_bytes())?;
            return Ok(Vec::new());
        }
        let header = pnm::header_for(picture, format).map_err(cannot_write)?;
        let data = mem::take(&mut picture.data);
        if format == Format::Frame {
            let mut pnm = source.with_data(Cursor::new(header).chain(Cursor::new(data)));
            let codec = self.args.codec.and_then(tiff::Coding::entry);
            let wish = Wish { codec, raster_v1: self.args.raster_v1 };
            frames::compress(&mut pnm, &mut self.sink, wish, self.args.threads.count())?;
        } else {
            self.sink.gather(header.as_bytes())?;
            self.sink.write(&data)?;
        }
        Ok(Vec::new())
    }

    pub fn copy(
        &mut self,
        page: &tiff::Page,
        labels: &Labels,
        resolution: Option<Resolution>,
        source: &Source,
    ) -> Result<()> {
        let copied = self.tiff.copy(page, labels, resolution);
        copied.map_err(|cause| cannot_write(source, self.format, cause))
    }

    pub fn commit(mut self, source: &Source) -> Result<()> {
        if self.format == Format::Tiff {
            self.sink.write(&self.tiff.finish())?;
        }
        let remark = self.sink.broken_promise();
        self.sink.commit(source)?;
        remark.into_iter().for_each(|remark| source.warn(remark));
        Ok(())
    }
}

fn cannot_write(source: &Source, format: Format, cause: String) -> Failure {
    source.fail(format!("cannot be written as {}: {cause}", format.noun()))
}
