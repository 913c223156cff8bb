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

/// A decoded packet and its size in the stream, or `None` if `src` has no whole packet.
pub type Packet = Option<(Vec<u8>, usize)>;

pub fn packbits_packet(src: &[u8]) -> Packet {
    match usize::from(*src.first()?) {
        128 => Some((vec![], 1)),
        header @ 129.. => Some((vec![*src.get(1)?; 257 - header], 2)),
        header => Some((src.get(1..header + 2)?.to_vec(), header + 2)),
    }
}

/// What a decoder should find in a stream.
#[derive(Debug, PartialEq)]
pub struct Decoded {
    pub pixels: Vec<u8>,
    pub src_used: usize,
    pub repair_count: usize,
}

/// Reads packets until the rows are full. Each row that ends inside a packet is a repair.
pub fn read_rows(
    src: &[u8],
    row_len: usize,
    height: usize,
    packet: impl Fn(&[u8]) -> Packet,
) -> Option<Decoded> {
    let (mut pixels, mut src_used, mut repair_count) = (Vec::new(), 0, 0);
    for row_end in (1..=height).map(|rows| rows * row_len) {
        while pixels.len() < row_end {
            let (bytes, size) = packet(&src[src_used..])?;
            pixels.extend(bytes);
            src_used += size;
        }
        repair_count += usize::from(pixels.len() > row_end);
    }
    pixels.truncate(row_len * height);
    Some(Decoded { pixels, src_used, repair_count })
}
