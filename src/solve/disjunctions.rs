//! Keeps disjunctions away from the solver's faults.

use super::engine::Control;
use crate::asp::{Element, Head, Program};
use crate::error::Error;
use crate::program::PredicateId;
use crate::translate::tally;

/// The search for equivalent atoms, and the rules added to speed up a disjunction on a loop, give wrong models.
pub const OPTIONS: [&str; 2] = ["--eq=0", "--no-gamma"];

/// An extra alternative in each instance of a disjunction, which is forbidden after grounding.
///
/// Rules with the same alternatives share one head in the solver. When it drops that head, some of the rules can
/// keep pointing to it, and it crashes. With marks, no two rules have the same alternatives.
pub struct Marks(Vec<PredicateId>);

impl Marks {
    pub fn add(program: &mut Program) -> Self {
        let (mut rules, mut marks) = (std::mem::take(&mut program.rules), Vec::new());
        for rule in rules.iter_mut().filter(|rule| matches!(rule.head, Head::Disjunction(_))) {
            let mark = program.helper_over("mark", &Vec::from_iter(rule.variables()));
            marks.push(mark.predicate);
            if let Head::Disjunction(elements) = &mut rule.head {
                elements.push(Element::new(mark, Vec::new()));
            }
        }
        program.rules = rules;
        Self(marks)
    }

    pub fn forbid(&self, control: &mut Control, program: &Program) -> Result<(), Error> {
        let mut atoms = Vec::new();
        for &mark in &self.0 {
            let mark = program.vocabulary.predicate(mark);
            atoms.append(&mut control.atoms(&mark.name, mark.arity)?);
        }
        control
            .with_backend(|backend| atoms.iter().try_for_each(|atom| backend.rule(false, &[], atom.literal.as_slice())))
    }
}

/// The solver splits each disjunction into one for each loop that it touches, and numbers these from 0 while the
/// old numbers are still in use. Where a new one overtakes the old, it confuses the two and gives wrong models.
/// Disjunctions that never apply take up the first of the old numbers, and split into none.
pub fn pad(control: &mut Control, count: usize) -> Result<(), Error> {
    if count == 0 {
        return Ok(());
    }
    tally("padded disjunctions");
    control.with_backend(|backend| {
        let never = backend.atom(None)?;
        (0..count).try_for_each(|_| {
            let head = [backend.atom(None)?, backend.atom(None)?];
            backend.rule(false, &head, &[never])
        })
    })
}
