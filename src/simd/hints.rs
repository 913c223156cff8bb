//! Hints to the cache and to the optimiser. None changes a result.

use core::sync::atomic::{Ordering::SeqCst, compiler_fence};

/// Prefetches `slice[index]` into the cache. An index out of range is harmless.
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

/// Runs `f` in a cold function, so that a hot loop need not save registers for the calls in `f`.
#[cold]
#[inline(never)]
pub(super) fn rarely<R>(f: impl FnOnce() -> R) -> R {
    f()
}

/// Emits no code, but stops the optimiser from vectorising the enclosing loop or replacing it by a
/// call of `memcpy` or `memset`. For a short loop, either costs more than it saves.
#[inline(always)]
pub(crate) fn keep_loop() {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    // SAFETY: the assembly is empty.
    unsafe {
        core::arch::asm!("", options(nomem, nostack, preserves_flags))
    }
}

/// Emits no code, but stops the optimiser from merging the stores around it into one vector store.
/// Building that vector lane by lane is slower, and takes more code.
#[inline(always)]
pub(crate) fn keep_stores() {
    compiler_fence(SeqCst);
}

/// Returns `word` unchanged, but on x86-64 hides its origin from the optimiser. That keeps a chain
/// of table look-ups in scalar registers. The compiler would otherwise move the values into and out
/// of vector registers at every step.
#[inline(always)]
pub(crate) fn keep_scalar(#[allow(unused_mut)] mut word: u64) -> u64 {
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: the assembly is only a comment, so it changes nothing.
    unsafe {
        core::arch::asm!("/* {0} */", inout(reg) word, options(nomem, nostack, preserves_flags));
    }
    word
}
