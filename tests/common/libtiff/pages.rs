//! The pages of a TIFF file: their tags and their strips or tiles, still compressed.

use super::{api::api, handle::Handle, tag};
use rlekit::Image;

pub struct Page {
    /// The whole page, with all its channels.
    pub image: Image,
    pub compression: u16,
    pub photometric: u16,
    /// FillOrder 2. The pieces are as in the file, not reversed.
    pub lsb_first: bool,
    /// PlanarConfiguration 2.
    pub planar: bool,
    pub t4_options: u32,
    /// The width and height of a tile, if the page has tiles.
    pub tile: Option<(usize, usize)>,
    /// At most the page's height.
    pub rows_per_strip: usize,
    /// The strips or tiles, cut where the file ends.
    pub pieces: Vec<Vec<u8>>,
}

impl Page {
    /// The shape of one strip or tile.
    pub fn piece_image(&self, index: usize) -> Image {
        let Image { width, height, channels, bits, .. } = self.image;
        let top = index % height.div_ceil(self.rows_per_strip) * self.rows_per_strip;
        let (width, height) = self.tile.unwrap_or((width, self.rows_per_strip.min(height - top)));
        Image::new(width, height).with_samples(if self.planar { 1 } else { channels }, bits)
    }
}

pub fn pages(file: &[u8]) -> Vec<Page> {
    let handle = Handle::open(file.to_vec(), c"rc");
    let mut pages = vec![current_page(&handle, file)];
    // SAFETY: an open TIFF.
    while unsafe { (api().read_directory)(handle.tiff) } == 1 {
        pages.push(current_page(&handle, file));
    }
    pages
}

fn current_page(handle: &Handle, file: &[u8]) -> Page {
    // SAFETY: used below only for tags that libtiff gives as 16 bits.
    let short = |tag| unsafe { handle.get::<u16>(tag) };
    // SAFETY: likewise for 32 bits.
    let long = |tag| unsafe { handle.get::<u32>(tag) }.map(|value| value as usize);
    let samples = |tag| short(tag).unwrap_or(1).into();
    let image = Image::new(long(tag::WIDTH).unwrap(), long(tag::LENGTH).unwrap())
        .with_samples(samples(tag::SAMPLES_PER_PIXEL), samples(tag::BITS_PER_SAMPLE));
    let compression = short(tag::COMPRESSION).unwrap_or(1);
    let t4_options = if compression == super::CCITT_T4 { long(tag::T4_OPTIONS) } else { None };
    let tile = long(tag::TILE_WIDTH).zip(long(tag::TILE_LENGTH));
    Page {
        image,
        compression,
        photometric: short(tag::PHOTOMETRIC).unwrap_or(0),
        lsb_first: short(tag::FILL_ORDER) == Some(2),
        planar: short(tag::PLANAR_CONFIGURATION) == Some(2),
        t4_options: t4_options.unwrap_or(0) as u32,
        tile,
        rows_per_strip: long(tag::ROWS_PER_STRIP).unwrap_or(usize::MAX).min(image.height),
        pieces: pieces(handle, file, tile.is_some()),
    }
}

fn pieces(handle: &Handle, file: &[u8], tiled: bool) -> Vec<Vec<u8>> {
    let (api, tiff) = (api(), handle.tiff);
    let count = if tiled { api.number_of_tiles } else { api.number_of_strips };
    // SAFETY: an open TIFF, and indices below its count.
    let extents = (0..unsafe { count(tiff) }).map(|i| unsafe {
        ((api.strile_offset)(tiff, i) as usize, (api.strile_byte_count)(tiff, i) as usize)
    });
    extents.map(|(offset, len)| file.iter().skip(offset).take(len).copied().collect()).collect()
}
