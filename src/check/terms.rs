//! Terms: folds constants, and refuses what cannot stand in a term's place.

use super::occurrences::Node;
use super::{Checked, Checker, Entity, Role};
use crate::date::{self, Unit};
use crate::diagnostic::words::{recased, shortened};
use crate::diagnostic::{Code, Problem};
use crate::program::display::Wording;
use crate::program::{Formula, Operator, Quantifier, Set, Term, Total, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, TermKind, Word};
use crate::value::Value;

/// Where a term stands, which decides what it may hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Within {
    Declaration,
    /// Before the `where` of a set.
    Builder,
    /// An atom to add or withdraw.
    Fact,
    Description,
    Maybe,
    Cardinality,
    Head,
    /// A head that is one atom.
    WholeHead,
    BodyAtom,
    Comparison,
    /// What a total counts, adds or compares.
    CountedAtom,
    Summand,
    Default,
    Objective,
}

/// A term's place, which collects what reaches beyond the term.
pub struct Place {
    within: Within,
    pub governors: Vec<Governor>,
    pub totals: Vec<Total>,
}

/// A quantifier that governs its own literal: one without a name, or with a `where`.
pub struct Governor {
    pub quantifier: Quantifier,
    pub variable: VariableId,
    pub condition: Option<Formula>,
}

impl Place {
    pub fn new(within: Within) -> Self {
        Self { within, governors: Vec::new(), totals: Vec::new() }
    }
}

impl Within {
    /// What to call the place, if no quantifier may stand there.
    fn without_quantifiers(self) -> Option<&'static str> {
        match self {
            Self::Declaration | Self::Builder => Some("a declaration"),
            Self::Fact => Some("a fact to add or withdraw"),
            Self::Description => Some("the atom that is described"),
            Self::Maybe => Some("`maybe`"),
            Self::Cardinality => Some("a cardinality constraint"),
            Self::CountedAtom | Self::Summand | Self::Default => Some("a total, outside its condition"),
            Self::Objective => Some("an objective, outside a total's condition"),
            Self::Head | Self::WholeHead | Self::BodyAtom | Self::Comparison => None,
        }
    }

    fn takes_totals(self) -> bool {
        matches!(self, Self::Maybe | Self::WholeHead | Self::Comparison | Self::Summand | Self::Objective)
    }
}

impl Checker {
    pub(super) fn term(&mut self, term: &ast::Term, place: &mut Place) -> Checked<Term> {
        match &term.kind {
            TermKind::Number(number) => Ok(Term::integer(*number)),
            TermKind::Name(name) => {
                let word = Word { name: name.clone(), span: term.span };
                Ok(self.constant(&word)?.map(Term::integer).unwrap_or_else(|| {
                    self.mention(&word, Role::Use, Entity::Symbol);
                    Term::Value(Value::Name(word.name))
                }))
            }
            TermKind::Quoted(name) => {
                self.addition(term.span, "a name in quotes")?;
                self.warn_of_quoted(name, term.span);
                let name = if self.constants.has(name) { name.shadowed() } else { name.clone() };
                self.mention(&Word { name: name.clone(), span: term.span }, Role::Use, Entity::Symbol);
                Ok(Term::Value(Value::Name(name)))
            }
            TermKind::Shifted(..) => Err(Problem::new(Code::Syntax, term.span, "a date can be shifted only as a side of a comparison")
                .help("give the result a variable, as in `due(I, date Due) if tested(I, date D) and Due = D + 90 days.`")
                .into()),
            TermKind::Total(total) if place.within.takes_totals() => {
                let total = self.total(total, term.span)?;
                let result = Term::Variable(total.result);
                place.totals.push(total);
                Ok(result)
            }
            TermKind::Total(_) => Err(Problem::new(Code::MisplacedTotal, term.span, "a total cannot stand here").help(
                "it stands in a comparison, in an objective, or in a head that is one atom; to use its value, write `integer N = ...` as a condition",
            ).into()),
            TermKind::Variable(variable) => self.variable(variable, term.span, place).map(Term::Variable),
            TermKind::Function(function) => {
                self.mention(&function.0, Role::Use, Entity::Symbol);
                let arguments = function.1.iter().map(|argument| self.term(argument, place)).collect::<Checked<_>>()?;
                Ok(Term::function(function.0.name.clone(), arguments))
            }
            TermKind::Arithmetic(chain) => {
                let computed = self.arithmetic(&chain.0, &chain.1, place)?;
                self.check_values(&computed, term.span)?;
                Ok(computed)
            }
        }
    }

