//! Finding the format of a stream from its bytes.

use super::{CODINGS, common::inputs::Rng, decode, encode, model::Picture, options};
use rlekit::{
    Error, Image, Result,
    fax::{self, Align, Coding, Confidence, Guess, Options},
};

fn guess(stream: &[u8]) -> Result<Guess> {
    fax::guess(stream, &mut vec![0; fax::GUESS_WORK_SIZE])
}

#[test]
fn any_format_and_width_is_found() {
    let mut rng = Rng(11);
    for round in 0..96 {
        let width = 900 + rng.below(5000);
        let picture = Picture::sparse(&mut rng, width, 60);
        let written = options(CODINGS[round % 4], |it| {
            it.align = [Align::None, Align::Byte, Align::Word][round / 4 % 3];
            (it.lsb_first, it.fill_bits) = (round / 12 % 2 == 1, round / 24 % 2 == 1);
            it.eol = (round >= 48).then_some(false);
        });
        let stream = encode(&picture.pixels(false), &picture.image(), &written);
        let found = guess(&stream).unwrap();
        assert_eq!((found.width, found.confidence), (width, Confidence::High), "{written:?}");
        let (pixels, report) = decode(&stream, &Image::bilevel(width, 0), &found.options).unwrap();
        assert!(pixels == picture.pixels(false) && report.repairs.is_empty(), "{written:?}");
    }
}

#[test]
fn t6_with_a_margin_may_give_only_a_least_width() {
    let row = |y: usize| {
        (0..1728).map(|x| y.is_multiple_of(2) && (100 + y..300 + y).contains(&x)).collect()
    };
    let picture = Picture((0..201).map(row).collect());
    let found = guess(&picture.stream(&Options::new(Coding::G4))).unwrap();
    assert_eq!((found.options.coding, found.width, found.is_least_width), (Coding::G4, 501, true));
}

#[test]
fn damage_and_shortness_lower_the_confidence() {
    let picture = Picture::sparse(&mut Rng(12), 2000, 200);
    for coding in CODINGS {
        let mut stream = picture.stream(&Options::new(coding));
        let middle = stream.len() / 2;
        stream[middle..middle + 3].copy_from_slice(&[0x80, 0x20, 0x08]);
        let found = guess(&stream).unwrap();
        assert_eq!(
            (found.options.coding, found.width, found.confidence),
            (coding, 2000, Confidence::Medium)
        );
    }
    let found = guess(&Picture(picture.0[..3].to_vec()).stream(&Options::new(Coding::G3))).unwrap();
    assert_eq!((found.width, found.confidence), (2000, Confidence::Low));
}

#[test]
fn text_and_noise_are_refused() {
    let mut rng = Rng(13);
    let mut inputs: Vec<_> = (0..300).map(|i| rng.noise(i * i / 20)).collect();
    let texts = ["ab", "Grüße aus Köln\n", include_str!("guess.rs")];
    inputs.extend(texts.map(|text| text.repeat(300).into_bytes()));
    inputs.push(vec![0; 5000]);
    for input in inputs {
        assert_eq!(guess(&input), Err(Error::Corrupt), "{} bytes", input.len());
    }
    assert_eq!(fax::guess(&[], &mut [0; 99]), Err(Error::WorkTooSmall));
}
