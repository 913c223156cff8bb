//! Reads and writes netpbm's PBM, PGM, PPM and PAM. Several pictures may follow each other.

use super::model::{Picture, checked_len};
use super::samples::{get, put};
use super::{limits, stream};
use crate::format::{BYTE_ORDER_MARK, Format};
use crate::pnm::{Header, is_space, read_header, starts};
use crate::{failure::Attempt, memory::zeros, text};
use rlekit::Policy;

/// One picture of a file.
struct Page<'a> {
    header: Header,
    pixels: &'a [u8],
    /// What follows it, past any white space.
    rest: &'a [u8],
    /// What is in doubt about where its pixels start.
    doubt: Option<&'static str>,
}

/// Where each picture starts. A header that is wrong ends them.
pub fn starts_of_pages(file: &[u8]) -> Attempt<Vec<usize>> {
    let (mut rest, mut found) = (file.strip_prefix(BYTE_ORDER_MARK).unwrap_or(file), Vec::new());
    loop {
        found.push(file.len() - rest.len());
        limits::check_pages(found.len())?;
        match Page::find(rest) {
            Ok(page) if starts(page.rest) => rest = page.rest,
            _ => return Ok(found),
        }
    }
}

pub fn read(file: &[u8], start: usize, policy: Policy) -> Attempt<Picture> {
    Page::find(&file[start..])?.read(policy, file.len())
}

impl<'a> Page<'a> {
    fn find(file: &'a [u8]) -> Attempt<Self> {
        let (mut body, mut text) = (file, Vec::new());
        let header = read_header(&mut body, &mut text).ok().flatten();
        let header = header.ok_or("its header is cut or wrong")?;
        if header.is_plain {
            let (pixels, rest) = body.split_at(body.len() - after_plain(body, &header).len());
            return Ok(Self { header, pixels, rest: skip_blanks(rest), doubt: None });
        }
        let len = header.image.buffer_len().unwrap_or(usize::MAX);
        let ends_well = |body: &[u8]| body.get(len..).is_some_and(|it| it.is_empty() || starts(it));
        let after_spaces = body.iter().take(len).find(|&&byte| byte != b' ' && byte != b'\t');
        let mut doubt = None;
        if header.format != Format::Pam && text.ends_with(b"\r\n") {
            // By the standard the CR ends the header, and the LF is a pixel. Programs on Windows end
            // the header with both, so the length of the pixels decides.
            let (after_cr, lines) = (&file[text.len() - 1..], &text[..text.len() - 2]);
            let has_crlf_lines = lines.windows(2).any(|pair| pair == b"\r\n");
            let has_lf_lines = lines.contains(&b'\n') && !has_crlf_lines;
            if ends_well(after_cr) || (has_lf_lines && !ends_well(body)) {
                body = after_cr;
                doubt = has_crlf_lines
                    .then_some("its last line ends in CR LF, and the LF is read as a pixel");
            } else {
                doubt = Some("its header ends in CR LF, and the LF is not read as a pixel");
            }
        } else if matches!((text.last(), after_spaces), (Some(b' ' | b'\t'), Some(b'\r' | b'\n')))
            && body.len() > len
            && !ends_well(body)
        {
            doubt = Some(
                "its header ends at the first space after the last number, so the rest of that line is read as pixels",
            );
        }
        let (pixels, rest) = body.split_at(len.min(body.len()));
        Ok(Self { header, pixels, rest: rest.trim_ascii_start(), doubt })
    }

    fn read(&self, policy: Policy, file_len: usize) -> Attempt<Picture> {
        let Header { image, maxval, ref tuple_type, .. } = self.header;
        let mut data = zeros(checked_len(&image, file_len)?)?;
        let is_known = ["BLACKANDWHITE", "GRAYSCALE", "RGB", ""]
            .contains(&tuple_type.strip_suffix("_ALPHA").unwrap_or(tuple_type));
        if !is_known || image.channels > 4 {
            let channels = text::count(image.channels.into(), "channel");
            return Err(format!(
                "only grey, RGB and alpha are supported, not {channels} {tuple_type}"
            )
            .trim_end()
            .into());
        }
        let warning = match self.header.is_plain {
            true => self.read_plain(&mut data, policy)?,
            false => stream::copy(self.pixels, &mut data, policy)?,
        };
        let mut picture = Picture::new(image, data);
        if maxval != picture.max {
            let count = picture.data.len() * 8 / image.bits as usize;
            let mut samples = (0..count).map(|index| get(&picture.data, index, image.bits));
            if let Some(value) = samples.find(|&value| value > maxval) {
                return Err(above_maxval(value, maxval));
            }
            picture.max = maxval;
        }
        if (image.channels, maxval) == (1, 1) {
            picture.make_bilevel()?;
        }
        picture.repairs.extend(warning.into_iter().chain(self.doubt.map(String::from)));
        picture.drop_if(self.header.has_comments, "the comments");
        let trailing = format!("the {} after the last picture", text::bytes(self.rest.len()));
        picture.drop_if(!self.rest.is_empty() && !starts(self.rest), &trailing);
        Ok(picture)
    }