    /// A side of a comparison, which is where a date may be shifted.
    pub(super) fn side(&mut self, term: &ast::Term, place: &mut Place) -> Checked<Term> {
        let TermKind::Shifted(parts, unit) = &term.kind else { return self.term(term, place) };
        self.addition(term.span, "the shift of a date")?;
        let (start, amount) = (self.side(&parts[0], place)?, self.operand(&parts[1], place)?);
        self.check_values(&amount, parts[1].span)?;
        let values = self.program.vocabulary.image(&start);
        if !values.is_empty() && !values.overlaps(&Set::all_dates()) {
            let message = format!("`{}` is never a date", shortened(self.program.text(parts[0].span)));
            return Err(Problem::new(Code::UndefinedTerm, parts[0].span, message)
                .help("a date is a name such as `\"2026-03-01\"`")
                .into());
        }
        self.shifted(start, amount, *unit, term.span)
    }

    fn shifted(&self, start: Term, amount: Term, unit: Unit, span: Span) -> Checked<Term> {
        let known = start.value().and_then(date::of).zip(amount.value().and_then(Value::as_integer));
        let Some((start, amount)) = known else { return Ok(Term::Shifted(Box::new([start, amount]), unit)) };
        date::shifted(start, amount, unit).map(Term::Value).ok_or_else(|| {
            let message = format!("`{}` is out of range", shortened(self.program.text(span)));
            Problem::new(Code::Overflow, span, message).help("dates run from the year 0 to the year 9999").into()
        })
    }

    fn variable(&mut self, variable: &ast::Variable, span: Span, place: &mut Place) -> Checked<VariableId> {
        let resolved = variable.name.as_ref().and_then(|name| self.scopes.resolved.get(&Node::of(name))).copied();
        let (Some(quantifier), Some(type_name)) = (variable.quantifier, &variable.type_name) else {
            return resolved.filter(|_| !matches!(place.within, Within::Declaration | Within::Fact)).ok_or_else(|| {
                let name = variable.name.as_ref().map_or("X", |word| &word.name);
                let set = if place.within == Within::Fact { "" } else { "; a set is built as `f(X) where X in t`" };
                Problem::new(
                    Code::MisplacedVariable,
                    span,
                    format!("`{name}` is a variable, and a value is needed here"),
                )
                .help(format!(
                    "a name starts with a lowercase letter, as `{}` does, or stands in quotes{set}",
                    recased(name)
                ))
                .into()
            });
        };
        let misplaced = |what: &str, within: &str, help: &str| {
            Err(Problem::new(
                Code::MisplacedQuantifier,
                span,
                format!("`{}`{what} cannot stand in {within}", quantifier.word()),
            )
            .help(help)
            .into())
        };
        match (place.within, place.within.without_quantifiers()) {
            (Within::Declaration, Some(within)) => {
                return misplaced("", within, "build a set with `where`, as in `f(X) where X in t`");
            }
            (Within::Fact, Some(within)) => return misplaced("", within, "name each atom"),
            (_, Some(within)) => {
                return misplaced("", within, &format!("use a variable, such as `{} X`", type_name.name));
            }
            (Within::Head | Within::WholeHead, None) if variable.condition.is_some() => {
                return misplaced(
                    " with `where`",
                    "a head",
                    "to demand it, put `require` before it; to derive it, move the condition after `if`",
                );
            }
            (_, None) => {}
        }
        let id = match resolved {
            Some(id) if variable.condition.is_none() => return Ok(id),
            Some(id) => id,
            None => {
                let of_type = self.type_named(type_name)?;
                self.program.vocabulary.add_variable(None, of_type, span)
            }
        };
        let condition = variable.condition.as_ref().map(|condition| self.condition(condition)).transpose()?;
        place.governors.push(Governor { quantifier, variable: id, condition });
        Ok(id)
    }

