//! Input and output in pieces of any size give what one call gives.

#![no_main]

use rlekit::internals::Input;
use rlekit::mespotine::{self, Decoder, Encoder, Progress, Survey};
use rlekit::{Error, Report, Step, fax, rlt, row_decoder};
use rlekit_fuzz::Setup;

/// Sizes from 1 up to a limit, both of which the input chooses.
struct Sizes(u32, u32);

impl Sizes {
    fn next(&mut self) -> usize {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        1 + ((self.0 >> 16) % self.1) as usize
    }

    fn take<'a>(&mut self, src: &mut &'a [u8]) -> &'a [u8] {
        src.split_off(..self.next().min(src.len())).unwrap()
    }
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((setup, data)) = Setup::new(input, rlekit_fuzz::is_streamed) else { return };
    let sizes = &mut Sizes(data.len() as u32, 1 << (setup.flags >> 13 & 7) << 2);
    match setup.entry.input {
        Input::Fax(coding) => fax_rows(&setup, coding, data, sizes),
        _ if setup.entry.name != "mespotine" => packet_rows(&setup, data, sizes),
        _ => {
            encode(data, sizes);
            decode(data, sizes);
            transform(data, sizes);
        }
    }
});

fn pump(
    mut src: &[u8],
    sizes: &mut Sizes,
    mut push: impl FnMut(&[u8], &mut [u8]) -> Progress,
) -> Vec<u8> {
    let mut out = Vec::new();
    loop {
        let mut room = vec![0; sizes.next()];
        let done = push(&src[..sizes.next().min(src.len())], &mut room);
        out.extend(&room[..done.dst_len]);
        src = &src[done.src_used..];
        if src.is_empty() && done.dst_len < room.len() {
            return out;
        }
    }
}

fn encode(data: &[u8], sizes: &mut Sizes) {
    let (mut survey, mut rest) = (Survey::new(), data);
    while !rest.is_empty() {
        survey.add(sizes.take(&mut rest));
    }
    let (mut encoder, mut end) = (Encoder::new(&survey.list()), [0; 33]);
    let mut stream = pump(data, sizes, |src, dst| encoder.push(src, dst).unwrap());
    let len = encoder.finish(&mut end).unwrap();
    stream.extend(&end[..len]);
    let mut whole = vec![0; survey.encoded_size() as usize];
    assert!(mespotine::encode(data, &mut whole) == Ok(whole.len()) && whole == stream);
}

fn decode(stream: &[u8], sizes: &mut Sizes) {
    let mut decoder = Decoder::new();
    let data = pump(stream, sizes, |src, dst| decoder.push(src, dst).unwrap());
    let mut whole = vec![0; data.len()];
    let result = mespotine::decode(stream, &mut whole);
    assert!(result == decoder.finish().map(|()| data.len()) && (result.is_err() || whole == data));
}

fn transform(data: &[u8], sizes: &mut Sizes) {
    let (mut coded, mut state) = (vec![0; data.len()], rlt::State::new(data.len() as u8));
    rlt::encode(data, &mut coded, &mut state.clone()).unwrap();
    coded.chunks_mut(sizes.next()).for_each(|piece| rlt::decode_in_place(piece, &mut state));
    assert!(coded == data);
}

fn fax_rows(setup: &Setup, coding: fax::Coding, rest: &[u8], sizes: &mut Sizes) {
    let (image, options) = (setup.params.image.unwrap().with_stride(0), setup.params.fax(coding));
    let (mut work, row_len) = (setup.work(), image.row_len().unwrap());
    let mut whole = vec![0; row_len * image.height.max(8 * rest.len())];
    let expected = fax::decode(rest, &mut whole, &image, &options, &mut work);

    let mut decoder = fax::Decoder::new(&image, &options, &mut work).unwrap();
    let (rows, end) =
        collect_rows(rest, row_len, sizes, |src, last, row| decoder.push(src, last, row));
    assert_eq!(end.map(|()| summary(decoder.report())), expected.map(summary));
    assert!(end.is_err() || whole.starts_with(&rows));
}

fn packet_rows(setup: &Setup, stream: &[u8], sizes: &mut Sizes) {
    let Some(image) = setup.params.image.map(|image| image.with_stride(0)) else { return };
    let (format, policy) = (setup.entry.rows.unwrap(), setup.params.policy);
    let Ok(mut decoder) = row_decoder::Decoder::new(format, &image, policy) else { return };
    let (mut params, mut whole) = (setup.params, vec![0; image.buffer_len().unwrap()]);
    params.image = Some(image);
    let expected = (setup.entry.decode)(stream, &mut whole, &params, &mut []);

    let row_len = image.row_len().unwrap();
    let (rows, end) =
        collect_rows(stream, row_len, sizes, |src, last, row| decoder.push(src, last, row));
    assert_eq!(end.map(|()| summary(decoder.report())), expected.map(summary));
    assert!(end.is_err() || whole.starts_with(&rows));
}

/// Pushes pieces until the picture ends, and gives its rows.
fn collect_rows(
    mut rest: &[u8],
    row_len: usize,
    sizes: &mut Sizes,
    mut push: impl FnMut(&mut &[u8], bool, &mut [u8]) -> Result<Step, Error>,
) -> (Vec<u8>, Result<(), Error>) {
    let (mut piece, mut row, mut rows) = (&[][..], vec![0; row_len], Vec::new());
    loop {
        match push(&mut piece, rest.is_empty(), &mut row) {
            Ok(Step::Row) => rows.extend(&row),
            Ok(Step::NeedsInput) => piece = sizes.take(&mut rest),
            end => return (rows, end.map(drop)),
        }
    }
}

/// All but the length of the output, which a row decoder does not have.
fn summary(mut report: Report) -> Report {
    report.dst_len = 0;
    report
}
