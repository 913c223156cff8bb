//! Writes the codes of one row from its list of changes.

use super::{
    changes::{Cursor, FIRST},
    codes::{BLACK, Code, HORIZONTAL, MAKE_UP, MAX_MAKE_UP, PASS, TERMINATING, VERTICAL, WHITE},
};
use crate::{Result, entropy::bits::BitWriter};

/// A bit writer that knows its place in the stream, which fill and padding depend on.
pub(super) struct Output<'a> {
    writer: BitWriter<'a>,
    /// In bits, wrapping.
    pub position: u32,
}

impl<'a> Output<'a> {
    #[inline(always)]
    pub fn new(dst: &'a mut [u8], position: u32) -> Self {
        Self { writer: BitWriter::new(dst), position }
    }

    #[inline(always)]
    pub fn put(&mut self, bits: u64, len: u32) {
        self.writer.put(bits, len);
        self.position = self.position.wrapping_add(len);
    }

    #[inline(always)]
    pub fn put_code(&mut self, code: Code) {
        self.put(code.bits.into(), code.len.into());
    }

    pub fn finish(self) -> Result<usize> {
        self.writer.finish()
    }

    #[inline(always)]
    fn put_run(&mut self, colour: usize, mut run: u32) {
        while run >= MAX_MAKE_UP + 64 {
            self.put_code(MAKE_UP[colour][MAX_MAKE_UP as usize / 64]);
            run -= MAX_MAKE_UP;
        }
        let make_up = MAKE_UP[colour][run as usize / 64];
        let end = TERMINATING[colour][run as usize % 64];
        let bits = u64::from(make_up.bits) << end.len | u64::from(end.bits);
        self.put(bits, u32::from(make_up.len + end.len));
    }
}

/// `ends` is where each run ends: the changes, then the width.
#[inline(always)]
pub(super) fn write_1d(out: &mut Output<'_>, ends: &[u32]) {
    let (pairs, last_white) = ends.as_chunks();
    let mut start = 0;
    for &[white_end, black_end] in pairs {
        out.put_run(WHITE, white_end - start);
        out.put_run(BLACK, black_end - white_end);
        start = black_end;
    }
    if let [end] = last_white {
        out.put_run(WHITE, end - start);
    }
}

/// Gives `None` only if `reference` is not a list of changes.
#[inline(always)]
pub(super) fn write_2d(
    out: &mut Output<'_>,
    current: &[u32],
    reference: &[u32],
    width: u32,
) -> Option<()> {
    let mut above = Cursor::new(reference);
    let (mut a0, mut next) = (0, FIRST);
    loop {
        let a1 = current[next];
        let [before, b1, b2] = above.around()?;
        if b2 < a1 {
            out.put_code(PASS);
            a0 = b2;
            above.step(2);
            continue;
        }
        if let Some(&code) = VERTICAL.get((a1 + 3).wrapping_sub(b1) as usize) {
            out.put_code(code);
            a0 = a1;
            next += 1;
            if before > a0 {
                cold();
                above.step(-2);
            }
            above.step(1);
        } else {
            let (colour, a2) = ((next - FIRST) % 2, current[next + 1]);
            out.put_code(HORIZONTAL);
            out.put_run(colour, a1 - a0);
            out.put_run(colour ^ 1, a2 - a1);
            a0 = a2;
            next += 2;
        }
        if a0 == width {
            return Some(());
        }
        above.seek(a0)?;
    }
}

/// Keeps a rare case a branch: as a conditional move it would delay every later step.
#[cold]
#[inline(always)]
pub(super) fn cold() {}
