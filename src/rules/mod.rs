//! Rules with variables: what `translate` makes of a program, and what the passes rewrite.
//!
//! They have L's meaning at every stage. Each variable ranges over its type, which is not empty, and a literal with an
//! undefined term is false.

mod display;
mod program;
mod total;

pub use display::Names;
pub use program::Program;
pub use total::{Function, Objective, Summand, Total};

pub use crate::program::Variables;
use crate::program::{Atom, Relation, Term, TypeId, VariableId, Vocabulary};
use crate::source::Span;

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
    /// A fact for at least the values at which the body can hold. It only narrows the rules that read it.
    Domain(Atom),
    /// The body is one [`Total`] without guards or variables from outside.
    Objective(Objective),
}

/// An atom for each value of the local variables that meets the condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Element<L = Literal> {
    pub atom: Atom,
    pub locals: Vec<VariableId>,
    pub condition: Vec<L>,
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
    Total(Box<Total>),
    Difference(Box<Difference>),
}

/// Some values of two integer variables meet the condition.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Difference {
    pub locals: [VariableId; 2],
    /// For each variable, an atom off the rule's loop in which it is one whole argument; and then comparisons.
    pub condition: Vec<Literal>,
}

/// How a value stands to a term.
pub type Limit = (Relation, Term);

impl Difference {
    /// The comparisons as limits on the first variable, on the second, and on the first minus the second.
    pub fn limits(&self) -> Option<[Vec<Limit>; 3]> {
        let ([one, other], mut limits) = (self.locals, [const { Vec::new() }; 3]);
        for literal in &self.condition[2..] {
            let Literal::Compare(left, relation, right) = literal else { return None };
            let (limited, solved): (_, &[_]) = match self.locals.map(|local| literal.variables().contains(&local)) {
                [true, false] => (0, &[(one, false)]),
                [false, _] => (1, &[(other, false)]),
                [true, true] => (2, &[(one, false), (other, true)]),
            };
            limits[limited].push(Term::isolate(solved, left, *relation, right)?);
        }
        Some(limits)
    }

    /// The atom of the first or the second variable, and the variable's column in it.
    pub fn side(&self, side: usize) -> Option<(&Atom, usize)> {
        let atom = self.condition[side].positive_atom()?;
        Some((atom, atom.arguments.iter().position(|term| term.variable() == Some(self.locals[side]))?))
    }
}

/// Visits the variables of some terms and of a condition, but for the local ones.
fn for_each_outside<'a>(
    (locals, condition): (&[VariableId], &[Literal]),
    terms: impl IntoIterator<Item = &'a Term>,
    visit: &mut dyn FnMut(VariableId),
) {
    let mut outer = |variable: VariableId| {
        if !locals.contains(&variable) {
            visit(variable);
        }
    };
    terms.into_iter().for_each(|term| term.for_each_variable(&mut outer));
    condition.iter().for_each(|literal| literal.for_each_global(&mut outer));
}

impl Element {
    pub fn scope(&self) -> (&[VariableId], &[Literal]) {
        (&self.locals, &self.condition)
    }
}

impl Head {
    /// Its atom, if it has just one.
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Atom(atom) | Self::Choice(atom) | Self::Domain(atom) => Some(atom),
            Self::Never | Self::Disjunction(_) | Self::Objective(_) => None,
        }
    }

    pub fn elements(&self) -> &[Element] {
        if let Self::Disjunction(elements) = self { elements } else { &[] }
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.atom().into_iter().chain(self.elements().iter().map(|element| &element.atom))
    }

    pub fn variables(&self) -> Variables {
        let mut found = Variables::default();
        let mut note = |variable: VariableId| _ = found.insert(variable);
        for_each_outside((&[], &[]), self.atom().iter().flat_map(|atom| &atom.arguments), &mut note);
        for element in self.elements() {
            for_each_outside(element.scope(), &element.atom.arguments, &mut note);
        }
        found
    }
}

impl Literal {
    pub fn positive(atom: Atom) -> Self {
        Self::Atom(Sign::Positive, atom)
    }

    pub fn positive_atom(&self) -> Option<&Atom> {
        if let Self::Atom(Sign::Positive, atom) = self { Some(atom) } else { None }
    }

    pub fn negated_atom(&self) -> Option<&Atom> {
        if let Self::Atom(Sign::Not | Sign::NotNot, atom) = self { Some(atom) } else { None }
    }

