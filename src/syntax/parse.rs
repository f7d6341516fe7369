//! Cuts a file into statements, parses each, and recovers after a fault.

use std::ops::Range;

use pest::Parser as _;
use rustc_hash::FxHashMap;

use super::ast::{Statement, StatementKind};
use super::build::{Builder, Names};
use super::lexer::{Kind, Lexer, Token};
use super::mistakes::{Mistake, Resume};
use super::{Grammar, Rule, habits};
use crate::diagnostic::{Code, Problem};
use crate::limits::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_SOURCE_BYTES};
use crate::source::{Source, Span};

/// What parsing a program's files gave.
#[derive(Default)]
pub struct Syntax {
    pub statements: Vec<Statement>,
    pub problems: Vec<Problem>,
    /// Where each `//` comment starts, for `--strict`.
    pub line_comments: Vec<Span>,
    /// Whether some text was left unread, so that declarations may be missing.
    pub cut_short: bool,
}

/// Statements from an earlier version of the file, by their text.
pub type Known<'a> = FxHashMap<&'a str, Statement>;

pub struct Parser<'a> {
    text: &'a str,
    file: u32,
    names: &'a mut Names,
    syntax: &'a mut Syntax,
}

/// The text up to the next full stop.
struct Stretch<'a> {
    /// From the first token to the last one before the full stop.
    range: Range<usize>,
    stop: Option<Token<'a>>,
}

impl<'a> Parser<'a> {
    pub fn parse(sources: &[Source], mut known: Known<'_>) -> Syntax {
        let mut syntax = Syntax::default();
        let mut names = Names::default();
        for (file, source) in sources.iter().enumerate() {
            Parser { text: source.text(), file: file as u32, names: &mut names, syntax: &mut syntax }.file(&mut known);
        }
        syntax
    }

    /// Parses one sentence, with or without a closing `.` or `?`.
    #[cfg(feature = "solve")]
    pub fn question(source: &Source, file: u32) -> Result<super::ast::Sentence, Problem> {
        let text = source.text().trim_end();
        let text = text.strip_suffix('?').unwrap_or(text);
        let mut parser = Parser { text, file, names: &mut Names::default(), syntax: &mut Syntax::default() };
        parser.check_size()?;
        let stretch = parser.stretch(0)?.unwrap_or(Stretch { range: 0..0, stop: None });
        let sentence = parser
            .read(Rule::question, &stretch, |builder, node| builder.sentence(node))
            .map_err(|(problem, _)| problem)?;
        match stretch.stop.and_then(|stop| parser.tokens_from(stop.end()).without_comments().next()) {
            None => Ok(sentence),
            Some(more) => Err(habits::decimal_at(text, file, more.start - 1).unwrap_or_else(|| {
                Problem::new(Code::Syntax, Span::new(file, more.range()), "a question is one sentence")
                    .help("join the parts with `and`, or ask them one after the other")
            })),
        }
    }

    fn file(&mut self, known: &mut Known<'_>) {
        if let Err(problem) = self.check_size() {
            self.syntax.problems.push(problem);
            self.syntax.cut_short = true;
            return;
        }
        let mut at = 0;
        while self.syntax.problems.len() <= MAX_DIAGNOSTICS {
            at = match self.stretch(at) {
                Ok(None) => return,
                Ok(Some(stretch)) => self.reused(&stretch, known).unwrap_or_else(|| self.statement(&stretch)),
                Err(problem) => {
                    self.syntax.cut_short |= problem.code() == Code::UnclosedComment;
                    self.recover(at, problem, Resume::AfterFullStop)
                }
            };
        }
        self.syntax.cut_short = true;
    }

    fn check_size(&self) -> Result<(), Problem> {
        if self.text.len() <= MAX_SOURCE_BYTES {
            return Ok(());
        }
        let message = format!("this source is larger than the limit of {} MiB", MAX_SOURCE_BYTES >> 20);
        Err(Problem::new(Code::SourceTooLarge, Span::new(self.file, 0..0), message).help("split it into several files"))
    }

