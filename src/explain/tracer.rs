//! What proofs and failures share while they are traced in one model.

use rustc_hash::FxHashSet;

use super::evaluate::Evaluator;
use super::failure::Failures;
use super::goal::{Goal, LONGEST_CLAIM};
use super::proof::Proofs;
use super::steps::Steps;
use super::ways::Book;
use super::worlds::Worlds;
use crate::program::display::{Wording, applied};
use crate::program::{Atom, Formula, Literal, PredicateId, Program, Relation, Term, VariableId};
use crate::solve::{Ground, Job, Model};
use crate::source::Span;
use crate::syntax::lexer::on_one_line;
use crate::value::Value;
use crate::watch::Ticker;

pub struct Tracer<'a> {
    pub book: &'a Book<'a>,
    pub job: &'a Job,
    pub evaluator: Evaluator<'a>,
    pub steps: &'a mut Steps,
    pub proofs: Proofs<'a>,
    pub failures: Failures,
    /// Whether some step is about this model rather than about all.
    pub used_model: bool,
}

impl<'a> Tracer<'a> {
    pub fn new(book: &'a Book<'a>, ground: &'a mut Ground, model: &Model, steps: &'a mut Steps, job: &'a Job) -> Self {
        let worlds = Worlds::new(ground, model, &book.strata);
        let evaluator = Evaluator::new(&book.program.vocabulary, worlds, Ticker::new(&job.watch));
        Self {
            book,
            job,
            evaluator,
            steps,
            proofs: Proofs::default(),
            failures: Failures::default(),
            used_model: false,
        }
    }

    pub fn worded(&self, goal: Goal<'_>) -> String {
        goal.worded(self.evaluator.vocabulary, &self.evaluator.values)
    }

    pub fn atom_text(&self, predicate: PredicateId, row: &[Value]) -> String {
        applied(&self.evaluator.vocabulary.predicate(predicate).name, row)
    }

    /// The values of the variables that the user named.
    pub fn named(&self, witness: &[(VariableId, Value)]) -> Vec<(String, Value)> {
        named(self.book.program, witness)
    }

    /// `node X = 3`, or `node 3` for an unnamed quantifier.
    pub fn members(&self, witness: &[(VariableId, Value)]) -> String {
        let wording = Wording::new(self.evaluator.vocabulary);
        let member = |(variable, value): &(VariableId, Value)| match &wording.vocabulary.variable(*variable).name {
            Some(name) => format!("{name} = {value}"),
            None => format!("{} {value}", wording.type_name(*variable)),
        };
        crate::diagnostic::words::joined(witness.iter().map(member), ", ")
    }

    /// Binds a head's variables to an atom. The result is what is left to check, or nothing if they cannot match.
    pub fn match_head(&mut self, head: &Atom, row: &[Value]) -> Option<Formula> {
        let computed = head.arguments.iter().zip(row).filter(|(term, _)| term.has_arithmetic());
        let equal = |(term, value): (&Term, &Value)| {
            Literal::comparison(term.clone(), Relation::Equal, Term::Value(value.clone()), Span::default())
        };
        self.evaluator
            .unify(&head.arguments, row)
            .then(|| Formula::And(computed.map(equal).map(Formula::Literal).collect()))
    }

    /// The atoms that tell this model from the others: all else follows from them.
    pub fn choices(&self) -> Vec<String> {
        let (book, worlds) = (self.book, &self.evaluator.worlds);
        let (chosen, loops): (FxHashSet<_>, _) =
            (book.chosen_predicates().collect(), super::loops::groups_with_not(book));
        let open =
            worlds.ground.open_atoms().filter(|&number| worlds.model[number]).map(|number| worlds.atoms.row(number));
        let guessed =
            open.filter(|(predicate, _)| chosen.contains(predicate) || loops.contains(&book.strata.number(*predicate)));
        guessed.map(|(predicate, row)| self.atom_text(predicate, row)).collect()
    }
}

pub fn named(program: &Program, witness: &[(VariableId, Value)]) -> Vec<(String, Value)> {
    let name = |variable: VariableId| program.vocabulary.variable(variable).name.as_ref().map(ToString::to_string);
    witness.iter().filter_map(|(variable, value)| Some((name(*variable)?, value.clone()))).collect()
}

pub fn quoted(program: &Program, statement: Span) -> String {
    on_one_line(program.text(statement), LONGEST_CLAIM)
}