    fn arithmetic(&mut self, first: &ast::Term, rest: &[(Operator, ast::Term)], place: &mut Place) -> Checked<Term> {
        self.warn_of_date_as_arithmetic(first, rest);
        let mut left = self.operand(first, place)?;
        let mut unfolded = Vec::new();
        for (operator, operand) in rest {
            let right = self.operand(operand, place)?;
            if operator.divides() && right == Term::integer(0) {
                let what = format!("`{}`", shortened(self.program.text(operand.span)));
                let help = if what == "`0`" {
                    "change the divisor".to_owned()
                } else {
                    format!("{what} is 0; change the divisor")
                };
                return Err(Problem::new(Code::UndefinedTerm, first.span.to(operand.span), "division by zero")
                    .help(help)
                    .into());
            }
            match (&left, &right) {
                (Term::Value(Value::Integer(one)), Term::Value(Value::Integer(other))) if unfolded.is_empty() => {
                    let folded = operator
                        .apply(*one, *other)
                        .map_err(|_| self.overflow(first.span.to(operand.span), "is", ""))?;
                    left = Term::integer(folded);
                }
                _ => unfolded.push((*operator, right)),
            }
        }
        Ok(if unfolded.is_empty() { left } else { Term::Arithmetic(Box::new(left), unfolded.into()) })
    }

    /// A term that must be able to be an integer.
    pub(super) fn operand(&mut self, operand: &ast::Term, place: &mut Place) -> Checked<Term> {
        // Its values are checked once, as part of the whole.
        if let TermKind::Arithmetic(chain) = &operand.kind {
            return self.arithmetic(&chain.0, &chain.1, place);
        }
        let term = self.term(operand, place)?;
        let vocabulary = &self.program.vocabulary;
        let not_a_number = |why: &str| {
            let message =
                format!("`{}` is {why}, and a number is needed here", shortened(self.program.text(operand.span)));
            Problem::new(Code::UndefinedTerm, operand.span, message)
        };
        match &term {
            Term::Value(Value::Name(_)) if matches!(operand.kind, TermKind::Quoted(_)) => Err(not_a_number("a name")
                .help("write a number without quotes; shift a date with a unit, as in `+ 7 days`")
                .into()),
            Term::Value(Value::Name(name)) => {
                let message = format!("`{name}` is not a declared constant, and a number is needed here");
                let problem = Problem::new(Code::UnknownConstant, operand.span, message)
                    .help(format!("declare it, as in `const {name} = 1.`"));
                Err(problem.suggest(self.suggestion(name, self.constants.names())).into())
            }
            Term::Value(Value::Function(_)) | Term::Function(..) => Err(not_a_number("a functional term")
                .help("L has no built-in functions: a functional term only names something")
                .into()),
            Term::Variable(id) if vocabulary.bounds(*id).integers.is_none() && !vocabulary.values(*id).is_empty() => {
                let (name, values) = (Wording::new(vocabulary).type_name(*id), vocabulary.values(*id));
                let help = if values.is_subset(&Set::all_dates()) {
                    "a date is shifted by a period with its unit, as in `Tested + 90 days >= Today`".to_owned()
                } else {
                    format!("its type `{name}` is `{}`", values.sketch(5))
                };
                Err(not_a_number("never an integer").help(help).into())
            }
            Term::Value(Value::Integer(_)) | Term::Variable(_) | Term::Arithmetic(..) | Term::Shifted(..) => Ok(term),
        }
    }

    pub(super) fn ground_integer(&mut self, term: &ast::Term) -> Checked<i32> {
        let value = self.operand(term, &mut Place::new(Within::Declaration))?;
        value.value().and_then(Value::as_integer).ok_or(super::Refusal(None))
    }
}
