//! The `rlekit` command.

#![deny(unsafe_code)]

mod choose;
mod cli;
mod compare;
mod convert;
mod failure;
mod fax_rows;
mod format;
mod frames;
mod info;
mod manuals;
mod memory;
mod picture;
mod pieces;
mod pnm;
mod raw;
mod signals;
mod sink;
mod source;
mod text;
mod transfer;

use cli::{Command, Transfer, Way};
use failure::{Failure, Result};
use std::{path::Path, path::PathBuf, process::ExitCode};

fn main() -> ExitCode {
    let (command, verbosity) = cli::parse();
    verbosity.set();
    let status = |result: Result<()>| result.map_or_else(Failure::report, |()| ExitCode::SUCCESS);
    match command {
        Command::Compress(args) => transfer_all(&args, Way::Compress),
        Command::Decompress(args) => transfer_all(&args, Way::Decompress),
        Command::Convert(args) => status(convert::run(&args)),
        Command::Info { files, threads } => {
            each_file(&files, |path| info::describe(path, threads.count()))
        }
        Command::Compare { files, json } => {
            let mut printer = compare::Printer::new(json);
            let status = each_file(&files, |path| printer.add(compare::measure(path)?));
            printer.finish().map_or_else(Failure::report, |()| status)
        }
        Command::Manuals { folder } => status(manuals::write(&folder)),
    }
}

/// Runs `work` on every file, even after one fails, as gzip does. The exit code reports any failure.
fn each_file(paths: &[PathBuf], mut work: impl FnMut(&Path) -> Result<()>) -> ExitCode {
    paths.iter().fold(ExitCode::SUCCESS, |status, path| {
        work(path).map_or_else(Failure::report, |()| status)
    })
}

fn transfer_all(args: &Transfer, way: Way) -> ExitCode {
    args.check(way);
    let inputs: Vec<_> = args.inputs.iter().filter_map(|input| input.metadata().ok()).collect();
    each_file(&args.inputs, |input| transfer::run(input, &inputs, args, way))
}
