//! The widths and resolutions that TIFF-F (RFC 2306) allows a fax.

use crate::picture::model::Resolution;

/// Dots an inch across, those down that go with them, and the widths of A4, B4 and A3.
const MODES: [(&[f64], &[f64], [usize; 3]); 3] = [
    (&[200.0, 204.0], &[98.0, 100.0, 196.0, 200.0, 391.0], [1728, 2048, 2432]),
    (&[300.0], &[300.0], [2592, 3072, 3648]),
    (&[400.0, 408.0], &[391.0, 400.0], [3456, 4096, 4864]),
];

/// A resolution that was stated in centimetres is off by less than this share.
const TOLERANCE: f64 = 0.01;

/// Why fax software would refuse or scale such a page.
pub fn objections(width: usize, resolution: Option<Resolution>) -> Vec<String> {
    let dots = resolution.filter(|dots| dots.has_unit).map(|dots| dots.per_inch);
    let is_among =
        |dots: f64, all: &[f64]| all.iter().any(|it| (dots / it - 1.0).abs() < TOLERANCE);
    let mode = dots.and_then(|[across, down]| {
        MODES.iter().find(|mode| is_among(across, mode.0) && is_among(down, mode.1))
    });
    let mut objections = Vec::new();
    if !mode.map_or(&MODES[..], std::slice::from_ref).iter().any(|mode| mode.2.contains(&width)) {
        let [a4, b4, a3] = mode.unwrap_or(&MODES[0]).2;
        objections.push(format!("a width of {width} is not a fax's, which is {a4}, {b4} or {a3}"));
    }
    match dots {
        None => objections.push("a fax needs a resolution; give one, such as --dpi 204x196".into()),
        Some([across, down]) if mode.is_none() => objections.push(format!(
            "a resolution of {across:.0} x {down:.0} is not a fax's, such as 204 x 98 or 204 x 196"
        )),
        Some(_) => {}
    }
    objections
}
