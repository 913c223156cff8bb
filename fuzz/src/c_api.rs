//! Hands a stream to its decoder through the C functions.

use crate::Setup;
use rlekit::ffi::{
    blocksort, bmp, dicom, fax, mespotine, mespotine_bits, mespotine_filtered, mespotine_singles,
    mod2_arith, modrle, packbits, pcx, pdf_rl, raster, tga, vertical,
};
use rlekit::ffi::{common::*, fax_options::*};
use rlekit::{Image, Policy, fax::Coding, internals::Input};

/// Calls `function(src, src_len, dst, dst_cap, &dst_len, more...)`, and gives `dst_len` if it succeeds.
#[macro_export]
macro_rules! call {
    ($function:path, $src:expr, $dst:expr $(, $more:expr)*) => {{
        let (src, dst, mut len): (&[u8], &mut [u8], _) = ($src, $dst, usize::MAX);
        // SAFETY: the pointers and lengths are those of live slices and values.
        #[allow(clippy::macro_metavars_in_unsafe)]
        let status = unsafe { $function(src.as_ptr(), src.len(), dst.as_mut_ptr(), dst.len(), &mut len $(, $more)*) };
        assert!(if status == 0 { len <= dst.len() } else { len == 0 });
        (status == 0).then_some(len)
    }};
}

pub fn image(image: Image) -> rlekit_image {
    let Image { width, height, stride, channels, bits, .. } = image;
    rlekit_image { size: size_of::<rlekit_image>(), width, height, stride, channels, bits }
}

/// Decodes `src`, and checks that `decoded_size` agrees and that the gaps between rows are intact.
pub fn decode(setup: &Setup, src: &[u8]) {
    let mut dst = vec![0xA5; setup.params.len];
    let len = match setup.params.image {
        Some(shape) => decode_picture(setup, src, &mut dst, &image(shape)),
        None => decode_bytes(setup, src, &mut dst),
    };
    if let Some(shape) = setup.params.image.filter(|_| setup.entry.name != "dicom") {
        let row_len = shape.row_len().unwrap();
        assert!(
            dst.chunks(shape.stride).all(|row| row[row_len..].iter().all(|&byte| byte == 0xA5))
        );
    }
    assert!(len.is_none_or(|len| len <= dst.len()));
}

fn decode_bytes(setup: &Setup, src: &[u8], dst: &mut [u8]) -> Option<usize> {
    type DecodedSize = unsafe extern "C" fn(*const u8, usize, *mut usize) -> rlekit_status;
    let (mut work, policy, report) = (setup.work(), policy(setup), &mut report());
    let (work, work_len) = (work.as_mut_ptr().cast(), work.len());
    let (len, decoded_size): (_, DecodedSize) = match setup.entry.name {
        "mespotine" => {
            let width = 1 + setup.flags as usize % 300;
            let shape = Image::new(width, dst.len() / (width + 1)).with_stride(width + 1);
            call!(mespotine::rlekit_mespotine_decode_rows, src, dst, &image(shape));
            (
                call!(mespotine::rlekit_mespotine_decode, src, dst),
                mespotine::rlekit_mespotine_decoded_size,
            )
        }
        "mespotine-singles" => (
            call!(mespotine_singles::rlekit_mespotine_singles_decode, src, dst),
            mespotine_singles::rlekit_mespotine_singles_decoded_size,
        ),
        "mod1" => (call!(modrle::rlekit_mod1_decode, src, dst), modrle::rlekit_mod1_decoded_size),
        "mod2" => (call!(modrle::rlekit_mod2_decode, src, dst), modrle::rlekit_mod2_decoded_size),
        "mod2-arith" => (
            call!(mod2_arith::rlekit_mod2_arith_decode, src, dst),
            mod2_arith::rlekit_mod2_arith_decoded_size,
        ),
        "pdf-rl" => (
            call!(pdf_rl::rlekit_pdf_rl_decode, src, dst, policy, report),
            pdf_rl::rlekit_pdf_rl_decoded_size,
        ),
        "vertical" => (
            call!(vertical::rlekit_vertical_decode, src, dst, work, work_len),
            vertical::rlekit_vertical_decoded_size,
        ),
        "blocksort" => (
            call!(blocksort::rlekit_blocksort_decode, src, dst, work, work_len),
            blocksort::rlekit_blocksort_decoded_size,
        ),
        "blocksort-m99" => (
            call!(blocksort::rlekit_blocksort_m99_decode, src, dst, work, work_len),
            blocksort::rlekit_blocksort_m99_decoded_size,
        ),
        "packbits" => {
            call!(packbits::rlekit_packbits_decode_exact, src, dst, policy, report);
            (
                call!(packbits::rlekit_packbits_decode, src, dst),
                packbits::rlekit_packbits_decoded_size,
            )
        }
        "mespotine-bits" => {
            let bits = (8 * dst.len() as u64).saturating_sub(u64::from(setup.flags >> 1 & 7));
            let len = call!(mespotine_bits::rlekit_mespotine_bits_decode, src, dst, bits);
            (
                len.filter(|_| bits.is_multiple_of(8)),
                mespotine_bits::rlekit_mespotine_bits_decoded_size,
            )
        }
        name => panic!("no C decoder is listed for {name}"),
    };
    let mut size = 0;
    // SAFETY: a live slice and value.
    let status = unsafe { decoded_size(src.as_ptr(), src.len(), &mut size) };
    // Only PDF's decoder both salvages and has a size, which is that of the default policy.
    let is_salvaged = setup.entry.name == "pdf-rl" && report.repairs & RLEKIT_REPAIR_SALVAGED != 0;
    assert!(is_salvaged || len.is_none_or(|len| status == RLEKIT_OK && size == len));
    len
}

