//! `decompress --raw`. The coded input is held in memory; fax and raster give their rows as they come.

use super::flags::{Bare, can_salvage, is_raster, params, policy, shape};
use super::{BAND_LEN, reorder_packbits};
use crate::failure::{Attempt, Failure, Result};
use crate::memory::{believed, check_claim, zeros};
use crate::{fax_rows::FaxRows, picture, sink::Sink, source::Source, text};
use rlekit::internals::{Entry, Input, Params};
use rlekit::{Error, Image, Repairs, Report, fax, raster};

/// Unused input up to this long passes for padding or an end mark.
const PADDING: usize = 16;

/// The most bytes of one packet of PackBits or PDF.
const MAX_PACKET_LEN: usize = 129;

const FAX_SUSPECTS: &str =
    "the width (--width), the coding (-c) or the bit order (--lsb-first) may be wrong";

pub fn decompress(source: &mut Source, sink: &mut Sink, entry: &Entry, bare: &Bare) -> Result<()> {
    let mut src = source.read_all()?;
    reorder_packbits(&mut src, entry, bare);
    let header_len = if entry.is_fax() { src.len() - picture::fax::stream(&src).len() } else { 0 };
    if header_len > 0 {
        source.warn("passed over its DigiFAX header");
        src.drain(..header_len);
    }
    if bare.salvage && bare.size.or(bare.height).is_none() {
        drop_cut_packet(&mut src, entry, source);
    }
    let job = Job { source, src: &src, entry, bare };
    let given = shape(entry, bare, bare.size).map_err(|cause| source.fail(cause))?;
    let report = match (entry.input, given) {
        (Input::Fax(coding), Some(image)) => job.fax(sink, image, coding)?,
        _ if is_raster(entry) => job.raster(sink).map(|()| Report::default())?,
        _ => {
            let (data, report) = job.whole(given).map_err(|cause| job.fail(cause))?;
            sink.write(&data).map(|()| report)?
        }
    };
    if !report.repairs.is_empty() {
        source.warn(text::repairs(&report, 0));
    }
    let unused = src.len().saturating_sub(report.src_used);
    if report.src_used > 0 && unused > PADDING {
        let is_lost = report.repairs.contains(Repairs::SHORT);
        let fate = if is_lost { "could not be decoded" } else { "were not needed" };
        source.warn(format!("the last {unused} bytes {fate}"));
    }
    Ok(())
}

/// A stream that must tell its own size can do so only up to its last whole packet.
fn drop_cut_packet(src: &mut Vec<u8>, entry: &Entry, source: &Source) {
    let Some(decoded_size) = entry.decoded_size else { return };
    let mut lens = (1..=src.len()).rev().take(MAX_PACKET_LEN);
    if let Some(len) =
        lens.find(|&len| decoded_size(&src[..len]).is_ok()).filter(|&len| len < src.len())
    {
        source.warn(format!(
            "its last packet is cut, and is left out: {}",
            text::bytes(src.len() - len)
        ));
        src.truncate(len);
    }
}

struct Job<'a> {
    source: &'a Source,
    src: &'a [u8],
    entry: &'a Entry,
    bare: &'a Bare,
}

