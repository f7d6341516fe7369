//! Terms: folds constants, and refuses what overflows or is never defined.

use super::{Checked, Checker, Entity, Role};
use crate::diagnostic::words::{recased, shortened};
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::program::bounds::Risks;
use crate::program::display::Wording;
use crate::program::search::{Outcome, Search};
use crate::program::{Fault, Operator, Quantifier, Relation, Term, VariableId};
use crate::source::Span;
use crate::syntax::ast::{self, TermKind, Word};
use crate::value::Value;

/// The work that may go into one question about a term's values.
const SEARCH_STEPS: usize = 2_000_000;

/// Where a term stands, which decides the variables that it may hold.
pub enum Place<'a> {
    Declaration,
    /// Before a `where`, in `maybe` or in a cardinality constraint, as the text says.
    Unquantified(&'static str),
    /// In a literal, which collects the variables of its unnamed quantifiers.
    Literal(&'a mut Vec<(Quantifier, VariableId)>),
}

impl Checker {
    pub(super) fn term(&mut self, term: &ast::Term, place: &mut Place<'_>) -> Checked<Term> {
        match &term.kind {
            TermKind::Number(number) => Ok(Term::integer(*number)),
            TermKind::Name(name) => {
                let word = Word { name: name.clone(), span: term.span };
                Ok(self.constant(&word)?.map(Term::integer).unwrap_or_else(|| {
                    self.mention(&word, Role::Use, Entity::Symbol);
                    Term::Value(Value::Name(word.name))
                }))
            }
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

    fn variable(&mut self, variable: &ast::Variable, span: Span, place: &mut Place<'_>) -> Checked<VariableId> {
        let misplaced = |quantifier: Quantifier, within: &str, help: &str| {
            Problem::new(Code::MisplacedQuantifier, span, format!("`{}` cannot stand in {within}", quantifier.word()))
                .help(help)
        };
        let resolved = variable.name.as_ref().and_then(|name| self.resolved.get(&name.span.start)).copied();
        match (place, variable.quantifier, &variable.type_name, resolved) {
            (Place::Declaration, Some(quantifier), ..) => {
                Err(misplaced(quantifier, "a declaration", "build a set with `where`, as in `f(X) where X in t`")
                    .into())
            }
            (Place::Unquantified(within), Some(quantifier), type_name, _) => {
                let type_name = type_name.as_ref().map_or("t", |word| &word.name);
                Err(misplaced(quantifier, within, &format!("use a variable, such as `{type_name} X`")).into())
            }
            (Place::Unquantified(_) | Place::Literal(_), _, _, Some(id)) => Ok(id),
            (Place::Literal(unnamed), Some(quantifier), Some(type_name), None) => {
                let of_type = self.type_named(type_name)?;
                let id = self.program.vocabulary.add_variable(None, of_type, span);
                unnamed.push((quantifier, id));
                Ok(id)
            }
            _ => {
                let name = variable.name.as_ref().map_or("X", |word| &word.name);
                Err(Problem::new(
                    Code::MisplacedVariable,
                    span,
                    format!("`{name}` is a variable, and a value is needed here"),
                )
                .help(format!(
                    "a name starts with a lowercase letter, as `{}` does; a set is built as `f(X) where X in t`",
                    recased(name)
                ))
                .into())
            }
        }
    }

    fn arithmetic(
        &mut self,
        first: &ast::Term,
        rest: &[(Operator, ast::Term)],
        place: &mut Place<'_>,
    ) -> Checked<Term> {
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
    pub(super) fn operand(&mut self, operand: &ast::Term, place: &mut Place<'_>) -> Checked<Term> {
        let term = match &operand.kind {
            // Its values are checked once, as part of the whole.
            TermKind::Arithmetic(chain) => return self.arithmetic(&chain.0, &chain.1, place),
            _ => self.term(operand, place)?,
        };
        let vocabulary = &self.program.vocabulary;
        let not_a_number = |why: &str| {
            let message =
                format!("`{}` is {why}, and a number is needed here", shortened(self.program.text(operand.span)));
            Problem::new(Code::UndefinedTerm, operand.span, message)
        };
        match &term {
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
                let help = format!(
                    "its type `{}` is `{}`",
                    Wording::new(vocabulary).type_name(*id),
                    vocabulary.values(*id).sketch(5)
                );
                Err(not_a_number("never an integer").help(help).into())
            }
            _ => Ok(term),
        }
    }

    pub(super) fn ground_integer(&mut self, term: &ast::Term, mut place: Place<'_>) -> Checked<i32> {
        let value = self.operand(term, &mut place)?;
        value.value().and_then(Value::as_integer).ok_or(super::Refusal(None))
    }

    /// Refuses arithmetic that overflows for some values of its variables, or is undefined for all.
    pub(super) fn check_values(&self, term: &Term, span: Span) -> Checked<()> {
        let vocabulary = &self.program.vocabulary;
        let risks = term.risks(&|variable| vocabulary.bounds(variable));
        let variables = term.variables();
        if !(risks.overflow || risks.undefined()) || vocabulary.lack_values(&variables) {
            return Ok(());
        }
        let steps = (SEARCH_STEPS / term.size()).max(4 * variables.len());
        let search =
            Search::new(&vocabulary.order, variables.iter().map(|&variable| (variable, vocabulary.values(variable))));
        let overflowing = search.run(steps, |cell| match term.evaluate(&|variable| cell.value(variable)) {
            Ok(_) => false,
            Err(Fault::Unbound) => term.risks(&|variable| cell.bounds(variable)).overflow,
            Err(fault) => fault == Fault::Overflow,
        });
        match overflowing {
            Outcome::Found(witness) => {
                let values = format!(" when {}", shortened(Wording::new(vocabulary).bindings(&witness)));
                return Err(self.overflow(span, "is", &values).into());
            }
            Outcome::Unknown if risks.overflow => return Err(self.overflow(span, "may be", "").into()),
            _ => {}
        }
        let defined = search.run(steps, |cell| match term.evaluate(&|variable| cell.value(variable)) {
            Err(Fault::Unbound) => !term.bounds(&|variable| cell.bounds(variable), &mut Risks::default()).is_empty(),
            result => result.is_ok(),
        });
        if matches!(defined, Outcome::Absent) {
            let message =
                format!("`{}` divides by zero for every value of its variables", shortened(self.program.text(span)));
            return Err(Problem::new(Code::UndefinedTerm, span, message)
                .help("change the divisor, or its variables' types")
                .into());
        }
        Ok(())
    }

    fn overflow(&self, span: Span, verb: &str, values: &str) -> Problem {
        let message = format!("`{}` {verb} out of range{values}", shortened(self.program.text(span)));
        Problem::new(Code::Overflow, span, message).help(format!(
            "integers, and each step of a computation, run from -{MAX_INTEGER} to {MAX_INTEGER}; use narrower types or a larger unit"
        ))
    }

    /// Refuses an ordering of terms that are never both integers or both names.
    pub(super) fn check_ordering(&self, sides: [(&Term, Span); 2], relation: Relation) -> Checked<()> {
        let vocabulary = &self.program.vocabulary;
        let [left, right] =
            sides.map(|(term, _)| term.bounds(&|variable| vocabulary.bounds(variable), &mut Risks::default()));
        if !relation.orders() || left.is_empty() || right.is_empty() || left.may_be_like(right) {
            return Ok(());
        }
        let [one, other] = sides.map(|(_, span)| shortened(self.program.text(span)));
        let problem = Problem::new(
            Code::UndefinedTerm,
            sides[0].1.to(sides[1].1),
            format!("`{one}` and `{other}` cannot be ordered"),
        );
        let constant =
            sides.iter().find_map(|(term, _)| self.suggestion(term.value()?.as_name()?, self.constants.names()));
        let hint = constant.map(|name| format!("; did you mean the constant `{name}`?")).unwrap_or_default();
        Err(problem.help(format!("`{}` compares two integers or two names{hint}", relation.symbol())).into())
    }
}
