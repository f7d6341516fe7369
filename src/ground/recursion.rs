//! Semi-naive evaluation: finds the atoms of a recursive stratum, by following each new row to what it sets going.

use std::collections::VecDeque;
use std::time::Instant;

use rustc_hash::FxHashMap;

use super::frame::Row;
use super::heads::{Planned, is_ground};
use super::run::{Run, Stop, out_of_range};
use crate::program::{Atom, PredicateId, VariableId};
use crate::record::Method;
use crate::rules::{self, Literal};

/// A rule with more recursive atoms is run in full each round, since each would take a plan of its own.
const MOST_RECURSIVE_ATOMS: usize = 16;

/// Rows are numbered in 32 bits.
const MOST_ROWS: usize = u32::MAX as usize / 2;

/// What a predicate's new rows set going.
#[derive(Default)]
struct Triggers<'r> {
    /// The plans that read all new rows.
    general: Vec<usize>,
    /// The plans whose atom has values in some columns, by those columns and values.
    particular: FxHashMap<Vec<usize>, FxHashMap<Row, Vec<usize>>>,
    /// Ground rules, each with the position of the atom that it waits for.
    waiting: FxHashMap<Row, Vec<(&'r rules::Rule, usize)>>,
    /// How many rows have been through here.
    seen: usize,
    is_queued: bool,
}

struct Growth<'g, 'r, 'a> {
    run: &'g mut Run<'a>,
    is_decided: bool,
    plans: Vec<(&'r rules::Rule, Planned<'r>)>,
    triggers: FxHashMap<PredicateId, Triggers<'r>>,
    grown: VecDeque<PredicateId>,
}

/// Adds all atoms that the rules may derive: as facts, if the facts decide them.
pub fn grow(run: &mut Run<'_>, rules: &[&rules::Rule], is_decided: bool) -> Result<(), Stop> {
    run.store.is_growing = true;
    run.store.record.note(if is_decided { Method::DecidedRecursion } else { Method::OpenRecursion });
    let mut growth =
        Growth { run, is_decided, plans: Vec::new(), triggers: FxHashMap::default(), grown: VecDeque::new() };
    rules.iter().try_for_each(|rule| growth.start(rule))?;
    rules.iter().for_each(|rule| growth.note_heads(rule));
    while let Some(predicate) = growth.grown.pop_front() {
        growth.propagate(predicate)?;
    }
    run.store.is_growing = false;
    run.memos.clear();
    Ok(())
}

impl<'r> Growth<'_, 'r, '_> {
    fn start(&mut self, rule: &'r rules::Rule) -> Result<(), Stop> {
        self.run.enter(rule)?;
        if is_ground(rule) {
            return self.resume(rule, 0);
        }
        let store = &self.run.store;
        let supports = |literal: &Literal| literal.positive_atom().is_some_and(|atom| store.grows(atom.predicate));
        let nested = rule.body.iter().flat_map(|literal| opened(literal, store.program.vocabulary.variables.len()));
        let bodies = std::iter::once(Vec::new())
            .chain(nested)
            .map(|inner| (if inner.is_empty() { 0 } else { rule.body.len() }, [&rule.body[..], &inner].concat()));
        let bodies: Vec<_> = bodies.collect();
        let readers =
            bodies.iter().flat_map(|(start, body)| (*start..body.len()).map(move |position| (body, position)));
        let readers: Vec<_> = readers.filter(|(body, position)| supports(&body[*position])).collect();
        let runs_in_full = readers.len() > MOST_RECURSIVE_ATOMS;
        let waits = |literal: &Literal| {
            let needs_row =
                |total: &rules::Total| total.summands.iter().all(|summand| summand.condition.iter().any(supports));
            supports(literal)
                || matches!(literal, Literal::Total(total) if needs_row(total) && total.fails_over_nothing(&store.program.vocabulary))
        };
        if runs_in_full || !rule.body.iter().any(waits) {
            let plan = self.add_plan(rule, &rule.body, None)?;
            self.run_plan(plan)?;
            if runs_in_full {
                for atom in readers.iter().filter_map(|(body, position)| body[*position].positive_atom()) {
                    let general = &mut self.triggers.entry(atom.predicate).or_default().general;
                    if general.last() != Some(&plan) {
                        general.push(plan);
                    }
                }
                return Ok(());
            }
            self.plans.pop();
        }
        for (body, position) in readers {
            let plan = self.add_plan(rule, body, Some(position))?;
            if let Some(atom) = body[position].positive_atom() {
                self.listen(atom, plan);
            }
        }
        Ok(())
    }

