//! Reads a bare fax stream, whose format has to be guessed.

use super::limits;
use super::model::{Picture, checked_len};
use crate::{failure::Attempt, fax_rows::FaxRows, memory::zeros, text};
use rlekit::fax::{self, Align, Coding, Confidence, Guess, Options};
use rlekit::{Image, Policy};

/// The mark of the header that DigiFAX, and Ghostscript after it, puts before a page.
const DIGIFAX: &[u8] = b"\0PC Research, Inc";
const DIGIFAX_LEN: usize = 64;

/// Where each page starts. Only DigiFAX headers tell pages apart.
pub fn starts(file: &[u8]) -> Attempt<Vec<usize>> {
    let mut starts = vec![0];
    if file.starts_with(DIGIFAX) {
        for at in (1..file.len()).filter(|&at| file[at..].starts_with(DIGIFAX)) {
            starts.push(at);
            limits::check_pages(starts.len())?;
        }
    }
    Ok(starts)
}

/// What follows the DigiFAX header, if there is one.
pub fn stream(file: &[u8]) -> &[u8] {
    if file.starts_with(DIGIFAX) { file.get(DIGIFAX_LEN..).unwrap_or_default() } else { file }
}

pub fn guess(file: &[u8]) -> Option<Guess> {
    fax::guess(stream(file), &mut vec![0; fax::GUESS_WORK_SIZE]).ok()
}

pub fn read(file: &[u8], policy: Policy) -> Attempt<Picture> {
    let guess = guess(file).ok_or("it is no fax")?;
    let (src, mut image) = (stream(file), Image::bilevel(guess.width, 0));
    let found = findings(&guess, src.len() < file.len());
    let mut work = zeros(fax::work_size(&image).map_err(text::cause)?)?;
    let salvaging = guess.options.with_policy(Policy::Salvage);
    image.height = fax::count_rows(src, &image, &salvaging, &mut work).map_err(text::cause)?;
    let (mut data, row_len) = (zeros(checked_len(&image, file.len())?)?, guess.width.div_ceil(8));

    let unknown_height = Image::bilevel(guess.width, 0);
    let options = guess.options.with_policy(policy);
    let mut rows = FaxRows::new(src, &unknown_height, &options, &mut work).map_err(text::cause)?;
    let advise = |cause| text::with_salvage_advice(format!("{found}: {cause}"), policy);
    let (mut row, mut height) = (zeros(row_len)?, 0);
    while rows.next(&mut row).map_err(advise)? {
        let room =
            data.chunks_mut(row_len).nth(height).ok_or("it is too damaged to count its rows")?;
        room.copy_from_slice(&row);
        height += 1;
    }
    data.truncate(height * row_len);
    let (report, mut picture) =
        (rows.report(), Picture::new(Image::bilevel(guess.width, height), data));
    picture.warnings.push(found);
    if !report.repairs.is_empty() {
        picture.repairs.push(text::repairs(&report, 0));
    }
    if src.get(report.src_used..).is_some_and(|rest| self::guess(rest).is_some()) {
        picture.dropped.push("the pages after the first".into());
    }
    Ok(picture)
}

fn findings(guess: &Guess, has_header: bool) -> String {
    let sureness = match guess.confidence {
        Confidence::High => "",
        Confidence::Medium => ", as far as it is sound",
        _ => ", though it is too short to be sure",
    };
    format!(
        "read as a fax stream{}{sureness}: {}, {}{} pixels wide",
        if has_header { " after a DigiFAX header" } else { "" },
        format(&guess.options),
        if guess.is_least_width { "at least " } else { "" },
        guess.width,
    )
}

/// `T.4 2D, low bit first`.
pub fn format(options: &Options) -> String {
    let coding = match options.coding {
        Coding::Mh => "Modified Huffman",
        Coding::G3 => "T.4 1D",
        Coding::G3TwoD => "T.4 2D",
        _ => "T.6",
    };
    let padding = match options.align {
        Align::Byte => ", rows padded to bytes",
        Align::Word => ", rows padded to 16 bits",
        _ => "",
    };
    format!("{coding}, {} bit first{padding}", if options.lsb_first { "low" } else { "high" })
}
