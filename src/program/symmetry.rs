//! Finds a type whose members the program cannot tell apart, such as the colours of a colouring.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Atom, Claim, Formula, Head, Literal, PredicateId, Program, Term, Total, TypeId};

/// Any reordering of the type's members turns each model into a model that is as good.
#[derive(Clone, Debug)]
pub struct Symmetry {
    pub of_type: TypeId,
    /// The predicates with just one argument of that type, and its position.
    pub columns: Vec<(PredicateId, usize)>,
}

struct Survey<'a> {
    program: &'a Program,
    /// The types whose members are told apart.
    distinguished: FxHashSet<TypeId>,
    /// For each argument, the type of the variables that stand there. Nothing if anything else does too.
    columns: FxHashMap<(PredicateId, usize), Option<TypeId>>,
}

impl Program {
    /// That of the largest such type.
    pub fn symmetry(&self) -> Option<Symmetry> {
        let mut survey = Survey { program: self, distinguished: FxHashSet::default(), columns: FxHashMap::default() };
        for rule in &self.rules {
            survey.formula(&rule.body);
            match &rule.head {
                Head::Sentence(sentence) | Head::Require(sentence) => survey.formula(sentence),
                Head::Maybe(atom, _) => survey.atom(atom),
                Head::Count(count) => {
                    survey.atom(&count.atom);
                    survey.distinguish([&count.lower, &count.upper]);
                }
            }
        }
        for (_, total) in self.objectives.iter().flat_map(|objective| &objective.parts) {
            survey.distinguish(total.terms());
            survey.formula(&total.condition);
        }
        let size = |id: TypeId| self.vocabulary.types[id.index()].members.len();
        let is_alike =
            |id: &TypeId| !survey.distinguished.contains(id) && !self.vocabulary.types[id.index()].is_unlisted;
        let of_type = survey.columns.values().flatten().copied().filter(is_alike).max_by_key(|&id| (size(id), id))?;
        let mut columns: Vec<_> =
            survey.columns.iter().filter(|(_, own)| **own == Some(of_type)).map(|(column, _)| *column).collect();
        columns.sort_unstable();
        let single = columns.chunk_by(|one, other| one.0 == other.0).filter(|own| own.len() == 1);
        Some(Symmetry { of_type, columns: single.map(|own| own[0]).collect() })
    }
}

impl Survey<'_> {
    fn type_of(&self, term: &Term) -> Option<TypeId> {
        Some(self.program.vocabulary.variable(term.variable()?).of_type)
    }

    fn distinguish<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) {
        let variables = Term::variables_of(terms).into_iter();
        self.distinguished.extend(variables.map(|variable| self.program.vocabulary.variable(variable).of_type));
    }

    fn formula(&mut self, formula: &Formula) {
        formula.for_each_literal(&mut |literal: &Literal| match &literal.claim {
            Claim::Atom(atom) => self.atom(atom),
            Claim::Comparison(comparison) => {
                let (left, relation, right) = &**comparison;
                if relation.orders() || self.type_of(left).is_none() || self.type_of(left) != self.type_of(right) {
                    self.distinguish([left, right]);
                }
            }
            Claim::Measured(measured) => {
                self.distinguish(literal.terms().chain(measured.totals.iter().flat_map(Total::terms)))
            }
        });
    }

    fn atom(&mut self, atom: &Atom) {
        let has_facts = !self.program.facts[atom.predicate.index()].rows.is_empty();
        for (position, argument) in atom.arguments.iter().enumerate() {
            let own = self.type_of(argument).filter(|_| !has_facts);
            let column = self.columns.entry((atom.predicate, position)).or_insert(own);
            if own.is_none() || *column != own {
                self.distinguished.extend(column.take());
                self.distinguish([argument]);
            }
        }
    }
}
