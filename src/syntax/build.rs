//! Builds rules and terms from the grammar's pairs, and refuses the shapes that L lacks.

use pest::iterators::{Pair, Pairs};
use rustc_hash::FxHashMap;

use super::Rule;
use super::ast::{
    Atom, Claim, Count, Head, Operator, Quantifier, Relation, Sentence, StatementKind, Term, TermKind, Variable, Word,
};
use super::habits::capitalised;
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::source::Span;
use crate::value::Name;

pub type Built<T> = Result<T, Problem>;
pub type Node<'a> = Pair<'a, Rule>;

const COUNT_FORM: &str = "a cardinality constraint has the form `1 <= |{chosen(item I)}| <= 3`";

/// Keeps one copy of each name.
#[derive(Default)]
pub struct Names(FxHashMap<Box<str>, Name>);

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(name) = self.0.get(text) {
            return name.clone();
        }
        self.0.entry(text.into()).or_insert_with(|| Name::new(text)).clone()
    }
}

pub struct Builder<'a> {
    pub file: u32,
    /// Where in the file the parsed text starts.
    pub offset: usize,
    pub names: &'a mut Names,
}

/// A literal's pairs: its `not`s, and the sides with the relations between them.
struct Parts<'a> {
    nots: Vec<Span>,
    sides: Vec<Node<'a>>,
    relations: Vec<Node<'a>>,
}

