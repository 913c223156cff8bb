//! The tool's picture readers, compiled from its own source for the fuzz targets.

#[expect(
    dead_code,
    unused_imports,
    reason = "the tool uses the rest, and its own build checks that"
)]
#[path = "../../../src/bin/rlekit"]
mod tool {
    pub mod failure;
    pub mod fax_rows;
    pub mod format;
    pub mod memory;
    pub mod picture;
    pub mod pnm;
    pub mod text;
}

pub use tool::format::Format;
use tool::{failure, fax_rows, format, picture, pnm, text};

/// The tool's own module, on a machine with so little memory that every input is quick.
mod memory {
    pub use crate::tool::memory::*;

    pub fn zeros(len: usize) -> crate::failure::Attempt<Vec<u8>> {
        if len > 1 << 15 {
            Err("not enough memory".into())
        } else {
            crate::tool::memory::zeros(len)
        }
    }
}

use picture::{Pages, Picture, tiff};
use rlekit::Policy;

const PAGES_READ: usize = 4;

/// Reads `file` under each policy. Nothing may panic, a laxer policy must give the pixels that a stricter
/// one gave without a repair, and a page must come back from the TIFF that we write of it.
pub fn check(file: &[u8], format: Format) {
    if !format.fits(file) {
        return;
    }
    let Ok(pages) = Pages::find(file, format, true) else { return };
    // Salvaging a fax page guesses its format, which takes as long as a hundred other inputs.
    let sum = file.iter().fold(0_u8, |sum, &byte| sum.wrapping_add(byte));
    let laxest = if format != Format::Tiff || sum < 8 { Policy::Salvage } else { Policy::Repair };
    for index in 0..pages.len().min(PAGES_READ) {
        let policies = [Policy::Strict, Policy::Repair, laxest];
        let [strict, repaired, salvaged] = policies.map(|policy| pages.read(index, policy).ok());
        if let Some(strict) = strict {
            for laxer in [&repaired, &salvaged] {
                assert!(laxer.as_ref().is_some_and(|laxer| laxer.data == strict.data));
            }
        }
        salvaged.into_iter().for_each(check_round_trip);
        if let Some(Ok(page)) = pages.tiff().map(|pages| pages.page(index)) {
            check_copy(&page);
        }
    }
}

fn check_round_trip(mut picture: Picture) {
    assert_eq!(Ok(picture.data.len()), picture.image.buffer_len());
    let is_kept = picture.palette.is_none()
        && matches!((picture.image.bits, picture.max), (1, 1) | (8, 255) | (16, 65535));
    let (data, mut writer) = (picture.data.clone(), tiff::Writer::new(false, false));
    if writer.add(&mut picture, None).is_ok() && is_kept {
        let file = writer.finish();
        let back = Pages::find(&file, Format::Tiff, true).unwrap().read(0, Policy::Strict).unwrap();
        assert!(back.data == data);
    }
}

fn check_copy(page: &tiff::Page) {
    let mut writer = tiff::Writer::new(false, false);
    if page.check(Policy::Salvage).is_ok() && writer.copy(page, &page.labels(), None).is_ok() {
        assert!(tiff::Index::new(&writer.finish(), true).is_ok_and(|index| index.len() == 1));
    }
}
