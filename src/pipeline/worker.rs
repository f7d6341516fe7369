//! Runs the engine on a thread of its own, with a deep stack, so that the caller can stop waiting for it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::search::Job;
use crate::error::{Error, ErrorKind};
use crate::solve::internal;
use crate::watch::{Phase, Watch};

/// The passes recurse over terms and bodies. The pages are only reserved.
const STACK: usize = 256 << 20;
/// How often a waiting caller looks at the watch.
pub const POLL: Duration = Duration::from_millis(10);
/// How long a stopped worker is waited for while the engine cannot hear it.
const GRACE: Duration = Duration::from_millis(500);

pub struct Worker {
    thread: Option<JoinHandle<()>>,
    pub watch: Arc<Watch>,
}

impl Worker {
    pub fn spawn(job: Job, work: impl FnOnce(&Job) + Send + 'static) -> Result<Self, Error> {
        let watch = Arc::clone(&job.watch);
        let thread = thread::Builder::new().name("l2asp".to_owned()).stack_size(STACK).spawn(move || {
            _ = job.watch.enter(Phase::Compiling);
            work(&job);
            job.watch.leave();
        });
        let thread = thread
            .map_err(|error| Error::stopped(ErrorKind::OutOfResources, format!("cannot start a thread: {error}")))?;
        Ok(Self { thread: Some(thread), watch })
    }

    pub fn has_ended(&self) -> bool {
        self.thread.as_ref().is_none_or(JoinHandle::is_finished)
    }

    /// Runs the work, and waits for its result or for the watch.
    pub fn run<T: Send + 'static>(
        job: Job,
        work: impl FnOnce(&Job) -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        let (sender, receiver) = mpsc::channel();
        let worker = Self::spawn(job, move |job| _ = sender.send(work(job)))?;
        loop {
            match receiver.recv_timeout(POLL) {
                Ok(result) => return result,
                Err(RecvTimeoutError::Timeout) => worker.watch.check()?,
                Err(RecvTimeoutError::Disconnected) => return Err(lost()),
            }
        }
    }
}

pub fn lost() -> Error {
    internal("its thread ended without an answer")
}

impl Drop for Worker {
    /// The engine cannot be stopped while it prepares a search. It is then left to free itself.
    fn drop(&mut self) {
        self.watch.abandon();
        let (start, mut pause) = (Instant::now(), Duration::from_micros(20));
        while !self.has_ended() {
            if self.watch.deaf.load(Relaxed) && start.elapsed() > GRACE {
                return;
            }
            thread::sleep(pause);
            pause = POLL.min(2 * pause);
        }
        _ = self.thread.take().map(JoinHandle::join);
    }
}
