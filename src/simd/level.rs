//! Detects which vector instructions this CPU has, once, and caches the answer.

#[cfg(x86_levels)]
use super::{avx2::Avx2, avx512::Avx512, sse4::Sse4};
use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

/// A set of vector instructions. The codecs produce the same bytes at every level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "internals"), allow(dead_code))]
pub enum Level {
    /// Portable code on 64-bit words, for any CPU.
    Scalar = 1,
    /// AVX2 with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// Everything in `Avx2`, and AVX-512 F, BW, VL, VBMI, VBMI2 and VPOPCNTDQ.
    Avx512,
    /// NEON on little-endian aarch64.
    Neon,
    /// SSSE3, SSE4.1 and POPCNT. Only the byte run-length codecs use it; the others would gain too
    /// little.
    Sse4,
    /// WebAssembly's simd128.
    Simd128,
}

/// The level in use, with the value that proves that the CPU has it.
pub(crate) enum Cpu {
    Scalar,
    #[cfg(x86_levels)]
    Sse4(Sse4),
    #[cfg(simd128)]
    Simd128(super::wasm::Simd128),
    #[cfg(x86_levels)]
    Avx2(Avx2),
    #[cfg(x86_levels)]
    Avx512(Avx512),
    #[cfg(neon)]
    Neon(super::neon::Neon),
}

/// A level that this CPU supports, or 0 before detection. Threads that race to detect it store the
/// same value.
static CACHED: AtomicU8 = AtomicU8::new(0);

#[cfg(any(test, all(feature = "internals", feature = "std")))]
std::thread_local! {
    /// A supported level that overrides `CACHED` on this thread, or 0.
    static OF_THREAD: core::cell::Cell<u8> = const { core::cell::Cell::new(0) };
}

#[inline]
pub(crate) fn cpu() -> Cpu {
    if crate::SMALL {
        return Cpu::Scalar;
    }
    let level = match CACHED.load(Relaxed) {
        0 => detect(),
        level => level,
    };
    #[cfg(any(test, all(feature = "internals", feature = "std")))]
    let level = core::num::NonZero::new(OF_THREAD.get()).map_or(level, Into::into);
    match level {
        // SAFETY: `detect`, `force` and `within` store only levels that this CPU supports.
        #[cfg(x86_levels)]
        _ if level == Level::Avx512 as u8 => Cpu::Avx512(unsafe { Avx512::new() }),
        // SAFETY: as above.
        #[cfg(x86_levels)]
        _ if level == Level::Avx2 as u8 => Cpu::Avx2(unsafe { Avx2::new() }),
        // SAFETY: as above.
        #[cfg(x86_levels)]
        _ if level == Level::Sse4 as u8 => Cpu::Sse4(unsafe { Sse4::new() }),
        #[cfg(simd128)]
        _ if level == Level::Simd128 as u8 => {
            Cpu::Simd128(super::narrow::Narrow(super::wasm::V128))
        }
        #[cfg(neon)]
        _ if level == Level::Neon as u8 => Cpu::Neon(super::neon::Neon),
        _ => Cpu::Scalar,
    }
}

/// The level in use. On a target without vectors it is a constant.
#[inline(always)]
pub(crate) fn level() -> Level {
    match cpu() {
        Cpu::Scalar => Level::Scalar,
        #[cfg(x86_levels)]
        Cpu::Sse4(_) => Level::Sse4,
        #[cfg(simd128)]
        Cpu::Simd128(_) => Level::Simd128,
        #[cfg(x86_levels)]
        Cpu::Avx2(_) => Level::Avx2,
        #[cfg(x86_levels)]
        Cpu::Avx512(_) => Level::Avx512,
        #[cfg(neon)]
        Cpu::Neon(_) => Level::Neon,
    }
}

#[cold]
fn detect() -> u8 {
    let best = Level::supported().last().unwrap_or(Level::Scalar) as u8;
    CACHED.store(best, Relaxed);
    best
}

impl Level {
    /// Every level, on any CPU.
    pub const ALL: [Self; 6] =
        [Self::Scalar, Self::Sse4, Self::Avx2, Self::Avx512, Self::Neon, Self::Simd128];

    /// The levels that this CPU can run, slowest first.
    pub fn supported() -> impl Iterator<Item = Level> {
        Self::ALL.into_iter().filter(|level| level.is_supported())
    }

    /// Makes every later call in the process use this level.
    ///
    /// # Panics
    /// If the CPU does not support it.
    #[cfg(feature = "internals")]
    pub fn force(self) {
        assert!(self.is_supported());
        CACHED.store(self as u8, Relaxed);
    }

    /// Runs `f` with this level on the current thread only, so that tests can run in parallel.
    ///
    /// # Panics
    /// If the CPU does not support it.
    #[cfg(any(test, all(feature = "internals", feature = "std")))]
    pub fn within<R>(self, f: impl FnOnce() -> R) -> R {
        assert!(self.is_supported());
        let before = OF_THREAD.replace(self as u8);
        let result = f();
        OF_THREAD.set(before);
        result
    }

    fn is_supported(self) -> bool {
        match self {
            Self::Scalar => true,
            #[cfg(x86_levels)]
            Self::Avx2 => x86::has_avx2(),
            #[cfg(x86_levels)]
            Self::Avx512 => x86::has_avx2() && x86::has_avx512(),
            #[cfg(x86_levels)]
            Self::Sse4 => x86::has_sse4(),
            #[cfg(not(x86_levels))]
            Self::Sse4 | Self::Avx2 | Self::Avx512 => false,
            Self::Simd128 => cfg!(simd128),
            Self::Neon => cfg!(neon),
        }
    }
}

#[cfg(x86_levels)]
mod x86 {
    cpufeatures::new!(sse4, "ssse3", "sse4.1", "popcnt");
    cpufeatures::new!(avx2, "avx2", "bmi1", "bmi2", "popcnt");
    cpufeatures::new!(
        avx512,
        "avx512f",
        "avx512bw",
        "avx512vl",
        "avx512vbmi",
        "avx512vbmi2",
        "avx512vpopcntdq"
    );

    pub fn has_sse4() -> bool {
        sse4::get()
    }

    pub fn has_avx2() -> bool {
        avx2::get() && has_lzcnt()
    }

    pub fn has_avx512() -> bool {
        avx512::get()
    }

    /// `cpufeatures` cannot detect LZCNT. A CPU without it runs the opcode as BSR, which silently
    /// returns a different result.
    #[allow(unused_unsafe)] // `__cpuid` is safe only in newer compilers.
    fn has_lzcnt() -> bool {
        // Miri has no CPUID, and runs whatever features the target enables.
        if cfg!(miri) {
            return cfg!(target_feature = "lzcnt");
        }
        // SAFETY: every x86-64 CPU has CPUID and this leaf.
        unsafe { core::arch::x86_64::__cpuid(0x8000_0001) }.ecx & (1 << 5) != 0
    }
}
