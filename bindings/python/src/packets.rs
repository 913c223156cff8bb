//! The standard formats that code a picture's rows in packets: PackBits, BMP, TGA, PCX and DICOM.

use crate::buffer::Source;
use crate::call::{self, Object, Shape, Tolerance};
use crate::failure::Failure;
use pyo3::prelude::*;
use rlekit::{Image, Policy, Report, Result, bmp, dicom, packbits, pcx, tga};

/// A format, with the options that its functions take.
#[pyclass(frozen, module = "rlekit._native")]
enum Packets {
    PackBits(),
    Bmp { rle4: bool, bottom_up: bool },
    Tga { bottom_up: bool },
    Pcx(),
    Dicom { planar: bool },
}

pub fn register(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<Packets>()
}

#[pymethods]
impl Packets {
    fn encode<'py>(
        &self,
        pixels: &Object<'py>,
        shape: Shape,
        out: Option<&Object<'py>>,
    ) -> PyResult<Object<'py>> {
        let (source, image) = (Source::new(pixels)?, call::image_of(shape));
        let (src, room) = (source.bytes(), self.bound(&image).map_err(Failure::from)?);
        call::through_scratch(pixels.py(), src, out, (room, 0), |dst, _| {
            Ok(self.pack(src, dst, &image)?)
        })
    }

    fn decode(
        &self,
        data: &Object<'_>,
        pixels: &Object<'_>,
        shape: Shape,
        tolerance: Tolerance,
    ) -> PyResult<()> {
        let image = call::image_of(shape);
        call::into_pixels(data, pixels, tolerance, |src, dst, policy| {
            self.unpack(src, dst, &image, policy)
        })
    }
}

impl Packets {
    fn bound(&self, image: &Image) -> Result<usize> {
        match *self {
            Self::PackBits() => packbits::rows_bound(image),
            Self::Bmp { rle4, .. } => bmp::bound(image, &bmp_options(rle4)),
            Self::Tga { .. } => tga::bound(image),
            Self::Pcx() => pcx::bound(image),
            Self::Dicom { planar } => dicom::bound(image, &dicom_options(planar)),
        }
    }

    fn pack(&self, src: &[u8], dst: &mut [u8], image: &Image) -> Result<usize> {
        match *self {
            Self::PackBits() => packbits::encode_rows(src, dst, image),
            Self::Bmp { rle4, bottom_up } => {
                bmp::encode(src, dst, image, &bmp_options(rle4).with_bottom_up(bottom_up))
            }
            Self::Tga { .. } => tga::encode(src, dst, image),
            Self::Pcx() => pcx::encode(src, dst, image),
            Self::Dicom { planar } => dicom::encode(src, dst, image, &dicom_options(planar)),
        }
    }

    fn unpack(&self, src: &[u8], dst: &mut [u8], image: &Image, policy: Policy) -> Result<Report> {
        match *self {
            Self::PackBits() => packbits::decode_rows(src, dst, image, policy),
            Self::Bmp { rle4, bottom_up } => {
                let mut options = bmp_options(rle4);
                (options.bottom_up, options.policy) = (bottom_up, policy);
                bmp::decode(src, dst, image, &options)
            }
            Self::Tga { bottom_up: true } => tga::decode_bottom_up(src, dst, image, policy),
            Self::Tga { bottom_up: false } => tga::decode(src, dst, image, policy),
            Self::Pcx() => pcx::decode(src, dst, image, policy),
            Self::Dicom { planar } => {
                let mut options = dicom_options(planar);
                options.policy = policy;
                dicom::decode(src, dst, image, &options)
            }
        }
    }
}

fn bmp_options(rle4: bool) -> bmp::Options {
    let mut options = bmp::Options::default();
    options.depth = if rle4 { bmp::Depth::Rle4 } else { bmp::Depth::Rle8 };
    options
}

fn dicom_options(planar: bool) -> dicom::Options {
    let mut options = dicom::Options::default();
    options.planar = planar;
    options
}
