//! Items that a worker hands over one by one, a bounded way ahead of their reader.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use super::search::Job;
use super::worker::{POLL, Worker, lost};
use crate::error::{Error, ErrorKind};

const AHEAD: usize = 16;
/// How long a stopped worker has to hand over what it has found.
const LAST_CALL: Duration = Duration::from_millis(100);

/// Hands an item to the reader. It fails once nobody reads.
pub type Hand<'a, T> = &'a mut dyn FnMut(T) -> Result<(), Error>;

/// An error is the last item.
pub struct Feed<T> {
    // It comes first, so that a worker that waits to hand something over is freed before it is waited for.
    receiver: Option<Receiver<Result<Option<T>, Error>>>,
    worker: Worker,
}

impl<T: Send + 'static> Feed<T> {
    pub fn start(
        job: Job,
        work: impl FnOnce(&Job, Hand<'_, T>) -> Result<(), Error> + Send + 'static,
    ) -> Result<Self, Error> {
        let (sender, receiver) = mpsc::sync_channel(AHEAD);
        let worker = Worker::spawn(job, move |job| {
            let unread = |_| Error::stopped(ErrorKind::Cancelled, "the work was cancelled");
            let end = work(job, &mut |item| sender.send(Ok(Some(item))).map_err(unread));
            job.watch.leave();
            _ = sender.send(end.map(|()| None));
        })?;
        Ok(Self { receiver: Some(receiver), worker })
    }
}

impl<T> Iterator for Feed<T> {
    type Item = Result<T, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let receiver = self.receiver.as_ref()?;
        let next = loop {
            match receiver.recv_timeout(POLL) {
                Ok(next) => break next,
                Err(RecvTimeoutError::Disconnected) => break Err(lost()),
                Err(RecvTimeoutError::Timeout) => {
                    if let Err(stop) = self.worker.watch.check() {
                        break receiver.recv_timeout(LAST_CALL).unwrap_or(Err(stop));
                    }
                }
            }
        };
        if !matches!(next, Ok(Some(_))) {
            self.receiver = None;
        }
        next.transpose()
    }
}
