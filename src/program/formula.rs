//! Rules and their sentences, with each quantifier made explicit where it governs.

use super::bounds::Risks;
use super::{PredicateId, Quantifier, Relation, Term, VariableId, Vocabulary};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Rule {
    pub span: Span,
    /// The variables that are fixed for each instance of the rule.
    pub variables: Vec<VariableId>,
    pub head: Head,
    pub body: Formula,
}

#[derive(Clone, Debug)]
pub enum Head {
    Sentence(Formula),
    Maybe(Atom, Span),
    Count(Box<Count>),
}

#[derive(Clone, Debug)]
pub struct Count {
    pub lower: Term,
    pub atom: Atom,
    /// The variables that stand only between the bars.
    pub counted: Vec<VariableId>,
    pub upper: Term,
    pub span: Span,
    pub atom_span: Span,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Literal(Literal),
    /// True when empty.
    And(Vec<Formula>),
    /// False when empty.
    Or(Vec<Formula>),
    Not(Box<Formula>),
    Quantified(Quantifier, Vec<VariableId>, Box<Formula>),
}

/// False, negated or not, where a term in it is undefined.
#[derive(Clone, Debug)]
pub struct Literal {
    pub negated: bool,
    pub claim: Claim,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Claim {
    Atom(Atom),
    Comparison(Box<(Term, Relation, Term)>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Atom {
    pub predicate: PredicateId,
    pub arguments: Vec<Term>,
}

impl Atom {
    /// An atom whose arguments are these variables.
    pub fn over(predicate: PredicateId, variables: &[VariableId]) -> Self {
        Self { predicate, arguments: variables.iter().copied().map(Term::Variable).collect() }
    }

    pub fn variables(&self) -> Vec<VariableId> {
        Term::variables_of(&self.arguments)
    }
}

impl Literal {
    pub fn comparison(left: Term, relation: Relation, right: Term, span: Span) -> Self {
        Self { negated: false, claim: Claim::Comparison(Box::new((left, relation, right))), span }
    }

    pub fn atom(&self) -> Option<&Atom> {
        match &self.claim {
            Claim::Atom(atom) => Some(atom),
            Claim::Comparison(_) => None,
        }
    }

    pub fn positive_atom(&self) -> Option<&Atom> {
        self.atom().filter(|_| !self.negated)
    }

    /// The comparison, with any `not` folded into its relation.
    pub fn compared(&self) -> Option<(&Term, Relation, &Term)> {
        let Claim::Comparison(comparison) = &self.claim else { return None };
        let (left, relation, right) = &**comparison;
        Some((left, if self.negated { relation.opposite() } else { *relation }, right))
    }

    /// Whether the types alone show that it is defined for all values of its variables.
    pub fn is_total(&self, vocabulary: &Vocabulary) -> bool {
        let mut risks = Risks::default();
        let bounds: Vec<_> =
            self.terms().map(|term| term.bounds(&|variable| vocabulary.bounds(variable), &mut risks)).collect();
        let unlike =
            self.compared().is_some_and(|(_, relation, _)| relation.orders() && bounds[0].may_be_unlike(bounds[1]));
        !risks.undefined() && !unlike
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let sides = self.compared().into_iter().flat_map(|(left, _, right)| [left, right]);
        self.atom().into_iter().flat_map(|atom| &atom.arguments).chain(sides)
    }
}

impl Formula {
    pub const TRUE: Self = Self::And(Vec::new());
    pub const FALSE: Self = Self::Or(Vec::new());

    pub fn negation(inner: Self) -> Self {
        Self::Not(Box::new(inner))
    }

    pub fn of_atom(negated: bool, atom: Atom, span: Span) -> Self {
        Self::Literal(Literal { negated, claim: Claim::Atom(atom), span })
    }

    pub fn quantified(quantifier: Quantifier, variables: Vec<VariableId>, inner: Self) -> Self {
        if variables.is_empty() { inner } else { Self::Quantified(quantifier, variables, Box::new(inner)) }
    }

    pub fn parts(&self) -> &[Formula] {
        match self {
            Self::Literal(_) => &[],
            Self::And(parts) | Self::Or(parts) => parts,
            Self::Not(inner) | Self::Quantified(_, _, inner) => std::slice::from_ref(inner),
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        match self {
            Self::Literal(literal) => Some(literal),
            _ => None,
        }
    }

    /// The parts that must all hold, for some values of the variables that `some` binds around them.
    pub fn conditions(&self) -> Vec<&Formula> {
        match self {
            Self::And(_) | Self::Quantified(Quantifier::Some, ..) => {
                self.parts().iter().flat_map(Self::conditions).collect()
            }
            _ => vec![self],
        }
    }

    /// Visits this formula and all inside it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Formula)) {
        visit(self);
        self.parts().iter().for_each(|part| part.walk(visit));
    }

    pub fn for_each_literal<'a>(&'a self, visit: &mut impl FnMut(&'a Literal)) {
        self.walk(&mut |formula| {
            if let Self::Literal(literal) = formula {
                visit(literal);
            }
        });
    }

    /// Visits the atoms that are under no `not`: in a head they can be derived, in a body they give support.
    pub fn for_each_positive<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        match self {
            Self::Literal(literal) => literal.positive_atom().into_iter().for_each(|atom| visit(atom, literal.span)),
            Self::Not(_) => {}
            _ => self.parts().iter().for_each(|part| part.for_each_positive(visit)),
        }
    }

    pub fn has_positive(&self) -> bool {
        let mut found = false;
        self.for_each_positive(&mut |_, _| found = true);
        found
    }

    /// The variables that no quantifier inside binds, in the order of the text.
    pub fn free_variables(&self) -> Vec<VariableId> {
        let (mut terms, mut bound) = (Vec::new(), rustc_hash::FxHashSet::default());
        self.walk(&mut |formula| match formula {
            Self::Literal(literal) => terms.extend(literal.terms()),
            Self::Quantified(_, variables, _) => bound.extend(variables.iter().copied()),
            _ => {}
        });
        Term::variables_of(terms).into_iter().filter(|variable| !bound.contains(variable)).collect()
    }
}

impl Head {
    /// Visits the atoms that the head can make true.
    pub fn for_each_derived<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        match self {
            Self::Sentence(sentence) => sentence.for_each_positive(visit),
            Self::Maybe(atom, span) => visit(atom, *span),
            Self::Count(_) => {}
        }
    }
}

impl Rule {
    /// Visits every atom, in the head and in the body.
    pub fn for_each_atom<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        let sentence = match &self.head {
            Head::Sentence(sentence) => Some(sentence),
            Head::Maybe(atom, span) => {
                visit(atom, *span);
                None
            }
            Head::Count(count) => {
                visit(&count.atom, count.atom_span);
                None
            }
        };
        for formula in sentence.into_iter().chain([&self.body]) {
            formula
                .for_each_literal(&mut |literal| literal.atom().into_iter().for_each(|atom| visit(atom, literal.span)));
        }
    }
}
