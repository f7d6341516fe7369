//! Syntax tree to checked program. A faulty statement is reported and left out, and checking goes on.

#![warn(clippy::wildcard_enum_match_arm)]

mod builders;
mod declarations;
mod files;
mod given;
mod inputs;
mod loops;
mod occurrences;
#[cfg(feature = "solve")]
mod question;
mod rules;
mod scopes;
mod sets;
mod settings;
mod slips;
mod statements;
mod tables;
mod terms;
mod totals;
mod values;

use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_DIAGNOSTICS;
use crate::program::{PredicateId, Program, TypeId, VariableId};
use crate::source::{Source, Span};
use crate::syntax::ast::{Statement, StatementKind, Word};
use crate::syntax::{Known, with_quotes_offered};
use crate::value::Name;
use declarations::Declarations;
#[cfg(feature = "solve")]
pub use question::Question;
pub use settings::{Replacement, Settings};

/// Something that a name can stand for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Predicate(PredicateId),
    Type(Name),
    Constant(Name),
    Table(Name),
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
    /// Those that need the text as it was written.
    pub warnings: Vec<Problem>,
    pub mentions: Vec<Mention>,
    pub statements: Vec<Statement>,
    /// The types and constants that nothing uses.
    pub unused: Vec<(Entity, Span)>,
    settings: Settings,
    constants: Declarations<i32>,
    types: Declarations<TypeId>,
    built_in: FxHashMap<Name, TypeId>,
    tables: Declarations<usize>,
    sheets: Vec<crate::sheet::Sheet>,
    predicates: FxHashMap<(Name, usize), PredicateId>,
    /// The variables of the current statement.
    scopes: occurrences::Scopes,
    /// Whether a fault has hidden a file or an input, so that what seems unknown may not be.
    has_gaps: bool,
}

impl Checker {
    pub fn run(sources: Vec<Source>, settings: &Settings, known: Known<'_>) -> Self {
        let files::Gathered { sources, statements, syntax } = files::gather(sources, settings, known);
        let mut checker = Self {
            program: Program { sources, options: settings.spelt(), ..Program::default() },
            problems: syntax.problems,
            warnings: syntax.warnings,
            settings: settings.clone(),
            has_gaps: syntax.cut_short,
            ..Self::default()
        };
        for span in syntax.line_comments.into_iter().take(MAX_DIAGNOSTICS + 1) {
            checker.attempt(|checker| checker.beyond_specification(span, "a `//` comment", "write `/* ... */`"));
        }
        let declarations: Vec<_> =
            statements.iter().filter(|statement| !matches!(statement.kind, StatementKind::Rule(..))).collect();
        checker.open_tables(&declarations);
        checker.declarations(&declarations);
        checker.inputs(&declarations);
        checker.sheets = Vec::new();
        let declaration_problems = checker.problems.len();
        let mut remarks = Vec::new();
        for statement in statements {
            if checker.problems.len() <= declaration_problems + MAX_DIAGNOSTICS {
                checker.attempt(|checker| checker.statement(&statement));
            }
            if matches!(statement.kind, StatementKind::Test(_) | StatementKind::Description(_)) {
                remarks.push(statement);
            } else if settings.for_editor {
                checker.statements.push(statement);
            }
        }
        // What follows would blame a predicate or a fact for the lack of a faulty statement.
        checker.has_gaps |= !checker.problems.is_empty();
        checker.given_facts();
        checker.loops_through_totals();
        for statement in &remarks {
            checker.attempt(|checker| checker.remark(statement));
        }
        if settings.for_editor {
            checker.statements.extend(remarks);
        }
        checker.finish(syntax.cut_short);
        checker
    }

    fn statement(&mut self, statement: &Statement) -> Checked<()> {
        match &statement.kind {
            StatementKind::Rule(head, tail) => self.rule(statement.span, head, tail.as_deref()),
            StatementKind::Objective { maximizes, term } => self.objective(statement.span, *maximizes, term),
            StatementKind::Include(_) => self.addition(statement.span, "`include`"),
            StatementKind::Constant(..)
            | StatementKind::Type(..)
            | StatementKind::Table(_)
            | StatementKind::Input(_)
            | StatementKind::Test(_)
            | StatementKind::Description(_) => Ok(()),
        }
    }

    fn finish(&mut self, is_cut_short: bool) {
        if is_cut_short {
            let unknown = [Code::UnknownType, Code::UnknownConstant, Code::UnknownTable];
            self.problems.retain(|problem| !unknown.contains(&problem.code()));
        }
        self.explain_by_slips();
        self.unused.extend(self.constants.unused().map(|(name, span)| (Entity::Constant(name), span)));
        self.unused.extend(self.types.unused().map(|(name, span)| (Entity::Type(name), span)));
    }

    fn attempt<T>(&mut self, check: impl FnOnce(&mut Self) -> Checked<T>) -> Option<T> {
        let Refusal(problem) = match check(self) {
            Ok(result) => return Some(result),
            Err(refusal) => refusal,
        };
        let source = problem.as_ref().and_then(Problem::span).map(|span| self.program.source(span));
        let text = source.filter(|source| !source.is_table()).map(Source::text);
        self.problems.extend(problem.map(|problem| match text {
            Some(text) => with_quotes_offered(problem, text),
            None => problem,
        }));
        None
    }

    fn mention(&mut self, word: &Word, role: Role, entity: impl FnOnce(Name) -> Entity) {
        if self.settings.for_editor {
            self.mentions.push(Mention { span: word.span, entity: entity(word.name.clone()), role });
        }
    }

    fn addition(&self, span: Span, what: &str) -> Checked<()> {
        self.beyond_specification(span, what, "it is an addition of l2asp's; leave it out, or drop `--strict`")
    }

    fn beyond_specification(&self, span: Span, what: &str, help: &str) -> Checked<()> {
        if !self.settings.strict {
            return Ok(());
        }
        Err(Problem::new(Code::NotStrict, span, format!("{what} is not in the L specification")).help(help).into())
    }
}
