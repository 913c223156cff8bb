//! The pages of a picture file, which are decoded one at a time.

use super::{bmp, fax, file, model::Picture, png, pnm, tga, tiff};
use crate::{failure::Attempt, format::Format};
use rlekit::Policy;

/// At least one. A page that cannot even be found is the last, and fails.
pub struct Pages<'a> {
    file: &'a [u8],
    format: Format,
    places: Places<'a>,
}

enum Places<'a> {
    Tiff(tiff::Index<'a>),
    /// Where each page starts.
    Starts(Vec<usize>),
}

impl<'a> Pages<'a> {
    pub fn find(file: &'a [u8], format: Format, wants_thumbnails: bool) -> Attempt<Self> {
        let places = match format {
            Format::Tiff => tiff::Index::new(file, wants_thumbnails).map(Places::Tiff),
            Format::Fax => fax::starts(file).map(Places::Starts),
            _ if format.is_pnm() => pnm::starts_of_pages(file).map(Places::Starts),
            _ => Ok(Places::Starts(vec![0])),
        };
        Ok(Self { file, format, places: places.map_err(|cause| unreadable(format, &cause))? })
    }

    pub fn len(&self) -> usize {
        match &self.places {
            Places::Tiff(index) => index.len(),
            Places::Starts(starts) => starts.len(),
        }
    }

    pub fn tiff(&self) -> Option<&tiff::Index<'a>> {
        let Places::Tiff(index) = &self.places else { return None };
        Some(index)
    }

    /// What the file as a whole needed, or the error that [`Policy::Strict`] makes of it.
    pub fn repair(&self, policy: Policy) -> Attempt<Option<&String>> {
        let repair = self.tiff().and_then(|index| index.repair.as_ref());
        check_regular(repair, policy).map_err(|cause| unreadable(self.format, &cause))?;
        Ok(repair)
    }

    /// Page `index`, from 0.
    pub fn read(&self, index: usize, policy: Policy) -> Attempt<Picture> {
        let (file, format) = (self.file, self.format);
        let picture = match (&self.places, format) {
            (Places::Tiff(pages), _) => pages.page(index)?.read(policy),
            (_, Format::Png) => png::read(file),
            (_, Format::Bmp) => bmp::read(file, policy),
            (_, Format::Tga) => tga::read(file, policy),
            (_, Format::Frame) => file::read_frame(file),
            (Places::Starts(starts), Format::Fax) => {
                let end = starts.get(index + 1).map_or(file.len(), |&next| next);
                fax::read(&file[starts[index]..end], policy)
            }
            (Places::Starts(starts), _) => pnm::read(file, starts[index], policy),
        }?;
        check_regular(picture.repairs.first(), policy).map(|()| picture)
    }

    /// The start of a message about page `index`.
    pub fn place(&self, index: usize) -> String {
        if self.len() == 1 { String::new() } else { format!("page {}: ", index + 1) }
    }

    /// The message for a page that failed.
    pub fn unreadable(&self, index: usize, cause: &str) -> String {
        unreadable(self.format, &format!("{}{cause}", self.place(index)))
    }
}

fn unreadable(format: Format, cause: &str) -> String {
    format!("cannot read the {}: {cause}", format.name())
}

/// Under [`Policy::Strict`], the need for a repair is an error.
pub fn check_regular(repair: Option<&String>, policy: Policy) -> Attempt<()> {
    match repair.filter(|_| policy == Policy::Strict) {
        Some(repair) => Err(format!("--strict refuses this repair: {repair}")),
        None => Ok(()),
    }
}
