//! The memory that the process holds.

/// The most that it has held, where the system tells.
pub fn peak_megabytes() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let kilobytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kilobytes.parse::<f64>().ok()? / 1024.0)
}

/// Gives freed pages back to the system. glibc keeps them for the thread that freed them, which adds 20 to 40 MB to the
/// peak of a large region.
pub fn release_freed_memory() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    glibc::malloc_trim(0);
}

/// Has each large table take fresh pages, whose zeros cost nothing until they are written. glibc would otherwise put
/// those of up to 32 MB in its heap, which adds 90 to 190 MB to the peak of a large region.
///
/// This holds for the whole process, so it is for a command to call, before it starts any thread.
pub fn map_large_tables_apart() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        const LARGE_BYTES: std::ffi::c_int = 4_000_000;
        glibc::mallopt(glibc::M_MMAP_THRESHOLD, LARGE_BYTES);
        glibc::mallopt(glibc::M_TRIM_THRESHOLD, 2 * LARGE_BYTES);
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
mod glibc {
    use std::ffi::c_int;

    pub const M_TRIM_THRESHOLD: c_int = -1;
    pub const M_MMAP_THRESHOLD: c_int = -3;

    // SAFETY: these are glibc's own signatures. Each function takes any numbers, locks the arenas that it changes, and
    // leaves every live block as it is.
    #[allow(unsafe_code, reason = "the standard library has no such calls")]
    unsafe extern "C" {
        pub safe fn malloc_trim(spare_bytes: usize) -> c_int;
        pub safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
    }
}
