//! Frames, whole or some blocks at a time, with the blocks shared out among threads.

use crate::buffer::Source;
use crate::call::{self, Object, Shape};
use crate::failure::{Failure, Result};
use crate::parallel;
use crate::scratch::with_scratch;
use pyo3::{prelude::*, types::PyBytes};
use rlekit::frame::{self, Block, HEADER_LEN, MAX_BLOCK_LEN, Options, START};
use rlekit::internals::TABLE;
use rlekit::{Error, Image};

/// Where [`frame::encode`] cuts, so that any number of threads writes the same frame as it does.
const BLOCK_LEN: usize = rlekit::internals::FRAME_BLOCK_LEN;

/// A picture's shape, and whether its samples are big-endian.
type Picture = (Shape, bool);

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("FRAME_START", PyBytes::new(module.py(), &START))?;
    module.add("FRAME_HEADER_LEN", HEADER_LEN)?;
    module.add("FRAME_BLOCK_LEN", BLOCK_LEN)?;
    module.add_class::<FrameWriter>()?;
    module.add_class::<FrameReader>()?;
    module.add_function(wrap_pyfunction!(frame_encode, module)?)?;
    module.add_function(wrap_pyfunction!(frame_picture, module)?)?;
    module.add_function(wrap_pyfunction!(frame_decode, module)?)?;
    module.add_function(wrap_pyfunction!(frame_decode_block, module)?)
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
        if threads == 1 {
            return with_scratch(info.work_size, |work| {
                call::exactly(info.decoded_size, frame::decode(src, dst, None, work))
            });
        }
        let mut parts = Vec::new();
        for (block, coded) in blocks_of(src)? {
            parts.push((coded, dst.split_off_mut(..block.decoded_size).ok_or(Error::Corrupt)?));
        }
        let decode = |(coded, dst), work: &mut [u8]| frame::decode_block(coded, dst, work);
        parallel::map(parts, threads, info.work_size, decode).map(drop)
    })
}

/// Decodes one block, with the sizes that a [`FrameReader`] gave for it.
#[pyfunction]
fn frame_decode_block<'py>(
    block: &Object<'py>,
    len: usize,
    work_len: usize,
) -> PyResult<Object<'py>> {
    let source = Source::new(block)?;
    let src = source.bytes();
    call::of_known_size(block.py(), src, len, None, None, |dst| {
        with_scratch(work_len, |work| call::exactly(len, frame::decode_block(src, dst, work)))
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

/// Checks the headers of one frame.
#[pyclass(module = "rlekit._native")]
struct FrameReader(frame::Reader);

#[pymethods]
impl FrameReader {
    #[new]
    fn new(start: &[u8]) -> Result<Self> {
        Ok(Self(frame::Reader::new(start, MAX_BLOCK_LEN)?))
    }

    /// The block's length in the frame, its decoded length and its workspace; `None` at the end.
    fn next_block(&mut self, header: &[u8]) -> Result<Option<(usize, usize, usize)>> {
        Ok(self.0.next_block(header)?.map(|block| (block.len, block.decoded_size, block.work_size)))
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

/// The blocks of frames that follow each other, each with its bytes.
fn blocks_of(mut src: &[u8]) -> Result<Vec<(Block, &[u8])>> {
    let mut blocks = Vec::new();
    while !src.is_empty() {
        let mut reader = frame::Reader::new(src, MAX_BLOCK_LEN)?;
        src.split_off(..START.len()).ok_or(Error::Truncated)?;
        while let Some(block) = reader.next_block(src)? {
            blocks.push((block, src.split_off(..block.len).ok_or(Error::Truncated)?));
        }
        src.split_off(..HEADER_LEN).ok_or(Error::Truncated)?;
    }
    Ok(blocks)
}