impl Builder<'_> {
    pub fn statement(&mut self, node: Node<'_>) -> Built<StatementKind> {
        let (form, span) = (node.as_rule(), self.span(&node));
        let mut parts = node.into_inner();
        if form == Rule::plain_fact {
            let predicate = self.word(self.next(&mut parts)?)?;
            let mut arguments = Vec::with_capacity(parts.len());
            while parts.peek().is_some() {
                arguments.push(self.factor(&mut parts)?);
            }
            let claim = Claim::Atom(Atom { predicate, arguments: arguments.into(), span });
            return Ok(StatementKind::Rule(Head::Sentence(Sentence::Literal { negated: false, claim, span }), None));
        }
        if form == Rule::rule {
            let head = self.head(&mut parts)?;
            let body = parts.nth(1).map(|body| self.sentence(body)).transpose()?;
            return Ok(StatementKind::Rule(head, body.map(Box::new)));
        }
        parts.next();
        let name = self.next(&mut parts)?;
        if name.as_rule() == Rule::variable {
            return Err(capitalised(name.as_str(), self.span(&name)));
        }
        let (name, value) = (self.word(name)?, self.next(&mut parts)?);
        Ok(match form {
            Rule::constant_declaration => StatementKind::Constant(name, Some(Box::new(self.term(value)?))),
            _ => StatementKind::Type(name, Some(Box::new(self.set(value)?))),
        })
    }

    fn head(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Head> {
        let first = self.next(parts)?;
        if first.as_rule() == Rule::maybe {
            let chosen = self.next(parts)?;
            let span = self.tight_span(&chosen);
            return match self.sentence(chosen)? {
                Sentence::Literal { negated: false, claim: Claim::Atom(atom), .. } => Ok(Head::Maybe(atom)),
                _ => Err(Problem::new(Code::Syntax, span, "`maybe` takes a single atom")
                    .help("give each atom that may hold a `maybe` statement of its own")),
            };
        }
        let is_count = |literal: &Node<'_>| literal.clone().into_inner().any(|part| part.as_rule() == Rule::count);
        match only_child(&first).filter(is_count) {
            Some(literal) => Ok(Head::Count(Box::new(self.count(literal)?))),
            None => Ok(Head::Sentence(self.sentence(first)?)),
        }
    }

    fn count(&mut self, literal: Node<'_>) -> Built<Count> {
        let span = self.tight_span(&literal);
        let malformed =
            |span: Span, message: &str, help: &str| Problem::new(Code::MalformedCount, span, message).help(help);
        let Parts { nots, sides, relations } = self.parts(literal);
        if let Some(&not) = nots.first() {
            return Err(malformed(not, "a cardinality constraint cannot be negated", "change its bounds instead"));
        }
        let shape: Vec<bool> = sides.iter().map(|side| side.as_rule() == Rule::count).collect();
        if let ([relation], [counts_first, _]) = (&relations[..], &shape[..]) {
            let (count, bound) = if *counts_first { (&sides[0], &sides[1]) } else { (&sides[1], &sides[0]) };
            let (count, bound) = (shortened(count.as_str().trim()), shortened(bound.as_str().trim()));
            let relation = self.relation(relation)?;
            let help = match if *counts_first { relation } else { relation.mirrored() } {
                Relation::Equal => format!("write `{bound} <= {count} <= {bound}`"),
                Relation::AtMost => format!("write `0 <= {count} <= {bound}`"),
                Relation::AtLeast => {
                    format!("write `{bound} <= {count} <= 1000000`, or any upper bound that is high enough")
                }
                _ => COUNT_FORM.to_owned(),
            };
            return Err(malformed(span, "a cardinality constraint needs both a lower and an upper bound", &help));
        }
        let (Ok([lower, counted, upper]), [false, true, false]) = (<[Node<'_>; 3]>::try_from(sides), &shape[..]) else {
            return Err(malformed(span, "this cardinality constraint needs one bound on each side", COUNT_FORM));
        };
        if let Some(other) = relations.iter().find(|relation| relation.as_str() != "<=") {
            let message = format!("the bounds of a cardinality constraint take `<=`, not `{}`", other.as_str());
            return Err(malformed(self.span(other), &message, COUNT_FORM));
        }
        let lower = self.term(lower)?;
        let mut inside = counted.into_inner();
        let atom = self.term(self.next(&mut inside)?).and_then(into_atom)?;
        inside.try_for_each(|closer| self.closer(&closer).map(drop))?;
        Ok(Count { lower, atom, upper: self.term(upper)?, span })
    }

    pub fn sentence(&mut self, node: Node<'_>) -> Built<Sentence> {
        fn joined(mut parts: Vec<Sentence>, join: fn(Vec<Sentence>) -> Sentence) -> Sentence {
            if parts.len() == 1 { parts.remove(0) } else { join(parts) }
        }
        let (mut alternatives, mut conditions) = (Vec::new(), Vec::new());
        for part in node.into_inner() {
            match part.as_rule() {
                Rule::and => {}
                Rule::or => alternatives.push(joined(std::mem::take(&mut conditions), Sentence::And)),
                _ => conditions.push(self.literal(part)?),
            }
        }
        alternatives.push(joined(conditions, Sentence::And));
        Ok(joined(alternatives, Sentence::Or))
    }

    fn parts<'a>(&self, literal: Node<'a>) -> Parts<'a> {
        let mut parts = Parts { nots: Vec::new(), sides: Vec::new(), relations: Vec::new() };
        for part in literal.into_inner() {
            match part.as_rule() {
                Rule::not => parts.nots.push(self.span(&part)),
                Rule::relation => parts.relations.push(part),
                _ => parts.sides.push(part),
            }
        }
        parts
    }

    fn literal(&mut self, node: Node<'_>) -> Built<Sentence> {
        let start = self.span(&node);
        let Parts { nots, sides, relations } = self.parts(node);
        if let Some(count) = sides.iter().find(|side| side.as_rule() == Rule::count) {
            let message = "a cardinality constraint can only be the whole head of a rule";
            return Err(Problem::new(Code::MalformedCount, self.span(count), message)
                .help("it checks models and is no condition; state it alone, or before an `if`"));
        }
        if let [first, second, ..] = nots[..] {
            return Err(Problem::new(Code::Syntax, first.to(second), "`not` cannot follow `not`")
                .help("drop both, or write `not (not ...)`"));
        }
        if let Some(second) = relations.get(1) {
            return Err(Problem::new(Code::Syntax, self.span(second), "comparisons cannot be chained")
                .help("write two comparisons, as in `1 < X and X < 5`"));
        }
        let negated = !nots.is_empty();
        let mut sides = sides.into_iter();
        let left = self.next(&mut sides)?;
        if let Some(relation) = relations.first() {
            let comparison = (self.term(left)?, self.relation(relation)?, self.term(self.next(&mut sides)?)?);
            let span = start.to(comparison.2.span);
            return Ok(Sentence::Literal { negated, claim: Claim::Comparison(Box::new(comparison)), span });
        }
        if let Some(group) = only_child(&left).filter(|only| only.as_rule() == Rule::group) {
            let mut inside = group.into_inner();
            let sentence = self.sentence(self.next(&mut inside)?)?;
            let span = start.to(self.closer(&self.next(&mut inside)?)?);
            return Ok(if negated { Sentence::Not(Box::new(sentence), span) } else { sentence });
        }
        let atom = into_atom(self.term(left)?)?;
        Ok(Sentence::Literal { negated, span: start.to(atom.span), claim: Claim::Atom(atom) })
    }

    pub fn term(&mut self, node: Node<'_>) -> Built<Term> {
        let mut parts = node.into_inner();
        let first = self.factor(&mut parts)?;
        let mut rest = Vec::new();
        while let Some(operator) = parts.next() {
            rest.push((operator_of(&operator).ok_or_else(|| self.incomplete())?, self.factor(&mut parts)?));
        }
        Ok(if rest.is_empty() { first } else { Term::with_precedence(first, rest) })
    }

    pub fn factor(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Term> {
        let (sign, node) = self.after_signs(parts)?;
        let span = self.span(&node);
        let term = match node.as_rule() {
            Rule::number => Term { kind: TermKind::Number(number(node.as_str(), span)?), span },
            Rule::name => Term { kind: TermKind::Name(self.names.intern(node.as_str())), span },
            Rule::variable => variable(None, None, Some(self.word(node)?), span),
            Rule::application => self.application(node)?,
            Rule::quantified => self.quantified(node)?,
            Rule::group => self.grouped_term(node)?,
            _ => return Err(self.incomplete()),
        };
        Ok(match sign {
            Some((negative, from)) => term.signed(negative, from),
            None => term,
        })
    }

    /// Skips minus signs. If there were any: whether they negate, and where they start.
    pub fn after_signs<'a>(&self, parts: &mut Pairs<'a, Rule>) -> Built<(Option<(bool, Span)>, Node<'a>)> {
        let mut sign: Option<(bool, Span)> = None;
        loop {
            let node = self.next(parts)?;
            if node.as_rule() != Rule::minus {
                return Ok((sign, node));
            }
            sign = Some(sign.map_or((true, self.span(&node)), |(negative, from)| (!negative, from)));
        }
    }

    fn application(&mut self, node: Node<'_>) -> Built<Term> {
        let mut parts = node.into_inner();
        let name = self.word(self.next(&mut parts)?)?;
        let mut arguments = Vec::new();
        for part in parts {
            match part.as_rule() {
                Rule::term => arguments.push(self.term(part)?),
                Rule::variable => {
                    let span = name.span.to(self.span(&part));
                    return Ok(variable(None, Some(name), Some(self.word(part)?), span));
                }
                _ => {
                    let span = name.span.to(self.closer(&part)?);
                    return Ok(Term { kind: TermKind::Function(Box::new((name, arguments.into()))), span });
                }
            }
        }
        Ok(Term { kind: TermKind::Name(name.name), span: name.span })
    }

    fn quantified(&mut self, node: Node<'_>) -> Built<Term> {
        let mut parts = node.into_inner();
        let keyword = self.next(&mut parts)?;
        let quantifier = if keyword.as_rule() == Rule::every { Quantifier::Every } else { Quantifier::Some };
        let type_name = self.word(self.next(&mut parts)?)?;
        let name = parts.next().map(|name| self.word(name)).transpose()?;
        let span = self.span(&keyword).to(name.as_ref().unwrap_or(&type_name).span);
        Ok(variable(Some(quantifier), Some(type_name), name, span))
    }

    fn grouped_term(&mut self, node: Node<'_>) -> Built<Term> {
        let start = self.span(&node);
        let mut inside = node.into_inner();
        let sentence = self.next(&mut inside)?;
        let span = start.to(self.closer(&self.next(&mut inside)?)?);
        match only_child(&sentence).and_then(|literal| only_child(&literal)).filter(|side| side.as_rule() == Rule::term)
        {
            Some(term) => Ok(Term { span, ..self.term(term)? }),
            None => Err(Problem::new(Code::Syntax, span, "these parentheses must hold one term")
                .help("a sentence is no value, and L has no tuples; group values under a name, as in `at(1, 2)`")),
        }
    }

    fn relation(&self, node: &Node<'_>) -> Built<Relation> {
        Relation::ALL.into_iter().find(|relation| relation.symbol() == node.as_str()).ok_or_else(|| self.incomplete())
    }

    pub fn word(&mut self, node: Node<'_>) -> Built<Word> {
        match node.as_rule() {
            Rule::name | Rule::variable => Ok(Word { name: self.names.intern(node.as_str()), span: self.span(&node) }),
            _ => Err(self.incomplete()),
        }
    }

    /// The span of a closing bracket or a keyword, unless it is missing.
    pub fn closer(&self, node: &Node<'_>) -> Built<Span> {
        if node.as_str().is_empty() { Err(self.incomplete()) } else { Ok(self.span(node)) }
    }

    pub fn next<'a>(&self, parts: &mut impl Iterator<Item = Node<'a>>) -> Built<Node<'a>> {
        parts.next().filter(|part| part.as_rule() != Rule::missing_equals).ok_or_else(|| self.incomplete())
    }

    pub fn span(&self, node: &Node<'_>) -> Span {
        let span = node.as_span();
        Span::new(self.file, self.offset + span.start()..self.offset + span.end())
    }

    /// A pair's span may run on over spaces and comments; this one ends with its last token.
    fn tight_span(&self, node: &Node<'_>) -> Span {
        let last = node.clone().into_inner().flatten().last();
        self.span(node).to(self.span(last.as_ref().unwrap_or(node)))
    }

    /// The builder met a `missing_*` pair. `Mistake` finds that pair again and words the error.
    pub fn incomplete(&self) -> Problem {
        Problem::new(Code::Syntax, Span::new(self.file, self.offset..self.offset), "this statement is incomplete")
    }
}

