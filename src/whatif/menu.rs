//! The single changes that an answer can be made of.

use std::sync::Arc;

use super::readable::{MOST_ADDED, Readers};
use crate::diagnostic::{Code, Problem};
use crate::error::Error;
use crate::pipeline::Job;
use crate::program::display::Wording;
use crate::program::{Formula, PredicateId, Program};
use crate::source::Span;
use crate::value::{Name, Value};
use crate::watch::Ticker;

/// The predicates that the user has named, each list in order.
pub struct Named {
    pub added: Vec<PredicateId>,
    pub removed: Vec<PredicateId>,
}

pub struct Change {
    pub is_addition: bool,
    pub predicate: PredicateId,
    pub name: Name,
    pub row: Vec<Value>,
}

pub struct Menu {
    /// The additions and then the withdrawals, each sorted as a model's atoms are.
    pub changes: Vec<Change>,
    /// The predicates whose additions cannot be listed.
    pub unlisted: Vec<String>,
}

impl Menu {
    /// Leaves all facts that may be withdrawn in the program's tables.
    pub fn new(program: &mut Program, goal: &Formula, named: &Named, job: &Job) -> Result<Self, Error> {
        let is_named = !named.added.is_empty() || !named.removed.is_empty();
        let given = if is_named { Vec::new() } else { given(program) };
        let (added, removed) = if is_named { (&named.added, &named.removed) } else { (&given, &given) };
        let is_changeable = |id| added.binary_search(&id).is_ok() || removed.binary_search(&id).is_ok();
        program.list_stated(is_changeable).map_err(|problem| Error::from_problem(problem, &program.sources))?;

        let (readers, mut ticker) = (Readers::new(program, goal), Ticker::new(&job.watch));
        let mut menu = Self { changes: Vec::new(), unlisted: Vec::new() };
        let change = |is_addition: bool, predicate: PredicateId, row: Vec<Value>| Change {
            is_addition,
            predicate,
            name: program.vocabulary.predicate(predicate).name.clone(),
            row,
        };
        for &predicate in added {
            match readers.addable(predicate, &mut ticker)? {
                Some(mut rows) => {
                    program.facts[predicate.index()].rows.rows().for_each(|row| _ = rows.remove(row));
                    menu.changes.extend(rows.into_iter().map(|row| change(true, predicate, row)));
                }
                None if is_named => return Err(refusal(program, predicate)),
                None => menu.unlisted.push(Wording::new(&program.vocabulary).signature(predicate)),
            }
        }
        for &predicate in removed {
            let facts = program.facts[predicate.index()].rows.rows();
            menu.changes.extend(facts.map(|row| change(false, predicate, row.to_vec())));
        }
        menu.changes.sort_unstable_by(|one, other| one.key().cmp(&other.key()));
        menu.changes.dedup_by(|one, other| one.key() == other.key());
        menu.negative_on_a_loop(program).map_or(Ok(menu), |problem| Err(Error::from_problem(problem, &program.sources)))
    }

    /// A sum on a loop was accepted for the facts as they stand, and an addition may bring it a negative term.
    fn negative_on_a_loop(&self, program: &Program) -> Option<Problem> {
        let mut fullest = program.with_rules(program.rules.clone());
        for change in self.changes.iter().filter(|change| change.is_addition) {
            Arc::make_mut(&mut fullest.facts[change.predicate.index()]).push(change.row.clone(), Span::default());
        }
        fullest.negative_on_a_loop()
    }
}

impl Change {
    fn key(&self) -> (bool, &str, usize, &[Value]) {
        (!self.is_addition, &self.name, self.row.len(), &self.row)
    }
}

/// The inputs or, where there are none, the predicates that no rule derives.
fn given(program: &Program) -> Vec<PredicateId> {
    let mut is_given: Vec<_> = program.vocabulary.predicates.iter().map(|known| known.input.is_some()).collect();
    if !is_given.contains(&true) {
        is_given.fill(true);
        for rule in program.rules.iter().filter(|rule| !rule.states_facts()) {
            rule.head.for_each_derived(&mut |atom, _| is_given[atom.predicate.index()] = false);
        }
    }
    program.predicate_ids().filter(|id| is_given[id.index()]).collect()
}

fn refusal(program: &Program, predicate: PredicateId) -> Error {
    let name = Wording::new(&program.vocabulary).signature(predicate);
    let message = format!("the atoms that could be added to `{name}` cannot be listed");
    let problem = match &program.vocabulary.predicate(predicate).input {
        Some(input) => Problem::new(Code::TypeTooWide, input.span, message),
        None => Problem::unplaced(Code::TypeTooWide, message),
    };
    let help = format!(
        "at most {MOST_ADDED} are tried; give its arguments types that list the values worth trying, or try one atom with `--with`"
    );
    Error::from_problem(problem.help(help), &program.sources)
}
