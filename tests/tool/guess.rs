//! Fax streams whose format is not stated, or is stated wrongly.

use super::{Folder, common::inputs::Rng};
use rlekit::{
    Image,
    fax::{self, Coding, Options},
};

const HEADER: &str = "P4\n1000 60\n";

fn pixels() -> Vec<u8> {
    Rng(3).runs(125 * 60, 4, 9)
}

fn stream(options: Options) -> Vec<u8> {
    fax::encode_to_vec(&pixels(), &Image::bilevel(1000, 60), &options).unwrap()
}

#[test]
fn a_bare_fax_is_converted_without_flags() {
    let (folder, page) = (Folder::new("guess"), [HEADER.as_bytes(), &pixels()].concat());
    let mut digifax = b"\0PC Research, Inc".to_vec();
    digifax.resize(64, 0);
    let low_first = Options::new(Coding::G3).with_lsb_first(true);
    for (file, words) in [
        (stream(Options::new(Coding::G4)), "stream: T.6, high bit first, 1000 pixels wide"),
        (stream(Options::new(Coding::G3TwoD)), "stream: T.4 2D, high bit first, 1000"),
        ([digifax, stream(low_first)].concat(), "DigiFAX header: T.4 1D, low bit first, 1000"),
    ] {
        folder.write("page", file);
        folder.warns("convert -f page page.pbm", b"", words);
        assert!(folder.read("page.pbm") == page, "{words}");
    }
    folder.write("page", stream(Options::new(Coding::G4)).repeat(2));
    folder.warns("convert -f page page.pbm", b"", "dropped the pages after the first");
}

#[test]
fn salvage_takes_a_tiff_by_its_data_and_names_the_wrong_tag() {
    let (folder, page) = (Folder::new("wrong-tags"), [HEADER.as_bytes(), &pixels()].concat());
    folder.write("page.pbm", &page);
    for (codec, tag, value, name) in
        [("g3-2d", 292_u16, 0, "T4Options"), ("g4", 259, 3, "Compression")]
    {
        folder.ok(&format!("convert -qf -c {codec} page.pbm page.tif"), b"");
        let mut file = folder.read("page.tif");
        let is_entry =
            |bytes: &[u8]| bytes[..2] == tag.to_le_bytes() && bytes[3..] == [0, 1, 0, 0, 0];
        let entry = file.windows(8).rposition(is_entry).unwrap();
        file[entry + 8] = value;
        folder.write("page.tif", file);
        folder.says("convert -f page.tif out.pbm", b"", 1, "--salvage");
        folder.warns(
            "convert -f --salvage page.tif out.pbm",
            b"",
            &format!("its {name} tag is wrong"),
        );
        assert!(folder.read("out.pbm") == page, "{name}");
    }

    folder.ok("convert -f -c g4 page.pbm page.tif", b"");
    let (mut file, strip) = (folder.read("page.tif"), stream(Options::new(Coding::G4)));
    let at = file.windows(strip.len()).position(|bytes| bytes == strip).unwrap();
    file[at..at + strip.len()].iter_mut().for_each(|byte| *byte = byte.reverse_bits());
    folder.write("page.tif", file);
    folder.warns("convert -f --salvage page.tif out.pbm", b"", "its FillOrder tag is wrong");
    assert!(folder.read("out.pbm") == page);
}
