//! Checked program to ASP: first rules that keep L's meaning, then rewrites for speed, then lowering for clingo.

mod body;
mod file;
mod head;
pub mod lower;
mod normal;
pub mod rewrite;
mod totals;
mod width;
pub mod written;

use rustc_hash::{FxHashMap, FxHashSet};

pub use file::file;
pub use width::too_wide;

use crate::asp;
use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId, Program, Rule, VariableId};
use crate::source::Span;

/// The sizes at which the translation changes its method. Tests shrink them, so that small programs take every path.
#[derive(Clone, Copy, Debug)]
pub struct Thresholds {
    /// A helper lists up to this many values of its variables rather than borrow atoms from its rule.
    pub small_listing: u64,
    /// Above this it even borrows atoms that make it recursive.
    pub large_listing: u64,
    /// A type up to this size guards variables by a predicate; a wider one by comparisons.
    pub guard_table: u64,
    /// A type of up to this many pieces is written out; another as it was defined.
    pub compact_type: usize,
    /// `every` over more values than this is done by counting; over no more, solving writes it out.
    pub counted_every: u64,
    /// An equality that filters more combinations than this becomes a join on keys.
    pub keyed_join: u64,
    /// How deep clingo may have to recurse in one arithmetic term.
    pub term_depth: usize,
    /// A body with alternatives among its comparisons becomes up to this many rules, which need no helper.
    pub split_alternatives: u64,
    /// A relation with more rows than this is sorted for the comparisons on it.
    pub sorted_index: u64,
    /// A hidden predicate that may have more atoms than this is derived on demand.
    pub on_demand: u64,
    /// Chosen values are compared pair by pair where there are no more than this.
    pub pairwise: u64,
    /// Where models are listed, up to this many shown atoms are all left to the engine.
    pub few_atoms: u64,
    /// The steps, beside a few for each fact, that working backwards gets before working forwards is tried.
    pub backward_steps: u64,
    /// Whether what can overflow has to stay with all the conditions that guard it.
    pub is_careful: bool,
    /// Whether each rule and total is to keep its shape.
    pub is_for_reading: bool,
}

impl Default for Thresholds {
    fn default() -> Self {
        Self {
            small_listing: 1000,
            large_listing: 1_000_000,
            guard_table: 10_000,
            compact_type: 16,
            counted_every: 16,
            keyed_join: 2500,
            term_depth: 100,
            split_alternatives: 8,
            sorted_index: 16,
            on_demand: 5000,
            pairwise: 4,
            few_atoms: 300,
            backward_steps: 1_000_000,
            is_careful: false,
            is_for_reading: false,
        }
    }
}

impl Thresholds {
    /// For a file that people read, in which each rule keeps its shape.
    pub fn for_reading(self) -> Self {
        Self { split_alternatives: 0, is_for_reading: true, ..self }
    }
}

/// For some rules, by position, the atom that each derives where it would be violated.
pub type Violations = FxHashMap<usize, Atom>;

pub struct Translator<'a> {
    asp: asp::Program,
    thresholds: &'a Thresholds,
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
}

impl<'a> Translator<'a> {
    pub fn run(program: &Program, thresholds: &'a Thresholds, violations: &Violations) -> asp::Program {
        let mut translator = Self {
            asp: asp::Program {
                vocabulary: program.vocabulary.clone(),
                facts: program.facts.clone(),
                rules: Vec::new(),
                record: Default::default(),
                symmetry: if program.objectives.is_empty() { None } else { program.symmetry() },
                is_careful: thresholds.is_careful,
                demands: FxHashMap::default(),
            },
            thresholds,
            strata: Strata::of(program),
            origin: Span::default(),
            group: None,
            recursive_helpers: FxHashSet::default(),
            violation: None,
            is_off_loop: false,
        };
        for (index, rule) in program.rules.iter().enumerate() {
            if !program.vocabulary.lack_values(&rule.variables) {
                translator.violation = violations.get(&index).cloned();
                translator.start(rule);
                translator.rule(rule);
            }
        }
        program.objectives.iter().enumerate().for_each(|(level, objective)| translator.objective(level, objective));
        translator.asp
    }

    fn start(&mut self, rule: &Rule) {
        (self.origin, self.group, self.recursive_helpers) =
            (rule.span, self.strata.of_rule(rule), FxHashSet::default());
    }

    fn is_recursive(&self, predicate: PredicateId) -> bool {
        if self.asp.is_helper(predicate) {
            self.recursive_helpers.contains(&predicate)
        } else {
            self.group == Some(self.strata.number(predicate))
        }
    }

    fn combinations(&self, variables: &[VariableId]) -> u64 {
        self.asp.vocabulary.combinations(variables)
    }

    fn emit(&mut self, head: asp::Head, body: Vec<asp::Literal>) {
        let rule = asp::Rule { origin: self.origin, head, body };
        if rule.body_atoms().any(|atom| self.is_recursive(atom.predicate)) {
            let helpers =
                rule.head.atoms().map(|atom| atom.predicate).filter(|&predicate| self.asp.is_helper(predicate));
            self.recursive_helpers.extend(helpers);
        }
        self.asp.rules.push(rule);
    }
}
