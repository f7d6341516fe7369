//! Statements as they were written, with a span on every node.

pub use super::operators::{Extreme, Operator, Quantifier, Relation};
use crate::date::Unit;
use crate::source::Span;
use crate::value::Name;

#[derive(Debug)]
pub struct Statement {
    /// With the full stop.
    pub span: Span,
    pub kind: StatementKind,
}

#[derive(Debug)]
pub enum StatementKind {
    /// Without a value if the rest of the declaration did not parse.
    Constant(Word, Option<Box<Term>>),
    /// Without a set if the rest of the declaration did not parse.
    Type(Word, Option<Box<Set>>),
    Rule(Head, Option<Box<Tail>>),
    Objective {
        maximizes: bool,
        term: Box<Term>,
    },
    Include(Box<Text>),
    Table(Box<Table>),
    Input(Box<Input>),
    Test(Box<Test>),
    Description(Box<Description>),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub name: Name,
    pub span: Span,
}

/// Text in quotes that is no value, such as a path.
#[derive(Clone, Debug)]
pub struct Text {
    pub text: String,
    pub span: Span,
}

#[derive(Debug)]
pub struct Table {
    pub name: Word,
    pub path: Text,
    pub sheet: Option<Text>,
}

#[derive(Debug)]
pub struct Input {
    pub predicate: Word,
    pub types: Vec<Word>,
    pub columns: Option<Columns>,
}

/// `log["ID", "Closed" optional]`.
#[derive(Clone, Debug)]
pub struct Columns {
    pub table: Word,
    pub columns: Vec<Column>,
    pub span: Span,
}

/// A column's name and the options after it.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: String,
    pub span: Span,
    pub optional: bool,
    pub split: Option<String>,
    pub scale: Option<i32>,
    pub order: Option<DateOrder>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Debug)]
pub struct Test {
    pub name: Text,
    pub with: Vec<Atom>,
    pub without: Vec<Atom>,
    /// Nothing for `no model`.
    pub expected: Option<Sentence>,
}

#[derive(Debug)]
pub struct Description {
    pub atom: Atom,
    pub words: Vec<Phrase>,
    pub condition: Option<Sentence>,
}

#[derive(Debug)]
pub enum Phrase {
    Text(String),
    /// A variable in braces.
    Value(Term),
}

#[derive(Debug)]
pub enum Head {
    Sentence(Sentence),
    Maybe(Atom),
    /// The specification's own form: `L <= |{atom}| <= U`.
    Count(Box<Count>),
    /// With or without its `require`.
    Require(Sentence),
}

/// What follows a rule's head.
#[derive(Debug)]
pub struct Tail {
    pub body: Option<Sentence>,
    /// The typed variables after `for every`.
    pub for_every: Vec<Term>,
}

#[derive(Debug)]
pub struct Count {
    pub lower: Term,
    pub atom: Atom,
    pub upper: Term,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Sentence {
    /// The span includes the `not`.
    Literal {
        negated: bool,
        claim: Claim,
        span: Span,
    },
    And(Vec<Sentence>),
    Or(Vec<Sentence>),
    /// `not ( … )`.
    Not(Box<Sentence>, Span),
    /// `a <= b < c`, written out as its comparisons.
    Chain(Box<Sentence>, Span),
}

#[derive(Clone, Debug)]
pub enum Claim {
    Atom(Atom),
    Comparison(Box<(Term, Relation, Term)>),
}

#[derive(Clone, Debug)]
pub struct Atom {
    pub predicate: Word,
    pub arguments: Box<[Term]>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Number(i32),
    Name(Name),
    /// A name that no constant replaces.
    Quoted(Name),
    Variable(Box<Variable>),
    Function(Box<(Word, Box<[Term]>)>),
    /// Operators of one precedence, applied from the left. `-t` is `0 - t`.
    Arithmetic(Box<(Term, Vec<(Operator, Term)>)>),
    /// A date, and how many units later.
    Shifted(Box<[Term; 2]>, Unit),
    Total(Box<Total>),
}

/// `X`, `node X`, `some node`, `some node X` or `some node X where …`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub quantifier: Option<Quantifier>,
    pub type_name: Option<Word>,
    pub name: Option<Word>,
    pub condition: Option<Sentence>,
}

#[derive(Clone, Debug)]
pub struct Total {
    pub measure: Measure,
    pub condition: Option<Sentence>,
}

#[derive(Clone, Debug)]
pub enum Measure {
    Count(Atom),
    Sum(Term),
    Extreme { extreme: Extreme, term: Term, default: Option<Term> },
}

