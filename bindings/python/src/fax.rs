//! Fax coding.

use crate::bits;
use crate::buffer::{Source, Target};
use crate::call::{self, Object, Tolerance};
use crate::failure::{Failure, Result, warn};
use crate::scratch::with_scratch;
use pyo3::prelude::*;
use rlekit::fax::{self, Align, Coding, Confidence, Options, PdfParams, TiffTags};
use rlekit::{Error, Image, Policy, Report, Step};

/// The layout of a stream.
#[pyclass(frozen, module = "rlekit._native")]
struct Fax(Options);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("FAX_MAX_WIDTH", fax::MAX_WIDTH)?;
    module.add_function(wrap_pyfunction!(fax_guess, module)?)?;
    module.add_class::<Fax>()
}

/// The arguments of [`Fax::new`] but `k`; then the width, whether it is a least one, and the confidence.
type Guess =
    ((&'static str, Option<bool>, Option<bool>, bool, usize, bool), usize, bool, &'static str);

#[pyfunction]
fn fax_guess(data: &Object<'_>) -> PyResult<Option<Guess>> {
    let source = Source::new(data)?;
    let src = source.bytes();
    let found = call::run(data.py(), src.len(), || {
        with_scratch(fax::GUESS_WORK_SIZE, |work| -> Result<_> { Ok(fax::guess(src, work).ok()) })
    })?;
    Ok(found.map(|guess| {
        let Options { eol, end_mark, fill_bits, lsb_first, .. } = guess.options;
        let coding = match guess.options.coding {
            Coding::Mh => "mh",
            Coding::G3 => "g3",
            Coding::G3TwoD => "g3-2d",
            _ => "g4",
        };
        let align = match guess.options.align {
            Align::Byte => 8,
            Align::Word => 16,
            _ => 1,
        };
        let confidence = match guess.confidence {
            Confidence::High => "high",
            Confidence::Medium => "medium",
            _ => "low",
        };
        let layout = (coding, eol, end_mark, fill_bits, align, lsb_first);
        (layout, guess.width, guess.is_least_width, confidence)
    }))
}

#[pymethods]
impl Fax {
    #[new]
    fn new(
        coding: &str,
        k: u32,
        eol: Option<bool>,
        end_mark: Option<bool>,
        fill_bits: bool,
        align: usize,
        lsb_first: bool,
    ) -> Result<Self> {
        let refusal = |text: &str| Err(Failure::Argument(text.into()));
        let mut options = Options::new(match coding {
            "mh" => Coding::Mh,
            "g3" => Coding::G3,
            "g3-2d" => Coding::G3TwoD,
            "g4" => Coding::G4,
            _ => return refusal("coding must be 'mh', 'g3', 'g3-2d' or 'g4'"),
        });
        options.align = match align {
            1 => Align::None,
            8 => Align::Byte,
            16 => Align::Word,
            _ => return refusal("align must be 1, 8 or 16"),
        };
        (options.k, options.eol, options.end_mark) = (k, eol, end_mark);
        (options.fill_bits, options.lsb_first) = (fill_bits, lsb_first);
        Ok(Self(options))
    }

    #[staticmethod]
    fn from_pdf(k: i32, end_of_line: bool, encoded_byte_align: bool, end_of_block: bool) -> Self {
        let mut params = PdfParams::new(k);
        (params.end_of_line, params.end_of_block) = (end_of_line, end_of_block);
        params.encoded_byte_align = encoded_byte_align;
        Self(Options::from_pdf(&params))
    }

    #[staticmethod]
    fn from_tiff(
        compression: u32,
        t4_options: u32,
        fill_order: u32,
        resolution_unit: u32,
        y_resolution: f32,
    ) -> Result<Self> {
        let mut tags = TiffTags::new(compression);
        (tags.t4_options, tags.fill_order) = (t4_options, fill_order);
        (tags.resolution_unit, tags.y_resolution) = (resolution_unit, y_resolution);
        Options::from_tiff(&tags)
            .map(Self)
            .map_err(|_| Failure::Argument(format!("Compression {compression} is no fax coding")))
    }

    fn encode<'py>(
        &self,
        rows: &Object<'py>,
        size: (usize, usize),
        white_is_1: bool,
        out: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let (source, image) = (Source::new(rows)?, Image::bilevel(size.0, size.1));
        let (src, options) = (source.bytes(), self.options(white_is_1, Policy::Repair));
        let sizes = fax::bound(&image).and_then(|room| Ok((room, fax::work_size(&image)?)));
        call::through_scratch(rows.py(), src, out, sizes.map_err(Failure::from)?, |dst, work| {
            Ok(fax::encode(src, dst, &image, &options, work)?)
        })
    }

    /// Gives the rows that the data holds. If the height is 0 and they do not fit in `rows`, the
    /// call only counts them, and warns of nothing.
    fn decode(
        &self,
        data: &Object<'_>,
        rows: &Object<'_>,
        size: (usize, usize),
        white_is_1: bool,
        tolerance: Tolerance,
    ) -> PyResult<usize> {
        let (policy, source) = (call::policy_of(tolerance)?, Source::new(data)?);
        let (src, image) = (source.bytes(), Image::bilevel(size.0, size.1));
        let mut target = Target::new(rows, src)?;
        let (dst, options) = (target.bytes(), |policy| self.options(white_is_1, policy));
        let (count, report) = call::run(data.py(), src.len().max(dst.len()), || {
            with_scratch(fax::work_size(&image)?, |work| -> Result<_> {
                let decode = |policy| fax::decode(src, dst, &image, &options(policy), work);
                match call::explained(policy, decode) {
                    Err(Failure::Codec(Error::DstTooSmall)) if image.height == 0 => {
                        Ok((fax::count_rows(src, &image, &options(policy), work)?, None))
                    }
                    other => other.map(|report| (report.rows, Some(report))),
                }
            })
        })?;
        report.map_or(Ok(()), |report| warn(data.py(), &report)).map(|()| count)
    }

    /// Decodes a page of known height to a byte for each pixel.
    fn decode_bools(
        &self,
        data: &Object<'_>,
        pixels: &Object<'_>,
        size: (usize, usize),
        white_is_1: bool,
        tolerance: Tolerance,
    ) -> PyResult<()> {
        let image = Image::bilevel(size.0, size.1);
        let sizes = image.buffer_len().and_then(|len| Ok((len, fax::work_size(&image)?)));
        let (rows_len, work_len) = sizes.map_err(Failure::from)?;
        with_scratch(rows_len + work_len, |scratch| {
            let (work, rows) = scratch.split_at_mut(work_len);
            call::into_pixels(data, pixels, tolerance, |src, dst, policy| {
                if image.height == 0 || image.width.checked_mul(image.height) != Some(dst.len()) {
                    return Err(Error::BadArgument);
                }
                let options = self.options(white_is_1, policy);
                if let Some(report) = row_by_row(src, dst, &image, &options, rows, work) {
                    return Ok(report);
                }
                let report = fax::decode(src, rows, &image, &options, work)?;
                bits::unpack(rows, dst, image.width);
                Ok(report)
            })
        })
    }
}

/// Unpacks each row as it is decoded, so that the wait for memory overlaps the decoding. It gives
/// up on a page that is short or fails, which only [`fax::decode`] knows how to complete.
fn row_by_row(
    mut src: &[u8],
    dst: &mut [u8],
    image: &Image,
    options: &Options,
    rows: &mut [u8],
    work: &mut [u8],
) -> Option<Report> {
    let mut decoder = fax::Decoder::new(image, options, work).ok()?;
    let row = &mut rows[..image.row_len().ok()?];
    for pixels in dst.chunks_exact_mut(image.width) {
        if decoder.push(&mut src, true, row) != Ok(Step::Row) {
            return None;
        }
        bits::unpack_row(row, pixels);
    }
    (decoder.push(&mut src, true, row) == Ok(Step::End)).then(|| decoder.report())
}

impl Fax {
    fn options(&self, white_is_1: bool, policy: Policy) -> Options {
        let mut options = self.0;
        (options.white_is_1, options.policy) = (white_is_1, policy);
        options
    }
}
