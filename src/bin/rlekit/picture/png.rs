//! Reads and writes PNG, through the `png` crate.

use super::model::{Colour, Picture, Resolution, checked_len};
use super::png_chunks::{self, chunks};
use super::samples::{build, get, invert};
use crate::failure::Attempt;
use crate::memory::{self, zeros};
use crate::text;
use png::{BitDepth, ColorType, DecodeOptions, Decoder, Encoder, Info, PixelDimensions, Unit};
use rlekit::Image;
use std::io::{Cursor, Write};

/// Deflate gives at most 258 bytes for two bits.
const MAX_DEFLATE_RATIO: usize = 1032;
/// The most pixels in a row or a column.
const MAX_SIDE: usize = i32::MAX as usize;
/// The crate reads no longer row than this, and holds up to [`ROWS_HELD`] of them as it works.
const MAX_ROW_LEN: usize = 64 << 20;
const ROWS_HELD: usize = 4;

pub fn read(file: &[u8]) -> Attempt<Picture> {
    let (file, mut repairs) = png_chunks::mend(file)?;
    let mut picture = match decode(&file, true) {
        Ok(picture) => picture,
        // Some writers get the zlib checksum wrong. The chunks' CRCs show that the file was not damaged
        // later.
        Err(cause) => {
            repairs.push(
                "the checksum of its pixels is wrong or missing, so they may be wrong".into(),
            );
            decode(&file, false).map_err(|_| cause)?
        }
    };
    picture.repairs.extend(repairs);
    Ok(picture)
}

fn decode(file: &[u8], checks_pixels: bool) -> Attempt<Picture> {
    let mut options = DecodeOptions::default();
    options.set_ignore_text_chunk(true);
    options.set_ignore_adler32(!checks_pixels);
    let mut decoder = Decoder::new_with_options(Cursor::new(file), options);
    let header = decoder.read_header_info().map_err(|error| error.to_string())?;
    let image = Image::new(header.width as usize, header.height as usize)
        .with_samples(header.color_type.samples() as u32, header.bit_depth as u32);
    if image.buffer_len().is_ok_and(|len| len / MAX_DEFLATE_RATIO > file.len()) {
        let (shape, len) = (text::shape(&image), text::bytes(file.len()));
        return Err(format!("it claims to be {shape}, which its {len} cannot hold"));
    }
    let mut data = zeros(checked_len(&image, file.len())?)?;
    check_rows(&image)?;
    let mut reader = decoder.read_info().map_err(|error| error.to_string())?;
    let frame = reader.next_frame(&mut data).map_err(|error| error.to_string())?;
    if frame.buffer_size() != data.len() {
        return Err("its first frame does not fill the picture".into());
    }

    let info = reader.info();
    let mut picture = match (info.color_type, &info.trns) {
        (ColorType::Indexed, _) => Picture::unpack(image, data, Some(palette(info)?), file.len())?,
        (_, Some(key)) => with_alpha_for_key(&image, &data, key, file.len())?,
        (_, None) => Picture::unpack(image, data, None, file.len())?,
    };
    picture.resolution = info.pixel_dims.and_then(|dots| match dots.unit {
        Unit::Meter => Resolution::from_metric([dots.xppu, dots.yppu]),
        Unit::Unspecified => Resolution::new([dots.xppu.into(), dots.yppu.into()], false),
    });
    // A palette's profile is for colour, and does not fit once the pixels are black and white.
    let fits = info.color_type != ColorType::Indexed || picture.palette.is_some();
    picture.profile = info.icc_profile.as_deref().filter(|_| fits).map(Vec::from);
    let is_too_wide = |key: &[u8]| {
        key.as_chunks()
            .0
            .iter()
            .any(|&sample| u32::from(u16::from_be_bytes(sample)) >> image.bits != 0)
    };
    let key = chunks(file).find(|chunk| chunk.name == b"tRNS").map(|chunk| chunk.data);
    if key.is_some() && info.trns.is_none() {
        picture.repairs.push("its tRNS chunk is wrong or misplaced, and is left out".into());
    } else if info.color_type != ColorType::Indexed && key.is_some_and(is_too_wide) {
        picture
            .repairs
            .push("its transparent colour has too many bits, and the low ones are taken".into());
    }
    for name in chunks(file).map(|chunk| chunk.name) {
        let what = match name {
            b"pHYs" if info.pixel_dims.is_none() => "the resolution".into(),
            b"IHDR" | b"IDAT" | b"IEND" | b"tRNS" | b"pHYs" => continue,
            b"PLTE" if info.color_type == ColorType::Indexed => continue,
            b"iCCP" if picture.profile.is_some() => continue,
            b"iCCP" => "the colour profile".into(),
            b"tEXt" | b"zTXt" | b"iTXt" => "the text".into(),
            b"gAMA" | b"cHRM" | b"sRGB" | b"cICP" => "the gamma and colour space".into(),
            b"acTL" | b"fcTL" | b"fdAT" => "the animation".into(),
            _ => format!("the chunk {}", name.escape_ascii()),
        };
        if !picture.dropped.contains(&what) && picture.dropped.len() < 100 {
            picture.dropped.push(what);
        }
    }
    Ok(picture)
}

