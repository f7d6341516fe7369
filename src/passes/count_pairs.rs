//! `count-pairs`: aggregate introduction. "Two different values each meet the same conditions" is a count of at least
//! two, which has one instance where the pairs had a square of them.
//!
//! Sound where the two halves mirror each other, nothing else mentions their own variables, and the rule is on no loop.
//! `<` says "different" only where all values can be ordered. It keeps all atoms, also when facts are added.
//!
//! `:- at(X,T), at(Y,T), X != Y.` becomes `:- _domain(T), #count{ X : at(X,T) } >= 2.`

use rustc_hash::FxHashMap;

use super::{Request, add_domain, chosen_pairs};
use crate::analysis::binding::BoundVariables;
use crate::program::{Relation, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::rules::{Function, Literal, Program, Rule, Summand, Total, Variables, variables_of};

/// A body made of the same conditions twice over, a comparison that keeps the two apart, and a rest.
struct Halves {
    one: Vec<Literal>,
    /// The variables that only this half has.
    own: Vec<VariableId>,
    /// The one of them that has to differ.
    counted: VariableId,
    rest: Vec<Literal>,
}

pub fn run(program: &mut Program, request: &Request<'_>) {
    for (index, pairs) in chosen_pairs(program, request) {
        let mut found = pairs.into_iter().filter_map(|pair| legal(&program.rules[index], pair, &program.vocabulary));
        if let Some(halves) = found.find(|halves| pays(halves, &program.vocabulary, request)) {
            rewrite(program, index, halves);
        }
    }
}

/// The halves around the atoms at two positions.
fn legal(rule: &Rule, pair: [usize; 2], vocabulary: &Vocabulary) -> Option<Halves> {
    let [first, second] = pair.map(|position| rule.body[position].positive_atom());
    let (first, second) = first.zip(second).filter(|(first, second)| first.predicate == second.predicate)?;
    let (ones, others, mut twins) = (first.variables(), second.variables(), FxHashMap::default());
    for (&one, &other) in ones.iter().zip(&others).filter(|(one, other)| one != other) {
        if others.contains(&one)
            || ones.contains(&other)
            || vocabulary.variable(one).of_type != vocabulary.variable(other).of_type
        {
            return None;
        }
        twins.insert(one, other);
    }
    let sides = |variables: Variables| {
        let has = |variable| variables.contains(variable);
        usize::from(twins.keys().any(has)) + 2 * usize::from(twins.values().any(has))
    };
    let mut parts = [const { Vec::new() }; 4];
    rule.body.iter().for_each(|literal| parts[sides(literal.variables())].push(literal.clone()));
    let [rest, one, other, apart] = parts;
    let [Literal::Compare(Term::Variable(left), relation, Term::Variable(right))] = apart[..] else { return None };
    let counted = [(left, right), (right, left)].into_iter().find(|(own, twin)| twins.get(own) == Some(twin))?.0;
    let differ = relation == Relation::Unequal
        || (matches!(relation, Relation::Less | Relation::Greater)
            && vocabulary.order.orders_all(vocabulary.values(counted)));
    let mirrored: Vec<_> = one
        .iter()
        .map(|literal| literal.renamed(&|variable| twins.get(&variable).copied().unwrap_or(variable)))
        .collect();
    let are_alike = mirrored.iter().all(|literal| other.contains(literal))
        && other.iter().all(|literal| mirrored.contains(literal));
    let is_flat = one.iter().all(|literal| literal.scopes().next().is_none());
    let own = ones.into_iter().filter(|variable| twins.contains_key(variable)).collect();
    (differ && are_alike && is_flat && sides(rule.head.variables()) == 0).then_some(Halves { one, own, counted, rest })
}

/// Whether there are many values, and the half lists no type.
fn pays(halves: &Halves, vocabulary: &Vocabulary, request: &Request<'_>) -> bool {
    let binding = BoundVariables::of(&halves.one);
    vocabulary.values(halves.counted).len() > request.tuning.pairwise
        && variables_of(&halves.one).iter().all(|&variable| binding.provides(variable))
}

fn rewrite(program: &mut Program, index: usize, Halves { one, own, counted, mut rest }: Halves) {
    program.record.note(Method::CountPairs);
    let shared = variables_of(&one).into_iter().filter(|variable| !own.contains(variable)).collect();
    rest.push(add_domain(program, shared, one.clone(), program.rules[index].origin));
    let summand = Summand::counting(&[counted], own, one);
    rest.push(Total::of(Function::Sum, summand, [(Relation::AtLeast, Term::integer(2))]).into());
    program.rules[index].body = rest;
}
