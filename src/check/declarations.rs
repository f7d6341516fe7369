//! Constants and types: each declared once, and from earlier ones only.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::{Checked, Checker, Entity, Refusal, Role};
use crate::diagnostic::{Code, Problem, nearest};
use crate::limits::MAX_DIAGNOSTICS;
use crate::program::{Constant, Definition, Set, Type, TypeId};
use crate::source::Span;
use crate::syntax::ast::{self, Statement, StatementKind, Word};
use crate::value::{Name, Value};

type Members = fn() -> Set;

const BUILT_IN: [(&str, Members); 3] =
    [("integer", Set::all_integers), ("text", Set::all_names), ("date", Set::all_dates)];

/// The names of one name space.
pub struct Declarations<T>(IndexMap<Name, Declaration<T>, FxBuildHasher>);

struct Declaration<T> {
    span: Span,
    state: State<T>,
    used: bool,
}

enum State<T> {
    Pending,
    /// Its own definition is being read.
    Open,
    Faulty,
    Ready(T),
}

impl<T> Default for Declarations<T> {
    fn default() -> Self {
        Self(IndexMap::default())
    }
}

impl<T: Copy> Declarations<T> {
    pub fn announce(&mut self, word: &Word, noun: &str) -> Checked<()> {
        if let Some(first) = self.0.get(&word.name) {
            let problem = Problem::new(
                Code::DuplicateDeclaration,
                word.span,
                format!("the {noun} `{}` is declared twice", word.name),
            );
            return Err(problem
                .related(first.span, "first declared here")
                .help("rename one of them, or remove it")
                .into());
        }
        self.0.insert(word.name.clone(), Declaration { span: word.span, state: State::Pending, used: false });
        Ok(())
    }

    pub fn settle(&mut self, word: &Word, value: Option<T>) {
        let state = value.map_or(State::Faulty, State::Ready);
        let used = self.0.get(&word.name).is_some_and(|declaration| declaration.used);
        self.0.insert(word.name.clone(), Declaration { span: word.span, state, used });
    }

    /// Starts on a definition, unless it is a second one of its name.
    fn open(&mut self, word: &Word) -> bool {
        let first = self.0.get_mut(&word.name).filter(|declaration| declaration.span == word.span);
        first.map(|declaration| declaration.state = State::Open).is_some()
    }

    pub fn has(&self, name: &Name) -> bool {
        self.0.contains_key(name)
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(|name| &**name)
    }

    pub fn unused(&self) -> impl Iterator<Item = (Name, Span)> {
        self.0
            .iter()
            .filter(|(_, declaration)| !declaration.used)
            .map(|(name, declaration)| (name.clone(), declaration.span))
    }

    /// The value of a name, or nothing if it is not declared.
    pub fn lookup(&mut self, word: &Word, noun: &str) -> Checked<Option<T>> {
        let Some(declaration) = self.0.get_mut(&word.name) else { return Ok(None) };
        declaration.used = true;
        let name = &word.name;
        match declaration.state {
            State::Ready(value) => Ok(Some(value)),
            State::Faulty => Err(Refusal(None)),
            State::Open => {
                let problem =
                    Problem::new(Code::DeclaredLater, word.span, format!("the {noun} `{name}` is defined from itself"));
                Err(problem.help(format!("a {noun} can only use the {noun}s declared before it")).into())
            }
            State::Pending => Err(Problem::new(
                Code::DeclaredLater,
                word.span,
                format!("the {noun} `{name}` is used before its declaration"),
            )
            .related(declaration.span, "declared here")
            .help(format!("move the declaration of `{name}` up: a {noun} can only use the {noun}s declared before it"))
            .into()),
        }
    }
}

impl Declarations<i32> {
    /// A value from outside the text, made to print in quotes where a constant would take the place of a name.
    pub fn shadow(&self, value: &Value) -> Value {
        if self.0.is_empty() { value.clone() } else { value.shadowed_by(&|name| self.has(name)) }
    }
}

