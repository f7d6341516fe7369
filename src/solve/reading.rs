//! Reads a model out of the engine, which answers for one atom at a time.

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
    facts: Vec<Range<u32>>,
    questions: Vec<Question>,
}

impl Reading {
    /// Takes the atoms of these predicates.
    pub fn new(possible: &mut [Possible], predicates: &[PredicateId], vocabulary: &Vocabulary) -> Self {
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
        Self { atoms: Arc::new(atoms), open, facts, questions }
    }

    /// Groups the atoms that have one rule by its first conditions, so that a model costs little more than its true atoms.
    pub fn skip_by(&mut self, rules: &Rules) {
        let mut needs = vec![None; rules.atoms as usize + 1];
        for rule in rules.iter() {
            let mut positive = rule.body().filter(|&literal| literal > 0 && !matches!(rule, Rule::Weighted { .. }));
            let own = [positive.next().unwrap_or(TRUE), positive.next().unwrap_or(TRUE)];
            rule.head().iter().for_each(|&atom| {
                needs[atom as usize] = Some(if needs[atom as usize].is_none() { own } else { [TRUE; 2] })
            });
        }
        let mut atoms: Vec<_> = self
            .open
            .iter()
            .map(|&(number, literal)| {
                (needs[literal as usize].unwrap_or([TRUE; 2]), Question::Atom(number as u32, literal))
            })
            .collect();
        atoms.sort_by_key(|(needs, _)| *needs);
        let mut questions = Vec::new();
        group(&atoms, 0, &mut questions);
        if questions.len() > self.questions.len() {
            self.questions = questions;
        }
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
        if self.questions.len() > self.open.len() {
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

fn group(atoms: &[([Lit; 2], Question)], depth: usize, into: &mut Vec<Question>) {
    if depth == 2 {
        return into.extend(atoms.iter().map(|atom| atom.1));
    }
    for alike in atoms.chunk_by(|one, other| one.0[depth] == other.0[depth]) {
        let (need, start) = (alike[0].0[depth], into.len());
        let is_skippable = need != TRUE && alike.len() >= WORTH_SKIPPING;
        into.extend(is_skippable.then_some(Question::Need(need, 0)));
        group(alike, depth + 1, into);
        if is_skippable {
            into[start] = Question::Need(need, (into.len() - start - 1) as u32);
        }
    }
}
