//! Frames through `std::io`, in the memory of one block.

use super::whole::BLOCK_LEN;
use super::{HEADER_LEN, MAX_BLOCK_LEN, Options, Reader, START, Writer};
use super::{block_bound, decode_block, encode_block, work_size};
use crate::io::{Outbox, damage, grow, misuse};
use std::io::{self, BufRead, Read, Write};
use std::{fmt, vec::Vec};

/// Writes the bytes that it is given as a frame. Needs the feature `std`.
///
/// Only [`finish`](Self::finish) ends the frame. An writer that is just dropped leaves one that
/// readers report as truncated, so that a failed job cannot pass for a whole one.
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
    /// What the next block will hold.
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

    /// Writes the last block and the frame's end, flushes, and gives the writer back.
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

    /// Ends the block, so that a reader gets all that was written. Short blocks compress less.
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

/// Reads the data of a frame, or of several that follow each other. Needs the feature `std`.
///
/// It gives out only blocks that it has verified. A cut frame is [`io::ErrorKind::UnexpectedEof`] and
/// any other damage [`io::ErrorKind::InvalidData`], each with the [`Error`](crate::Error) inside, and later calls
/// repeat it. [`Read::take`] limits the data, and [`with_max_block_len`](Self::with_max_block_len) the
/// memory. [`IoWriter`] has an example.
pub struct IoReader<R> {
    inner: R,
    max_block_len: usize,
    next: Next,
    /// As much of the next start, header or block as has come.
    coded: Vec<u8>,
    /// The verified block, of which `taken` bytes are given out.
    data: Vec<u8>,
    taken: usize,
    work: Vec<u8>,
}

enum Next {
    FirstStart,
    Header(Reader),
    Payload(Reader, super::Block),
    StartOrNothing,
}

impl<R: Read> IoReader<R> {
    /// Reads nothing yet.
    pub fn new(inner: R) -> Self {
        let (coded, data, work) = (Vec::new(), Vec::new(), Vec::new());
        Self {
            inner,
            max_block_len: MAX_BLOCK_LEN,
            next: Next::FirstStart,
            coded,
            data,
            taken: 0,
            work,
        }
    }

    /// Refuses blocks that decode to more bytes than this, with [`Limit`](crate::Error::Limit). A
    /// block takes up to 9 times its length in memory. The default is the format's 16 MiB, and our
    /// writers need 2 MiB.
    #[must_use]
    pub fn with_max_block_len(self, max_block_len: usize) -> Self {
        Self { max_block_len, ..self }
    }

    /// Gives the reader back. Data that was decoded but not yet read is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// Takes the next part of the frame, or gives false at the end. An error leaves `next` as it is.
    fn advance(&mut self) -> io::Result<bool> {
        let len = match &self.next {
            Next::FirstStart | Next::StartOrNothing => START.len(),
            Next::Header(_) => HEADER_LEN,
            Next::Payload(_, block) => block.len,
        };
        let missing = (len - self.coded.len()) as u64;
        self.inner.by_ref().take(missing).read_to_end(&mut self.coded)?;
        self.next = match &mut self.next {
            Next::FirstStart => {
                Next::Header(Reader::new(&self.coded, self.max_block_len).map_err(damage)?)
            }
            Next::StartOrNothing if self.coded.is_empty() => return Ok(false),
            Next::StartOrNothing => {
                Next::Header(Reader::following(&self.coded, self.max_block_len).map_err(damage)?)
            }
            Next::Header(reader) => match reader.next_block(&self.coded).map_err(damage)? {
                Some(block) => Next::Payload(reader.clone(), block),
                None => Next::StartOrNothing,
            },
            Next::Payload(..) if self.coded.len() < len => {
                return Err(damage(crate::Error::Truncated));
            }
            Next::Payload(reader, block) => {
                grow(&mut self.work, block.work_size)?;
                grow(&mut self.data, block.decoded_size)?;
                let decoded = decode_block(&self.coded, &mut self.data, &mut self.work);
                self.data.truncate(decoded.unwrap_or(0));
                self.taken = 0;
                decoded.map_err(damage)?;
                Next::Header(reader.clone())
            }
        };
        // A header is the start of its block.
        if !matches!(self.next, Next::Payload(..)) {
            self.coded.clear();
        }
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
