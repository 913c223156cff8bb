//! `examples/tiff_recode.c`, on public samples and on files made with libtiff's tools.

use crate::{
    common::{c, data, inputs::Rng, libtiff, run, scratch},
    fax::samples,
};
use rlekit::{Policy, packbits};
use std::{
    fs,
    path::{Path, PathBuf},
    process::{Command, Output},
    sync::OnceLock,
};

const FOR_ANY_PIXELS: [&str; 5] =
    ["none", "packbits", "mespotine:65000", "mod2:40000", "raster:65535"];
const FOR_BILEVEL: [&str; 4] = ["mh", "g3", "g3-2d", "g4"];

/// A folder in which commands run. They are split at spaces.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str) -> Self {
        Self(scratch(&format!("tiff-{name}")))
    }

    pub fn command(&self, program: &Path, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command
    }

    pub fn tool(&self, line: &str) -> String {
        let (program, arguments) = line.split_once(' ').unwrap();
        String::from_utf8_lossy(&run(&mut self.command(program.as_ref(), arguments))).into()
    }

    fn try_recode(&self, arguments: &str) -> Output {
        static PROGRAM: OnceLock<PathBuf> = OnceLock::new();
        let build = || c::compile("examples/tiff_recode.c".as_ref(), &scratch("tiff"), &["-ltiff"]);
        self.command(PROGRAM.get_or_init(build), arguments).output().unwrap()
    }

    /// Gives the warnings.
    fn recode(&self, arguments: &str) -> String {
        let output = self.try_recode(arguments);
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{arguments}: {}: {messages}", output.status);
        messages.into()
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    pub fn write(&self, name: &str, bytes: &[u8]) {
        fs::write(self.0.join(name), bytes).unwrap();
    }

    /// The strips of an uncompressed file, high bit first.
    fn pixels(&self, name: &str) -> Vec<u8> {
        let pages = libtiff::pages(&self.read(name));
        assert!(pages.iter().all(|page| page.compression == 1));
        pages.iter().flat_map(|page| page.pieces.iter().flat_map(|p| in_order(page, p))).collect()
    }

    /// What libtiff decodes, with the file's byte order.
    fn pixels_by_libtiff(&self, name: &str) -> Vec<u8> {
        let order = if self.read(name)[0] == b'M' { "-B" } else { "-L" };
        self.tool(&format!("tiffcp -c none {order} {name} reference.tif"));
        self.pixels("reference.tif")
    }

    /// All that tiffinfo says, but for where things lie and how they are compressed.
    fn tags(&self, name: &str) -> Vec<String> {
        let unstable = ["Directory at", "Compression", "Predictor", "Group 3", "Group 4"];
        let info = self.tool(&format!("tiffinfo -c -z {name}"));
        let is_stable = |line: &&str| !unstable.iter().any(|word| line.contains(word));
        info.lines().filter(is_stable).map(String::from).collect()
    }

    /// Recodes `in.tif` with each codec that suits it and back, and gives the pixels.
    fn there_and_back(&self) -> Vec<u8> {
        self.recode("none in.tif plain.tif");
        let (pixels, tags) = (self.pixels("plain.tif"), self.tags("plain.tif"));
        let is_bilevel = libtiff::pages(&self.read("in.tif")).iter().all(|p| p.image.bits == 1);
        for codec in FOR_ANY_PIXELS.iter().chain(FOR_BILEVEL.iter().filter(|_| is_bilevel)) {
            self.recode(&format!("{codec} in.tif there.tif"));
            let from = if codec.contains(':') { format!("--from {codec}") } else { String::new() };
            let warnings = self.recode(&format!("{from} none there.tif back.tif"));
            assert!(!warnings.contains("tiff_recode"), "{codec}: {warnings}");
            assert!(self.pixels("back.tif") == pixels, "{codec}");
            assert_eq!(self.tags("back.tif"), tags, "{codec}");
            if from.is_empty() {
                assert!(self.pixels_by_libtiff("there.tif") == pixels, "libtiff on {codec}");
            }
        }
        pixels
    }

    /// Makes a 61 x 50 page with raw2tiff, from `len` bytes for each pixel.
    pub fn make_page(&self, name: &str, len: usize, format: &str) {
        self.write("raw", &Rng(len as u64).mixed(61 * 50 * len));
        self.tool(&format!("raw2tiff -w 61 -l 50 -r 16 -M -c none {format} raw {name}"));
    }

    pub fn make_bilevel_page(&self, name: &str) {
        let pixels = Rng(1).runs(8 * 50, 3, 6);
        self.write("page.pbm", &[b"P4\n64 50\n", &pixels[..]].concat());
        self.tool(&format!("ppm2tiff -r 16 -c none page.pbm {name}"));
    }

    /// Checks that the command fails with this message, and changes no file.
    fn assert_refused(&self, arguments: &str, message: &str) {
        let files = || {
            let paths = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path());
            std::collections::BTreeMap::from_iter(
                paths.map(|path| (path.clone(), fs::read(path).ok())),
            )
        };
        let (before, output) = (files(), self.try_recode(arguments));
        let messages = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(1), "{arguments}: {messages}");
        assert!(messages.contains(message), "{arguments}: {messages}");
        assert!(files() == before, "{arguments}");
    }
}

