use std::ffi::CStr;

/// The CRC-32 that Git's pack index keeps for each entry.
pub fn checksum(entry: &[u8]) -> u32 {
    // SAFETY: the pointer and the length are those of one slice.
    unsafe { zlib_sys::crc32_z(0, entry.as_ptr(), entry.len()) as u32 }
}

/// The C library that does the work, as it names itself.
pub fn library() -> String {
    // SAFETY: it returns a constant, terminated string.
    let version = unsafe { CStr::from_ptr(zlib_sys::zlibVersion()) };
    format!("zlib {}", version.to_string_lossy())
}
