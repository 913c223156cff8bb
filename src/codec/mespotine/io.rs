//! Mespotine streams through `std::io`.

use super::{Decoder, List, choose_list, encode_row, row_bound};
use crate::io::{Outbox, damage, grow, misuse};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::{fmt, vec::Vec};

/// The number of bytes that an [`IoWriter`] encodes at a time.
const PIECE_LEN: usize = 1 << 20;

/// Encodes everything written to it as one stream. Needs the feature `std`.
///
/// Call [`finish`](Self::finish) at the end. Dropping the writer also writes the remaining data,
/// because the format has no end marker that would tell a reader that data is missing. But dropping
/// cannot report an error.
///
/// ```
/// use rlekit::mespotine::{IoReader, IoWriter};
/// use std::io::{Read, Write};
///
/// let mut writer = IoWriter::new(Vec::new());
/// writer.write_all(&[7; 1000])?;
/// let stream = writer.finish()?;
///
/// let mut data = Vec::new();
/// IoReader::new(&stream[..]).take(1 << 20).read_to_end(&mut data)?;
/// assert_eq!(data, [7; 1000]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct IoWriter<W: Write> {
    /// `None` once `finish` has taken it.
    inner: Option<W>,
    list: Option<List>,
    /// Input that is not encoded yet.
    data: Vec<u8>,
    coded: Outbox,
}

impl<W: Write> IoWriter<W> {
    /// Creates a writer that chooses the list from the first MiB, or from the data before the first
    /// flush. If later data is different in kind, it compresses poorly, and can grow to twice its
    /// size. If you flush early or the data varies, use [`with_list`](Self::with_list), or write a
    /// [frame](crate::frame::IoWriter).
    pub fn new(inner: W) -> Self {
        Self { inner: Some(inner), list: None, data: Vec::new(), coded: Outbox::default() }
    }

    /// Creates a writer that uses `list`, which can come from a [`Survey`](super::Survey).
    pub fn with_list(inner: W, list: &List) -> Self {
        Self {
            inner: Some(inner),
            list: Some(*list),
            data: Vec::new(),
            coded: Outbox::holding(list),
        }
    }

    /// Writes the remaining data, flushes, and returns the inner writer.
    pub fn finish(mut self) -> io::Result<W> {
        let (sent, inner) = (self.send_piece(), self.inner.take());
        let mut inner = sent.and(inner.ok_or(io::ErrorKind::BrokenPipe.into()))?;
        inner.flush().map(|()| inner)
    }

    fn send_piece(&mut self) -> io::Result<()> {
        let Some(inner) = &mut self.inner else { return Ok(()) };
        let list = self.list.get_or_insert_with(|| {
            let list = choose_list(&self.data);
            self.coded = Outbox::holding(&list);
            list
        });
        self.coded.send(inner)?;
        grow(&mut self.coded.bytes, row_bound(self.data.len()).map_err(misuse)?)?;
        let encoded = encode_row(&self.data, &mut self.coded.bytes, list);
        self.coded.bytes.truncate(encoded.unwrap_or(0));
        encoded.map_err(misuse)?;
        self.data.clear();
        self.coded.send(inner)
    }
}

impl<W: Write> Write for IoWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.data.len() == PIECE_LEN {
            self.send_piece()?;
        }
        let len = bytes.len().min(PIECE_LEN - self.data.len());
        self.data.try_reserve(len)?;
        self.data.extend_from_slice(&bytes[..len]);
        Ok(len)
    }

    /// Ends the current run, so that a reader can decode everything written so far.
    fn flush(&mut self) -> io::Result<()> {
        if self.list.is_some() || !self.data.is_empty() {
            self.send_piece()?;
        }
        self.inner.as_mut().map_or(Ok(()), W::flush)
    }
}

impl<W: Write> Drop for IoWriter<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = self.send_piece();
        }
    }
}

impl<W: Write> fmt::Debug for IoWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("IoWriter").field("list", &self.list).finish_non_exhaustive()
    }
}

/// Decodes one stream, which extends to the end of the inner reader. Needs the feature `std`.
///
/// Input that ends inside the list or inside a run is [`io::ErrorKind::UnexpectedEof`]. Input that
/// is cut between two runs looks like a complete stream. Use [`Read::take`] to limit the decoded
/// size. [`IoWriter`] has an example.
#[derive(Debug)]
pub struct IoReader<R> {
    inner: BufReader<R>,
    decoder: Decoder,
}

impl<R: Read> IoReader<R> {
    /// Creates the reader without reading from `inner`.
    pub fn new(inner: R) -> Self {
        Self { inner: BufReader::with_capacity(1 << 16, inner), decoder: Decoder::new() }
    }

    /// Returns the inner reader. Input that was buffered but not yet decoded is lost.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }
}

impl<R: Read> Read for IoReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // Decode what is buffered before reading more. Part of a run may still be pending, and
        // reading may block.
        loop {
            let done = self.decoder.push(self.inner.buffer(), buffer).map_err(damage)?;
            self.inner.consume(done.src_used);
            if done.dst_len > 0 || buffer.is_empty() {
                return Ok(done.dst_len);
            }
            if self.inner.fill_buf()?.is_empty() {
                return self.decoder.finish().map(|()| 0).map_err(damage);
            }
        }
    }
}
