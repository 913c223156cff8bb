//! Recognises the header of a PBM, PGM, PPM or PAM.
//!
//! `compress` uses the header only to choose how to cut and encode the data, and stores its bytes
//! unchanged. Even a header that is misunderstood here is therefore restored exactly.

use crate::format::Format;
use rlekit::Image;
use std::io::{self, BufRead};

/// The longest header that is recognised, including its comments.
const MAX_HEADER_LEN: usize = 1 << 20;

pub struct Header {
    pub format: Format,
    /// Whether the samples are decimal numbers.
    pub is_plain: bool,
    /// The picture's layout in the binary variant of the format. Its sizes may be 0.
    pub image: Image,
    pub maxval: u16,
    /// A PAM's TUPLTYPE, which says what the channels mean. It is empty if there is none.
    pub tuple_type: String,
    pub has_comments: bool,
}

pub fn starts(bytes: &[u8]) -> bool {
    Format::of_bytes(bytes).is_some_and(Format::is_pnm)
}

/// Parses a header, or returns `None` if the input has none. Every byte consumed is appended to
/// `taken`.
pub fn read_header(reader: &mut dyn BufRead, taken: &mut Vec<u8>) -> io::Result<Option<Header>> {
    let mut parser = Parser { reader, taken, has_comments: false, failure: None };
    let header = parser.header();
    parser.failure.map_or(Ok(header), Err)
}

struct Parser<'a> {
    reader: &'a mut dyn BufRead,
    taken: &'a mut Vec<u8>,
    has_comments: bool,
    failure: Option<io::Error>,
}

impl Parser<'_> {
    fn header(&mut self) -> Option<Header> {
        self.take_if(|byte| byte == b'P')?;
        let kind = self.take_if(|byte| (b'1'..=b'7').contains(&byte))?;
        let format = Format::of_bytes(&[b'P', kind, b' '])?;
        let mut header = Header {
            format,
            is_plain: kind <= b'3',
            image: Image::new(0, 0).with_samples(0, 0),
            maxval: 1,
            tuple_type: String::new(),
            has_comments: false,
        };
        match format {
            Format::Pam => self.pam_fields(&mut header)?,
            Format::Pbm => header.image = Image::bilevel(self.number()?, self.number()?),
            _ => {
                let channels = if format == Format::Pgm { 1 } else { 3 };
                header.image = Image::new(self.number()?, self.number()?).with_samples(channels, 0);
                self.maxval(&mut header)?;
            }
        }
        self.last_separator()?;
        Some(Header { has_comments: self.has_comments, ..header })
    }

    fn pam_fields(&mut self, header: &mut Header) -> Option<()> {
        loop {
            match self.word(|byte| byte.is_ascii_uppercase()) {
                b"WIDTH" => header.image.width = self.number()?,
                b"HEIGHT" => header.image.height = self.number()?,
                b"DEPTH" => header.image.channels = self.number()?.try_into().ok()?,
                b"MAXVAL" => self.maxval(header)?,
                b"TUPLTYPE" => {
                    header.tuple_type += String::from_utf8_lossy(self.rest_of_line()).trim()
                }
                b"ENDHDR" => break,
                _ => return None,
            }
        }
        // Skip blanks after ENDHDR, because a PAM's header ends with a line break.
        while self.take_if(|byte| byte == b' ' || byte == b'\t').is_some() {}
        Some(())
    }

    fn maxval(&mut self, header: &mut Header) -> Option<()> {
        header.maxval = self.number()?.try_into().ok().filter(|&maxval| maxval > 0)?;
        header.image.bits = if header.maxval > 0xFF { 16 } else { 8 };
        Some(())
    }

    /// Consumes the one whitespace byte that ends the header. CR LF counts as one, unless the header's
    /// earlier lines end in a bare CR: then the LF is the first pixel.
    fn last_separator(&mut self) -> Option<()> {
        let lines_end_in_cr = self.taken.contains(&b'\r') && !self.taken.contains(&b'\n');
        self.skip_comment();
        if self.take_if(is_space)? == b'\r' && !lines_end_in_cr {
            self.take_if(|byte| byte == b'\n');
        }
        Some(())
    }

    fn number(&mut self) -> Option<usize> {
        str::from_utf8(self.word(|byte| byte.is_ascii_digit())).ok()?.parse().ok()
    }

    /// Skips whitespace and comments, and then takes bytes for as long as `is_part` accepts them.
    fn word(&mut self, is_part: fn(u8) -> bool) -> &[u8] {
        while self.skip_comment() || self.take_if(is_space).is_some() {}
        let start = self.taken.len();
        while self.take_if(is_part).is_some() {}
        &self.taken[start..]
    }

    fn skip_comment(&mut self) -> bool {
        let found = self.take_if(|byte| byte == b'#').map(|_| self.rest_of_line()).is_some();
        self.has_comments |= found;
        found
    }

    fn rest_of_line(&mut self) -> &[u8] {
        let start = self.taken.len();
        // In a PAM whose first line ends in LF, only LF ends a line. Otherwise CR ends one too.
        let is_pam = matches!(self.taken[..], [_, b'7', b'\n', ..] | [_, b'7', _, b'\n', ..]);
        while self.take_if(|byte| byte != b'\n' && (is_pam || byte != b'\r')).is_some() {}
        &self.taken[start..]
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let next = self.reader.fill_buf().map(|bytes| bytes.first().copied());
        let byte = next.map_err(|failure| self.failure = Some(failure)).ok()??;
        (wanted(byte) && self.taken.len() < MAX_HEADER_LEN).then_some(())?;
        self.reader.consume(1);
        self.taken.push(byte);
        Some(byte)
    }
}

pub fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0B
}
