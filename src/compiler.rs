//! The library's way in: sources and options to a checked program.

use std::sync::Arc;

use crate::diagnostic::{Code, Diagnostic, Problem, nearest};
use crate::error::Error;
use crate::limits::with_deep_stack;
use crate::lint;
use crate::program::display::Wording;
use crate::program::{self, Checker, PredicateId, Settings};
use crate::source::Source;
use crate::syntax::Known;
use crate::translate::{self, Thresholds};
#[cfg(feature = "solve")]
use crate::{
    explain::{self, Explanation},
    query::{self, Answers},
    solve::{Models, Search, Worker},
};

/// How a program is read. The default accepts all of L, and reports every warning.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) settings: Settings,
    allowed: Vec<String>,
    deny_warnings: bool,
}

impl Options {
    /// Replaces the value of a declared constant. An unknown name is an error.
    #[must_use]
    pub fn constant(mut self, name: impl Into<String>, value: i32) -> Self {
        self.settings.constants.push((name.into(), value));
        self
    }

    /// Refuses what the 2016 specification lacks.
    #[must_use]
    pub fn strict(mut self, strict: bool) -> Self {
        self.settings.strict = strict;
        self
    }

    /// Silences one kind of warning, such as `unused-type`. An unknown code is an error.
    #[must_use]
    pub fn allow(mut self, code: impl Into<String>) -> Self {
        self.allowed.push(code.into());
        self
    }

    /// Refuses a program that draws a warning.
    #[must_use]
    pub fn deny_warnings(mut self, deny: bool) -> Self {
        self.deny_warnings = deny;
        self
    }

    fn unknown_codes(&self) -> impl Iterator<Item = Problem> {
        let warnings = || Code::ALL.iter().filter(|code| code.is_warning()).map(|code| code.word());
        self.allowed.iter().filter(move |word| !warnings().any(|known| known == *word)).map(move |word| {
            let is_error = Code::ALL.iter().any(|code| code.word() == word);
            let reason =
                if is_error { "is an error, and only warnings can be allowed" } else { "is not the code of a warning" };
            Problem::unplaced(Code::BadOption, format!("`{word}` {reason}"))
                .help(format!("the warnings are {}", warnings().collect::<Vec<_>>().join(", ")))
                .suggest(nearest(word, warnings()))
        })
    }
}

/// Checks the sources. The diagnostics are the errors or, where there are none, the warnings.
pub(crate) fn diagnose(sources: Vec<Source>, options: &Options, known: Known<'_>) -> (Checker, Vec<Diagnostic>) {
    with_deep_stack(|| {
        let mut checker = Checker::run(sources, &options.settings, known);
        checker.problems.extend(options.unknown_codes());
        if checker.problems.is_empty() {
            checker.problems.extend(translate::too_wide(&checker.program));
        }
        let mut problems = checker.problems.clone();
        if problems.is_empty() {
            problems = lint::warnings(&checker.program, &checker.unused);
            problems.retain(|problem| !options.allowed.iter().any(|word| word == problem.code().word()));
        }
        let diagnostics = Diagnostic::report(problems, &checker.program.sources);
        (checker, diagnostics)
    })
}

/// A program that has been checked. It is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Program {
    pub(crate) checked: Arc<program::Program>,
    warnings: Arc<[Diagnostic]>,
}

impl Program {
    /// Checks one text, with the default options.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::new([Source::new("program.l", text)], &Options::default())
    }

    /// Checks several sources as one program, in order.
    pub fn new(sources: impl IntoIterator<Item = Source>, options: &Options) -> Result<Self, Error> {
        let (checker, diagnostics) = diagnose(sources.into_iter().collect(), options, Known::default());
        if !checker.problems.is_empty() || (options.deny_warnings && !diagnostics.is_empty()) {
            return Err(Error::invalid(diagnostics));
        }
        Ok(Self { checked: Arc::new(checker.program), warnings: diagnostics.into() })
    }

    /// The warnings, in the order of the text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// The program in clingo's language, with the user's predicates shown and helpers hidden.
    pub fn to_asp(&self) -> Result<String, Error> {
        self.to_asp_showing(std::iter::empty::<&str>())
    }

    /// The same, showing only these predicates, each given as `p` or `p/2`. An empty list shows all.
    pub fn to_asp_showing(&self, predicates: impl IntoIterator<Item = impl AsRef<str>>) -> Result<String, Error> {
        let shown = self.predicates_named(predicates)?;
        with_deep_stack(|| {
            let lowered = translate::open_program(&self.checked, &Thresholds::default());
            let lowered = lowered.map_err(|problem| Error::from_problem(problem, &self.checked.sources))?;
            Ok(translate::file(&self.checked, &lowered, &shown))
        })
    }

    /// The predicates that `p` or `p/2` pick, in the order of the program. All of them, if none is named.
    pub(crate) fn predicates_named(
        &self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<PredicateId>, Error> {
        let vocabulary = &self.checked.vocabulary;
        let mut picked = Vec::new();
        for pattern in names {
            let pattern = pattern.as_ref().trim();
            let (name, arity) = pattern.split_once('/').map_or((pattern, None), |(name, arity)| (name, Some(arity)));
            let named: Vec<_> =
                self.checked.predicate_ids().filter(|&id| *vocabulary.predicate(id).name == *name).collect();
            let known = picked.len();
            picked.extend(
                named
                    .iter()
                    .filter(|&&id| arity.is_none_or(|arity| arity.parse() == Ok(vocabulary.predicate(id).arity))),
            );
            if picked.len() == known {
                let meant = named.first().map(|&id| Wording::new(vocabulary).signature(id));
                let meant =
                    meant.as_deref().or_else(|| nearest(name, vocabulary.predicates.iter().map(|known| &*known.name)));
                let problem =
                    Problem::unplaced(Code::UnknownPredicate, format!("the program never mentions `{pattern}`"));
                return Err(Error::from_problem(
                    problem.help("name one predicate, as `p` or `p/2`").suggest(meant),
                    &[],
                ));
            }
        }
        picked.sort_unstable();
        picked.dedup();
        Ok(if picked.is_empty() { self.checked.predicate_ids().collect() } else { picked })
    }
}

#[cfg(feature = "solve")]
impl Program {
    /// Starts the search for models.
    pub fn solve(&self, search: &Search) -> Result<Models, Error> {
        Models::start(Arc::clone(&self.checked), self.predicates_named(&search.shown)?, search.models, search.job())
    }

    /// Answers a question, which is any L sentence, over all models.
    pub fn query(&self, question: &str, search: &Search) -> Result<Answers, Error> {
        let (program, question) = (Arc::clone(&self.checked), question.to_owned());
        Worker::run(search.job(), move |job| query::answer(&program, &question, job))
    }

    /// Says why an atom without variables holds, why it does not, or why there is no model.
    pub fn explain(&self, atom: &str, search: &Search) -> Result<Explanation, Error> {
        let (program, atom) = (Arc::clone(&self.checked), atom.to_owned());
        Worker::run(search.job(), move |job| explain::atom(&program, &atom, job))
    }

    /// Says why there is no model. Nothing if there is one.
    pub fn explain_no_model(&self, search: &Search) -> Result<Option<Explanation>, Error> {
        let program = Arc::clone(&self.checked);
        Worker::run(search.job(), move |job| explain::no_model(&program, job))
    }
}

/// Compiles L text to clingo's language, with the default options.
pub fn compile(text: &str) -> Result<String, Error> {
    Program::parse(text)?.to_asp()
}

impl std::fmt::Debug for Program {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("Program").field("sources", &self.checked.sources).finish_non_exhaustive()
    }
}
