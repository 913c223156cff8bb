use super::{
    common::{guard::guarded, inputs::Rng},
    model::{self, Decoded},
    pictures::{Codec, UNTOUCHED, check_all, decode, regular, repaired},
};
use rlekit::{
    Error, Image, Policy, Repairs, Report, Result,
    dicom::{self, Options},
};

/// With these channels and bits, interleaved.
struct Dicom(u32, u32);

fn options(planar: bool, policy: Policy) -> Options {
    let mut options = Options::default();
    (options.planar, options.policy) = (planar, policy);
    options
}

/// A header, and these segments as they are.
fn frame(segments: &[impl AsRef<[u8]>]) -> Vec<u8> {
    let mut frame = vec![0; 64];
    frame[0] = segments.len() as u8;
    for (i, segment) in segments.iter().enumerate() {
        let start = (frame.len() as u32).to_le_bytes();
        frame[4 + 4 * i..][..4].copy_from_slice(&start);
        frame.extend(segment.as_ref());
    }
    frame
}

impl Dicom {
    /// For each segment, its byte of a pixel.
    fn bytes(&self) -> Vec<usize> {
        let len = self.1 as usize / 8;
        (0..self.0 as usize)
            .flat_map(|channel| (channel * len..(channel + 1) * len).rev())
            .collect()
    }
}

impl Codec for Dicom {
    fn samples(&self) -> (u32, u32) {
        (self.0, self.1)
    }

    fn bound(&self, image: &Image) -> Result<usize> {
        dicom::bound(image, &Options::default())
    }

    fn encode(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        dicom::encode(src, dst, image, &Options::default())
    }

    fn decode(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        dicom::decode(src, dst, image, &options(false, policy))
    }

    fn model_encode(&self, pixels: &[u8], image: &Image) -> Vec<u8> {
        let count = self.bytes().len();
        let segment = |byte| {
            let plane: Vec<_> = pixels.iter().copied().skip(byte).step_by(count).collect();
            let mut segment: Vec<_> = plane.chunks(image.width).flat_map(model::packbits).collect();
            segment.resize(segment.len().next_multiple_of(2), 0);
            segment
        };
        frame(&self.bytes().into_iter().map(segment).collect::<Vec<_>>())
    }

    fn model_decode(&self, src: &[u8], image: &Image) -> Option<Decoded> {
        let count = self.bytes().len();
        let fields = src.get(..64)?.as_chunks().0;
        let field = |i: usize| u32::from_le_bytes(fields[i]) as usize;
        (field(0) == count && field(1) >= 64).then_some(())?;
        let pixels = vec![0; image.buffer_len().unwrap()];
        let mut all = Decoded { pixels, src_used: 0, repair_count: 0, cut_at: None };
        for (i, byte) in (1..).zip(self.bytes()) {
            let segment = src.get(field(i)..if i < count { field(i + 1) } else { src.len() })?;
            let one = model::read_rows(segment, image.width, image.height, model::packbits_packet);
            one.cut_at.is_none().then_some(())?;
            for (pixel, value) in all.pixels.chunks_mut(count).zip(one.pixels) {
                pixel[byte] = value;
            }
            let padded = one.src_used.next_multiple_of(2).min(segment.len());
            let len = if i < count { segment.len() } else { padded };
            all.repair_count += one.repair_count + len % 2;
            all.src_used = field(i) + len;
        }
        Some(all)
    }
}

#[test]
fn matches_the_model() {
    for codec in [Dicom(1, 8), Dicom(1, 16), Dicom(3, 8), Dicom(2, 16), Dicom(3, 16)] {
        check_all(&codec);
    }
}

#[test]
fn every_layout_gives_one_stream_from_planes_and_from_pixels() {
    let layouts = (1..=15).flat_map(|channels| (1..=15 / channels).map(move |len| (channels, len)));
    for (channels, len) in layouts {
        let codec = Dicom(channels as u32, 8 * len as u32);
        let image = Image::new(701, 3).with_samples(codec.0, codec.1);
        let pixels = Rng(9).mixed(image.buffer_len().unwrap());
        let stream = codec.model_encode(&pixels, &image);
        assert_eq!(
            guarded(&pixels, stream.len(), |src, dst| codec.encode(src, dst, &image)).unwrap(),
            stream
        );
        assert_eq!(regular(&codec, &stream, &image).unwrap(), pixels);

        let plane = |channel| pixels.chunks(len).skip(channel).step_by(channels).flatten().copied();
        let planes: Vec<_> = (0..channels).flat_map(plane).collect();
        let planes = planes.chunks(701 * len).collect::<Vec<_>>().join(&UNTOUCHED);
        let (image, planar) = (image.with_stride(701 * len + 1), options(true, Policy::Strict));
        let encode = |src: &[u8], dst: &mut [u8]| dicom::encode(src, dst, &image, &planar);
        let decode =
            |src: &[u8], dst: &mut [u8]| Ok(dicom::decode(src, dst, &image, &planar)?.dst_len);
        assert_eq!(
            guarded(&planes, dicom::bound(&image, &planar).unwrap(), encode).unwrap(),
            stream
        );
        assert_eq!(guarded(&stream, planes.len(), decode).unwrap(), planes);
    }
}

