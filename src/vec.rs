//! The shared implementation of the codecs' `encode_to_vec` and `decode_to_vec`.

/// Defines `encode_to_vec` and `decode_to_vec` in a codec's module, using that module's `bound`,
/// `encode`, `decode` and other functions.
macro_rules! vec_verbs {
    (bytes) => {
        $crate::vec::vec_verbs!(@encode () |src, dst| encode(src, dst), bound(src.len()));
        $crate::vec::vec_verbs!(@decode |src, dst| decode(src, dst));
    };
    (sorted) => {
        $crate::vec::vec_verbs!(
            @encode (options: &Options)
            |src, dst| encode(src, dst, options, &mut $crate::vec::zeros(work_size(src.len())?)?),
            bound(src.len())
        );
        $crate::vec::vec_verbs!(
            @decode |src, dst| decode(src, dst, &mut $crate::vec::zeros(work_size(dst.len())?)?)
        );
    };
    (picture) => {
        $crate::vec::vec_verbs!(@encode (image: &Image) |src, dst| encode(src, dst, image), bound(image));
        $crate::vec::vec_verbs!(@decode_picture policy: Policy, |image: &Image, _| image.buffer_len());
    };
    (picture with options) => {
        $crate::vec::vec_verbs!(picture with options, |image: &Image, _| image.buffer_len());
    };
    (picture with options, $len:expr) => {
        $crate::vec::vec_verbs!(
            @encode (image: &Image, options: &Options) |src, dst| encode(src, dst, image, options),
            bound(image, options)
        );
        $crate::vec::vec_verbs!(@decode_picture options: &Options, $len);
    };
    (@encode ($($name:ident: $type:ty),*) |$src:ident, $dst:ident| $encode:expr, $bound:expr) => {
        /// Like [`encode()`], but returns a new vector. Needs the feature `alloc`.
        #[cfg(feature = "alloc")]
        pub fn encode_to_vec($src: &[u8], $($name: $type),*) -> $crate::Result<alloc::vec::Vec<u8>> {
            $crate::vec::filled($bound?, usize::MAX, |$dst| $encode)
        }
    };
    (@decode |$src:ident, $dst:ident| $decode:expr) => {
        /// Like [`decode()`], but returns a new vector. Needs the feature `alloc`.
        ///
        /// If the output would exceed `limit` bytes, this returns [`Limit`](crate::Error::Limit)
        /// before it allocates anything.
        #[cfg(feature = "alloc")]
        pub fn decode_to_vec($src: &[u8], limit: usize) -> $crate::Result<alloc::vec::Vec<u8>> {
            $crate::vec::filled(decoded_size($src)?, limit, |$dst| $decode)
        }
    };
    (@decode_picture $name:ident: $type:ty, $len:expr) => {
        /// Like [`decode()`], but returns a new vector with the report. Needs the feature `alloc`.
        ///
        /// If the picture would exceed `limit` bytes, this returns [`Limit`](crate::Error::Limit)
        /// before it allocates anything.
        #[cfg(feature = "alloc")]
        pub fn decode_to_vec(
            src: &[u8],
            image: &Image,
            $name: $type,
            limit: usize,
        ) -> $crate::Result<(alloc::vec::Vec<u8>, Report)> {
            $crate::vec::reported(($len)(image, $name)?, limit, |dst| decode(src, dst, image, $name))
        }
    };
}
pub(crate) use vec_verbs;

#[cfg(feature = "alloc")]
pub(crate) use allocating::{filled, reported, zeros};

#[cfg(feature = "alloc")]
mod allocating {
    use crate::{Error, Report, Result};
    use alloc::vec::Vec;

    /// Allocates `len` zero bytes, or returns [`Error::Limit`]. Zeroed pages cost nothing until
    /// they are written, so a generous bound, or a false size in a stream, is cheap.
    pub fn zeros(len: usize) -> Result<Vec<u8>> {
        bytemuck::try_zeroed_vec(len).map_err(|()| Error::Limit)
    }

    /// Calls `write` on a new buffer of `cap` bytes, and returns the bytes that it wrote. Returns
    /// `Limit` if `cap` exceeds `limit`.
    pub fn filled(
        cap: usize,
        limit: usize,
        write: impl FnOnce(&mut [u8]) -> Result<usize>,
    ) -> Result<Vec<u8>> {
        if cap > limit {
            return Err(Error::Limit);
        }
        let mut dst = zeros(cap)?;
        let len = write(&mut dst)?;
        dst.truncate(len);
        dst.shrink_to_fit();
        Ok(dst)
    }

    /// Like [`filled`], for a decoder that returns a report.
    pub fn reported(
        cap: usize,
        limit: usize,
        decode: impl FnOnce(&mut [u8]) -> Result<Report>,
    ) -> Result<(Vec<u8>, Report)> {
        let mut report = Report::default();
        let dst = filled(cap, limit, |dst| {
            report = decode(dst)?;
            Ok(report.dst_len)
        })?;
        Ok((dst, report))
    }
}
