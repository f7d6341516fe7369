//! The syntax tree.

use std::collections::BTreeSet;

use super::value::{Date, Orders, Value};

/// A name and an arity.
pub type Predicate = (&'static str, usize);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    Some,
    Every,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub name: String,
    /// Empty for `integer`, `text` and `date`.
    pub expression: String,
    /// For those three, only a sample.
    pub members: BTreeSet<Value>,
}

#[derive(Clone, Debug, Default)]
pub struct Variable {
    /// None for an unnamed quantifier.
    pub name: Option<String>,
    pub of_type: usize,
    pub quantifier: Option<Quantifier>,
    /// Whether a total runs over it.
    pub is_local: bool,
    pub typing: Typing,
    /// The condition that gives it its values, if its type cannot be listed.
    pub binder: Option<Binder>,
}

/// Where a variable gets its type.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Typing {
    #[default]
    InPlace,
    ForEvery,
    Input,
}

#[derive(Clone, Debug)]
pub enum Binder {
    Column(Predicate, usize),
    Equation(Term),
}

#[derive(Clone, Debug)]
pub enum Term {
    Value(Value),
    /// A name that needs no quotes, in quotes.
    Quoted(&'static str),
    Constant(&'static str, i64),
    /// Whether its quantifier and type are written here.
    Variable(usize, bool),
    /// A quantified variable with `where`.
    Such(usize, Box<Sentence>),
    Function(&'static str, Vec<Term>),
    Operation(Box<Term>, char, Box<Term>),
    Minus(Box<Term>),
    Shift(Box<Term>, char, Box<Term>, &'static str),
    Total(Box<Total>),
}

#[derive(Clone, Debug)]
pub struct Total {
    pub measure: Measure,
    pub locals: Vec<usize>,
    pub condition: Option<Scope>,
}

#[derive(Clone, Debug)]
pub enum Measure {
    Count(Atom),
    Sum(Term),
    /// `min` or `max`, the term and the default.
    Extreme(&'static str, Term, Option<Term>),
}

#[derive(Clone, Debug)]
pub struct Atom(pub &'static str, pub Vec<Term>);

#[derive(Clone, Debug)]
pub enum Sentence {
    Atom { negated: bool, atom: Atom },
    Comparison { negated: bool, left: Term, relation: &'static str, right: Term },
    Chain(Vec<Term>, Vec<&'static str>),
    And(Vec<Sentence>),
    Or(Vec<Sentence>),
    Not(Box<Scope>),
}

/// A sentence with the named quantifiers that govern it.
#[derive(Clone, Debug)]
pub struct Scope {
    pub quantified: Vec<usize>,
    pub sentence: Sentence,
}

#[derive(Clone, Debug)]
pub enum Head {
    Sentence(Scope),
    Maybe(Atom),
    Count(Term, Atom, Term),
    /// Whether the word `require` is written.
    Require(Scope, bool),
    /// `minimize` or `maximize`, in either spelling.
    Objective(&'static str, Term),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub variables: Vec<Variable>,
    pub head: Head,
    pub body: Option<Scope>,
}

#[derive(Clone, Debug, Default)]
pub struct Program {
    pub constant: i64,
    pub types: Vec<Type>,
    pub orders: Orders,
    /// Each with the types of its arguments.
    pub inputs: Vec<(&'static str, Vec<usize>)>,
    pub rules: Vec<Rule>,
}

impl Program {
    /// The predicates of a rule's head, and all that depend on them.
    pub fn depending_on(&self, rule: &Rule) -> BTreeSet<Predicate> {
        let mut found: BTreeSet<_> = rule.derived().into_iter().map(Atom::predicate).collect();
        loop {
            let uses = |other: &&Rule| other.atoms().iter().any(|atom| found.contains(&atom.predicate()));
            let more: BTreeSet<_> =
                self.rules.iter().filter(uses).flat_map(Rule::derived).map(Atom::predicate).collect();
            if more.is_subset(&found) {
                return found;
            }
            found.extend(more);
        }
    }
}

impl Type {
    pub fn is_unlisted(&self) -> bool {
        self.expression.is_empty()
    }

    pub fn admits(&self, value: &Value) -> bool {
        match &*self.name {
            "integer" => value.as_integer().is_some(),
            "text" => value.as_name().is_some(),
            "date" => Date::of(value).is_some(),
            _ => self.members.contains(value),
        }
    }
}

impl Atom {
    pub fn predicate(&self) -> Predicate {
        (self.0, self.1.len())
    }

    pub fn holds(self) -> Sentence {
        Sentence::Atom { negated: false, atom: self }
    }
}

impl Term {
    pub fn integer(number: i64) -> Self {
        Self::Value(Value::Integer(number))
    }

    /// This term and those that it is made of, outside totals and conditions.
    pub fn parts(&self) -> Vec<&Term> {
        let inner: Vec<&Term> = match self {
            Self::Function(_, arguments) => arguments.iter().collect(),
            Self::Operation(left, _, right) | Self::Shift(left, _, right, _) => vec![left, right],
            Self::Minus(inner) => vec![inner],
            _ => Vec::new(),
        };
        std::iter::once(self).chain(inner.into_iter().flat_map(Self::parts)).collect()
    }

    pub fn has_total(&self) -> bool {
        self.parts().iter().any(|part| matches!(part, Self::Total(_)))
    }

    /// At any depth.
    pub fn variables(&self) -> Vec<usize> {
        let all = |terms: Vec<&Term>| terms.into_iter().flat_map(Self::variables).collect::<Vec<_>>();
        let own = |part: &Term| match part {
            Self::Variable(variable, _) => vec![*variable],
            Self::Such(variable, condition) => [vec![*variable], all(condition.terms())].concat(),
            Self::Total(total) => all(total.terms()),
            _ => Vec::new(),
        };
        self.parts().into_iter().flat_map(own).collect()
    }

    /// Those in its totals and conditions.
    pub fn atoms(&self) -> Vec<&Atom> {
        let mut atoms = Vec::new();
        for part in self.parts() {
            match part {
                Self::Such(_, condition) => atoms.extend(condition.atoms()),
                Self::Total(total) => {
                    atoms.extend(total.terms().into_iter().flat_map(Self::atoms));
                    atoms.extend(total.condition.iter().flat_map(|scope| scope.sentence.atoms()));
                    atoms.extend(if let Measure::Count(atom) = &total.measure { Some(atom) } else { None });
                }
                _ => {}
            }
        }
        atoms
    }
}

impl Total {
    fn terms(&self) -> Vec<&Term> {
        let own: Vec<_> = match &self.measure {
            Measure::Count(atom) => atom.1.iter().collect(),
            Measure::Sum(term) => vec![term],
            Measure::Extreme(_, term, default) => std::iter::once(term).chain(default).collect(),
        };
        own.into_iter().chain(self.condition.iter().flat_map(|scope| scope.sentence.terms())).collect()
    }
}

impl Sentence {
    pub fn compared(left: Term, relation: &'static str, right: Term) -> Self {
        Self::Comparison { negated: false, left, relation, right }
    }

    pub fn scoped(self) -> Scope {
        Scope { quantified: Vec::new(), sentence: self }
    }

    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Atom { atom, .. } => atom.1.iter().collect(),
            Self::Comparison { left, right, .. } => vec![left, right],
            Self::Chain(terms, _) => terms.iter().collect(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::terms).collect(),
            Self::Not(scope) => scope.sentence.terms(),
        }
    }

    /// At any depth.
    pub fn atoms(&self) -> Vec<&Atom> {
        let inside = || self.terms().into_iter().flat_map(Term::atoms);
        match self {
            Self::Atom { atom, .. } => inside().chain([atom]).collect(),
            Self::Comparison { .. } | Self::Chain(..) => inside().collect(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::atoms).collect(),
            Self::Not(scope) => scope.sentence.atoms(),
        }
    }

    /// The atoms under no `not`.
    fn derived(&self) -> Vec<&Atom> {
        match self {
            Self::Atom { negated: false, atom } => vec![atom],
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::derived).collect(),
            _ => Vec::new(),
        }
    }
}

impl Rule {
    /// The variables that stand only between the bars of a cardinality constraint.
    pub fn counted(&self) -> Vec<usize> {
        let Head::Count(lower, atom, upper) = &self.head else { return Vec::new() };
        let in_body = self.body.iter().flat_map(|body| body.sentence.terms());
        let elsewhere: BTreeSet<_> = in_body.chain([lower, upper]).flat_map(Term::variables).collect();
        let inside: BTreeSet<_> = atom.1.iter().flat_map(Term::variables).collect();
        inside.difference(&elsewhere).copied().filter(|&id| self.variables[id].typing != Typing::ForEvery).collect()
    }

    pub fn fixed(&self) -> Vec<usize> {
        let counted = self.counted();
        let is_free = |variable: &Variable| variable.quantifier.is_none() && !variable.is_local;
        (0..self.variables.len()).filter(|id| is_free(&self.variables[*id]) && !counted.contains(id)).collect()
    }

    pub fn derived(&self) -> Vec<&Atom> {
        match &self.head {
            Head::Sentence(scope) => scope.sentence.derived(),
            Head::Maybe(atom) => vec![atom],
            Head::Count(..) | Head::Require(..) | Head::Objective(..) => Vec::new(),
        }
    }

    pub fn atoms(&self) -> Vec<&Atom> {
        let in_head = match &self.head {
            Head::Sentence(scope) | Head::Require(scope, _) => scope.sentence.atoms(),
            Head::Maybe(atom) | Head::Count(_, atom, _) => vec![atom],
            Head::Objective(_, term) => term.atoms(),
        };
        in_head.into_iter().chain(self.body.iter().flat_map(|body| body.sentence.atoms())).collect()
    }
}
