//! Rules with the meaning that clingo's grounder gives them: variables have no types, and any two terms can be ordered.

use crate::program::{Atom, PredicateId, Relation, Term, TypeId, Variables, Vocabulary};
use crate::record::Record;
use crate::rules::{self, Objective, Sign};
use crate::source::Span;

pub type Element = rules::Element<Literal>;
pub type Summand = rules::Summand<Literal>;
pub type Total = rules::Total<Literal>;

pub struct Program {
    pub vocabulary: Vocabulary,
    pub rules: Vec<Rule>,
    pub record: Record,
}

#[derive(Clone)]
pub struct Rule {
    pub origin: Span,
    pub head: Head,
    pub body: Vec<Literal>,
    /// Those that are not local.
    pub variables: Variables,
}

#[derive(Clone)]
pub enum Head {
    Never,
    Atom(Atom),
    Choice(Atom),
    Disjunction(Vec<Element>),
    /// A choice of one atom or more.
    AtLeastOne(Vec<Element>),
    /// A fact for each member of a type.
    Members(PredicateId, TypeId),
    /// The body is one sum.
    Objective(Objective),
}

#[derive(Clone)]
pub enum Literal {
    Atom(Sign, Atom),
    Compare(Term, Relation, Term),
    Kind(Term, Kind),
    /// If the first term is an integer, so is the second.
    IntegerIf(Term, Term),
    Every(Element),
    /// It has no default.
    Total(Total),
    /// At most one atom of the head holds.
    AtMostOneChosen,
}

/// Clingo orders integers before names, and names before functional terms.
#[derive(Clone, Copy)]
pub enum Kind {
    Integer,
    NotInteger,
    NotFunction,
    /// The same, for a term that may be a quoted name.
    NotFunctionQuoted,
}

impl Literal {
    /// Itself, and the literals inside it.
    pub fn flattened(&self) -> impl Iterator<Item = &Literal> {
        let of_every = if let Self::Every(element) = self { &element.condition[..] } else { &[] };
        let summands = if let Self::Total(total) = self { &total.summands[..] } else { &[] };
        [self].into_iter().chain(of_every).chain(summands.iter().flat_map(|summand| &summand.condition))
    }

    pub fn atom(&self) -> Option<&Atom> {
        if let Self::Atom(_, atom) | Self::Every(Element { atom, .. }) = self { Some(atom) } else { None }
    }
}

impl Rule {
    pub fn alternatives(&self) -> &[Element] {
        if let Head::Disjunction(elements) | Head::AtLeastOne(elements) = &self.head { elements } else { &[] }
    }

    pub fn head_atoms(&self) -> impl Iterator<Item = &Atom> {
        let single = if let Head::Atom(atom) | Head::Choice(atom) = &self.head { Some(atom) } else { None };
        single.into_iter().chain(self.alternatives().iter().map(|element| &element.atom))
    }

    /// Those of the head, and of each `every`.
    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        let in_body =
            self.body.iter().filter_map(|literal| if let Literal::Every(own) = literal { Some(own) } else { None });
        self.alternatives().iter().chain(in_body)
    }

    /// All of them, wherever they stand.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        let in_head = self.alternatives().iter().flat_map(|element| &element.condition);
        self.body.iter().flat_map(Literal::flattened).chain(in_head)
    }
}
