//! How a program is read.

use crate::check::{Checker, Settings};
use crate::diagnostic::{Code, Diagnostic, Problem, nearest};
use crate::limits::with_deep_stack;
use crate::source::Source;
use crate::syntax::Known;
use crate::{lint, translate};

/// How a program is read. The default accepts all of L, and reports every warning.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub(crate) settings: Settings,
    allowed: Vec<String>,
    pub(super) deny_warnings: bool,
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
