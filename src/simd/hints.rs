//! Hints to the cache and to the optimiser. None changes a result.

use core::sync::atomic::{Ordering::SeqCst, compiler_fence};

/// Starts loading `slice[index]`. An index out of range is harmless.
#[inline(always)]
pub(crate) fn prefetch<T>(slice: &[T], index: usize) {
    let address = slice.as_ptr().wrapping_add(index);
    #[cfg(x86_levels)]
    // SAFETY: SSE is enabled, and a prefetch neither faults nor has an effect that a program sees.
    unsafe {
        core::arch::x86_64::_mm_prefetch(address.cast(), core::arch::x86_64::_MM_HINT_T0);
    }
    #[cfg(all(target_arch = "aarch64", not(miri)))]
    // SAFETY: a prefetch neither faults nor has an effect that a program sees.
    unsafe {
        core::arch::asm!(
            "prfm pldl1keep, [{}]",
            in(reg) address,
            options(nostack, readonly, preserves_flags),
        );
    }
    // Other targets have no hint to give.
    let _ = address;
}

/// Keeps a call, and the saving of registers around it, off a loop's main path.
#[cold]
#[inline(never)]
pub(super) fn rarely<R>(f: impl FnOnce() -> R) -> R {
    f()
}

/// Emits nothing, but stops the optimiser from vectorising a loop or turning it into a call of
/// `memcpy` or `memset`, which costs more than a short loop does.
#[inline(always)]
pub(crate) fn keep_loop() {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: no instructions.
    unsafe {
        core::arch::asm!("", options(nomem, nostack, preserves_flags))
    }
}

/// Emits nothing, but stops the optimiser from gathering the stores around it in a vector, lane by
/// lane, which is slower and larger.
#[inline(always)]
pub(crate) fn keep_stores() {
    compiler_fence(SeqCst);
}

/// `word`, hidden from the optimiser at no cost. It keeps chains of table look-ups in scalar
/// registers, where the compiler would otherwise pack and unpack them at every step.
#[inline(always)]
pub(crate) fn keep_scalar(#[allow(unused_mut)] mut word: u64) -> u64 {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the template is a comment.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) word, options(nomem, nostack, preserves_flags));
    }
    word
}
