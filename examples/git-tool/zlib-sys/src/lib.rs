use std::ffi::{c_char, c_ulong};

unsafe extern "C" {
    pub fn zlibVersion() -> *const c_char;
    pub fn crc32_z(crc: c_ulong, bytes: *const u8, length: usize) -> c_ulong;
}
