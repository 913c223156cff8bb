//! What the codecs' `encode_to_vec` and `decode_to_vec` share.

/// Defines `encode_to_vec` and `decode_to_vec` from the verbs of the module that it stands in.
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
        /// [`encode`] into a new vector. Needs the feature `alloc`.
        #[cfg(feature = "alloc")]
        pub fn encode_to_vec($src: &[u8], $($name: $type),*) -> $crate::Result<alloc::vec::Vec<u8>> {
            $crate::vec::filled($bound?, usize::MAX, |$dst| $encode)
        }
    };
    (@decode |$src:ident, $dst:ident| $decode:expr) => {
        /// [`decode`] into a new vector. More than `limit` bytes are [`Limit`](crate::Error::Limit),
        /// before anything is allocated. Needs the feature `alloc`.
        #[cfg(feature = "alloc")]
        pub fn decode_to_vec($src: &[u8], limit: usize) -> $crate::Result<alloc::vec::Vec<u8>> {
            $crate::vec::filled(decoded_size($src)?, limit, |$dst| $decode)
        }
    };
    (@decode_picture $name:ident: $type:ty, $len:expr) => {
        /// [`decode`] into a new vector. A picture of more than `limit` bytes is
        /// [`Limit`](crate::Error::Limit), before anything is allocated. Needs the feature `alloc`.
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

    /// Zeroed memory costs nothing until it is written, so a generous bound or a false claim is
    /// cheap. Memory that cannot be had is [`Error::Limit`].
    pub fn zeros(len: usize) -> Result<Vec<u8>> {
        bytemuck::try_zeroed_vec(len).map_err(|()| Error::Limit)
    }

    /// What `write` leaves in a buffer of `cap` bytes, unless those are more than `limit`.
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

    /// [`filled`] for a decoder that gives a report.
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
