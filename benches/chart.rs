//! Races the picture codecs and their peers, and draws size against speed as an SVG.

mod harness;
mod picture_peers;

use harness::common::{data, scratch};
use harness::{Contender, Score, library, race};
use std::{fmt::Write, fs};

const OURS: [&str; 5] = ["packbits", "mespotine", "mod2", "raster-fast", "raster"];
/// The size and place of each panel's plot.
const PANEL: (f64, f64) = (400.0, 340.0);
const TOP: f64 = 70.0;
const LEFTS: [f64; 2] = [70.0, 530.0];
/// The axes: sizes as multiples of the first contender's, and MB/s.
const SIZES: (f64, f64) = (0.0, 1.5);
const SPEEDS: (f64, f64) = (3.0, 30_000.0);

fn main() {
    let (images, pixels): (Vec<_>, Vec<_>) = data::pictures("corpora/images").into_iter().unzip();
    let mut contenders =
        vec![library::packbits(&images), library::lz4(), library::zstd(), library::png(&images)];
    contenders
        .extend([picture_peers::webp(&images, &pixels), picture_peers::qoi(&images, &pixels)]);
    contenders.extend(OURS.map(|name| Contender::of_table(name, &images)));
    let scores = race("chart: images", &pixels, contenders).0;
    let Some(first) = scores.first() else { return };

    let points: Vec<_> = scores.iter().map(|score| (score, mean_size(score, first))).collect();
    for (score, size) in &points {
        println!("{:30}{size:12.3} of {} (geometric mean)", score.name, first.name);
    }
    let path = scratch("chart").join("size-speed.svg");
    fs::write(&path, draw(&points).unwrap()).unwrap();
    println!("drawn in {}", path.display());
}

fn mean_size(score: &Score, baseline: &Score) -> f64 {
    let logs = score
        .sizes
        .iter()
        .zip(&baseline.sizes)
        .map(|(&size, &base)| (size as f64 / base as f64).ln());
    (logs.sum::<f64>() / score.sizes.len() as f64).exp()
}

fn draw(points: &[(&Score, f64)]) -> Result<String, std::fmt::Error> {
    let mut svg = String::from(
        r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 950 470" font-family="sans-serif" font-size="13" fill="#333">"##,
    );
    writeln!(svg, "\n<rect width='950' height='470' fill='white'/>")?;
    writeln!(
        svg,
        "<text x='70' y='28' font-size='17'>Pictures: size against speed. Up and left is better; <tspan fill='#0b62c4' font-weight='bold'>rlekit</tspan> is blue.</text>"
    )?;
    for (way, title) in ["Encoding, MB/s", "Decoding, MB/s"].into_iter().enumerate() {
        let (left, right, bottom) = (LEFTS[way], LEFTS[way] + PANEL.0, TOP + PANEL.1);
        let x = |size: f64| left + PANEL.0 * (size - SIZES.0) / (SIZES.1 - SIZES.0);
        let y =
            |speed: f64| bottom - PANEL.1 * (speed / SPEEDS.0).ln() / (SPEEDS.1 / SPEEDS.0).ln();
        writeln!(svg, "<text x='{left}' y='58' font-weight='bold'>{title}</text>")?;
        for speed in [3, 10, 30, 100, 300, 1000, 3000, 10_000, 30_000] {
            let y = y(speed.into());
            writeln!(
                svg,
                "<path d='M{left} {y:.0}H{right}' stroke='#e2e2e2'/><text x='{}' y='{:.0}' text-anchor='end'>{speed}</text>",
                left - 6.0,
                y + 4.0
            )?;
        }
        for size in [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5] {
            let x = x(size);
            writeln!(
                svg,
                "<path d='M{x:.0} {TOP}V{bottom}' stroke='#e2e2e2'/><text x='{x:.0}' y='{}' text-anchor='middle'>{size}</text>",
                bottom + 18.0
            )?;
        }
        writeln!(
            svg,
            "<text x='{}' y='{}' text-anchor='middle'>size, as a multiple of PackBits'</text>",
            left + PANEL.0 / 2.0,
            bottom + 42.0
        )?;
        let dots: Vec<_> =
            points.iter().map(|(score, size)| (x(*size), y(score.speed[way]))).collect();
        let mut taken: Vec<_> =
            dots.iter().map(|&(x, y)| [x - 5.0, y - 5.0, x + 5.0, y + 5.0]).collect();
        taken.push([0.0, TOP, left - 4.0, bottom]);
        for ((score, _), &(x, y)) in points.iter().zip(&dots) {
            let colour = if OURS.contains(&&score.name[..]) { "#0b62c4" } else { "#666" };
            let label = place_label(&mut taken, x, y, 7.6 * score.name.len() as f64);
            writeln!(
                svg,
                "<g fill='{colour}'><circle cx='{x:.0}' cy='{y:.0}' r='4.5'/><text x='{:.0}' y='{:.0}'>{}</text></g>",
                label[0],
                label[3] - 2.0,
                score.name
            )?;
        }
    }
    Ok(svg + "</svg>\n")
}

/// Left, top, right and bottom.
type Area = [f64; 4];

/// Takes the first free area beside, above or below the dot at `x` and `y`.
fn place_label(taken: &mut Vec<Area>, x: f64, y: f64, width: f64) -> Area {
    let centred = -width / 2.0;
    let offsets = [(8.0, -6.0), (-8.0 - width, -6.0), (centred, -20.0), (centred, 8.0)];
    let areas = offsets.map(|(dx, dy)| [x + dx, y + dy, x + dx + width, y + dy + 12.0]);
    let meets = |a: &Area, b: &Area| a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
    let free = areas.into_iter().find(|area| !taken.iter().any(|other| meets(area, other)));
    taken.push(free.unwrap_or(areas[0]));
    taken[taken.len() - 1]
}
