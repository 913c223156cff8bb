//! Frames, whole or some blocks at a time, with the blocks shared out among threads.

use crate::buffer::{Blank, NewBytes, Source};
use crate::call::{self, Object, Shape};
use crate::failure::{Failure, Result};
use crate::parallel;
use pyo3::{prelude::*, types::PyBytes};
use rlekit::frame::internals::{Step, Walk, blocks};
use rlekit::frame::{self, Block, HEADER_LEN, Options, START};
use rlekit::internals::TABLE;
use rlekit::{Error, Image};
use std::mem;

/// Where [`frame::encode`] cuts, so that any number of threads writes the same frame as it does.
const BLOCK_LEN: usize = rlekit::internals::FRAME_BLOCK_LEN;

/// A picture's shape, and whether its samples are big-endian.
type Picture = (Shape, bool);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("FRAME_START", PyBytes::new(module.py(), &START))?;
    module.add("FRAME_BLOCK_LEN", BLOCK_LEN)?;
    module.add_class::<FrameWriter>()?;
    module.add_class::<FrameReader>()?;
    module.add_function(wrap_pyfunction!(frame_encode, module)?)?;
    module.add_function(wrap_pyfunction!(frame_picture, module)?)?;
    module.add_function(wrap_pyfunction!(frame_decode, module)?)
}

#[pyfunction]
fn frame_encode<'py>(
    data: &Object<'py>,
    picture: Option<Picture>,
    codec: &str,
    threads: usize,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    let (src, plan) = (source.bytes(), Plan::new(codec, picture)?);
    let image = plan.image.as_ref();
    let room = frame::bound(src.len(), image).map_err(Failure::from)?;
    if threads == 1 || src.len() <= plan.block_len {
        let work_len = frame::encode_work_size(src.len(), image, &plan.options);
        let sizes = (room, work_len.map_err(Failure::from)?);
        return call::through_scratch(data.py(), src, out, sizes, |dst, work| {
            Ok(frame::encode(src, dst, image, &plan.options, work)?)
        });
    }
    call::through_scratch(data.py(), src, out, (room, 0), |dst, _| {
        let mut writer = frame::Writer::new();
        dst[..START.len()].copy_from_slice(&START);
        let end = START.len() + plan.blocks(src, &mut dst[START.len()..], &mut writer, threads)?;
        dst[end..end + HEADER_LEN].copy_from_slice(&writer.finish());
        Ok(end + HEADER_LEN)
    })
}

/// The picture that a frame holds, if it holds one and nothing else.
#[pyfunction]
fn frame_picture(data: &Object<'_>) -> PyResult<Option<Picture>> {
    let info = frame::info(Source::new(data)?.bytes()).map_err(Failure::from)?;
    Ok(info.image.map(|image| (call::shape_of(&image), info.big_endian)))
}

#[pyfunction]
fn frame_decode<'py>(
    data: &Object<'py>,
    threads: usize,
    max_size: Option<i128>,
    out: Option<&Object<'py>>,
) -> PyResult<Object<'py>> {
    let source = Source::new(data)?;
    let src = source.bytes();
    let info = frame::info(src).map_err(Failure::from)?;
    call::of_known_size(data.py(), src, info.decoded_size, max_size, out, |mut dst| {
        let parts = blocks(src).map(|found| {
            let (block, coded) = found?;
            Ok((coded, dst.split_off_mut(..block.decoded_size).ok_or(Error::Corrupt)?))
        });
        let decode = |(coded, dst), work: &mut [u8]| frame::decode_block(coded, dst, work);
        parallel::each(parts, threads, info.work_size, decode, drop)
    })
}

/// Writes the blocks and the end of a frame of plain bytes.
#[pyclass(module = "rlekit._native")]
struct FrameWriter {
    plan: Plan,
    writer: frame::Writer,
}

#[pymethods]
impl FrameWriter {
    #[new]
    fn new(codec: &str) -> Result<Self> {
        Ok(Self { plan: Plan::new(codec, None)?, writer: frame::Writer::new() })
    }

    fn blocks<'py>(&mut self, data: &Object<'py>, threads: usize) -> PyResult<Object<'py>> {
        let source = Source::new(data)?;
        let src = source.bytes();
        let room = frame::bound(src.len(), None).map_err(Failure::from)?;
        call::through_scratch(data.py(), src, None, (room, 0), |dst, _| {
            self.plan.blocks(src, dst, &mut self.writer, threads)
        })
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> Bound<'py, PyBytes> {
        PyBytes::new(py, &self.writer.finish())
    }
}

