//! A flipped bit in what lies between rows.

use super::{
    CODINGS,
    common::inputs::Rng,
    decode_once, encode,
    model::{EOL, Picture, bytes, runs},
    options,
};
use rlekit::{
    Image, Policy, Repairs,
    fax::{Align, Coding, Options},
};

/// Blank rows, which are a lone 1 in 2D, between others.
fn page() -> Picture {
    let mut rng = Rng(5);
    let mut rows = vec![vec![false; 300]; 5];
    for _ in 0..6 {
        rows.extend(Picture::sparse(&mut rng, 300, 2).0);
        rows.extend(vec![vec![false; 300]; 2 + rng.below(4)]);
    }
    Picture(rows)
}

/// The places of all the bits before the last row that are part of no row.
fn gap_bits(stream: &[u8], rows: &[String], options: &Options) -> Vec<usize> {
    let bits: String = stream.iter().map(|byte| format!("{byte:08b}")).collect();
    let (mut places, mut at) = (Vec::new(), 0);
    for row in rows {
        let start = match options.eol {
            Some(true) => at + bits[at..].find('1').unwrap() + 1,
            _ if options.align == Align::Word => at.next_multiple_of(16),
            _ if options.align == Align::Byte || options.coding == Coding::Mh => {
                at.next_multiple_of(8)
            }
            _ => at,
        };
        assert!(bits[start..].starts_with(row));
        // An EOL without its 1 takes one from the row, which is damage to that row.
        places.extend(at..start - usize::from(options.eol == Some(true)));
        at = start + row.len();
    }
    places
}

#[test]
fn a_flip_between_rows_never_moves_the_page_without_a_report() {
    let (page, mut exact, mut total) = (page(), 0, 0);
    let (pixels, unknown_height) = (page.pixels(false), Image::bilevel(300, 0));
    let paddings =
        [(false, false, 0), (true, false, 0), (true, true, 0), (true, false, 40), (true, true, 40)];
    for coding in CODINGS {
        for align in [Align::None, Align::Byte, Align::Word] {
            for (eol, fill_bits, min_row_bits) in paddings {
                // T.6 has no fill. With EOLs and long gaps, a flip would spell its end mark.
                if coding == Coding::G4
                    && eol
                    && (fill_bits || min_row_bits > 0 || align != Align::None)
                {
                    continue;
                }
                let written = options(coding, |it| {
                    (it.eol, it.fill_bits, it.min_row_bits) = (Some(eol), fill_bits, min_row_bits);
                    it.align = align;
                });
                let stream = encode(&pixels, &page.image(), &written);
                // A decoder need not be told of fill, unless it could be padding too.
                let untold = match align {
                    Align::Byte => written,
                    _ => written.with_fill_bits(false).with_min_row_bits(0),
                };
                for bit in gap_bits(&stream, &page.coded_rows(&written), &written) {
                    let mut damaged = stream.clone();
                    damaged[bit / 8] ^= 0x80 >> (bit % 8);
                    for read in [written, untold, written.with_policy(Policy::Salvage)] {
                        total += 1;
                        let Ok((found, report)) = decode_once(&damaged, &unknown_height, &read)
                        else {
                            continue;
                        };
                        exact += usize::from(found == pixels);
                        let is_reported = report.first_damage().is_some();
                        assert!(
                            report.rows == page.0.len() || is_reported,
                            "bit {bit} of {written:?} as {read:?}: {report:?}"
                        );
                    }
                }
            }
        }
    }
    assert!(exact > total / 4 * 3, "{exact} of {total}");
}

#[test]
fn a_stray_one_in_the_fill_is_no_row() {
    let (blank, options) = (runs(&[8]), options(Coding::G3TwoD, |it| it.fill_bits = true));
    for noisy in [format!("01 00000000{EOL}"), format!("000000{EOL} 01"), format!("00001 000{EOL}")]
    {
        let bits = format!("0000{EOL} 1{blank} 000000{EOL} 01 {noisy} 1{blank} 000000{EOL} 01");
        let (pixels, report) = decode_once(&bytes(&bits), &Image::bilevel(8, 0), &options).unwrap();
        assert_eq!(pixels, [0; 4], "{noisy}");
        assert!(report.repairs.contains(Repairs::DAMAGED_ROW), "{noisy}");
    }
}
