//! The target language: a small ASP syntax tree, its printer and its safety analysis.
//!
//! Until a program is lowered, its rules keep L's meaning: each variable ranges over its type, which is not empty,
//! and a literal with an undefined term is false. Lowering spells both out for clingo.

mod comparisons;
pub mod print;
mod total;
mod whole;

use std::sync::Arc;

use smallvec::smallvec;

pub use total::{Function, Objective, Summand, Total};

pub use crate::binding::Variables;
use crate::binding::{Condition, Supplies, Supply};
use crate::record::Record;

use crate::program::{Atom, Facts, PredicateId, Relation, Term, TypeId, VariableId, Vocabulary};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Program {
    pub vocabulary: Vocabulary,
    /// The facts of the user's predicates, which come first. The other predicates are helpers.
    pub facts: Vec<Arc<Facts>>,
    pub rules: Vec<Rule>,
    /// What the passes have done to it.
    pub record: Record,
    /// Only where there is an objective.
    pub symmetry: Option<crate::program::Symmetry>,
    /// Whether what can overflow has to stay with all the conditions that guard it.
    pub is_careful: bool,
    /// The helpers that work backwards from what is asked, each with the predicate that it serves.
    pub demands: rustc_hash::FxHashMap<PredicateId, PredicateId>,
}

#[derive(Clone, Debug)]
pub struct Rule {
    /// The statement that it came from.
    pub origin: Span,
    pub head: Head,
    pub body: Vec<Literal>,
}

#[derive(Clone, Debug)]
pub enum Head {
    /// An integrity constraint.
    Never,
    Atom(Atom),
    Choice(Atom),
    Disjunction(Vec<Element>),
    /// A fact for each member of a type.
    Members(PredicateId, TypeId),
    /// The body is one [`Total`] without guards or variables from outside.
    Objective(Objective),
}

/// An atom for each value of the local variables that meets the condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element {
    pub atom: Atom,
    pub locals: Vec<VariableId>,
    pub condition: Vec<Literal>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Sign {
    Positive,
    Not,
    NotNot,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Atom(Sign, Atom),
    Compare(Term, Relation, Term),
    /// The variable lies in this type as well as in its own.
    Member(VariableId, TypeId),
    /// All of the element's atoms hold. Its condition is at most one positive atom, which is off the rule's loop.
    Every(Box<Element>),
    Count(Box<Count>),
    Total(Box<Total>),
    /// A test on the kind of a value, which only lowering writes.
    Kind(Term, Kind),
    /// If the first term is an integer, so is the second. Only lowering writes it.
    IntegerIf(Term, Term),
}

/// Clingo orders integers before names, and names before functional terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Integer,
    NotInteger,
    NotFunction,
    /// The same, for a term that may be a quoted name.
    NotFunctionQuoted,
}

/// A test on the number of values of the element's `counted` variables for which its atom holds.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Count {
    pub element: Element,
    pub counted: Vec<VariableId>,
    pub lower: Term,
    /// With an upper bound the literal says that the number is outside the bounds; without, that it reaches `lower`.
    pub upper: Option<Term>,
}

impl Element {
    pub fn new(atom: Atom, locals: Vec<VariableId>) -> Self {
        Self { atom, locals, condition: Vec::new() }
    }

    fn for_each_global(&self, visit: &mut dyn FnMut(VariableId)) {
        let mut outer = |variable: VariableId| {
            if !self.locals.contains(&variable) {
                visit(variable);
            }
        };
        self.atom.arguments.iter().for_each(|term| term.for_each_variable(&mut outer));
        self.condition.iter().for_each(|literal| literal.for_each_global(&mut outer));
    }
}

