//! Orders a body's literals into nested loops, each as narrow as can be.

use super::relation::Relation;
use crate::asp::{Literal, Program, Rule, Variables};
use crate::binding::Provision;
use crate::program::{self, Atom, Linear, PredicateId, Set, Term, VariableId};
use crate::value::Name;

/// The size assumed for a relation that is still growing.
const GROWING_SIZE: usize = 1000;

/// Its variables are numbered from 0, and are the slots that hold their values.
pub struct Plan<'a> {
    pub head: Atom,
    /// Each slot's type, unless it needs no check.
    pub types: Vec<Option<&'a Set>>,
    pub sets: &'a program::Vocabulary,
    pub first_tests: Vec<Literal>,
    pub steps: Vec<Step<'a>>,
    /// From this step on the head is known, so one way through is enough.
    pub settled: usize,
}

pub struct Step<'a> {
    pub source: Source<'a>,
    /// What can be tested once this step has given its variables values.
    pub tests: Vec<Literal>,
}

pub enum Source<'a> {
    /// The rows that are new in this round.
    News(Vec<Pattern>),
    /// The rows of a predicate; with an index, those that have the key.
    Rows(PredicateId, Option<(usize, Vec<Term>)>, Vec<Pattern>),
    Members(VariableId, &'a Set),
    Equal(Pattern, Term),
}

pub enum Pattern {
    Anything,
    Known(Term),
    Bind(VariableId),
    Solve(Linear),
    Function(Name, Vec<Pattern>),
}

struct Planner<'a, 'b> {
    relations: &'b mut [Relation],
    is_growing: &'b dyn Fn(PredicateId) -> bool,
    /// The literals that have no step yet, with their variables.
    pending: Vec<(Literal, Variables)>,
    bound: Vec<bool>,
    /// The variables that no atom provides, each with the values to try.
    listed: Vec<(VariableId, &'a Set)>,
}

impl<'a> Plan<'a> {
    /// With `news`, the literal at that position reads only the new rows, and comes first.
    pub fn new(
        rule: &Rule,
        head: &Atom,
        news: Option<usize>,
        program: &'a Program,
        relations: &mut [Relation],
        is_growing: &dyn Fn(PredicateId) -> bool,
    ) -> Self {
        let vocabulary = &program.vocabulary;
        let globals = rule.variables();
        let mut slots = globals.clone();
        slots.extend(rule.elements().flat_map(|element| &element.locals));
        let slot = |variable: VariableId| VariableId::new(slots.get_index_of(&variable).unwrap_or_default());
        let cost = |variable: VariableId| {
            if program.is_stand_in(variable) { u64::MAX } else { vocabulary.values(variable).len() }
        };
        let unprovided = Provision::of(&rule.body).complete(&globals, cost);
        let mut listed: Vec<_> =
            unprovided.into_iter().map(|variable| (slot(variable), vocabulary.values(variable))).collect();
        for literal in &rule.body {
            if let Literal::Member(variable, of_type) = literal {
                listed.push((slot(*variable), &vocabulary.types[of_type.index()].members));
            }
        }
        let pending = rule
            .body
            .iter()
            .map(|literal| literal.renamed(&slot))
            .map(|literal| (literal.clone(), literal.variables()));
        let mut planner =
            Planner { relations, is_growing, pending: pending.collect(), bound: vec![false; slots.len()], listed };

        let arguments = head.arguments.iter().map(|term| term.substituted(&|variable| Term::Variable(slot(variable))));
        let head = Atom { predicate: head.predicate, arguments: arguments.collect() };
        let mut source = news.map(|position| Source::News(planner.patterns(position, &[])));
        let first_tests = if source.is_some() { Vec::new() } else { planner.tests() };
        let (mut steps, mut settled) = (Vec::new(), 0);
        let mut head_is_known = head.variables().is_empty() && source.is_none();
        while let Some(source) = source.take().or_else(|| planner.next_source(steps.is_empty())) {
            steps.push(Step { source, tests: planner.tests() });
            if !head_is_known {
                (settled, head_is_known) = (steps.len(), head.arguments.iter().all(|term| planner.knows(term)));
            }
        }
        let types = slots.iter().map(|&variable| (!program.is_stand_in(variable)).then(|| vocabulary.values(variable)));
        Self { head, types: types.collect(), sets: vocabulary, first_tests, steps, settled }
    }
}

impl<'a> Planner<'a, '_> {
    fn knows(&self, term: &Term) -> bool {
        let mut known = true;
        term.for_each_variable(&mut |variable| known &= self.bound[variable.index()]);
        known
    }

