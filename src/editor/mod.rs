//! What an editor asks about one file. Places are bytes of its text.

mod describe;
mod names;
mod rename;

use std::ops::Range;

pub use names::{Class, Named};

use crate::api::{Options, Program, diagnose};
use crate::check::{Entity, Mention, Role};
use crate::diagnostic::Diagnostic;
use crate::program::{self};
use crate::source::Source;
use crate::syntax::Known;
use crate::syntax::ast::Statement;
use crate::syntax::lexer::{Kind, Lexer, RESERVED, Token};

/// Whether the text is more than space and comments.
pub fn has_code(text: &str) -> bool {
    Lexer::new(text, 0..text.len()).without_comments().next().is_some()
}

/// The program's names and L's keywords, sorted.
pub fn words(program: &Program) -> Vec<String> {
    let texts = program.checked.sources.iter().map(Source::text);
    let names = texts.flat_map(|text| Lexer::new(text, 0..text.len())).filter(|token| token.kind == Kind::Name);
    let words: std::collections::BTreeSet<_> = names.map(|token| token.text).chain(RESERVED).collect();
    words.into_iter().map(str::to_owned).collect()
}

/// The zero-based line and UTF-16 column of a byte offset.
pub fn position(source: &Source, offset: usize) -> (u32, u32) {
    let line = source.line(offset);
    let before = &source.text()[source.line_range(line).start..offset];
    (line as u32 - 1, if before.is_ascii() { before.len() } else { before.encode_utf16().count() } as u32)
}

/// The byte offset of a zero-based line and UTF-16 column. One past the end of its line or text stands for that end.
pub fn offset(source: &Source, line: u32, column: u32) -> usize {
    if line as usize >= source.line(source.text().len()) {
        return source.text().len();
    }
    let (range, mut units) = (source.line_range(line as usize + 1), 0);
    let passed = source.text()[range.clone()].char_indices().find(|(_, character)| {
        units += character.len_utf16();
        units > column as usize
    });
    passed.map_or(range.end, |(at, _)| range.start + at)
}

/// One file, checked as far as its faults allow.
pub struct Analysis {
    program: program::Program,
    /// In the order of the text.
    mentions: Vec<Mention>,
    statements: Vec<Statement>,
    diagnostics: Vec<Diagnostic>,
}

impl Analysis {
    /// Runs the compiler's checks, and never the solver.
    pub fn new(source: Source, options: &Options) -> Self {
        Self::reusing(source, options, Known::default())
    }

    /// The same as [`new`](Self::new) for an edited text, without parsing the statements that are unchanged.
    pub fn edited(self, source: Source, options: &Options) -> Self {
        let text = self.program.sources[0].text();
        let known = self.statements.into_iter().map(|statement| (&text[statement.span.range()], statement));
        Self::reusing(source, options, known.collect())
    }

    fn reusing(source: Source, options: &Options, known: Known<'_>) -> Self {
        let mut options = options.clone();
        options.settings.for_editor = true;
        let (checker, diagnostics) = diagnose(vec![source], &options, known);
        let mut mentions = checker.mentions;
        mentions.sort_by_key(|mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        Self { program: checker.program, mentions, statements: checker.statements, diagnostics }
    }

    /// The text.
    pub fn source(&self) -> &Source {
        &self.program.sources[0]
    }

    /// The errors or, where there are none, the warnings.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The name that the cursor is in, or just after.
    pub fn name_at(&self, offset: usize) -> Option<Range<usize>> {
        self.mention_at(offset).map(|mention| mention.span.range())
    }

    /// Each place that names the same thing as the name at the cursor, and whether it defines it.
    pub fn references(&self, offset: usize) -> Vec<(Range<usize>, bool)> {
        let Some(Mention { entity, .. }) = self.mention_at(offset) else { return Vec::new() };
        let declarations: Vec<_> =
            self.program.vocabulary.types.iter().map(|declared| declared.statement.range()).collect();
        let defines = |mention: &Mention| match entity {
            Entity::Symbol(_) => {
                declarations.iter().any(|statement| statement.contains(&(mention.span.start as usize)))
            }
            _ => mention.role == Role::Definition,
        };
        self.mentions_of(entity).map(|mention| (mention.span.range(), defines(mention))).collect()
    }

    fn mention_at(&self, offset: usize) -> Option<&Mention> {
        let started = self.mentions.partition_point(|mention| mention.span.start as usize <= offset);
        self.mentions[..started].last().filter(|mention| offset <= mention.span.end as usize)
    }

    fn mentions_of(&self, entity: &Entity) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(move |mention| mention.entity == *entity)
    }

    fn tokens(&self) -> Lexer<'_> {
        Lexer::new(self.source().text(), 0..self.source().text().len())
    }

    /// From each statement's first token to its full stop, whether or not it parses.
    fn statements(&self) -> Statements {
        let mut statements: Vec<Range<usize>> = Vec::new();
        let mut previous: Option<Token<'_>> = None;
        for token in self.tokens().without_comments() {
            match (previous.replace(token), statements.last_mut()) {
                (Some(previous), Some(open)) if previous.kind != Kind::FullStop => open.end = token.end(),
                _ => statements.push(token.range()),
            }
        }
        Statements(statements)
    }
}

struct Statements(Vec<Range<usize>>);

impl Statements {
    /// The last statement that starts at or before the offset, and the space before it.
    fn at(&self, offset: usize) -> (Range<usize>, Range<usize>) {
        match &self.0[..self.0.partition_point(|statement| statement.start <= offset)] {
            [.., before, statement] => (statement.clone(), before.end..statement.start),
            [statement] => (statement.clone(), 0..statement.start),
            [] => (0..0, 0..0),
        }
    }
}
