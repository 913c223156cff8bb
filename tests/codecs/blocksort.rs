//! Both block-sorting pipelines against models of their coders, and on damaged blocks.

use crate::coders;
use crate::common::guard::{Guarded, Side, guarded};
use crate::common::inputs::{Rng, edge_cases};
use crate::common::{each_level, naive};
use coders::varint;
use rlekit::blocksort::{MAX_LEN, Options, Runs};
use rlekit::{Error, Result, blocksort, blocksort_m99, bwt};

struct Pipeline {
    bound: fn(usize) -> Result<usize>,
    work_size: fn(usize) -> Result<usize>,
    encode: Encode,
    decode: Decode,
    decoded_size: fn(&[u8]) -> Result<usize>,
    model: fn(&[u8]) -> Vec<u8>,
}

type Encode = fn(&[u8], &mut [u8], &Options, &mut [u8]) -> Result<usize>;
type Decode = fn(&[u8], &mut [u8], &mut [u8]) -> Result<usize>;

macro_rules! pipeline {
    ($module:ident, $model:path) => {{
        use $module::*;
        Pipeline { bound, work_size, encode, decode, decoded_size, model: $model }
    }};
}

const PIPELINES: [Pipeline; 2] =
    [pipeline!(blocksort, coders::adaptive), pipeline!(blocksort_m99, coders::m99)];

impl Pipeline {
    fn work(&self, len: usize) -> Guarded {
        Guarded::new((self.work_size)(len).unwrap(), Side::End)
    }

    fn pack(&self, src: &[u8], runs: Runs, room: usize) -> Result<Vec<u8>> {
        let (mut options, mut work) = (Options::default(), self.work(src.len()));
        options.runs = runs;
        guarded(src, room, |src, dst| (self.encode)(src, dst, &options, &mut work))
    }

    fn unpack(&self, block: &[u8], room: usize) -> Result<Vec<u8>> {
        let mut work = self.work(room);
        guarded(block, room, |src, dst| (self.decode)(src, dst, &mut work))
    }

    /// A block of `size` bytes, whatever `last` is.
    fn sorted_block(&self, size: usize, method: u8, row: usize, last: &[u8]) -> Vec<u8> {
        let (mut symbols, mut codes) = (last.to_vec(), vec![0; last.len() / 20 + 1]);
        let (symbols_len, codes_len) = naive::mod_split(method, last, &mut symbols, &mut codes);
        let header = [size, method.into(), row, symbols_len, codes_len].map(varint).concat();
        [&header, &codes[..codes_len], &(self.model)(&symbols[..symbols_len])].concat()
    }

    fn model_block(&self, src: &[u8], method: u8) -> Vec<u8> {
        let mut last = src.to_vec();
        let mut row = 0;
        bwt::encode(src, &mut last, &mut row, &mut self.work(src.len())).unwrap();
        let stored = [&varint(src.len()), &[0][..], src].concat();
        let sorted = self.sorted_block(src.len(), method, row, &last);
        if sorted.len() < stored.len() { sorted } else { stored }
    }
}

/// Words drawn from a small vocabulary.
fn text(len: usize) -> Vec<u8> {
    let mut rng = Rng(1);
    let words: Vec<_> = (0..60).map(|i| rng.noise(2 + i % 7)).collect();
    std::iter::repeat_with(|| &words[rng.below(60).min(rng.below(60))])
        .flatten()
        .copied()
        .take(len)
        .collect()
}

#[test]
fn blocks_match_the_model_in_exact_buffers() {
    let mut cases: Vec<_> = edge_cases().into_iter().step_by(13).collect();
    cases.extend([text(9000), vec![255; 20_000], Rng(2).noise(3000)]);
    for (pipeline, src) in
        PIPELINES.iter().flat_map(|pipeline| cases.iter().map(move |src| (pipeline, src)))
    {
        for (runs, method) in [(Runs::Mod1, 1), (Runs::Mod2, 2)] {
            let block = pipeline.model_block(src, method);
            let bound = (pipeline.bound)(src.len()).unwrap();
            assert!(block.len() <= bound && bound <= src.len() + 6);
            assert_eq!(pipeline.pack(src, runs, bound + 9).as_ref(), Ok(&block));
            assert_eq!(pipeline.pack(src, runs, block.len() - 1), Err(Error::DstTooSmall));
            assert_eq!((pipeline.decoded_size)(&block), Ok(src.len()));
            each_level(|level| {
                assert_eq!(pipeline.pack(src, runs, block.len()).as_ref(), Ok(&block), "{level:?}");
                assert_eq!(pipeline.unpack(&block, src.len()).as_ref(), Ok(src), "{level:?}");
            });
        }
    }
}

