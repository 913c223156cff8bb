//! The codecs from bytes to bytes.

use crate::buffer::Source;
use crate::call::{self, Object, Tolerance};
use crate::failure::{Failure, Result, warn};
use crate::scratch::with_scratch;
use pyo3::prelude::*;
use rlekit::{
    Error, Policy, Report, blocksort, mespotine, mespotine_singles, mod1, mod2, packbits, pdf_rl,
};

type Code = fn(&[u8], &mut [u8]) -> rlekit::Result<usize>;

/// A codec that has no options and no workspace.
#[pyclass(frozen, module = "rlekit._native")]
struct Plain {
    bound: fn(usize) -> rlekit::Result<usize>,
    encode: Code,
    decoded_size: fn(&[u8]) -> rlekit::Result<usize>,
    decode: Code,
}

macro_rules! plain {
    ($codec:ident) => {
        Plain {
            bound: $codec::bound,
            encode: $codec::encode,
            decoded_size: $codec::decoded_size,
            decode: $codec::decode,
        }
    };
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Plain>()?;
    module.add("MESPOTINE", plain!(mespotine))?;
    module.add("MESPOTINE_SINGLES", plain!(mespotine_singles))?;
    module.add("MOD1", plain!(mod1))?;
    module.add("MOD2", plain!(mod2))?;
    module.add("PACKBITS", plain!(packbits))?;
    module.add_function(wrap_pyfunction!(packbits_decode_exact, module)?)?;
    module.add_function(wrap_pyfunction!(pdf_encode, module)?)?;
    module.add_function(wrap_pyfunction!(pdf_decode, module)?)?;
    module.add_function(wrap_pyfunction!(blocksort_encode, module)?)?;
    module.add_function(wrap_pyfunction!(blocksort_decode, module)?)
}

#[pymethods]
impl Plain {
    fn encode<'py>(&self, data: &Object<'py>, out: Option<&Object<'py>>) -> PyResult<Object<'py>> {
        encode(data, out, self.bound, self.encode)
    }

    fn decode<'py>(
        &self,
        data: &Object<'py>,
        max_size: Option<i128>,
        out: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let source = Source::new(data)?;
        let (py, src) = (data.py(), source.bytes());
        let len = call::run(py, src.len(), || (self.decoded_size)(src)).map_err(Failure::from)?;
        call::of_known_size(py, src, len, max_size, out, |dst| {
            call::exactly(len, (self.decode)(src, dst))
        })
    }
}

fn encode<'py>(
    data: &Object<'py>,
    out: Option<&Object<'py>>,
    bound: fn(usize) -> rlekit::Result<usize>,
    encode: Code,
) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    let src = source.bytes();
    let room = bound(src.len()).map_err(Failure::from)?;
    call::through_scratch(data.py(), src, out, (room, 0), |dst, _| Ok(encode(src, dst)?))
}

#[pyfunction]
fn packbits_decode_exact<'py>(
    data: &Object<'py>,
    len: usize,
    tolerance: Tolerance,
    max_size: Option<i128>,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let (policy, source) = (call::policy_of(tolerance)?, Source::new(data)?);
    let (src, mut report) = (source.bytes(), Report::default());
    let result = call::of_known_size(data.py(), src, len, max_size, out, |dst| {
        report = call::explained(policy, |policy| packbits::decode_exact(src, dst, policy))?;
        Ok(())
    })?;
    warn(data.py(), &report).map(|()| result)
}

#[pyfunction]
fn pdf_encode<'py>(data: &Object<'py>, out: Option<&Object<'py>>) -> PyResult<Object<'py>> {
    encode(data, out, pdf_rl::bound, pdf_rl::encode)
}

#[pyfunction]
fn pdf_decode<'py>(
    data: &Object<'py>,
    tolerance: Tolerance,
    max_size: Option<i128>,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    /// The most that one byte of a stream stands for: a run of 128 takes two.
    const MAX_RATIO: usize = 64;

    let (policy, source) = (call::policy_of(tolerance)?, Source::new(data)?);
    let (py, src, mut report) = (data.py(), source.bytes(), Report::default());
    let mut decode = |dst: &mut [u8]| -> Result<usize> {
        report = call::explained(policy, |policy| pdf_rl::decode(src, dst, policy))?;
        Ok(report.dst_len)
    };
    let result = match call::run(py, src.len(), || pdf_rl::decoded_size(src)) {
        Ok(len) => call::of_known_size(py, src, len, max_size, out, |dst| {
            call::exactly(len, Ok(decode(dst)?))
        }),
        // Only decoding tells how much of a cut stream can be saved.
        Err(cut) => {
            let limit = if out.is_some() { usize::MAX } else { call::limit_of(max_size)? };
            let room = src.len().saturating_mul(MAX_RATIO).min(limit);
            call::through_scratch(py, src, out, (room, 0), |dst, _| match decode(dst) {
                Err(Failure::Codec(Error::DstTooSmall)) if policy == Policy::Salvage => {
                    Err(call::over_limit(&format!("more than {limit}"), limit))
                }
                Err(Failure::Codec(Error::DstTooSmall)) => Err(cut.into()),
                other => other,
            })
        }
    }?;
    warn(py, &report).map(|()| result)
}

#[pyfunction]
fn blocksort_encode<'py>(data: &Object<'py>, out: Option<&Object<'py>>) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    let src = source.bytes();
    let sizes = blocksort::bound(src.len()).and_then(|n| Ok((n, blocksort::work_size(src.len())?)));
    let sizes = sizes.map_err(|_| {
        Failure::Limit(format!("a block holds at most {} bytes; use a frame", blocksort::MAX_LEN))
    })?;
    call::through_scratch(data.py(), src, out, sizes, |dst, work| {
        Ok(blocksort::encode(src, dst, &blocksort::Options::default(), work)?)
    })
}

#[pyfunction]
fn blocksort_decode<'py>(
    data: &Object<'py>,
    max_size: Option<i128>,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    let src = source.bytes();
    let len = blocksort::decoded_size(src).map_err(Failure::from)?;
    call::of_known_size(data.py(), src, len, max_size, out, |dst| {
        with_scratch(blocksort::work_size(len)?, |work| {
            call::exactly(len, blocksort::decode(src, dst, work))
        })
    })
}
