//! Mespotine streams through `std::io`.

use super::{Decoder, List, choose_list, encode_row, row_bound};
use crate::io::{Outbox, damage, grow, misuse};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::{fmt, vec::Vec};

/// The bytes that a [`Writer`] encodes at a time.
const PIECE_LEN: usize = 1 << 20;

/// Writes the bytes that it is given as one stream. Needs the feature `std`.
///
/// Call [`finish`](Self::finish). A writer that is just dropped finishes too, but hides any error.
///
/// ```
/// use rlekit::mespotine::{Reader, Writer};
/// use std::io::{Read, Write};
///
/// let mut writer = Writer::new(Vec::new());
/// writer.write_all(&[7; 1000])?;
/// let stream = writer.finish()?;
///
/// let mut data = Vec::new();
/// Reader::new(&stream[..]).take(1 << 20).read_to_end(&mut data)?;
/// assert_eq!(data, [7; 1000]);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Writer<W: Write> {
    /// `None` once it is given back.
    inner: Option<W>,
    list: Option<List>,
    /// What is not encoded yet.
    data: Vec<u8>,
    coded: Outbox,
}

impl<W: Write> Writer<W> {
    /// Chooses the list from the first MiB, or from what comes before the first flush. Later data
    /// of another kind can grow, to at most twice its size; a [frame](crate::frame::Encoder) has a
    /// list for each block.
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
        let (flushed, inner) = (self.flush(), self.inner.take());
        flushed.and(inner.ok_or(io::ErrorKind::BrokenPipe.into()))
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

impl<W: Write> Write for Writer<W> {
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
        self.send_piece()?;
        self.inner.as_mut().map_or(Ok(()), W::flush)
    }
}

impl<W: Write> Drop for Writer<W> {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            _ = self.flush();
        }
    }
}

impl<W: Write> fmt::Debug for Writer<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("list", &self.list).finish_non_exhaustive()
    }
}

/// Reads the data of one stream, which ends with its input. Needs the feature `std`.
///
/// An end inside the list or a run is [`io::ErrorKind::UnexpectedEof`]; one between two runs cannot
/// be told from the stream's own. [`Read::take`] limits the size. [`Writer`] has an example.
#[derive(Debug)]
pub struct Reader<R> {
    inner: BufReader<R>,
    decoder: Decoder,
}

impl<R: Read> Reader<R> {
    /// Reads nothing yet.
    pub fn new(inner: R) -> Self {
        Self { inner: BufReader::with_capacity(1 << 16, inner), decoder: Decoder::new() }
    }

    /// Gives the reader back. Input that was buffered but not yet decoded is lost.
    pub fn into_inner(self) -> R {
        self.inner.into_inner()
    }
}

impl<R: Read> Read for Reader<R> {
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
