//! The command line.

use crate::failure::{Failure, Result};
use crate::source::is_standard;
use clap::builder::{PossibleValuesParser, RangedU64ValueParser, TypedValueParser};
use clap::{Args, CommandFactory, Parser, Subcommand, error::ErrorKind};
use rlekit::internals::{Entry, TABLE};
use std::path::{Path, PathBuf};

const EXAMPLES: &str = "\
Examples:
  rlekit compress scan.pgm                    write scan.pgm.rlk, and keep scan.pgm
  rlekit decompress scan.pgm.rlk -o copy.pgm
  tar c pages | rlekit compress -c mespotine > pages.tar.rlk
  rlekit info scan.pgm.rlk                    describe a frame, and verify it
  rlekit compare scan.pgm logo.png            which codec suits this data?
  rlekit decompress --raw -c g4 --width 1728 strip.g4 -o pixels";

/// Run-length compression for pictures and other data.
#[derive(Parser)]
#[command(name = "rlekit", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compress files into checked frames, or with --raw into a codec's bare bytes
    #[command(after_help = EXAMPLES)]
    Compress(Transfer),
    /// Restore files
    #[command(after_help = EXAMPLES)]
    Decompress(Transfer),
    /// Describe frames, and verify all their data
    Info {
        /// The frames; '-' is standard input
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        threads: Threads,
    },
    /// Show the size and speed of each codec that applies to your files
    Compare {
        /// PBM, PGM, PPM, PAM or PNG pictures, or any other files
        #[arg(required = true, value_name = "FILE")]
        files: Vec<PathBuf>,
        /// Print JSON instead of tables
        #[arg(long)]
        json: bool,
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
    output: Option<PathBuf>,
    /// The codec [default: chosen for the data; a frame names its own]
    #[arg(short, long, value_parser = codec_parser())]
    pub codec: Option<&'static Entry>,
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

#[derive(Args, Clone, Copy)]
pub struct Threads {
    /// Threads for a frame's blocks; the output does not depend on it [default, or 0: all cores]
    #[arg(short = 'T', long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(0..=1024))]
    threads: Option<usize>,
}

/// What a codec's bare bytes do not say.
#[derive(Args)]
#[group(requires = "raw", multiple = true)]
#[command(next_help_heading = "With --raw")]
pub struct Bare {
    /// Pixels in a row; for pcx, its bytes, all planes together
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub width: Option<usize>,
    /// Rows [default: as many as the pixels or the fax stream hold]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    pub height: Option<usize>,
    /// Samples in a pixel; for tga, its bytes [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub channels: Option<u32>,
    /// Bytes in a sample, lowest first [default: 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=255))]
    pub sample_bytes: Option<u32>,
    /// Pixels are single bits, packed high bit first, as they always are for fax
    #[arg(long, conflicts_with_all = ["channels", "sample_bytes"])]
    pub bilevel: bool,
    /// The bytes expected from decompressing
    #[arg(long, value_name = "N")]
    pub size: Option<usize>,
    /// Fax and packbits: coded bytes start at their low bit (TIFF's FillOrder 2)
    #[arg(long)]
    pub lsb_first: bool,
    /// Fax: each row starts a byte (PDF's EncodedByteAlign)
    #[arg(long)]
    pub byte_align: bool,
    /// Fax: each row starts a 16-bit word (with mh, TIFF's Compression 32771)
    #[arg(long, conflicts_with = "byte_align")]
    pub word_align: bool,
    /// Fax: each EOL ends a byte (TIFF's fill bits)
    #[arg(long)]
    pub fill_bits: bool,
    /// Fax: white pixels are 1 instead of black ones (PDF without BlackIs1)
    #[arg(long)]
    pub white_is_1: bool,
    /// Fax: with g3-2d, every K-th row is 1D [default: 2]
    #[arg(short, value_name = "K", value_parser = clap::value_parser!(u32).range(1..))]
    pub k: Option<u32>,
    /// Refuse irregular input instead of repairing it
    #[arg(long)]
    pub strict: bool,
}

fn codec_parser() -> impl TypedValueParser<Value = &'static Entry> {
    PossibleValuesParser::new(TABLE.iter().map(|entry| entry.name))
        .try_map(|name| TABLE.iter().find(|entry| entry.name == name).ok_or("unknown codec"))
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
        let joins_outputs =
            self.output.as_deref().is_some_and(|path| self.raw || !is_standard(path));
        let problem = match self.codec {
            _ if joins_outputs && self.inputs.len() > 1 => Some("-o takes one INPUT".into()),
            Some(codec) if self.raw => crate::raw::misuse(codec, &self.bare, way),
            Some(codec) if codec.codec.is_none() => Some(format!("{} needs --raw", codec.name)),
            _ => None,
        };
        if let Some(problem) = problem {
            Cli::command().error(ErrorKind::ArgumentConflict, problem).exit();
        }
    }

    /// The output that goes with `input`. Bare bytes take the codec's name as their suffix.
    pub fn output_for(&self, input: &Path, way: Way) -> Result<PathBuf> {
        let suffix = self.codec.filter(|_| self.raw).map_or("rlk", |codec| codec.name);
        match (&self.output, way) {
            (Some(output), _) => Ok(output.clone()),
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
}
