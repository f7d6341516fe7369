//! Says what a checked program means, as rules with variables. Each nested part of a statement gets a helper predicate.

mod body;
mod head;
mod normal;
mod shortcuts;
mod totals;
mod width;

use std::cell::Cell;

use rustc_hash::{FxHashMap, FxHashSet};

pub use width::too_wide;

use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId, Program, VariableId};
use crate::record::Method;
use crate::rules;
use crate::source::Span;
use crate::tuning::Tuning;

/// For some rules, by position, the atom that each derives where it would be violated.
pub type Violations = FxHashMap<usize, Atom>;

struct Translator<'a> {
    program: rules::Program,
    tuning: &'a Tuning,
    strata: Strata,
    origin: Span,
    /// The group of the predicates that the current rule derives.
    group: Option<u32>,
    /// The current rule's helpers that depend on that group.
    recursive_helpers: FxHashSet<PredicateId>,
    /// What the current rule derives instead of being violated.
    violation: Option<Atom>,
    /// Whether a total or a condition of `every` is being translated, which must stay off the rule's loop.
    is_off_loop: bool,
    has_emptied_a_count: Cell<bool>,
}

pub fn translate(checked: &Program, violations: &Violations, tuning: &Tuning) -> rules::Program {
    let (vocabulary, facts, (rules, magic, record)) =
        (checked.vocabulary.clone(), checked.facts.clone(), Default::default());
    let mut translator = Translator {
        program: rules::Program { vocabulary, facts, rules, magic, record },
        tuning,
        strata: Strata::of(checked),
        origin: Span::default(),
        group: None,
        recursive_helpers: FxHashSet::default(),
        violation: None,
        is_off_loop: false,
        has_emptied_a_count: Cell::new(false),
    };
    for (index, rule) in checked.rules.iter().enumerate() {
        if !checked.vocabulary.lack_values(&rule.variables) {
            translator.violation = violations.get(&index).cloned();
            translator.start(rule.span, translator.strata.of_rule(rule));
            translator.rule(rule);
        }
    }
    checked.objectives.iter().enumerate().for_each(|(level, objective)| translator.objective(level, objective));
    if translator.has_emptied_a_count.get() {
        translator.program.record.note(Method::EmptyCount);
    }
    translator.program
}

impl Translator<'_> {
    fn start(&mut self, origin: Span, group: Option<u32>) {
        (self.origin, self.group, self.recursive_helpers) = (origin, group, FxHashSet::default());
    }

    fn is_recursive(&self, predicate: PredicateId) -> bool {
        if self.program.is_helper(predicate) {
            self.recursive_helpers.contains(&predicate)
        } else {
            self.group == Some(self.strata.number(predicate))
        }
    }

    fn combinations(&self, variables: &[VariableId]) -> u64 {
        self.program.vocabulary.combinations(variables)
    }

    fn emit(&mut self, head: rules::Head, body: Vec<rules::Literal>) {
        let rule = rules::Rule { origin: self.origin, head, body };
        if rule.body_atoms().any(|atom| self.is_recursive(atom.predicate)) {
            let helpers =
                rule.head.atoms().map(|atom| atom.predicate).filter(|&predicate| self.program.is_helper(predicate));
            self.recursive_helpers.extend(helpers);
        }
        self.program.rules.push(rule);
    }
}
