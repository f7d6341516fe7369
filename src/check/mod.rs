//! Syntax tree to checked program. A faulty statement is reported and left out, and checking goes on.

mod declarations;
#[cfg(feature = "solve")]
mod question;
mod rules;
mod scopes;
mod sets;
mod terms;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_DIAGNOSTICS;
use crate::program::{PredicateId, Program, TypeId, VariableId};
use crate::source::{Source, Span};
use crate::syntax::ast::{Statement, StatementKind, Word};
use crate::syntax::{Known, Parser, Syntax};
use crate::value::Name;
use declarations::Declarations;
#[cfg(feature = "solve")]
pub use question::Question;

#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// Values that replace those of declared constants.
    pub constants: Vec<(String, i32)>,
    pub strict: bool,
    /// Whether to keep every [`Mention`] and statement.
    pub for_editor: bool,
}

/// Something that a name can stand for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Predicate(PredicateId),
    Type(Name),
    Constant(Name),
    Variable(VariableId),
    /// An identifier or function that stands for itself.
    Symbol(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Definition,
    Use,
}

#[derive(Clone, Debug)]
pub struct Mention {
    pub span: Span,
    pub entity: Entity,
    pub role: Role,
}

/// Why a statement is left out. There is no problem to report if it only uses a faulty declaration.
struct Refusal(Option<Problem>);

impl From<Problem> for Refusal {
    fn from(problem: Problem) -> Self {
        Self(Some(problem))
    }
}

type Checked<T> = Result<T, Refusal>;

#[derive(Default)]
pub struct Checker {
    /// The statements that are sound.
    pub program: Program,
    pub problems: Vec<Problem>,
    pub mentions: Vec<Mention>,
    pub statements: Vec<Statement>,
    /// The types and constants that nothing uses.
    pub unused: Vec<(Entity, Span)>,
    settings: Settings,
    constants: Declarations<i32>,
    types: Declarations<TypeId>,
    predicates: FxHashMap<(Name, usize), PredicateId>,
    /// The variable that each variable's name in the current statement stands for, by where the name starts.
    resolved: FxHashMap<u32, VariableId>,
}

impl Checker {
    pub fn run(sources: Vec<Source>, settings: &Settings, known: Known<'_>) -> Self {
        let Syntax { statements, problems, line_comments, cut_short } = Parser::parse(&sources, known);
        let program = Program { sources, ..Program::default() };
        let mut checker = Self { program, problems, settings: settings.clone(), ..Self::default() };
        for span in line_comments.into_iter().take(MAX_DIAGNOSTICS + 1) {
            checker.attempt(|checker| checker.beyond_specification(span, "a `//` comment", "write `/* ... */`"));
        }
        checker.declarations(&statements);
        let declaration_problems = checker.problems.len();
        for statement in statements {
            if let StatementKind::Rule(head, body) = &statement.kind
                && checker.problems.len() <= declaration_problems + MAX_DIAGNOSTICS
            {
                checker.attempt(|checker| checker.rule(statement.span, head, body.as_deref()));
            }
            if settings.for_editor {
                checker.statements.push(statement);
            }
        }
        if cut_short {
            checker.problems.retain(|problem| !matches!(problem.code(), Code::UnknownType | Code::UnknownConstant));
        }
        checker.unused.extend(checker.constants.unused().map(|(name, span)| (Entity::Constant(name), span)));
        checker.unused.extend(checker.types.unused().map(|(name, span)| (Entity::Type(name), span)));
        checker
    }

    fn attempt<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        check(self).map_err(|Refusal(problem)| self.problems.extend(problem)).ok()
    }

    fn mention(&mut self, word: &Word, role: Role, entity: impl FnOnce(Name) -> Entity) {
        if self.settings.for_editor {
            self.mentions.push(Mention { span: word.span, entity: entity(word.name.clone()), role });
        }
    }

    fn beyond_specification(&self, span: Span, what: &str, help: &str) -> Checked<()> {
        if !self.settings.strict {
            return Ok(());
        }
        Err(Problem::new(Code::NotStrict, span, format!("{what} is not in the L specification")).help(help).into())
    }
}
