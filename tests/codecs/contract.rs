//! What every codec in the table promises, at every SIMD level, between guard pages.

use crate::common::guard::{Guarded, Side, guarded};
use crate::common::inputs::{Rng, awkward};
use crate::common::{at_each_level, each_level};
use rlekit::internals::{Entry, Input, Params, TABLE};
use rlekit::{Error, Image, Policy, Result};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use xxhash_rust::xxh3::xxh3_64;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

struct Counting;

// SAFETY: it hands everything to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the same contract.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// What `call` gives, and how often it allocates.
fn counting<R>(call: impl FnOnce() -> R) -> (R, usize) {
    let before = ALLOCATIONS.get();
    (call(), ALLOCATIONS.get() - before)
}

/// The tests turn the crate's `alloc` feature on, so a codec could allocate, and it would be seen.
#[test]
fn the_counter_sees_an_allocation_inside_the_crate() {
    assert!(counting(|| rlekit::mespotine::encode_to_vec(&[0; 99])).1 > 0);
}

/// One codec with one input that it takes.
struct Case {
    entry: &'static Entry,
    data: Vec<u8>,
    params: Params,
}

impl Case {
    /// Calls the codec at each level, with a workspace of exactly its size, and checks that nothing
    /// is allocated.
    fn call(
        &self,
        src: &[u8],
        cap: usize,
        codec: impl Fn(&[u8], &mut [u8], &mut [u8]) -> Result<usize>,
    ) -> Result<Vec<u8>> {
        let mut work = Guarded::new((self.entry.work_size)(&self.params).unwrap(), Side::End);
        at_each_level(|| {
            guarded(src, cap, |src, dst| {
                let (result, allocations) = counting(|| codec(src, dst, &mut work));
                assert_eq!(allocations, 0, "{self}");
                result
            })
        })
    }

    fn encode(&self, cap: usize) -> Result<Vec<u8>> {
        self.call(&self.data, cap, |src, dst, work| {
            (self.entry.encode)(src, dst, &self.params, work)
        })
    }

    fn decode(&self, stream: &[u8], cap: usize, policy: Policy) -> Result<Vec<u8>> {
        let params = Params { policy, ..self.params };
        self.call(stream, cap, |src, dst, work| {
            Ok((self.entry.decode)(src, dst, &params, work)?.dst_len)
        })
    }

    fn stream(&self) -> Vec<u8> {
        self.encode((self.entry.bound)(&self.params).unwrap())
            .unwrap_or_else(|error| panic!("{self}: {error}"))
    }
}

impl std::fmt::Display for Case {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{} on {} bytes, {:?}", self.entry.name, self.data.len(), self.params.image)
    }
}

fn cases(most_bytes: usize) -> Vec<Case> {
    let mut rng = Rng(7);
    let mut inputs: Vec<_> =
        [0, 1, 2, 63, 64, 65, 300, 9000, 70_000].map(|len| (rng.mixed(len), None)).into();
    inputs.extend(awkward(1500).into_iter().map(|(_, data)| (data, None)));
    for (width, height) in [(1, 1), (1, 70), (13, 5), (64, 3), (129, 4), (777, 21)] {
        for (channels, bits) in [(1, 1), (1, 8), (3, 8), (4, 8), (1, 16), (3, 16)] {
            let image = Image::new(width, height).with_samples(channels, bits);
            let len = image.buffer_len().unwrap();
            inputs.extend([rng.mixed(len), rng.noise(len)].map(|data| (data, Some(image))));
        }
    }
    inputs.retain(|(data, _)| data.len() <= most_bytes);

    let mut cases = Vec::new();
    for entry in TABLE {
        let before = cases.len();
        for (data, image) in inputs.iter().cloned() {
            let params = Params::new(data.len(), image);
            let uses_shape = entry.input != Input::Bytes || entry.name == "packbits";
            if (entry.bound)(&params).is_ok() && (image.is_none() || uses_shape) {
                cases.push(Case {
                    entry,
                    data: crate::common::inputs::fit_for(entry, &params, data),
                    params,
                });
            }
        }
        assert!(cases.len() >= before + 5, "too few cases for {}", entry.name);
    }
    cases
}

#[test]
fn every_level_gives_the_same_bytes_and_needs_no_slack() {
    let cases = cases(usize::MAX);
    let mut streams = Vec::new();
    each_level(|level| {
        for (i, case) in cases.iter().enumerate() {
            if streams.len() == i {
                streams.push(case.stream());
            }
            let (stream, len) = (&streams[i], case.data.len());
            assert!(case.encode(stream.len()).as_ref() == Ok(stream), "{case} at {level:?}");
            assert!(
                case.decode(stream, len, Policy::Strict).as_ref() == Ok(&case.data),
                "{case} at {level:?}"
            );
            if let Some(short) = stream.len().checked_sub(1) {
                assert_eq!(case.encode(short), Err(Error::DstTooSmall), "{case}");
            }
            if let Some(short) = len.checked_sub(1) {
                assert_eq!(
                    case.decode(stream, short, Policy::Strict),
                    Err(Error::DstTooSmall),
                    "{case}"
                );
            }
            if let Some(decoded_size) = case.entry.decoded_size {
                assert_eq!(decoded_size(stream), Ok(len), "{case}");
            }
        }
    });
}

