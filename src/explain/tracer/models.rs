//! Which atoms are true: in the model that an explanation uses, and across all models.

use crate::error::Error;
use crate::evaluate::{AtomId, Interpretation, Store};
use crate::program::{PredicateId, Program, Table, Vocabulary};
use crate::solve::{Model, Solver};

pub struct Models<'a> {
    ground: &'a mut Solver,
    /// The number of each predicate's first atom.
    starts: Vec<usize>,
    model: Vec<bool>,
    /// The numbers of the atoms that grounding has not decided, in order.
    open: Vec<usize>,
    /// For each of those, for false and for true: whether some model gives it that truth, where that is known.
    attained: Vec<[Option<bool>; 2]>,
}

impl<'a> Models<'a> {
    pub fn new(ground: &'a mut Solver, model: &Model, program: &Program) -> Self {
        let starts = program.predicate_ids().map(|predicate| ground.atoms.numbers_of(predicate).start).collect();
        let (open, mut truths): (Vec<_>, _) = (ground.open_atoms().collect(), vec![false; ground.atoms.len]);
        model.numbers().for_each(|number| truths[number] = true);
        let mut models = Self { starts, model: truths, attained: vec![[None; 2]; open.len()], open, ground };
        models.learn(model);
        models
    }

    /// Every atom that some model may hold.
    pub fn store(&self, program: &Program, vocabulary: &Vocabulary) -> Store {
        let (atoms, mut store) = (&self.ground.atoms, Store::new(vocabulary));
        for predicate in program.predicate_ids() {
            let mut table = Table::new(vocabulary.predicate(predicate).arity);
            atoms.numbers_of(predicate).for_each(|number| table.push(atoms.row(number).1.iter().cloned()));
            store.replace(predicate, table);
        }
        store
    }

    fn learn(&mut self, model: &Model) {
        let mut held = model.numbers().peekable();
        for (number, attained) in self.open.iter().zip(&mut self.attained) {
            while held.next_if(|other| other < number).is_some() {}
            attained[usize::from(held.peek() == Some(number))] = Some(true);
        }
    }

    pub fn number(&self, (predicate, row): AtomId) -> usize {
        self.starts[predicate.index()] + row
    }

    /// Whether the facts decide every atom.
    pub fn is_settled(&self) -> bool {
        self.open.is_empty()
    }

    /// Whether the facts leave some atom of the predicate undecided.
    pub fn is_open(&self, predicate: PredicateId) -> bool {
        let numbers = self.ground.atoms.numbers_of(predicate);
        self.open.get(self.open.partition_point(|&number| number < numbers.start)).is_some_and(|it| *it < numbers.end)
    }
}

impl Interpretation for Models<'_> {
    fn holds(&self, atom: AtomId) -> bool {
        self.model[self.number(atom)]
    }

    fn can_be(&mut self, atom: AtomId, truth: bool) -> Result<bool, Error> {
        let number = self.number(atom);
        let Ok(position) = self.open.binary_search(&number) else { return Ok(truth) };
        if let Some(known) = self.attained[position][usize::from(truth)] {
            return Ok(known);
        }
        let found = self.ground.probe(&[(number, truth)])?.inspect(|model| self.learn(model)).is_ok();
        self.attained[position][usize::from(truth)] = Some(found);
        Ok(found)
    }
}
