//! Options from TIFF's tags and PDF's parameters, and the minimum length of a row.

use super::{
    common::inputs::Rng,
    decode,
    model::{EOL, Picture},
    options, work,
};
use rlekit::{
    Error, Policy,
    fax::{self, Align, Coding, Options, PdfParams, TiffTags},
};

#[test]
fn tiff_tags_give_the_options() {
    let from = |compression, change: fn(&mut TiffTags)| {
        let mut tags = TiffTags::new(compression);
        change(&mut tags);
        Options::from_tiff(&tags)
    };
    assert_eq!(from(2, |_| ()), Ok(Options::new(Coding::Mh)));
    assert_eq!(from(32771, |_| ()), Ok(options(Coding::Mh, |it| it.align = Align::Word)));
    assert_eq!(from(3, |it| it.t4_options = 4), Ok(options(Coding::G3, |it| it.fill_bits = true)));
    assert_eq!(from(4, |it| it.fill_order = 2), Ok(options(Coding::G4, |it| it.lsb_first = true)));
    assert_eq!(from(4, |it| it.t4_options = 5), Ok(Options::new(Coding::G4)));
    let (standard, fine) = (Options::new(Coding::G3TwoD), options(Coding::G3TwoD, |it| it.k = 4));
    assert_eq!(from(3, |it| (it.t4_options, it.y_resolution) = (1, 98.0)), Ok(standard));
    assert_eq!(from(3, |it| (it.t4_options, it.y_resolution) = (1, 196.0)), Ok(fine));
    let metric =
        |it: &mut TiffTags| (it.t4_options, it.y_resolution, it.resolution_unit) = (1, 77.0, 3);
    assert_eq!(from(3, metric), Ok(fine));
    assert_eq!(from(5, |_| ()), Err(Error::BadArgument));
}

#[test]
fn pdf_parameters_give_the_options() {
    let defaults =
        |it: &mut Options| (it.eol, it.end_mark, it.white_is_1) = (Some(false), Some(true), true);
    assert_eq!(Options::from_pdf(&PdfParams::default()), options(Coding::G3, defaults));
    assert_eq!(Options::from_pdf(&PdfParams::new(-1)), options(Coding::G4, defaults));
    let mut params = PdfParams::new(4);
    (params.end_of_line, params.encoded_byte_align) = (true, true);
    (params.end_of_block, params.black_is_1) = (false, true);
    let expected = options(Coding::G3TwoD, |it| {
        (it.k, it.eol, it.end_mark, it.align) = (4, Some(true), Some(false), Align::Byte);
    });
    assert_eq!(Options::from_pdf(&params), expected);
}

#[test]
fn fill_brings_each_row_to_the_minimum() {
    let picture = Picture::random(&mut Rng(1), 300, 20);
    let (image, pixels) = (picture.image(), picture.pixels(false));
    for (coding, least) in [(Coding::G3, 96), (Coding::G3TwoD, 288), (Coding::G3, 8192)] {
        let mut options = options(coding, |it| it.min_row_bits = least as u32);
        let filled = |row: &String| format!("{EOL}{row:0<0$}", least - EOL.len());
        let expected: String = picture.coded_rows(&options).iter().map(filled).collect();
        let mut stream = vec![0; fax::bound(&image).unwrap() + 20 * least / 8];
        let len = fax::encode(&pixels, &mut stream, &image, &options, &mut work(&image)).unwrap();
        assert_eq!(stream[..len], super::model::bytes(&expected));
        options.policy = Policy::Strict;
        assert_eq!(decode(&stream[..len], &image, &options).unwrap().0, pixels);
    }
    for (coding, least) in [(Coding::G4, 96), (Coding::G3, 8193)] {
        let options = options(coding, |it| it.min_row_bits = least);
        let result = fax::encode(&pixels, &mut [0; 9999], &image, &options, &mut work(&image));
        assert_eq!(result, Err(Error::BadArgument));
    }
}
