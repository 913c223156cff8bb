//! Makes a contender of a codec that is called once for each row. A row follows its length.

use rlekit::Image;

/// `(index of the input, src, dst)` to the bytes written.
pub trait Call: Fn(usize, &[u8], &mut [u8]) -> usize + Clone {}

impl<F: Fn(usize, &[u8], &mut [u8]) -> usize + Clone> Call for F {}

pub fn encoder(
    images: &[Image],
    encode: impl Fn(usize, &[u8], &mut [u8]) -> usize + Clone,
) -> impl Call {
    move |i: usize, src: &[u8], dst: &mut [u8]| {
        src.chunks(images[i].row_len().unwrap()).fold(0, |at, row| {
            let len = encode(i, row, &mut dst[at + 2..][..2 * row.len()]);
            dst[at..at + 2].copy_from_slice(&(len as u16).to_le_bytes());
            at + 2 + len
        })
    }
}

/// Each call gets no room beyond its row.
pub fn decoder(
    images: &[Image],
    decode: impl Fn(usize, &[u8], &mut [u8]) -> usize + Clone,
) -> impl Call {
    move |i: usize, mut src: &[u8], dst: &mut [u8]| {
        let decode_row = |row| {
            let end = 2 + usize::from(u16::from_le_bytes([src[0], src[1]]));
            decode(i, &src.split_off(..end).unwrap()[2..], row)
        };
        dst.chunks_mut(images[i].row_len().unwrap()).map(decode_row).sum()
    }
}