    fn add_plan(&mut self, rule: &'r rules::Rule, body: &[Literal], delta: Option<usize>) -> Result<usize, Stop> {
        self.plans.push((rule, self.run.plan(&rule.head, body, delta)?));
        Ok(self.plans.len() - 1)
    }

    fn listen(&mut self, atom: &Atom, plan: usize) {
        let given =
            atom.arguments.iter().enumerate().filter_map(|(column, term)| Some((column, term.value()?.clone())));
        let (columns, values): (Vec<_>, Row) = given.unzip();
        let triggers = self.triggers.entry(atom.predicate).or_default();
        if columns.is_empty() {
            &mut triggers.general
        } else {
            triggers.particular.entry(columns).or_default().entry(values).or_default()
        }
        .push(plan);
    }

    fn run_plan(&mut self, plan: usize) -> Result<(), Stop> {
        let ((rule, planned), start) = (&self.plans[plan], Instant::now());
        self.run.enter(rule)?;
        self.run.run(planned, self.is_decided)?;
        self.run.store.record.charge(rule.origin, start.elapsed(), 0);
        self.note_heads(self.plans[plan].0);
        Ok(())
    }

    fn note_heads(&mut self, rule: &rules::Rule) {
        for atom in rule.head.atoms() {
            let rows = self.run.store.relation(atom.predicate).len();
            if let Some(triggers) =
                self.triggers.get_mut(&atom.predicate).filter(|triggers| triggers.seen < rows && !triggers.is_queued)
            {
                triggers.is_queued = true;
                self.grown.push_back(atom.predicate);
            }
        }
    }

    fn propagate(&mut self, predicate: PredicateId) -> Result<(), Stop> {
        let (Some(triggers), rows) = (self.triggers.get_mut(&predicate), &self.run.store.relation(predicate).rows)
        else {
            return Ok(());
        };
        if rows.len() > MOST_ROWS {
            return Err(out_of_range(self.run.origin, "a value that grows round a loop", "may get").into());
        }
        let delta = triggers.seen..rows.len();
        (triggers.seen, triggers.is_queued) = (delta.end, false);
        let mut due: Vec<_> = triggers.general.iter().map(|&plan| (plan, delta.clone())).collect();
        for (columns, plans) in &triggers.particular {
            for row in delta.clone() {
                let key: Row = columns.iter().map(|&column| rows.row(row)[column].clone()).collect();
                due.extend(plans.get(&key).into_iter().flatten().map(|&plan| (plan, row..row + 1)));
            }
        }
        let is_awaited = !triggers.waiting.is_empty();
        let woken: Vec<_> = delta
            .take_while(|_| is_awaited)
            .filter_map(|row| triggers.waiting.remove(rows.row(row)))
            .flatten()
            .collect();
        for (plan, delta) in due {
            self.run.delta = delta;
            self.run_plan(plan)?;
        }
        woken.into_iter().try_for_each(|(rule, position)| self.resume(rule, position))
    }

    /// Goes on through a ground rule's body, until it fails, has to wait for an atom, or derives its head.
    fn resume(&mut self, rule: &'r rules::Rule, from: usize) -> Result<(), Stop> {
        let unmet = self.run.first_unmet(rule, from);
        self.run.body.clear();
        let Some(position) = unmet else {
            self.run.conclude(&rule.head, &[], self.is_decided)?;
            self.note_heads(rule);
            return Ok(());
        };
        if let Some(atom) = rule.body[position].positive_atom().filter(|atom| self.run.store.grows(atom.predicate)) {
            let row = self.run.frame.row(&atom.arguments).unwrap_or_default();
            self.triggers.entry(atom.predicate).or_default().waiting.entry(row).or_default().push((rule, position));
        }
        Ok(())
    }
}

/// The conditions inside an `every` or a total, over copies of its local variables. A new row for one of them
/// picks the instances of the rule that it can bear on.
fn opened(literal: &Literal, variables: usize) -> Vec<Vec<Literal>> {
    let copied = |conditions: &[Literal], locals: &[VariableId]| {
        let copy = |variable: VariableId| {
            if locals.contains(&variable) { VariableId::new(variable.index() + variables) } else { variable }
        };
        conditions.iter().map(|condition| condition.renamed(&copy)).collect::<Vec<_>>()
    };
    let bodies = match literal {
        Literal::Every(element) => vec![copied(
            &[&element.condition[..], &[Literal::positive(element.atom.clone())]].concat(),
            &element.locals,
        )],
        Literal::Total(total) => {
            total.summands.iter().map(|summand| copied(&summand.condition, &summand.locals)).collect()
        }
        Literal::Atom(..) | Literal::Compare(..) | Literal::Member(..) | Literal::Difference(_) => Vec::new(),
    };
    bodies.into_iter().filter(|body| !body.is_empty()).collect()
}
