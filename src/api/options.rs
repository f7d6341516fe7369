//! How a program is read.

use std::path::PathBuf;

use crate::check::{Checker, Replacement, Settings};
use crate::diagnostic::{Code, Diagnostic, Problem, nearest};
use crate::limits::with_deep_stack;
use crate::source::Source;
use crate::syntax::Known;
use crate::value::Value;
use crate::{lint, translate};

/// How a program is read. The default accepts all of L, reports every warning, and reads no file.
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

    /// Lets the program include files and read tables in this folder and below it. A source that was not read from
    /// a file counts as lying in the first such folder.
    #[must_use]
    pub fn folder(mut self, folder: impl Into<PathBuf>) -> Self {
        self.settings.folders.push(folder.into());
        self
    }

    /// Lets the program read any file that this process can. That is only for text that is trusted.
    #[must_use]
    pub fn any_folder(mut self) -> Self {
        self.settings.any_folder = true;
        self
    }

    /// Reads a declared table from this file, wherever it lies. An unknown name is an error.
    #[must_use]
    pub fn table(mut self, name: impl Into<String>, path: impl Into<PathBuf>) -> Self {
        self.settings.tables.push((name.into(), Replacement::Path(path.into())));
        self
    }

    /// Reads a declared table from these bytes. Messages cite `file_name`, and its extension gives the format.
    #[must_use]
    pub fn table_bytes(
        mut self,
        name: impl Into<String>,
        file_name: impl Into<String>,
        bytes: impl AsRef<[u8]>,
    ) -> Self {
        self.settings.tables.push((name.into(), Replacement::Bytes(file_name.into(), bytes.as_ref().into())));
        self
    }

    /// Adds a fact of a predicate that the program mentions. That of an input must fit its types.
    #[must_use]
    pub fn fact(mut self, predicate: impl Into<String>, arguments: impl IntoIterator<Item = Value>) -> Self {
        self.settings.facts.push((predicate.into(), arguments.into_iter().collect()));
        self
    }

    /// Adds a fact as [`Options::fact`] does, given as L spells it.
    #[must_use]
    pub fn with(mut self, atom: impl Into<String>) -> Self {
        self.settings.with.push(atom.into());
        self
    }

    /// Withdraws a fact, given as L spells it, before any is added. An atom that is no fact is an error.
    #[must_use]
    pub fn without(mut self, atom: impl Into<String>) -> Self {
        self.settings.without.push(atom.into());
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
        let allowed = options.allowed.iter().map(|word| format!("--allow {word}"));
        checker.program.options.extend(allowed.chain(options.deny_warnings.then(|| "--deny-warnings".to_owned())));
        if checker.problems.is_empty() {
            checker.problems.extend(translate::too_wide(&checker.program));
        }
        let mut problems = checker.problems.clone();
        if problems.is_empty() {
            problems = lint::warnings(&checker.program, &checker.unused);
            problems.append(&mut checker.warnings);
            problems.retain(|problem| !options.allowed.iter().any(|word| word == problem.code().word()));
        }
        let diagnostics = Diagnostic::report(problems, &checker.program.sources);
        (checker, diagnostics)
    })
}
