//! Works out the predicates that the facts decide: those with no choice and no loop through `not` beneath them.
//! They are the same in every model, and their rules never reach the grounder.

mod plan;
pub mod relation;
mod run;

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use crate::asp::{Head, Literal, Program, Rule, Sign};
use crate::error::Error;
use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId, Table};
use crate::translate::tally;
use crate::value::Value;
use crate::watch::{Ticker, Watch};
use plan::Plan;
use relation::Relation;
use run::Run;

/// Planning costs the square of these, so larger rules are left to the grounder.
const MOST_VARIABLES: usize = 256;
const MOST_RECURSIVE_ATOMS: usize = 16;

/// Removes the rules of the decided predicates, and returns all atoms of each.
pub fn decide(program: &mut Program, watch: &Watch) -> Result<Vec<Option<Table>>, Error> {
    let strata = program.strata();
    let group_of = |rule: &Rule| rule.head.atoms().next().map(|atom| strata.number(atom.predicate));
    let mut rules: Vec<_> = program.rules.iter().filter_map(|rule| Some((group_of(rule)?, rule))).collect();
    rules.sort_by_key(|(group, _)| *group);

    let mut relations: Vec<_> =
        program.vocabulary.predicates.iter().map(|predicate| Relation::new(predicate.arity)).collect();
    for (relation, facts) in relations.iter_mut().zip(&program.facts) {
        facts.rows.rows().for_each(|row| _ = relation.insert(row));
    }
    let mut is_open = vec![false; relations.len()];
    let mut evaluator = Evaluator { program, strata: &strata, relations, ticker: Ticker::new(watch) };
    for group in rules.chunk_by(|one, other| one.0 == other.0) {
        if group.iter().all(|(number, rule)| is_decidable(rule, *number, &strata, &is_open)) {
            evaluator.group(group)?;
        } else {
            group
                .iter()
                .flat_map(|(_, rule)| rule.head.atoms())
                .for_each(|atom| is_open[atom.predicate.index()] = true);
        }
    }
    let tables = evaluator
        .relations
        .into_iter()
        .zip(&is_open)
        .map(|(relation, &open)| (!open).then_some(relation.rows))
        .collect();
    program.rules.retain(|rule| rule.head.atoms().next().is_none_or(|atom| is_open[atom.predicate.index()]));
    Ok(tables)
}

fn is_decidable(rule: &Rule, group: u32, strata: &Strata, is_open: &[bool]) -> bool {
    let is_recursive = |atom: &Atom| strata.number(atom.predicate) == group;
    let is_monotone = |literal: &Literal| match literal {
        Literal::Atom(Sign::Positive, _) | Literal::Compare(..) | Literal::Member(..) => true,
        Literal::Atom(..) | Literal::Every(_) => !literal.atoms().any(is_recursive),
        Literal::Count(_) | Literal::Kind(..) | Literal::IntegerIf(..) => false,
    };
    let is_small = || {
        rule.variables().len() <= MOST_VARIABLES
            && rule.body_atoms().filter(|atom| is_recursive(atom)).count() <= MOST_RECURSIVE_ATOMS
    };
    matches!(rule.head, Head::Atom(_))
        && rule.body_atoms().all(|atom| !is_open[atom.predicate.index()])
        && rule.body.iter().all(is_monotone)
        && (is_ground(rule) || is_small())
}

/// Whether the rule is made of atoms without variables.
pub fn is_ground(rule: &Rule) -> bool {
    let has_values = |atom: &Atom| atom.arguments.iter().all(|term| term.value().is_some());
    !matches!(rule.head, Head::Members(..))
        && rule.head.atoms().all(has_values)
        && rule.body.iter().all(|literal| matches!(literal, Literal::Atom(_, atom) if has_values(atom)))
}

/// The arguments of an atom without variables.
pub fn row_of(atom: &Atom) -> Vec<Value> {
    atom.arguments.iter().filter_map(|term| term.value().cloned()).collect()
}

struct Evaluator<'a> {
    program: &'a Program,
    strata: &'a Strata,
    relations: Vec<Relation>,
    ticker: Ticker<'a>,
}

