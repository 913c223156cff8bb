//! Compiles a kernel once for each level, and calls the one that this CPU can run.

/// Evaluates `body` with `s` bound to the best [`Simd`](super::Simd) level of this CPU.
///
/// | Form | Versions of `body` |
/// | --- | --- |
/// | `dispatch!(\|s\| body)` | all but SSE4.1; such a CPU runs the portable version |
/// | `dispatch!(every_level, \|s\| body)` | all |
/// | `dispatch!(vectors, \|s\| body)` | all but the portable one; returns `Some(body)`, or `None` without vectors |
///
/// The first form saves code where the SSE4.1 version would be about as fast as the portable one.
///
/// The macro defines the functions that hold `body` in the caller's module, and does not use
/// `Simd::enter`. Each module's kernels then get their own object file, so a program links only the
/// constants of the codecs that it calls.
macro_rules! dispatch {
    (every_level, |$s:ident| $body:expr) => {{
        $crate::simd::level_functions!(sse4: Sse4);
        $crate::simd::dispatch!(@with $s, $body, sse4($s, #[inline(always)] || $body))
    }};
    (vectors, |$s:ident| $body:expr) => {
        // The portable version reduces to the constant `None`, so it adds no code.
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

/// Defines one function for each level, with the given names. Each runs a closure compiled for its
/// level.
///
/// The last rule is for this macro's own use. It is sound only if `$features` are among those that
/// `level.rs` detects before it creates a `$proof`, so keep the two files in step.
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
            // SAFETY: a `$proof` exists only on a CPU that has `$features`.
            unsafe { enabled(f) }
        }
    };
}
pub(crate) use level_functions;
