//! `nearest-bound`: turns a negated subquery into an aggregate, as query optimisers do with `NOT EXISTS`. "Nothing lies
//! before B" says that there is nothing at all, or that the nearest thing is not before B. Put so, it bounds B, and no
//! pair has to be tried.
//!
//! Sound where the facts decide the negated predicate, it has one rule without totals, all values on the scale can be
//! ordered, and the caller already says all else that the rule says of B. It keeps all atoms.
//!
//! `between(A,B) :- at(C), A < C, C < B. next(A,B) :- at(A), at(B), not between(A,B).` gets, for the last literal,
//! `#count{ at(C), A < C } = 0` in one rule and `#min{ C : at(C), A < C } >= B` in another.

use rustc_hash::FxHashMap;

use super::Request;
use crate::analysis::sizes::Sizes;
use crate::program::{Atom, Extreme, Relation, Set, Term, VariableId, Vocabulary};
use crate::record::Method;
use crate::rules::{Function, Head, Literal, Program, Rule, Sign, Summand, Total, variables_of};

/// Some values of the locals meet the condition, with `sought` in this relation to `bound`.
struct Gap {
    locals: Vec<VariableId>,
    condition: Vec<Literal>,
    sought: VariableId,
    relation: Relation,
    bound: VariableId,
}

pub fn run(program: &mut Program, request: &Request<'_>) {
    let orders = |literal: &Literal| matches!(literal, Literal::Compare(Term::Variable(_), relation, Term::Variable(_)) if relation.orders());
    // The one rule of each hidden predicate, if it orders two variables.
    let mut definitions = FxHashMap::default();
    for (index, rule) in program.rules.iter().enumerate() {
        for predicate in rule.head.atoms().map(|atom| atom.predicate) {
            let is_derived = !request.shown.contains(&predicate) && !program.has_facts(predicate);
            let own =
                (is_derived && rule.body.iter().any(orders) && request.may_rearrange(rule, program)).then_some(index);
            definitions.entry(predicate).and_modify(|only| *only = None).or_insert(own);
        }
    }
    if definitions.values().all(Option::is_none) {
        return;
    }
    let strata = program.strata();
    let (is_open, sizes) = (program.open_predicates(&strata), Sizes::of(program, &strata));
    let pays = |call: &Atom| sizes.get(call.predicate) > request.tuning.on_demand as f64;
    for index in 0..program.rules.len() {
        let caller = program.rules[index].clone();
        let found = caller.body.iter().enumerate().find_map(|(position, literal)| {
            let Literal::Atom(Sign::Not, call) = literal else { return None };
            let callee =
                (*definitions.get(&call.predicate)?).filter(|_| !is_open[call.predicate.index()] && pays(call))?;
            Some((position, legal(call, &program.rules[callee].clone(), &caller, program)?))
        });
        if let Some((position, gap)) = found {
            // With two rules it can no longer be put in place of its uses.
            caller.head.atoms().for_each(|atom| _ = definitions.remove(&atom.predicate));
            rewrite(program, index, position, gap);
        }
    }
}

/// What the call says, in the caller's variables.
fn legal(call: &Atom, callee: &Rule, caller: &Rule, program: &mut Program) -> Option<Gap> {
    let (Head::Atom(head), mut renaming) = (&callee.head, FxHashMap::default()) else { return None };
    for (formal, actual) in head.arguments.iter().zip(&call.arguments) {
        let (own, given) = formal.variable().zip(actual.variable())?;
        if !program.vocabulary.values(given).is_subset(program.vocabulary.values(own))
            || renaming.insert(own, given).is_some()
        {
            return None;
        }
    }
    let is_plain = |literal: &Literal| {
        matches!(literal, Literal::Atom(..) | Literal::Compare(..))
            && literal.atoms().all(|atom| atom.predicate != head.predicate)
    };
    let body =
        if callee.body.iter().all(is_plain) { program.renamed_apart(callee, &mut renaming) } else { return None };
    let (vocabulary, given) = (&program.vocabulary, call.variables());
    let is_private = |variable: VariableId| {
        let occurrences = body.iter().flat_map(Literal::terms).flat_map(Term::variables);
        !given.contains(&variable) && occurrences.filter(|&other| other == variable).count() == 1
    };
    let is_implied = |wanted: &Literal| caller.body.iter().any(|known| implies(known, wanted, &is_private, vocabulary));
    body.iter().enumerate().find_map(|(link, literal)| {
        let &Literal::Compare(Term::Variable(left), relation, Term::Variable(right)) = literal else { return None };
        let (sought, relation, bound) =
            if given.contains(&left) { (right, relation.mirrored(), left) } else { (left, relation, right) };
        let others = body.iter().enumerate().filter(|(position, _)| *position != link).map(|(_, other)| other.clone());
        let (about_bound, condition): (Vec<_>, Vec<_>) = others.partition(|other| other.variables().contains(&bound));
        let locals: Vec<_> =
            variables_of(&condition).into_iter().filter(|variable| !given.contains(variable)).collect();
        let fits = relation.orders()
            && locals.contains(&sought)
            && given.contains(&bound)
            && vocabulary.order.orders_all(&Set::union([vocabulary.values(sought), vocabulary.values(bound)]));
        (fits && about_bound.iter().all(is_implied)).then_some(Gap { locals, condition, sought, relation, bound })
    })
}

/// Makes a rule for each of the two ways in which the call at this position can be false.
fn rewrite(program: &mut Program, caller: usize, position: usize, gap: Gap) {
    program.record.note(Method::NearestBound);
    let (rule, sought) = (program.rules[caller].clone(), Term::Variable(gap.sought));
    let with = |literals: &[Literal]| Rule {
        body: [&rule.body[..position], literals, &rule.body[position + 1..]].concat(),
        ..rule.clone()
    };
    let any = Summand::counting(&[], gap.locals, gap.condition);
    program.rules[caller] =
        with(&[Total::of(Function::Sum, any.clone(), [(Relation::Equal, Term::integer(0))]).into()]);
    let extreme = if matches!(gap.relation, Relation::Less | Relation::AtMost) { Extreme::Min } else { Extreme::Max };
    let nearest = Term::Variable(program.stand_in(&sought, rule.origin));
    let each = Summand { weight: sought.clone(), key: vec![sought], ..any };
    program.rules.push(with(&[
        Total::of(Function::Extreme(extreme, None), each, [(Relation::Equal, nearest.clone())]).into(),
        Literal::Compare(nearest, gap.relation.opposite(), Term::Variable(gap.bound)),
    ]));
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