impl Job<'_> {
    fn fail(&self, cause: String) -> Failure {
        self.source.fail(if self.src.is_empty() { "is empty".into() } else { cause })
    }

    fn advise(&self, cause: String) -> String {
        match can_salvage(self.entry) {
            true => text::with_salvage_advice(cause, policy(self.bare.strict, self.bare.salvage)),
            false => cause,
        }
    }

    fn fax(&self, sink: &mut Sink, image: Image, coding: fax::Coding) -> Result<Report> {
        let flags = params(self.bare, 0, Some(image));
        let (options, fail) = (flags.fax(coding), |cause| self.fail(cause));
        let refusal = |error| self.source.fail(text::refusal(self.entry, &flags, error));
        let mut work = zeros(fax::work_size(&image).map_err(refusal)?).map_err(fail)?;
        let mut row = zeros(image.row_len().map_err(refusal)?).map_err(fail)?;

        // One bit can stand for a whole row, so the rows are counted before any is written. A page
        // that fails is decoded only to find the place.
        let counted =
            (image.height == 0).then(|| fax::count_rows(self.src, &image, &options, &mut work));
        if let Some(Ok(rows)) = counted {
            self.check_len(rows.saturating_mul(row.len()), false).map_err(fail)?;
        }
        let mut rows = FaxRows::new(self.src, &image, &options, &mut work).map_err(refusal)?;
        let advise = |cause| fail(self.advise(format!("{cause}; {FAX_SUSPECTS}")));
        if let Some(Err(error)) = counted {
            for _ in 0..believed(self.src.len()) / row.len() {
                rows.next(&mut row).map_err(advise)?;
            }
            return Err(advise(text::cause(error)));
        }
        while rows.next(&mut row).map_err(advise)? {
            sink.gather(&row)?;
        }
        self.source.detail(text::count(rows.report().rows as u64, "row"));
        Ok(rows.report())
    }

    fn raster(&self, sink: &mut Sink) -> Result<()> {
        let (fail, cause) = (|cause| self.fail(cause), |error| self.fail(text::cause(error)));
        let image = raster_shape(self.src, self.bare).map_err(fail)?;
        let is_confirmed = self.bare.width.and(self.bare.height).is_some();
        self.check_len(image.buffer_len().map_err(cause)?, is_confirmed).map_err(fail)?;
        // Each call skips all the bands above its own, so it takes many.
        let (row_len, band) = (image.row_len().map_err(cause)?, raster::band_rows(&image));
        let step = (16 * BAND_LEN).div_ceil(row_len).next_multiple_of(band.map_err(cause)?);
        let mut work = zeros(raster::work_size(&image).map_err(cause)?).map_err(fail)?;
        let mut dst = zeros(step.min(image.height) * row_len).map_err(fail)?;
        for top in (0..image.height).step_by(step) {
            let rows = top..image.height.min(top.saturating_add(step));
            let len = raster::decode_range(self.src, &mut dst, &image, rows, &mut work);
            sink.write(&dst[..len.map_err(cause)?])?;
        }
        Ok(())
    }

    fn whole(&self, given: Option<Image>) -> Attempt<(Vec<u8>, Report)> {
        let params = self.expected(given)?;
        let refusal = |error| text::refusal(self.entry, &params, error);
        let mut work = zeros((self.entry.work_size)(&params).map_err(refusal)?)?;
        let mut dst = zeros(params.len)?;
        match (self.entry.decode)(self.src, &mut dst, &params, &mut work) {
            Ok(report) if report.dst_len == dst.len() => Ok((dst, report)),
            Ok(report) => {
                Err(format!("decodes to {} bytes, not the {} expected", report.dst_len, dst.len()))
            }
            Err(Error::DstTooSmall) => {
                Err(format!("decodes to more than the {} bytes expected", dst.len()))
            }
            Err(error @ Error::BadArgument) => Err(refusal(error)),
            Err(error) => Err(self.advise(text::cause(error))),
        }
    }

    /// What the input should decode to: by the flags where they tell, and otherwise by the stream.
    fn expected(&self, given: Option<Image>) -> Attempt<Params> {
        let image = given.filter(|image| image.height > 0 || self.entry.input != Input::Bytes);
        let len = match (image, self.bare.size, self.entry.decoded_size) {
            (Some(image), ..) => image.buffer_len(),
            (None, Some(size), _) => Ok(size),
            (None, None, decoded_size) => decoded_size.map_or(Ok(0), |size| size(self.src)),
        };
        let len = len.map_err(|error| match error {
            Error::Limit if text::sorts(self.entry) => text::too_long_to_sort(self.entry, "more"),
            _ => self.advise(text::cause(error)),
        })?;
        self.check_len(len, image.is_some())?;
        Ok(params(self.bare, len, image))
    }

    /// Checks the output's length against `--size`, or else that it can be believed.
    fn check_len(&self, len: usize, is_confirmed: bool) -> Attempt<()> {
        match self.bare.size {
            Some(size) if size != len => {
                Err(format!("holds {len} bytes, not the {size} of --size"))
            }
            None if !is_confirmed => check_claim(len, self.src.len())
                .map_err(|cause| format!("{cause}; if that is right, pass it as --size")),
            _ => Ok(()),
        }
    }
}

fn raster_shape(src: &[u8], bare: &Bare) -> Attempt<Image> {
    // Unlike the header alone, `decoded_size` checks that the stream is long enough for the picture.
    let image = raster::decoded_size(src).and(raster::info(src)).map_err(text::cause)?.image;
    let sizes_agree = bare.width.is_none_or(|n| n == image.width)
        && bare.height.is_none_or(|n| n == image.height);
    let samples_agree = bare.channels.is_none_or(|n| n == image.channels)
        && bare.sample_bytes.is_none_or(|n| 8 * n == image.bits);
    if sizes_agree && samples_agree {
        Ok(image)
    } else {
        Err(format!("holds another picture than the flags say: {}", text::shape(&image)))
    }
}
