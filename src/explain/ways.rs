//! The ways in which a program's rules can make an atom true.

use rustc_hash::FxHashMap;

use super::goal::Goal;
use super::worlds::Lens;
use crate::program::dependencies::Strata;
use crate::program::{Atom, Formula, Head, PredicateId, Program, Quantifier, Rule, Term, VariableId};
use crate::value::Value;

/// A rule's head, and the conditions under which it is defined.
pub type DefinedHead = (Head, Formula);

pub fn defined_heads(program: &Program) -> Vec<DefinedHead> {
    let defined = program.rules.iter().map(|rule| rule.defined_head(&program.vocabulary));
    defined.map(|(head, conditions)| (head, Formula::And(conditions))).collect()
}

/// From the most telling reason to the least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Force {
    Derives,
    Maybe,
    /// It stands under `or` or `some` in a head.
    Alternative,
}

/// What a rule asks for before one place in its head counts.
#[derive(Clone)]
pub struct Way<'a> {
    pub rule: &'a Rule,
    pub head: &'a Head,
    pub force: Force,
    /// The variables of the head's quantifiers around that place.
    pub quantified: Vec<VariableId>,
    /// That its terms are defined. The user did not write these.
    pub given: Vec<Goal<'a>>,
    /// What the rest of the head tests.
    pub tests: Vec<Goal<'a>>,
    /// The parts of the head that are chosen along with it.
    pub branch: Vec<Goal<'a>>,
}

impl Way<'_> {
    pub fn variables(&self) -> Vec<VariableId> {
        [&self.rule.variables[..], &self.quantified].concat()
    }
}

pub struct Book<'a> {
    pub program: &'a Program,
    pub heads: &'a [DefinedHead],
    pub strata: Strata,
    ways: Vec<(&'a Atom, Way<'a>)>,
    by_predicate: FxHashMap<PredicateId, Heads<'a>>,
}

#[derive(Default)]
struct Heads<'a> {
    ground: FxHashMap<&'a [Term], Vec<usize>>,
    general: Vec<usize>,
}

impl<'a> Book<'a> {
    pub fn new(program: &'a Program, heads: &'a [DefinedHead]) -> Self {
        let mut book =
            Self { program, heads, strata: Strata::of(program), ways: Vec::new(), by_predicate: FxHashMap::default() };
        for (rule, (head, defined)) in program.rules.iter().zip(heads) {
            let given = vec![Goal::new(defined, Lens::Model)];
            let way = Way {
                rule,
                head,
                force: Force::Derives,
                quantified: Vec::new(),
                given,
                tests: Vec::new(),
                branch: Vec::new(),
            };
            match head {
                _ if program.vocabulary.lack_values(&rule.variables) => {}
                Head::Sentence(sentence) => book.descend(sentence, way),
                Head::Maybe(atom, _) => book.add(atom, Way { force: Force::Maybe, ..way }),
                Head::Count(_) | Head::Require(_) => {}
            }
        }
        book
    }

    fn descend(&mut self, sentence: &'a Formula, mut way: Way<'a>) {
        let (deriving, testing): (Vec<_>, Vec<_>) = sentence.parts().iter().partition(|part| part.has_positive());
        let goals = testing.into_iter().map(|part| Goal::new(part, Lens::Model));
        let conditions: Vec<_> = match sentence {
            Formula::Literal(literal) => {
                return literal.positive_atom().into_iter().for_each(|atom| self.add(atom, way.clone()));
            }
            Formula::Not(_) => return,
            Formula::Quantified(_, variables, _) if self.program.vocabulary.lack_values(variables) => return,
            Formula::Quantified(quantifier, variables, _) => {
                if way.force == Force::Alternative {
                    way.branch.extend((*quantifier == Quantifier::Every).then(|| Goal::new(sentence, Lens::Model)));
                }
                way.quantified.extend(variables);
                way.force = if *quantifier == Quantifier::Some { Force::Alternative } else { way.force };
                Vec::new()
            }
            Formula::And(_) if way.force == Force::Derives => Vec::new(),
            Formula::And(_) => {
                way.branch.push(Goal::new(sentence, Lens::Model));
                goals.collect()
            }
            Formula::Or(_) => {
                way.force = if deriving.len() > 1 { Force::Alternative } else { way.force };
                goals.map(Goal::opposite).collect()
            }
        };
        for goal in conditions {
            let mut has_atoms = false;
            goal.formula.for_each_literal(&mut |literal| has_atoms |= literal.atom().is_some());
            if has_atoms { &mut way.tests } else { &mut way.given }.push(goal);
        }
        deriving.into_iter().for_each(|part| self.descend(part, way.clone()));
    }

    fn add(&mut self, atom: &'a Atom, way: Way<'a>) {
        let heads = self.by_predicate.entry(atom.predicate).or_default();
        let is_ground = atom.arguments.iter().all(|term| term.value().is_some());
        if is_ground { heads.ground.entry(&atom.arguments).or_default() } else { &mut heads.general }
            .push(self.ways.len());
        self.ways.push((atom, way));
    }

    /// The heads that may match an atom, in the order of the text.
    pub fn ways_to(&self, predicate: PredicateId, row: &[Value]) -> Vec<&(&'a Atom, Way<'a>)> {
        let Some(heads) = self.by_predicate.get(&predicate) else { return Vec::new() };
        let terms: Vec<_> = row.iter().cloned().map(Term::Value).collect();
        let mut found: Vec<_> = heads.ground.get(&terms[..]).into_iter().flatten().chain(&heads.general).collect();
        found.sort_unstable();
        found.into_iter().map(|&index| &self.ways[index]).collect()
    }

    /// Whether anything but facts can make the predicate true.
    pub fn has_rules(&self, predicate: PredicateId) -> bool {
        self.by_predicate.contains_key(&predicate)
    }

    pub fn chosen_predicates(&self) -> impl Iterator<Item = PredicateId> {
        self.ways.iter().filter(|(_, way)| way.force != Force::Derives).map(|(atom, _)| atom.predicate)
    }
}
