//! Adapters that read and write frames through `std::io`. They hold one block in memory at a time.

use super::whole::BLOCK_LEN;
use super::{Block, Options, START, Writer, walk::Walk};
use super::{block_bound, decode_block, encode_block, work_size};
use crate::io::{Outbox, damage, grow, misuse};
use std::io::{self, BufRead, Read, Write};
use std::{fmt, vec::Vec};

/// Compresses the bytes written to it into a frame. Needs the feature `std`.
///
/// You must call [`finish`](Self::finish) to end the frame. If the writer is only dropped, readers
/// report the frame as truncated, so the output of a failed job is never mistaken for a complete one.
///
/// ```
/// use rlekit::frame::{IoReader, IoWriter, Options};
/// use std::io::{Read, Write};
///
/// let mut writer = IoWriter::new(Vec::new(), &Options::default());
/// writer.write_all(&[7; 1000])?;
/// let file = writer.finish()?;
///
/// let mut data = Vec::new();
/// IoReader::new(&file[..]).take(1 << 20).read_to_end(&mut data)?;
/// assert_eq!(data, [7; 1000]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct IoWriter<W> {
    inner: W,
    options: Options,
    writer: Writer,
    /// The input collected for the next block.
    data: Vec<u8>,
    coded: Outbox,
    work: Vec<u8>,
}

impl<W: Write> IoWriter<W> {
    /// Starts a frame of plain bytes. With a picture codec, every write fails.
    pub fn new(inner: W, options: &Options) -> Self {
        let (data, coded, work) = (Vec::new(), Outbox::holding(&START), Vec::new());
        Self { inner, options: *options, writer: Writer::new(), data, coded, work }
    }

    /// Writes the last block and the end marker, flushes, and returns the inner writer.
    pub fn finish(mut self) -> io::Result<W> {
        self.send_block()?;
        self.inner.write_all(&self.writer.finish())?;
        self.inner.flush()?;
        Ok(self.inner)
    }

    fn send_block(&mut self) -> io::Result<()> {
        let work_len = self.work_size()?;
        self.coded.send(&mut self.inner)?;
        if self.data.is_empty() {
            return Ok(());
        }
        grow(&mut self.work, work_len)?;
        let block = &mut self.coded.bytes;
        grow(block, block_bound(self.data.len()).map_err(misuse)?)?;
        let encoded = encode_block(&self.data, block, None, &self.options, &mut self.work)
            .and_then(|len| self.writer.link(&mut block[..len]).map(|()| len));
        block.truncate(encoded.unwrap_or(0));
        encoded.map_err(misuse)?;
        self.data.clear();
        self.coded.send(&mut self.inner)
    }

    /// Fails for a codec that does not take plain bytes.
    fn work_size(&self) -> io::Result<usize> {
        work_size(self.data.len(), None, &self.options).map_err(misuse)
    }
}

impl<W: Write> Write for IoWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self.data.len() {
            0 => drop(self.work_size()?),
            BLOCK_LEN => self.send_block()?,
            _ => {}
        }
        let len = bytes.len().min(BLOCK_LEN - self.data.len());
        self.data.try_reserve(len)?;
        self.data.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Ends the current block, so that a reader can decode everything written so far. Frequent flushes
    /// make short blocks, which compress less well.
    fn flush(&mut self) -> io::Result<()> {
        self.send_block()?;
        self.inner.flush()
    }
}

impl<W> fmt::Debug for IoWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IoWriter").field("options", &self.options).finish_non_exhaustive()
    }
}

/// Decompresses a frame, or several concatenated frames. Needs the feature `std`.
///
/// Data is returned only after its block has been verified. A truncated frame gives
/// [`io::ErrorKind::UnexpectedEof`], and any other damage gives [`io::ErrorKind::InvalidData`]. Both
/// wrap the library's [`Error`](crate::Error), and later calls return the same error.
///
/// Use [`Read::take`] to limit the amount of data, and [`with_max_block_len`](Self::with_max_block_len)
/// to limit memory. [`IoWriter`] has an example.
pub struct IoReader<R> {
    inner: R,
    walk: Walk,
    /// The part of the next marker or block that has been read so far.
    coded: Vec<u8>,
    /// Set while `coded` holds a whole block that is not yet decoded.
    block: Option<Block>,
    /// The data of the last verified block. The caller has consumed the first `taken` bytes.
    data: Vec<u8>,
    taken: usize,
    work: Vec<u8>,
}

impl<R: Read> IoReader<R> {
    /// Creates a reader. It does not read from `inner` yet.
    pub fn new(inner: R) -> Self {
        let (coded, data, work) = (Vec::new(), Vec::new(), Vec::new());
        Self { inner, walk: Walk::default(), coded, block: None, data, taken: 0, work }
    }

    /// Makes the reader return [`Limit`](crate::Error::Limit) for a block that decodes to more bytes
    /// than this. Decoding a block takes up to 9 times its length in memory. The default is the
    /// format's limit of 16 MiB. This library's writers make blocks of at most 2 MiB, unless one row is
    /// longer.
    #[must_use]
    pub fn with_max_block_len(mut self, max_block_len: usize) -> Self {
        self.walk.max_block_len = Some(max_block_len);
        self
    }

    /// Returns the inner reader. Data that was decoded but not yet read is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// Decodes the next block, or returns false at the end. After an error, the next call retries the
    /// step that failed.
    fn advance(&mut self) -> io::Result<bool> {
        if self.block.is_none() {
            let found = self.walk.read_block(&mut self.coded, |coded, len| {
                let missing = (len - coded.len()) as u64;
                self.inner.by_ref().take(missing).read_to_end(coded).map(drop)
            });
            self.block = found?.map_err(damage)?;
        }
        let Some(block) = self.block else { return Ok(false) };
        grow(&mut self.work, block.work_size)?;
        grow(&mut self.data, block.decoded_size)?;
        let decoded = decode_block(&self.coded, &mut self.data, &mut self.work);
        self.data.truncate(decoded.unwrap_or(0));
        self.taken = 0;
        decoded.map_err(damage)?;
        self.coded.clear();
        self.block = None;
        Ok(true)
    }
}

impl<R: Read> BufRead for IoReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.taken == self.data.len() && self.advance()? {}
        Ok(&self.data[self.taken..])
    }

    fn consume(&mut self, len: usize) {
        self.taken += len.min(self.data.len() - self.taken);
    }
}

impl<R: Read> Read for IoReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.fill_buf()?.read(buffer)?;
        self.consume(len);
        Ok(len)
    }
}

impl<R> fmt::Debug for IoReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IoReader").finish_non_exhaustive()
    }
}
