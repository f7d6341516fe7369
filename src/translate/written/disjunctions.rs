//! Which disjunctions have to stay. One whose alternatives share no positive loop means the same as normal rules.

use rustc_hash::FxHashSet;

use crate::asp::{Element, Head, Literal, Program, Rule, Sign};
use crate::program::dependencies::Strata;
use crate::program::{Atom, PredicateId};

/// The positive loops among the predicates of a lowered program.
pub struct Loops {
    strata: Strata,
    /// The groups that have a loop, and those of them in which it can change an atom's arguments.
    looping: FxHashSet<u32>,
    mixing: FxHashSet<u32>,
}

fn support(rule: &Rule) -> impl Iterator<Item = &Atom> {
    let positive = rule.body.iter().filter(|literal| !matches!(literal, Literal::Atom(Sign::Not | Sign::NotNot, _)));
    positive.flat_map(Literal::atoms)
}

impl Loops {
    pub fn of(program: &Program) -> Self {
        let predicates = program.vocabulary.predicates.len();
        let is_disjunctive = program.rules.iter().any(|rule| matches!(rule.head, Head::Disjunction(_)));
        let (rules, mut edges) = (if is_disjunctive { &program.rules[..] } else { &[] }, Vec::new());
        for (node, rule) in (predicates..).zip(rules) {
            edges.extend(rule.head.atoms().map(|atom| (atom.predicate.index(), node)));
            edges.extend(support(rule).map(|atom| (node, atom.predicate.index())));
        }
        let strata = Strata::new(predicates + rules.len(), edges);
        let (mut looping, mut mixing) = (FxHashSet::default(), FxHashSet::default());
        for (node, rule) in (predicates..).zip(rules) {
            let group = strata.number(PredicateId::new(node));
            let mut own = rule.head.atoms().chain(support(rule)).filter(|atom| strata.number(atom.predicate) == group);
            let Some(first) = own.next() else { continue };
            looping.insert(group);
            // A local variable stands for several values at once.
            let has_locals = rule.body.iter().flat_map(Literal::locals).any(|local| first.variables().contains(&local));
            mixing.extend((has_locals || own.any(|atom| atom.arguments != first.arguments)).then_some(group));
        }
        Self { strata, looping, mixing }
    }

    /// Whether two of the alternatives may help to derive each other.
    pub fn join(&self, elements: &[Element]) -> bool {
        let mut seen = FxHashSet::default();
        elements.iter().any(|element| {
            let group = self.strata.number(element.atom.predicate);
            self.looping.contains(&group)
                && (!seen.insert(group) || (!element.locals.is_empty() && self.mixing.contains(&group)))
        })
    }

    /// The solver splits a disjunction into one for each loop that holds two or more of its atoms. This is the most
    /// that their number can grow by. Nothing if no disjunction stays.
    pub fn extra_disjunctions(&self, program: &Program) -> Option<u64> {
        let extra = |rule: &Rule| {
            let Head::Disjunction(elements) = &rule.head else { return None };
            let looping =
                elements.iter().filter(|element| self.looping.contains(&self.strata.number(element.atom.predicate)));
            let atoms =
                looping.map(|element| program.vocabulary.combinations(&element.locals)).fold(0, u64::saturating_add);
            let instances = program.vocabulary.combinations(&Vec::from_iter(rule.variables()));
            self.join(elements).then(|| instances.saturating_mul((atoms / 2).saturating_sub(1)))
        };
        program.rules.iter().filter_map(extra).reduce(u64::saturating_add)
    }
}