pub fn in_order(page: &libtiff::Page, piece: &[u8]) -> Vec<u8> {
    piece.iter().map(|&byte| if page.lsb_first { byte.reverse_bits() } else { byte }).collect()
}

#[test]
fn packbits_samples_decode_to_their_hashes() {
    for sample in samples(|file| file.starts_with("tiff-packbits/")) {
        let mut decoded = Vec::new();
        for page in libtiff::pages(&data::read(&format!("samples/{}", sample["file"]))) {
            for (i, piece) in page.pieces.iter().enumerate() {
                let image = page.piece_image(i);
                let mut pixels = vec![0; image.buffer_len().unwrap()];
                packbits::decode_rows(&in_order(&page, piece), &mut pixels, &image, Policy::Repair)
                    .unwrap();
                decoded.extend(clear_pad_bits(pixels, &image));
            }
        }
        assert_eq!(data::sha256(&decoded), sample["sha256"], "{}", sample["file"]);
    }
}

fn clear_pad_bits(mut pixels: Vec<u8>, image: &rlekit::Image) -> Vec<u8> {
    let row_len = image.row_len().unwrap();
    let pad_bits = 8 * row_len - image.width * (image.channels * image.bits) as usize;
    pixels.chunks_mut(row_len).for_each(|row| row[row_len - 1] &= 0xFF << pad_bits);
    pixels
}

#[test]
fn every_sample_goes_there_and_back() {
    let folder = Folder::new("samples");
    for sample in samples(|file| file.starts_with("tiff-")) {
        let file = &sample["file"];
        folder.write("in.tif", &data::read(&format!("samples/{file}")));
        if sample["exercises"].contains("ADVISORY") {
            assert!(folder.recode("g4 in.tif out.tif").contains("rows are damaged"), "{file}");
        } else if file.contains("bug_513") {
            // libtiff 4.5 cannot read these pixels in any 1D coding, so it is no judge here.
            folder.recode("mh in.tif there.tif");
            folder.recode("none there.tif back.tif");
            assert_eq!(data::sha256(&folder.pixels("back.tif")), sample["sha256"]);
        } else {
            assert_eq!(data::sha256(&folder.there_and_back()), sample["sha256"], "{file}");
        }
    }
}

#[test]
fn pixels_of_every_kind_and_their_tags_are_kept() {
    let folder = Folder::new("kinds");
    folder.make_page("grey.tif", 1, "");
    folder.make_page("rgb.tif", 3, "-b 3 -p rgb");
    folder.make_page("cmyk.tif", 4, "-b 4 -p cmyk");
    folder.make_page("deep.tif", 6, "-b 3 -p rgb -d short");
    folder.make_page("float.tif", 4, "-d float");
    folder.make_bilevel_page("bilevel.tif");
    folder.tool("tiffmedian -C 256 rgb.tif palette.tif");
    for arguments in [
        "grey.tif rgb.tif bilevel.tif palette.tif",
        "-c lzw:2 rgb.tif",
        "-c zip -p separate rgb.tif",
        "-c packbits -8 cmyk.tif",
        "-c lzw:2 -B deep.tif",
        "-c packbits -B deep.tif",
        "-c zip -L deep.tif",
        "-c zip -B float.tif",
        "-c packbits -B -t -w 32 -l 16 deep.tif",
        "-c g4 -t -w 32 -l 32 bilevel.tif",
        "-c jpeg grey.tif",
        "-c jpeg:r rgb.tif",
        "-c lzw -f lsb2msb grey.tif",
        "-c g3:2d:fill -f lsb2msb bilevel.tif bilevel.tif",
    ] {
        folder.tool(&format!("tiffcp {arguments} in.tif"));
        for tag in ["ImageDescription scan", "XResolution 204", "YResolution 98", "PageNumber 1 2"]
        {
            folder.tool(&format!("tiffset -s {tag} in.tif"));
        }
        assert!(folder.there_and_back() == folder.pixels_by_libtiff("in.tif"), "{arguments}");
        if !arguments.contains("jpeg") {
            assert_eq!(folder.tags("plain.tif"), folder.tags("in.tif"), "{arguments}");
        }
        assert_eq!(folder.read("plain.tif")[..4], folder.read("in.tif")[..4], "{arguments}");
    }
}

