//! Seeded test data.

/// SplitMix64 (Steele, Lea and Flood).
pub struct Rng(pub u64);

impl Rng {
    pub fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ z >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ z >> 31
    }

    /// A number in `0..limit`.
    pub fn below(&mut self, limit: usize) -> usize {
        (self.next() % limit as u64) as usize
    }

    pub fn noise(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.next() as u8).collect()
    }

    /// `len` bytes in runs of 1 to `longest`, over `values` different values that include 0 and 255.
    pub fn runs(&mut self, len: usize, values: usize, longest: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(len + longest);
        while bytes.len() < len {
            let value = (self.below(values) as u8).wrapping_sub(1);
            bytes.extend(std::iter::repeat_n(value, 1 + self.below(longest)));
        }
        bytes.truncate(len);
        bytes
    }

    /// `len` bytes in stretches of every kind: noise, short runs, long runs.
    pub fn mixed(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(len);
        while bytes.len() < len {
            let part = (1 + self.below(700)).min(len - bytes.len());
            let values = [2, 3, 8, 256][self.below(4)];
            let longest = [1, 2, 3, 5, 20, 130, 600][self.below(7)];
            bytes.extend(self.runs(part, values, longest));
        }
        bytes
    }

    /// `len` bytes in stretches so long that a codec changes its method between them.
    pub fn regions(&mut self, len: usize) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(len);
        while bytes.len() < len {
            let part = (1 + self.below(12_000)).min(len - bytes.len());
            let values = [2, 3, 8, 256][self.below(4)];
            bytes.extend(match self.below(9) {
                0 | 1 => self.noise(part),
                2 => self.mixed(part),
                kind => self.runs(part, values, [2, 4, 12, 60, 700, 9000][kind - 3]),
            });
        }
        bytes
    }
}

/// `len` bytes in runs of exactly `run`, cycling through all 256 values.
pub fn even_runs(len: usize, run: usize) -> Vec<u8> {
    (0..len).map(|i| (i / run) as u8).collect()
}

/// The inputs that tend to be slowest, by name.
pub fn awkward(len: usize) -> Vec<(&'static str, Vec<u8>)> {
    // Long runs first, so that every value is worth listing; then as much noise as that pays for.
    let mut all_listed = even_runs(len * 3 / 4, 12);
    all_listed.extend(Rng(2).noise(len - all_listed.len()));
    vec![
        ("runs of 2", even_runs(len, 2)),
        ("runs of 3", even_runs(len, 3)),
        ("random runs", Rng(1).runs(len, 256, 12)),
        ("all listed", all_listed),
        ("checkerboard", (0..len).map(|i| if i % 2 == 0 { 0 } else { 255 }).collect()),
        ("noise", Rng(3).noise(len)),
        ("zeros", vec![0; len]),
    ]
}

/// Byte strings that reach the edges of a run-length codec: every short length, runs around each
/// count limit at several offsets, and longer mixtures.
pub fn edge_cases() -> Vec<Vec<u8>> {
    let mut rng = Rng(4);
    let mut cases: Vec<_> = (0..=200).map(|len| rng.runs(len, 2 + len % 5, 1 + len % 9)).collect();
    for run in [63, 64, 65, 127, 128, 129, 130, 254, 255, 256, 257, 510, 511, 512, 766, 4097] {
        for (before, value) in [(0, 255), (1, 0), (63, 7), (64, 255)] {
            cases.push([rng.noise(before), vec![value; run], rng.noise(before / 2)].concat());
        }
    }
    // Short runs and single bytes on every side of 4096, where a stretch of chunks ends, and the input too.
    for (start, run) in (4092..=4097).flat_map(|start| (1..=4).map(move |run| (start, run))) {
        let after = [0, 1, 4096][(start + run) % 3];
        cases.push([vec![7; 3], even_runs(start - 3, 2), vec![7; run], vec![9; after]].concat());
    }
    cases.extend((0..24).map(|i| rng.mixed(300 + i * i * 37)));
    cases.extend(awkward(5000).into_iter().map(|(_, bytes)| bytes));
    cases
}

/// Clears the bits of `data` that the codec has no place for.
pub fn fit_for(
    entry: &rlekit::internals::Entry,
    params: &rlekit::internals::Params,
    mut data: Vec<u8>,
) -> Vec<u8> {
    if entry.name == "bmp-rle4" {
        data.iter_mut().for_each(|index| *index &= 15);
    }
    if let Some(image) = params.image.filter(|_| entry.is_fax()) {
        for row in data.chunks_mut(image.width.div_ceil(8)) {
            *row.last_mut().unwrap() &= 0xFF << (image.width.wrapping_neg() % 8);
        }
    }
    data
}