    pub fn total(&self) -> Option<&Total> {
        if let Self::Total(total) = self { Some(total) } else { None }
    }

    pub fn summands(&self) -> &[Summand] {
        self.total().map_or(&[], |total| &total.summands)
    }

    /// The conditions inside it, each with the variables that are local to it.
    pub fn scopes(&self) -> impl Iterator<Item = (&[VariableId], &[Literal])> {
        let single = match self {
            Self::Every(element) => Some(element.scope()),
            Self::Difference(difference) => Some((&difference.locals[..], &difference.condition[..])),
            Self::Atom(..) | Self::Compare(..) | Self::Member(..) | Self::Total(_) => None,
        };
        single.into_iter().chain(self.summands().iter().map(Summand::scope))
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.scopes().flat_map(|scope| scope.1).chain([self]).filter_map(|literal| match literal {
            Self::Atom(_, atom) => Some(atom),
            Self::Every(element) => Some(&element.atom),
            Self::Compare(..) | Self::Member(..) | Self::Total(_) | Self::Difference(_) => None,
        })
    }

    /// The terms outside any scope.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (arguments, others, guards) = match self {
            Self::Atom(_, atom) => (&atom.arguments[..], [None, None], &[][..]),
            Self::Compare(left, _, right) => (&[][..], [Some(left), Some(right)], &[][..]),
            Self::Total(total) => (&[][..], [total.function.default(), None], &total.guards[..]),
            Self::Member(..) | Self::Every(_) | Self::Difference(_) => Default::default(),
        };
        arguments.iter().chain(others.into_iter().flatten()).chain(guards.iter().map(|guard| &guard.1))
    }

    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Self::Atom(_, atom) => atom.arguments.iter_mut().collect(),
            Self::Compare(left, _, right) => vec![left, right],
            Self::Total(total) => {
                let default =
                    if let Function::Extreme(_, default) = &mut total.function { default.as_mut() } else { None };
                default.into_iter().chain(total.guards.iter_mut().map(|guard| &mut guard.1)).collect()
            }
            Self::Member(..) | Self::Every(_) | Self::Difference(_) => Vec::new(),
        }
    }

    /// Visits the variables that are not local.
    pub fn for_each_global(&self, mut visit: &mut dyn FnMut(VariableId)) {
        self.terms().for_each(|term| term.for_each_variable(&mut visit));
        match self {
            Self::Member(variable, _) => visit(*variable),
            Self::Every(element) => for_each_outside(element.scope(), &element.atom.arguments, visit),
            Self::Total(total) => total.summands.iter().for_each(|summand| summand.for_each_global(visit)),
            Self::Difference(difference) => for_each_outside((&difference.locals, &difference.condition), [], visit),
            Self::Atom(..) | Self::Compare(..) => {}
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
        self.total().is_some() || self.terms().any(|term| term.has_arithmetic() && may_overflow(term))
    }

    pub fn renamed(&self, rename: &dyn Fn(VariableId) -> VariableId) -> Self {
        let in_term = |term: &mut Term| *term = term.substituted(&|variable| Term::Variable(rename(variable)));
        let in_scope = |locals: &mut [VariableId], condition: &mut [Literal]| {
            locals.iter_mut().for_each(|local| *local = rename(*local));
            condition.iter_mut().for_each(|inner| *inner = inner.renamed(rename));
        };
        let mut literal = self.clone();
        literal.terms_mut().into_iter().for_each(in_term);
        match &mut literal {
            Self::Member(variable, _) => *variable = rename(*variable),
            Self::Every(element) => {
                element.atom.arguments.iter_mut().for_each(in_term);
                in_scope(&mut element.locals, &mut element.condition);
            }
            Self::Total(total) => {
                for summand in &mut total.summands {
                    summand.key.iter_mut().chain([&mut summand.weight]).for_each(in_term);
                    in_scope(&mut summand.locals, &mut summand.condition);
                }
            }
            Self::Difference(difference) => in_scope(&mut difference.locals, &mut difference.condition),
            Self::Atom(..) | Self::Compare(..) => {}
        }
        literal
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

    /// The variables that are not local, those of the head first.
    pub fn variables(&self) -> Variables {
        let mut found = self.head.variables();
        found.extend(variables_of(&self.body));
        found
    }

    pub fn scopes(&self) -> impl Iterator<Item = (&[VariableId], &[Literal])> {
        self.head.elements().iter().map(Element::scope).chain(self.body.iter().flat_map(Literal::scopes))
    }
}