#[test]
fn ycbcr_stays_subsampled_unless_it_is_a_jpeg() {
    let folder = Folder::new("ycbcr");
    folder.make_page("rgb.tif", 3, "-b 3 -p rgb");
    folder.tool("tiffcp -c jpeg rgb.tif in.tif");
    assert!(folder.there_and_back() == folder.pixels_by_libtiff("in.tif"));
    assert_eq!(libtiff::pages(&folder.read("plain.tif"))[0].photometric, 2);

    // Blocks of 2 x 2 pixels in 6 bytes, which libtiff's tools cannot make.
    let blocks = Rng(1).mixed(3 * 6 * 2);
    folder.write("in.tif", &by_hand(&blocks, &[(258, 3, 8), (262, 3, 6), (277, 3, 3)]));
    folder.recode("raster:65000 in.tif there.tif");
    folder.recode("--from raster:65000 none there.tif back.tif");
    assert_eq!(folder.pixels("back.tif"), blocks);
}

/// A 5 x 3 page in one strip, with more tags as `(tag, type, its one value)`.
fn by_hand(strip: &[u8], more: &[(u16, u16, u32)]) -> Vec<u8> {
    let len = strip.len() as u32;
    let mut tags = [&[(256, 4, 5), (257, 4, 3), (273, 4, 8), (279, 4, len)], more].concat();
    tags.sort();
    let mut file = [b"II*\0", &(8 + len).to_le_bytes(), strip].concat();
    file.extend((tags.len() as u16).to_le_bytes());
    for (tag, kind, value) in tags {
        file.extend(
            [u32::from(tag) | u32::from(kind) << 16, 1, value].map(u32::to_le_bytes).concat(),
        );
    }
    [file, vec![0; 4]].concat()
}

#[test]
fn unknown_tags_are_kept_and_dropped_ones_are_named() {
    let folder = Folder::new("unknown");
    let tags = [(258, 3, 8), (262, 3, 1), (34665, 4, 8), (60000, 4, 123_456), (60001, 3, 77)];
    folder.write("in.tif", &by_hand(&[7; 16], &tags));
    assert!(folder.recode("packbits in.tif out.tif").contains("tag 34665 is not copied"));
    let kept = folder.tags("out.tif").concat();
    assert!(kept.contains("Tag 60000: 123456") && kept.contains("Tag 60001: 77"), "{kept}");
}

#[test]
fn the_pages_before_a_bad_directory_are_kept() {
    let folder = Folder::new("cut");
    folder.make_page("grey.tif", 1, "");
    folder.tool("tiffcp grey.tif grey.tif two.tif");
    let two = folder.read("two.tif");
    folder.write("cut.tif", &two[..two.len() - 500]);
    let output = folder.try_recode("none cut.tif out.tif");
    assert_eq!(output.status.code(), Some(3));
    assert!(String::from_utf8_lossy(&output.stderr).contains("cannot read page 2"));
    assert!(folder.pixels("out.tif") == folder.pixels_by_libtiff("grey.tif"));
}

#[test]
fn fine_pages_get_the_k_that_libtiff_chooses() {
    let folder = Folder::new("k");
    folder.make_bilevel_page("in.tif");
    folder.tool("tiffset -s YResolution 196 in.tif");
    folder.recode("g3-2d in.tif ours.tif");
    folder.tool("tiffcp -c g3:2d in.tif theirs.tif");
    let strips = |name| libtiff::pages(&folder.read(name)).remove(0).pieces;
    assert_eq!(strips("ours.tif"), strips("theirs.tif"));
}

#[test]
fn a_failure_is_explained_and_changes_no_file() {
    let folder = Folder::new("failures");
    folder.make_page("grey.tif", 1, "");
    folder.make_bilevel_page("bilevel.tif");
    folder.tool("tiffcp bilevel.tif grey.tif mixed.tif");
    folder.recode("mod2:65000 grey.tif private.tif");
    folder.write("old.tif", b"an earlier output");
    folder.write("noise.tif", &by_hand(&[1; 16], &[(259, 3, 4), (262, 3, 0)]));
    fs::hard_link(folder.0.join("grey.tif"), folder.0.join("link.tif")).unwrap();
    for (arguments, message) in [
        ("g4 mixed.tif old.tif", "page 2 is not black and white"),
        ("none noise.tif out.tif", "cannot decode strip 0"),
        ("none private.tif out.tif", "add --from CODEC:65000"),
        ("--from raster:65000 none private.tif out.tif", "as raster"),
        ("none old.tif out.tif", "cannot open old.tif"),
        ("none grey.tif link.tif", "is the input too"),
        ("none grey.tif .", "not a regular file"),
        ("none grey.tif missing/out.tif", "cannot create"),
        ("lzw grey.tif out.tif", "unknown codec"),
        ("mod2 grey.tif out.tif", "needs a number"),
        ("mod2:5 grey.tif out.tif", "needs a number"),
        ("mod2:32773 grey.tif out.tif", "taken by PackBits"),
        ("g4:65000 bilevel.tif out.tif", "takes no other"),
    ] {
        folder.assert_refused(arguments, message);
    }
}
