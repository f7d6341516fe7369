//! Why the process is being stopped from outside the work.

use std::sync::{Once, OnceLock};

use crate::system::{self, Stream};

#[derive(Clone, Copy, PartialEq, Eq)]
#[cfg_attr(not(target_os = "linux"), allow(dead_code, reason = "only Linux's allocator reports exhaustion"))]
pub enum Cause {
    Signal,
    TimeLimit,
    MemoryLimit,
    OutOfMemory,
    OutOfThreads,
}

static FIRST: OnceLock<Cause> = OnceLock::new();

impl Cause {
    pub fn first() -> Option<Self> {
        FIRST.get().copied()
    }

    /// Gives the first cause, which is the one that counts.
    pub fn note(self) -> Self {
        *FIRST.get_or_init(|| self)
    }

    /// Says it once, however many threads come to say it. It does not allocate.
    pub fn announce(self) {
        static ANNOUNCED: Once = Once::new();
        let line = match self {
            Self::Signal => "stopped: interrupted\n",
            Self::TimeLimit => "stopped: the time limit ran out\n",
            Self::MemoryLimit => "stopped: the run needs more memory than `--memory-limit` allows\n",
            Self::OutOfMemory => "stopped: out of memory; the system allows this process no more\n",
            Self::OutOfThreads => {
                "stopped: out of memory or of threads; allow this process more, or use fewer `--threads`\n"
            }
        };
        ANNOUNCED.call_once(|| system::write_at_once(Stream::Error, line.as_bytes()));
    }
}
