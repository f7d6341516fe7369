//! A question: a sentence over a checked program's predicates, types and constants.

use rustc_hash::FxHashMap;

use super::rules::Side;
use super::scopes::{Occurrences, Scope};
use super::{Checked, Checker};
use crate::diagnostic::{Code, Problem, nearest};
use crate::error::Error;
use crate::program::display::Wording;
use crate::program::{Formula, Program, Set, TypeId, VariableId};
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
}

impl Question {
    /// A variable without a type takes the values that `untyped` has for its name, or else none.
    pub fn check(program: &Program, text: &str, untyped: &FxHashMap<Name, Set>) -> Result<Self, Error> {
        let span = Span::new(program.sources.len() as u32, 0..text.len());
        let mut checker = Checker::knowing(program);
        checker.program.sources.push(Source::new("<question>", text));
        let checked = checker.attempt(|checker| checker.question(span, untyped));
        let (context, fault) = (checker.program, checker.problems.pop());
        match checked {
            Some((variables, sentence)) => Ok(Self { context, span, variables, sentence }),
            None => Err(Error::from_problem(
                fault.unwrap_or_else(|| Problem::new(Code::Syntax, span, "this is no question")),
                &context.sources,
            )),
        }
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
        let (known, empty) = (vocabulary.predicates.len(), vocabulary.add_set(Set::default(), span));
        let types: FxHashMap<_, _> =
            untyped.iter().map(|(name, values)| (name, vocabulary.add_set(values.clone(), span))).collect();
        let type_for = |name: &Name| types.get(name).copied().unwrap_or(empty);
        let scopes = self.resolve(&Occurrences::of(None, Some(&parsed)), Some(&type_for))?;
        let sentence = scopes.close(Scope::Body, self.sentence(&parsed, Side::Body, &scopes)?);
        self.require_known_predicates(&sentence, known)?;
        Ok((scopes.fixed, sentence))
    }

    /// A misspelt predicate would be false, and its negation would pass for a proof.
    fn require_known_predicates(&self, sentence: &Formula, known: usize) -> Checked<()> {
        let mut unknown = None;
        sentence.for_each_literal(&mut |literal| {
            unknown = unknown
                .or(literal.atom().map(|atom| (atom.predicate, literal.span)).filter(|(id, _)| id.index() >= known));
        });
        let Some((id, span)) = unknown else { return Ok(()) };
        let vocabulary = &self.program.vocabulary;
        let (name, known, wording) =
            (&vocabulary.predicate(id).name, &vocabulary.predicates[..known], Wording::new(vocabulary));
        let help = match self
            .program
            .predicate_ids()
            .find(|&other| other != id && vocabulary.predicate(other).name == *name)
        {
            Some(namesake) => format!("it has `{}`", wording.signature(namesake)),
            None if self.types.has(name) => format!("`{name}` is a type; use it on a variable, as in `{name} X = X`"),
            None => nearest(name, known.iter().map(|predicate| &*predicate.name)).map_or_else(
                || "ask about a predicate that it has".to_owned(),
                |meant| format!("did you mean `{meant}`?"),
            ),
        };
        let message = format!("the program never mentions `{}`", wording.signature(id));
        Err(Problem::new(Code::UnknownPredicate, span, message).help(help).into())
    }
}
