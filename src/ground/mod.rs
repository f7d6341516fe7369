//! Works out the instances of a translated program's rules. What the facts decide becomes facts, and leaves no rule.

#![warn(clippy::wildcard_enum_match_arm)]

mod display;
mod frame;
mod heads;
mod order;
mod plan;
mod planner;
mod program;
mod recursion;
mod relation;
mod rules;
mod run;
mod store;
mod tally;

use std::time::Instant;

use rustc_hash::FxHashSet;

pub use display::Names;
pub use program::{Difference, Integer, Objective, Possible, Program, Values};
pub use rules::{FALSE, Lit, Rule, Rules, TRUE, Terms};
pub use run::out_of_range;
pub use tally::{Sum, in_steps};

use crate::diagnostic::Problem;
use crate::error::Error;
use crate::program::{Atom, PredicateId};
use crate::record::{Method, Record};
use crate::rules::{self as source, Head, Literal};
use crate::tuning::Tuning;
use crate::watch::{Ticker, Watch};
use run::{Run, Stop};
use store::Store;

/// How many steps a group of rules may take.
#[derive(Clone, Copy)]
pub struct Budget {
    pub steps: u64,
    /// Otherwise it holds only for the helpers that work backwards.
    pub is_for_all: bool,
}

/// Why there is no ground program.
pub enum Unfinished {
    /// A value overflows, or a type would have to be listed that is too wide for it.
    Refused(Problem),
    Interrupted(Error),
    /// With the predicate that the group was working backwards for, if it was.
    OverBudget(Option<PredicateId>),
}

pub fn ground(
    program: &source::Program,
    budget: Budget,
    tuning: &Tuning,
    record: &mut Record,
    watch: &Watch,
) -> Result<Program, Unfinished> {
    let mut run = Run::new(Store::new(program, tuning, record), Ticker::new(watch));
    for rules in schedule(program) {
        let served = rules[0].head.atoms().find_map(|atom| program.magic.get(&atom.predicate)).copied();
        run.budget = if served.is_some() || budget.is_for_all { budget.steps } else { u64::MAX };
        match group(&mut run, &rules) {
            Err(Stop::Refused(problem)) => return Err(Unfinished::Refused(problem)),
            Err(Stop::OverBudget) => return Err(Unfinished::OverBudget(served)),
            Err(Stop::Interrupted(error)) => return Err(Unfinished::Interrupted(*error)),
            Ok(()) | Err(Stop::Enough) => {}
        }
    }
    let atoms =
        run.store.relations.into_iter().map(|relation| Possible { rows: relation.rows, literals: relation.literals });
    Ok(Program { atoms: atoms.collect(), ..run.store.output })
}

/// The rules, in groups that each depend only on earlier ones. What the facts decide comes first. A constraint with a
/// total stands right after what it counts, unless a pass made it. The other constraints follow all rules, in their order,
/// and the objectives come last.
fn schedule(program: &source::Program) -> Vec<Vec<&source::Rule>> {
    let strata = program.strata();
    let open = program.open_predicates(&strata);
    let turn = |atom: &Atom| (open[atom.predicate.index()], strata.number(atom.predicate));
    let domains = program.rules.iter().filter(|rule| matches!(rule.head, Head::Domain(_)));
    let domains: FxHashSet<_> = domains.flat_map(|rule| rule.head.atoms()).map(|atom| atom.predicate).collect();
    let key = |rule: &source::Rule| match (rule.head.atoms().next(), &rule.head) {
        (Some(atom), _) => (turn(atom), 0),
        (None, Head::Objective(aim)) => ((true, u32::MAX), 2 + aim.level),
        _ if rule.body.iter().any(|literal| literal.total().is_some())
            && !rule.body_atoms().any(|atom| domains.contains(&atom.predicate)) =>
        {
            (rule.body_atoms().map(turn).max().unwrap_or_default(), 1)
        }
        _ => ((true, u32::MAX), 1),
    };
    let mut rules: Vec<_> = program.rules.iter().map(|rule| (key(rule), rule)).collect();
    rules.sort_by_key(|(key, _)| *key);
    rules.chunk_by(|one, other| one.0 == other.0).map(|group| group.iter().map(|(_, rule)| *rule).collect()).collect()
}

fn group(run: &mut Run<'_>, rules: &[&source::Rule]) -> Result<(), Stop> {
    let mark = |run: &mut Run<'_>, is_recursive: bool| {
        for atom in rules.iter().flat_map(|rule| rule.head.atoms()) {
            run.store.is_recursive[atom.predicate.index()] = is_recursive;
        }
    };
    mark(run, true);
    let store = &run.store;
    let is_own = |atom: &Atom| store.is_recursive[atom.predicate.index()];
    let is_recursive = rules.iter().flat_map(|rule| rule.body_atoms()).any(is_own);
    let is_decided = rules.iter().all(|rule| {
        matches!(rule.head, Head::Atom(_) | Head::Domain(_))
            && rule.body_atoms().all(|atom| store.relation(atom.predicate).open == 0)
            && !rule.body.iter().filter_map(Literal::negated_atom).any(is_own)
    });
    let first = store.output.rules.atoms + 1;
    if is_recursive {
        recursion::grow(run, rules, is_decided)?
    } else {
        mark(run, false)
    }
    if !(is_recursive && is_decided) {
        let mut clock = Instant::now();
        for rule in rules {
            let before = run.store.output.rules.len;
            run.enter(rule)?;
            let outcome = run.write(rule);
            let (now, written) = (Instant::now(), run.store.output.rules.len - before);
            run.store.record.charge(rule.origin, now - std::mem::replace(&mut clock, now), written);
            outcome?;
            if is_decided {
                run.store.record.note(Method::DecidedRule);
            }
        }
    }
    if is_recursive && !is_decided {
        run.store.output.recursive.push(first..=run.store.output.rules.atoms);
    }
    mark(run, false);
    Ok(())
}