/// `make cross` holds other CPUs to the bytes that x86-64 writes. Renew the hash when a codec is
/// added, or an encoder is meant to choose differently.
#[test]
fn every_platform_gives_the_same_bytes() {
    let cases = cases(usize::MAX);
    let hashes = cases.chunk_by(|a, b| a.entry.name == b.entry.name).map(|cases| {
        let streams: Vec<_> = cases.iter().flat_map(Case::stream).collect();
        format!("{} {:016x}\n", cases[0].entry.name, xxh3_64(&streams))
    });
    let hashes: String = hashes.collect();
    assert_eq!(xxh3_64(hashes.as_bytes()), 0x4193_ADFA_C2B8_2D97, "{hashes}");
}

/// These streams hold neither their length nor an end mark, so a cut one can be a sound, shorter one.
const OPEN_ENDED: [&str; 5] = ["stored", "mespotine", "mespotine-singles", "rlt", "bwts"];

#[test]
fn a_cut_stream_never_passes_for_the_whole() {
    for case in cases(300) {
        let (stream, name) = (case.stream(), case.entry.name);
        for cut in (0..stream.len()).filter(|cut| cut % 7 == 0 || stream.len() - cut < 5) {
            if let Ok(data) = case.decode(&stream[..cut], case.data.len(), Policy::Strict) {
                let is_less = data.len() < case.data.len();
                assert!(OPEN_ENDED.contains(&name) && is_less, "{case} cut at {cut}");
                // The BWTS sorts its whole input, so a part of its stream is not a part of that.
                assert!(name == "bwts" || case.data.starts_with(&data), "{case} cut at {cut}");
            }
        }
    }
}

/// A workspace may be fresh from `malloc`, and hold another user's secrets. Even after an error, which
/// leaves `dst` unspecified, none of that may show there.
#[test]
fn what_the_workspace_held_never_reaches_the_output() {
    let mut rng = Rng(9);
    for case in cases(20_000) {
        let work_len = (case.entry.work_size)(&case.params).unwrap();
        let params = Params { policy: Policy::Salvage, ..case.params };
        let mut stream = if work_len > 0 { case.stream() } else { continue };
        for _ in 0..stream.len().min(4) {
            let [clean, dirty] = [0x00, 0xFF].map(|fill| {
                let (mut dst, mut work) = (vec![0xA5; case.data.len()], vec![fill; work_len]);
                let result = (case.entry.decode)(&stream, &mut dst, &params, &mut work);
                (result.map(|report| report.dst_len), dst)
            });
            assert!(clean == dirty, "{case}");
            let at = rng.below(stream.len());
            stream[at] ^= 1 << rng.below(8);
        }
    }
}

#[test]
fn damage_has_the_same_result_at_every_level() {
    let (cases, mut results) = (cases(2000), Vec::new());
    each_level(|level| {
        let (mut rng, mut i) = (Rng(8), 0);
        for case in &cases {
            let mut stream = case.stream();
            for _ in 0..stream.len().min(6) {
                let at = rng.below(stream.len());
                stream[at] ^= 1 << rng.below(8);
                let result = case.decode(&stream, case.data.len(), Policy::Repair).ok();
                if results.len() == i {
                    results.push(result.clone());
                }
                assert!(results[i] == result, "{case} at {level:?}");
                i += 1;
            }
        }
    });
}

#[test]
fn gaps_between_rows_are_left_alone() {
    for mut case in cases(20_000).into_iter().filter(|case| case.params.image.is_some()) {
        let (stream, image) = (case.stream(), case.params.image.unwrap());
        let row_len = image.row_len().unwrap();
        // The gaps hold what a guarded buffer starts with.
        case.data = case.data.chunks(row_len).collect::<Vec<_>>().join(&[0xA5; 3][..]);
        case.params.image = Some(image.with_stride(row_len + 3));
        assert!(case.stream() == stream, "{case}");
        assert!(
            case.decode(&stream, case.data.len(), Policy::Strict).as_ref() == Ok(&case.data),
            "{case}"
        );
    }
}

#[test]
fn sizes_that_overflow_are_refused() {
    for entry in TABLE.iter().filter(|entry| !["stored", "rlt", "bwts"].contains(&entry.name)) {
        let bits = if entry.is_fax() { 1 } else { 8 };
        let image = Image::new(1 << 16, usize::MAX / 1000).with_samples(1, bits);
        let params = Params::new(usize::MAX, Some(image).filter(|_| entry.input != Input::Bytes));
        assert_eq!((entry.bound)(&params), Err(Error::Limit), "{}", entry.name);
    }
}

/// 17 MB of counts stand for more than 4 GiB.
#[test]
fn a_decoded_size_past_32_bits_is_exact_or_refused() {
    let stream = [&[0xFF; 32][..], &vec![0xFF; 17_000_001], &[0]].concat();
    let expected = usize::try_from(1 + 255 * 17_000_000_u64).map_err(|_| Error::Limit);
    assert_eq!(rlekit::mespotine::decoded_size(&stream), expected);
    assert_eq!(rlekit::mespotine::decode(&stream, &mut [0; 999]), Err(Error::DstTooSmall));
}
