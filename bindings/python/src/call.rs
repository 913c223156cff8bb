//! What every call does around its codec: memory, the size limit, the GIL, and the policy.

use crate::buffer::{NewBytes, Source, Target};
use crate::failure::{Failure, Result, warn};
use crate::scratch::with_scratch;
use pyo3::{prelude::*, types::PyMemoryView, types::PySlice};
use rlekit::{Error, Image, Policy, Report};

pub type Object<'py> = Bound<'py, PyAny>;

/// Width, height, channels and bits.
pub type Shape = (usize, usize, u32, u32);

/// `strict` and `salvage`.
pub type Tolerance = (bool, bool);

/// On fewer bytes the GIL is kept: getting it back from another thread takes longer than the work.
const DETACH_FROM: usize = 4096;

pub fn image_of((width, height, channels, bits): Shape) -> Image {
    Image::new(width, height).with_samples(channels, bits)
}

pub fn shape_of(image: &Image) -> Shape {
    (image.width, image.height, image.channels, image.bits)
}

pub fn policy_of(tolerance: Tolerance) -> Result<Policy> {
    match tolerance {
        (false, false) => Ok(Policy::Repair),
        (true, false) => Ok(Policy::Strict),
        (false, true) => Ok(Policy::Salvage),
        (true, true) => Err(Failure::Argument("strict and salvage exclude each other".into())),
    }
}

/// Runs a job that touches about `len` bytes, without the GIL unless it is short.
pub fn run<T: Send>(py: Python<'_>, len: usize, job: impl FnOnce() -> T + Send) -> T {
    if len < DETACH_FROM { job() } else { py.detach(job) }
}

/// Gives what `produce` writes at the front of `room` bytes, as `bytes` or in `out`.
///
/// The codecs may write past their result, so they never get `out` itself unless the size is known.
pub fn through_scratch<'py>(
    py: Python<'py>,
    src: &[u8],
    out: Option<&Object<'py>>,
    (room, work_len): (usize, usize),
    produce: impl FnOnce(&mut [u8], &mut [u8]) -> Result<usize> + Send,
) -> PyResult<Object<'py>> {
    let mut target = out.map(|out| Target::new(out, src)).transpose()?;
    with_scratch(room.checked_add(work_len).ok_or(Failure::Memory)?, |scratch| {
        let (dst, work) = scratch.split_at_mut(room);
        let len = run(py, src.len(), || produce(dst, work))?;
        // Unlike a codec, a copy has to be long to be worth the GIL.
        let (result, cost) = (&dst[..len], len / 64);
        if let Some((out, target)) = out.zip(target.as_mut()) {
            let front = front_of(target.bytes(), len)?;
            run(py, cost, || front.copy_from_slice(result));
            return view_of(out, len);
        }
        let mut bytes = NewBytes::new(py, len)?;
        let blank = bytes.blank();
        run(py, cost, || blank.copy_from(result));
        Ok(bytes.into_object())
    })
}

/// Gives the `len` bytes that `fill` writes, as `bytes` or in `out`.
pub fn of_known_size<'py>(
    py: Python<'py>,
    src: &[u8],
    len: usize,
    max_size: Option<i128>,
    out: Option<&Object<'py>>,
    fill: impl FnOnce(&mut [u8]) -> Result<()> + Send,
) -> PyResult<Object<'py>> {
    let cost = src.len().max(len);
    if let Some(out) = out {
        let mut target = Target::new(out, src)?;
        let front = front_of(target.bytes(), len)?;
        run(py, cost, || fill(front))?;
        return view_of(out, len);
    }
    if len > limit_of(max_size)? {
        return Err(over_limit(&len.to_string(), limit_of(max_size)?).into());
    }
    let mut bytes = NewBytes::new(py, len)?;
    let blank = bytes.blank();
    run(py, cost, || fill(blank.zeroed()))?;
    Ok(bytes.into_object())
}

/// Decodes a standard format into all of `pixels`, and warns of any repair.
pub fn into_pixels(
    data: &Object<'_>,
    pixels: &Object<'_>,
    tolerance: Tolerance,
    mut decode: impl FnMut(&[u8], &mut [u8], Policy) -> rlekit::Result<Report> + Send,
) -> PyResult<()> {
    let (policy, source) = (policy_of(tolerance)?, Source::new(data)?);
    let src = source.bytes();
    let mut target = Target::new(pixels, src)?;
    let dst = target.bytes();
    let cost = src.len().max(dst.len());
    let report = run(data.py(), cost, || explained(policy, |policy| decode(src, dst, policy)))?;
    warn(data.py(), &report)
}

/// Decodes under `policy`. If the input is at fault, a second try under salvage learns where.
pub fn explained(
    policy: Policy,
    mut decode: impl FnMut(Policy) -> rlekit::Result<Report>,
) -> Result<Report> {
    decode(policy).map_err(|error| {
        use Error::{Corrupt, Irregular, Truncated, Unsupported};
        let is_in_input = matches!(error, Truncated | Corrupt | Irregular | Unsupported);
        match (is_in_input && policy != Policy::Salvage).then(|| decode(Policy::Salvage)) {
            Some(Ok(report)) => Failure::Explained(error, Box::new(report)),
            _ => error.into(),
        }
    })
}

/// Refuses a decoder's length if it is not the one that was announced.
pub fn exactly(announced: usize, decoded: rlekit::Result<usize>) -> Result<()> {
    if decoded? == announced { Ok(()) } else { Err(Error::Corrupt.into()) }
}

pub fn limit_of(max_size: Option<i128>) -> Result<usize> {
    match max_size {
        Some(..0) => Err(Failure::Argument("max_size must not be negative".into())),
        Some(limit) => Ok(limit.try_into().unwrap_or(usize::MAX)),
        None => Ok(usize::MAX),
    }
}

pub fn over_limit(len: &str, limit: usize) -> Failure {
    Failure::Limit(format!(
        "the result would take {len} bytes, and max_size is {limit}; raise it if you trust the data"
    ))
}

fn front_of(out: &mut [u8], len: usize) -> Result<&mut [u8]> {
    let room = out.len();
    out.get_mut(..len)
        .ok_or_else(|| Failure::Argument(format!("out has {room} bytes, and needs {len}")))
}

/// The bytes that a codec would read from `data`, as a flat memoryview.
#[pyfunction]
pub fn flat<'py>(data: &Object<'py>) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    view_of(source.object(), source.bytes().len())
}

/// The first `len` bytes of a contiguous `out`, as a memoryview.
fn view_of<'py>(out: &Object<'py>, len: usize) -> PyResult<Object<'py>> {
    let py = out.py();
    // A memoryview refuses to cast some formats and all empty shapes; NumPy takes them.
    let flat = PyMemoryView::from(out).and_then(|view| view.call_method1("cast", ("B",)));
    let flat = flat.or_else(|_| {
        let array = py.import("numpy")?.call_method1("frombuffer", (out, "u1"))?;
        PyMemoryView::from(&array).map(Bound::into_any)
    })?;
    flat.get_item(PySlice::new(py, 0, len as isize, 1))
}