/// Operands and operators in the order of the text, before precedence.
#[derive(Clone, Debug)]
pub struct Set {
    pub first: SetOperand,
    pub rest: Vec<(SetOperator, SetOperand)>,
}

#[derive(Clone, Copy, Debug)]
pub struct SetOperator {
    /// `None` is `\`, which terms do not have.
    pub operator: Option<Operator>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct SetOperand {
    pub kind: SetOperandKind,
    /// Without the `where` clause.
    pub span: Span,
    /// Each `V in t` after `where`.
    pub bindings: Vec<(Word, Word)>,
}

#[derive(Clone, Debug)]
pub enum SetOperandKind {
    Members(Vec<Term>),
    /// `{low < high}`.
    Ordered(Vec<Term>),
    Range(Term, Term),
    Column(Columns),
    Group {
        negated: bool,
        set: Box<Set>,
    },
    /// A type's name, or a part of the term before a `where`.
    Term(Term),
}

impl Column {
    pub fn new(name: impl Into<String>, span: Span) -> Self {
        Self { name: name.into(), span, optional: false, split: None, scale: None, order: None }
    }
}

impl Term {
    /// Applies precedence to a flat run of operators.
    pub fn with_precedence(first: Term, rest: Vec<(Operator, Term)>) -> Term {
        let mut summands = vec![(Operator::Add, first, Vec::new())];
        for (operator, operand) in rest {
            match summands.last_mut() {
                Some((_, _, factors)) if !operator.is_additive() => factors.push((operator, operand)),
                _ => summands.push((operator, operand, Vec::new())),
            }
        }
        let mut products: Vec<_> =
            summands.into_iter().map(|(sign, first, factors)| (sign, Self::chain(first, factors))).collect();
        let (_, first) = products.remove(0);
        Self::chain(first, products)
    }

    fn chain(first: Term, rest: Vec<(Operator, Term)>) -> Term {
        match rest.last() {
            Some((_, last)) => {
                Term { span: first.span.to(last.span), kind: TermKind::Arithmetic(Box::new((first, rest))) }
            }
            None => first,
        }
    }

    /// This term after a run of minus signs that starts at `from`.
    pub fn signed(self, negative: bool, from: Span) -> Term {
        let span = from.to(self.span);
        let operator = if negative { Operator::Subtract } else { Operator::Add };
        let zero = Term { kind: TermKind::Number(0), span };
        Term { kind: TermKind::Arithmetic(Box::new((zero, vec![(operator, self)]))), span }
    }

    /// Visits this term and all terms inside it, in the order of the text. It enters no total and no condition.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Function(function) => function.1.iter().for_each(|argument| argument.walk(visit)),
            TermKind::Arithmetic(chain) => {
                chain.0.walk(visit);
                chain.1.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            TermKind::Shifted(parts, _) => parts.iter().for_each(|part| part.walk(visit)),
            TermKind::Number(_)
            | TermKind::Name(_)
            | TermKind::Quoted(_)
            | TermKind::Variable(_)
            | TermKind::Total(_) => {}
        }
    }

    /// Whether [`Term::walk`] meets a term of this kind.
    pub fn has(&self, is_wanted: impl Fn(&TermKind) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |term| found |= is_wanted(&term.kind));
        found
    }

    pub fn has_total(&self) -> bool {
        self.has(|kind| matches!(kind, TermKind::Total(_)))
    }
}

impl Sentence {
    /// Whether one of its own literals is of this kind.
    pub fn has(&self, is_wanted: &impl Fn(&Claim) -> bool) -> bool {
        match self {
            Self::Literal { claim, .. } => is_wanted(claim),
            Self::And(parts) | Self::Or(parts) => parts.iter().any(|part| part.has(is_wanted)),
            Self::Not(inner, _) | Self::Chain(inner, _) => inner.has(is_wanted),
        }
    }
}

impl Set {
    /// Visits every operand, those in parentheses too.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a SetOperand)) {
        for operand in std::iter::once(&self.first).chain(self.rest.iter().map(|(_, operand)| operand)) {
            visit(operand);
            if let SetOperandKind::Group { set, .. } = &operand.kind {
                set.walk(visit);
            }
        }
    }
}

impl Claim {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let (arguments, sides) = match self {
            Self::Atom(atom) => (&atom.arguments[..], None),
            Self::Comparison(comparison) => (&[][..], Some([&comparison.0, &comparison.2])),
        };
        arguments.iter().chain(sides.into_iter().flatten())
    }
}
