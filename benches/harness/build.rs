//! A build of our own C library, loaded at run time: today's, or the one that `--against=LIBRARY` names.

use super::common::{c, libtiff::Library, run};
use super::{main_level, option};
use std::{ffi::CString, process::Command};

#[derive(Clone, Copy)]
pub struct Build {
    pub name: &'static str,
    library: Library,
}

pub const OURS: &str = "this build";
pub const OTHER: &str = "the other build";

impl Build {
    /// The other build, if one is named, and today's.
    pub fn both() -> Vec<Self> {
        let other = option("against").pop().map(|path| Self::load(OTHER, &path));
        let ours = Self::load(OURS, c::libraries().join("librlekit.so").to_str().unwrap());
        other.into_iter().chain([ours]).collect()
    }

    /// The library has no switch between levels, so this sets the byte in which it caches its level.
    fn load(name: &'static str, path: &str) -> Self {
        let symbols = String::from_utf8(run(Command::new("nm").arg(path))).unwrap();
        let offset = |symbol: &str| {
            let line = symbols.lines().find(|line| line.contains(symbol));
            let line = line.unwrap_or_else(|| panic!("{path} has no {symbol}: is it stripped?"));
            isize::from_str_radix(line.split(' ').next().unwrap(), 16).unwrap()
        };
        let build = Self { name, library: Library::open(path) };
        // SAFETY: the byte lies at that distance from the function, and gets a level of this CPU.
        unsafe {
            let known: *mut u8 = build.function("version_number");
            let distance = offset("5level6CACHED") - offset("rlekit_version_number");
            known.wrapping_offset(distance).write_volatile(main_level() as u8);
        }
        build
    }

    /// The function `rlekit_NAME`.
    ///
    /// # Safety
    /// `F` is its true `extern "C"` type.
    pub unsafe fn function<F: Copy>(self, name: &str) -> F {
        // SAFETY: the same condition.
        unsafe { self.library.function(&CString::new(format!("rlekit_{name}")).unwrap()) }
    }
}

/// `function(src, src_len, dst, dst_cap, &dst_len, more...)`, which must succeed; gives `dst_len`.
#[macro_export]
macro_rules! call {
    ($function:expr, $src:expr, $dst:expr $(, $more:expr)*) => {{
        let (src, dst, mut len): (&[u8], &mut [u8], _) = ($src, $dst, 0);
        // SAFETY: the pointers and lengths are those of live slices and values.
        #[allow(clippy::macro_metavars_in_unsafe)]
        let status = unsafe { $function(src.as_ptr(), src.len(), dst.as_mut_ptr(), dst.len(), &mut len $(, $more)*) };
        assert_eq!(status, 0);
        len
    }};
}
