//! What the standard library does not offer of the operating system. Nothing here allocates unless it says so.

#![allow(unsafe_code, reason = "this is the operating system's boundary")]

pub use platform::*;

/// Ends the process without running destructors, which would crash a thread that is still searching.
pub fn exit(code: i32) -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(code) }
}

#[derive(Clone, Copy)]
pub enum Stream {
    Output = 1,
    Error = 2,
}

#[cfg(unix)]
mod platform {
    use std::fs::File;
    use std::io;
    use std::mem::zeroed;
    use std::os::fd::BorrowedFd;
    use std::sync::OnceLock;

    use super::Stream;

    static TERMINAL_MODES: OnceLock<libc::termios> = OnceLock::new();

    /// Writes past all locks and buffers, unless its reader has stalled.
    pub fn write_at_once(stream: Stream, mut bytes: &[u8]) {
        const PATIENCE_MS: i32 = 300;
        // The least room that a pipe has when `poll` calls it ready.
        const NEVER_BLOCKS: usize = 512;
        let mut waiting = libc::pollfd { fd: stream as i32, events: libc::POLLOUT, revents: 0 };
        // SAFETY: both calls get live memory, and no more than its length.
        unsafe {
            while !bytes.is_empty() && libc::poll(&mut waiting, 1, PATIENCE_MS) == 1 {
                let written = libc::write(waiting.fd, bytes.as_ptr().cast(), bytes.len().min(NEVER_BLOCKS));
                let Ok(written @ 1..) = usize::try_from(written) else { return };
                bytes = &bytes[written..];
            }
        }
    }

    /// A descriptor that this process was started with. It shares its position with the original.
    pub fn inherited(descriptor: i32) -> io::Result<File> {
        // SAFETY: `F_GETFD` only reads flags, and fails for a descriptor that is not open.
        let flags = unsafe { libc::fcntl(descriptor, libc::F_GETFD) };
        // Those that we opened ourselves close on `exec`.
        if flags < 0 || flags & libc::FD_CLOEXEC != 0 {
            return Err(io::Error::other("that descriptor is not open"));
        }
        // SAFETY: it is open, and nothing in this process closes what it inherited.
        Ok(unsafe { BorrowedFd::borrow_raw(descriptor) }.try_clone_to_owned()?.into())
    }

    /// Whether whoever started us, such as `nohup`, asked us not to hear this signal.
    pub fn is_ignored(signal: i32) -> bool {
        // SAFETY: zero is a valid `sigaction`, and without a new action the call only reads.
        unsafe {
            let mut action: libc::sigaction = zeroed();
            libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Makes a write past `ulimit -f` fail like any other, where SIGXFSZ would end the process in the middle of it.
    pub fn survive_file_size_limit() {
        // SAFETY: ignoring a signal installs no handler.
        unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
    }

    pub fn terminal_width() -> Option<usize> {
        // SAFETY: zero is a valid `winsize`, which is what this request fills in.
        unsafe {
            let mut size: libc::winsize = zeroed();
            (libc::ioctl(1, libc::TIOCGWINSZ, &mut size) == 0 && size.ws_col > 0).then_some(size.ws_col.into())
        }
    }

    /// Notes how the terminal is set, before a prompt changes that.
    pub fn save_terminal_modes() {
        // SAFETY: zero is a valid `termios`, which is what the call fills in.
        unsafe {
            let mut modes = zeroed();
            if libc::tcgetattr(0, &mut modes) == 0 {
                TERMINAL_MODES.get_or_init(|| modes);
            }
        }
    }

    pub fn restore_terminal_modes() {
        if let Some(modes) = TERMINAL_MODES.get() {
            // SAFETY: the modes came from `tcgetattr`.
            unsafe { libc::tcsetattr(0, libc::TCSANOW, modes) };
        }
    }

    /// The bytes of this process that are in memory. Linux's `getrusage` would count our parent's too.
    #[cfg(target_os = "linux")]
    pub fn resident_bytes() -> Option<u64> {
        use std::io::Read;
        let mut text = [0; 128];
        let length = File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
        let pages: u64 = str::from_utf8(&text[..length]).ok()?.split(' ').nth(1)?.parse().ok()?;
        // SAFETY: `sysconf` has no preconditions.
        Some(pages * u64::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?)
    }

    /// The most bytes of this process that have been in memory.
    #[cfg(not(target_os = "linux"))]
    pub fn resident_bytes() -> Option<u64> {
        let unit = if cfg!(target_vendor = "apple") { 1 } else { 1024 };
        // SAFETY: zero is a valid `rusage`, which is what the call fills in.
        unsafe {
            let mut usage: libc::rusage = zeroed();
            (libc::getrusage(libc::RUSAGE_SELF, &mut usage) == 0).then_some(usage.ru_maxrss as u64 * unit)
        }
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::File;
    use std::io::{self, Write};

    use super::Stream;

    pub fn write_at_once(stream: Stream, bytes: &[u8]) {
        let _ = match stream {
            Stream::Output => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Stream::Error => io::stderr().write_all(bytes),
        };
    }

    pub fn inherited(_: i32) -> io::Result<File> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub fn terminal_width() -> Option<usize> {
        None
    }

    pub fn save_terminal_modes() {}

    pub fn restore_terminal_modes() {}

    pub fn resident_bytes() -> Option<u64> {
        None
    }
}
