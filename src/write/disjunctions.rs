//! Shifting: a disjunction that is head-cycle-free, so that no two alternatives share a positive loop, means the same as
//! normal rules. The file has to judge that by predicate; `encode::shift` judges it by ground atom.

use rustc_hash::FxHashSet;

use super::gringo::{Element, Head, Literal, Program, Rule};
use crate::analysis::loops::{FEW_ALTERNATIVES, components, padding};
use crate::program::Atom;
use crate::program::dependencies::Strata;
use crate::rules::Sign;

/// The positive loops among the predicates of a lowered program.
pub struct Loops {
    strata: Strata,
    /// The groups that have a loop, and those of them in which it can change an atom's arguments.
    looping: FxHashSet<u32>,
    mixing: FxHashSet<u32>,
}

fn support(rule: &Rule) -> impl Iterator<Item = &Atom> {
    let positive = rule.body.iter().filter(|literal| !matches!(literal, Literal::Atom(Sign::Not | Sign::NotNot, _)));
    positive.flat_map(Literal::flattened).filter_map(Literal::atom)
}

impl Loops {
    pub fn of(program: &Program) -> Self {
        let predicates = program.vocabulary.predicates.len();
        let is_disjunctive = program.rules.iter().any(|rule| matches!(rule.head, Head::Disjunction(_)));
        let (rules, node) =
            (if is_disjunctive { &program.rules[..] } else { &[] }, |atom: &Atom| atom.predicate.index());
        let strata =
            components(predicates, rules.iter().map(|rule| (rule.head_atoms().map(node), support(rule).map(node))));
        let (mut looping, mut mixing) = (FxHashSet::default(), FxHashSet::default());
        for (node, rule) in (predicates..).zip(rules) {
            let group = strata.of_node(node);
            let mut own = rule.head_atoms().chain(support(rule)).filter(|atom| strata.number(atom.predicate) == group);
            let Some(first) = own.next() else { continue };
            looping.insert(group);
            // A local variable stands for several values at once.
            let has_local = |locals: &[_]| first.variables().iter().any(|variable| locals.contains(variable));
            let has_locals = rule.body.iter().any(|literal| match literal {
                Literal::Every(element) => has_local(&element.locals),
                Literal::Total(total) => total.summands.iter().any(|summand| has_local(&summand.locals)),
                _ => false,
            });
            if has_locals || own.any(|atom| atom.arguments != first.arguments) {
                mixing.insert(group);
            }
        }
        Self { strata, looping, mixing }
    }

    /// Whether two of the alternatives may help to derive each other.
    fn join(&self, elements: &[Element]) -> bool {
        let mut seen = FxHashSet::default();
        elements.iter().any(|element| {
            let group = self.strata.number(element.atom.predicate);
            self.looping.contains(&group)
                && (!seen.insert(group) || (!element.locals.is_empty() && self.mixing.contains(&group)))
        })
    }

    /// How many idle disjunctions the solver may need. Nothing if no disjunction stays.
    pub fn idle_disjunctions(&self, program: &Program) -> Option<u64> {
        let extra = |rule: &Rule| {
            let Head::Disjunction(elements) = &rule.head else { return None };
            let looping =
                elements.iter().filter(|element| self.looping.contains(&self.strata.number(element.atom.predicate)));
            let atoms =
                looping.map(|element| program.vocabulary.combinations(&element.locals)).fold(0, u64::saturating_add);
            let instances = program.vocabulary.combinations(&Vec::from_iter(rule.variables.iter().copied()));
            self.join(elements).then(|| instances.saturating_mul(padding(atoms)))
        };
        program.rules.iter().filter_map(extra).reduce(u64::saturating_add)
    }

    /// Normal rules for a disjunction, if it need not stay: an alternative is derived where no other holds.
    pub fn shifted(&self, rule: &Rule) -> Option<Vec<Rule>> {
        let Head::Disjunction(elements) = &rule.head else { return None };
        let others =
            |own: usize| elements.iter().enumerate().filter(move |other| other.0 != own).map(|other| &other.1.atom);
        let stands_apart = |(own, element): (usize, &Element)| {
            let differs = |other: &Atom| {
                let mut pairs = other.arguments.iter().zip(&element.atom.arguments);
                other.predicate != element.atom.predicate
                    || pairs.any(|(one, two)| one.value().zip(two.value()).is_some() && one != two)
            };
            element.condition.is_empty() && others(own).all(differs)
        };
        let with =
            |head: Head, more: Vec<Literal>| Rule { head, body: [rule.body.clone(), more].concat(), ..rule.clone() };
        let alone = |(own, element): (usize, &Element)| {
            with(
                Head::Atom(element.atom.clone()),
                others(own).map(|atom| Literal::Atom(Sign::Not, atom.clone())).collect(),
            )
        };
        if self.join(elements) {
            None
        } else if elements.len() <= FEW_ALTERNATIVES && elements.iter().enumerate().all(stands_apart) {
            Some(elements.iter().enumerate().map(alone).collect())
        } else {
            Some(vec![with(Head::AtLeastOne(elements.clone()), vec![Literal::AtMostOneChosen])])
        }
    }
}

/// Whether a rule derives from `not` what another reads, on a loop or on top of a disjunction. A total may hide a
/// `not`. The solver's search for equivalent atoms can go wrong there.
pub fn negates_a_guess(program: &Program) -> bool {
    let (predicates, node) = (program.vocabulary.predicates.len(), |atom: &Atom| atom.predicate.index());
    let read = |rule| Rule::literals(rule).filter_map(Literal::atom).map(node);
    let strata = components(predicates, program.rules.iter().map(|rule| (rule.head_atoms().map(node), read(rule))));
    let mut rules: Vec<_> =
        program.rules.iter().zip(predicates..).map(|(rule, own)| (strata.of_node(own), rule)).collect();
    rules.sort_by_key(|(stratum, _)| *stratum);
    let mut guessed = FxHashSet::default();
    for group in rules.chunk_by(|one, other| one.0 == other.0) {
        let rests_on_guess = |rule| read(rule).any(|own| guessed.contains(&strata.of_node(own)));
        if group.iter().any(|(_, rule)| matches!(rule.head, Head::Disjunction(_)) || rests_on_guess(rule)) {
            guessed
                .extend(group.iter().flat_map(|(_, rule)| rule.head_atoms()).map(|atom| strata.number(atom.predicate)));
        }
    }
    let is_read: FxHashSet<_> = program.rules.iter().flat_map(read).collect();
    rules.iter().filter(|(_, rule)| rule.head_atoms().any(|atom| is_read.contains(&node(atom)))).any(
        |(stratum, rule)| {
            rule.body.iter().any(|literal| {
                let mut own = literal.flattened().filter_map(Literal::atom).map(|atom| strata.number(atom.predicate));
                match literal {
                    Literal::Atom(Sign::Not | Sign::NotNot, _) => {
                        own.any(|own| own == *stratum || guessed.contains(&own))
                    }
                    Literal::Total(_) => own.any(|own| guessed.contains(&own)),
                    _ => false,
                }
            })
        },
    )
}
