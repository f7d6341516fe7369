//! Sentences and their literals.

use super::terms::into_atom;
use super::{Builder, Built, Node, only_child};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::Rule;
use crate::syntax::ast::{Claim, Relation, Sentence};

/// Chains that may stand in the middle of one another.
const NESTED_CHAINS: usize = 8;

impl Builder<'_> {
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

    fn literal(&mut self, node: Node<'_>) -> Built<Sentence> {
        let start = self.span(&node);
        let (nots, mut parts): (Vec<_>, Vec<_>) = node.into_inner().partition(|part| part.as_rule() == Rule::not);
        if let [first, second, ..] = &nots[..] {
            return Err(Problem::new(
                Code::Syntax,
                self.span(first).to(self.span(second)),
                "`not` cannot follow `not`",
            )
            .help("drop both, or write `not (not ...)`"));
        }
        let negated = !nots.is_empty();
        if parts.len() > 1 {
            return self.comparison(parts, negated, start);
        }
        let only = parts.pop().ok_or_else(|| self.incomplete())?;
        if let Some(group) = only_child(&only).filter(|only| only.as_rule() == Rule::group) {
            let mut inside = group.into_inner();
            let sentence = self.sentence(self.next(&mut inside)?)?;
            let span = start.to(self.closer(&self.next(&mut inside)?)?);
            return Ok(if negated { Sentence::Not(Box::new(sentence), span) } else { sentence });
        }
        let atom = into_atom(self.term(only)?)?;
        Ok(Sentence::Literal { negated, span: start.to(atom.span), claim: Claim::Atom(atom) })
    }

    /// The parts are terms with relations between them. A negated chain holds where one of its links is negated.
    fn comparison(&mut self, parts: Vec<Node<'_>>, negated: bool, start: Span) -> Built<Sentence> {
        let mut parts = parts.into_iter();
        let (mut left, mut links) = (self.term(self.next(&mut parts)?)?, Vec::new());
        loop {
            let (symbol, node) = (self.next(&mut parts)?, self.next(&mut parts)?);
            let relation = Relation::ALL.into_iter().find(|relation| relation.symbol() == symbol.as_str());
            let (relation, is_middle) = (relation.ok_or_else(|| self.incomplete())?, parts.len() > 0);
            self.chains += usize::from(is_middle);
            if self.chains > NESTED_CHAINS {
                let message = format!("chained comparisons are nested more than {NESTED_CHAINS} deep here");
                return Err(Problem::new(Code::TooDeep, start, message).help("give an inner total a rule of its own"));
            }
            let right = self.term(node)?;
            self.chains -= usize::from(is_middle);
            let (whole, next) = (start.to(right.span), is_middle.then(|| right.clone()));
            let span = if links.is_empty() { whole } else { left.span.to(right.span) };
            let link = Sentence::Literal { negated, claim: Claim::Comparison(Box::new((left, relation, right))), span };
            if !is_middle && links.is_empty() {
                return Ok(link);
            }
            links.push(link);
            match next {
                Some(next) => left = next,
                None if negated => return Ok(Sentence::Chain(Box::new(Sentence::Or(links)), whole)),
                None => return Ok(Sentence::Chain(Box::new(Sentence::And(links)), whole)),
            }
        }
    }
}
