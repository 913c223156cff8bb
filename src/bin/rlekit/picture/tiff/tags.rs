//! The numbers that TIFF 6.0 gives to tags and their values.

pub type Tag = u16;

pub const NEW_SUBFILE_TYPE: Tag = 254;
pub const SUBFILE_TYPE: Tag = 255;
pub const IMAGE_WIDTH: Tag = 256;
pub const IMAGE_LENGTH: Tag = 257;
pub const BITS_PER_SAMPLE: Tag = 258;
pub const COMPRESSION: Tag = 259;
pub const PHOTOMETRIC: Tag = 262;
pub const FILL_ORDER: Tag = 266;
pub const STRIP_OFFSETS: Tag = 273;
pub const ORIENTATION: Tag = 274;
pub const SAMPLES_PER_PIXEL: Tag = 277;
pub const ROWS_PER_STRIP: Tag = 278;
pub const STRIP_BYTE_COUNTS: Tag = 279;
pub const X_RESOLUTION: Tag = 282;
pub const Y_RESOLUTION: Tag = 283;
pub const PLANAR_CONFIGURATION: Tag = 284;
pub const T4_OPTIONS: Tag = 292;
pub const T6_OPTIONS: Tag = 293;
pub const RESOLUTION_UNIT: Tag = 296;
pub const PAGE_NUMBER: Tag = 297;
pub const PREDICTOR: Tag = 317;
pub const COLOR_MAP: Tag = 320;
pub const TILE_WIDTH: Tag = 322;
pub const TILE_LENGTH: Tag = 323;
pub const TILE_OFFSETS: Tag = 324;
pub const TILE_BYTE_COUNTS: Tag = 325;
pub const EXTRA_SAMPLES: Tag = 338;
pub const SAMPLE_FORMAT: Tag = 339;
pub const JPEG_TABLES: Tag = 347;
pub const JPEG_STREAM: Tag = 513;
pub const JPEG_STREAM_LENGTH: Tag = 514;
pub const JPEG_Q_TABLES: Tag = 519;
pub const JPEG_DC_TABLES: Tag = 520;
pub const JPEG_AC_TABLES: Tag = 521;
pub const YCBCR_COEFFICIENTS: Tag = 529;
pub const YCBCR_SUBSAMPLING: Tag = 530;
pub const REFERENCE_BLACK_WHITE: Tag = 532;
pub const ICC_PROFILE: Tag = 34675;

// NewSubfileType, whose values are bits.
pub const REDUCED: u32 = 1;
pub const ONE_OF_PAGES: u32 = 2;
pub const MASK: u32 = 4;

// Compression.
pub const UNCOMPRESSED: u32 = 1;
pub const MODIFIED_HUFFMAN: u32 = 2;
pub const T4: u32 = 3;
pub const T6: u32 = 4;
pub const LZW: u32 = 5;
pub const OLD_JPEG: u32 = 6;
pub const JPEG: u32 = 7;
pub const DEFLATE: u32 = 8;
pub const WORD_HUFFMAN: u32 = 32771;
pub const PACKBITS: u32 = 32773;
pub const OLD_DEFLATE: u32 = 32946;

// T4Options.
pub const T4_2D: u32 = 1;

// PhotometricInterpretation.
pub const WHITE_IS_ZERO: u32 = 0;
pub const BLACK_IS_ZERO: u32 = 1;
pub const RGB: u32 = 2;
pub const PALETTE: u32 = 3;
pub const YCBCR: u32 = 6;

// Predictor.
pub const DIFFERENCES: u32 = 2;

// ExtraSamples.
pub const UNSPECIFIED: u32 = 0;
pub const PREMULTIPLIED_ALPHA: u32 = 1;
pub const ALPHA: u32 = 2;

// ResolutionUnit.
pub const NO_UNIT: u32 = 1;
pub const INCH: u32 = 2;
pub const CENTIMETRE: u32 = 3;

/// A message names no more tags than this.
const NAMES_SHOWN: usize = 20;

/// Whether the reader takes the tag as unsigned integers.
pub fn is_unsigned(tag: Tag) -> bool {
    matches!(tag, 254..=259 | 262 | 266 | 273 | 274 | 277..=279 | 284 | 292 | 296 | 317 | 320)
        || matches!(tag, 322..=325 | 338 | 339 | 530)
}

/// Whether a picture keeps the tag, or the tag only says how the file holds the picture.
pub fn is_accounted_for(tag: Tag) -> bool {
    is_unsigned(tag)
        || matches!(tag, 280..=283 | 293 | 297 | 340 | 341 | 347 | 512..=521 | 529 | 531 | 34675)
}

/// `the tag Artist`, `the tags Make, Model`, or nothing.
pub fn names(tags: impl Iterator<Item = Tag>) -> Option<String> {
    let names: Vec<_> = tags.take(NAMES_SHOWN + 1).map(name).collect();
    match names.len() {
        0 => None,
        1 => Some(format!("the tag {}", names[0])),
        2..=NAMES_SHOWN => Some(format!("the tags {}", names.join(", "))),
        _ => Some(format!("the tags {} and more", names[..NAMES_SHOWN].join(", "))),
    }
}

pub fn name(tag: Tag) -> String {
    let name = match tag {
        254 => "NewSubfileType",
        255 => "SubfileType",
        256 => "ImageWidth",
        257 => "ImageLength",
        258 => "BitsPerSample",
        259 => "Compression",
        262 => "PhotometricInterpretation",
        263 => "Threshholding",
        266 => "FillOrder",
        269 => "DocumentName",
        270 => "ImageDescription",
        271 => "Make",
        272 => "Model",
        273 => "StripOffsets",
        274 => "Orientation",
        277 => "SamplesPerPixel",
        278 => "RowsPerStrip",
        279 => "StripByteCounts",
        282 => "XResolution",
        283 => "YResolution",
        284 => "PlanarConfiguration",
        285 => "PageName",
        286 => "XPosition",
        287 => "YPosition",
        292 => "T4Options",
        296 => "ResolutionUnit",
        297 => "PageNumber",
        301 => "TransferFunction",
        305 => "Software",
        306 => "DateTime",
        315 => "Artist",
        316 => "HostComputer",
        317 => "Predictor",
        318 => "WhitePoint",
        319 => "PrimaryChromaticities",
        320 => "ColorMap",
        322 => "TileWidth",
        323 => "TileLength",
        324 => "TileOffsets",
        325 => "TileByteCounts",
        326 => "BadFaxLines",
        327 => "CleanFaxData",
        328 => "ConsecutiveBadFaxLines",
        330 => "SubIFDs",
        338 => "ExtraSamples",
        339 => "SampleFormat",
        347 => "JPEGTables",
        530 => "YCbCrSubSampling",
        532 => "ReferenceBlackWhite",
        700 => "XMP",
        33432 => "Copyright",
        33723 => "IPTC",
        34377 => "Photoshop",
        34665 => "Exif",
        34853 => "GPS",
        _ => return tag.to_string(),
    };
    name.into()
}
