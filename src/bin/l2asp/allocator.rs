//! The allocator on Linux, and a clean end when memory or threads run out, in Rust or in the engine.
//!
//! mimalloc replaces `malloc` too, since the engine spends much of its time there. That is reported to crash C++
//! programs on macOS, so other platforms keep their own.

#![allow(unsafe_code, reason = "the engine aborts or crashes where these calls fail, so it must not see them fail")]

use std::ffi::{c_int, c_long, c_void};

use crate::cause::Cause;
use crate::stopping;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

unsafe extern "C" {
    fn mi_register_error(handler: extern "C" fn(c_int, *mut c_void), argument: *mut c_void);
    fn mi_option_set(option: c_int, value: c_long);
}

/// What one phase frees would otherwise still count when the next is at its largest.
pub fn return_memory_at_once() {
    const PURGE_DELAY: c_int = 15;
    // SAFETY: that is `mi_option_purge_delay`, which may be set at any time.
    unsafe { mi_option_set(PURGE_DELAY, 0) }
}

pub fn stop_when_exhausted() {
    extern "C" fn on_error(code: c_int, _: *mut c_void) {
        if code == libc::ENOMEM {
            stopping::stop(Cause::OutOfMemory, || ());
        }
    }
    // SAFETY: the signature is that of `mi_error_fun`, and the handler never allocates.
    unsafe { mi_register_error(on_error, std::ptr::null_mut()) }
}

/// Stands in for the C library's. The engine crashes when it has started some of its threads and is refused the next.
///
/// # Safety
/// As for the C library's.
#[cfg(all(target_env = "gnu", not(target_feature = "crt-static")))]
#[unsafe(no_mangle)]
unsafe extern "C" fn pthread_create(
    thread: *mut c_void,
    attributes: *const c_void,
    start: *const c_void,
    argument: *mut c_void,
) -> c_int {
    type Create = unsafe extern "C" fn(*mut c_void, *const c_void, *const c_void, *mut c_void) -> c_int;
    // SAFETY: the next definition is the C library's, which has this signature and gets the caller's arguments.
    let code = unsafe {
        let next = libc::dlsym(libc::RTLD_NEXT, c"pthread_create".as_ptr());
        let create = std::mem::transmute::<*mut c_void, Option<Create>>(next);
        create.map_or(libc::ENOSYS, |create| create(thread, attributes, start, argument))
    };
    if matches!(code, libc::EAGAIN | libc::ENOMEM) {
        stopping::stop(Cause::OutOfThreads, || ());
    }
    code
}