impl Checker {
    /// Constants come first, because a type may use one that is declared after it.
    pub(super) fn declarations(&mut self, declarations: &[&Statement]) {
        for statement in declarations {
            // A declaration that did not parse has drawn its error already.
            match &statement.kind {
                StatementKind::Constant(word, None) if self.constants.has(&word.name) => {}
                StatementKind::Type(word, None) if self.types.has(&word.name) => {}
                StatementKind::Constant(word, _) => {
                    _ = self.attempt(|checker| checker.constants.announce(word, "constant"));
                }
                StatementKind::Type(word, _) => _ = self.attempt(|checker| checker.types.announce(word, "type")),
                StatementKind::Rule(..)
                | StatementKind::Objective { .. }
                | StatementKind::Include(_)
                | StatementKind::Table(_)
                | StatementKind::Input(_)
                | StatementKind::Test(_)
                | StatementKind::Description(_) => {}
            }
        }
        self.check_overrides();
        for statement in declarations {
            if let StatementKind::Constant(word, term) = &statement.kind
                && self.constants.open(word)
            {
                self.mention(word, Role::Definition, Entity::Constant);
                let value =
                    term.as_ref().and_then(|term| self.attempt(|checker| checker.constant_declaration(word, term)));
                self.constants.settle(word, value);
            }
        }
        for statement in declarations {
            if let StatementKind::Type(word, set) = &statement.kind
                && self.types.open(word)
            {
                self.mention(word, Role::Definition, Entity::Type);
                let id = set
                    .as_ref()
                    .and_then(|set| self.attempt(|checker| checker.type_declaration(word, set, statement.span)));
                self.types.settle(word, id);
            }
        }
    }

    fn check_overrides(&mut self) {
        for (name, value) in &self.settings.constants {
            if !self.constants.names().any(|declared| declared == name) {
                let problem = Problem::unplaced(Code::BadOption, format!("the program declares no constant `{name}`"));
                let problem = problem.help(format!("declare it with a default, as in `const {name} = {value}.`"));
                self.problems.push(problem.suggest(nearest(name, self.constants.names())));
            } else if *value == i32::MIN {
                self.problems
                    .push(Problem::unplaced(Code::BadOption, format!("`{name}` cannot be below -{}", i32::MAX)));
            }
        }
    }

    fn constant_declaration(&mut self, word: &Word, term: &ast::Term) -> Checked<i32> {
        let declared = self.ground_integer(term)?;
        let replaced = self.settings.constants.iter().rfind(|(name, value)| **name == *word.name && *value != i32::MIN);
        let value = replaced.map_or(declared, |(_, value)| *value);
        self.program.constants.push(Constant { name: word.name.clone(), span: word.span, value });
        Ok(value)
    }

    /// The value of a name, if it is a constant.
    pub(super) fn constant(&mut self, word: &Word) -> Checked<Option<i32>> {
        if self.constants.has(&word.name) {
            self.mention(word, Role::Use, Entity::Constant);
        }
        self.constants.lookup(word, "constant")
    }

    pub(super) fn type_named(&mut self, word: &Word) -> Checked<TypeId> {
        self.mention(word, Role::Use, Entity::Type);
        if let Some(id) = self.types.lookup(word, "type")? {
            return Ok(id);
        }
        if let Some(id) = self.built_in_type(word)? {
            return Ok(id);
        }
        let name = &word.name;
        let help = match &**name {
            _ if self.constants.has(name) => {
                format!("`{name}` is a constant; the numbers up to it are `{{1..{name}}}`")
            }
            "int" | "number" | "string" | "name" => {
                format!(
                    "the built-in types are `integer`, `text` and `date`; or declare it, as in `type {name} = {{0..100}}.`"
                )
            }
            _ => format!("declare it, as in `type {name} = {{a, b}}.`"),
        };
        let problem = Problem::new(Code::UnknownType, word.span, format!("there is no type `{name}`")).help(help);
        Err(problem.suggest(self.suggestion(name, self.types.names().chain(BUILT_IN.map(|own| own.0)))).into())
    }

    pub(super) fn is_type(&self, name: &Name) -> bool {
        self.types.has(name) || (!self.constants.has(name) && BUILT_IN.iter().any(|own| own.0 == &**name))
    }

    fn built_in_type(&mut self, Word { name, span }: &Word) -> Checked<Option<TypeId>> {
        let Some((_, members)) = BUILT_IN.into_iter().find(|own| own.0 == &**name) else { return Ok(None) };
        self.beyond_specification(
            *span,
            &format!("the built-in type `{name}`"),
            "declare a type that lists the values",
        )?;
        Ok(Some(*self.built_in.entry(name.clone()).or_insert_with(|| {
            let new = Type {
                name: Some(name.clone()),
                statement: *span,
                members: members(),
                definition: Definition::Listed,
                is_unlisted: true,
            };
            self.program.vocabulary.add_type(new)
        })))
    }

    /// Past the cap nothing is shown, so no time goes into searching.
    pub(super) fn suggestion<'a>(&self, name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
        if self.problems.len() > 3 * MAX_DIAGNOSTICS { None } else { nearest(name, candidates) }
    }
}
