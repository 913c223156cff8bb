//! `rlekit compress` and `rlekit decompress`, for one file.

use crate::cli::{Transfer, Way};
use crate::{choose::Wish, failure::Result, frames, raw, sink::Sink, source::Source};
use std::{fs::Metadata, path::Path};

/// `inputs` are all the files of the command line.
pub fn run(input: &Path, inputs: &[Metadata], args: &Transfer, way: Way) -> Result<()> {
    let mut source = Source::open(input)?;
    if way == Way::Decompress && source.is_terminal() && !args.force {
        return Err(source.fail("is a terminal; name a file, or use -f to type compressed data"));
    }
    let mut sink = Sink::create(&args.output_for(input, way)?, &source, inputs, args.force)?;
    if way == Way::Compress && sink.is_terminal() && !args.force {
        return Err(sink.fail("is a terminal; redirect it, or use -f to see compressed data"));
    }
    let (threads, wish) =
        (args.threads.count(), Wish { codec: args.codec, raster_v1: args.raster_v1 });
    match (way, args.codec.filter(|_| args.raw)) {
        (Way::Compress, Some(codec)) => {
            raw::compress(&mut source, &mut sink, codec, &args.bare, args.raster_v1)?
        }
        (Way::Decompress, Some(codec)) => {
            raw::decompress(&mut source, &mut sink, codec, &args.bare)?
        }
        (Way::Compress, None) => frames::compress(&mut source, &mut sink, wish, threads)?,
        (Way::Decompress, None) => {
            frames::decompress(&mut source, threads, |_, data| sink.write(data))?;
        }
    }
    // Warn of a misleading suffix only if the user gave the output's name. A derived name merely
    // restores the name that the file had before it was compressed.
    let remark = sink.broken_promise().filter(|_| args.output.is_some());
    sink.commit(&source)?;
    if let Some(remark) = remark {
        source.warn(format!("{remark}; `rlekit convert` changes a picture's format"));
    }
    Ok(())
}
