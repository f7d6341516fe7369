//! Cuts a file into statements, parses each, and recovers after a fault.

use std::ops::Range;

use pest::Parser as _;
use rustc_hash::FxHashMap;

use super::ast::{Claim, Head, Sentence, Statement, StatementKind, TermKind};
use super::build::{Builder, Names};
use super::lexer::{Kind, Lexer, SOFT_KEYWORDS, Token};
use super::mistakes::{Mistake, Resume};
use super::{Grammar, Rule, habits};
use crate::diagnostic::{Code, Problem};
use crate::limits::{MAX_DIAGNOSTICS, MAX_NESTING, MAX_SOURCE_BYTES};
use crate::source::{Source, Span};

/// What parsing a program's files gave, besides their statements.
#[derive(Default)]
pub struct Syntax {
    pub problems: Vec<Problem>,
    pub warnings: Vec<Problem>,
    /// Where each `//` comment starts, for `--strict`.
    pub line_comments: Vec<Span>,
    /// Whether some text was left unread, so that declarations may be missing.
    pub cut_short: bool,
    /// Where an ordinary name acts as a keyword. It is kept only if it is there from the start.
    pub keywords: Option<Vec<usize>>,
    names: Names,
}

/// Statements from an earlier version of the file, by their text.
pub type Known<'a> = FxHashMap<&'a str, Statement>;

pub struct Parser<'a> {
    text: &'a str,
    file: u32,
    syntax: &'a mut Syntax,
    statements: Vec<Statement>,
}

/// The text up to the next full stop.
struct Stretch<'a> {
    /// From the first token to the last one before the full stop.
    range: Range<usize>,
    stop: Option<Token<'a>>,
}

impl<'a> Parser<'a> {
    pub fn parse(source: &'a Source, file: u32, syntax: &'a mut Syntax, known: &mut Known<'_>) -> Vec<Statement> {
        let mut parser = Parser { text: source.text(), file, syntax, statements: Vec::new() };
        parser.file(known);
        parser.statements
    }

