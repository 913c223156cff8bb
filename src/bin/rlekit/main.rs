//! The `rlekit` command.

#![deny(unsafe_code)]

mod choose;
mod cli;
mod compare;
mod failure;
mod frames;
mod info;
mod ordered;
mod pieces;
mod pnm;
mod raw;
mod sink;
mod source;
mod text;

use clap::Parser;
use cli::{Cli, Command, Transfer, Way};
use failure::{Failure, Result};
use sink::Sink;
use source::Source;
use std::{fs::Metadata, path::Path, path::PathBuf, process::ExitCode};

fn main() -> ExitCode {
    match Cli::parse().command {
        Command::Compress(args) => transfer_all(&args, Way::Compress),
        Command::Decompress(args) => transfer_all(&args, Way::Decompress),
        Command::Info { files, threads } => {
            each_file(&files, |path| info::describe(path, threads.count()))
        }
        Command::Compare { files, json } => {
            let mut printer = compare::Printer::new(json);
            let status = each_file(&files, |path| printer.add(compare::measure(path)?));
            printer.finish().map_or_else(Failure::report, |()| status)
        }
    }
}

/// Goes on after a file fails, as gzip does, and fails at the end.
fn each_file(paths: &[PathBuf], mut work: impl FnMut(&Path) -> Result<()>) -> ExitCode {
    paths.iter().fold(ExitCode::SUCCESS, |status, path| {
        work(path).map_or_else(Failure::report, |()| status)
    })
}

fn transfer_all(args: &Transfer, way: Way) -> ExitCode {
    args.check(way);
    sink::clean_up_on_signals();
    let inputs: Vec<_> = args.inputs.iter().filter_map(|input| input.metadata().ok()).collect();
    each_file(&args.inputs, |input| transfer(input, &inputs, args, way))
}

fn transfer(input: &Path, inputs: &[Metadata], args: &Transfer, way: Way) -> Result<()> {
    let mut source = Source::open(input)?;
    if way == Way::Decompress && source.is_terminal() && !args.force {
        return Err(source.fail("is a terminal; name a file, or use -f to type compressed data"));
    }
    let mut sink = Sink::create(&args.output_for(input, way)?, &source, inputs, args.force)?;
    if way == Way::Compress && sink.is_terminal() && !args.force {
        return Err(sink.fail("is a terminal; redirect it, or use -f to see compressed data"));
    }
    let threads = args.threads.count();
    match (way, args.codec.filter(|_| args.raw)) {
        (Way::Compress, Some(codec)) => {
            sink.write(&raw::compress(&mut source, codec, &args.bare)?)?
        }
        (Way::Decompress, Some(codec)) => {
            sink.write(&raw::decompress(&mut source, codec, &args.bare)?)?
        }
        (Way::Compress, None) => frames::compress(&mut source, &mut sink, args.codec, threads)?,
        (Way::Decompress, None) => {
            frames::decompress(&mut source, threads, |_, data| sink.write(data))?;
        }
    }
    sink.commit()
}
