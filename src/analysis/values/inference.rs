//! Fills the columns, one group of predicates after another.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::columns::{Column, Columns};
use super::narrowing::Narrowing;
use super::{Outlook, Values, outline};
use crate::limits::MAX_INTEGER;
use crate::program::dependencies::Strata;
use crate::program::{Facts, Program, Rule, Set, Term, TypeId};

/// After this many times round a loop, an end of a range that still moves goes to the limit.
const EXACT_ROUNDS: usize = 2;
/// After this many, nothing is supposed of the loop.
const MOST_ROUNDS: usize = 16;

impl<'a> Values<'a> {
    pub fn infer(program: &'a Program, outlook: Outlook) -> Self {
        let mut values = Self {
            program,
            strata: Strata::of(program),
            outlook,
            columns: given_columns(program, outlook),
            derivers: vec![Vec::new(); program.facts.len()],
            unsettled: 0,
            supposed: FxHashMap::default(),
            outlines: Default::default(),
            sizes: Default::default(),
            declared: Default::default(),
            unlisted_readers: if outlook == Outlook::Open { unlisted_readers(program) } else { FxHashMap::default() },
        };
        let mut rules: Vec<_> =
            program.rules.iter().filter_map(|rule| Some((values.strata.of_rule(rule)?, rule))).collect();
        rules.sort_by_key(|(group, _)| *group);
        for group in rules.chunk_by(|one, other| one.0 == other.0) {
            values.unsettled = group[0].0;
            values.settle(&group.iter().map(|(_, rule)| *rule).collect::<Vec<_>>());
        }
        values.unsettled = u32::MAX;
        values
    }

    /// A listed variable is bounded by its type, so only unlisted ones make it worth going round a loop.
    fn settle(&mut self, rules: &[&'a Rule]) {
        if self.outlook == Outlook::Closed && rules.iter().any(|rule| self.passes_unlisted_round(rule)) {
            self.go_round_loop(rules);
        }
        for &rule in rules {
            let narrowing = self.instances(rule);
            rule.head.for_each_derived(&mut |atom, _| {
                let derivers = &mut self.derivers[atom.predicate.index()];
                if !derivers.last().is_some_and(|last| std::ptr::eq(*last, rule)) {
                    derivers.push(rule);
                }
                narrowing.iter().for_each(|narrowing| self.columns.add(atom, narrowing));
            });
        }
        self.supposed.clear();
    }

    /// The values of a rule's variables where its body holds, or nothing if it never does.
    pub fn instances(&self, rule: &Rule) -> Option<Narrowing<'a>> {
        let mut narrowing = Narrowing::new(&self.program.vocabulary);
        self.assume(&rule.body, &mut narrowing);
        Some(narrowing).filter(|narrowing| !narrowing.is_impossible())
    }

    fn passes_unlisted_round(&self, rule: &Rule) -> bool {
        let mut is_recursive = false;
        let is_unlisted = |&variable| self.program.vocabulary.type_of(variable).is_unlisted;
        if rule.variables.iter().any(is_unlisted) {
            rule.body.for_each_literal(&mut |literal| {
                is_recursive |= literal.positive_atom().is_some_and(|atom| !self.is_settled(atom.predicate));
            });
        }
        is_recursive
    }

    /// Supposes more and more of the group's columns, until the rules add nothing.
    fn go_round_loop(&mut self, rules: &[&'a Rule]) {
        for rule in rules {
            rule.head.for_each_derived(&mut |atom, _| {
                for column in (0..atom.arguments.len()).map(|position| (atom.predicate, position)) {
                    if !self.supposed.contains_key(&column) {
                        self.supposed.insert(column, Rc::new(outline::of(&self.column(column)).into_owned()));
                    }
                }
            });
        }
        for round in 0..MOST_ROUNDS {
            let mut has_grown = false;
            for rule in rules {
                let Some(narrowing) = self.instances(rule) else { continue };
                rule.head.for_each_derived(&mut |atom, _| {
                    for (position, term) in atom.arguments.iter().enumerate() {
                        let image = narrowing.image(term);
                        has_grown |=
                            self.suppose((atom.predicate, position), &outline::of(&image), round >= EXACT_ROUNDS);
                    }
                });
            }
            if !has_grown {
                return;
            }
        }
        self.supposed.clear();
    }

    /// Whether the values are new to the column.
    fn suppose(&mut self, column: Column, values: &Set, widens: bool) -> bool {
        let Some(old) = self.supposed.get_mut(&column).filter(|old| !values.is_subset(old)) else { return false };
        let beyond = match old.bounds().integers.zip(values.bounds().integers).filter(|_| widens) {
            Some((old, new)) => Set::range(
                if new.0 < old.0 { -MAX_INTEGER } else { old.0 },
                if new.1 > old.1 { MAX_INTEGER } else { old.1 },
            ),
            None => Set::default(),
        };
        *old = Rc::new(outline::of(&Set::union([&**old, values, &beyond])).into_owned());
        true
    }
}

fn given_columns(program: &Program, outlook: Outlook) -> Columns {
    let inputs = program.predicate_ids().filter(|_| outlook == Outlook::Open);
    let inputs: Vec<_> = inputs.filter_map(|id| Some((id, program.vocabulary.predicate(id).input.as_ref()?))).collect();
    let mut facts = program.facts.clone();
    inputs.iter().for_each(|(id, input)| facts[id.index()] = Arc::new(Facts::new(input.types.len())));
    let mut columns = Columns::new(facts);
    for (id, input) in inputs {
        input.types.iter().enumerate().for_each(|(position, &of_type)| columns.add_type((id, position), of_type));
    }
    columns
}

/// The unlisted types of the variables that stand in each column, alone or in a sum.
fn unlisted_readers(program: &Program) -> FxHashMap<Column, Vec<TypeId>> {
    let (vocabulary, mut readers) = (&program.vocabulary, FxHashMap::<Column, Vec<TypeId>>::default());
    program.for_each_atom(&mut |atom, _| {
        for (position, linear) in atom.arguments.iter().map(Term::linear).enumerate() {
            if let Some(linear) = linear.filter(|linear| vocabulary.type_of(linear.variable).is_unlisted) {
                let types = readers.entry((atom.predicate, position)).or_default();
                let of_type = vocabulary.variable(linear.variable).of_type;
                types.extend(Some(of_type).filter(|id| types.last() != Some(id)));
            }
        }
    });
    readers
}
