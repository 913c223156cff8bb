//! Wording that several commands share.

use crate::failure::{Failure, Result};
use indicatif::HumanCount;
use rlekit::frame::{self, Codec};
use rlekit::internals::{Entry, Params};
use rlekit::{Error, Image, Policy, Repairs, Report, bwt, fax};
use std::{fmt::Display, io, io::Write};

/// The library's error, for someone who passed no pointers.
pub fn cause(error: Error) -> String {
    match error {
        Error::BadArgument => "the format cannot hold such pixels".into(),
        Error::Limit => {
            format!("its size passes the {} that can be addressed", bytes(isize::MAX as usize))
        }
        _ => error.to_string(),
    }
}

/// What is wrong with a frame, in words.
pub fn frame_cause(error: Error) -> String {
    match error {
        Error::Limit => format!(
            "a header passes the format's limits of {} a block and {} a row",
            bytes(frame::MAX_BLOCK_LEN),
            count(frame::MAX_WIDTH as u64, "pixel")
        ),
        _ => error.to_string(),
    }
}

/// Why `entry` does not take the data that `params` describes.
pub fn refusal(entry: &Entry, params: &Params, error: Error) -> String {
    let Some(image) = params.image.filter(|_| !sorts(entry)) else {
        return match error {
            Error::Limit if sorts(entry) => too_long_to_sort(entry, &bytes(params.len)),
            _ => format!("{} cannot code this data: {}", entry.name, cause(error)),
        };
    };
    let cause = match (error, entry.codec) {
        (Error::Limit, _) if entry.is_fax() && image.width > fax::MAX_WIDTH => {
            too_wide(image.width, fax::MAX_WIDTH)
        }
        (Error::Limit, Some(Codec::Dicom)) => "its segments would start past 4 GiB".into(),
        (Error::BadArgument, _) => format!("it needs {}", entry.takes),
        _ => cause(error),
    };
    format!("{} cannot code this picture ({}): {cause}", entry.name, samples(&image))
}

/// Whether the codec sorts its input, and so has the limit of [`bwt::MAX_LEN`].
pub fn sorts(entry: &Entry) -> bool {
    let work_size = |len| (entry.work_size)(&Params::new(len, None));
    work_size(bwt::MAX_LEN).is_ok() && work_size(bwt::MAX_LEN + 1) == Err(Error::Limit)
}

pub fn too_long_to_sort(entry: &Entry, size: &str) -> String {
    let limit = bytes(bwt::MAX_LEN);
    format!(
        "with --raw, {} takes at most {limit}, and this is {size}; a frame has no limit",
        entry.name
    )
}

pub fn too_wide(width: usize, limit: usize) -> String {
    format!(
        "it is {} wide, and the limit is {}",
        count(width as u64, "pixel"),
        HumanCount(limit as u64)
    )
}

/// What a decoder repaired, in a stream that has `top` rows of its picture above it.
pub fn repairs(report: &Report, top: usize) -> String {
    let has_rows = report.rows > 0;
    let end = if has_rows {
        format!("after {}", count((top + report.rows) as u64, "row"))
    } else {
        "early".into()
    };
    let kinds = [
        (Repairs::SHORT, format!("the data ends {end}")),
        (Repairs::DAMAGED_ROW, count(report.damaged_rows as u64, "damaged row")),
        (Repairs::SALVAGED, "what is lost is filled in".into()),
        (Repairs::MISSING_END, "no end mark".into()),
        (Repairs::CLIPPED, "runs cut at the edge".into()),
        (Repairs::CROSSED_ROW, "packets that cross rows".into()),
        (Repairs::FRAMING, "irregular marks or padding".into()),
    ];
    let found = kinds.into_iter().filter(|(kind, _)| report.repairs.contains(*kind));
    let found: Vec<_> = found.map(|(_, words)| words).collect();
    let first = report.first_damage().map_or(String::new(), |at| match has_rows {
        true => format!("; the first loss is in {}", place(top + at.row, at.offset)),
        false => format!("; the first loss is near byte {}", at.offset),
    });
    let places = count(report.repair_count.max(1) as u64, "place");
    format!("repaired in {places}: {}{first}", found.join(", "))
}

/// A row, which counts from 0 here and from 1 for the user, and an offset in its stream.
pub fn place(row: usize, offset: usize) -> String {
    format!("row {}, near byte {offset}", row + 1)
}

/// Adds advice to the cause of a decoder's error, if it has not been taken yet.
pub fn with_salvage_advice(cause: impl Display, policy: Policy) -> String {
    match policy {
        Policy::Repair => format!("{cause}; --salvage keeps what can be decoded"),
        _ => cause.to_string(),
    }
}

pub fn shape(image: &Image) -> String {
    format!("{} x {}, {}", image.width, image.height, samples(image))
}

fn samples(image: &Image) -> String {
    format!("{} of {}", count(image.channels.into(), "channel"), count(image.bits.into(), "bit"))
}

/// `1 block`, `1,200 blocks`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", HumanCount(number), if number == 1 { "" } else { "s" })
}

pub fn bytes(len: usize) -> String {
    count(len as u64, "byte")
}

pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

/// Lines up cells in columns; those in `left` keep to the left, and the others to the right.
pub fn table(rows: &[Vec<String>], left: &[usize]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let widths: Vec<_> = (0..rows.first().map_or(0, Vec::len)).map(width).collect();
    let cell = |(column, cell): (usize, &String)| {
        let width = widths[column];
        if left.contains(&column) {
            format!("  {cell:<width$}")
        } else {
            format!("  {cell:>width$}")
        }
    };
    let line = |row: &Vec<String>| {
        row.iter().enumerate().map(cell).collect::<String>().trim_end().to_owned() + "\n"
    };
    rows.iter().map(line).collect()
}

/// Whether a terminal would act on it: a control character, or one that breaks or turns a line.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Makes words from a file or its name safe to show, with `\n` or `\u{1b}` for a control character.
pub fn escape(words: &str) -> String {
    let mut escaped = String::with_capacity(words.len());
    for character in words.chars() {
        if is_control(character) {
            escaped.extend(character.escape_default());
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Writes to standard output without the panic of `print!` on a closed pipe.
pub fn print(text: &str) -> Result<()> {
    io::stdout()
        .write_all(text.as_bytes())
        .map_err(|error| Failure::writing("standard output", error))
}