#[test]
fn a_cut_or_lengthened_block_is_refused() {
    for (pipeline, src) in
        PIPELINES.iter().flat_map(|pipeline| [(pipeline, text(700)), (pipeline, Rng(3).noise(40))])
    {
        let block = pipeline.model_block(&src, 2);
        for len in 0..block.len() {
            assert_eq!(pipeline.unpack(&block[..len], src.len()), Err(Error::Truncated), "{len}");
        }
        for extra in [1, 4] {
            let longer = [block.clone(), vec![0; extra]].concat();
            assert_eq!(pipeline.unpack(&longer, src.len()), Err(Error::Corrupt));
        }
    }
}

#[test]
fn a_bad_header_is_refused_before_any_work() {
    let headers: [(&[usize], Error); 9] = [
        (&[MAX_LEN + 1, 2, 0, 1, 0], Error::Limit),
        (&[101, 2, 0, 1, 0], Error::DstTooSmall),
        (&[100, 3, 0, 1, 0], Error::Corrupt),
        (&[100, 2, 100, 1, 0], Error::Corrupt),
        (&[100, 2, usize::MAX, 1, 0], Error::Corrupt),
        (&[100, 2, 0, 101, 0], Error::Corrupt),
        (&[100, 2, 0, 1, 7], Error::Corrupt),
        (&[100, 2, 0, 1, 6], Error::Truncated),
        (&[0, 2, 0, 0, 0], Error::Corrupt),
    ];
    for pipeline in &PIPELINES {
        let (mut dst, mut work) = ([7; 100], pipeline.work(100));
        for (header, error) in headers {
            let block: Vec<_> = header.iter().flat_map(|&number| varint(number)).collect();
            assert_eq!((pipeline.decode)(&block, &mut dst, &mut work), Err(error), "{header:?}");
        }
        let block = pipeline.model_block(&[1; 100], 2);
        assert_eq!((pipeline.decode)(&block, &mut dst, &mut work[1..]), Err(Error::WorkTooSmall));
        let encoded = (pipeline.encode)(&[1; 100], &mut dst, &Options::default(), &mut work[1..]);
        assert_eq!(encoded, Err(Error::WorkTooSmall));
        assert!(dst == [7; 100] && work.iter().all(|&byte| byte == 0xA5));
    }
}

#[test]
fn runs_must_add_up_to_a_transform_of_the_stated_size() {
    let ones_then_zeros = [[1; 50], [0; 50]].concat();
    for (pipeline, method) in PIPELINES.iter().flat_map(|pipeline| [(pipeline, 1), (pipeline, 2)]) {
        let unpack =
            |size, last| pipeline.unpack(&pipeline.sorted_block(size, method, 0, last), 200);
        assert_eq!(unpack(100, &ones_then_zeros), Ok([0, 1].repeat(50)));
        assert_eq!(unpack(99, &ones_then_zeros), Err(Error::Corrupt));
        assert_eq!(unpack(101, &ones_then_zeros), Err(Error::Corrupt));
        assert_eq!(unpack(100, &[[0; 50], [1; 50]].concat()), Err(Error::Corrupt));
    }
}

#[test]
fn damage_gives_an_error_or_the_stated_size() {
    let mut rng = Rng(4);
    for (pipeline, method) in PIPELINES.iter().flat_map(|pipeline| [(pipeline, 1), (pipeline, 2)]) {
        let (block, mut refused) = (pipeline.model_block(&text(1500), method), 0);
        for round in 0..200 {
            let (mut damaged, at) = (block.clone(), rng.below(block.len()));
            if round % 2 == 0 {
                damaged[at] ^= 1 << rng.below(8);
            } else {
                let len = rng.below(3000);
                damaged.splice(at % 12.., rng.noise(len));
            }
            match pipeline.unpack(&damaged, 2000) {
                Ok(bytes) => assert_eq!((pipeline.decoded_size)(&damaged), Ok(bytes.len())),
                Err(_) => refused += 1,
            }
        }
        assert!(refused > 180, "{refused}");
    }
}

#[test]
fn sizes_grow_steadily_up_to_the_limit() {
    for pipeline in &PIPELINES {
        let mut previous = 0;
        for len in (0..400_000).step_by(61).chain((19..=28).map(|bits| 1 << bits)) {
            let size = (pipeline.work_size)(len).unwrap();
            assert!((previous..=7 * len + (160 << 10)).contains(&size), "{size} for {len}");
            previous = size;
        }
        assert_eq!((pipeline.bound)(MAX_LEN), Ok(MAX_LEN + 6));
        assert_eq!((pipeline.bound)(MAX_LEN + 1), Err(Error::Limit));
        assert_eq!((pipeline.work_size)(MAX_LEN + 1), Err(Error::Limit));
    }
}