pub fn operator_of(node: &Node<'_>) -> Option<Operator> {
    Operator::ALL.into_iter().find(|operator| operator.symbol() == node.as_str())
}

fn only_child<'a>(node: &Node<'a>) -> Option<Node<'a>> {
    let mut children = node.clone().into_inner();
    if children.len() == 1 { children.next() } else { None }
}

fn variable(quantifier: Option<Quantifier>, type_name: Option<Word>, name: Option<Word>, span: Span) -> Term {
    Term { kind: TermKind::Variable(Box::new(Variable { quantifier, type_name, name })), span }
}

fn number(digits: &str, span: Span) -> Built<i32> {
    digits.parse().map_err(|_| {
        Problem::new(Code::NumberTooLarge, span, format!("`{}` is too large", shortened(digits)))
            .help(format!("integers run from -{MAX_INTEGER} to {MAX_INTEGER}; use a larger unit"))
    })
}

/// An atom is written like a term, and the grammar reads it as one.
fn into_atom(Term { kind, span }: Term) -> Built<Atom> {
    let not_an_atom = |what: &str| Problem::new(Code::Syntax, span, format!("expected an atom, found {what}"));
    let compare_it = "a term is neither true nor false; compare it, or put it in an atom such as `ready(...)`";
    match kind {
        TermKind::Name(name) => Ok(Atom { predicate: Word { name, span }, arguments: Box::default(), span }),
        TermKind::Function(function) => Ok(Atom { predicate: function.0, arguments: function.1, span }),
        TermKind::Number(_) => Err(not_an_atom("a number").help(compare_it)),
        TermKind::Variable(variable) => Err(match *variable {
            Variable { type_name: None, name: Some(word), .. } => capitalised(&word.name, word.span),
            Variable { quantifier: None, .. } => not_an_atom("a typed variable").help(compare_it),
            _ => not_an_atom("a quantified term").help("put it inside an atom, as in `passed(every inspection)`"),
        }),
        TermKind::Arithmetic(chain) => Err(match (&chain.0.kind, chain.1.first()) {
            (TermKind::Number(0), _) if chain.0.span == span => {
                Problem::new(Code::ForeignSyntax, span, "`-` does not negate an atom").help("write `not`")
            }
            (TermKind::Name(_) | TermKind::Function(_), Some((Operator::Remainder, _))) => super::habits::remark(span),
            (TermKind::Name(_), Some((Operator::Subtract, _))) => {
                not_an_atom("a subtraction").help("a name cannot hold `-`; join its words with `_`")
            }
            _ => not_an_atom("arithmetic").help(compare_it),
        }),
    }
}