fn decode_picture(
    setup: &Setup,
    src: &[u8],
    dst: &mut [u8],
    image: &rlekit_image,
) -> Option<usize> {
    let (mut work, flags, report) = (setup.work(), setup.flags, &mut report());
    let (work, work_len, policy) = (work.as_mut_ptr().cast(), work.len(), policy(setup));
    if let Input::Fax(coding) = setup.entry.input {
        let coding = match coding {
            Coding::Mh => RLEKIT_FAX_MH,
            Coding::G3 => RLEKIT_FAX_G3,
            Coding::G3TwoD => RLEKIT_FAX_G3_2D,
            _ => RLEKIT_FAX_G4,
        };
        let size = size_of::<rlekit_fax_options>();
        let options = &rlekit_fax_options {
            size,
            coding,
            flags: policy | flags & (0x3FE | RLEKIT_FAX_REPEAT_ABOVE),
            ..Default::default()
        };
        let len = call!(fax::rlekit_fax_decode, src, dst, image, options, work, work_len, report);
        let mut rows = 0;
        // SAFETY: live slices and values.
        unsafe {
            fax::rlekit_fax_count_rows(
                src.as_ptr(),
                src.len(),
                &mut rows,
                image,
                options,
                work,
                work_len,
            )
        };
        assert!(len.is_none() || rows == report.rows);
        return len;
    }
    let keep = policy | flags & (bmp::RLEKIT_BMP_KEEP_SKIPPED | RLEKIT_BOTTOM_UP);
    match setup.entry.name {
        "packbits" => call!(packbits::rlekit_packbits_decode_rows, src, dst, image, policy, report),
        "bmp-rle4" => {
            call!(bmp::rlekit_bmp_decode, src, dst, image, keep | bmp::RLEKIT_BMP_RLE4, report)
        }
        "bmp-rle8" => call!(bmp::rlekit_bmp_decode, src, dst, image, keep, report),
        "tga" => call!(
            tga::rlekit_tga_decode,
            src,
            dst,
            image,
            policy | flags & RLEKIT_BOTTOM_UP,
            report
        ),
        "mespotine-filtered" => {
            filtered_row(setup, src, image.width);
            call!(mespotine_filtered::rlekit_mespotine_filtered_decode, src, dst, image)
        }
        "pcx" => call!(pcx::rlekit_pcx_decode, src, dst, image, policy, report),
        "dicom" => call!(
            dicom::rlekit_dicom_decode,
            src,
            dst,
            image,
            policy | flags & dicom::RLEKIT_DICOM_PLANAR,
            report
        ),
        "raster" | "raster-fast" => {
            let (first, count) = (flags as usize >> 4 & 63, flags as usize >> 10 & 63);
            call!(
                raster::rlekit_raster_decode_range,
                src,
                dst,
                image,
                first,
                count,
                work,
                work_len
            );
            call!(raster::rlekit_raster_decode, src, dst, image, work, work_len)
        }
        name => panic!("no C decoder is listed for {name}"),
    }
}

/// A row decodes the same beside its reference and over it, and an error leaves it as it was.
fn filtered_row(setup: &Setup, src: &[u8], width: usize) {
    let pixel_len = 1 + setup.flags as usize % 8;
    let reference: Vec<_> = (0..width * pixel_len).map(|i| (i / 5) as u8).collect();
    let [beside, over] = [false, true].map(|is_in_place| {
        let (mut row, mut used) = (reference.clone(), usize::MAX);
        let start = row.as_mut_ptr();
        let other = if is_in_place { start.cast_const() } else { reference.as_ptr() };
        // SAFETY: live slices and values.
        let status = unsafe {
            mespotine_filtered::rlekit_mespotine_filtered_decode_row(
                src.as_ptr(),
                src.len(),
                &mut used,
                start,
                reference.len(),
                pixel_len,
                other,
            )
        };
        assert!(if status == RLEKIT_OK {
            used <= src.len()
        } else {
            used == 0 && row == reference
        });
        (status, used, row)
    });
    assert!(beside == over);
}

fn policy(setup: &Setup) -> u32 {
    match setup.params.policy {
        Policy::Strict => RLEKIT_STRICT,
        Policy::Salvage => RLEKIT_SALVAGE,
        _ => 0,
    }
}

fn report() -> rlekit_report {
    rlekit_report { size: size_of::<rlekit_report>(), ..Default::default() }
}
