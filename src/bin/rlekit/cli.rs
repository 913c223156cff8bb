//! The command line.

use crate::failure::{Failure, Result, Verbosity};
use crate::picture::{Resolution, tiff::Coding};
use crate::raw::{self, Bare};
use crate::{source::is_standard, text};
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::parser::ValueSource;
use clap::{Args, CommandFactory, FromArgMatches, Parser, Subcommand, ValueHint};
use rlekit::internals::{Entry, TABLE};
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  rlekit compress scan.pgm                    write scan.pgm.rlk, and keep scan.pgm
  rlekit decompress scan.pgm.rlk -o copy.pgm
  tar -I rlekit -cf pages.tar.rlk pages       with no command, it works like gzip
  rlekit convert scan.png scan.tif -c g4      change a picture's format
  rlekit info scan.pgm.rlk                    describe a frame, and verify it
  rlekit compare scan.pgm logo.png            which codec suits this data?
  rlekit decompress --raw -c g4 --width 1728 strip.g4 -o pixels";

const CONVERT_EXAMPLES: &str = "\
Examples:
  rlekit convert scan.png scan.tif -c g4
  rlekit convert fax.tif second.png --page 2
  rlekit convert cover.png scan.tif all.tif --dpi 300
  rlekit convert scan.tif page-%03d.png --split
  rlekit convert damaged.tif whole.tif --salvage
  rlekit convert logo.bmp - --to ppm | pnmscale 2";

