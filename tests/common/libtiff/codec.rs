//! One of libtiff's codecs on one strip, with nothing else in the timed calls.

use super::{CCITT_T4, api::api, handle::Handle, tag};
use rlekit::Image;

pub struct Codec {
    writer: Handle,
    reader: Handle,
    len: usize,
}

impl Codec {
    /// For a picture without gaps, as one strip. `t4_options` counts only for [`CCITT_T4`].
    pub fn new(image: &Image, compression: u16, t4_options: u32) -> Self {
        let len = image.buffer_len().unwrap();
        assert_eq!(len, image.row_len().unwrap() * image.height, "libtiff has no stride");
        let writer = Handle::open(Vec::new(), c"w");
        let mut template = Handle::open(Vec::new(), c"w");
        describe(&writer, image, compression, t4_options);
        describe(&template, image, compression, t4_options);
        // SAFETY: an open TIFF and one byte. The reader needs only the tags of this file.
        unsafe {
            assert_eq!((api().write_raw_strip)(template.tiff, 0, [0].as_ptr(), 1), 1);
            assert_eq!((api().flush)(template.tiff), 1);
        }
        // With 'c', libtiff does not chop the strip into smaller ones.
        let reader = Handle::open(template.memory().file.get_ref().clone(), c"rc");
        Self { writer, reader, len }
    }

    /// Encodes straight into `dst`, which must have 8 bytes to spare, and gives the length.
    pub fn encode(&mut self, pixels: &[u8], dst: &mut [u8]) -> usize {
        assert_eq!(pixels.len(), self.len);
        let tiff = self.writer.tiff;
        self.writer.memory().diverted = Some(Vec::new());
        // SAFETY: the lengths are those of the slices. In native byte order the pixels are only
        // read, and the last call makes libtiff forget `dst`.
        let taken = unsafe {
            (api().write_buffer_setup)(tiff, dst.as_mut_ptr(), dst.len() as isize);
            let taken = (api().write_encoded_strip)(tiff, 0, pixels.as_ptr(), self.len as isize);
            (api().write_buffer_setup)(tiff, std::ptr::null_mut(), 64);
            taken
        };
        assert_eq!(taken, self.len as isize, "libtiff cannot encode the strip");
        match self.writer.memory().diverted.take().unwrap()[..] {
            [strip] if strip.cast() == dst.as_ptr() => strip.len(),
            _ => panic!("the buffer is too small for libtiff's strip"),
        }
    }

    /// Decodes the whole picture, and gives its length.
    pub fn decode(&mut self, strip: &[u8], dst: &mut [u8]) -> usize {
        assert!(self.try_decode(strip, dst), "libtiff cannot decode the strip");
        self.len
    }

    /// Decodes what it can, and gives whether libtiff calls that a success.
    pub fn try_decode(&mut self, strip: &[u8], dst: &mut [u8]) -> bool {
        let (src, src_len) = (strip.as_ptr(), strip.len() as isize);
        let (dst, dst_len) = (dst[..self.len].as_mut_ptr(), self.len as isize);
        // SAFETY: the lengths are those of the slices; with FillOrder 1 the strip is only read.
        let status = unsafe {
            (api().read_from_user_buffer)(self.reader.tiff, 0, src, src_len, dst, dst_len)
        };
        status == 1
    }
}

fn describe(page: &Handle, image: &Image, compression: u16, t4_options: u32) {
    page.set(tag::WIDTH, image.width as u32);
    page.set(tag::LENGTH, image.height as u32);
    page.set(tag::ROWS_PER_STRIP, image.height as u32);
    page.set(tag::BITS_PER_SAMPLE, image.bits);
    page.set(tag::SAMPLES_PER_PIXEL, image.channels);
    page.set(tag::PLANAR_CONFIGURATION, 1);
    page.set(tag::PHOTOMETRIC, if image.channels >= 3 { 2 } else { 0 });
    page.set(tag::COMPRESSION, compression.into());
    if compression == CCITT_T4 {
        page.set(tag::T4_OPTIONS, t4_options);
    }
}
