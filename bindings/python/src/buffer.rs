//! Python's buffers as slices.
//!
//! An exported buffer can neither move nor be freed, with or without the GIL. That no other thread
//! writes to it during a call is the caller's duty, as it is for `zlib` and `hashlib`.

use crate::failure::Failure;
use pyo3::{exceptions::PyTypeError, ffi, prelude::*, types::PyBytes, types::PyMemoryView};
use std::{ffi::CStr, ffi::c_char, ffi::c_int, ops::Range, ptr, slice};

/// Bytes to read: an object's own if it is C-contiguous, and otherwise a copy in that order.
pub struct Source<'py>(Held<'py>);

enum Held<'py> {
    Bytes(Bound<'py, PyBytes>),
    View(View<'py>),
}

impl<'py> Source<'py> {
    pub fn new(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast_exact::<PyBytes>() {
            return Ok(Self(Held::Bytes(bytes.clone())));
        }
        let view = View::new(object)?;
        if view.is_contiguous() {
            return Ok(Self(Held::View(view)));
        }
        let copy = if object.hasattr("tobytes")? {
            object.call_method0("tobytes")?
        } else {
            PyMemoryView::from(object)?.call_method0("tobytes")?
        };
        Ok(Self(Held::Bytes(copy.cast_into()?)))
    }

    /// The contiguous object that holds [`bytes`](Self::bytes).
    pub fn object(&self) -> &Bound<'py, PyAny> {
        match &self.0 {
            Held::Bytes(bytes) => bytes.as_any(),
            Held::View(view) => &view.object,
        }
    }

    pub fn bytes(&self) -> &[u8] {
        match &self.0 {
            Held::Bytes(bytes) => bytes.as_bytes(),
            Held::View(view) if view.len() == 0 => &[],
            // SAFETY: the view is contiguous and outlives the slice, and no `Target` overlaps it.
            Held::View(view) => unsafe { slice::from_raw_parts(view.start(), view.len()) },
        }
    }
}

/// Bytes to write: a caller's `out`.
pub struct Target<'py>(View<'py>);

impl<'py> Target<'py> {
    /// Refuses an object that shares memory with `src`, the call's only other buffer.
    pub fn new(object: &Bound<'py, PyAny>, src: &[u8]) -> PyResult<Self> {
        let view = View::new(object)?;
        let (ours, theirs) = (view.addresses(), src.as_ptr_range());
        let fault = if view.raw.readonly != 0 {
            "out is read-only"
        } else if !view.is_contiguous() {
            "out is not C-contiguous"
        } else if ours.start.max(theirs.start.addr()) < ours.end.min(theirs.end.addr()) {
            "out overlaps the input"
        } else {
            return Ok(Self(view));
        };
        Err(Failure::Argument(fault.into()).into())
    }

    pub fn bytes(&mut self) -> &mut [u8] {
        if self.0.len() == 0 {
            return &mut [];
        }
        // SAFETY: the view is writable, contiguous, apart from the source, and outlives the slice.
        unsafe { slice::from_raw_parts_mut(self.0.start(), self.0.len()) }
    }
}

/// A `bytes` object that nothing else has seen yet.
pub struct NewBytes<'py> {
    object: Bound<'py, PyAny>,
    len: usize,
}

impl<'py> NewBytes<'py> {
    pub fn new(py: Python<'py>, len: usize) -> PyResult<Self> {
        // Near the top of the range, CPython would raise OverflowError.
        let size = isize::try_from(len).ok().filter(|&size| size < isize::MAX - 1024);
        let size = size.ok_or(Failure::Memory)?;
        // SAFETY: a null pointer asks for bytes to fill in; the result is a new reference or null.
        let object = unsafe {
            Bound::from_owned_ptr_or_err(py, ffi::PyBytes_FromStringAndSize(ptr::null(), size))?
        };
        Ok(Self { object, len })
    }

    pub fn blank(&mut self) -> Blank<'_> {
        // SAFETY: the object is a `bytes` of `len` bytes. It is ours alone unless it is empty.
        Blank(unsafe {
            slice::from_raw_parts_mut(ffi::PyBytes_AsString(self.object.as_ptr()).cast(), self.len)
        })
    }

    /// Call it only once the [`Blank`] is written.
    pub fn into_object(self) -> Bound<'py, PyAny> {
        self.object
    }
}

/// The unwritten contents of a [`NewBytes`], which can be filled without the GIL.
pub struct Blank<'a>(&'a mut [std::mem::MaybeUninit<u8>]);

impl<'a> Blank<'a> {
    pub fn zeroed(self) -> &'a mut [u8] {
        let (start, len) = (self.0.as_mut_ptr().cast::<u8>(), self.0.len());
        // SAFETY: the slice is ours for 'a, and all of it is written before it is read.
        unsafe {
            start.write_bytes(0, len);
            slice::from_raw_parts_mut(start, len)
        }
    }

    pub fn copy_from(self, src: &[u8]) {
        assert_eq!(src.len(), self.0.len());
        // SAFETY: the lengths are equal, and a mutable slice overlaps no other.
        unsafe {
            self.0.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(src.as_ptr(), src.len())
        }
    }
}

/// An exported buffer of plain data. PyO3's own refuses those of ctypes and of NumPy's dates.
struct View<'py> {
    /// Boxed, because an exporter may point into it.
    raw: Box<ffi::Py_buffer>,
    object: Bound<'py, PyAny>,
}

impl<'py> View<'py> {
    fn new(object: &Bound<'py, PyAny>) -> PyResult<Self> {
        let refusal = || PyTypeError::new_err("an array of Python objects has no bytes to code");
        match Self::request(object, ffi::PyBUF_FULL_RO) {
            Ok(view) if view.holds_objects() => Err(refusal()),
            Ok(view) => Ok(view),
            // NumPy has no format string for some types, but still lends their bytes.
            Err(error) => match object.getattr("dtype").and_then(|t| t.getattr("hasobject")) {
                Ok(has_objects) if has_objects.is_truthy()? => Err(refusal()),
                Ok(_) => Self::request(object, ffi::PyBUF_STRIDES),
                Err(_) => Err(error),
            },
        }
    }

    fn request(object: &Bound<'py, PyAny>, flags: c_int) -> PyResult<Self> {
        let mut raw = Box::new(ffi::Py_buffer::new());
        // SAFETY: both pointers are valid, and the thread is attached.
        if unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *raw, flags) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        Ok(Self { raw, object: object.clone() })
    }

    /// In a format string, `O` is an object, and a field's name stands between colons.
    fn holds_objects(&self) -> bool {
        if self.raw.format.is_null() {
            return false;
        }
        // SAFETY: a format that is not null is a C string that lives as long as the view.
        let format = unsafe { CStr::from_ptr(self.raw.format) }.to_bytes();
        format.split(|&byte| byte == b':').step_by(2).any(|types| types.contains(&b'O'))
    }

    fn is_contiguous(&self) -> bool {
        // SAFETY: the exporter filled the view.
        unsafe { ffi::PyBuffer_IsContiguous(&*self.raw, b'C' as c_char) != 0 }
    }

    fn start(&self) -> *mut u8 {
        self.raw.buf.cast()
    }

    fn len(&self) -> usize {
        self.raw.len as usize
    }

    fn addresses(&self) -> Range<usize> {
        self.start().addr()..self.start().addr().saturating_add(self.len())
    }
}

impl Drop for View<'_> {
    fn drop(&mut self) {
        // SAFETY: the view is released once, and its `Bound` shows that the thread is attached.
        unsafe { ffi::PyBuffer_Release(&mut *self.raw) }
    }
}
