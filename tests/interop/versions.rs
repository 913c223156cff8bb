//! The two versions of libtiff that the twins and the codec are tested with.

use crate::common::{c, scratch};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Libtiff {
    /// The system's, which is 4.5 on Debian 12.
    System,
    /// conda-forge's 4.7, which `make interop` installs.
    Recent,
}

pub const BOTH: [Libtiff; 2] = [Libtiff::System, Libtiff::Recent];

impl Libtiff {
    fn prefix(self) -> Option<PathBuf> {
        (self == Self::Recent).then(|| {
            let prefix = c::libraries().with_file_name("libtiff-4.7");
            assert!(
                prefix.join("bin/tiffcp").exists(),
                "`make interop` installs {}",
                prefix.display()
            );
            prefix
        })
    }

    pub fn tool(self, name: &str) -> PathBuf {
        self.prefix().map_or(name.into(), |prefix| prefix.join("bin").join(name))
    }

    /// What a C compiler needs to build with it.
    pub fn flags(self) -> Vec<String> {
        let places = self.prefix().map(|prefix| {
            let prefix = prefix.display();
            [
                format!("-I{prefix}/include"),
                format!("-L{prefix}/lib"),
                format!("-Wl,-rpath,{prefix}/lib"),
            ]
        });
        places.into_iter().flatten().chain(["-ltiff".into()]).collect()
    }

    /// Builds `source` into a folder of this `name`, with `flags` before libtiff's own.
    pub fn compile(self, source: &str, name: &str, flags: &[&str]) -> PathBuf {
        let own = self.flags();
        let flags: Vec<_> = flags.iter().copied().chain(own.iter().map(String::as_str)).collect();
        c::compile(Path::new(source), &scratch(&format!("{name}-{self:?}")), &flags)
    }
}
