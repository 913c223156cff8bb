//! What `rlekit convert` does for an archive of scans, against libtiff and Pillow.

use crate::common::{data, scratch};
use crate::convert::shell;

/// The largest and the mean difference between the samples of two PNMs.
fn difference(ours: &[u8], theirs: &[u8]) -> (u8, f64) {
    let [ours, theirs] = [ours, theirs].map(data::parse_picture);
    assert_eq!(ours.0, theirs.0);
    let all: Vec<_> = ours.1.iter().zip(&theirs.1).map(|(a, b)| a.abs_diff(*b)).collect();
    (
        *all.iter().max().unwrap(),
        all.iter().map(|&it| f64::from(it)).sum::<f64>() / all.len() as f64,
    )
}

#[test]
fn jpeg_and_ycbcr_pages_have_libtiffs_colours_and_are_copied_exactly() {
    let (dir, photo) = (scratch("scans-jpeg"), data::path("samples/bmp/pal8rle.bmp"));
    let make = "bmptopnm \"$1\" | pamscale 1.1 | tee in.ppm | pamtotiff -truecolor > in.tif
        ppmtopgm in.ppm | pamtotiff > grey.tif";
    shell(&dir, make, &photo);
    let libtiff = |name| format!("tiff2rgba -n -c none {name} rgb.tif; tifftopnm rgb.tif");
    for writer in [
        "tiffcp -c jpeg -r 16 in.tif",
        "tiffcp -c jpeg -t -w 32 -l 48 -B -8 in.tif",
        "tiffcp -c jpeg:r -r 8 in.tif",
        "tiffcp -c jpeg:r -p separate -r 32 in.tif",
        "tiffcp -c jpeg -r 24 grey.tif",
        "/usr/bin/python3 -c 'import sys; from PIL import Image
Image.open(\"in.ppm\").convert(\"YCbCr\").save(sys.argv[1], compression=\"tiff_lzw\")'",
    ] {
        let theirs =
            shell(&dir, &format!("{writer} theirs.tif; {}", libtiff("theirs.tif")), &photo);
        let ours = shell(&dir, "rlekit convert --strict theirs.tif - --to ppm", &photo);
        // JPEG leaves rounding and the smoothing of chroma to the decoder.
        let (most, mean) = difference(&ours, &theirs);
        assert!(most <= 8 && mean < 0.5, "{writer}: {most}, {mean}");
        if writer.contains("jpeg") {
            let copy = format!("rlekit convert -f theirs.tif copy.tif; {}", libtiff("copy.tif"));
            assert!(shell(&dir, &copy, &photo) == theirs, "{writer}");
        }
    }
}

#[test]
fn libtiff_reads_our_deflate_and_the_pages_that_we_only_copy() {
    let (dir, photo) = (scratch("scans-deflate"), data::path("samples/bmp/pal8rle.bmp"));
    for source in
        ["pamscale 4.1", "pamdepth 65535 | pamscale 4.1", "ppmtopgm | pamthreshold | pamtopnm"]
    {
        let line = format!(
            "bmptopnm \"$1\" | {source} > in.pnm; rlekit convert -f in.pnm out.tif -c deflate
            tifftopnm -byrow out.tif | cmp - in.pnm
            tiffcp -c zstd -8 out.tif zstd.tif; rlekit convert -f zstd.tif copy.tif
            tifftopnm -byrow copy.tif | cmp - in.pnm; tiffinfo -D out.tif 2>&1 >/dev/null"
        );
        assert_eq!(shell(&dir, &line, &photo), b"", "{source}");
    }
}

#[test]
fn an_old_style_jpeg_page_is_decoded_and_copied() {
    // No current program writes one, so this wraps Pillow's JPEG, and libtiff vouches for the result.
    let wrap = r#"import io, struct, sys; from PIL import Image
picture, stream = Image.open(sys.argv[1]).convert("RGB"), io.BytesIO()
picture.save(stream, "JPEG", subsampling=0)
jpeg = stream.getvalue()
scan = jpeg.index(b"\xff\xda") + 14
tags = {256: picture.width, 257: picture.height, 258: 8, 259: 6, 262: 6, 273: 8 + scan, 277: 3,
        279: len(jpeg) - scan, 513: 8, 514: scan if sys.argv[2] == "headers" else len(jpeg)}
entries = b"".join(struct.pack("<HHII", tag, 4, 1, value) for tag, value in tags.items())
start = b"II*\0" + struct.pack("<I", 8 + len(jpeg))
open("old.tif", "wb").write(start + jpeg + struct.pack("<H", len(tags)) + entries + bytes(4))"#;
    let (dir, photo) = (scratch("scans-old-jpeg"), data::path("samples/bmp/pal8rle.bmp"));
    let libtiff = |name| format!("tiff2rgba -n -c none {name} rgb.tif; tifftopnm rgb.tif");
    for extent in ["headers", "all"] {
        let make = format!("/usr/bin/python3 -c '{wrap}' \"$1\" {extent}; {}", libtiff("old.tif"));
        let theirs = shell(&dir, &make, &photo);
        let ours = shell(&dir, "rlekit convert --strict old.tif - --to ppm", &photo);
        let (most, mean) = difference(&ours, &theirs);
        assert!(most <= 8 && mean < 0.5, "{extent}: {most}, {mean}");
        let copy = format!("rlekit convert -f old.tif copy.tif; {}", libtiff("copy.tif"));
        assert!(shell(&dir, &copy, &photo) == theirs, "{extent}");
        assert!(shell(&dir, "rlekit convert copy.tif - --to ppm", &photo) == ours, "{extent}");
    }
}
