//! A question: a sentence over a checked program's predicates, types and constants.

use rustc_hash::FxHashMap;

use super::occurrences::{Occurrences, Scope};
use super::rules::Side;
use super::{Checked, Checker};
use crate::diagnostic::{Code, Problem};
use crate::error::Error;

use crate::limits::MAX_LISTED;
use crate::program::{Definition, Formula, Program, Set, Type, TypeId, VariableId};
use crate::source::{Source, Span};
use crate::syntax::Parser;
use crate::syntax::ast::Word;
use crate::value::Name;

pub struct Question {
    /// The program without its rules. It has the question's variables, and its text as the last source.
    pub context: Program,
    pub span: Span,
    /// The variables that an answer gives values to.
    pub variables: Vec<VariableId>,
    pub sentence: Formula,
    /// Those that need the text as it was written.
    pub warnings: Vec<Problem>,
}

impl Question {
    /// A variable without a type takes the values that `untyped` has for its name, or else none.
    pub fn check(program: &Program, text: &str, untyped: &FxHashMap<Name, Set>) -> Result<Self, Error> {
        let span = Span::new(program.sources.len() as u32, 0..text.len());
        let mut checker = Checker::knowing(program);
        checker.program.sources.push(Source::new("<question>", text));
        let checked = checker.attempt(|checker| checker.question(span, untyped));
        checker.explain_by_slips();
        let (context, fault, warnings) = (checker.program, checker.problems.pop(), checker.warnings);
        match checked {
            Some((variables, sentence)) => Ok(Self { context, span, variables, sentence, warnings }),
            None => Err(Error::from_problem(
                fault.unwrap_or_else(|| Problem::new(Code::Syntax, span, "this is no question")),
                &context.sources,
            )),
        }
    }

    /// Its variables, those of totals too, that have no type from the text or from an input.
    pub fn untyped(&self, program: &Program) -> Vec<VariableId> {
        let vocabulary = &self.context.vocabulary;
        let own = (program.vocabulary.variables.len()..vocabulary.variables.len()).map(VariableId::new);
        own.filter(|&id| vocabulary.variable(id).name.is_some() && vocabulary.type_of(id).name.is_none()).collect()
    }

    pub fn refusal(&self, problem: Problem) -> Error {
        Error::from_problem(problem, &self.context.sources)
    }
}

impl Checker {
    fn knowing(program: &Program) -> Self {
        let Program { constants, vocabulary, .. } = program;
        let mut checker = Self::default();
        for constant in constants {
            checker.constants.settle(&Word { name: constant.name.clone(), span: constant.span }, Some(constant.value));
        }
        for (index, declared) in vocabulary.types.iter().enumerate() {
            if let Some(name) = declared.name.clone() {
                checker.types.settle(&Word { name, span: declared.statement }, Some(TypeId::new(index)));
            }
        }
        let signatures = vocabulary.predicates.iter().map(|predicate| (predicate.name.clone(), predicate.arity));
        checker.predicates = signatures.zip(program.predicate_ids()).collect();
        checker.program = program.with_rules(Vec::new());
        checker
    }

    fn question(&mut self, span: Span, untyped: &FxHashMap<Name, Set>) -> Checked<(Vec<VariableId>, Formula)> {
        let parsed = Parser::question(self.program.source(span), span.file)?;
        let vocabulary = &mut self.program.vocabulary;
        let empty = vocabulary.add_set(Set::default(), span);
        // Values that come from totals are only estimated, and no ground for calling a term an overflow.
        let has_unlisted = vocabulary.types.iter().any(|known| known.is_unlisted);
        let mut add = |members: &Set| {
            let (members, is_unlisted) = (members.clone(), has_unlisted || members.len() > MAX_LISTED);
            vocabulary.add_type(Type {
                name: None,
                statement: span,
                members,
                definition: Definition::Listed,
                is_unlisted,
            })
        };
        let types: FxHashMap<_, _> = untyped.iter().map(|(name, values)| (name, add(values))).collect();
        let type_for = |name: &Name| types.get(name).copied().unwrap_or(empty);
        let occurrences = Occurrences::of_sentence(&parsed);
        occurrences.atoms.iter().try_for_each(|atom| self.require_known(&atom.predicate, atom.arguments.len()))?;
        self.resolve(&occurrences, Some(&type_for))?;
        let sentence = self.closed_sentence(&parsed, Side::Body, Scope::Body)?;
        Ok((std::mem::take(&mut self.scopes.fixed), sentence))
    }
}
