//! Terms, totals among them.

use pest::iterators::Pairs;

use super::{Builder, Built, Node, inside_quotes, number, only_child, operator_of, unescaped};
use crate::date::Unit;
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::Rule;
use crate::syntax::ast::{Atom, Extreme, Measure, Operator, Quantifier, Term, TermKind, Total, Variable, Word};
use crate::syntax::habits::{capitalised, remark};
use crate::value::composed;

/// Periods that one term may add to a date. Each nests it deeper.
const MOST_SHIFTS: usize = 8;

impl Builder<'_> {
    pub(super) fn term(&mut self, node: Node<'_>) -> Built<Term> {
        let mut parts = node.into_inner();
        let (mut first, mut rest, mut shifts) = (self.factor(&mut parts)?, Vec::new(), 0);
        while let Some(part) = parts.next() {
            match operator_of(&part) {
                Some(operator) => rest.push((operator, self.factor(&mut parts)?)),
                None if shifts == MOST_SHIFTS => {
                    let message = format!("this date is shifted more than {MOST_SHIFTS} times");
                    return Err(Problem::new(Code::TooDeep, self.span(&part), message).help("add up the periods"));
                }
                None => (first, shifts) = (self.shifted(first, std::mem::take(&mut rest), &part)?, shifts + 1),
            }
        }
        Ok(if rest.is_empty() { first } else { Term::with_precedence(first, rest) })
    }

    /// The unit belongs to the last summand, and all before that is the date.
    fn shifted(&self, first: Term, mut rest: Vec<(Operator, Term)>, unit: &Node<'_>) -> Built<Term> {
        let span = first.span.to(self.span(unit));
        let Some(sign) = rest.iter().rposition(|(operator, _)| operator.is_additive()) else {
            return Err(Problem::new(Code::Syntax, span, "a period is no value: it shifts the date before it")
                .help("add it to a date, as in `Tested + 90 days >= Today`"));
        };
        let mut factors = rest.split_off(sign);
        let (operator, factor) = factors.remove(0);
        let (amount, from) = (Term::with_precedence(factor, factors), self.span(unit));
        let amount = if operator == Operator::Subtract {
            Term { span: amount.span, ..amount.signed(true, from) }
        } else {
            amount
        };
        let unit =
            Unit::ALL.into_iter().find(|own| own.word().starts_with(unit.as_str())).ok_or_else(|| self.incomplete())?;
        Ok(Term { kind: TermKind::Shifted(Box::new([Term::with_precedence(first, rest), amount]), unit), span })
    }

    pub(super) fn factor(&mut self, parts: &mut Pairs<'_, Rule>) -> Built<Term> {
        let (sign, node) = self.after_signs(parts)?;
        let span = self.span(&node);
        let term = match node.as_rule() {
            Rule::number => Term { kind: TermKind::Number(number(node.as_str(), span)?), span },
            Rule::name => Term { kind: TermKind::Name(self.names.intern(node.as_str())), span },
            Rule::variable => variable(None, self.word(node)?, span),
            Rule::quoted => {
                let name = self.names.intern(&composed(&unescaped(inside_quotes(&node), span)?));
                Term { kind: TermKind::Quoted(name), span }
            }
            Rule::count | Rule::total => self.total(node)?,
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
    pub(super) fn after_signs<'a>(&self, parts: &mut Pairs<'a, Rule>) -> Built<(Option<(bool, Span)>, Node<'a>)> {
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
                    return Ok(variable(Some(name), self.word(part)?, span));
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
        let span = self.tight_span(&node);
        let mut parts = node.into_inner();
        let is_every = self.next(&mut parts)?.as_rule() == Rule::every;
        let quantifier = if is_every { Quantifier::Every } else { Quantifier::Some };
        let type_name = self.word(self.next(&mut parts)?)?;
        let (mut name, mut condition) = (None, None);
        for part in parts {
            match part.as_rule() {
                Rule::variable => name = Some(self.word(part)?),
                Rule::condition => condition = Some(self.sentence(part)?),
                _ if name.is_some() => {}
                _ => {
                    let help = format!("name it, as in `{} {} X where ready(X)`", quantifier.word(), type_name.name);
                    return Err(
                        Problem::new(Code::Syntax, self.span(&part), "`where` needs a variable to speak of").help(help)
                    );
                }
            }
        }
        let variable = Variable { quantifier: Some(quantifier), type_name: Some(type_name), name, condition };
        Ok(Term { kind: TermKind::Variable(Box::new(variable)), span })
    }

    fn total(&mut self, node: Node<'_>) -> Built<Term> {
        let (mut span, is_count) = (self.span(&node), node.as_rule() == Rule::count);
        let mut parts = node.into_inner();
        let word = if is_count { "" } else { self.next(&mut parts)?.as_str() };
        let measured = self.next(&mut parts)?;
        self.closer(&measured)?;
        let (term, mut condition, mut default) = (self.term(measured)?, None, None);
        for part in parts {
            match part.as_rule() {
                Rule::sentence => condition = Some(self.sentence(part)?),
                Rule::term => default = Some(self.term(part)?),
                _ => span = span.to(self.closer(&part)?),
            }
        }
        let measure = match ([Extreme::Min, Extreme::Max].into_iter().find(|extreme| extreme.word() == word), default) {
            (Some(extreme), default) => Measure::Extreme { extreme, term, default },
            (None, Some(default)) => {
                return Err(
                    Problem::new(Code::Syntax, default.span, "a `sum` takes no `else`").help("over nothing it is 0")
                );
            }
            (None, None) if is_count => Measure::Count(into_atom(term).map_err(|problem| {
                problem.help("a count counts atoms, as in `|{works(nurse N, D) where senior(N)}|`")
            })?),
            (None, None) => Measure::Sum(term),
        };
        Ok(Term { kind: TermKind::Total(Box::new(Total { measure, condition })), span })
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
}

pub fn variable(type_name: Option<Word>, name: Word, span: Span) -> Term {
    let variable = Variable { quantifier: None, type_name, name: Some(name), condition: None };
    Term { kind: TermKind::Variable(Box::new(variable)), span }
}

/// An atom is written like a term, and the grammar reads it as one.
pub fn into_atom(Term { kind, span }: Term) -> Built<Atom> {
    let not_an_atom = |what: &str| Problem::new(Code::Syntax, span, format!("expected an atom, found {what}"));
    let compare_it = "a term is neither true nor false; compare it, or put it in an atom such as `ready(...)`";
    match kind {
        TermKind::Name(name) => Ok(Atom { predicate: Word { name, span }, arguments: Box::default(), span }),
        TermKind::Function(function) => Ok(Atom { predicate: function.0, arguments: function.1, span }),
        TermKind::Number(_) => Err(not_an_atom("a number").help(compare_it)),
        TermKind::Quoted(_) => Err(not_an_atom("a name in quotes")
            .help("a predicate is never quoted; put the name in an atom, as in `open(\"HAZ-012\")`")),
        TermKind::Shifted(..) => Err(not_an_atom("a date").help("compare it, as in `Tested + 90 days >= Today`")),
        TermKind::Total(_) => {
            Err(not_an_atom("a total").help("a total is a value; compare it, as in `|{failed(part P)}| >= 1`"))
        }
        TermKind::Variable(variable) => Err(match *variable {
            Variable { type_name: None, name: Some(word), .. } => capitalised(&word.name, word.span),
            Variable { quantifier: None, .. } => not_an_atom("a typed variable").help(compare_it),
            _ => not_an_atom("a quantified term").help("put it inside an atom, as in `passed(every inspection)`"),
        }),
        TermKind::Arithmetic(chain) => Err(match (&chain.0.kind, chain.1.first()) {
            (TermKind::Number(0), _) if chain.0.span == span => {
                Problem::new(Code::ForeignSyntax, span, "`-` does not negate an atom").help("write `not`")
            }
            (TermKind::Name(_) | TermKind::Function(_), Some((Operator::Remainder, _))) => remark(span),
            (TermKind::Name(_), Some((Operator::Subtract, _))) => {
                not_an_atom("a subtraction").help("the name of a predicate cannot hold `-`; join its words with `_`")
            }
            _ => not_an_atom("arithmetic").help(compare_it),
        }),
    }
}