#[test]
fn odd_segments_are_read() {
    let (codec, image) = (Dicom(1, 16), Image::new(2, 1).with_samples(1, 16));
    assert_eq!(
        repaired(&codec, &frame(&[&b"\x01AB"[..], b"\xFFa"]), &image, Repairs::FRAMING),
        b"aAaB"
    );
    assert_eq!(
        repaired(&codec, &frame(&[&b"\xFFA"[..], b"\x01ab"]), &image, Repairs::FRAMING),
        b"aAbA"
    );
}

#[test]
fn packets_may_cross_rows() {
    assert_eq!(
        repaired(&Dicom(1, 8), &frame(&[b"\xFDa"]), &Image::new(2, 2), Repairs::CROSSED_ROW),
        b"aaaa"
    );
}

#[test]
fn a_triple_is_a_run_wherever_it_lies_in_a_wide_row() {
    let (codec, image) = (Dicom(1, 16), Image::new(9000, 1).with_samples(1, 16));
    for at in (3830..4100).chain(7800..8200).step_by(3) {
        let sample = |x: usize| [if (at..at + 3).contains(&x) { 7 } else { (x % 2) as u8 }; 2];
        let pixels: Vec<_> = (0..9000).flat_map(sample).collect();
        let stream = guarded(&pixels, 20_000, |src, dst| codec.encode(src, dst, &image)).unwrap();
        assert!(stream == codec.model_encode(&pixels, &image), "at {at}");
    }
}

#[test]
fn pixels_of_one_bit_are_read_padded_to_bytes_or_packed() {
    let mut rng = Rng(10);
    for (width, height) in [(1, 1), (3, 1), (8, 8), (13, 5), (1025, 3), (5001, 2)] {
        let (codec, image) = (Dicom(1, 1), Image::bilevel(width, height));
        let bits: Vec<_> =
            rng.runs(width * height, 2, 30).iter().map(|&v| u8::from(v != 0)).collect();
        let pack = |bits: &[u8]| bits.iter().zip(0..).map(|(bit, i)| bit << i).sum::<u8>();
        let rows = bits.chunks(width).flat_map(|row| row.chunks(8));
        let pixels: Vec<_> = rows.map(|bits| pack(bits).reverse_bits()).collect();

        let padded = Dicom(1, 8).model_encode(&bits, &Image::new(width, height));
        let bound = codec.bound(&image).unwrap();
        assert_eq!(
            guarded(&pixels, bound, |src, dst| codec.encode(src, dst, &image)).unwrap(),
            padded
        );
        assert_eq!(regular(&codec, &padded, &image).unwrap(), pixels);
        if width > 1 {
            let bytes: Vec<_> = bits.chunks(8).map(pack).collect();
            let packed = Dicom(1, 8).model_encode(&bytes, &Image::new(bytes.len(), 1));
            assert_eq!(repaired(&codec, &packed, &image, Repairs::FRAMING), pixels);
        }
        if width > 1000 {
            assert_eq!(regular(&codec, &padded[..padded.len() - 9], &image), Err(Error::Truncated));
        }
    }
}

#[test]
fn salvage_fills_each_short_segment_with_zeros() {
    let image = Image::new(2, 2).with_samples(1, 16);
    let mut beyond = frame(&[&b"\xFDA"[..], b""]);
    beyond[8] = 200;
    for (stream, expected, error) in [
        (frame(&[&b"\xFFA\xFFB"[..], b"\xFEa"]), b"aAaAaB\0B", Error::Truncated),
        (frame(&[&b"\x00A"[..], b"\xFFa\xFFb"]), b"aAa\0b\0b\0", Error::Corrupt),
        (beyond, b"\0A\0A\0A\0A", Error::Truncated),
    ] {
        assert_eq!(decode(&Dicom(1, 16), &stream, &image, Policy::Repair), Err(error));
        let (pixels, report) = decode(&Dicom(1, 16), &stream, &image, Policy::Salvage).unwrap();
        assert_eq!((&pixels[..], report.rows), (&expected[..], 2));
        assert!(report.repairs.contains(Repairs::SALVAGED) && report.damaged_rows > 0);
    }
    assert!(decode(&Dicom(1, 16), &frame(&[b"", b""]), &image, Policy::Salvage).is_err());
}

#[test]
fn a_header_must_fit_the_image_and_the_data() {
    let image = Image::new(2, 1).with_samples(1, 16);
    for (field, value, error) in [
        (0, 1, Error::Corrupt),
        (0, 16, Error::Corrupt),
        (1, 62, Error::Corrupt),
        (1, 68, Error::Corrupt),
        (2, 64, Error::Corrupt),
        (2, 68, Error::Truncated),
        (2, u32::MAX, Error::Truncated),
    ] {
        let mut stream = frame(&[b"\xFFA", b"\xFFa"]);
        stream[4 * field..][..4].copy_from_slice(&value.to_le_bytes());
        assert_eq!(regular(&Dicom(1, 16), &stream, &image), Err(error), "field {field} is {value}");
    }
}

#[test]
fn other_pixels_are_refused() {
    for (channels, bits) in [(16, 8), (4, 32), (1, 12), (3, 1), (0, 8), (u32::MAX, u32::MAX - 7)] {
        let image = Image::new(1, 1).with_samples(channels, bits);
        assert_eq!(dicom::bound(&image, &Options::default()), Err(Error::BadArgument));
    }
}