impl Head {
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let (single, elements) = match self {
            Self::Atom(atom) | Self::Choice(atom) => (Some(atom), &[][..]),
            Self::Disjunction(elements) => (None, &elements[..]),
            Self::Never | Self::Members(..) | Self::Objective(_) => (None, &[][..]),
        };
        single.into_iter().chain(elements.iter().map(|element| &element.atom))
    }

    pub fn variables(&self) -> Variables {
        let mut found = Variables::default();
        let mut note = |variable: VariableId| _ = found.insert(variable);
        match self {
            Self::Disjunction(elements) => elements.iter().for_each(|element| element.for_each_global(&mut note)),
            _ => self.atoms().flat_map(|atom| &atom.arguments).for_each(|term| term.for_each_variable(&mut note)),
        }
        found
    }
}

impl Literal {
    pub fn positive(atom: Atom) -> Self {
        Self::Atom(Sign::Positive, atom)
    }

    pub fn positive_atom(&self) -> Option<&Atom> {
        match self {
            Self::Atom(Sign::Positive, atom) => Some(atom),
            _ => None,
        }
    }

    pub fn element(&self) -> Option<&Element> {
        match self {
            Self::Every(element) => Some(element),
            Self::Count(count) => Some(&count.element),
            Self::Atom(..)
            | Self::Compare(..)
            | Self::Member(..)
            | Self::Total(_)
            | Self::Kind(..)
            | Self::IntegerIf(..) => None,
        }
    }

    pub fn element_mut(&mut self) -> Option<&mut Element> {
        match self {
            Self::Every(element) => Some(element),
            Self::Count(count) => Some(&mut count.element),
            _ => None,
        }
    }

    pub fn summands(&self) -> &[Summand] {
        match self {
            Self::Total(total) => &total.summands,
            _ => &[],
        }
    }

    /// The variables that are its own.
    pub fn locals(&self) -> impl Iterator<Item = VariableId> {
        let of_summands = self.summands().iter().flat_map(|summand| &summand.locals);
        self.element().into_iter().flat_map(|element| &element.locals).chain(of_summands).copied()
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        let nested = self
            .element()
            .into_iter()
            .flat_map(|element| &element.condition)
            .chain(self.summands().iter().flat_map(|summand| &summand.condition));
        let plain = std::iter::once(self).chain(nested).filter_map(|literal| match literal {
            Self::Atom(_, atom) => Some(atom),
            _ => None,
        });
        plain.chain(self.element().map(|element| &element.atom))
    }

