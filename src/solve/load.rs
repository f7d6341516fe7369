//! Hands a ground program to the engine, and keeps it away from the engine's faults.

use std::sync::Arc;

use clingo::Symbol;
use rustc_hash::FxHashMap;

use super::engine::{Backend, Control, internal};
use crate::analysis::loops::padding;
use crate::encode::{Cost, Encoded, weights};
use crate::error::Error;
use crate::ground::{FALSE, Lit, Rule, Rules};
use crate::watch::{Ticker, Watch};

/// How many idle disjunctions have to come first. Nothing if there is no disjunction. Each gains an alternative below.
pub fn idle_disjunctions(rules: &Rules) -> Option<u64> {
    rules
        .iter()
        .filter_map(|rule| rule.disjunction())
        .map(|head| padding(head.len() as u64 + 1))
        .reduce(|one, other| one + other)
}

/// The engine gives consequences only for atoms with names.
fn name_of(atom: Lit) -> Result<Symbol, Error> {
    Symbol::create_function("atom", &[Symbol::create_number(atom)], true).map_err(internal)
}

pub fn atom_named(name: u64) -> Result<Lit, Error> {
    let arguments = Symbol::from(name).arguments().map_err(internal)?;
    arguments.first().ok_or_else(|| internal("it shows an unknown atom"))?.number().map_err(internal)
}

/// An engine with the rules, but for those of the atoms that are `left_out`. Atoms keep their numbers. It `counts` if
/// it is trusted to give no model twice.
pub fn start(
    options: &[String],
    program: &Encoded,
    counts: bool,
    named: &[Lit],
    left_out: &[bool],
    watch: &Arc<Watch>,
) -> Result<Control, Error> {
    let (rules, idle) = (&program.rules, idle_disjunctions(&program.rules));
    // The search for equivalent atoms can lose models and invent others, where a disjunction stays or a guess is
    // negated. Elsewhere it can still leave a variable that nothing defines, and each model then comes twice.
    let equivalence = (counts || idle.is_some() || program.negates_a_guess).then_some("--eq=0");
    // The rules that it adds to speed up a disjunction on a loop lose models.
    let careful = equivalence.into_iter().chain(idle.map(|_| "--no-gamma")).map(str::to_owned);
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
        for _ in 0..idle.unwrap_or(0) {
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
        Rule::Weighted { head, bound, terms }
            if terms.iter().map(|term| term.1).sum::<i64>() > (i32::MAX / 2).into() =>
        {
            let (idle, other) = (backend.atom(None)?, backend.atom(None)?);
            backend.rule(true, &[idle, other], &[])?;
            [[idle, other], [idle, -other], [-idle, other]]
                .iter()
                .try_for_each(|body| backend.rule(false, &[], body))?;
            backend.weighted(&[head], bound, &[terms, &[(idle, 1)][..]].concat())
        }
        Rule::Weighted { head, bound, terms } => backend.weighted(&[head], bound, terms),
    }
}

/// With three objectives or more, the solver miscounts a variable that stands in several, and may find one model for
/// ever. So the later objectives count copies of their literals, which it cannot see to be equivalent.
pub fn minimize(control: &mut Control, objectives: &[Cost]) -> Result<(), Error> {
    let weighed: Vec<_> = objectives.iter().filter(|objective| !objective.terms.is_empty()).collect();
    control.with_backend(|backend| {
        for (priority, (level, objective)) in (0..).zip(weighed.iter().enumerate().rev()) {
            let mut terms = objective.terms.to_vec();
            for (literal, _) in terms.iter_mut().filter(|_| level > 0 && weighed.len() > 2) {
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
pub fn limit_cost(control: &mut Control, objective: &Cost, cost: i64) -> Result<(), Error> {
    control.with_backend(|backend| {
        let excess = backend.atom(None)?;
        let mut rules = Rules::over(excess);
        weights::at_least(excess, cost + 1, &objective.terms, &mut rules);
        if rules.len == 0 {
            // It stays taken, as the last atom does in `start`.
            return backend.rule(false, &[excess], &[]);
        }
        rules.imply(FALSE, &[excess]);
        (excess..rules.atoms).try_for_each(|_| backend.atom(None).map(drop))?;
        rules.iter().try_for_each(|rule| add(backend, rule))
    })
}
