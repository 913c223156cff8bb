//! The code words of T.4, and the tables that are built from them.

/// A code word of `len` bits. Some codes are longer than 8 bits, but all bits above the low 8 are
/// zeros.
#[derive(Clone, Copy)]
pub(super) struct Code {
    pub bits: u8,
    pub len: u8,
}

pub(super) const WHITE: usize = 0;
pub(super) const BLACK: usize = 1;

pub(super) const EMPTY: Code = Code { bits: 0, len: 0 };
pub(super) const EOL: Code = code("000000000001");
/// The number of zeros in an EOL. The codes of a row never contain this many consecutive zeros.
pub(super) const EOL_ZEROS: u32 = 11;

pub(super) const PASS: Code = code("0001");
pub(super) const HORIZONTAL: Code = code("001");
/// The vertical mode codes, indexed by `a1 - b1 + 3`. Entry 3 is V(0).
pub(super) const VERTICAL: [Code; 7] = codes(&["0000010 000010 010 1 011 000011 0000011"]);
pub(super) const UNCOMPRESSED_1D: Code = code("000000001111");
pub(super) const UNCOMPRESSED_2D: Code = code("0000001111");

/// The longest run that one make-up code stands for.
pub(super) const MAX_MAKE_UP: u32 = 2560;
/// The longest run that needs at most one make-up code.
pub(super) const MAX_SHORT_RUN: u32 = MAX_MAKE_UP + 63;
/// The length in bits of the longest code.
pub(super) const MAX_CODE_LEN: u32 = 13;

