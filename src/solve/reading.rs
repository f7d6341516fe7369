//! Reads a model out of the engine, which answers for one atom at a time.
//!
//! `read-off`: an atom that has one plain rule, and that no rule reads, is kept from the engine. Sound by the splitting
//! set theorem: it holds just where its body does. Of `p(X,Y) :- a(X), b(Y).`, a model then costs only the true atoms.

use std::ops::Range;
use std::sync::Arc;

use super::model::{Atoms, Model};
use crate::ground::{Lit, Possible, Rule, Rules, TRUE};
use crate::program::{PredicateId, Table, Vocabulary};

/// Atoms that need the same literal are skipped together where it is false, if there are this many.
const WORTH_SKIPPING: usize = 8;

#[derive(Clone, Copy)]
enum Question {
    Atom(u32, Lit),
    /// Unless the literal holds, neither do the atoms among this many next questions.
    Need(Lit, u32),
}

pub struct Reading {
    pub atoms: Arc<Atoms>,
    /// The numbers of the atoms that are no facts, in order, with their literals.
    pub open: Vec<(usize, Lit)>,
    /// The literals of those that are shown.
    pub shown: Vec<Lit>,
    facts: Vec<Range<u32>>,
    questions: Vec<Question>,
    /// Whether the questions are in the order of the atoms.
    is_sorted: bool,
}

impl Reading {
    /// Takes the atoms of these predicates, which include the shown ones.
    pub fn new(
        mut possible: Vec<Possible>,
        predicates: &[PredicateId],
        shown: &[PredicateId],
        vocabulary: &Vocabulary,
    ) -> Self {
        let shown = shown.iter().flat_map(|predicate| &possible[predicate.index()].literals);
        let shown = shown.copied().filter(|&literal| literal != TRUE).collect();
        let mut predicates: Vec<_> = predicates.iter().map(|&id| (vocabulary.predicate(id), id)).collect();
        predicates.sort_unstable_by_key(|(predicate, _)| (&predicate.name, predicate.arity));
        let (mut atoms, mut open, mut facts) = (Atoms::default(), Vec::new(), Vec::new());
        for (predicate, id) in predicates {
            let Possible { rows, literals } = &mut possible[id.index()];
            let mut rows = std::mem::replace(rows, Table::new(predicate.arity));
            for (number, row) in (atoms.len..).zip(rows.sort()) {
                match literals[row as usize] {
                    TRUE => Model::extend(&mut facts, number as u32..number as u32 + 1),
                    literal => open.push((number, literal)),
                }
            }
            atoms.add(id, predicate.name.clone(), rows);
        }
        let questions = open.iter().map(|&(number, literal)| Question::Atom(number as u32, literal)).collect();
        Self { atoms: Arc::new(atoms), open, shown, facts, questions, is_sorted: true }
    }

    /// Groups the atoms that have one rule by its conditions, so that a model costs little more than its true atoms.
    /// Where there are more than `few` that nothing depends on, those are read off their conditions alone. Says
    /// which they are: the engine need not know them.
    pub fn skip_by(&mut self, rules: &Rules, few: u64) -> Vec<bool> {
        let definition = rules.definitions();
        let is_short =
            |atom| matches!(definition(atom), Some(Rule::Plain { head: [_], body }) if (1..=4).contains(&body.len()));
        let mut is_leaf: Vec<_> = (0..=rules.atoms).map(is_short).collect();
        rules.iter().flat_map(|rule| rule.body()).for_each(|literal| is_leaf[literal.unsigned_abs() as usize] = false);
        let has_many = self.shown.iter().filter(|&&atom| is_leaf[atom as usize]).count() as u64 > few;
        is_leaf.iter_mut().for_each(|is_leaf| *is_leaf &= has_many);
        let (mut read_off, mut asked) = (Vec::new(), Vec::new());
        for &(number, atom) in &self.open {
            let body = if let Some(Rule::Plain { body, .. } | Rule::Choice { body, .. }) = definition(atom) {
                body
            } else {
                &[]
            };
            match body {
                [needs @ .., last] if is_leaf[atom as usize] => {
                    read_off.push((needs, Question::Atom(number as u32, *last)))
                }
                needs => asked.push((&needs[..needs.len().min(2)], Question::Atom(number as u32, atom))),
            }
        }
        let mut questions = Vec::new();
        for (mut atoms, fewest) in [(read_off, 1), (asked, WORTH_SKIPPING)] {
            atoms.sort_by_key(|(needs, _)| *needs);
            group(&atoms, 0, fewest, &mut questions);
        }
        if has_many || questions.len() > self.questions.len() {
            (self.questions, self.is_sorted) = (questions, false);
        }
        is_leaf
    }

    pub fn model<E>(&self, mut holds: impl FnMut(Lit) -> Result<bool, E>) -> Result<Model, E> {
        let (mut held, mut next) = (smallvec::SmallVec::<[u32; 64]>::new(), 0);
        while let Some(question) = self.questions.get(next) {
            next += 1;
            match *question {
                Question::Atom(number, literal) if holds(literal)? => held.push(number),
                Question::Need(literal, skipped) if !holds(literal)? => next += skipped as usize,
                Question::Atom(..) | Question::Need(..) => {}
            }
        }
        if !self.is_sorted {
            held.sort_unstable();
        }
        Ok(Model::of(&self.atoms, &self.facts, &held))
    }

    /// The model with the facts and those other atoms that `holds` picks, whatever they need.
    pub fn selection(&self, holds: impl Fn(Lit) -> bool) -> Model {
        let held: Vec<_> = self.open.iter().filter(|atom| holds(atom.1)).map(|atom| atom.0 as u32).collect();
        Model::of(&self.atoms, &self.facts, &held)
    }
}

/// Asks for a need only where at least `fewest` atoms share it.
fn group(atoms: &[(&[Lit], Question)], depth: usize, fewest: usize, into: &mut Vec<Question>) {
    for alike in atoms.chunk_by(|one, other| one.0.get(depth) == other.0.get(depth)) {
        let Some(&need) = alike[0].0.get(depth).filter(|_| alike.len() >= fewest) else {
            into.extend(alike.iter().map(|atom| atom.1));
            continue;
        };
        let start = into.len();
        into.push(Question::Need(need, 0));
        group(alike, depth + 1, fewest, into);
        into[start] = Question::Need(need, (into.len() - start - 1) as u32);
    }
}
