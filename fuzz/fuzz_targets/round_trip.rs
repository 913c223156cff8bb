//! Whatever a codec encodes fits its bound, needs no slack, and comes back with no repair.

#![no_main]

use rlekit::{Error, Policy, vertical};
use rlekit_fuzz::Setup;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((mut setup, data)) = Setup::new(input, rlekit_fuzz::any) else { return };
    let data = setup.fit(data);
    setup.params.policy = Policy::Strict;
    let stream = match setup.encode(&data, None) {
        Err(Error::BadArgument) if setup.params.image.is_some() => return,
        result => result.unwrap(),
    };
    assert!(setup.decode(&stream).unwrap() == data);
    assert!(setup.encode(&data, Some(stream.len())).unwrap() == stream);
    if setup.entry.name == "vertical" {
        assert!(setup.decode(&vertical_with_options(&setup, &data)).unwrap() == data);
    }
});

fn vertical_with_options(setup: &Setup, data: &[u8]) -> Vec<u8> {
    let (mut options, bit) =
        (vertical::Options::default(), |number: u32| setup.flags >> number & 1 == 1);
    (options.skip_bwts, options.skip_remap, options.skip_planes) = (bit(0), bit(1), bit(2));
    options.count_bits = bit(3).then_some([2 + (setup.flags >> 4 & 7) as u8; 8]);
    options.skip_runs = bit(7) && !bit(3);
    let mut stream = vec![0; vertical::bound(data.len()).unwrap()];
    let len = vertical::encode(data, &mut stream, &options, &mut setup.work()).unwrap();
    stream[..len].to_vec()
}
