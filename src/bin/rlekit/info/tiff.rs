//! Lists a TIFF's pages. It shows no pixels and no text, so the list of a private file can be passed on.

use crate::failure::{Failure, Result};
use crate::picture::{Pages, tiff::Page};
use crate::{format::Format, source::Source, text};
use rlekit::Policy;

const HEADINGS: [&str; 6] = ["page", "pixels", "bits", "dpi", "coding", "state"];

#[derive(Clone, Copy, PartialEq)]
enum State {
    Sound,
    Irregular,
    Damaged,
    NotDecoded,
}

/// Fails, after the list, if a page is damaged.
pub fn describe(mut source: Source) -> Result<()> {
    let bytes = source.read_all()?;
    let pages = Pages::find(&bytes, Format::Tiff, true).map_err(|cause| source.fail(cause))?;
    let Some(index) = pages.tiff() else { return Err(source.fail("is not a TIFF")) };
    let (mut rows, mut notes) = (vec![HEADINGS.map(String::from).to_vec()], String::new());
    let (mut page_count, mut damaged) = (0, 0);
    source.count_pages(index.len());
    for at in 0..index.len() {
        let page = index.page(at);
        let role = page.as_ref().ok().and_then(Page::role_name);
        page_count += u64::from(role.is_none());
        let (state, findings) =
            page.as_ref().map_or_else(|it| (State::Damaged, vec![it.clone()]), examine);
        damaged += u64::from(state == State::Damaged);
        let place = role.map_or(format!("page {page_count}"), |role| format!("a {role}"));
        notes.extend(findings.iter().map(|it| format!("  {place}: {}\n", text::escape(it))));
        let cells = page.as_ref().map_or(["-"; 4].map(String::from), cells);
        let name = role.map_or(page_count.to_string(), String::from);
        rows.push([&[name], &cells[..], &[state.word().into()]].concat());
        source.finish_page();
    }
    notes.extend(index.repair.iter().map(|repair| format!("  {repair}\n")));
    let name = source.name.clone();
    drop(source);
    let (count, table) = (text::count(page_count, "page"), text::table(&rows, &[4, 5]));
    text::print(&format!("{}: TIFF, {count}\n{table}{notes}", text::escape(&name)))?;
    match damaged {
        0 => Ok(()),
        _ => Err(Failure::new(name, format!("has {}", text::count(damaged, "damaged page")))),
    }
}

fn cells(page: &Page) -> [String; 4] {
    let (image, dots) = (page.image(), page.resolution().filter(|dots| dots.has_unit));
    [
        format!("{} x {}", image.width, image.height),
        match image.channels {
            1 => image.bits.to_string(),
            channels => format!("{channels} x {}", image.bits),
        },
        dots.map_or("-".into(), |dots| {
            format!("{:.0} x {:.0}", dots.per_inch[0], dots.per_inch[1])
        }),
        page.coding(),
    ]
}

fn examine(page: &Page) -> (State, Vec<String>) {
    let examined = match page.unsupported() {
        Some(what) => page.check(Policy::Repair).map(|remarks| {
            (
                State::NotDecoded,
                [vec![format!("{what} is not supported")], remarks.repairs].concat(),
            )
        }),
        None => page.read(Policy::Repair).map(|picture| match picture.repairs[..] {
            [] => (State::Sound, Vec::new()),
            _ if picture.is_damaged => (State::Damaged, picture.repairs),
            _ => (State::Irregular, picture.repairs),
        }),
    };
    examined.unwrap_or_else(|cause| (State::Damaged, vec![cause]))
}

impl State {
    fn word(self) -> &'static str {
        match self {
            Self::Sound => "OK",
            Self::Irregular => "irregular",
            Self::Damaged => "damaged",
            Self::NotDecoded => "not decoded",
        }
    }
}
