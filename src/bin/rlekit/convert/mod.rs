//! `rlekit convert`: a picture's pixels in another format, a page at a time.

mod input;
mod names;
mod output;

use crate::cli::{self, Convert};
use crate::failure::{Attempt, Result};
use crate::picture::{Pages, PictureFile, tiff};
use crate::source::{Source, is_standard};
use crate::{format::Format, sink::Sink};
use input::Input;
use output::Output;
use std::{fs::Metadata, path::Path};

pub fn run(args: &Convert) -> Result<()> {
    let format = output_format(args).unwrap_or_else(|problem| cli::misuse(problem));
    let inputs: Vec<_> = args.inputs().iter().filter_map(|path| path.metadata().ok()).collect();
    if args.split { split(args, format, &inputs) } else { join(args, format, &inputs) }
}

/// Writes the pages of all inputs to one file. Only one input is in memory at a time.
fn join(args: &Convert, format: Format, inputs: &[Metadata]) -> Result<()> {
    let mut first = Source::open(&args.inputs()[0])?;
    let mut output = Output::create(args.output(), args, format, &first, inputs)?;
    for (number, path) in args.inputs().iter().enumerate() {
        let mut later = (number > 0).then(|| Source::open(path)).transpose()?;
        with_pages(later.as_mut().unwrap_or(&mut first), path, args, |source, pages| {
            let mut input = Input::new(args, format, source, pages)?;
            if number == 0 {
                let has_several_pages = args.inputs().len() > 1 || input.wanted.len() > 1;
                output.start(input.needs_big_endian(), has_several_pages);
            }
            for index in input.wanted.clone() {
                if let Some(page) = input.read(index)? {
                    input.write(index, page, &mut output)?;
                }
            }
            input.finish();
            Ok(())
        })?;
        later.into_iter().for_each(|later| first.add_position(later.position()));
    }
    output.commit(&first)
}

/// Writes each page of the input to a file of its own.
fn split(args: &Convert, format: Format, inputs: &[Metadata]) -> Result<()> {
    let path = &args.inputs()[0];
    with_pages(&mut Source::open(path)?, path, args, |source, pages| {
        let mut input = Input::new(args, format, source, pages)?;
        let name = |index: usize| names::numbered(args.output(), index + 1, pages.len());
        // A name that is taken stops the work before any file is written.
        for taken in input.wanted.clone().map(name).filter(|name| name.is_file()) {
            Sink::create(&taken, source, inputs, args.force)?;
        }
        let is_big_endian = input.needs_big_endian();
        for index in input.wanted.clone() {
            let Some(page) = input.read(index)? else { continue };
            let mut output = Output::create(&name(index), args, format, source, inputs)?;
            output.start(is_big_endian, false);
            input.write(index, page, &mut output)?;
            output.commit(source)?;
        }
        input.finish();
        Ok(())
    })
}

fn with_pages(
    source: &mut Source,
    path: &Path,
    args: &Convert,
    work: impl FnOnce(&Source, &Pages) -> Result<()>,
) -> Result<()> {
    let bytes = source.read_all()?;
    let file = PictureFile::open(&bytes, path).map_err(|cause| source.fail(cause))?;
    work(source, &file.pages(args.thumbnails).map_err(|cause| source.fail(cause))?)
}

/// The format that the arguments ask for, if they do not contradict each other.
fn output_format(args: &Convert) -> Attempt<Format> {
    if args.inputs().is_empty() {
        return Err("convert needs an INPUT and an OUTPUT".into());
    }
    let named = args.to.as_deref().map_or(Format::of_path(args.output()), Format::of_suffix);
    let choice = "end OUTPUT in .png, .tif, .pbm, .pgm, .ppm, .pam, .pnm or .rlk, or use --to";
    let format = named.ok_or(format!("which format? To name one, {choice}"))?;
    if matches!(format, Format::Bmp | Format::Tga | Format::Foreign(_)) {
        return Err(format!("convert does not write {}; {choice}", format.name()));
    }
    let has_several = args.inputs().len() > 1;
    if has_several && (args.split || args.page.is_some()) {
        return Err("--split and --page take one INPUT".into());
    } else if has_several && format == Format::Png {
        return Err("a PNG holds one page, so it takes one INPUT".into());
    } else if args.split && is_standard(args.output()) {
        return Err("--split writes files, so OUTPUT must be a name".into());
    } else if args.dpi.is_some() && !matches!(format, Format::Png | Format::Tiff) {
        return Err(format!("--dpi is for PNG and TIFF, and not for {}", format.name()));
    }
    let Some(coding) = args.codec else { return Ok(format) };
    match format {
        Format::Tiff if tiff::takes(coding) => Ok(format),
        Format::Tiff => Err(format!(
            "TIFF takes g4, g3, g3-2d, mh, packbits, deflate or stored, and not {}",
            coding.name()
        )),
        Format::Frame if coding.entry().is_some_and(|entry| entry.codec.is_some()) => Ok(format),
        Format::Frame => Err(format!("a frame does not take {}", coding.name())),
        _ => Err(format!("-c is for TIFF and frames, and not for {}", format.name())),
    }
}
