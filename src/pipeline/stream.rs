//! The stream of models: a bounded queue between the search and its reader.

use std::collections::VecDeque;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};

use super::worker::{POLL, Worker, lost};
use super::{Job, Pipeline};
use crate::error::{Error, ErrorKind};
use crate::evaluate::RuleBase;
use crate::program::{PredicateId, Program};
use crate::solve::{Model, Purpose, Solver};

/// The search waits when the queue weighs this much, and wakes the reader at half of it.
/// Waking it for each model would cost more than finding one.
const CAPACITY: usize = 1 << 16;

/// The models of a program, as they are found. The search runs a bounded way ahead of the reader,
/// and stops when the stream is dropped. An error is the last item.
///
/// With an objective these are the best models. A search that is stopped before it has proven one gives the best
/// so far, and then the error.
pub struct Models {
    queue: Arc<Queue>,
    taken: VecDeque<Model>,
    /// How the search ended, once the reader has come that far.
    is_complete: Option<bool>,
    /// The last item, once the models before it have been read.
    failure: Option<Error>,
    worker: Worker,
}

#[derive(Default)]
struct Queue {
    contents: Mutex<Contents>,
    changed: Condvar,
}

#[derive(Default)]
struct Contents {
    models: VecDeque<Model>,
    weight: usize,
    end: Option<Result<bool, Error>>,
    /// The best model so far, until it is proven best. A search that is stopped ends with it.
    candidate: Option<Model>,
}

impl Queue {
    fn lock(&self) -> MutexGuard<'_, Contents> {
        self.contents.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn wait<'a>(&self, contents: MutexGuard<'a, Contents>) -> MutexGuard<'a, Contents> {
        self.changed.wait_timeout(contents, POLL).unwrap_or_else(PoisonError::into_inner).0
    }

    fn push(&self, model: Model, job: &Job) -> Result<(), Error> {
        let mut contents = self.lock();
        contents.candidate = None;
        let before = contents.weight;
        contents.weight += model.weight();
        contents.models.push_back(model);
        if before < CAPACITY / 2 && contents.weight >= CAPACITY / 2 {
            self.changed.notify_all();
        }
        while contents.weight >= CAPACITY {
            job.watch.check()?;
            contents = self.wait(contents);
        }
        Ok(())
    }

    /// `inspect` makes a model ready for the reader.
    fn fill(
        &self,
        solver: &mut Solver,
        has_objective: bool,
        limit: u64,
        job: &Job,
        mut inspect: impl FnMut(Model) -> Result<Model, Error> + Send,
    ) -> Result<bool, Error> {
        if has_objective {
            let best =
                solver.optimum(&[], |model| inspect(model.clone()).map(|model| self.lock().candidate = Some(model)))?;
            let Some((best, costs)) = best else { return Ok(true) };
            let shown = inspect(best.clone())?;
            if limit == 1 {
                return self.push(shown, job).map(|()| solver.is_uniform());
            }
            self.lock().candidate = Some(shown);
            solver.keep_as_good_as(&best, &costs)?;
        }
        let (mut pushed, mut found) = (Ok(()), 0);
        let is_complete = solver.models(|model| {
            (pushed, found) = (inspect(model).and_then(|model| self.push(model, job)), found + 1);
            // The engine has the limit too, and only if it is the one to stop does it say whether more exist.
            pushed.is_ok() && (found != limit || i32::try_from(limit).is_ok())
        })?;
        pushed.map(|()| is_complete)
    }
}

impl Models {
    pub(crate) fn start(program: Arc<Program>, shown: Vec<PredicateId>, limit: u64, job: Job) -> Result<Self, Error> {
        let queue = Arc::<Queue>::default();
        let shared = Arc::clone(&queue);
        let worker = Worker::spawn(job, move |job| {
            let rule_base = job.verifies.then(|| RuleBase::new(&program));
            let mut run = Pipeline::new(&program, &shown, job).verifiable(Purpose::Models(limit), rule_base.as_ref());
            let end = run.as_mut().map_err(|error| error.clone()).and_then(|(solver, verification)| {
                shared.fill(solver, !program.objectives.is_empty(), limit, job, |model| match verification {
                    Some(verification) => verification.check(model),
                    None => Ok(model),
                })
            });
            job.watch.leave();
            // The reader hears of the end before the engine is freed, which can take long.
            shared.lock().end = Some(end);
            shared.changed.notify_all();
        })?;
        Ok(Self { queue, taken: VecDeque::new(), is_complete: None, failure: None, worker })
    }

    /// Whether the stream has ended, and no other model exists.
    pub fn is_complete(&self) -> bool {
        self.is_complete == Some(true)
    }

    /// Waits for more models, or for the end of the search.
    fn refill(&mut self) -> Option<Result<bool, Error>> {
        let mut contents = self.queue.lock();
        let mut has_waited = false;
        while contents.models.is_empty() || (contents.weight < CAPACITY / 2 && !has_waited && contents.end.is_none()) {
            if contents.models.is_empty() {
                let stopped = self.worker.watch.check().err().or_else(|| self.worker.has_ended().then(lost));
                if let Some(end) = contents.end.take().or(stopped.map(Err)) {
                    let is_sound = !end.as_ref().is_err_and(|error| error.kind() == ErrorKind::Internal);
                    self.taken.extend(contents.candidate.take().filter(|_| is_sound));
                    return Some(end);
                }
            }
            (contents, has_waited) = (self.queue.wait(contents), true);
        }
        std::mem::swap(&mut self.taken, &mut contents.models);
        contents.weight = 0;
        self.queue.changed.notify_all();
        None
    }
}

impl Iterator for Models {
    type Item = Result<Model, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.taken.is_empty()
            && self.is_complete.is_none()
            && let Some(end) = self.refill()
        {
            self.is_complete = Some(end.as_ref().is_ok_and(|&is_complete| is_complete));
            self.failure = end.err();
        }
        self.taken.pop_front().map(Ok).or_else(|| self.failure.take().map(Err))
    }

    /// The lower bound is the number of models that can be had without waiting.
    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.taken.len(), None)
    }
}

impl std::iter::FusedIterator for Models {}

impl std::fmt::Debug for Models {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Models").field("is_complete", &self.is_complete()).finish_non_exhaustive()
    }
}
