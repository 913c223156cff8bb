//! Compiles a kernel once for each level, and calls the one that this CPU can run.

/// Evaluates `|s| body` with `s` bound to the best [`Simd`](super::Simd) of this CPU.
///
/// The functions that hold the body are defined here, in the caller's module, and not by
/// `Simd::enter`. Each module's kernels then get an object file of their own, and a program links
/// only the constants of the codecs that it calls.
///
/// `dispatch!(every_level, |s| body)` has a version for SSE4.1 too. Without that word such a CPU runs
/// the portable one, which saves code where the two are about as fast.
///
/// `dispatch!(vectors, |s| body)` has every version but the portable one, and gives `None` in its place.
macro_rules! dispatch {
    (every_level, |$s:ident| $body:expr) => {{
        $crate::simd::level_functions!(sse4: Sse4);
        $crate::simd::dispatch!(@with $s, $body, sse4($s, #[inline(always)] || $body))
    }};
    (vectors, |$s:ident| $body:expr) => {
        // The portable version is then a constant, and no code.
        match $crate::SMALL {
            true => None,
            false => $crate::simd::dispatch!(every_level, |$s| match $s.level() {
                $crate::simd::Level::Scalar => None,
                _ => Some($body),
            }),
        }
    };
    (|$s:ident| $body:expr) => {
        $crate::simd::dispatch!(@with $s, $body)
    };
    (@with $s:ident, $body:expr $(, $sse4:expr)?) => {{
        #[allow(unused_imports)]
        use $crate::simd::{Cpu, Simd};
        $crate::simd::level_functions!(baseline, avx2, avx512);
        match $crate::simd::cpu() {
            #[cfg(x86_levels)]
            Cpu::Avx2($s) => avx2($s, #[inline(always)] || $body),
            #[cfg(x86_levels)]
            Cpu::Avx512($s) => avx512($s, #[inline(always)] || $body),
            $(#[cfg(x86_levels)] Cpu::Sse4($s) => $sse4,)?
            #[cfg(neon)]
            Cpu::Neon($s) => baseline($s, #[inline(always)] || $body),
            #[cfg(simd128)]
            Cpu::Simd128($s) => baseline($s, #[inline(always)] || $body),
            _ => {
                let $s = $crate::simd::Scalar;
                baseline($s, #[inline(always)] || $body)
            }
        }
    }};
}
pub(crate) use dispatch;

/// Defines, under these names, a function for each level that runs a closure compiled for it.
macro_rules! level_functions {
    ($baseline:ident, $avx2:ident, $avx512:ident) => {
        #[cfg_attr(not(feature = "small"), inline(never))]
        fn $baseline<R>(_: impl $crate::simd::Simd, f: impl FnOnce() -> R) -> R {
            f()
        }
        $crate::simd::level_functions!($avx2: Avx2 = "avx2,bmi1,bmi2,lzcnt,popcnt");
        $crate::simd::level_functions!(
            $avx512: Avx512 = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vl,avx512vbmi,avx512vbmi2,avx512vpopcntdq"
        );
    };
    ($sse4:ident: Sse4) => {
        $crate::simd::level_functions!($sse4: Sse4 = "ssse3,sse4.1,popcnt");
    };
    ($name:ident: $proof:ident = $features:literal) => {
        #[cfg(x86_levels)]
        #[allow(unsafe_code)]
        #[inline(always)]
        fn $name<R>(_: $crate::simd::$proof, f: impl FnOnce() -> R) -> R {
            #[target_feature(enable = $features)]
            #[inline(never)]
            fn enabled<R>(f: impl FnOnce() -> R) -> R {
                f()
            }
            // SAFETY: the first argument proves the features.
            unsafe { enabled(f) }
        }
    };
}
pub(crate) use level_functions;