fn palette(info: &Info) -> Attempt<Vec<Colour>> {
    let colours = info.palette.as_deref().ok_or("it has no palette for its indices")?;
    let alphas = info.trns.iter().flat_map(|alphas| alphas.iter().copied());
    let entries = colours.as_chunks().0.iter().zip(alphas.chain(std::iter::repeat(255)));
    Ok(entries.map(|(&[red, green, blue], alpha)| [red, green, blue, alpha]).collect())
}

/// Makes an alpha channel of the one colour that is transparent. Below 16 bits, the crate gives a
/// byte for each of that colour's samples.
fn with_alpha_for_key(image: &Image, data: &[u8], key: &[u8], file_len: usize) -> Attempt<Picture> {
    let (channels, row_len) = (image.channels as usize, data.len() / image.height);
    let wider = image.with_samples(image.channels + 1, image.bits.max(8));
    let (max, full) = (u16::MAX >> (16 - image.bits), u16::MAX >> (16 - wider.bits));
    checked_len(&wider, file_len)?;
    let data = build(&wider, |x, y, channel| {
        let sample = |channel| get(&data[y * row_len..], x * channels + channel, image.bits);
        match channel < channels {
            true => sample(channel) * (full / max),
            false if (0..channels).all(|i| sample(i) == get(key, i, wider.bits) & max) => 0,
            false => full,
        }
    })?;
    Ok(Picture::new(wider, data))
}

/// Refuses rows that are too long, or for which the crate would not get its memory.
fn check_rows(image: &Image) -> Attempt<()> {
    match image.row_len().map_err(text::cause)? {
        len @ ..=MAX_ROW_LEN => memory::check_room(ROWS_HELD * len),
        len => Err(format!(
            "a row has {}, and the limit is {}",
            text::bytes(len),
            text::bytes(MAX_ROW_LEN)
        )),
    }
}

pub fn write(picture: &mut Picture) -> Attempt<memory::File> {
    let image = picture.pack(1)?;
    if picture.is_bilevel() {
        invert(&mut picture.data);
    }
    let mut info = header(&image)?;
    if let Some(palette) = &picture.palette {
        let alphas = palette.iter().map(|colour| colour[3]);
        info.color_type = ColorType::Indexed;
        info.palette = Some(palette.iter().flat_map(|colour| &colour[..3]).copied().collect());
        info.trns = picture.has_alpha().then(|| alphas.collect());
    }
    info.icc_profile = picture.profile.as_deref().map(Into::into);
    info.pixel_dims = picture.resolution.map(|resolution| {
        let ([xppu, yppu], unit) = match resolution.has_unit {
            true => (resolution.per_metre(), Unit::Meter),
            false if resolution.per_inch.iter().all(|n| n.fract() == 0.0) => {
                (resolution.per_inch.map(|n| n as u32), Unit::Unspecified)
            }
            false => (resolution.per_metre(), Unit::Unspecified),
        };
        PixelDimensions { xppu, yppu, unit }
    });
    let mut file = memory::File::default();
    encode(info, &picture.data, &mut file).map(|()| file)
}

/// The header for grey or RGB samples, with alpha if the channels are even.
pub fn header(image: &Image) -> Attempt<Info<'static>> {
    if image.width.max(image.height) > MAX_SIDE {
        return Err(format!("it is {}, and a PNG's sides end at {MAX_SIDE}", text::shape(image)));
    }
    check_rows(image)?;
    let mut info = Info::with_size(image.width as u32, image.height as u32);
    info.bit_depth = BitDepth::from_u8(image.bits as u8).ok_or("PNG has no such depth")?;
    info.color_type = match image.channels {
        1 => ColorType::Grayscale,
        2 => ColorType::GrayscaleAlpha,
        3 => ColorType::Rgb,
        4 => ColorType::Rgba,
        _ => return Err("PNG has at most 4 channels".into()),
    };
    Ok(info)
}

pub fn encode(info: Info, rows: &[u8], file: &mut impl Write) -> Attempt<()> {
    // As the PNG specification advises, indices and packed samples are not filtered.
    let is_smooth = info.color_type != ColorType::Indexed && info.bit_depth as u8 >= 8;
    let written = Encoder::with_info(file, info).and_then(|mut encoder| {
        encoder.set_filter(if is_smooth { png::Filter::Adaptive } else { png::Filter::NoFilter });
        let mut writer = encoder.write_header()?;
        let mut stream = writer.stream_writer_with_size(1 << 16)?;
        stream.write_all(rows)?;
        stream.finish()?;
        writer.finish()
    });
    written.map_err(|error| error.to_string())
}
