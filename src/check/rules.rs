//! Rules, facts and sentences.

use std::sync::Arc;

use super::occurrences::{Node, Occurrences, Scope};
use super::terms::{Governor, Place, Within};
use super::{Checked, Checker, Entity, Refusal, Role};
use crate::diagnostic::{Code, Problem, nearest};
use crate::program::display::Wording;
use crate::program::{
    Atom, Claim, Count, Facts, Formula, Head, Literal, Measured, PredicateId, Quantifier, Rule, Term,
};
use crate::source::Span;
use crate::syntax::ast::{self, Sentence, Tail, Word};

/// Where a sentence stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Head,
    /// Under a `not ( … )` in a head.
    NegatedHead,
    Body,
}

impl Checker {
    pub(super) fn rule(&mut self, span: Span, head: &ast::Head, tail: Option<&Tail>) -> Checked<()> {
        if let Some(variable) = tail.and_then(|tail| tail.for_every.first()) {
            self.addition(variable.span, "`for every`")?;
        }
        self.resolve(&Occurrences::of_rule(head, tail), None)?;
        let mut conditions = Vec::new();
        let head = match head {
            ast::Head::Sentence(Sentence::Literal { negated: false, claim: ast::Claim::Atom(atom), span })
                if atom.arguments.iter().any(ast::Term::has_total) =>
            {
                Head::Sentence(Formula::of_atom(
                    false,
                    self.atom_with_totals(atom, Within::WholeHead, &mut conditions)?,
                    *span,
                ))
            }
            ast::Head::Sentence(sentence) => Head::Sentence(self.closed_sentence(sentence, Side::Head, Scope::Head)?),
            ast::Head::Maybe(atom) => {
                Head::Maybe(self.atom_with_totals(atom, Within::Maybe, &mut conditions)?, atom.span)
            }
            ast::Head::Count(count) => Head::Count(Box::new(self.count(count)?)),
            ast::Head::Require(sentence) => {
                self.addition(span, "a requirement other than `L <= |{...}| <= U`")?;
                Head::Require(self.closed_sentence(sentence, Side::Body, Scope::Head)?)
            }
        };
        if let Some(body) = tail.and_then(|tail| tail.body.as_ref()) {
            conditions.insert(0, self.closed_sentence(body, Side::Body, Scope::Body)?);
        }
        let variables = std::mem::take(&mut self.scopes.fixed);
        if let Head::Sentence(Formula::Literal(Literal { negated: false, claim: Claim::Atom(atom), .. })) = &head
            && conditions.is_empty()
            && variables.is_empty()
        {
            let row = atom.arguments.iter().filter_map(Term::value).cloned().collect();
            return Ok(self.program.add_fact(atom.predicate, row, span)?);
        }
        let body = if conditions.len() == 1 { conditions.remove(0) } else { Formula::And(conditions) };
        let rule = self.without_inputs(Rule { span, variables, head, body })?;
        self.program.rules.extend(rule);
        Ok(())
    }

    fn count(&mut self, count: &ast::Count) -> Checked<Count> {
        let place = &mut Place::new(Within::Cardinality);
        let lower = self.operand(&count.lower, place)?;
        self.check_values(&lower, count.lower.span)?;
        let atom = self.atom(&count.atom, Role::Use, place)?;
        let upper = self.operand(&count.upper, place)?;
        self.check_values(&upper, count.upper.span)?;
        Ok(Count {
            lower,
            atom,
            counted: self.scopes.locals(count),
            upper,
            span: count.span,
            atom_span: count.atom.span,
        })
    }

    /// The sentence under the named quantifiers of its scope.
    pub(super) fn closed_sentence(&mut self, sentence: &Sentence, side: Side, scope: Scope) -> Checked<Formula> {
        let formula = self.sentence(sentence, side)?;
        Ok(self.scopes.close(scope, formula))
    }

    /// The sentence after a `where`.
    pub(super) fn condition(&mut self, condition: &Sentence) -> Checked<Formula> {
        self.closed_sentence(condition, Side::Body, Scope::Condition(Node::of(condition)))
    }

    fn sentence(&mut self, sentence: &Sentence, side: Side) -> Checked<Formula> {
        let mut all = |parts: &[Sentence]| parts.iter().map(|part| self.sentence(part, side)).collect::<Checked<_>>();
        match sentence {
            Sentence::And(parts) => all(parts).map(Formula::And),
            Sentence::Or(parts) => all(parts).map(Formula::Or),
            Sentence::Literal { negated, claim, span } => self.literal(*negated, claim, *span, side),
            Sentence::Chain(links, span) => {
                self.beyond_specification(*span, "a chain of comparisons", "join them with `and`")?;
                self.sentence(links, side)
            }
            Sentence::Not(inner, span) => {
                self.beyond_specification(
                    *span,
                    "`not ( ... )`",
                    "give the sentence a rule of its own, and negate that rule's head",
                )?;
                let side = if side == Side::Body { side } else { Side::NegatedHead };
                Ok(Formula::negation(self.closed_sentence(inner, side, Scope::Not(Node::of(&**inner)))?))
            }
        }
    }

