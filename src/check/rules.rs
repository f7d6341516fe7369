//! Rules and facts.

use std::sync::Arc;

use super::scopes::{Occurrences, Scope, Scopes, under_quantifiers};
use super::terms::Place;
use super::{Checked, Checker, Entity, Role};
use crate::diagnostic::{Code, Problem};
use crate::program::{Atom, Claim, Count, Facts, Formula, Head, Literal, Rule, Term};
use crate::source::Span;
use crate::syntax::ast::{self, Sentence};

/// Where a sentence stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Head,
    /// Under a `not ( … )` in a head.
    NegatedHead,
    Body,
}

impl Checker {
    pub(super) fn rule(&mut self, span: Span, head: &ast::Head, body: Option<&Sentence>) -> Checked<()> {
        let scopes = self.resolve(&Occurrences::of(Some(head), body), None)?;
        let head = match head {
            ast::Head::Sentence(sentence) => {
                Head::Sentence(scopes.close(Scope::Head, self.sentence(sentence, Side::Head, &scopes)?))
            }
            ast::Head::Maybe(atom) => {
                Head::Maybe(self.atom(atom, Role::Definition, &mut Place::Unquantified("`maybe`"))?, atom.span)
            }
            ast::Head::Count(count) => Head::Count(Box::new(self.count(count, &scopes)?)),
        };
        let body = match (body, &head) {
            (Some(body), _) => scopes.close(Scope::Body, self.sentence(body, Side::Body, &scopes)?),
            (None, Head::Sentence(Formula::Literal(Literal { negated: false, claim: Claim::Atom(atom), .. })))
                if scopes.fixed.is_empty() =>
            {
                let facts = Arc::make_mut(&mut self.program.facts[atom.predicate.index()]);
                facts.rows.push(atom.arguments.iter().filter_map(Term::value).cloned());
                facts.spans.push(span);
                return Ok(());
            }
            (None, _) => Formula::TRUE,
        };
        self.program.rules.push(Rule { span, variables: scopes.fixed, head, body });
        Ok(())
    }

    fn count(&mut self, count: &ast::Count, scopes: &Scopes) -> Checked<Count> {
        let place = &mut Place::Unquantified("a cardinality constraint");
        let lower = self.operand(&count.lower, place)?;
        self.check_values(&lower, count.lower.span)?;
        let atom = self.atom(&count.atom, Role::Use, place)?;
        let upper = self.operand(&count.upper, place)?;
        self.check_values(&upper, count.upper.span)?;
        Ok(Count { lower, atom, counted: scopes.counted.clone(), upper, span: count.span, atom_span: count.atom.span })
    }

    pub(super) fn sentence(&mut self, sentence: &Sentence, side: Side, scopes: &Scopes) -> Checked<Formula> {
        let mut all =
            |parts: &[Sentence]| parts.iter().map(|part| self.sentence(part, side, scopes)).collect::<Checked<_>>();
        match sentence {
            Sentence::And(parts) => all(parts).map(Formula::And),
            Sentence::Or(parts) => all(parts).map(Formula::Or),
            Sentence::Literal { negated, claim, span } => self.literal(*negated, claim, *span, side),
            Sentence::Not(inner, span) => {
                self.beyond_specification(
                    *span,
                    "`not ( ... )`",
                    "give the sentence a rule of its own, and negate that rule's head",
                )?;
                let inner = self.sentence(inner, if side == Side::Body { side } else { Side::NegatedHead }, scopes)?;
                Ok(Formula::Not(Box::new(scopes.close(Scope::Not(span.start), inner))))
            }
        }
    }

    fn literal(&mut self, negated: bool, claim: &ast::Claim, span: Span, side: Side) -> Checked<Formula> {
        let mut unnamed = Vec::new();
        let place = &mut Place::Literal(&mut unnamed);
        let claim = match claim {
            ast::Claim::Atom(atom) => Claim::Atom(self.atom(
                atom,
                if side == Side::Head && !negated { Role::Definition } else { Role::Use },
                place,
            )?),
            ast::Claim::Comparison(comparison) if side == Side::Body => {
                let (left, relation, right) = &**comparison;
                let (one, other) = (self.term(left, place)?, self.term(right, place)?);
                self.check_ordering([(&one, left.span), (&other, right.span)], *relation)?;
                Claim::Comparison(Box::new((one, *relation, other)))
            }
            ast::Claim::Comparison(comparison) => {
                let help = match (&comparison.0.kind, comparison.1) {
                    (ast::TermKind::Name(name), ast::Relation::Equal) => {
                        format!("to declare a constant, write `const {name} = ...`")
                    }
                    _ => "a head states atoms; move the comparison after `if`".to_owned(),
                };
                return Err(Problem::new(
                    Code::ComparisonInHead,
                    span,
                    "a comparison cannot stand in the head of a rule",
                )
                .help(help)
                .into());
            }
        };
        Ok(under_quantifiers(&unnamed, Formula::Literal(Literal { negated, claim, span })))
    }

    fn atom(&mut self, atom: &ast::Atom, role: Role, place: &mut Place<'_>) -> Checked<Atom> {
        let (name, arity) = (&atom.predicate.name, atom.arguments.len());
        let predicate = *self.predicates.entry((name.clone(), arity)).or_insert_with(|| {
            self.program.facts.push(Arc::new(Facts::new(arity)));
            self.program.vocabulary.add_predicate(name.clone(), arity)
        });
        self.mention(&atom.predicate, role, |_| Entity::Predicate(predicate));
        let mut arguments = Vec::with_capacity(arity);
        for argument in &atom.arguments {
            arguments.push(self.term(argument, place)?);
        }
        Ok(Atom { predicate, arguments })
    }
}
