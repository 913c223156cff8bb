//! Every SIMD level gives what the scalar one gives, when encoding and when decoding any bytes.

#![no_main]

use rlekit::internals::Level;
use rlekit_fuzz::Setup;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((mut setup, data)) = Setup::new(input, rlekit_fuzz::any) else { return };
    same_at_every_level(|| setup.decode(data).ok());
    let data = setup.fit(data);
    same_at_every_level(|| setup.encode(&data, None).ok());
});

fn same_at_every_level(call: impl Fn() -> Option<Vec<u8>>) {
    let mut results = Level::supported().map(|level| {
        level.force();
        call()
    });
    let scalar = results.next().unwrap();
    assert!(results.all(|result| result == scalar));
}
