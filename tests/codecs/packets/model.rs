//! The formats a byte at a time, with no thought for speed.

/// Cuts a row into packets of at most `max` units: whether each is a run, and its bytes.
pub fn packets(row: &[u8], unit: usize, max: usize, min_run: usize) -> Vec<(bool, &[u8])> {
    let units: Vec<_> = row.chunks(unit).collect();
    let repeats =
        |at: usize, most| units[at..].iter().take(most).take_while(|&&u| u == units[at]).count();
    let (mut packets, mut at) = (Vec::new(), 0);
    while at < units.len() {
        let is_run = repeats(at, 2) == 2;
        let literal = (at..units.len()).take(max).take_while(|&i| repeats(i, min_run) < min_run);
        let count = if is_run { repeats(at, max) } else { literal.count() };
        packets.push((is_run, &row[at * unit..][..count * unit]));
        at += count;
    }
    packets
}

pub fn packbits(row: &[u8]) -> Vec<u8> {
    let spell = |(is_run, bytes): (bool, &[u8])| match is_run {
        true => vec![(257 - bytes.len()) as u8, bytes[0]],
        false => [&[bytes.len() as u8 - 1], bytes].concat(),
    };
    packets(row, 1, 128, 3).into_iter().flat_map(spell).collect()
}

/// A packet, which may be cut.
pub struct Packet {
    /// As much of its output as its input gives.
    pub bytes: Vec<u8>,
    /// The output and the input that it claims.
    pub len: usize,
    pub size: usize,
}

impl Packet {
    pub fn run(unit: &[u8], count: usize, size: usize) -> Self {
        Self { bytes: unit.repeat(count), len: count * unit.len(), size }
    }

    /// `values` starts with its `len` bytes, as far as they are there.
    pub fn literal(values: &[u8], len: usize, size: usize) -> Self {
        Self { bytes: values.iter().copied().take(len).collect(), len, size }
    }
}

/// `None` if `src` has no header, or not all of a run.
pub fn packbits_packet(src: &[u8]) -> Option<Packet> {
    Some(match usize::from(*src.first()?) {
        128 => Packet::run(&[], 0, 1),
        header @ 129.. => Packet::run(src.get(1..2)?, 257 - header, 2),
        header => Packet::literal(&src[1..], header + 1, header + 2),
    })
}

/// What a decoder should find in a stream.
#[derive(Debug, PartialEq)]
pub struct Decoded {
    /// With zeros for what is lost.
    pub pixels: Vec<u8>,
    pub src_used: usize,
    pub repair_count: usize,
    /// If the stream is too short: how many bytes of pixels it gives.
    pub cut_at: Option<usize>,
}

/// Reads packets until the rows are full. Each row that ends inside a packet is a repair.
pub fn read_rows(
    src: &[u8],
    row_len: usize,
    height: usize,
    packet: impl Fn(&[u8]) -> Option<Packet>,
) -> Decoded {
    let (mut pixels, mut claimed, mut src_used, mut repair_count) = (Vec::new(), 0, 0, 0);
    let mut cut_at = None;
    for row_end in (1..=height).map(|rows| rows * row_len) {
        while claimed < row_end
            && let Some(packet) = src.get(src_used..).and_then(&packet)
        {
            pixels.extend(packet.bytes);
            (claimed, src_used) = (claimed + packet.len, src_used + packet.size);
        }
        if pixels.len() < row_end {
            (cut_at, src_used, repair_count) = (Some(pixels.len()), src.len(), repair_count + 1);
            break;
        }
        repair_count += usize::from(claimed > row_end);
    }
    pixels.resize(row_len * height, 0);
    Decoded { pixels, src_used: src_used.min(src.len()), repair_count, cut_at }
}
