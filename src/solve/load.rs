//! Hands a ground program to the engine, and keeps it away from the engine's faults.

use std::sync::Arc;

use clingo::Symbol;
use rustc_hash::FxHashMap;

use super::engine::{Backend, Control, internal};
use crate::error::Error;
use crate::ground::{FALSE, Lit, Objective, Rule, Rules};
use crate::watch::{Ticker, Watch};

/// The search for equivalent atoms, and the rules added to speed up a disjunction on a loop, give wrong models.
const DISJUNCTIVE_OPTIONS: [&str; 2] = ["--eq=0", "--no-gamma"];

/// The number of alternatives in each disjunction.
pub fn disjunctions(rules: &Rules) -> Vec<usize> {
    rules
        .iter()
        .filter_map(|rule| if let Rule::Plain { head: head @ [_, _, ..], .. } = rule { Some(head.len()) } else { None })
        .collect()
}

/// How many idle disjunctions have to come first.
///
/// The solver splits each disjunction into one for each loop that it touches, and numbers these from 0 while the
/// old numbers are still in use. Where a new one overtakes the old, it confuses the two and gives wrong models.
/// Disjunctions that never apply take up the first of the old numbers, and split into none.
pub fn padding(disjunctions: &[usize]) -> usize {
    disjunctions.iter().map(|width| width.div_ceil(2) - 1).sum()
}

/// The engine gives consequences only for atoms with names.
fn name_of(atom: Lit) -> Result<Symbol, Error> {
    Symbol::create_function("atom", &[Symbol::create_number(atom)], true).map_err(internal)
}

pub fn atom_named(name: u64) -> Result<Lit, Error> {
    let arguments = Symbol::from(name).arguments().map_err(internal)?;
    arguments.first().ok_or_else(|| internal("it shows an unknown atom"))?.number().map_err(internal)
}

/// An engine with the rules, but for those of the atoms that are `left_out`. Atoms keep their numbers.
pub fn start(
    options: &[String],
    rules: &Rules,
    named: &[Lit],
    left_out: &[bool],
    watch: &Arc<Watch>,
) -> Result<Control, Error> {
    let disjunctions = disjunctions(rules);
    let careful = DISJUNCTIVE_OPTIONS.map(str::to_owned).into_iter().filter(|_| !disjunctions.is_empty());
    let mut control = Control::new(&options.iter().cloned().chain(careful).collect::<Vec<_>>(), Arc::clone(watch))?;
    let names = named.iter().map(|&atom| Ok((atom, name_of(atom)?))).collect::<Result<FxHashMap<_, _>, Error>>()?;
    let is_kept = |rule: &Rule<'_>| rule.head().first().is_none_or(|&atom| left_out.get(atom as usize) != Some(&true));
    let mut ticker = Ticker::new(watch);
    control.with_backend(|backend| {
        for atom in 1..=rules.atoms {
            if backend.atom(names.get(&atom).copied())? != atom {
                return Err(internal("it numbers atoms out of turn"));
            }
        }
        let never = backend.atom(None)?;
        for _ in 0..padding(&disjunctions) {
            let head = [backend.atom(None)?, backend.atom(None)?];
            backend.rule(false, &head, &[never])?;
        }
        rules.iter().filter(is_kept).try_for_each(|rule| ticker.tick().and_then(|()| add(backend, rule)))?;
        // The solver drops a rule that cannot apply, unread. If the last atoms stood only in such rules, it gives their
        // numbers to atoms of its own, whose truth is then taken for theirs. A fact after them keeps the numbers taken.
        let last = backend.atom(None)?;
        backend.rule(false, &[last], &[])
    })?;
    Ok(control)
}

fn add(backend: &mut Backend<'_>, rule: Rule<'_>) -> Result<(), Error> {
    match rule {
        // Rules with the same alternatives share one head in the solver. When it drops that head, some of the rules
        // can keep pointing to it, and it crashes. So each gets a forbidden alternative of its own.
        Rule::Plain { head: head @ [_, _, ..], body } => {
            let mark = backend.atom(None)?;
            backend.rule(false, &[head, &[mark]].concat(), body)?;
            backend.rule(false, &[], &[mark])
        }
        Rule::Plain { head, body } => backend.rule(false, head, body),
        Rule::Choice { head, body } => backend.rule(true, head, body),
        // Where the weights that are left come to be equal, the solver rounds their sum up, and that overflows. So a
        // weight of 1 stays among them, on an atom that only a search shows to be false.
        Rule::Weighted { head, bound, terms } if terms.iter().map(|term| term[1]).sum::<i32>() > i32::MAX / 2 => {
            let (idle, other) = (backend.atom(None)?, backend.atom(None)?);
            backend.rule(true, &[idle, other], &[])?;
            [[idle, other], [idle, -other], [-idle, other]]
                .iter()
                .try_for_each(|body| backend.rule(false, &[], body))?;
            backend.weighted(&[head], bound, &[terms, &[[idle, 1]]].concat())
        }
        Rule::Weighted { head, bound, terms } => backend.weighted(&[head], bound, terms),
    }
}

/// With three objectives or more, the solver miscounts a variable that stands in several, and may find one model for
/// ever. So the later objectives count copies of their literals, which it cannot see to be equivalent.
pub fn minimize(control: &mut Control, objectives: &[Objective]) -> Result<(), Error> {
    let weighed: Vec<_> = objectives.iter().filter(|objective| !objective.terms.is_empty()).collect();
    control.with_backend(|backend| {
        for (priority, (level, objective)) in (0..).zip(weighed.iter().enumerate().rev()) {
            let mut terms = objective.terms.clone();
            for [literal, _] in terms.iter_mut().filter(|_| level > 0 && weighed.len() > 2) {
                let copy = backend.atom(None)?;
                backend.rule(true, &[copy], &[])?;
                [[copy, -*literal], [-copy, *literal]].iter().try_for_each(|body| backend.rule(false, &[], body))?;
                *literal = copy;
            }
            backend.minimize(priority, &terms)?;
        }
        Ok(())
    })
}

/// Rules out the models that cost more than this.
pub fn limit_cost(control: &mut Control, objective: &Objective, cost: i64) -> Result<(), Error> {
    let terms: Vec<_> = objective.terms.iter().map(|&[literal, weight]| (literal, i64::from(weight))).collect();
    if terms.iter().map(|term| term.1).sum::<i64>() <= cost {
        return Ok(());
    }
    control.with_backend(|backend| {
        let (mut rules, excess) = (Rules::default(), backend.atom(None)?);
        rules.atoms = excess;
        rules.at_least(excess, cost + 1, terms);
        rules.imply(FALSE, &[excess]);
        (excess..rules.atoms).try_for_each(|_| backend.atom(None).map(drop))?;
        rules.iter().try_for_each(|rule| add(backend, rule))
    })
}
