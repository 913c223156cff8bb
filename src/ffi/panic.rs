//! The panic handler, which a library without `std` must supply. No input should reach it. A panic
//! is a bug in rlekit, and stopping is then safer than continuing.

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    stop()
}

#[cfg(target_arch = "wasm32")]
use core::arch::wasm32::unreachable as stop;

/// Raises a fault. Newlib's `abort` would bring in signals, and with them a heap.
#[cfg(all(target_arch = "arm", target_os = "none"))]
fn stop() -> ! {
    // SAFETY: the instruction is undefined on every Arm CPU, so it traps and touches nothing.
    unsafe { core::arch::asm!("udf #0", options(noreturn, nomem, nostack)) }
}

#[cfg(not(any(target_arch = "wasm32", all(target_arch = "arm", target_os = "none"))))]
fn stop() -> ! {
    #[cfg(any(unix, windows))]
    use libc::abort;
    #[cfg(not(any(unix, windows)))]
    unsafe extern "C" {
        fn abort() -> !;
    }
    // SAFETY: `abort` has no preconditions.
    unsafe { abort() }
}
