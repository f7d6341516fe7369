//! How to search.

use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::time::Duration;

use crate::diagnostic::words::joined;
use crate::diagnostic::{Code, Problem, nearest};
use crate::error::Error;
use crate::passes::{FOR_SOLVING, Pass};
use crate::record::Method;
use crate::tuning::Tuning;
use crate::watch::{Monitor, Watch};

/// The most threads that clingo takes.
const MOST_THREADS: usize = 64;

/// What works out the instances of a program's rules. Both give the same models.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Grounder {
    /// Our own, which is faster.
    #[default]
    L2asp,
    /// Clingo's, on exactly the rules of the written file.
    Clingo,
}

/// A form that a program takes on its way to the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[non_exhaustive]
pub enum Stage {
    /// With its constants folded, its tables read, and a type for each variable.
    Checked,
    /// Rules with variables, after the passes.
    Rules,
    /// Rules without variables.
    Ground,
    /// What the solver gets, after the encodings.
    Solver,
}

type Reader = Box<dyn Fn(&str) + Send + Sync>;

#[derive(Clone)]
struct Dump(Stage, Arc<AssertUnwindSafe<Reader>>);

impl std::fmt::Debug for Dump {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(out)
    }
}

/// How to search. The default finds all models, or all the best ones, with one thread, without a time limit, and shows every predicate.
#[derive(Clone, Debug, Default)]
pub struct Search {
    pub(crate) models: u64,
    pub(crate) shown: Vec<String>,
    threads: usize,
    time_limit: Option<Duration>,
    monitor: Monitor,
    verifies: bool,
    grounder: Grounder,
    omitted: Vec<String>,
    dumps: Vec<Dump>,
    pub(crate) tuning: Tuning,
    /// In place of the usual ones.
    pub(crate) passes: Option<&'static [Pass]>,
}

impl Search {
    /// At most this many models; 0 is all. Queries and explanations always consider all.
    #[must_use]
    pub fn models(mut self, limit: u64) -> Self {
        self.models = limit;
        self
    }

    /// Adds a predicate, as `p` or `p/2`, to the only ones that models show. Models that then look alike come once.
    #[must_use]
    pub fn show(mut self, predicate: impl Into<String>) -> Self {
        self.shown.push(predicate.into());
        self
    }

    /// Searches with this many threads, from 1 to 64. With more than one, the order of the models varies.
    #[must_use]
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = threads;
        self
    }

    /// Gives up after this long, counted from the call. It covers grounding too.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Checks each model, and a witness for each answer to a question, against the L program, by a plain evaluator. The
    /// search itself stays as it is. One that fails gives [`ErrorKind::Internal`](crate::ErrorKind::Internal).
    #[must_use]
    pub fn verify(mut self, verify: bool) -> Self {
        self.verifies = verify;
        self
    }

    /// Reports progress to this monitor, and stops when it is cancelled.
    #[must_use]
    pub fn monitor(mut self, monitor: &Monitor) -> Self {
        self.monitor = monitor.clone();
        self
    }

    /// Grounds with this grounder. With clingo's, a program that cannot be written is refused.
    #[must_use]
    pub fn grounder(mut self, grounder: Grounder) -> Self {
        self.grounder = grounder;
        self
    }

    /// Leaves out one of the [passes](Search::passes), or with `all` every one. An unknown name is an error.
    #[must_use]
    pub fn without_pass(mut self, name: impl Into<String>) -> Self {
        self.omitted.push(name.into());
        self
    }

    /// The names of the passes and encodings. They only save time.
    pub fn passes() -> impl Iterator<Item = &'static str> {
        Method::NAMED.iter().map(|&(_, name)| name)
    }

    /// Hands over the text of a stage each time that it is made. The text is for people, and its layout may change.
    #[must_use]
    pub fn dump(mut self, stage: Stage, reader: impl Fn(&str) + Send + Sync + 'static) -> Self {
        self.dumps.push(Dump(stage, Arc::new(AssertUnwindSafe(Box::new(reader)))));
        self
    }

    pub(crate) fn job(&self) -> Result<Job, Error> {
        if let Some(name) =
            self.omitted.iter().find(|&name| name != "all" && !Self::passes().any(|known| known == name))
        {
            let problem = Problem::unplaced(Code::BadOption, format!("there is no pass `{name}`"))
                .help(format!("the passes are {}; `all` is every one", joined(Self::passes(), ", ")));
            return Err(Error::from_problem(problem.suggest(nearest(name, Self::passes())), &[]));
        }
        let omitted =
            Method::NAMED.iter().filter(|(_, own)| self.omitted.iter().any(|name| name == own || name == "all"));
        Ok(Job {
            watch: Arc::new(Watch::new(self.monitor.clone(), self.time_limit)),
            tuning: self.tuning.without(omitted.map(|&(method, _)| method)),
            threads: self.threads.clamp(1, MOST_THREADS),
            verifies: self.verifies,
            grounder: self.grounder,
            passes: self.passes.unwrap_or(FOR_SOLVING),
            dumps: self.dumps.clone(),
        })
    }
}

/// One call's share of a [`Search`].
pub(crate) struct Job {
    pub watch: Arc<Watch>,
    pub tuning: Tuning,
    pub threads: usize,
    pub verifies: bool,
    pub grounder: Grounder,
    pub passes: &'static [Pass],
    dumps: Vec<Dump>,
}

impl Job {
    pub(super) fn dump(&self, stage: Stage, text: impl FnOnce() -> String) {
        let text = std::cell::LazyCell::new(text);
        self.dumps.iter().filter(|dump| dump.0 == stage).for_each(|Dump(_, reader)| reader.0(&text));
    }
}