    fn tokens_from(&self, at: usize) -> Lexer<'a> {
        Lexer::new(self.text, at..self.text.len())
    }

    /// Finds the next statement's text, and refuses nesting before the grammar can recurse into it.
    fn stretch(&mut self, at: usize) -> Result<Option<Stretch<'a>>, Problem> {
        let mut range: Option<Range<usize>> = None;
        let mut depth = 0_usize;
        for token in self.tokens_from(at) {
            let opening = |length: usize| Span::new(self.file, token.start..token.start + length);
            match (token.kind, token.text) {
                (Kind::FullStop, _) => {
                    return Ok(Some(Stretch { range: range.unwrap_or(token.start..token.start), stop: Some(token) }));
                }
                (Kind::Comment, comment) => {
                    if comment.starts_with("//") {
                        self.syntax.line_comments.push(opening(2));
                    }
                    continue;
                }
                (Kind::UnclosedComment, _) => {
                    let problem = Problem::new(Code::UnclosedComment, opening(2), "this comment is never closed");
                    return Err(problem.help("end it with `*/`"));
                }
                (Kind::Symbol, "(" | "{") if depth == MAX_NESTING => {
                    let message = format!("brackets are nested more than {MAX_NESTING} deep here");
                    let help = "give an inner part a rule of its own, and use its name here";
                    return Err(Problem::new(Code::TooDeep, opening(1), message).help(help));
                }
                (Kind::Symbol, "(" | "{") => depth += 1,
                (Kind::Symbol, ")" | "}") => depth = depth.saturating_sub(1),
                _ => {}
            }
            range = Some(range.map_or(token.start, |range| range.start)..token.end());
        }
        Ok(range.map(|range| Stretch { range, stop: None }))
    }

    /// Takes the statement from those known, and says where the next one starts.
    fn reused(&mut self, stretch: &Stretch<'a>, known: &mut Known<'_>) -> Option<usize> {
        let (start, end) = (stretch.range.start, stretch.stop?.end());
        self.syntax.statements.push(known.remove(&self.text[start..end])?.moved_to(start as u32));
        Some(end)
    }

    /// Parses one statement, and says where the next one starts.
    fn statement(&mut self, stretch: &Stretch<'a>) -> usize {
        let start = stretch.range.start;
        match (self.read(Rule::statement, stretch, |builder, node| builder.statement(node)), stretch.stop) {
            (Ok(kind), Some(stop)) => {
                self.syntax.statements.push(Statement { span: Span::new(self.file, start..stop.end()), kind });
                stop.end()
            }
            (Ok(_), None) => {
                let end = stretch.range.end;
                self.recover(start, super::mistakes::missing_full_stop(self.file, end), Resume::At(end))
            }
            (Err((problem, resume)), _) => self.recover(start, problem, resume),
        }
    }

    fn read<T>(
        &mut self,
        entry: Rule,
        stretch: &Stretch<'a>,
        build: impl for<'b> FnOnce(&mut Builder<'b>, pest::iterators::Pair<'a, Rule>) -> Result<T, Problem>,
    ) -> Result<T, (Problem, Resume)> {
        let Range { start, end } = stretch.range;
        let text = &self.text[start..end];
        let parse = || Grammar::parse(entry, text).ok().and_then(|mut pairs| pairs.next());
        let mut builder = Builder { file: self.file, offset: start, names: self.names };
        let built = parse().filter(|pair| pair.as_span().end() == text.len()).map(|pair| build(&mut builder, pair));
        let shape = match built {
            Some(Ok(tree)) => return Ok(tree),
            Some(Err(problem)) => Some(problem),
            None => None,
        };
        let mistake =
            Mistake { text: self.text, file: self.file, statement: start..end, question: entry != Rule::statement };
        Err(mistake.describe(parse(), shape))
    }

    /// Reports a faulty statement, and says where the next one starts.
    fn recover(&mut self, start: usize, problem: Problem, resume: Resume) -> usize {
        self.syntax.problems.push(problem);
        let next = match resume {
            Resume::At(next) => next,
            Resume::AfterFullStop => self.skip_statement(start),
        };
        self.keep_declared_name(start);
        // Stray text may have swallowed the declaration after it.
        let later = Lexer::new(self.text, start..next).without_comments().skip_while(|token| token.text == "#").skip(1);
        for keyword in later.filter(|token| matches!(token.text, "type" | "const")) {
            if self.tokens_from(keyword.start).without_comments().nth(2).is_some_and(|token| token.text == "=") {
                self.keep_declared_name(keyword.start);
            }
        }
        next
    }

    /// A declaration that does not parse still declares its name, so its uses draw no errors.
    fn keep_declared_name(&mut self, start: usize) {
        let mut tokens = self.tokens_from(start).without_comments().skip_while(|token| token.text == "#");
        let (Some(keyword), Some(name)) = (tokens.next(), tokens.next()) else { return };
        let spelling = match name.kind {
            Kind::Name => name.text.to_owned(),
            Kind::Variable => crate::diagnostic::words::recased(name.text),
            _ => return,
        };
        let span = Span::new(self.file, name.range());
        let word = super::ast::Word { name: self.names.intern(&spelling), span };
        let kind = match keyword.text {
            "const" | "Const" => StatementKind::Constant(word, None),
            "type" | "Type" => StatementKind::Type(word, None),
            _ => return,
        };
        self.syntax.statements.push(Statement { span, kind });
    }

    /// Skips to the next full stop that is not part of a decimal or of a `%` remark.
    fn skip_statement(&self, start: usize) -> usize {
        let mut tokens = self.tokens_from(start);
        while let Some(token) = tokens.next() {
            if token.kind == Kind::FullStop && habits::decimal_at(self.text, self.file, token.start).is_none() {
                return token.end();
            }
            if habits::starts_remark(self.text, &token) {
                tokens.skip_line();
            }
        }
        self.text.len()
    }
}
