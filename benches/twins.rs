//! The twins of `rlekit_tiff.h` against libtiff's own calls, on whole T.6 files in memory.

mod harness;

use harness::common::{c, data, run, scratch};
use harness::{Contender, clear_pad_bits, library::Library, main_level, race, selected};
use rlekit::Image;

type WritePage = unsafe extern "C" fn(u8, *const u8, u32, u32, u32, *mut u8) -> usize;
type ReadPage = unsafe extern "C" fn(u8, *const u8, usize, *mut u8) -> usize;

fn main() {
    for (strips, rows, target) in
        [("one strip", u32::MAX, 3.0), ("strips of 64 rows", 64, 3.0), ("one row a strip", 1, 1.0)]
    {
        let title = format!("twins: T.6, {strips}");
        if selected(&title) {
            let (library, (pages, pixels)): (_, (Vec<_>, Vec<_>)) =
                (build(), data::pictures("corpora/fax").into_iter().unzip());
            let contenders = [("libtiff", 0), ("twins", main_level() as u8)]
                .map(|(name, level)| contender(&library, name, level, &pages, rows));
            race(&title, &pixels, contenders.into()).target("twins", "libtiff", [target; 2]);
        }
    }
}

fn build() -> Library {
    let dir = scratch("twins");
    let built = dir.join("twins.so");
    run(c::compiler(false)
        .args([
            "-O2",
            "-shared",
            "-fPIC",
            "-Wl,-Bsymbolic",
            &format!("{}/benches/twins.c", c::ROOT),
        ])
        .arg(c::with_level_exposed(&dir))
        .args(["-ltiff", "-o"])
        .arg(&built));
    Library::open(built.to_str().unwrap())
}

fn contender<'a>(
    library: &Library,
    name: &str,
    level: u8,
    pages: &'a [Image],
    rows: u32,
) -> Contender<'a> {
    // SAFETY: the types are those of twins.c.
    let (write, read): (WritePage, ReadPage) =
        unsafe { (library.function(c"write_page"), library.function(c"read_page")) };
    let encode = move |i: usize, src: &[u8], dst: &mut [u8]| {
        let (width, height) = (pages[i].width as u32, pages[i].height as u32);
        // SAFETY: `src` is this page, which is only read, and `dst` has ample room.
        unsafe { write(level, src.as_ptr(), width, height, rows.min(height), dst.as_mut_ptr()) }
    };
    let decode = move |i: usize, src: &[u8], dst: &mut [u8]| {
        clear_pad_bits(dst, pages[i].width);
        // SAFETY: `src` is a file of this page, which fills `dst`.
        unsafe { read(level, src.as_ptr(), src.len(), dst.as_mut_ptr()) }
    };
    Contender::new(name, encode, decode)
}
