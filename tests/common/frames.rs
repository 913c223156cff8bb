//! Whole frames in memory.

use rlekit::frame::{self, Codec, MAX_BLOCK_LEN, Options, Reader, START, Writer};
use rlekit::{Error, Image, Result};

/// The parts of a frame with these blocks: its start, each block, its end.
pub fn write(blocks: &[(Codec, &[u8], Option<Image>)]) -> Result<Vec<Vec<u8>>> {
    let (mut parts, mut writer) = (vec![START.to_vec()], Writer::new());
    for &(codec, data, image) in blocks {
        let (image, options) = (image.as_ref(), Options::new(codec));
        let mut work = vec![0; frame::work_size(data.len(), image, &options)?];
        let mut block = vec![0; frame::block_bound(data.len())?];
        let len = frame::encode_block(data, &mut block, image, &options, &mut work)?;
        block.truncate(len);
        writer.link(&mut block)?;
        parts.push(block);
    }
    parts.push(writer.finish().to_vec());
    Ok(parts)
}

/// The data of a frame, and the codec of each block.
pub fn read(file: &[u8]) -> Result<(Vec<u8>, Vec<Codec>)> {
    let mut reader = Reader::new(file, MAX_BLOCK_LEN)?;
    let (mut rest, mut data, mut codecs) = (&file[START.len()..], Vec::new(), Vec::new());
    while let Some(block) = reader.next_block(rest)? {
        let mut decoded = vec![0; block.decoded_size];
        frame::decode_block(rest, &mut decoded, &mut vec![0; block.work_size])?;
        data.append(&mut decoded);
        codecs.push(block.codec);
        rest = &rest[block.len..];
    }
    if rest.len() == frame::HEADER_LEN { Ok((data, codecs)) } else { Err(Error::Corrupt) }
}
