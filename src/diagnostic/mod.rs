//! Errors and warnings, as the passes raise them and as callers see them.

mod code;
mod render;
mod siblings;
mod suggest;
pub(crate) mod words;

use std::fmt;
use std::ops::Range;

pub(crate) use code::Code;
pub(crate) use suggest::{Speller, nearest};

use crate::limits::MAX_DIAGNOSTICS;
use crate::source::{Source, Span, printable};

/// What a pass has found, before it is tied to its file. Boxed, so that results stay small.
#[derive(Clone, Debug)]
pub(crate) struct Problem(Box<Details>);

#[derive(Clone, Debug)]
struct Details {
    code: Code,
    span: Option<Span>,
    message: String,
    help: Option<String>,
    related: Option<(Span, String)>,
    replacement: Option<String>,
}

impl Problem {
    pub fn new(code: Code, span: Span, message: impl AsRef<str>) -> Self {
        let mut problem = Self::unplaced(code, message);
        problem.0.span = Some(span);
        problem
    }

    /// A problem with an option or with a file as a whole.
    pub fn unplaced(code: Code, message: impl AsRef<str>) -> Self {
        let message = printable(message.as_ref());
        Self(Box::new(Details { code, span: None, message, help: None, related: None, replacement: None }))
    }

    pub fn help(mut self, help: impl AsRef<str>) -> Self {
        self.0.help = Some(printable(help.as_ref()));
        self
    }

    /// Moves it to a wider place, and puts likelier help before what it has, or in its place.
    pub fn offering(mut self, span: Span, help: &str, is_doubtful: bool) -> Self {
        (self.0.span, self.0.replacement) = (Some(span), None);
        let otherwise = self.0.help.take().filter(|_| is_doubtful).map(|own| format!("; otherwise, {own}"));
        self.help(help.to_owned() + &otherwise.unwrap_or_default())
    }

    /// The same finding under another code, with an ending to its message.
    pub fn recoded(mut self, code: Code, ending: &str) -> Self {
        self.0.code = code;
        self.0.message += ending;
        self
    }

    /// Takes the place, the help and the mend of a problem that is its likely cause.
    pub fn caused_by(mut self, cause: &Self) -> Self {
        let Details { span, message, help, replacement, .. } = (*cause.0).clone();
        (self.0.span, self.0.replacement) = (span, replacement);
        self.help(format!("{message}; {}", help.unwrap_or_default()))
    }

    /// Points to a second place.
    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.0.related = Some((span, label.into()));
        self
    }

    /// Text that mends the problem when put in place of its span.
    pub fn replacement(mut self, text: impl Into<String>) -> Self {
        self.0.replacement = Some(text.into());
        self
    }

    /// The same, where there is such a text.
    pub fn mended_by(mut self, text: Option<String>) -> Self {
        self.0.replacement = text;
        self
    }

    /// Offers a name that was probably meant, in place of any other help.
    pub fn suggest(self, name: Option<impl AsRef<str>>) -> Self {
        match name.as_ref().map(AsRef::as_ref) {
            Some(name) => self.help(format!("did you mean `{name}`?")).replacement(name),
            None => self,
        }
    }

    pub fn code(&self) -> Code {
        self.0.code
    }

    pub fn span(&self) -> Option<Span> {
        self.0.span
    }
}

/// Whether a diagnostic stops the program from being compiled.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The program is refused.
    Error,
    /// The program has a meaning, but probably not the intended one.
    Warning,
}

impl fmt::Display for Severity {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Error => "error",
            Self::Warning => "warning",
        })
    }
}

/// An error or a warning. `Display` gives one line; [`Diagnostic::render`] shows the source too.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    details: Box<Details>,
    severity: Severity,
    source: Option<Source>,
    related_source: Option<Source>,
    omitted_after: usize,
}

impl Diagnostic {
    pub(crate) fn new(Problem(details): Problem, sources: &[Source]) -> Self {
        let source_of = |span: Span| sources.get(span.file as usize).cloned();
        Self {
            severity: if details.code.is_warning() { Severity::Warning } else { Severity::Error },
            source: details.span.and_then(source_of),
            related_source: details.related.as_ref().and_then(|(span, _)| source_of(*span)),
            details,
            omitted_after: 0,
        }
    }

    /// A problem with a file as a whole.
    pub(crate) fn about_file(problem: Problem, name: &str) -> Self {
        Self { source: Some(Source::new(name, "")), ..Self::new(problem, &[]) }
    }

    /// The problems in the order of the text, cut at the cap.
    pub(crate) fn report(mut problems: Vec<Problem>, sources: &[Source]) -> Vec<Self> {
        problems.sort_by_key(Problem::span);
        let omitted = problems.len().saturating_sub(MAX_DIAGNOSTICS);
        let mut report: Vec<Self> =
            problems.into_iter().take(MAX_DIAGNOSTICS).map(|problem| Self::new(problem, sources)).collect();
        if let Some(last) = report.last_mut() {
            last.omitted_after = omitted;
        }
        report
    }

    #[cfg(feature = "cli")]
    pub(crate) fn span(&self) -> Option<Span> {
        self.details.span
    }

    /// The second place that it points to, with its label.
    #[cfg(feature = "cli")]
    pub(crate) fn related(&self) -> Option<(Span, &str)> {
        self.details.related.as_ref().map(|(span, label)| (*span, label.as_str()))
    }

    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// The word for this kind of diagnostic, such as `unknown-type`.
    pub fn code(&self) -> &str {
        self.details.code.word()
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.details.message
    }

    /// How to mend it.
    pub fn help(&self) -> Option<&str> {
        self.details.help.as_deref()
    }

    /// The name of the source, unless the fault is in an option.
    pub fn file(&self) -> Option<&str> {
        self.source.as_ref().map(Source::name)
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.source.as_ref()?.line(self.range()?.start))
    }

    /// The column, in characters counted from 1.
    pub fn column(&self) -> Option<usize> {
        Some(self.source.as_ref()?.column(self.range()?.start))
    }

    /// The place, in bytes of [`Source::text`].
    pub fn range(&self) -> Option<Range<usize>> {
        self.details.span.map(Span::range)
    }

    /// Text to put in place of [`Diagnostic::range`], where there is a likely mend.
    pub fn replacement(&self) -> Option<&str> {
        self.details.replacement.as_deref()
    }

    /// The diagnostic as a terminal shows it: the source line, the place underlined, and the help.
    pub fn render(&self, colour: bool) -> String {
        render::render(self, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some(line), Some(column)) = (self.file(), self.line(), self.column()) {
            write!(out, "{}:{line}:{column}: ", printable(file))?;
        }
        write!(out, "{}[{}]: {}", self.severity, self.code(), self.message())
    }
}