    fn literal(&mut self, negated: bool, claim: &ast::Claim, span: Span, side: Side) -> Checked<Formula> {
        let mut place = Place::new(match (side, claim) {
            (Side::Body, ast::Claim::Atom(_)) => Within::BodyAtom,
            (Side::Body, ast::Claim::Comparison(_)) => Within::Comparison,
            (Side::Head | Side::NegatedHead, _) => Within::Head,
        });
        let claim = match claim {
            ast::Claim::Atom(atom) => {
                let role = if side == Side::Head && !negated { Role::Definition } else { Role::Use };
                Claim::Atom(self.atom(atom, role, &mut place)?)
            }
            ast::Claim::Comparison(comparison) if side == Side::Body => {
                let (left, relation, right) = &**comparison;
                let (one, other) = (self.side(left, &mut place)?, self.side(right, &mut place)?);
                self.check_ordering([(&one, left.span), (&other, right.span)], *relation)?;
                match std::mem::take(&mut place.totals) {
                    totals if totals.is_empty() => Claim::Comparison(Box::new((one, *relation, other))),
                    totals => Claim::Measured(Box::new(Measured { totals, comparison: (one, *relation, other) })),
                }
            }
            ast::Claim::Comparison(comparison) => {
                let help = match (&comparison.0.kind, comparison.1) {
                    (ast::TermKind::Name(name), ast::Relation::Equal) => {
                        format!("to declare a constant, write `const {name} = ...`")
                    }
                    _ => "to demand it, put `require` before it; to make it a condition, move it after `if`".to_owned(),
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
        self.governed(place.governors, Formula::Literal(Literal { negated, claim, span }))
    }

    /// The literal under its own quantifiers. `some` is chosen before `every`, whatever their order in the text.
    fn governed(&self, governors: Vec<Governor>, literal: Formula) -> Checked<Formula> {
        let (every, some): (Vec<_>, Vec<_>) =
            governors.into_iter().partition(|own| own.quantifier == Quantifier::Every);
        for Governor { variable, condition, .. } in &some {
            let used = condition.iter().flat_map(Formula::free_variables);
            if let Some(later) = used.into_iter().find(|id| every.iter().any(|other| other.variable == *id)) {
                let (vocabulary, wording) = (&self.program.vocabulary, Wording::new(&self.program.vocabulary));
                let (own, later) = (wording.variable(*variable), wording.variable(later));
                let message = format!("`{own}` is chosen before `{later}`, so its condition cannot speak of `{later}`");
                return Err(Problem::new(Code::VariableOutOfScope, vocabulary.variable(*variable).span, message)
                    .help(format!("`some` comes before `every`; to choose `{own}` for each `{later}`, give that part a rule of its own"))
                    .into());
            }
        }
        Ok([(Quantifier::Every, every), (Quantifier::Some, some)].into_iter().fold(
            literal,
            |inner, (quantifier, own)| {
                let variables: crate::analysis::binding::Variables =
                    own.iter().map(|governor| governor.variable).collect();
                let conditions = own.into_iter().filter_map(|governor| governor.condition);
                let (mut parts, join): (Vec<_>, fn(_) -> _) = match quantifier {
                    Quantifier::Every => (conditions.map(Formula::negation).chain([inner]).collect(), Formula::Or),
                    Quantifier::Some => (conditions.chain([inner]).collect(), Formula::And),
                };
                let inner = if parts.len() == 1 { parts.remove(0) } else { join(parts) };
                Formula::quantified(quantifier, variables.into_iter().collect(), inner)
            },
        ))
    }

    pub(super) fn atom(&mut self, atom: &ast::Atom, role: Role, place: &mut Place) -> Checked<Atom> {
        let predicate = self.predicate(&atom.predicate, atom.arguments.len(), role);
        let mut arguments = Vec::with_capacity(atom.arguments.len());
        for argument in &atom.arguments {
            arguments.push(self.term(argument, place)?);
        }
        Ok(Atom { predicate, arguments })
    }

    pub(super) fn predicate(&mut self, word: &Word, arity: usize, role: Role) -> PredicateId {
        let predicate = *self.predicates.entry((word.name.clone(), arity)).or_insert_with(|| {
            self.program.facts.push(Arc::new(Facts::new(arity)));
            self.program.vocabulary.add_predicate(word.name.clone(), arity)
        });
        self.mention(word, role, |_| Entity::Predicate(predicate));
        predicate
    }

    /// A misspelt predicate would be false, and its negation would pass for a proof.
    pub(super) fn require_known(&self, Word { name, span }: &Word, arity: usize) -> Checked<()> {
        if self.predicates.contains_key(&(name.clone(), arity)) {
            return Ok(());
        } else if self.has_gaps {
            return Err(Refusal(None));
        }
        let known = &self.program.vocabulary.predicates;
        let help = match known.iter().find(|other| other.name == *name) {
            Some(namesake) => format!("it has `{name}/{}`", namesake.arity),
            None if self.types.has(name) => format!("`{name}` is a type; use it on a variable, as in `{name} X = X`"),
            None => "name a predicate that it has".to_owned(),
        };
        let message = format!("the program never mentions `{name}/{arity}`");
        let is_new = !self.types.has(name) && known.iter().all(|other| other.name != *name);
        let meant = nearest(name, known.iter().map(|predicate| &*predicate.name)).filter(|_| is_new);
        Err(Problem::new(Code::UnknownPredicate, *span, message).help(help).suggest(meant).into())
    }
}
