//! What a library without std must supply. No input reaches it: a panic is a bug in rlekit, and
//! stopping is then safer than going on.

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    // SAFETY: `abort` has no preconditions.
    unsafe { libc::abort() }
}
