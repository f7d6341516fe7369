//! Clingo orders any two terms; L only two integers or two names. So a comparison gets tests on the kinds of its sides.

use super::Lowering;
use crate::limits::MAX_INTEGER;
use crate::program::bounds::{Bounds, Risks};
use crate::program::{Relation, Term};
use crate::rules::Total;
use crate::value::Value;
use crate::write::gringo::{Kind, Literal};

impl Lowering<'_> {
    fn bounds(&self, term: &Term) -> Bounds {
        term.bounds(&|variable| self.program.vocabulary.bounds(variable), &mut Risks::default())
    }

    /// The limits of a negated total have been tested in the rule's body.
    pub(super) fn tests_of_limits<'t>(&'t self, total: &'t Total) -> impl Iterator<Item = Literal> + 't {
        let limits = total
            .guards
            .iter()
            .filter(|guard| !total.is_negated && guard.0.orders() && self.bounds(&guard.1).has_symbols());
        limits.map(|guard| Literal::Kind(guard.1.clone(), Kind::Integer))
    }

    pub(super) fn comparison(
        &self,
        left: &Term,
        relation: Relation,
        right: &Term,
        tests: &mut Vec<Literal>,
    ) -> Literal {
        match relation {
            Relation::AtMost if *right == Term::integer(MAX_INTEGER) && left.value().is_none() => {
                return Literal::Kind(left.clone(), Kind::Integer);
            }
            Relation::Less | Relation::AtMost => self.add_tests(left, right, tests),
            Relation::Greater | Relation::AtLeast => self.add_tests(right, left, tests),
            Relation::Equal | Relation::Unequal => {}
        }
        Literal::Compare(left.clone(), relation, right.clone())
    }

    fn add_tests(&self, lesser: &Term, greater: &Term, tests: &mut Vec<Literal>) {
        let (low, high) = (self.bounds(lesser), self.bounds(greater));
        if high.has_symbols() && !(low.names && high.names) {
            return tests.push(Literal::Kind(greater.clone(), Kind::Integer));
        }
        if high.functions {
            let is_quoted = |value: &Value| matches!(value, Value::Name(name) if !name.is_bare());
            let may_be_quoted = self.program.vocabulary.image(greater).symbols().iter().any(is_quoted);
            tests.push(Literal::Kind(
                greater.clone(),
                if may_be_quoted { Kind::NotFunctionQuoted } else { Kind::NotFunction },
            ));
        }
        if low.integers.is_some() && high.names {
            tests.push(match high.integers {
                Some(_) => Literal::IntegerIf(lesser.clone(), greater.clone()),
                None => Literal::Kind(lesser.clone(), Kind::NotInteger),
            });
        }
    }
}
