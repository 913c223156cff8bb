//! Shows comparisons, as tables or as one JSON array.

use super::{Comparison, Score};
use crate::{failure::Result, text};
use indicatif::HumanCount;
use serde_json::{Value, json};

/// The length of the bar for the largest output.
const BAR_LEN: u64 = 20;

const COMPRESS_DIFFERS: &str = "  \
These sizes are for the pixels, which `rlekit convert` codes. `rlekit compress`
  keeps the file's own bytes, so it gives another size.
";

pub enum Printer {
    Tables { is_first: bool },
    Json(Vec<Value>),
}

impl Printer {
    pub fn new(json: bool) -> Self {
        if json { Self::Json(Vec::new()) } else { Self::Tables { is_first: true } }
    }

    pub fn add(&mut self, mut comparison: Comparison) -> Result<()> {
        comparison.scores.sort_by_key(|score| score.len);
        match self {
            Self::Json(files) => files.push(comparison.to_json()),
            Self::Tables { is_first } => {
                let gap = if std::mem::take(is_first) { "" } else { "\n" };
                text::print(&format!("{gap}{}", comparison.to_table()))?;
            }
        }
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        match self {
            Self::Json(files) => text::print(&escape(&format!("{:#}\n", Value::Array(files)))),
            Self::Tables { .. } => Ok(()),
        }
    }
}

/// JSON must escape only the control characters below a space. A terminal acts on others too.
fn escape(json: &str) -> String {
    let shown = |character: char| match character > ' ' && text::is_control(character) {
        true => format!("\\u{:04x}", u32::from(character)),
        false => character.into(),
    };
    json.chars().map(shown).collect()
}

impl Comparison {
    /// Encoding and decoding, in MB/s of the original.
    fn speeds(&self, score: &Score) -> [f64; 2] {
        score.times.map(|time| self.len as f64 / 1e6 / time.as_secs_f64())
    }

    fn to_table(&self) -> String {
        let largest = self.scores.last().map_or(1, |score| score.len.max(1));
        let row = |score: &Score| {
            let bar = "#".repeat((score.len * BAR_LEN).div_ceil(largest) as usize);
            let sizes =
                [HumanCount(score.len).to_string(), text::percent(score.len, self.len), bar];
            let speeds =
                self.speeds(score).map(|speed| format!("{speed:.*}", usize::from(speed < 10.0)));
            let name = if score.is_yardstick() {
                format!("({})", score.name())
            } else {
                score.name().into()
            };
            [&[name], &sizes[..], &speeds].concat()
        };
        let mut rows = vec![
            ["codec", "bytes", "ratio", "", "enc MB/s", "dec MB/s"].map(String::from).to_vec(),
        ];
        rows.extend(self.scores.iter().map(row));
        let (len, file_len) = (text::count(self.len, "byte"), text::count(self.file_len, "byte"));
        let sizes = self.image.map_or(len.clone(), |image| {
            let ratio = text::percent(self.file_len, self.len);
            format!("{len} of pixels, {}; the file has {file_len} ({ratio})", text::shape(&image))
        });
        let remark = if self.compress_differs { COMPRESS_DIFFERS } else { "" };
        format!("{}: {sizes}\n{}{remark}", text::escape(&self.name), text::table(&rows, &[0, 3]))
    }

    fn to_json(&self) -> Value {
        let codec = |score: &Score| {
            let [encode, decode] =
                self.speeds(score).map(|speed| (speed * 1000.0).round() / 1000.0);
            json!({
                "codec": score.name(),
                "bytes": score.len,
                "ratio": score.len as f64 / self.len as f64,
                "encode_mb_per_s": encode,
                "decode_mb_per_s": decode,
            })
        };
        let picture = self.image.map(|image| {
            json!({ "width": image.width, "height": image.height, "channels": image.channels, "bits": image.bits })
        });
        let [codecs, yardsticks] = [false, true].map(|wanted| {
            let scores = self.scores.iter().filter(|score| score.is_yardstick() == wanted);
            scores.map(codec).collect::<Vec<_>>()
        });
        json!({
            "file": self.name,
            "file_bytes": self.file_len,
            "bytes": self.len,
            "picture": picture,
            "compress_differs": self.compress_differs,
            "codecs": codecs,
            "yardsticks": yardsticks,
        })
    }
}