    fn tests(&mut self) -> Vec<Literal> {
        let bound = &self.bound;
        let ready =
            self.pending.extract_if(.., |(_, variables)| variables.iter().all(|variable| bound[variable.index()]));
        let mut tests: Vec<_> = ready.map(|(literal, _)| literal).collect();
        tests.sort_by_key(|literal| (matches!(literal, Literal::Every(_)), matches!(literal, Literal::Atom(..))));
        tests
    }

    fn next_source(&mut self, is_first: bool) -> Option<Source<'a>> {
        if let Some((position, pattern, value)) = self.solvable_equality() {
            self.pending.remove(position);
            return Some(Source::Equal(self.pattern(&pattern), value));
        }
        let atoms = self
            .pending
            .iter()
            .enumerate()
            .filter_map(|(position, (literal, _))| Some((position, self.estimate(literal)?)));
        let atom = atoms.min_by(|(_, one), (_, other)| one.partial_cmp(other).unwrap_or(std::cmp::Ordering::Equal));
        let open = self.listed.iter().copied().filter(|(variable, _)| !self.bound[variable.index()]);
        let listed = open.min_by_key(|(_, members)| members.len());
        match (atom, listed) {
            // Listing early pays only where the other choice is a cross product with more rows.
            (Some((position, (apart, rows))), _)
                if !apart || is_first || listed.is_none_or(|(_, set)| rows <= set.len() as f64) =>
            {
                self.rows(position)
            }
            (_, listed) => listed.map(|(variable, members)| {
                self.bound[variable.index()] = true;
                Source::Members(variable, members)
            }),
        }
    }

    fn solvable_equality(&self) -> Option<(usize, Term, Term)> {
        self.pending.iter().enumerate().find_map(|(position, (literal, _))| {
            let Literal::Compare(left, program::Relation::Equal, right) = literal else { return None };
            let (pattern, value) = [(left, right), (right, left)]
                .into_iter()
                .find(|(pattern, value)| pattern.is_pattern() && self.knows(value))?;
            Some((position, pattern.clone(), value.clone()))
        })
    }

    /// For an atom that gives some variable a value: whether it is apart from all that is known, and its likely rows.
    fn estimate(&self, literal: &Literal) -> Option<(bool, f64)> {
        let atom = literal.positive_atom()?;
        let mut binds = false;
        atom.arguments
            .iter()
            .for_each(|term| term.for_each_solvable(&mut |variable| binds |= !self.bound[variable.index()]));
        let rows = self.relations[atom.predicate.index()].rows.len();
        let rows = if (self.is_growing)(atom.predicate) { rows.max(GROWING_SIZE) } else { rows };
        let open = atom.arguments.iter().filter(|term| !self.knows(term)).count();
        let apart = !atom.arguments.iter().any(|term| term.value().is_none() && self.knows(term));
        binds.then(|| (apart && rows > 1, (rows as f64).powf(open as f64 / atom.arguments.len() as f64)))
    }

    fn rows(&mut self, position: usize) -> Option<Source<'a>> {
        let atom = self.pending[position].0.positive_atom()?.clone();
        let columns: Vec<_> = (0..atom.arguments.len()).filter(|&column| self.knows(&atom.arguments[column])).collect();
        let key = columns.iter().map(|&column| atom.arguments[column].clone()).collect();
        let patterns = self.patterns(position, &columns);
        let index = (!columns.is_empty()).then(|| (self.relations[atom.predicate.index()].index_on(columns), key));
        Some(Source::Rows(atom.predicate, index, patterns))
    }

    /// An atom with a term that cannot be solved stays pending, and is tested in full later.
    fn patterns(&mut self, position: usize, keyed: &[usize]) -> Vec<Pattern> {
        let arguments = self.pending[position].0.positive_atom().map(|atom| atom.arguments.clone()).unwrap_or_default();
        if arguments.iter().all(|term| term.is_pattern() || self.knows(term)) {
            self.pending.remove(position);
        }
        let pattern = |(column, term): (usize, &Term)| {
            if keyed.contains(&column) { Pattern::Anything } else { self.pattern(term) }
        };
        arguments.iter().enumerate().map(pattern).collect()
    }

    fn pattern(&mut self, term: &Term) -> Pattern {
        match (term, term.linear()) {
            _ if self.knows(term) => Pattern::Known(term.clone()),
            (Term::Function(name, arguments), _) => {
                Pattern::Function(name.clone(), arguments.iter().map(|term| self.pattern(term)).collect())
            }
            (_, Some(linear)) => {
                self.bound[linear.variable.index()] = true;
                if term.is_arithmetic() { Pattern::Solve(linear) } else { Pattern::Bind(linear.variable) }
            }
            (_, None) => Pattern::Anything,
        }
    }
}
