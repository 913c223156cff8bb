//! Peers written in C, loaded at run time so that building the project needs none of them.

use std::ffi::{CStr, CString, c_void};

#[derive(Clone, Copy)]
pub struct Library(*mut c_void);

impl Library {
    /// Loads a library, such as `liblz4.so`, for good.
    pub fn open(name: &str) -> Self {
        let path = CString::new(name).unwrap();
        // SAFETY: a C string; the library is one that the user installed or named.
        let handle = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW) };
        assert!(!handle.is_null(), "cannot load {name}: docs/benchmarks.md lists the packages");
        Self(handle)
    }

    /// # Safety
    /// `F` is the function's true `extern "C"` type.
    pub unsafe fn function<F: Copy>(self, name: &CStr) -> F {
        // SAFETY: a live handle and a C string; the caller vouches for the type.
        unsafe {
            let address = libc::dlsym(self.0, name.as_ptr());
            assert!(!address.is_null(), "the library has no {name:?}");
            std::mem::transmute_copy(&address)
        }
    }
}