/// The terminating codes for 0 to 63 pixels, indexed by colour and length.
pub(super) static TERMINATING: [[Code; 64]; 2] = [
    codes(&["
        00110101 000111   0111     1000     1011     1100     1110     1111
        10011    10100    00111    01000    001000   000011   110100   110101
        101010   101011   0100111  0001100  0001000  0010111  0000011  0000100
        0101000  0101011  0010011  0100100  0011000  00000010 00000011 00011010
        00011011 00010010 00010011 00010100 00010101 00010110 00010111 00101000
        00101001 00101010 00101011 00101100 00101101 00000100 00000101 00001010
        00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000
        01011001 01011010 01011011 01001010 01001011 00110010 00110011 00110100"]),
    codes(&["
        0000110111   010          11           10
        011          0011         0010         00011
        000101       000100       0000100      0000101
        0000111      00000100     00000111     000011000
        0000010111   0000011000   0000001000   00001100111
        00001101000  00001101100  00000110111  00000101000
        00000010111  00000011000  000011001010 000011001011
        000011001100 000011001101 000001101000 000001101001
        000001101010 000001101011 000011010010 000011010011
        000011010100 000011010101 000011010110 000011010111
        000001101100 000001101101 000011011010 000011011011
        000001010100 000001010101 000001010110 000001010111
        000001100100 000001100101 000001010010 000001010011
        000000100100 000000110111 000000111000 000000100111
        000000101000 000001011000 000001011001 000000101011
        000000101100 000001011010 000001100110 000001100111"]),
];

/// The make-up codes for 64 to 2560 pixels in steps of 64, for each colour.
const MAKE_UP_CODES: [[Code; 40]; 2] =
    [codes(&[WHITE_MAKE_UP, COMMON_MAKE_UP]), codes(&[BLACK_MAKE_UP, COMMON_MAKE_UP])];

const WHITE_MAKE_UP: &str = "
    11011     10010     010111    0110111   00110110  00110111  01100100  01100101  01101000
    01100111  011001100 011001101 011010010 011010011 011010100 011010101 011010110 011010111
    011011000 011011001 011011010 011011011 010011000 010011001 010011010 011000    010011011";
const BLACK_MAKE_UP: &str = "
    0000001111    000011001000  000011001001  000001011011  000000110011  000000110100
    000000110101  0000001101100 0000001101101 0000001001010 0000001001011 0000001001100
    0000001001101 0000001110010 0000001110011 0000001110100 0000001110101 0000001110110
    0000001110111 0000001010010 0000001010011 0000001010100 0000001010101 0000001011010
    0000001011011 0000001100100 0000001100101";
const COMMON_MAKE_UP: &str = "
    00000001000  00000001100  00000001101  000000010010 000000010011 000000010100 000000010101
    000000010110 000000010111 000000011100 000000011101 000000011110 000000011111";

/// The make-up codes, indexed by colour and `run / 64`. Entry 0 is a code of no bits, so that a run
/// of under 64 pixels needs no branch.
pub(super) static MAKE_UP: [[Code; 41]; 2] = {
    let mut table = [[EMPTY; 41]; 2];
    table[WHITE].split_at_mut(1).1.copy_from_slice(&MAKE_UP_CODES[WHITE]);
    table[BLACK].split_at_mut(1).1.copy_from_slice(&MAKE_UP_CODES[BLACK]);
    table
};

/// Decodes the make-up or terminating code in the high bits of `bits`. Returns its number of pixels
/// and its length in bits. The length is 0 if the bits are not such a code.
#[inline(always)]
pub(super) const fn run_code(colour: usize, bits: u64) -> (u32, u32) {
    let entry = match crate::SMALL {
        true => SHORT_TABLE.entry(colour, (bits >> 32) as u32),
        false => RUN_TABLES[colour % 2][run_index(bits)],
    } as u32;
    (entry >> 4, entry & 15)
}

/// Indexed by colour and [`run_index`]. An entry is `pixels << 4 | length`.
static RUN_TABLES: [[u16; 1024]; 2] = [run_table(WHITE), run_table(BLACK)];

/// The small build's version of [`RUN_TABLES`], at about a quarter of the size. It has one part for
/// each colour and each number of leading zeros. A part is indexed by the few bits that follow the
/// code's first 1.
struct ShortTable {
    /// For each part, its offset in `entries` and the number of bits in its index.
    parts: [[(u16, u8); 8]; 2],
    entries: [u16; 520],
}

static SHORT_TABLE: ShortTable = {
    const INDEX_BITS: [[u8; 8]; 2] = [[5, 7, 5, 4, 3, 2, 1, 4], [1, 1, 1, 2, 7, 6, 6, 4]];
    let (mut table, mut part, mut len) =
        (ShortTable { parts: [[(0, 0); 8]; 2], entries: [0; 520] }, 0, 0);
    while part < 16 {
        let (colour, zeros, start) = (part / 8, part % 8, len);
        let index_bits = INDEX_BITS[colour][zeros];
        table.parts[colour][zeros] = (start as u16, index_bits);
        while len < start + (1 << index_bits) {
            let bits =
                ((1 << index_bits | (len - start)) as u64) << (63 - zeros - index_bits as usize);
            table.entries[len] = RUN_TABLES[colour][run_index(bits)];
            assert!(table.entries[len] as usize % 16 <= zeros + 1 + index_bits as usize);
            len += 1;
        }
        part += 1;
    }
    table
};

impl ShortTable {
    const fn entry(&self, colour: usize, bits: u32) -> u16 {
        let zeros = bits.leading_zeros();
        let (start, index_bits) = self.parts[colour % 2][zeros as usize % 8];
        let index = start as usize
            + (bits << (zeros % 8 + 1)).wrapping_shr(32 - index_bits as u32) as usize;
        if zeros < 8 && index < self.entries.len() { self.entries[index] } else { 0 }
    }
}

/// Maps a run code to a 10-bit table index. Every code of more than 9 bits starts with 4 zeros. So
/// the index needs only 9 bits of the code, and one bit that tells whether 4 zeros were skipped.
#[inline(always)]
const fn run_index(bits: u64) -> usize {
    (if bits >> 60 == 0 { bits >> 51 } else { 512 | bits >> 55 }) as usize % 1024
}

const fn run_table(colour: usize) -> [u16; 1024] {
    let mut table = [0; 1024];
    let mut i = 0;
    while i < 104 {
        let (code, run) = match i {
            ..64 => (TERMINATING[colour][i], i),
            _ => (MAKE_UP_CODES[colour][i - 64], (i - 63) * 64),
        };
        let lowest = (code.bits as u64) << (64 - code.len);
        let mut index = run_index(lowest);
        while index <= run_index(lowest | u64::MAX >> code.len) {
            table[index] = (run as u16) << 4 | code.len as u16;
            index += 1;
        }
        i += 1;
    }
    table
}

/// A decoded vertical or pass code. Both move `a0` to a position taken from the reference line.
#[derive(Clone, Copy)]
#[repr(align(4))]
pub(super) struct Mode {
    /// The length in bits, or 0 if the code is neither vertical nor pass.
    pub len: u8,
    /// 1 for pass mode, which moves `a0` to `b2` and keeps its colour. 0 for vertical mode.
    pub pass: u8,
    /// `a1 - b1` in vertical mode.
    pub offset: i8,
}

/// Indexed by the next 7 bits of the input.
pub(super) static MODES: [Mode; 128] = {
    let mut table = [Mode { len: 0, pass: 0, offset: 0 }; 128];
    let mut i = 0;
    while i < 8 * 128 {
        let (index, which) = (i / 8, i % 8);
        let (code, pass, offset) =
            if which == 7 { (PASS, 1, 0) } else { (VERTICAL[which], 0, which as i8 - 3) };
        if code.starts((index as u64) << 57) {
            table[index] = Mode { len: code.len, pass, offset };
        }
        i += 1;
    }
    table
};

impl Code {
    /// Whether the high bits of `bits` are this code.
    #[inline(always)]
    pub const fn starts(self, bits: u64) -> bool {
        bits >> (64 - self.len) == self.bits as u64
    }
}

const fn code(word: &str) -> Code {
    codes::<1>(&[word])[0]
}

/// Parses exactly `N` codes, written in binary and separated by whitespace.
const fn codes<const N: usize>(mut texts: &[&str]) -> [Code; N] {
    let mut codes = [EMPTY; N];
    let mut count = 0;
    while let [text, other_texts @ ..] = texts {
        let mut text = text.as_bytes().trim_ascii_start();
        while !text.is_empty() {
            while let [digit @ (b'0' | b'1'), rest @ ..] = text {
                codes[count].bits = codes[count].bits << 1 | (*digit - b'0');
                codes[count].len += 1;
                text = rest;
            }
            text = text.trim_ascii_start();
            count += 1;
        }
        texts = other_texts;
    }
    assert!(count == N);
    codes
}
