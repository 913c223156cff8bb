//! Says which tags of a fax page disagree with its data.

use crate::picture::fax::format;
use rlekit::fax::{Align, Coding, Options};

/// The warning for a page that was read as `found`, and not as its tags say.
pub fn warning(tagged: &Options, found: &Options) -> String {
    let is_t4 = |options: &Options| matches!(options.coding, Coding::G3 | Coding::G3TwoD);
    let mut wrong = Vec::new();
    if is_t4(tagged) && is_t4(found) && tagged.coding != found.coding {
        wrong.push("T4Options");
    } else if tagged.coding != found.coding {
        wrong.push("Compression");
    }
    if tagged.lsb_first != found.lsb_first {
        wrong.push("FillOrder");
    }
    let is_padded = |options: &Options| options.align != Align::None;
    if tagged.coding == found.coding && (wrong.is_empty() || is_padded(tagged) != is_padded(found))
    {
        wrong.push("Compression");
    }
    let are = if wrong.len() == 1 { "tag is" } else { "tags are" };
    format!("its {} {are} wrong; the data is read as {}", wrong.join(" and "), format(found))
}
