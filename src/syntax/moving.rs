//! Moves a parsed statement within its file, so that an edit elsewhere need not parse it again.

use super::ast::{
    Atom, Claim, Head, Sentence, Set, SetOperand, SetOperandKind, Statement, StatementKind, Term, TermKind, Word,
};
use crate::source::Span;

impl Statement {
    pub(super) fn moved_to(mut self, start: u32) -> Self {
        let shift = Shift(start.wrapping_sub(self.span.start));
        shift.span(&mut self.span);
        match &mut self.kind {
            StatementKind::Constant(name, value) => {
                shift.word(name);
                value.iter_mut().for_each(|value| shift.term(value));
            }
            StatementKind::Type(name, set) => {
                shift.word(name);
                set.iter_mut().for_each(|set| shift.set(set));
            }
            StatementKind::Rule(head, body) => {
                shift.head(head);
                body.iter_mut().for_each(|body| shift.sentence(body));
            }
        }
        self
    }
}

/// Bytes to add. It wraps, for a move towards the start.
struct Shift(u32);

impl Shift {
    fn span(&self, span: &mut Span) {
        (span.start, span.end) = (span.start.wrapping_add(self.0), span.end.wrapping_add(self.0));
    }

    fn word(&self, word: &mut Word) {
        self.span(&mut word.span);
    }

    fn head(&self, head: &mut Head) {
        match head {
            Head::Sentence(sentence) => self.sentence(sentence),
            Head::Maybe(atom) => self.atom(atom),
            Head::Count(count) => {
                self.span(&mut count.span);
                self.term(&mut count.lower);
                self.atom(&mut count.atom);
                self.term(&mut count.upper);
            }
        }
    }

    fn sentence(&self, sentence: &mut Sentence) {
        match sentence {
            Sentence::Literal { claim, span, .. } => {
                self.span(span);
                match claim {
                    Claim::Atom(atom) => self.atom(atom),
                    Claim::Comparison(sides) => {
                        [&mut sides.0, &mut sides.2].into_iter().for_each(|side| self.term(side))
                    }
                }
            }
            Sentence::And(parts) | Sentence::Or(parts) => parts.iter_mut().for_each(|part| self.sentence(part)),
            Sentence::Not(inner, span) => {
                self.span(span);
                self.sentence(inner);
            }
        }
    }

    fn atom(&self, atom: &mut Atom) {
        self.span(&mut atom.span);
        self.word(&mut atom.predicate);
        atom.arguments.iter_mut().for_each(|argument| self.term(argument));
    }

    fn term(&self, term: &mut Term) {
        self.span(&mut term.span);
        match &mut term.kind {
            TermKind::Number(_) | TermKind::Name(_) => {}
            TermKind::Variable(variable) => {
                variable.type_name.iter_mut().chain(&mut variable.name).for_each(|word| self.word(word));
            }
            TermKind::Function(function) => {
                self.word(&mut function.0);
                function.1.iter_mut().for_each(|argument| self.term(argument));
            }
            TermKind::Arithmetic(chain) => {
                self.term(&mut chain.0);
                chain.1.iter_mut().for_each(|(_, operand)| self.term(operand));
            }
        }
    }

    fn set(&self, set: &mut Set) {
        self.operand(&mut set.first);
        for (operator, operand) in &mut set.rest {
            self.span(&mut operator.span);
            self.operand(operand);
        }
    }

    fn operand(&self, operand: &mut SetOperand) {
        self.span(&mut operand.span);
        operand
            .bindings
            .iter_mut()
            .flat_map(|(variable, of_type)| [variable, of_type])
            .for_each(|word| self.word(word));
        match &mut operand.kind {
            SetOperandKind::Members(members) => members.iter_mut().for_each(|member| self.term(member)),
            SetOperandKind::Range(low, high) => [low, high].into_iter().for_each(|end| self.term(end)),
            SetOperandKind::Group { set, .. } => self.set(set),
            SetOperandKind::Term(term) => self.term(term),
        }
    }
}
