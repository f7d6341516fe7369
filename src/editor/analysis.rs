//! One program, checked as far as its faults allow, with what each of its names stands for.

use std::collections::BTreeMap;
use std::ops::Range;

use super::files::{FileId, Place, path_of};
use crate::api::{Options, diagnose};
use crate::check::{Entity, Mention, Role};
use crate::diagnostic::{Diagnostic, Severity};
use crate::program::Program;
use crate::source::{Source, Span};
use crate::syntax::Known;
use crate::syntax::ast::Statement;
use crate::value::Name;

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Class {
    Predicate,
    Type,
    Constant,
    Variable,
    Symbol,
    Keyword,
    Number,
    Comment,
    Text,
    Table,
    Column,
    Test,
}

impl Class {
    pub(super) fn of(entity: &Entity) -> Self {
        match entity {
            Entity::Predicate(_) => Self::Predicate,
            Entity::Type(_) => Self::Type,
            Entity::Constant(_) => Self::Constant,
            Entity::Table(_) => Self::Table,
            Entity::Variable(_) => Self::Variable,
            Entity::Symbol(_) => Self::Symbol,
        }
    }
}

/// What an entity is called, which is the same in every program.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Key {
    pub class: Class,
    pub name: Name,
    pub arity: usize,
}

/// The texts that count in place of the saved ones.
pub type Unsaved = BTreeMap<FileId, Source>;

pub struct Analysis {
    pub root: FileId,
    pub program: Program,
    /// The file of each source.
    pub files: Vec<FileId>,
    /// In the order of the text.
    pub mentions: Vec<Mention>,
    /// The errors or, where there are none, the warnings.
    pub diagnostics: Vec<Diagnostic>,
    statements: Vec<Statement>,
}

impl Analysis {
    /// Runs the compiler's checks, and never the solver. What is unchanged since `earlier` is not parsed again.
    pub fn new(root: &FileId, unsaved: &Unsaved, options: &Options, earlier: Option<Self>) -> Self {
        let (sources, statements) = earlier.map(|old| (old.program.sources, old.statements)).unwrap_or_default();
        let text = |span: Span| sources[span.file as usize].slice(span);
        let known: Known<'_> = statements.into_iter().map(|statement| (text(statement.span), statement)).collect();
        let mut options = options.clone().any_folder();
        options.settings.for_editor = true;
        options.settings.unsaved =
            unsaved.iter().map(|(file, source)| (file.path().to_owned(), source.clone())).collect();
        let given = unsaved.get(root).cloned().or_else(|| root.read());
        let path = given.as_ref().map_or(root.path(), path_of);
        // Messages then name the other files from its folder.
        let source = Source::new(root.name(), given.as_ref().map_or("", Source::text));
        source.set_path(path);
        let (checker, diagnostics) = diagnose(vec![source], &options, known);
        let mut mentions = checker.mentions;
        mentions.sort_by_key(|mention| mention.span);
        mentions.dedup_by_key(|mention| mention.span);
        let beside = |source: &Source| path.with_file_name(source.file_name());
        let named = checker.program.sources[1..].iter().map(|source| FileId::new(beside(source)));
        let files = std::iter::once(root.clone()).chain(named).collect();
        Self {
            root: root.clone(),
            program: checker.program,
            files,
            mentions,
            diagnostics,
            statements: checker.statements,
        }
    }

    /// The number that a file has in this program's spans.
    pub fn number(&self, file: &FileId) -> Option<u32> {
        self.files.iter().position(|own| own == file).map(|number| number as u32)
    }

    /// The sources that hold L, each with its number.
    pub fn texts(&self) -> impl Iterator<Item = (u32, &Source)> {
        (0..).zip(&self.program.sources).filter(|(_, source)| !source.is_table())
    }

    pub fn place(&self, span: Span) -> Place {
        let (file, source) = (self.files[span.file as usize].clone(), self.program.source(span).clone());
        // A workbook's text is made up, and no editor shows it.
        if source.file_name() == source.name() {
            Place { file, source, range: span.range() }
        } else {
            Place::start_of(file)
        }
    }

    pub fn errors(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|found| found.severity() == Severity::Error)
    }

    /// The name that the cursor is in, or just after.
    pub fn mention_at(&self, file: u32, offset: usize) -> Option<&Mention> {
        let started =
            self.mentions.partition_point(|mention| (mention.span.file, mention.span.start as usize) <= (file, offset));
        self.mentions[..started]
            .last()
            .filter(|mention| mention.span.file == file && offset <= mention.span.end as usize)
    }

    /// The name that stands exactly here.
    pub fn mention(&self, file: u32, range: Range<usize>) -> Option<&Mention> {
        self.mention_at(file, range.start).filter(|mention| mention.span.range() == range)
    }

    pub fn mentions_of(&self, entity: &Entity) -> impl Iterator<Item = &Mention> {
        self.mentions.iter().filter(move |mention| mention.entity == *entity)
    }

    /// A name is defined where a type lists it, and an input where it is declared.
    pub fn defines(&self, mention: &Mention) -> bool {
        let vocabulary = &self.program.vocabulary;
        let input =
            if let Entity::Predicate(id) = mention.entity { vocabulary.predicate(id).input.as_ref() } else { None };
        match (&mention.entity, input) {
            (Entity::Symbol(_), _) => vocabulary
                .types
                .iter()
                .any(|declared| declared.name.is_some() && encloses(declared.statement, mention.span)),
            (_, Some(input)) => encloses(input.span, mention.span),
            _ => mention.role == Role::Definition,
        }
    }

    pub fn key(&self, mention: &Mention) -> Key {
        let vocabulary = &self.program.vocabulary;
        let (name, arity) = match &mention.entity {
            Entity::Predicate(id) => (vocabulary.predicate(*id).name.clone(), vocabulary.predicate(*id).arity),
            Entity::Variable(_) => (Name::new(self.program.text(mention.span)), 0),
            Entity::Type(name) | Entity::Constant(name) | Entity::Table(name) | Entity::Symbol(name) => {
                (name.clone(), 0)
            }
        };
        Key { class: Class::of(&mention.entity), name, arity }
    }
}

pub fn encloses(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.start <= inner.start && inner.end <= outer.end
}
