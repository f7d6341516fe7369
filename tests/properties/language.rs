//! L programs as the generator builds them and the oracle reads them. Nothing here comes from the compiler.

use std::collections::BTreeSet;
use std::fmt::{self, Display};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    Integer(i64),
    /// A name, or a function where there are arguments.
    Symbol(&'static str, Vec<Value>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Quantifier {
    Some,
    Every,
}

#[derive(Clone, Debug)]
pub struct Type {
    pub name: String,
    pub expression: String,
    pub members: BTreeSet<Value>,
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// None for an unnamed quantifier.
    pub name: Option<String>,
    pub of_type: usize,
    pub quantifier: Option<Quantifier>,
}

#[derive(Clone, Debug)]
pub enum Term {
    Value(Value),
    Constant(&'static str, i64),
    /// Whether its quantifier and type are written here.
    Variable(usize, bool),
    Function(&'static str, Vec<Term>),
    Operation(Box<Term>, char, Box<Term>),
    Minus(Box<Term>),
}

#[derive(Clone, Debug)]
pub struct Atom(pub &'static str, pub Vec<Term>);

#[derive(Clone, Debug)]
pub enum Sentence {
    Atom { negated: bool, atom: Atom },
    Comparison { negated: bool, left: Term, relation: &'static str, right: Term },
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
    pub rules: Vec<Rule>,
}

pub fn applied<T: Display>(name: &str, arguments: impl IntoIterator<Item = T>) -> String {
    let arguments: Vec<_> = arguments.into_iter().map(|argument| argument.to_string()).collect();
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({})", arguments.join(",")) }
}

impl Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(number) => write!(out, "{number}"),
            Self::Symbol(name, arguments) => out.write_str(&applied(name, arguments)),
        }
    }
}

impl Term {
    pub fn variables(&self) -> Vec<usize> {
        match self {
            Self::Value(_) | Self::Constant(..) => Vec::new(),
            Self::Variable(variable, _) => vec![*variable],
            Self::Function(_, arguments) => arguments.iter().flat_map(Self::variables).collect(),
            Self::Operation(left, _, right) => [left.variables(), right.variables()].concat(),
            Self::Minus(inner) => inner.variables(),
        }
    }
}

impl Sentence {
    pub fn terms(&self) -> Vec<&Term> {
        match self {
            Self::Atom { atom, .. } => atom.1.iter().collect(),
            Self::Comparison { left, right, .. } => vec![left, right],
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::terms).collect(),
            Self::Not(scope) => scope.sentence.terms(),
        }
    }
}

impl Rule {
    /// The variables that stand only between the bars.
    pub fn counted(&self) -> Vec<usize> {
        let Head::Count(lower, atom, upper) = &self.head else { return Vec::new() };
        let in_body = self.body.iter().flat_map(|body| body.sentence.terms());
        let elsewhere: BTreeSet<_> = in_body.chain([lower, upper]).flat_map(Term::variables).collect();
        let inside: BTreeSet<_> = atom.1.iter().flat_map(Term::variables).collect();
        inside.difference(&elsewhere).copied().collect()
    }

    pub fn fixed(&self) -> Vec<usize> {
        let counted = self.counted();
        (0..self.variables.len())
            .filter(|id| self.variables[*id].quantifier.is_none() && !counted.contains(id))
            .collect()
    }
}

impl Program {
    /// Each rule is on the line that its position says, counted from 1.
    pub fn text(&self) -> String {
        let rules = self.rules.iter().map(|rule| Writer::new(self, rule).rule() + "\n");
        let types = self.types.iter().map(|declared| format!("type {} = {}.\n", declared.name, declared.expression));
        rules.chain(types).chain([format!("const k = {}.\n", self.constant)]).collect()
    }
}

pub struct Writer<'a> {
    program: &'a Program,
    rule: &'a Rule,
    /// Whether variables without a quantifier are written without their types.
    pub omits_types: bool,
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program, rule: &'a Rule) -> Self {
        Self { program, rule, omits_types: false }
    }

    fn rule(&self) -> String {
        let head = match &self.rule.head {
            Head::Sentence(scope) => self.sentence(&scope.sentence),
            Head::Maybe(atom) => format!("maybe {}", self.atom(atom)),
            Head::Count(lower, atom, upper) => {
                format!("{} <= |{{{}}}| <= {}", self.term(lower), self.atom(atom), self.term(upper))
            }
        };
        match &self.rule.body {
            Some(body) => format!("{head} if {}.", self.sentence(&body.sentence)),
            None => head + ".",
        }
    }

    pub fn sentence(&self, sentence: &Sentence) -> String {
        let not = |negated: &bool| if *negated { "not " } else { "" };
        let part = |part: &Sentence| match (sentence, part) {
            (Sentence::And(_), Sentence::And(_)) | (_, Sentence::Or(_)) => format!("({})", self.sentence(part)),
            _ => self.sentence(part),
        };
        match sentence {
            Sentence::Atom { negated, atom } => format!("{}{}", not(negated), self.atom(atom)),
            Sentence::Comparison { negated, left, relation, right } => {
                format!("{}{} {relation} {}", not(negated), self.term(left), self.term(right))
            }
            Sentence::And(parts) => {
                parts.iter().map(part).collect::<Vec<_>>().join(if parts.len() > 2 { ", " } else { " and " })
            }
            Sentence::Or(parts) => parts.iter().map(part).collect::<Vec<_>>().join(" or "),
            Sentence::Not(scope) => format!("not ({})", self.sentence(&scope.sentence)),
        }
    }

    fn atom(&self, atom: &Atom) -> String {
        applied(atom.0, atom.1.iter().map(|term| self.term(term)))
    }

    fn term(&self, term: &Term) -> String {
        let is_sum = |operator: char| matches!(operator, '+' | '-');
        let enclosed =
            |term: &Term, needed: bool| if needed { format!("({})", self.term(term)) } else { self.term(term) };
        match term {
            Term::Value(value) => value.to_string(),
            Term::Constant(name, _) => (*name).to_owned(),
            Term::Variable(id, is_typed) => self.variable(&self.rule.variables[*id], *is_typed),
            Term::Function(name, arguments) => applied(name, arguments.iter().map(|term| self.term(term))),
            Term::Minus(inner) => format!("-{}", enclosed(inner, matches!(**inner, Term::Operation(..)))),
            Term::Operation(left, operator, right) => {
                let left_binds_less =
                    matches!(**left, Term::Operation(_, inner, _) if is_sum(inner) && !is_sum(*operator));
                let right_binds_less =
                    matches!(**right, Term::Operation(_, inner, _) if is_sum(inner) || !is_sum(*operator));
                format!("{} {operator} {}", enclosed(left, left_binds_less), enclosed(right, right_binds_less))
            }
        }
    }

    fn variable(&self, variable: &Variable, is_typed: bool) -> String {
        let name = variable.name.as_deref().unwrap_or_default();
        let quantifier = match variable.quantifier {
            _ if !is_typed => return name.to_owned(),
            None if self.omits_types => return name.to_owned(),
            None => "",
            Some(Quantifier::Some) => "some ",
            Some(Quantifier::Every) => "every ",
        };
        format!("{quantifier}{} {name}", self.program.types[variable.of_type].name).trim_end().to_owned()
    }
}
