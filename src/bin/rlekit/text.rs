//! Wording that several commands share.

use crate::failure::{Failure, Result};
use rlekit::internals::Entry;
use rlekit::{Error, Image};
use std::io::{self, Write};

/// The library's error, for someone who passed no pointers.
pub fn cause(error: Error) -> String {
    match error {
        Error::BadArgument => "the format cannot hold such pixels".into(),
        _ => error.to_string(),
    }
}

/// Why `entry` did not encode something.
pub fn refusal(entry: &Entry, image: Option<&Image>, cause: &str) -> String {
    let cause = match image {
        Some(image) if entry.is_fax() && image.bits != 1 => "it needs 1-bit pixels",
        Some(image) if entry.name == "bmp-rle4" && (image.channels, image.bits) == (1, 8) => {
            "it needs pixels below 16"
        }
        _ => cause,
    };
    let what =
        image.map_or("this data".into(), |image| format!("this picture ({})", samples(image)));
    format!("{} cannot code {what}: {cause}", entry.name)
}

pub fn shape(image: &Image) -> String {
    format!("{} x {}, {}", image.width, image.height, samples(image))
}

fn samples(image: &Image) -> String {
    format!("{} of {}", count(image.channels.into(), "channel"), count(image.bits.into(), "bit"))
}

/// `1 block`, `1,200 blocks`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(number), if number == 1 { "" } else { "s" })
}

pub fn percent(part: u64, whole: u64) -> String {
    if whole == 0 { "-".into() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}

/// Lines up cells in columns; those in `left` keep to the left, and the others to the right.
pub fn table(rows: &[Vec<String>], left: &[usize]) -> String {
    let width =
        |column: usize| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0);
    let cell = |(column, cell): (usize, &String)| {
        let width = width(column);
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

/// Writes to standard output without the panic of `print!` on a closed pipe.
pub fn print(text: &str) -> Result<()> {
    io::stdout()
        .write_all(text.as_bytes())
        .map_err(|error| Failure::writing("standard output", error))
}
