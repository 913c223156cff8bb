//! Prints the papers' tables beside ours, in Markdown: `make reproduce`, with the corpora in
//! `RLEKIT_DATA`. Every size that rlekit gives is checked by decoding.

#[path = "../../tests/common/mod.rs"]
mod common;

mod fiergolla;
mod maniscalco;
mod mespotine;
mod sizes;
mod table;
mod tamayo;

use common::bits;
use common::data;

/// A file of a corpus.
struct File {
    /// As in `calgary/bib`.
    path: String,
    bytes: Vec<u8>,
}

impl File {
    fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap()
    }
}

fn corpus(folder: &str) -> Vec<File> {
    let file = |path: String| File { bytes: data::read(&path), path: path.replace("corpora/", "") };
    data::list(&format!("corpora/{folder}")).into_iter().map(file).collect()
}

/// The size that a paper prints for `file`, if it does.
fn published(file: &File, column: &str) -> Option<usize> {
    let rows = data::table("expected/published.tsv");
    rows.iter().find(|row| row["file"] == file.path)?[column].parse().ok()
}

fn main() {
    println!("Sizes are in bytes. A column headed \"ours\" has the published figure on its left.");
    maniscalco::print();
    fiergolla::print();
    mespotine::print();
    tamayo::print();
}
