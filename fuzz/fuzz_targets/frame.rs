//! The frame's reader, through the C API.

#![no_main]

use rlekit::ffi::{frame::*, frame_whole::rlekit_frame_decode};
use rlekit::frame::{self, HEADER_LEN, START, Writer};
use rlekit_fuzz::call;
use std::io::Read;

const MAX_BLOCK: usize = 1 << 18;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    for file in [input, &relinked(input)] {
        read(file);
        read_whole(file);
    }
});

/// The one-call decoder, with gaps between a picture's rows, and the `Read` adapter agree.
fn read_whole(file: &[u8]) {
    let Ok(info) = frame::info(file) else { return };
    if info.decoded_size > MAX_BLOCK || info.work_size > 64 << 20 {
        return;
    }
    let (whole, mut streamed) = (frame::decode_to_vec(file, MAX_BLOCK).ok(), Vec::new());
    let is_read = frame::IoReader::new(file).read_to_end(&mut streamed).is_ok();
    assert!(whole == is_read.then_some(streamed));
    if let Some(image) = info.image.filter(|image| image.height > 0) {
        let image = image.with_stride(image.row_len().unwrap() + 1);
        let (dst, mut work) =
            (&mut vec![0; image.buffer_len().unwrap()], vec![0_u8; info.work_size]);
        let (image, work_len) = (&rlekit_fuzz::c_api::image(image), work.len());
        let len = call!(rlekit_frame_decode, file, dst, image, work.as_mut_ptr().cast(), work_len);
        assert_eq!(len.is_some(), is_read);
    }
}

/// A stranger can compute the links, though the fuzzer cannot guess them.
fn relinked(input: &[u8]) -> Vec<u8> {
    let (mut file, mut writer, mut at) = (input.to_vec(), Writer::new(), START.len());
    while let Some(field) = file.get(at + 12..at + 16) {
        let len = HEADER_LEN + u32::from_le_bytes(field.try_into().unwrap()) as usize;
        if file.get_mut(at..at + len).is_none_or(|block| writer.link(block).is_err()) {
            break;
        }
        at += len;
    }
    file
}

fn read(file: &[u8]) -> Option<()> {
    let mut block =
        rlekit_frame_block { size: size_of::<rlekit_frame_block>(), ..Default::default() };
    // SAFETY: the state is plain integers, and the pointers are those of live slices and values.
    let (mut reader, status) = unsafe {
        let mut reader: rlekit_frame_reader = std::mem::zeroed();
        let status = rlekit_frame_reader_init(
            &mut reader,
            size_of_val(&reader),
            file.as_ptr(),
            file.len(),
            MAX_BLOCK,
        );
        (reader, status)
    };
    let mut rest = file.get(START.len()..).filter(|_| status == 0)?;
    // SAFETY: as above.
    while unsafe { rlekit_frame_reader_next(&mut reader, rest.as_ptr(), rest.len(), &mut block) }
        == 0
        && block.is_end == 0
    {
        assert!(
            block.decoded_size <= MAX_BLOCK
                && block.len <= HEADER_LEN + MAX_BLOCK
                && block.work_size <= 64 << 20
        );
        let (dst, mut work) = (&mut vec![0; block.decoded_size], vec![0_u8; block.work_size]);
        let len = call!(rlekit_frame_decode_block, rest, dst, work.as_mut_ptr().cast(), work.len());
        assert!(len.is_none_or(|len| len == block.decoded_size));
        rest = rest.get(block.len..)?;
    }
    Some(())
}