    fn read_plain(&self, data: &mut [u8], policy: Policy) -> Attempt<Option<String>> {
        let (Header { image, maxval, .. }, mut rest) = (&self.header, self.pixels);
        let (wanted, row_len) = (data.len(), data.len() / image.height);
        for (y, row) in data.chunks_mut(row_len).enumerate() {
            for index in 0..image.width * image.channels as usize {
                let word = next_word(&mut rest, &self.header);
                if word.is_empty() {
                    let found = y * row_len + index * image.bits as usize / 8;
                    return stream::shortfall(found, wanted, policy);
                }
                let value = str::from_utf8(word).ok().and_then(|word| word.parse::<u64>().ok());
                let shown = word[..word.len().min(20)].escape_ascii();
                match value.ok_or_else(|| format!("row {}: '{shown}' is not a sample", y + 1))? {
                    value if value > (*maxval).into() => return Err(above_maxval(value, *maxval)),
                    value => put(row, index, image.bits, value as u16),
                }
            }
        }
        Ok(None)
    }
}

fn above_maxval(value: impl std::fmt::Display, maxval: u16) -> String {
    format!("a sample is {value}, above the header's maximum of {maxval}")
}

/// What follows the samples of a plain picture.
fn after_plain<'a>(mut rest: &'a [u8], header: &Header) -> &'a [u8] {
    let image = header.image;
    let count = image.width.saturating_mul(image.height).saturating_mul(image.channels as usize);
    (0..count).find(|_| next_word(&mut rest, header).is_empty());
    rest
}

/// The text of the next sample, or nothing at the end. A PBM's need no spaces between them.
fn next_word<'a>(rest: &mut &'a [u8], header: &Header) -> &'a [u8] {
    let start = skip_blanks(rest);
    let most = if header.format == Format::Pbm { 1 } else { usize::MAX };
    let len = start.iter().take(most).take_while(|&&byte| !is_space(byte) && byte != b'#').count();
    *rest = &start[len..];
    &start[..len]
}

/// Passes over spaces and comments.
fn skip_blanks(text: &[u8]) -> &[u8] {
    let mut in_comment = false;
    let blanks = text.iter().take_while(|&&byte| {
        in_comment = (in_comment || byte == b'#') && byte != b'\n' && byte != b'\r';
        in_comment || is_space(byte)
    });
    &text[blanks.count()..]
}

/// Changes the picture to what `format` holds, and gives the header that goes before its data.
/// [`Format::Pnm`] is the first of PBM, PGM and PPM that fits, and [`Format::Frame`] adds PAM to them.
pub fn header_for(picture: &mut Picture, format: Format) -> Attempt<String> {
    let channels = picture.plain_channels();
    let format = match format {
        Format::Pnm | Format::Frame if picture.is_bilevel() => Format::Pbm,
        Format::Frame if picture.has_alpha() => Format::Pam,
        Format::Pnm | Format::Frame if channels < 3 => Format::Pgm,
        Format::Pnm | Format::Frame => Format::Ppm,
        named => named,
    };
    let is_bilevel = picture.is_bilevel();
    match format {
        Format::Pbm => {
            picture.make_bilevel().map_err(|cause| format!("{cause}; write a PGM or a PPM"))?
        }
        Format::Pgm if !picture.is_grey() => return Err("it has colours; write a PPM".into()),
        Format::Pgm => picture.set_channels(1)?,
        Format::Ppm => picture.set_channels(3)?,
        _ => picture.set_channels(channels)?,
    }
    picture.drop_if(picture.resolution.is_some(), "the resolution");
    picture.drop_if(picture.profile.is_some(), "the colour profile");

    let (width, height, max) = (picture.image.width, picture.image.height, picture.max);
    Ok(match format {
        Format::Pbm => format!("P4\n{width} {height}\n"),
        Format::Pgm => format!("P5\n{width} {height}\n{max}\n"),
        Format::Ppm => format!("P6\n{width} {height}\n{max}\n"),
        _ => {
            let (max, colour) = match channels {
                _ if is_bilevel => {
                    picture.map_samples(|value, _| value & 1).map(|()| (1, "BLACKANDWHITE"))?
                }
                1 | 2 => (max, "GRAYSCALE"),
                _ => (max, "RGB"),
            };
            let alpha = if picture.has_alpha() { "_ALPHA" } else { "" };
            format!(
                "P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {max}\nTUPLTYPE {colour}{alpha}\nENDHDR\n"
            )
        }
    })
}
