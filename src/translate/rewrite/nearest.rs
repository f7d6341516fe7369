//! "Nothing lies before B" says that there is nothing at all, or that the nearest thing is not before B. Put so, it
//! bounds B, and no pair has to be tried.

use rustc_hash::FxHashMap;

use super::sizes::Sizes;
use crate::asp::{self, Function, Head, Literal, Program, Rule, Sign, Summand, Total};
use crate::program::{Atom, Extreme, Relation, Set, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::translate::Thresholds;

/// Says whether it changed anything.
pub fn bound_by_nearest(program: &mut Program, shown: &[bool], thresholds: &Thresholds) -> bool {
    let orders = |literal: &Literal| matches!(literal, Literal::Compare(Term::Variable(_), relation, Term::Variable(_)) if relation.orders());
    let mut definitions = FxHashMap::default();
    for (index, rule) in program.rules.iter().enumerate() {
        for predicate in rule.head.atoms().map(|atom| atom.predicate) {
            let is_plain = shown.get(predicate.index()) != Some(&true)
                && program.facts.get(predicate.index()).is_none_or(|facts| facts.rows.is_empty());
            let own = Some(index).filter(|_| is_plain && rule.body.iter().any(orders) && program.may_rearrange(rule));
            definitions.entry(predicate).and_modify(|only| *only = None).or_insert(own);
        }
    }
    if definitions.values().all(Option::is_none) {
        return false;
    }
    let strata = program.strata();
    let (open, sizes, count) = (program.open_predicates(&strata), Sizes::of(program, &strata), program.rules.len());
    for caller in 0..count {
        let rule = program.rules[caller].clone();
        let cases = rule.body.iter().enumerate().find_map(|(position, literal)| {
            let Literal::Atom(Sign::Not, call) = literal else { return None };
            let pays = !open[call.predicate.index()] && sizes.get(call.predicate) > thresholds.on_demand as f64;
            let callee = program.rules[(*definitions.get(&call.predicate)?).filter(|_| pays)?].clone();
            Some((position, cases(call, &callee, &rule, program)?))
        });
        let Some((position, [nothing, beyond])) = cases else { continue };
        program.record.note(Method::BoundByNearest);
        // With two rules it can no longer be put in place of its uses.
        rule.head.atoms().for_each(|atom| _ = definitions.remove(&atom.predicate));
        let with = |literals: Vec<Literal>| Rule {
            body: [&rule.body[..position], &literals, &rule.body[position + 1..]].concat(),
            ..rule.clone()
        };
        program.rules[caller] = with(nothing);
        program.rules.push(with(beyond));
    }
    program.rules.len() > count
}

/// The two ways in which the call can be false.
fn cases(call: &Atom, callee: &Rule, caller: &Rule, program: &mut Program) -> Option<[Vec<Literal>; 2]> {
    let Head::Atom(head) = &callee.head else { return None };
    let (vocabulary, mut renaming) = (&mut program.vocabulary, FxHashMap::default());
    for (formal, actual) in head.arguments.iter().zip(&call.arguments) {
        let (own, given) = formal.variable().zip(actual.variable())?;
        (vocabulary.values(given).is_subset(vocabulary.values(own)) && renaming.insert(own, given).is_none())
            .then_some(())?;
    }
    let is_plain = |literal: &Literal| {
        matches!(literal, Literal::Atom(..) | Literal::Compare(..))
            && literal.atoms().all(|atom| atom.predicate != head.predicate)
    };
    callee.body.iter().all(is_plain).then_some(())?;
    let mut locals = Vec::new();
    for variable in callee.variables() {
        renaming.entry(variable).or_insert_with(|| {
            let old = vocabulary.variable(variable).clone();
            locals.push(vocabulary.add_variable(old.name, old.of_type, old.span));
            locals[locals.len() - 1]
        });
    }
    let body: Vec<_> = callee.body.iter().map(|literal| literal.renamed(&|variable| renaming[&variable])).collect();
    let (sought, relation, bound, condition) = body.iter().enumerate().find_map(|(link, literal)| {
        let &Literal::Compare(Term::Variable(left), relation, Term::Variable(right)) = literal else { return None };
        let (sought, relation, bound) =
            if locals.contains(&left) { (left, relation, right) } else { (right, relation.mirrored(), left) };
        let values = Set::union([vocabulary.values(sought), vocabulary.values(bound)]);
        let are_ordered = !values.bounds().may_be_unlike(values.bounds()) && vocabulary.order.orders_all_names(&values);
        let others = body.iter().enumerate().filter(|(position, _)| *position != link).map(|(_, other)| other.clone());
        let (about_bound, condition): (Vec<_>, Vec<_>) = others.partition(|other| other.variables().contains(&bound));
        let is_private = |variable: VariableId| {
            locals.contains(&variable)
                && body
                    .iter()
                    .flat_map(Literal::terms)
                    .flat_map(Term::variables)
                    .filter(|&other| other == variable)
                    .count()
                    == 1
        };
        let is_implied =
            |literal: &Literal| caller.body.iter().any(|known| implies(known, literal, &is_private, vocabulary));
        let fits = relation.orders() && locals.contains(&sought) && !locals.contains(&bound) && are_ordered;
        (fits && about_bound.iter().all(is_implied) && asp::variables_of(&condition).contains(&sought))
            .then_some((sought, relation, bound, condition))
    })?;
    let used = asp::variables_of(&condition);
    locals.retain(|local| used.contains(local));
    let total = |function: Function, weight: Term, key: Vec<Term>, value: Term| {
        let summand = Summand { factor: 1, weight, key, locals: locals.clone(), condition: condition.clone() };
        Literal::Total(Box::new(Total { function, summands: vec![summand], guards: vec![(Relation::Equal, value)] }))
    };
    let extreme = if matches!(relation, Relation::Less | Relation::AtMost) { Extreme::Min } else { Extreme::Max };
    let sought = Term::Variable(sought);
    let nearest = Term::Variable(program.stand_in(&sought, caller.origin));
    let beyond = Literal::Compare(nearest.clone(), relation.opposite(), Term::Variable(bound));
    Some([
        vec![total(Function::Sum, Term::integer(1), Vec::new(), Term::integer(0))],
        vec![total(Function::Extreme(extreme, None), sought.clone(), vec![sought], nearest), beyond],
    ])
}

/// Whether the wanted literal holds, for some values of its private variables, wherever the known one does.
fn implies(
    known: &Literal,
    wanted: &Literal,
    is_private: &impl Fn(VariableId) -> bool,
    vocabulary: &Vocabulary,
) -> bool {
    let covers = |(known, wanted): (&Term, &Term)| {
        known == wanted
            || wanted
                .variable()
                .is_some_and(|own| is_private(own) && vocabulary.image(known).is_subset(vocabulary.values(own)))
    };
    match known.positive_atom().zip(wanted.positive_atom()) {
        Some((known, wanted)) => {
            known.predicate == wanted.predicate && known.arguments.iter().zip(&wanted.arguments).all(covers)
        }
        None => known == wanted,
    }
}