/// Collects the blocks of a file, and decodes them in batches.
///
/// Python reads the file. If Rust called `read` instead, an exiting interpreter would end a daemon
/// thread by unwinding through Rust code, which aborts the process.
#[pyclass(module = "rlekit._native")]
#[derive(Default)]
struct FrameReader {
    walk: Walk,
    coded: Vec<u8>,
    batch: Vec<(Block, Vec<u8>)>,
    #[pyo3(get)]
    has_ended: bool,
}

#[pymethods]
impl FrameReader {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn wanted(&self) -> usize {
        self.walk.wanted() - self.coded.len()
    }

    /// Takes the next `wanted()` bytes, or fewer at the file's end. Returns the blocks in the batch.
    fn feed(&mut self, part: &[u8]) -> Result<usize> {
        self.coded.try_reserve_exact(part.len()).map_err(|_| Failure::Memory)?;
        self.coded.extend_from_slice(part);
        match self.walk.step(&self.coded) {
            Err(Error::Corrupt) if self.walk.reader.is_none() => {
                return Err(Failure::Corrupt("other data follows the end of the frame"));
            }
            Err(error) => return Err(error.into()),
            Ok(Step::Skip(len)) => drop(self.coded.drain(..len)),
            Ok(Step::Block(block)) => self.batch.push((block, mem::take(&mut self.coded))),
            Ok(Step::Done) => self.has_ended = true,
        }
        Ok(self.batch.len())
    }

    /// Empties the batch. Returns the data of the blocks before the first bad one, and its error.
    fn decode<'py>(&mut self, py: Python<'py>) -> PyResult<(Vec<Object<'py>>, Option<PyErr>)> {
        let (batch, mut verified) = (mem::take(&mut self.batch), 0);
        let data = batch.iter().map(|(block, _)| NewBytes::new(py, block.decoded_size));
        let mut data = data.collect::<PyResult<Vec<_>>>()?;
        let blanks: Vec<_> = data.iter_mut().map(NewBytes::blank).collect();
        let parts = batch.iter().zip(blanks).map(|((_, coded), blank)| Ok((&coded[..], blank)));
        let decode = |(coded, blank): (&[u8], Blank), work: &mut [u8]| {
            frame::decode_block(coded, blank.zeroed(), work)
        };
        let cost = batch.iter().map(|(block, _)| block.len.max(block.decoded_size)).sum();
        let work_len = batch.iter().map(|(block, _)| block.work_size).max().unwrap_or(0);
        let each = || parallel::each(parts, batch.len(), work_len, decode, |_| verified += 1);
        let damage = call::run(py, cost, each).err().map(PyErr::from);
        Ok((data.into_iter().take(verified).map(NewBytes::into_object).collect(), damage))
    }
}

/// How data becomes blocks.
struct Plan {
    options: Options,
    image: Option<Image>,
    row_len: usize,
    block_len: usize,
}

impl Plan {
    fn new(name: &str, picture: Option<Picture>) -> Result<Self> {
        let codecs = TABLE.iter().filter_map(|entry| Some((entry.name, entry.codec?)));
        let Some((_, codec)) = codecs.clone().find(|&(known, _)| known == name) else {
            let names = codecs.map(|(name, _)| name).collect::<Vec<_>>().join(", ");
            return Err(Failure::Argument(format!("unknown codec '{name}'; choose from {names}")));
        };
        let options = Options::new(codec).with_big_endian(picture.is_some_and(|(_, is)| is));
        let image = picture.map(|(shape, _)| call::image_of(shape));
        if frame::encode_work_size(0, image.as_ref(), &options) == Err(Error::BadArgument) {
            let data = if image.is_some() { "this kind of picture" } else { "plain bytes" };
            return Err(Failure::Argument(format!("the codec '{name}' does not take {data}")));
        }
        let row_len = image.map_or(Ok(1), |image| image.row_len())?;
        Ok(Self { options, image, row_len, block_len: (BLOCK_LEN / row_len).max(1) * row_len })
    }

    /// Writes `src` as linked blocks, and gives their length.
    fn blocks(
        &self,
        src: &[u8],
        mut dst: &mut [u8],
        writer: &mut frame::Writer,
        threads: usize,
    ) -> Result<usize> {
        let work_len = frame::encode_work_size(src.len(), self.image.as_ref(), &self.options)?;
        let encode = |data: &[u8], slot: &mut [u8], work: &mut [u8]| {
            let image = self.image.map(|mut image| {
                image.height = data.len() / self.row_len;
                image
            });
            frame::encode_block(data, slot, image.as_ref(), &self.options, work)
        };
        let (parts, slot_len) = (src.chunks(self.block_len), frame::block_bound(self.block_len)?);
        let lens = parallel::encode(parts, dst, slot_len, threads, work_len, encode)?;
        for &len in &lens {
            writer.link(dst.split_off_mut(..len).ok_or(Error::DstTooSmall)?)?;
        }
        Ok(lens.iter().sum())
    }
}
