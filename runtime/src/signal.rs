//! The one question about signals that safe code cannot ask.

use std::ffi::c_int;
use std::mem::MaybeUninit;

/// Whether the process ignores `signal`, as a shell has its background jobs do with Ctrl-C.
pub fn is_signal_ignored(signal: c_int) -> bool {
    let mut action = MaybeUninit::<libc::sigaction>::zeroed();
    // SAFETY: with no new action, the call changes nothing and only fills in `action`, which is
    // plain data for which zeros are valid.
    unsafe {
        libc::sigaction(signal, std::ptr::null(), action.as_mut_ptr()) == 0
            && action.assume_init().sa_sigaction == libc::SIG_IGN
    }
}
