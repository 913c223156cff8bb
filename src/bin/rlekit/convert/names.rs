//! The names that `--split` gives to its files.

use std::path::{Path, PathBuf};

/// The name for page `number` of `count`: `pattern` with the number in place of `%d` or `%03d`, or else
/// before its suffix, padded so that the names sort.
pub fn numbered(pattern: &Path, number: usize, count: usize) -> PathBuf {
    let name = pattern.file_name().and_then(|name| name.to_str()).unwrap_or_default();
    let filled = name.match_indices('%').find_map(|(at, _)| {
        let (digits, after) = name[at + 1..].split_once('d')?;
        let width = usize::from(if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()? });
        Some(format!("{}{number:0width$}{after}", &name[..at]))
    });
    if let Some(name) = filled {
        return pattern.with_file_name(name);
    }
    let (mut name, width) =
        (pattern.file_stem().unwrap_or_default().to_owned(), count.to_string().len());
    name.push(format!("-{number:0width$}"));
    if let Some(suffix) = pattern.extension() {
        name.push(".");
        name.push(suffix);
    }
    pattern.with_file_name(name)
}
