//! Rules and their sentences, with each quantifier made explicit where it governs.

use super::bounds::Risks;
use super::{Extreme, PredicateId, Quantifier, Relation, Set, Term, VariableId, Vocabulary};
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
    /// A sentence that is read like a body, and derives nothing.
    Require(Formula),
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
    Comparison(Box<Comparison>),
    /// A comparison with totals in it.
    Measured(Box<Measured>),
}

pub type Comparison = (Term, Relation, Term);

/// The comparison speaks of each total by its `result`. A total that stands in a head is equated here with an
/// unnamed variable of the rule.
#[derive(Clone, Debug)]
pub struct Measured {
    pub totals: Vec<Total>,
    pub comparison: Comparison,
}

#[derive(Clone, Debug)]
pub struct Total {
    pub measure: Measure,
    /// The variables that it runs over.
    pub locals: Vec<VariableId>,
    /// For a count, an `And` that starts with the counted atom.
    pub condition: Formula,
    /// Stands for its value. Its type holds at least the values that the total can have.
    pub result: VariableId,
    /// Whether it is on a loop, and so supports its rule's head. It is then a count or a sum, under no `not`, and
    /// its result is the whole left side of a `>=` or `>`.
    pub is_recursive: bool,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Measure {
    /// The number of distinct atoms.
    Count(Atom),
    /// The term, added once for each assignment of the local variables.
    Sum(Term),
    /// Any two values that can reach it, the default among them, can be ordered.
    Extreme { extreme: Extreme, term: Term, default: Option<Term> },
}

impl Total {
    /// The terms outside its condition.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let terms = match &self.measure {
            Measure::Count(_) => [None, None],
            Measure::Sum(term) => [Some(term), None],
            Measure::Extreme { term, default, .. } => [Some(term), default.as_ref()],
        };
        terms.into_iter().flatten()
    }

    /// The variables that are fixed outside it.
    pub fn free_variables(&self) -> Vec<VariableId> {
        let mut free = Term::variables_of(self.terms());
        free.extend(self.condition.free_variables().into_iter().filter({
            let known = free.clone();
            move |id| !known.contains(id)
        }));
        free.retain(|variable| !self.locals.contains(variable));
        free
    }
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
            Claim::Comparison(_) | Claim::Measured(_) => None,
        }
    }

    pub fn positive_atom(&self) -> Option<&Atom> {
        self.atom().filter(|_| !self.negated)
    }

    pub fn totals(&self) -> &[Total] {
        match &self.claim {
            Claim::Measured(measured) => &measured.totals,
            Claim::Atom(_) | Claim::Comparison(_) => &[],
        }
    }

    /// The comparison, with any `not` folded into its relation. Nothing for one with totals.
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
        let are_unlike = |(left, relation, right): &Comparison| {
            let images = || [left, right].map(|side| vocabulary.borrowed_image(side));
            let order = &vocabulary.order;
            relation.orders()
                && (bounds[0].may_be_unlike(bounds[1])
                    || (bounds[0].names
                        && !order.chains().is_empty()
                        && images().iter().any(|image| order.touches(image))
                        && !order.orders_all_names(&Set::union(images().iter().map(|image| &**image)))))
        };
        let may_lack_value = |total: &Total| match &total.measure {
            Measure::Count(_) | Measure::Sum(_) => false,
            Measure::Extreme { default, .. } => {
                default.as_ref().is_none_or(|default| default.risks(&|id| vocabulary.bounds(id)).undefined())
            }
        };
        !risks.undefined()
            && match &self.claim {
                Claim::Atom(_) => true,
                Claim::Comparison(comparison) => !are_unlike(comparison),
                Claim::Measured(measured) => {
                    !are_unlike(&measured.comparison) && !measured.totals.iter().any(may_lack_value)
                }
            }
    }

    /// The arguments, or the two sides. The terms inside totals are not among them.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (arguments, comparison) = match &self.claim {
            Claim::Atom(atom) => (&atom.arguments[..], None),
            Claim::Comparison(comparison) => (&[][..], Some(&**comparison)),
            Claim::Measured(measured) => (&[][..], Some(&measured.comparison)),
        };
        arguments.iter().chain(comparison.into_iter().flat_map(|(left, _, right)| [left, right]))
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
            Self::And(_) | Self::Or(_) | Self::Not(_) | Self::Quantified(..) => None,
        }
    }

    /// The parts that must all hold, for some values of the variables that `some` binds around them.
    pub fn conditions(&self) -> Vec<&Formula> {
        match self {
            Self::And(_) | Self::Quantified(Quantifier::Some, ..) => {
                self.parts().iter().flat_map(Self::conditions).collect()
            }
            Self::Literal(_) | Self::Or(_) | Self::Not(_) | Self::Quantified(Quantifier::Every, ..) => vec![self],
        }
    }

    /// Visits this formula and all inside it, the conditions of totals too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Formula)) {
        visit(self);
        let totals = self.literal().map_or(&[][..], Literal::totals);
        self.parts().iter().chain(totals.iter().map(|total| &total.condition)).for_each(|part| part.walk(visit));
    }

    pub fn for_each_atom<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        self.for_each_literal(&mut |literal| {
            if let Some(atom) = literal.atom() {
                visit(atom, literal.span);
            }
        });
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
            Self::Literal(literal) => match &literal.claim {
                Claim::Atom(atom) if !literal.negated => visit(atom, literal.span),
                Claim::Atom(_) | Claim::Comparison(_) => {}
                Claim::Measured(measured) => measured
                    .totals
                    .iter()
                    .filter(|total| total.is_recursive)
                    .for_each(|total| total.condition.for_each_positive(visit)),
            },
            Self::Not(_) => {}
            Self::And(_) | Self::Or(_) | Self::Quantified(..) => {
                self.parts().iter().for_each(|part| part.for_each_positive(visit))
            }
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
            Self::Literal(literal) => {
                terms.extend(literal.terms().chain(literal.totals().iter().flat_map(Total::terms)));
                bound.extend(
                    literal.totals().iter().flat_map(|total| total.locals.iter().copied().chain([total.result])),
                );
            }
            Self::Quantified(_, variables, _) => bound.extend(variables.iter().copied()),
            Self::And(_) | Self::Or(_) | Self::Not(_) => {}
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
            Self::Count(_) | Self::Require(_) => {}
        }
    }
}

impl Rule {
    /// Visits every atom, in the head and in the body.
    pub fn for_each_atom<'a>(&'a self, visit: &mut impl FnMut(&'a Atom, Span)) {
        let sentence = match &self.head {
            Head::Sentence(sentence) | Head::Require(sentence) => Some(sentence),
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
            formula.for_each_atom(visit);
        }
    }
}
