//! An open TIFF whose file is in memory.

use super::api::{Tiff, api};
use std::{
    ffi::{CStr, c_int},
    io::{Cursor, Read, Seek, SeekFrom, Write},
    ptr::null,
    slice,
};

pub struct Memory {
    pub file: Cursor<Vec<u8>>,
    /// While this is set, writes are noted in it and not copied to the file.
    pub diverted: Option<Vec<*const [u8]>>,
}

pub struct Handle {
    pub tiff: Tiff,
    memory: *mut Memory,
}

impl Handle {
    pub fn open(file: Vec<u8>, mode: &CStr) -> Self {
        let memory = Box::into_raw(Box::new(Memory { file: Cursor::new(file), diverted: None }));
        let (name, mode) = (c"memory".as_ptr(), mode.as_ptr());
        // SAFETY: `memory` outlives the TIFF; without map functions libtiff maps nothing.
        let tiff = unsafe {
            (api().client_open)(name, mode, memory, read, write, seek, close, size, null(), null())
        };
        assert!(!tiff.is_null(), "libtiff cannot open the file");
        Self { tiff, memory }
    }

    pub fn memory(&mut self) -> &mut Memory {
        // SAFETY: libtiff uses it only during a call, and none is under way.
        unsafe { &mut *self.memory }
    }

    /// Sets a tag whose value is one integer.
    pub fn set(&self, tag: u32, value: u32) {
        // SAFETY: 16-bit and 32-bit values are both passed as 32 bits.
        assert_eq!(unsafe { (api().set_field)(self.tiff, tag, value) }, 1, "tag {tag}");
    }

    /// # Safety
    /// The tag's value is one `T`.
    pub unsafe fn get<T: Default>(&self, tag: u32) -> Option<T> {
        let mut value = T::default();
        // SAFETY: the caller vouches for the type.
        (unsafe { (api().get_field)(self.tiff, tag, &raw mut value) } == 1).then_some(value)
    }
}

impl Drop for Handle {
    fn drop(&mut self) {
        // SAFETY: both are ours, and the TIFF goes first.
        unsafe {
            (api().close)(self.tiff);
            drop(Box::from_raw(self.memory));
        }
    }
}

unsafe extern "C" fn read(memory: *mut Memory, bytes: *mut u8, len: isize) -> isize {
    // SAFETY: libtiff passes our pointer and a buffer of that length.
    unsafe { (*memory).file.read(slice::from_raw_parts_mut(bytes, len as usize)).unwrap() as isize }
}

unsafe extern "C" fn write(memory: *mut Memory, bytes: *mut u8, len: isize) -> isize {
    // SAFETY: as in `read`.
    let (memory, bytes) = unsafe { (&mut *memory, slice::from_raw_parts(bytes, len as usize)) };
    match &mut memory.diverted {
        Some(writes) => writes.push(bytes),
        None => memory.file.write_all(bytes).unwrap(),
    }
    len
}

unsafe extern "C" fn seek(memory: *mut Memory, offset: u64, whence: c_int) -> u64 {
    let to = match whence {
        libc::SEEK_SET => SeekFrom::Start(offset),
        libc::SEEK_CUR => SeekFrom::Current(offset as i64),
        _ => SeekFrom::End(offset as i64),
    };
    // SAFETY: libtiff passes our pointer.
    unsafe { (*memory).file.seek(to).unwrap_or(u64::MAX) }
}

extern "C" fn close(_: *mut Memory) -> c_int {
    0
}

unsafe extern "C" fn size(memory: *mut Memory) -> u64 {
    // SAFETY: libtiff passes our pointer.
    unsafe { (*memory).file.get_ref().len() as u64 }
}
