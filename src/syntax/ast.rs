//! Statements as they were written, with a span on every node.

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
    Rule(Head, Option<Box<Sentence>>),
}

#[derive(Clone, Debug)]
pub struct Word {
    pub name: Name,
    pub span: Span,
}

#[derive(Debug)]
pub enum Head {
    Sentence(Sentence),
    Maybe(Atom),
    Count(Box<Count>),
}

#[derive(Debug)]
pub struct Count {
    pub lower: Term,
    pub atom: Atom,
    pub upper: Term,
    pub span: Span,
}

#[derive(Debug)]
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
}

#[derive(Debug)]
pub enum Claim {
    Atom(Atom),
    Comparison(Box<(Term, Relation, Term)>),
}

#[derive(Debug)]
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
    Variable(Box<Variable>),
    Function(Box<(Word, Box<[Term]>)>),
    /// Operators of one precedence, applied from the left. `-t` is `0 - t`.
    Arithmetic(Box<(Term, Vec<(Operator, Term)>)>),
}

/// `X`, `node X`, `some node` or `some node X`.
#[derive(Clone, Debug)]
pub struct Variable {
    pub quantifier: Option<Quantifier>,
    pub type_name: Option<Word>,
    pub name: Option<Word>,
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
    Range(Term, Term),
    Group {
        negated: bool,
        set: Box<Set>,
    },
    /// A type's name, or a part of the term before a `where`.
    Term(Term),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    Some,
    Every,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Quantifier {
    pub fn word(self) -> &'static str {
        match self {
            Self::Some => "some",
            Self::Every => "every",
        }
    }
}

impl Operator {
    pub const ALL: [Self; 5] = [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Remainder];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
        }
    }

    pub fn is_additive(self) -> bool {
        matches!(self, Self::Add | Self::Subtract)
    }

    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }
}

impl Relation {
    pub const ALL: [Self; 6] = [Self::Equal, Self::Unequal, Self::Less, Self::AtMost, Self::Greater, Self::AtLeast];

    pub fn symbol(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Greater => ">",
            Self::AtLeast => ">=",
        }
    }

    pub fn orders(self) -> bool {
        !matches!(self, Self::Equal | Self::Unequal)
    }

    /// The relation that holds where this one is defined and does not.
    pub fn opposite(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }

    /// The relation with its sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::Greater => Self::Less,
            Self::AtLeast => Self::AtMost,
            symmetric => symmetric,
        }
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

    /// Visits this term and all terms inside it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        match &self.kind {
            TermKind::Function(function) => function.1.iter().for_each(|argument| argument.walk(visit)),
            TermKind::Arithmetic(chain) => {
                chain.0.walk(visit);
                chain.1.iter().for_each(|(_, operand)| operand.walk(visit));
            }
            _ => {}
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
