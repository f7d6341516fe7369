//! Hands a lowered program to the engine: facts and ground rules through the backend, the rest as text.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::engine::{Backend, Control, Literal};
use super::storage::Storage;
use super::symbols::symbol;
use crate::asp::print::{self, Reader};
use crate::asp::{self, Head, Program, Rule, Sign};
use crate::decide::{is_ground, row_of};
use crate::error::Error;
use crate::program::display::applied;
use crate::program::{Atom, PredicateId, Table};
use crate::translate::tally;
use crate::value::Value;

pub fn load(
    control: &mut Control,
    program: &mut Program,
    decided: &[Option<Table>],
    storage: &Storage,
    directives: &str,
) -> Result<(), Error> {
    // The grounder's dependency analysis is quadratic in the number of rules, so it gets as few as can be.
    let (ground, others): (Vec<_>, Vec<_>) = program.rules.iter().partition(|rule| is_ground(rule));
    let table = |predicate: PredicateId| decided.get(predicate.index()).and_then(Option::as_ref);
    let used = |rules: &[&Rule]| {
        let mut used: Vec<_> = rules.iter().flat_map(|rule| rule.body_atoms()).map(|atom| atom.predicate).collect();
        used.sort_unstable();
        used.dedup();
        used.into_iter().filter_map(move |predicate| Some((predicate, table(predicate)?)))
    };
    let known = used(&ground).flat_map(|(predicate, rows)| rows.rows().map(move |row| (predicate, row))).collect();
    let loader = Loader { program, decided, storage, known };
    control.with_backend(|backend| {
        let open = program.facts.iter().enumerate().map(|(index, facts)| (PredicateId::new(index), &facts.rows));
        for (predicate, rows) in open.filter(|(predicate, _)| table(*predicate).is_none()).chain(used(&others)) {
            for row in rows.rows() {
                let atom = loader.atom(backend, predicate, row)?;
                backend.rule(false, &[atom], &[])?;
            }
        }
        ground.iter().try_for_each(|rule| loader.rule(backend, rule))
    })?;
    let mut text = as_undecided(&ground, &others, &loader);
    for rule in others {
        let stored = storage.rule(rule, &mut program.vocabulary);
        text += &print::rule(&stored, &program.vocabulary, Reader::Engine);
    }
    text += directives;
    control.ground(text)?;
    // The solver drops a rule that cannot apply, unread. If the last atoms stood only in such rules, it gives their
    // numbers to atoms of its own, whose truth is then taken for theirs. A fact after them keeps the numbers taken.
    control.with_backend(|backend| {
        let last = backend.atom(None)?;
        backend.rule(false, &[last], &[])
    })
}

/// The grounder takes a predicate without rules of its own for a table of facts. It then drops instances that differ
/// only in atoms derived from that predicate, and loses models. A choice rule that never applies tells it better.
fn as_undecided(ground: &[&Rule], others: &[&Rule], loader: &Loader<'_>) -> String {
    let used: FxHashSet<_> = others.iter().flat_map(|rule| rule.body_atoms()).map(|atom| atom.predicate).collect();
    let loaded = ground.iter().flat_map(|rule| rule.head.atoms().chain(rule.body_atoms()));
    let open: BTreeSet<_> = loaded
        .filter(|atom| used.contains(&atom.predicate) && loader.truth(atom).is_none())
        .map(|atom| atom.predicate)
        .collect();
    let choice = |predicate: PredicateId| {
        let stored = loader.program.vocabulary.predicate(loader.storage.predicate(predicate));
        let variables = || (0..stored.arity).map(|position| format!("X{position}"));
        format!("{{ {} }} :- {}.\n", applied(&stored.name, variables()), applied("_never", variables()))
    };
    open.into_iter().map(choice).collect()
}

struct Loader<'a> {
    program: &'a Program,
    decided: &'a [Option<Table>],
    storage: &'a Storage,
    /// The true atoms of the decided predicates that ground rules use.
    known: FxHashSet<(PredicateId, &'a [Value])>,
}

impl Loader<'_> {
    fn atom(&self, backend: &mut Backend<'_>, predicate: PredicateId, row: &[Value]) -> Result<Literal, Error> {
        let name = &self.program.vocabulary.predicate(self.storage.predicate(predicate)).name;
        backend.atom(Some(symbol(name, self.storage.row(predicate, row))?))
    }

    fn truth(&self, atom: &Atom) -> Option<bool> {
        self.decided.get(atom.predicate.index())?.as_ref()?;
        Some(self.known.contains(&(atom.predicate, &row_of(atom)[..])))
    }

    fn rule(&self, backend: &mut Backend<'_>, rule: &Rule) -> Result<(), Error> {
        tally("ground rule");
        let literals = || {
            rule.body.iter().filter_map(|literal| {
                if let asp::Literal::Atom(sign, atom) = literal { Some((*sign, atom)) } else { None }
            })
        };
        if literals().any(|(sign, atom)| self.truth(atom) == Some(sign == Sign::Not)) {
            return Ok(());
        }
        let mut body = Vec::new();
        for (sign, atom) in literals().filter(|(_, atom)| self.truth(atom).is_none()) {
            let atom = self.atom(backend, atom.predicate, &row_of(atom))?;
            body.push(match sign {
                Sign::Positive => atom,
                Sign::Not => -atom,
                Sign::NotNot => {
                    let absent = backend.atom(None)?;
                    backend.rule(false, &[absent], &[-atom])?;
                    -absent
                }
            });
        }
        let head = rule
            .head
            .atoms()
            .map(|atom| self.atom(backend, atom.predicate, &row_of(atom)))
            .collect::<Result<Vec<_>, _>>()?;
        backend.rule(matches!(rule.head, Head::Choice(_)), &head, &body)
    }
}
