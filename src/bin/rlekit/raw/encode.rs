//! `compress --raw`: by rows where the codec can, and otherwise with all of the input in memory.

use super::flags::{Bare, params, shape};
use super::{BAND_LEN, reorder_packbits};
use crate::failure::{Attempt, Result};
use crate::{memory::zeros, sink::Sink, source::Source, text};
use rlekit::internals::{Entry, Input, Params};
use rlekit::{Image, bwt, fax};

pub fn compress(
    source: &mut Source,
    sink: &mut Sink,
    entry: &Entry,
    bare: &Bare,
    raster_version_1: bool,
) -> Result<()> {
    // Wrong flags then fail before there is any output.
    if let Some(len) = source.len.and_then(|len| usize::try_from(len).ok()) {
        checked(len, entry, bare).map_err(|cause| source.fail(cause))?;
    }
    match (entry.input, shape(entry, bare, None).map_err(|cause| source.fail(cause))?) {
        (Input::Fax(coding), Some(image)) => fax_rows(source, sink, entry, bare, image, coding),
        (_, Some(image)) if entry.packs_rows_apart() => {
            each_band(source, entry, bare, image, |source, band, params| {
                sink.write(&encode(band, params, entry, bare).map_err(|cause| source.fail(cause))?)
            })
        }
        _ => {
            let src = read_within_limit(source, entry)?;
            let coded = checked(src.len(), entry, bare).and_then(|params| {
                encode(&src, &Params { raster_version_1, ..params }, entry, bare)
            });
            sink.write(&coded.map_err(|cause| source.fail(cause))?)
        }
    }
}

/// Reads all of the input, but stops as soon as it is too long for a codec that sorts.
fn read_within_limit(source: &mut Source, entry: &Entry) -> Result<Vec<u8>> {
    if !text::sorts(entry) {
        return source.read_all();
    }
    let mut src = Vec::new();
    source.fill(&mut src, bwt::MAX_LEN)?;
    if source.peek()?.is_empty() {
        return Ok(src);
    }
    Err(source.fail(text::too_long_to_sort(entry, "more")))
}

fn fax_rows(
    source: &mut Source,
    sink: &mut Sink,
    entry: &Entry,
    bare: &Bare,
    mut row: Image,
    coding: fax::Coding,
) -> Result<()> {
    row.height = 1;
    let flags = params(bare, 0, Some(row));
    let refusal = |error| text::refusal(entry, &flags, error);
    let sizes = fax::work_size(&row).and_then(|work| Ok([work, fax::bound(&row)?]));
    let buffers =
        sizes.map_err(refusal).and_then(|[work, bound]| Ok((zeros(work)?, zeros(bound)?)));
    let (mut work, mut coded) = buffers.map_err(|cause| source.fail(cause))?;
    let mut encoder = fax::Encoder::new(&row, &flags.fax(coding), &mut work)
        .map_err(|error| source.fail(refusal(error)))?;
    let mut drops_bits = false;
    each_band(source, entry, bare, row, |source, band, params| {
        drops_bits |= entry.loses(band, params);
        for pixels in band.chunks(row.width.div_ceil(8)) {
            let len = encoder.push(pixels, &mut coded);
            sink.gather(&coded[..len.map_err(|error| source.fail(refusal(error)))?])?;
        }
        Ok(())
    })?;
    if drops_bits {
        source.warn("bits that pad its rows are set, and a fax stream does not keep them");
    }
    let len = encoder.finish(&mut coded).map_err(|error| source.fail(refusal(error)))?;
    sink.write(&coded[..len])
}

/// Hands the input to `visit` in whole rows like those of `image`, and checks it against the flags.
fn each_band(
    source: &mut Source,
    entry: &Entry,
    bare: &Bare,
    mut image: Image,
    mut visit: impl FnMut(&Source, &[u8], &Params) -> Result<()>,
) -> Result<()> {
    let row_len = image.row_len().map_err(|error| source.fail(text::cause(error)))?;
    let (band_len, mut band, mut total) = ((BAND_LEN / row_len).max(1) * row_len, Vec::new(), 0);
    loop {
        band.clear();
        source.fill(&mut band, band_len)?;
        total += band.len();
        let is_last = source.peek()?.is_empty();
        if is_last {
            checked(total, entry, bare).map_err(|cause| source.fail(cause))?;
        }
        image.height = band.len() / row_len;
        visit(source, &band, &params(bare, band.len(), Some(image)))?;
        if is_last {
            return Ok(());
        }
    }
}

/// What the flags say of an input of `len` bytes, if they fit it and the codec takes it.
fn checked(len: usize, entry: &Entry, bare: &Bare) -> Attempt<Params> {
    if let Some(size) = bare.size.filter(|&size| size != len) {
        return Err(format!("has {len} bytes, not the {size} of --size"));
    }
    if len == 0 && (entry.is_fax() || bare.height.is_some()) {
        return Err("is empty, so it has no rows to code".into());
    }
    let params = params(bare, len, shape(entry, bare, Some(len))?);
    let sizes = (entry.bound)(&params).and((entry.work_size)(&params));
    sizes.map(|_| params).map_err(|error| text::refusal(entry, &params, error))
}

fn encode(src: &[u8], params: &Params, entry: &Entry, bare: &Bare) -> Attempt<Vec<u8>> {
    let refusal = |error| text::refusal(entry, params, error);
    let mut dst = zeros((entry.bound)(params).map_err(refusal)?)?;
    let mut work = zeros((entry.work_size)(params).map_err(refusal)?)?;
    let len = (entry.encode)(src, &mut dst, params, &mut work).map_err(refusal)?;
    dst.truncate(len);
    reorder_packbits(&mut dst, entry, bare);
    Ok(dst)
}