/// Run-length compression for pictures and other data
#[derive(Parser)]
#[command(name = "rlekit", version, after_help = EXAMPLES)]
#[command(override_usage = "rlekit <COMMAND> ...\n       rlekit [-d] [OPTIONS] [INPUT]...")]
struct Cli {
    #[command(subcommand)]
    command: Option<Command>,
    /// Decompress instead of compressing
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Print errors only, and no warnings or progress
    #[arg(short, long, global = true, overrides_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Also print the sizes of each input and output
    #[arg(short, long, global = true, overrides_with = "quiet", display_order = 100)]
    verbose: bool,
    #[command(flatten)]
    transfer: Transfer,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress files into checked frames, or with --raw into a codec's bare bytes
    #[command(after_help = EXAMPLES)]
    Compress(Transfer),
    /// Restore files
    #[command(after_help = EXAMPLES)]
    Decompress(Transfer),
    /// Write a picture in another format, and say what that format cannot keep
    #[command(after_help = CONVERT_EXAMPLES)]
    #[command(override_usage = "rlekit convert [OPTIONS] <INPUT>... <OUTPUT>")]
    Convert(Convert),
    /// Describe frames and TIFF files, and verify all their data
    Info {
        /// The frames or TIFF files; '-' is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        threads: Threads,
    },
    /// Show the size and speed of each codec that applies to your files
    Compare {
        /// Pictures that convert reads, or any other files
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print JSON instead of tables
        #[arg(long)]
        json: bool,
    },
    /// Write the man pages, and the completions for bash, zsh and fish
    Manuals {
        /// Gets the folders that a prefix's "share" has for them
        #[arg(value_hint = ValueHint::DirPath)]
        folder: PathBuf,
    },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Way {
    Compress,
    Decompress,
}

#[derive(Args)]
pub struct Transfer {
    /// The files, which are never removed; '-' is standard input
    #[arg(value_name = "INPUT", default_value = "-")]
    pub inputs: Vec<PathBuf>,
    /// Where to write; '-' is standard output [default: INPUT with .rlk added or removed]
    #[arg(short, long)]
    pub output: Option<PathBuf>,
    /// Write to standard output, as -o - does
    #[arg(long, alias = "to-stdout", conflicts_with = "output")]
    stdout: bool,
    /// The codec [default: chosen for the data; a frame names its own]
    #[arg(short, long, value_parser = codec_parser())]
    pub codec: Option<&'static Entry>,
    /// Write version 1 of raster, which is larger, for readers of release 1.0
    #[arg(long)]
    pub raster_v1: bool,
    /// Overwrite an existing file, and allow compressed data on a terminal
    #[arg(short, long)]
    pub force: bool,
    #[command(flatten)]
    pub threads: Threads,
    /// Use the codec's bare bytes, with no frame and no checksum
    #[arg(long, requires = "codec")]
    pub raw: bool,
    #[command(flatten)]
    pub bare: Bare,
}

#[derive(Args)]
pub struct Convert {
    /// Each INPUT, then the OUTPUT. An input is a PNG, TIFF, BMP, TGA, PBM, PGM, PPM, PAM or fax, or a
    /// frame of one. The output's suffix names its format, unless --to does. '-' is standard input or output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The format to write
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    #[arg(value_parser = ["png", "tif", "tiff", "pbm", "pgm", "ppm", "pam", "pnm", "rlk"])]
    pub to: Option<String>,
    /// For TIFF: g4, g3, g3-2d, mh, packbits, deflate or stored [default: g4 for 1-bit pages, else packbits].
    /// For a frame: as in compress
    #[arg(short, long, value_parser = coding_parser(), hide_possible_values = true)]
    pub codec: Option<Coding>,
    /// Write version 1 of raster, which is larger, for readers of release 1.0
    #[arg(long)]
    pub raster_v1: bool,
    /// Take only this page, counted from 1 [default: all]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub page: Option<usize>,
    /// Write a file for each page; its number replaces %d or %03d in OUTPUT, or goes before the suffix
    #[arg(long)]
    pub split: bool,
    /// Take a TIFF's thumbnails and masks as pages too
    #[arg(long)]
    pub thumbnails: bool,
    /// The resolution of pages that have none: 300, or 204x196 for across and down
    #[arg(long, value_name = "N[xN]", value_parser = parse_dpi)]
    pub dpi: Option<Resolution>,
    /// Overwrite an existing file, and allow output on a terminal
    #[arg(short, long)]
    pub force: bool,
    #[command(flatten)]
    pub threads: Threads,
    /// Refuse irregular input instead of repairing it
    #[arg(long)]
    pub strict: bool,
    /// Keep what can be decoded of damaged input, and say what is lost
    #[arg(long, conflicts_with = "strict")]
    pub salvage: bool,
}

#[derive(Args, Clone, Copy)]
pub struct Threads {
    /// Threads for a frame's blocks; the output does not depend on it [default, or 0: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(0..=1024))]
    threads: Option<usize>,
}

pub fn definition() -> clap::Command {
    Cli::command()
}

/// What to do, and how much to say about it. Exits if the command line is wrong.
pub fn parse() -> (Command, Verbosity) {
    if std::env::args_os().len() == 1 && io::stdout().is_terminal() {
        eprint!("{}", definition().render_help());
        std::process::exit(2);
    }
    let matches =
        definition().try_get_matches().unwrap_or_else(|error| with_tip(escaped(error)).exit());
    let cli = Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let verbosity = match (cli.quiet, cli.verbose) {
        (true, _) => Verbosity::Quiet,
        (_, true) => Verbosity::Verbose,
        _ => Verbosity::Normal,
    };
    let Some(command) = cli.command else {
        let first = &cli.transfer.inputs[0];
        // A mistyped command must not get the files after it compressed.
        let is_word = first.to_str().is_some_and(|name| name.chars().all(char::is_alphabetic));
        if is_word && first.symlink_metadata().is_err() {
            misuse(format!("'{}' is neither a command nor a file", first.display()));
        }
        let command = if cli.decompress { Command::Decompress } else { Command::Compress };
        return (command(cli.transfer), verbosity);
    };
    let is_given = |id| matches.value_source(id) == Some(ValueSource::CommandLine);
    let tool = definition();
    if tool.get_arguments().any(|arg| !arg.is_global_set() && is_given(arg.get_id().as_str())) {
        misuse("only -q and -v may come before a command");
    }
    (command, verbosity)
}

/// Exits with a usage error.
pub fn misuse(problem: impl std::fmt::Display) -> ! {
    definition().error(ErrorKind::ArgumentConflict, text::escape(&problem.to_string())).exit()
}

/// An error quotes the arguments, so it is made anew from ones whose control characters are escaped.
fn escaped(error: clap::Error) -> clap::Error {
    let args = std::env::args_os().map(|arg| text::escape(&arg.to_string_lossy()));
    definition().try_get_matches_from(args).err().unwrap_or(error)
}

/// Explains the one habit from gzip that does not carry over.
fn with_tip(mut error: clap::Error) -> clap::Error {
    let about_codec = error
        .get(ContextKind::InvalidArg)
        .is_some_and(|arg| arg.to_string().starts_with("--codec"));
    // `convert` has no --stdout. It is the only command whose -c takes deflate.
    let is_convert = matches!(error.get(ContextKind::ValidValue),
        Some(ContextValue::Strings(names)) if names.iter().any(|name| name == Coding::Deflate.name()));
    if about_codec && !is_convert && error.kind() == ErrorKind::InvalidValue {
        let tip = "-c names a codec; what gzip calls -c is --stdout";
        error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
    }
    error
}

fn codec_parser() -> impl TypedValueParser<Value = &'static Entry> {
    PossibleValuesParser::new(TABLE.iter().map(|entry| entry.name))
        .try_map(|name| TABLE.iter().find(|entry| entry.name == name).ok_or("unknown codec"))
}