    /// The terms outside any element.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (arguments, others) = match self {
            Self::Atom(_, atom) => (&atom.arguments[..], [None, None]),
            Self::Compare(left, _, right) | Self::IntegerIf(left, right) => (&[][..], [Some(left), Some(right)]),
            Self::Kind(term, _) => (&[][..], [Some(term), None]),
            Self::Count(count) => (&[][..], [Some(&count.lower), count.upper.as_ref()]),
            Self::Total(total) => (&[][..], [total.function.default(), None]),
            Self::Member(..) | Self::Every(_) => (&[][..], [None, None]),
        };
        let guards = if let Self::Total(total) = self { &total.guards[..] } else { &[] };
        arguments.iter().chain(others.into_iter().flatten()).chain(guards.iter().map(|guard| &guard.1))
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Atom(_, atom) => atom.arguments.iter_mut().collect(),
            Self::Compare(left, _, right) | Self::IntegerIf(left, right) => vec![left, right],
            Self::Kind(term, _) => vec![term],
            Self::Count(count) => std::iter::once(&mut count.lower).chain(&mut count.upper).collect(),
            Self::Total(total) => {
                let default = match &mut total.function {
                    Function::Sum => None,
                    Function::Extreme(_, default) => default.as_mut(),
                };
                default.into_iter().chain(total.guards.iter_mut().map(|guard| &mut guard.1)).collect()
            }
            Self::Member(..) | Self::Every(_) => Vec::new(),
        }
    }

    /// Visits the variables that are not local to an element.
    pub fn for_each_global(&self, mut visit: &mut dyn FnMut(VariableId)) {
        self.terms().for_each(|term| term.for_each_variable(&mut visit));
        self.element().into_iter().for_each(|element| element.for_each_global(visit));
        self.summands().iter().for_each(|summand| summand.for_each_global(visit));
        if let Self::Member(variable, _) = self {
            visit(*variable);
        }
    }

    pub fn variables(&self) -> Variables {
        variables_of([self])
    }

    /// Whether working it out can end in an error, such as an overflow.
    pub fn is_fallible(&self, vocabulary: &Vocabulary) -> bool {
        let may_overflow = |term: &Term| {
            let risks = term.risks(&|variable| vocabulary.bounds(variable));
            risks.overflow || risks.shift
        };
        matches!(self, Self::Total(_) | Self::Count(_))
            || self.terms().any(|term| term.has_arithmetic() && may_overflow(term))
    }

    pub fn renamed(&self, rename: &dyn Fn(VariableId) -> VariableId) -> Self {
        let in_term = |term: &mut Term| *term = term.substituted(&|variable| Term::Variable(rename(variable)));
        let in_list =
            |variables: &mut [VariableId]| variables.iter_mut().for_each(|variable| *variable = rename(*variable));
        let mut literal = self.clone();
        literal.terms_mut().into_iter().for_each(in_term);
        if let Some(element) = literal.element_mut() {
            element.atom.arguments.iter_mut().for_each(in_term);
            element.condition.iter_mut().for_each(|inner| *inner = inner.renamed(rename));
            in_list(&mut element.locals);
        }
        match &mut literal {
            Self::Member(variable, _) => *variable = rename(*variable),
            Self::Count(count) => in_list(&mut count.counted),
            Self::Total(total) => {
                for summand in &mut total.summands {
                    summand.key.iter_mut().chain([&mut summand.weight]).for_each(in_term);
                    summand.condition.iter_mut().for_each(|inner| *inner = inner.renamed(rename));
                    in_list(&mut summand.locals);
                }
            }
            Self::Atom(..) | Self::Compare(..) | Self::Every(_) | Self::Kind(..) | Self::IntegerIf(..) => {}
        }
        literal
    }
}

impl Condition for Literal {
    fn supplies(&self) -> Supplies<'_> {
        match self {
            Self::Atom(Sign::Positive, atom) => smallvec![Supply::Rows(&atom.arguments)],
            Self::Member(variable, _) => smallvec![Supply::Listing { variable: *variable, needs: Vec::new() }],
            Self::Compare(left, relation, right) => Supply::of_comparison(left, *relation, right),
            Self::Total(total) => {
                let assigned = if let [(Relation::Equal, term)] = &total.guards[..] { term.variable() } else { None };
                assigned.map(|variable| Supply::Listing { variable, needs: total.needs() }).into_iter().collect()
            }
            Self::Atom(..) | Self::Every(_) | Self::Count(_) | Self::Kind(..) | Self::IntegerIf(..) => Supplies::new(),
        }
    }

    fn variables(&self) -> Variables {
        variables_of([self])
    }
}

pub fn variables_of<'a>(literals: impl IntoIterator<Item = &'a Literal>) -> Variables {
    let mut found = Variables::default();
    literals.into_iter().for_each(|literal| literal.for_each_global(&mut |variable| _ = found.insert(variable)));
    found
}

impl Rule {
    pub fn body_atoms(&self) -> impl Iterator<Item = &Atom> {
        self.body.iter().flat_map(Literal::atoms)
    }

    /// The variables that are not local to an element, those of the head first.
    pub fn variables(&self) -> Variables {
        let mut found = self.head.variables();
        found.extend(variables_of(&self.body));
        found
    }

    pub fn elements(&self) -> impl Iterator<Item = &Element> {
        let in_head = if let Head::Disjunction(elements) = &self.head { &elements[..] } else { &[] };
        in_head.iter().chain(self.body.iter().filter_map(Literal::element))
    }
}
