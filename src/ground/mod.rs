//! Works out the instances of a translated program's rules. What the facts decide becomes facts, and leaves no rule.

#![warn(clippy::wildcard_enum_match_arm)]

mod disjunctions;
mod exclusions;
mod frame;
mod heads;
mod objective;
mod order;
mod pairs;
mod plan;
mod planner;
mod possible;
mod recursion;
mod relation;
mod rules;
mod run;
mod store;
pub mod symmetry;
mod tally;

use std::time::Instant;

pub use objective::Objective;
pub use rules::{FALSE, Lit, Rule, Rules, TRUE};

use crate::asp::{self, Head, Literal, Sign};
use crate::diagnostic::Problem;
use crate::error::Error;
use crate::program::{PredicateId, Table};
use crate::record::{Method, Record};
use crate::source::Source;
use crate::translate::Thresholds;
use crate::watch::{Ticker, Watch};
use heads::Deferred;
use relation::Relation;
use run::{Run, Stop};
use store::Store;

/// A program without variables.
pub struct Grounded {
    /// By predicate.
    pub atoms: Vec<Possible>,
    pub rules: Rules,
    /// From the one that weighs most.
    pub objectives: Vec<Objective>,
    pub record: Record,
}

/// At least the atoms of one predicate that some model holds.
pub struct Possible {
    pub rows: Table,
    /// For each row, its atom or [`TRUE`].
    pub literals: Vec<Lit>,
}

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
    program: &asp::Program,
    budget: Budget,
    thresholds: &Thresholds,
    sources: &[Source],
    watch: &Watch,
) -> Result<Grounded, Unfinished> {
    let predicates = &program.vocabulary.predicates;
    let relation = |(index, predicate): (usize, &crate::program::Predicate)| match program.facts.get(index) {
        Some(facts) => Relation::of_facts(predicate.arity, &facts.rows),
        None => Relation::new(predicate.arity),
    };
    let store = Store {
        program,
        thresholds,
        relations: predicates.iter().enumerate().map(relation).collect(),
        is_recursive: vec![false; predicates.len()],
        is_growing: false,
        rules: Rules::default(),
        exclusions: Default::default(),
        brackets: Default::default(),
        record: Record::default(),
        memos: 0,
    };
    let (mut run, mut deferred) = (Run::new(store, Ticker::new(watch)), Deferred::default());
    for rules in schedule(program) {
        let served = rules[0].head.atoms().find_map(|atom| program.demands.get(&atom.predicate)).copied();
        run.budget = if served.is_some() || budget.is_for_all { budget.steps } else { u64::MAX };
        match group(&mut run, &rules, &mut deferred) {
            Err(Stop::Refused(problem)) => return Err(Unfinished::Refused(problem)),
            Err(Stop::OverBudget) => return Err(Unfinished::OverBudget(served)),
            Err(Stop::Interrupted(error)) => {
                watch.report(run.store.record, sources);
                return Err(Unfinished::Interrupted(*error));
            }
            Ok(()) | Err(Stop::Enough) => {}
        }
    }
    let Store { relations, rules, mut record, .. } = run.store;
    let atoms: Vec<_> = relations
        .into_iter()
        .take(predicates.len())
        .map(|relation| Possible { rows: relation.rows, literals: relation.literals })
        .collect();
    record.facts =
        atoms.iter().map(|possible| possible.literals.iter().filter(|&&literal| literal == TRUE).count()).sum();
    (record.atoms, record.rules) = (rules.atoms as usize, rules.len);
    deferred.objectives.sort_by_key(|objective| objective.level);
    Ok(Grounded { atoms, rules, objectives: deferred.objectives, record })
}

/// The rules, in groups that each depend only on earlier ones. What the facts decide comes first, and a constraint
/// with a total as early as it can, because later rules gain from knowing what it excludes.
fn schedule(program: &asp::Program) -> Vec<Vec<&asp::Rule>> {
    let strata = program.strata();
    let open = program.open_predicates(&strata);
    let turn = |atom: &crate::program::Atom| (open[atom.predicate.index()], strata.number(atom.predicate));
    let mut rules: Vec<_> = program
        .rules
        .iter()
        .map(|rule| {
            let has_total = rule.body.iter().any(|literal| matches!(literal, Literal::Count(_) | Literal::Total(_)));
            // "No two alike" becomes a total.
            let mut predicates = rule.body_atoms().map(|atom| atom.predicate);
            let has_total = has_total
                || (rule.body.len() == 3 && predicates.next() == predicates.next() && predicates.next().is_none());
            let key = match rule.head.atoms().next() {
                Some(atom) => (turn(atom), 0),
                None if has_total && matches!(rule.head, Head::Never) => {
                    (rule.body_atoms().map(turn).max().unwrap_or_default(), 1)
                }
                None => ((true, u32::MAX), if matches!(rule.head, Head::Never) { 1 } else { 2 }),
            };
            (key, rule)
        })
        .collect();
    rules.sort_by_key(|(key, _)| *key);
    rules.chunk_by(|one, other| one.0 == other.0).map(|group| group.iter().map(|(_, rule)| *rule).collect()).collect()
}

fn group(run: &mut Run<'_>, rules: &[&asp::Rule], deferred: &mut Deferred) -> Result<(), Stop> {
    let mark = |run: &mut Run<'_>, is_recursive: bool| {
        rules
            .iter()
            .flat_map(|rule| rule.head.atoms())
            .for_each(|atom| run.store.is_recursive[atom.predicate.index()] = is_recursive);
    };
    mark(run, true);
    let store = &run.store;
    let is_own = |atom: &crate::program::Atom| store.is_recursive[atom.predicate.index()];
    let is_recursive = rules.iter().flat_map(|rule| rule.body_atoms()).any(is_own);
    let is_decided = rules.iter().all(|rule| {
        matches!(rule.head, Head::Atom(_))
            && rule.body_atoms().all(|atom| store.relation(atom.predicate).open == 0)
            && !rule
                .body
                .iter()
                .any(|literal| matches!(literal, Literal::Atom(Sign::Not | Sign::NotNot, atom) if is_own(atom)))
    });
    let start = (store.rules.end(), store.rules.atoms + 1);
    if is_recursive {
        recursion::grow(run, rules, is_decided)?;
    } else {
        mark(run, false);
    }
    if !(is_recursive && is_decided) {
        let mut clock = Instant::now();
        for rule in rules {
            let before = run.store.rules.len + deferred.disjunctions.len();
            run.origin = rule.origin;
            run.tick()?;
            let outcome = run.write(rule, deferred);
            let (now, written) = (Instant::now(), run.store.rules.len + deferred.disjunctions.len() - before);
            run.store.record.charge(rule.origin, now - std::mem::replace(&mut clock, now), written);
            outcome?;
            if is_decided {
                run.store.record.note(Method::DecidedRule);
            }
        }
    }
    deferred.picks.write_forbidden(&mut run.store.rules);
    disjunctions::write(std::mem::take(&mut deferred.disjunctions), is_recursive.then_some(start), &mut run.store);
    mark(run, false);
    Ok(())
}
