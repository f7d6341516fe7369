//! Leaves out the instances of a head that hold an undefined term, by saying so in conditions.

use super::{Formula, Head, Literal, Quantifier, Relation, Rule, Term, VariableId, Vocabulary};
use crate::limits::MAX_INTEGER;
use crate::source::Span;

impl Rule {
    /// The head, and the conditions on the rule's own variables under which it is defined.
    /// A condition on a quantified variable narrows that quantifier instead.
    pub fn defined_head(&self, vocabulary: &Vocabulary) -> (Head, Vec<Formula>) {
        let mut conditions = Vec::new();
        let head = match &self.head {
            Head::Sentence(sentence) => Head::Sentence(narrowed(sentence, vocabulary, &mut conditions)),
            Head::Require(_) => self.head.clone(),
            Head::Maybe(atom, span) => {
                conditions = conditions_for(&atom.arguments, *span, vocabulary);
                self.head.clone()
            }
            Head::Count(count) => {
                let bounds = [&count.lower, &count.upper];
                conditions = conditions_for(count.atom.arguments.iter().chain(bounds), count.span, vocabulary);
                conditions.retain(|condition| !mentions(condition, &count.counted));
                let mixed = bounds
                    .into_iter()
                    .filter(|bound| bound.variable().is_some_and(|id| vocabulary.bounds(id).has_symbols()));
                let is_integer = |bound: &Term| {
                    Literal::comparison(bound.clone(), Relation::AtMost, Term::integer(MAX_INTEGER), count.span)
                };
                conditions.extend(mixed.map(is_integer).map(Formula::Literal));
                self.head.clone()
            }
        };
        (head, conditions)
    }
}

fn conditions_for<'a>(terms: impl IntoIterator<Item = &'a Term>, span: Span, vocabulary: &Vocabulary) -> Vec<Formula> {
    let conditions = terms.into_iter().flat_map(|term| term.defined_where(&|variable| vocabulary.bounds(variable)));
    conditions
        .map(|(left, relation, right)| Formula::Literal(Literal::comparison(left, relation, right, span)))
        .collect()
}

fn mentions(condition: &Formula, variables: &[VariableId]) -> bool {
    condition.free_variables().iter().any(|variable| variables.contains(variable))
}

fn narrowed(formula: &Formula, vocabulary: &Vocabulary, outer: &mut Vec<Formula>) -> Formula {
    let mut all = |parts: &[Formula]| parts.iter().map(|part| narrowed(part, vocabulary, outer)).collect();
    match formula {
        Formula::And(parts) => Formula::And(all(parts)),
        Formula::Or(parts) => Formula::Or(all(parts)),
        Formula::Not(inner) => Formula::negation(narrowed(inner, vocabulary, outer)),
        Formula::Literal(literal) => {
            outer.extend(conditions_for(literal.terms(), literal.span, vocabulary));
            formula.clone()
        }
        // No instance of the head holds a term from under this quantifier.
        Formula::Quantified(_, variables, _) if vocabulary.lack_values(variables) => formula.clone(),
        Formula::Quantified(quantifier, variables, inner) => {
            let mut found = Vec::new();
            let inner = narrowed(inner, vocabulary, &mut found);
            let (own, others): (Vec<_>, Vec<_>) =
                found.into_iter().partition(|condition| mentions(condition, variables));
            outer.extend(others);
            let inner = match quantifier {
                _ if own.is_empty() => inner,
                Quantifier::Some => Formula::And(vec![Formula::And(own), inner]),
                Quantifier::Every => Formula::Or(vec![Formula::negation(Formula::And(own)), inner]),
            };
            Formula::quantified(*quantifier, variables.clone(), inner)
        }
    }
}
