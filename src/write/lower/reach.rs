//! The values that clingo may try for a variable. It evaluates a term as soon as its variables have values,
//! which can be before their guards have refused those values.

use super::Lowering;
pub use crate::analysis::values::Reach;
use crate::program::{Relation, Set, Term, VariableId};
use crate::rules::{Function, Literal};

impl Lowering<'_> {
    pub(super) fn reach(&mut self, literals: &[Literal], variables: impl IntoIterator<Item = VariableId>) -> Reach {
        let vocabulary = &self.program.vocabulary;
        let (mut reach, mut equalities) = (Reach::new(variables, vocabulary), Vec::new());
        for literal in literals {
            match literal {
                Literal::Compare(left, Relation::Equal, right) => equalities.push((left, right)),
                Literal::Member(variable, of_type) => {
                    reach.draw(&Term::Variable(*variable), &vocabulary.types[of_type.index()].members)
                }
                // Clingo may match a guard against each value that the total can have.
                Literal::Total(total) => {
                    let weights = total.summands.iter().map(|summand| vocabulary.image(&summand.weight));
                    let values = match total.function {
                        Function::Sum => Set::all_integers(),
                        Function::Extreme(..) => Set::union(&weights.collect::<Vec<_>>()),
                    };
                    total
                        .guards
                        .iter()
                        .filter(|guard| guard.0 == Relation::Equal)
                        .for_each(|guard| reach.draw(&guard.1, &values));
                }
                _ => {}
            }
            let Some(atom) = literal.positive_atom() else { continue };
            for (position, argument) in atom.arguments.iter().enumerate().filter(|(_, term)| term.value().is_none()) {
                reach.draw(argument, &self.columns.values((atom.predicate, position), vocabulary));
            }
        }
        reach.equate(&equalities);
        reach
    }
}
