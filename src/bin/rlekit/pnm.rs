//! Recognises the header of a binary PBM, PGM, PPM or PAM.
//!
//! The header only guides the compression. Its bytes are kept as they are, so a file that is read
//! in some other way than its writer meant still comes back exactly.

use crate::failure::{Failure, Result};
use crate::source::Source;
use rlekit::Image;

/// A header that is longer than this, comments included, is not taken for one.
const MAX_HEADER_LEN: usize = 1 << 20;

/// Moves bytes from `source` to `taken` until they are a header, or cannot be one.
pub fn read_header(source: &mut Source, taken: &mut Vec<u8>) -> Result<Option<Image>> {
    let mut parser = Parser { source, taken, failure: None };
    let image = parser.header();
    parser.failure.map_or(Ok(image), Err)
}

struct Parser<'a> {
    source: &'a mut Source,
    taken: &'a mut Vec<u8>,
    failure: Option<Failure>,
}

impl Parser<'_> {
    fn header(&mut self) -> Option<Image> {
        self.take_if(|byte| byte == b'P')?;
        let image = match self.take_if(|byte| (b'4'..=b'7').contains(&byte))? {
            b'4' => Image::bilevel(self.number()?, self.number()?),
            b'5' => Image::new(self.number()?, self.number()?)
                .with_samples(1, bits_for(self.number()?)?),
            b'6' => Image::new(self.number()?, self.number()?)
                .with_samples(3, bits_for(self.number()?)?),
            _ => self.pam_fields()?,
        };
        self.last_separator()?;
        Some(image)
    }

    fn pam_fields(&mut self) -> Option<Image> {
        let mut image = Image::new(0, 0).with_samples(0, 0);
        loop {
            match self.word(|byte| byte.is_ascii_uppercase()) {
                b"WIDTH" => image.width = self.number()?,
                b"HEIGHT" => image.height = self.number()?,
                b"DEPTH" => image.channels = self.number()?.try_into().ok()?,
                b"MAXVAL" => image.bits = bits_for(self.number()?)?,
                b"TUPLTYPE" => self.skip_line(),
                b"ENDHDR" => return Some(image),
                _ => return None,
            }
        }
    }

    /// One space ends the header. After a CR, an LF is a pixel only in a file whose lines end in CR.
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

    /// The bytes of a kind that follow any spaces and comments.
    fn word(&mut self, is_part: fn(u8) -> bool) -> &[u8] {
        while self.skip_comment() || self.take_if(is_space).is_some() {}
        let start = self.taken.len();
        while self.take_if(is_part).is_some() {}
        &self.taken[start..]
    }

    fn skip_comment(&mut self) -> bool {
        self.take_if(|byte| byte == b'#').map(|_| self.skip_line()).is_some()
    }

    fn skip_line(&mut self) {
        while self.take_if(|byte| byte != b'\n' && byte != b'\r').is_some() {}
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let len = self.taken.len();
        let next = self.source.peek().map(|bytes| bytes.first().copied());
        let byte = next.map_err(|failure| self.failure = Some(failure)).ok()??;
        (wanted(byte) && len < MAX_HEADER_LEN).then_some(())?;
        self.source
            .fill(self.taken, len + 1)
            .map_err(|failure| self.failure = Some(failure))
            .ok()?;
        Some(byte)
    }
}

fn is_space(byte: u8) -> bool {
    byte.is_ascii_whitespace() || byte == 0x0B
}

fn bits_for(maxval: usize) -> Option<u32> {
    match maxval {
        1..=0xFF => Some(8),
        0x100..=0xFFFF => Some(16),
        _ => None,
    }
}
