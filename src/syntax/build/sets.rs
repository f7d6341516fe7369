//! Set expressions.

use super::{Builder, Built, Node, operator_of};
use crate::diagnostic::{Code, Problem};
use crate::source::Span;
use crate::syntax::Rule;
use crate::syntax::ast::{Set, SetOperand, SetOperandKind, SetOperator};

impl Builder<'_> {
    pub(super) fn set(&mut self, node: Node<'_>) -> Built<Set> {
        let mut parts = node.into_inner();
        let first = self.set_operand(self.next(&mut parts)?)?;
        let mut rest = Vec::new();
        while let Some(symbol) = parts.next() {
            let operator = SetOperator { operator: operator_of(&symbol), span: self.span(&symbol) };
            rest.push((operator, self.set_operand(self.next(&mut parts)?)?));
        }
        Ok(Set { first, rest })
    }

    fn set_operand(&mut self, node: Node<'_>) -> Built<SetOperand> {
        let mut parts = node.into_inner();
        let (kind, span) = match parts.peek().map(|first| first.as_rule()) {
            Some(Rule::members) => self.members(self.next(&mut parts)?)?,
            Some(Rule::columns) => {
                let columns = self.columns(self.next(&mut parts)?)?;
                let span = columns.span;
                (SetOperandKind::Column(columns), span)
            }
            Some(Rule::set_group) => self.set_group(self.next(&mut parts)?)?,
            _ => {
                let term = self.factor(&mut parts)?;
                let span = term.span;
                (SetOperandKind::Term(term), span)
            }
        };
        let mut bindings = Vec::new();
        for binding in parts.skip(1) {
            let mut words = binding.into_inner();
            let variable = self.word(self.next(&mut words)?)?;
            self.closer(&self.next(&mut words)?)?;
            bindings.push((variable, self.word(self.next(&mut words)?)?));
        }
        Ok(SetOperand { kind, span, bindings })
    }

    fn set_group(&mut self, node: Node<'_>) -> Built<(SetOperandKind, Span)> {
        let start = self.span(&node);
        let mut parts = node.into_inner();
        let (sign, set) = self.after_signs(&mut parts)?;
        let kind = SetOperandKind::Group {
            negated: sign.is_some_and(|(negative, _)| negative),
            set: Box::new(self.set(set)?),
        };
        Ok((kind, start.to(self.closer(&self.next(&mut parts)?)?)))
    }

    fn members(&mut self, node: Node<'_>) -> Built<(SetOperandKind, Span)> {
        let mut span = self.span(&node);
        let (mut terms, mut dots, mut orders) = (Vec::new(), None, Vec::new());
        for part in node.into_inner() {
            match part.as_rule() {
                Rule::term => terms.push(self.term(part)?),
                Rule::less => orders.push(self.span(&part)),
                Rule::dots => dots = Some(self.span(&part)),
                _ => span = span.to(self.closer(&part)?),
            }
        }
        match orders.first() {
            Some(_) if orders.len() + 1 == terms.len() => return Ok((SetOperandKind::Ordered(terms), span)),
            Some(&less) => {
                return Err(Problem::new(Code::MalformedSet, less, "an ordered type has `<` between all its members")
                    .help("write `{low < medium < high}`, and add any others with `+ {unknown}`"));
            }
            None => {}
        }
        let Some(dots) = dots else { return Ok((SetOperandKind::Members(terms), span)) };
        match <[_; 2]>::try_from(terms) {
            Ok([low, high]) => Ok((SetOperandKind::Range(low, high), span)),
            Err(_) => Err(Problem::new(Code::MalformedSet, dots, "a range stands alone in its braces")
                .help("join sets with `+`, as in `{1..3} + {7, 9}`")),
        }
    }
}