fn coding_parser() -> impl TypedValueParser<Value = Coding> {
    let names = TABLE.iter().map(|entry| entry.name).chain([Coding::Deflate.name()]);
    PossibleValuesParser::new(names).map(|name| {
        TABLE.iter().find(|entry| entry.name == name).map_or(Coding::Deflate, Coding::Ours)
    })
}

fn parse_dpi(text: &str) -> std::result::Result<Resolution, &'static str> {
    let (across, down) = text.split_once(['x', 'X']).unwrap_or((text, text));
    let dots = |text: &str| text.parse().ok().filter(|dots| (1.0..=100_000.0).contains(dots));
    let resolution =
        dots(across).zip(dots(down)).and_then(|both| Resolution::new(both.into(), true));
    resolution.ok_or("give a number from 1 to 100000, or two as in 204x196")
}

impl Convert {
    pub fn inputs(&self) -> &[PathBuf] {
        &self.files[..self.files.len() - 1]
    }

    pub fn output(&self) -> &Path {
        &self.files[self.files.len() - 1]
    }
}

impl Threads {
    pub fn count(self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, Into::into);
        self.threads.filter(|&count| count > 0).unwrap_or_else(cores)
    }
}

impl Transfer {
    /// Exits with a usage error if the arguments contradict each other.
    pub fn check(&self, way: Way) {
        let joins_outputs = self.output().is_some_and(|path| self.raw || !is_standard(path));
        let problem = match self.codec {
            _ if joins_outputs && self.inputs.len() > 1 => Some(format!(
                "{} takes one INPUT",
                if self.stdout { "--raw --stdout" } else { "-o" }
            )),
            Some(codec) if self.raw => raw::misuse(codec, &self.bare, way == Way::Decompress),
            Some(codec) if codec.codec.is_none() => Some(format!("{} needs --raw", codec.name)),
            _ => None,
        };
        if let Some(problem) = problem {
            misuse(problem);
        }
    }

    /// The output that goes with `input`. Bare bytes take the codec's name as their suffix.
    pub fn output_for(&self, input: &Path, way: Way) -> Result<PathBuf> {
        let suffix = self.codec.filter(|_| self.raw).map_or("rlk", |codec| codec.name);
        match (self.output(), way) {
            (Some(output), _) => Ok(output.into()),
            _ if is_standard(input) => Ok(input.into()),
            (None, Way::Compress) => {
                let mut name = input.as_os_str().to_owned();
                name.push(format!(".{suffix}"));
                Ok(name.into())
            }
            _ if input.extension().is_some_and(|found| found == suffix) => {
                Ok(Path::new(".").join(input.with_extension("")))
            }
            _ => Err(Failure::new(
                input.display(),
                format!("does not end in .{suffix}; name the output with -o"),
            )),
        }
    }

    fn output(&self) -> Option<&Path> {
        if self.stdout { Some(Path::new("-")) } else { self.output.as_deref() }
    }
}
