//! Mespotine streams through `std::io`.

use super::{Decoder, List, choose_list, encode_row, row_bound};
use crate::io::{Outbox, damage, grow, misuse};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::{fmt, vec::Vec};

/// The bytes that a [`IoWriter`] encodes at a time.
const PIECE_LEN: usize = 1 << 20;

/// Writes the bytes that it is given as one stream. Needs the feature `std`.
///
/// Call [`finish`](Self::finish). The format has no end mark to show a reader that data is missing,
/// so a writer that is just dropped writes the rest too, but hides any error.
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
    /// `None` once it is given back.
    inner: Option<W>,
    list: Option<List>,
    /// What is not encoded yet.
    data: Vec<u8>,
    coded: Outbox,
}

impl<W: Write> IoWriter<W> {
    /// Chooses the list from the first MiB, or from what comes before the first flush. Later data
    /// of another kind then shrinks little, or even grows, to at most twice its size. If you flush
    /// early or the data varies, give a list, or write a [frame](crate::frame::IoWriter).
    pub fn new(inner: W) -> Self {
        Self { inner: Some(inner), list: None, data: Vec::new(), coded: Outbox::default() }
    }

    /// Uses this list, as from a [`Survey`](super::Survey).
    pub fn with_list(inner: W, list: &List) -> Self {
        Self {
            inner: Some(inner),
            list: Some(*list),
            data: Vec::new(),
            coded: Outbox::holding(list),
        }
    }

    /// Writes the rest, flushes, and gives the writer back.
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

    /// Ends the open run, so that a reader gets all that was written.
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

/// Reads the data of one stream, which ends with its input. Needs the feature `std`.
///
/// An end inside the list or a run is [`io::ErrorKind::UnexpectedEof`]; one between two runs cannot
/// be told from the stream's own. [`Read::take`] limits the size. [`IoWriter`] has an example.
#[derive(Debug)]
pub struct IoReader<R> {
    inner: BufReader<R>,
    decoder: Decoder,
}

impl<R: Read> IoReader<R> {
    /// Reads nothing yet.
    pub fn new(inner: R) -> Self {
        Self { inner: BufReader::with_capacity(1 << 16, inner), decoder: Decoder::new() }
    }

    /// Gives the reader back. Input that was buffered but not yet decoded is lost.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }
}

impl<R: Read> Read for IoReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // What is buffered comes first: a run may still be waiting, and more input may block.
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
