use super::{
    common::{
        each_level,
        guard::guarded,
        inputs::{Rng, edge_cases},
    },
    model,
};
use rlekit::{Error, Policy, Repairs, Result, pdf_rl};

fn decode(src: &[u8], room: usize, policy: Policy) -> Result<Vec<u8>> {
    guarded(src, room, |src, dst| Ok(pdf_rl::decode(src, dst, policy)?.dst_len))
}

#[test]
fn matches_the_model() {
    for input in edge_cases() {
        let stream = [model::packbits(&input), vec![128]].concat();
        assert!(stream.len() <= pdf_rl::bound(input.len()).unwrap());
        assert_eq!(pdf_rl::decoded_size(&stream), Ok(input.len()));
        each_level(|_| {
            assert_eq!(guarded(&input, stream.len(), pdf_rl::encode).unwrap(), stream);
            assert_eq!(guarded(&input, stream.len() - 1, pdf_rl::encode), Err(Error::DstTooSmall));
            assert_eq!(decode(&stream, input.len(), Policy::Strict).unwrap(), input);
            if let Some(room) = input.len().checked_sub(1) {
                assert_eq!(decode(&stream, room, Policy::Strict), Err(Error::DstTooSmall));
            }
        });
    }
}

#[test]
fn header_128_ends_the_data() {
    for after in [&b""[..], b"\n", b"\r\n", &[0xFF; 500]] {
        let stream = [b"\xFEa\x80", after].concat();
        let report = pdf_rl::decode(&stream, &mut [0; 999], Policy::Strict).unwrap();
        assert_eq!((report.dst_len, report.src_used), (3, 3));
    }
}

#[test]
fn a_missing_end_is_repaired_even_before_a_newline() {
    for after in [&b""[..], b"\n", b"\r", b"\r\n"] {
        let stream = [b"\xFEa", after].concat();
        let report = pdf_rl::decode(&stream, &mut [0; 3], Policy::Repair).unwrap();
        assert_eq!((report.dst_len, report.src_used), (3, 2));
        assert_eq!((report.repairs, report.repair_count), (Repairs::MISSING_END, 1));
        assert_eq!(pdf_rl::decoded_size(&stream), Ok(3));
        assert_eq!(decode(&stream, 3, Policy::Strict), Err(Error::Irregular));
    }
}

#[test]
fn a_cut_packet_is_truncated() {
    for stream in [&b"\xFE"[..], b"\x02ab", b"\xFEa\na"] {
        assert_eq!(decode(stream, 99, Policy::Repair), Err(Error::Truncated));
    }
}

#[test]
fn salvage_keeps_what_a_cut_stream_holds() {
    for (stream, kept) in
        [(&b"\x00A\xFE"[..], &b"A"[..]), (b"\xFFa\x05bc", b"aabc"), (b"\x02ab", b"ab")]
    {
        assert_eq!(decode(stream, kept.len(), Policy::Salvage).unwrap(), kept);
        assert_eq!(decode(stream, kept.len() - 1, Policy::Salvage), Err(Error::DstTooSmall));
        let report = pdf_rl::decode(stream, &mut [0; 9], Policy::Salvage).unwrap();
        assert!(report.repairs.contains(Repairs::SALVAGED) && report.first_damage().is_some());
    }
    assert_eq!(decode(b"\xFE", 9, Policy::Salvage), Err(Error::Truncated));
}

#[test]
fn decoded_size_agrees_with_decode_on_noise() {
    let mut rng = Rng(6);
    for stream in (0..600).map(|len| rng.noise(len)) {
        let decoded = decode(&stream, 64 * stream.len(), Policy::Repair);
        assert_eq!(decoded.map(|bytes| bytes.len()), pdf_rl::decoded_size(&stream));
    }
}
