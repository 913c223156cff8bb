//! The small irregular streams of `irregular.tsv`, which other decoders read, through the C functions.

use crate::common::each_level;
use rlekit::ffi::common::*;
use rlekit::ffi::{bmp, dicom, fax, fax_options::*, packbits, pdf_rl, tga};

fn hex(text: &str) -> Vec<u8> {
    (0..text.len())
        .step_by(2)
        .map(|at| u8::from_str_radix(&text[at..at + 2], 16).unwrap())
        .collect()
}

/// Gives the status, the output and the report.
fn decode(case: &[&str], flags: u32) -> (rlekit_status, Vec<u8>, rlekit_report) {
    let [_, decoder, width, height, channels, coding, fax_flags, input, ..] = *case else {
        panic!()
    };
    let [width, height, channels] = [width, height, channels].map(|text| text.parse().unwrap());
    let size = size_of::<rlekit_image>();
    let image = &rlekit_image { size, width, height, channels: channels as u32, ..<_>::default() };
    let mut report = rlekit_report { size: size_of::<rlekit_report>(), ..<_>::default() };
    let (src, mut dst, mut len, mut work) = (hex(input), vec![0xA5; 64], 0, vec![0_u8; 9999]);
    let (from, from_len, to, cap) = (src.as_ptr(), src.len(), dst.as_mut_ptr(), dst.len());
    let flag = |name| match name {
        "NO_EOL" => RLEKIT_FAX_NO_EOL,
        "BYTE_ALIGN" => RLEKIT_FAX_BYTE_ALIGN,
        "NO_END_MARK" => RLEKIT_FAX_NO_END_MARK,
        other => panic!("{other}"),
    };
    let options = &rlekit_fax_options {
        size: size_of::<rlekit_fax_options>(),
        coding: if coding == "G3" { RLEKIT_FAX_G3 } else { RLEKIT_FAX_G4 },
        flags: flags | fax_flags.split_whitespace().map(flag).sum::<u32>(),
        ..<_>::default()
    };
    // SAFETY: the pointers and lengths are those of live values.
    let status = unsafe {
        let (work, work_len, report) = (work.as_mut_ptr().cast(), work.len(), &raw mut report);
        let picture = match decoder {
            "bmp" => bmp::rlekit_bmp_decode,
            "packbits" => packbits::rlekit_packbits_decode_rows,
            "tga" => tga::rlekit_tga_decode,
            _ => dicom::rlekit_dicom_decode,
        };
        match decoder {
            "fax" => fax::rlekit_fax_decode(
                from, from_len, to, cap, &mut len, image, options, work, work_len, report,
            ),
            "pdf_rl" => {
                pdf_rl::rlekit_pdf_rl_decode(from, from_len, to, cap, &mut len, flags, report)
            }
            _ => picture(from, from_len, to, cap, &mut len, image, flags, report),
        }
    };
    (status, dst[..len].to_vec(), report)
}

#[test]
fn every_case_gives_its_pixels() {
    let cases = include_str!("irregular.tsv").lines().skip(1);
    each_level(|_| {
        for case in cases.clone().map(|line| line.split('\t').collect::<Vec<_>>()) {
            let (name, output, needs_salvage) = (case[0], hex(case[8]), !case[9].is_empty());
            let (status, pixels, report) = decode(&case, RLEKIT_SALVAGE);
            assert!(
                status == RLEKIT_OK && pixels.starts_with(&output),
                "{name}: {status}, {pixels:x?}"
            );
            assert_eq!(report.repairs & RLEKIT_REPAIR_SALVAGED != 0, needs_salvage, "{name}");

            let (status, by_default, report) = decode(&case, 0);
            assert_eq!(status != RLEKIT_OK, needs_salvage, "{name}");
            assert_eq!(report.damage_row != usize::MAX, needs_salvage, "{name}");
            assert!(needs_salvage || by_default == pixels, "{name}");
            // RLE24 is a format of its own, and PDF allows any row an EOL; the others need a repair.
            let is_regular = name.contains("RLE24") || name.starts_with("aligned rows");
            assert_eq!(decode(&case, RLEKIT_STRICT).0 == RLEKIT_OK, is_regular, "{name}");
            assert_eq!(decode(&case, RLEKIT_STRICT | RLEKIT_SALVAGE).0, RLEKIT_ERR_BAD_ARGUMENT);
        }
    });
}