/// What a predicate's new rows set going.
#[derive(Default)]
struct Triggers<'a> {
    plans: Vec<Plan<'a>>,
    /// Ground rules, each with the position of the atom that it waits for.
    waiting: FxHashMap<Vec<Value>, Vec<(&'a Rule, usize)>>,
    /// How many rows have been through here.
    seen: usize,
}

/// The recursive part of one group.
#[derive(Default)]
struct Agenda<'a> {
    triggers: FxHashMap<PredicateId, Triggers<'a>>,
    grown: VecDeque<PredicateId>,
}

impl<'a> Evaluator<'a> {
    fn group(&mut self, rules: &[(u32, &'a Rule)]) -> Result<(), Error> {
        let mut agenda = Agenda::default();
        for &(group, rule) in rules {
            let (strata, Head::Atom(head)) = (self.strata, &rule.head) else { continue };
            self.ticker.tick()?;
            if is_ground(rule) {
                self.resume(rule, 0, &mut agenda);
                continue;
            }
            let is_growing = |predicate: PredicateId| strata.number(predicate) == group;
            let recursive = rule
                .body
                .iter()
                .enumerate()
                .filter_map(|(position, literal)| Some((position, literal.positive_atom()?.predicate)));
            let recursive: Vec<_> = recursive.filter(|(_, predicate)| is_growing(*predicate)).collect();
            tally(if recursive.is_empty() { "decided rule" } else { "decided recursion" });
            for &(position, predicate) in &recursive {
                let plan = Plan::new(rule, head, Some(position), self.program, &mut self.relations, &is_growing);
                agenda.triggers.entry(predicate).or_default().plans.push(plan);
                agenda.grown.push_back(predicate);
            }
            if recursive.is_empty() {
                let plan = Plan::new(rule, head, None, self.program, &mut self.relations, &is_growing);
                let derived = Run::derive(&plan, &self.relations, None, &mut self.ticker)?;
                self.add(head.predicate, derived, &mut agenda.grown);
            }
        }
        while let Some(predicate) = agenda.grown.pop_front() {
            self.propagate(predicate, &mut agenda)?;
        }
        Ok(())
    }

    fn propagate(&mut self, predicate: PredicateId, agenda: &mut Agenda<'a>) -> Result<(), Error> {
        let Some(triggers) = agenda.triggers.get_mut(&predicate) else { return Ok(()) };
        let news = triggers.seen..self.relations[predicate.index()].rows.len();
        triggers.seen = news.end;
        for plan in triggers.plans.iter().filter(|_| !news.is_empty()) {
            let derived = Run::derive(plan, &self.relations, Some((predicate, news.clone())), &mut self.ticker)?;
            self.add(plan.head.predicate, derived, &mut agenda.grown);
        }
        if !triggers.waiting.is_empty() {
            let rows = &self.relations[predicate.index()].rows;
            let woken: Vec<_> = news.filter_map(|row| triggers.waiting.remove(rows.row(row))).flatten().collect();
            woken.into_iter().for_each(|(rule, position)| self.resume(rule, position, agenda));
        }
        Ok(())
    }

    fn add(&mut self, predicate: PredicateId, derived: Relation, grown: &mut VecDeque<PredicateId>) {
        if !derived.rows.is_empty() {
            derived.rows.rows().for_each(|row| _ = self.relations[predicate.index()].insert(row));
            grown.push_back(predicate);
        }
    }

    /// Goes on through a ground rule's body, until it fails, has to wait for an atom, or derives its head.
    fn resume(&mut self, rule: &'a Rule, from: usize, agenda: &mut Agenda<'a>) {
        let Head::Atom(head) = &rule.head else { return };
        for (position, literal) in rule.body.iter().enumerate().skip(from) {
            let Literal::Atom(sign, atom) = literal else { return };
            let row = row_of(atom);
            if self.relations[atom.predicate.index()].contains(&row) == (*sign == Sign::Not) {
                if self.strata.number(atom.predicate) == self.strata.number(head.predicate) {
                    agenda
                        .triggers
                        .entry(atom.predicate)
                        .or_default()
                        .waiting
                        .entry(row)
                        .or_default()
                        .push((rule, position));
                }
                return;
            }
        }
        if self.relations[head.predicate.index()].insert(&row_of(head)) && !agenda.triggers.is_empty() {
            agenda.grown.push_back(head.predicate);
        }
    }
}
