//! "Two different values each meet the same conditions" is a count of at least two.

use rustc_hash::FxHashMap;

use crate::asp::{self, Function, Literal, Summand, Total, Variables};
use crate::binding::Provision;
use crate::ground::store::Store;
use crate::program::{Atom, Relation, Term, VariableId};
use crate::record::Method;

/// A body made of the same conditions twice over, a comparison that keeps the two apart, and a rest.
pub struct Halves {
    pub one: Vec<Literal>,
    /// The variables that only this half has.
    own: Vec<VariableId>,
    /// The one of them that has to differ.
    counted: VariableId,
    rest: Vec<Literal>,
}

impl Halves {
    /// The halves around two atoms.
    pub fn of(rule: &asp::Rule, [first, second]: [&Atom; 2], store: &Store<'_>) -> Option<Self> {
        let vocabulary = &store.program.vocabulary;
        let mut twins = FxHashMap::<VariableId, VariableId>::default();
        if first.predicate != second.predicate {
            return None;
        }
        let (ones, others) = (first.variables(), second.variables());
        for (&one, &other) in ones.iter().zip(&others).filter(|(one, other)| one != other) {
            let is_private = !others.contains(&one) && !ones.contains(&other);
            (is_private && vocabulary.variable(one).of_type == vocabulary.variable(other).of_type)
                .then(|| twins.insert(one, other))?;
        }
        let sides = |variables: &Variables| {
            (
                variables.iter().any(|variable| twins.contains_key(variable)),
                variables.iter().any(|variable| twins.values().any(|twin| twin == variable)),
            )
        };
        let (mut one, mut other, mut rest, mut apart) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for literal in &rule.body {
            match sides(&literal.variables()) {
                (true, false) => &mut one,
                (false, true) => &mut other,
                (false, false) => &mut rest,
                (true, true) => &mut apart,
            }
            .push(literal.clone());
        }
        let [Literal::Compare(Term::Variable(left), relation, Term::Variable(right))] = apart[..] else { return None };
        let counted = [(left, right), (right, left)].into_iter().find(|(own, twin)| twins.get(own) == Some(twin))?.0;
        let (values, bounds) = (vocabulary.values(counted), vocabulary.bounds(counted));
        let is_ordered = || !bounds.may_be_unlike(bounds) && vocabulary.order.orders_all_names(values);
        let differ =
            relation == Relation::Unequal || (matches!(relation, Relation::Less | Relation::Greater) && is_ordered());
        let mirrored: Vec<_> = one
            .iter()
            .map(|literal| literal.renamed(&|variable| twins.get(&variable).copied().unwrap_or(variable)))
            .collect();
        let are_alike = mirrored.iter().all(|literal| other.contains(literal))
            && other.iter().all(|literal| mirrored.contains(literal));
        let is_plain =
            |literal: &Literal| matches!(literal, Literal::Atom(..) | Literal::Compare(..) | Literal::Member(..));
        let provision = Provision::of(&one);
        let fits = differ
            && are_alike
            && one.iter().all(is_plain)
            && sides(&rule.head.variables()) == (false, false)
            && values.len() > store.thresholds.pairwise
            && asp::variables_of(&one).iter().all(|&variable| provision.provides(variable));
        let own = ones.into_iter().filter(|variable| twins.contains_key(variable)).collect();
        fits.then_some(Self { one, own, counted, rest })
    }

    pub fn shared_variables(&self) -> Variables {
        asp::variables_of(&self.one).into_iter().filter(|variable| !self.own.contains(variable)).collect()
    }

    /// The body with a count for the halves. `keys` gives the shared variables their values.
    pub fn counted(self, keys: Literal, store: &mut Store<'_>) -> Vec<Literal> {
        store.record.note(Method::AtMostOne);
        let summand = Summand {
            factor: 1,
            weight: Term::integer(1),
            key: vec![Term::Variable(self.counted)],
            locals: self.own,
            condition: self.one,
        };
        let total = Total {
            function: Function::Sum,
            summands: vec![summand],
            guards: vec![(Relation::AtLeast, Term::integer(2))],
        };
        self.rest.into_iter().chain([keys, Literal::Total(Box::new(total))]).collect()
    }
}
