//! Moves a parsed statement so that an edit elsewhere need not parse it again.

use super::ast::{
    Atom, Claim, Head, Measure, Sentence, Set, SetOperand, SetOperandKind, Statement, StatementKind, Term, TermKind,
    Word,
};
use crate::source::Span;

impl Statement {
    /// Nothing for the kinds of statement that are too few to be worth keeping.
    pub(super) fn moved_to(mut self, file: u32, start: u32) -> Option<Self> {
        let shift = Shift { file, bytes: start.wrapping_sub(self.span.start) };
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
            StatementKind::Rule(head, tail) => {
                shift.head(head);
                if let Some(tail) = tail {
                    tail.body.iter_mut().for_each(|body| shift.sentence(body));
                    tail.for_every.iter_mut().for_each(|variable| shift.term(variable));
                }
            }
            StatementKind::Objective { .. }
            | StatementKind::Include(_)
            | StatementKind::Table(_)
            | StatementKind::Input(_)
            | StatementKind::Test(_)
            | StatementKind::Description(_) => return None,
        }
        Some(self)
    }
}

struct Shift {
    file: u32,
    /// To be added. It wraps, for a move towards the start.
    bytes: u32,
}

impl Shift {
    fn span(&self, span: &mut Span) {
        *span = Span {
            file: self.file,
            start: span.start.wrapping_add(self.bytes),
            end: span.end.wrapping_add(self.bytes),
        };
    }

    fn word(&self, word: &mut Word) {
        self.span(&mut word.span);
    }

    fn head(&self, head: &mut Head) {
        match head {
            Head::Sentence(sentence) | Head::Require(sentence) => self.sentence(sentence),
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
            Sentence::Not(inner, span) | Sentence::Chain(inner, span) => {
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
            TermKind::Number(_) | TermKind::Name(_) | TermKind::Quoted(_) => {}
            TermKind::Shifted(parts, _) => parts.iter_mut().for_each(|part| self.term(part)),
            TermKind::Total(total) => {
                total.condition.iter_mut().for_each(|condition| self.sentence(condition));
                match &mut total.measure {
                    Measure::Count(atom) => self.atom(atom),
                    Measure::Sum(term) => self.term(term),
                    Measure::Extreme { term, default, .. } => {
                        default.iter_mut().chain([term]).for_each(|term| self.term(term))
                    }
                }
            }
            TermKind::Variable(variable) => {
                variable.condition.iter_mut().for_each(|condition| self.sentence(condition));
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
            SetOperandKind::Column(columns) => {
                self.word(&mut columns.table);
                self.span(&mut columns.span);
                columns.columns.iter_mut().for_each(|column| self.span(&mut column.span));
            }
            SetOperandKind::Members(members) | SetOperandKind::Ordered(members) => {
                members.iter_mut().for_each(|member| self.term(member))
            }
            SetOperandKind::Range(low, high) => [low, high].into_iter().for_each(|end| self.term(end)),
            SetOperandKind::Group { set, .. } => self.set(set),
            SetOperandKind::Term(term) => self.term(term),
        }
    }
}