    /// Parses one sentence, with or without a closing `.` or `?`.
    pub fn question(source: &Source, file: u32) -> Result<Sentence, Problem> {
        let text = source.text().trim_end();
        let text = text.strip_suffix('?').unwrap_or(text);
        let mut parser = Parser { text, file, syntax: &mut Syntax::default(), statements: Vec::new() };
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
                    let quote = problem.span().filter(|_| problem.code() == Code::MalformedQuote);
                    let ended = quote.filter(|quote| self.text[quote.range()].trim_end().ends_with('.'));
                    self.recover(
                        at,
                        problem,
                        ended.map_or(Resume::AfterFullStop, |quote| Resume::At(quote.end as usize)),
                    )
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
        let (mut open, mut recent) = (Vec::new(), [""; 3]);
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
                (Kind::UnclosedQuote, text) => {
                    let problem = Problem::new(Code::MalformedQuote, opening(text.len()), "this quote is never closed");
                    return Err(problem.help("end it with `\"` on the same line"));
                }
                (Kind::Symbol, "(" | "{") => open.push(false),
                // A quantifier's condition nests like a bracket, up to the next comma or closing one.
                (Kind::Name, "where") if recent[..2].iter().any(|word| matches!(*word, "some" | "every")) => {
                    open.push(true)
                }
                (Kind::Symbol, ")" | "}" | ",") => {
                    while open.pop_if(|is_condition| *is_condition).is_some() {}
                    open.pop_if(|_| token.text != ",");
                }
                _ => {}
            }
            if open.len() > MAX_NESTING {
                let message = format!("brackets are nested more than {MAX_NESTING} deep here");
                let help = "give an inner part a rule of its own, and use its name here";
                return Err(Problem::new(Code::TooDeep, opening(1), message).help(help));
            }
            recent = [recent[1], recent[2], token.text];
            range = Some(range.map_or(token.start, |range| range.start)..token.end());
        }
        Ok(range.map(|range| Stretch { range, stop: None }))
    }

    /// Takes the statement from those known, and says where the next one starts.
    fn reused(&mut self, stretch: &Stretch<'a>, known: &mut Known<'_>) -> Option<usize> {
        let (start, end) = (stretch.range.start, stretch.stop?.end());
        let statement = known.remove(&self.text[start..end])?.moved_to(self.file, start as u32)?;
        self.keep(statement);
        Some(end)
    }

    /// Parses one statement, and says where the next one starts.
    fn statement(&mut self, stretch: &Stretch<'a>) -> usize {
        let start = stretch.range.start;
        match (self.kind(stretch), stretch.stop) {
            (Ok(kind), Some(stop)) => {
                self.keep(Statement { span: Span::new(self.file, start..stop.end()), kind });
                stop.end()
            }
            (Ok(_), None) => {
                let end = stretch.range.end;
                self.recover(start, super::mistakes::missing_full_stop(self.file, end), Resume::At(end))
            }
            (Err((problem, resume)), _) => self.recover(start, problem, resume),
        }
    }

    fn keep(&mut self, statement: Statement) {
        if let StatementKind::Rule(Head::Sentence(_), _) = statement.kind {
            self.syntax.warnings.extend(habits::keyword_as_predicate(self.text, statement.span));
        }
        self.statements.push(statement);
    }

    /// No word is reserved for the additions: text that can be read as a rule of the specification's is one.
    fn kind(&mut self, stretch: &Stretch<'a>) -> Result<StatementKind, (Problem, Resume)> {
        let mut builder = Builder::new(self.file, stretch.range.start, &mut self.syntax.names);
        if let Some(fact) = builder.plain_fact(&self.text[stretch.range.clone()]) {
            return Ok(fact);
        }
        let mut tokens = Lexer::new(self.text, stretch.range.clone()).without_comments();
        let mut read = |entry: Rule| self.read(entry, stretch, |builder, node| builder.statement(node));
        let keyword = tokens.next().map_or("", |token| token.text);
        let takes_sentence = habits::LEADING_KEYWORDS.contains(&keyword);
        if !takes_sentence && !matches!(keyword, "input" | "table" | "include" | "test" | "describe") {
            return read(Rule::statement);
        }
        let Some(second) = tokens.next() else { return read(Rule::statement) };
        match second.text {
            "if" | "and" | "or" | "," => read(Rule::statement),
            "for" if tokens.next().is_some_and(|token| token.text == "every") => read(Rule::statement),
            "(" if takes_sentence => match read(Rule::statement) {
                Ok(kind) if is_specified(&kind) => Ok(kind),
                rule => read(Rule::addition).or_else(|fault| rule.map_err(|_| fault)),
            },
            _ if takes_sentence => read(Rule::addition),
            _ if matches!(keyword, "include" | "test") && second.text != "(" => read(Rule::addition),
            _ if second.kind == Kind::Name && !second.is_reserved() => read(Rule::addition),
            _ => read(Rule::statement),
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
        let mut builder = Builder::new(self.file, start, &mut self.syntax.names);
        let built = parse().filter(|pair| pair.as_span().end() == text.len()).map(|pair| build(&mut builder, pair));
        let shape = match built {
            Some(Ok(tree)) => {
                if let Some(keywords) = &mut self.syntax.keywords {
                    let words = parse().into_iter().flat_map(|pair| pair.into_inner().flatten());
                    let soft = words.filter(|word| {
                        word.as_rule() != Rule::name
                            && word.clone().into_inner().is_empty()
                            && SOFT_KEYWORDS.contains(&word.as_str())
                    });
                    keywords.extend(soft.map(|word| start + word.as_span().start()));
                }
                return Ok(tree);
            }
            Some(Err(problem)) => Some(problem),
            None => None,
        };
        let mistake =
            Mistake { text: self.text, file: self.file, statement: start..end, question: entry == Rule::question };
        let (problem, resume) = mistake.describe(parse(), shape);
        Err((habits::with_quotes_offered(problem, self.text), resume))
    }

    /// Reports a faulty statement, and says where the next one starts.
    fn recover(&mut self, start: usize, problem: Problem, resume: Resume) -> usize {
        self.syntax.problems.push(problem);
        let next = match resume {
            Resume::At(next) => next,
            Resume::AfterFullStop => self.skip_statement(start),
        };
        self.keep_declared_name(start);
        let keyword = self.tokens_from(start).without_comments().find(|token| token.text != "#");
        self.syntax.cut_short |= keyword.is_some_and(|token| matches!(token.text, "include" | "table" | "input"));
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
        let word = super::ast::Word { name: self.syntax.names.intern(&spelling), span };
        let kind = match keyword.text {
            "const" | "Const" => StatementKind::Constant(word, None),
            "type" | "Type" => StatementKind::Type(word, None),
            _ => return,
        };
        self.statements.push(Statement { span, kind });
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

/// Whether a rule's head and tail are made of what the specification has.
fn is_specified(kind: &StatementKind) -> bool {
    let StatementKind::Rule(Head::Sentence(head), tail) = kind else { return false };
    let is_added = |kind: &TermKind| match kind {
        TermKind::Variable(variable) => variable.condition.is_some(),
        _ => matches!(kind, TermKind::Total(_)),
    };
    let is_no_head =
        |claim: &Claim| matches!(claim, Claim::Comparison(_)) || claim.terms().any(|term| term.has(is_added));
    !head.has(&is_no_head) && tail.as_ref().is_none_or(|tail| tail.for_every.is_empty())
}
