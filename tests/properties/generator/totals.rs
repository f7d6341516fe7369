//! Totals, and what they stand in: comparisons, heads and objectives.

use super::terms::{RELATIONS, has_integers};
use super::{Generator, Place};
use crate::properties::language::{Atom, Head, Measure, Sentence, Term, Total, Type, Value};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Count,
    Sum,
    /// Over this type, or over integers.
    Extreme(Option<usize>),
}

fn operation(left: Term, operator: char, right: Term) -> Term {
    Term::Operation(Box::new(left), operator, Box::new(right))
}

fn is_all_integers(of_type: &Type) -> bool {
    of_type.members.iter().all(|member| member.as_integer().is_some())
}

impl Generator {
    fn total(&mut self, kind: Kind, is_on_loop: bool) -> Term {
        let inner = Place { depth: self.place.depth + 1, locals: Some(Vec::new()), is_on_loop, ..Place::default() };
        let (outer, usable) = (std::mem::replace(&mut self.place, inner), self.usable.clone());
        self.usable = if is_on_loop {
            0..usable.end.max(self.below.end + 1).min(self.predicates.len())
        } else {
            self.below.clone()
        };
        let mut conditions = if kind == Kind::Count && self.chance(70) { Vec::new() } else { self.suppliers() };
        let atom = self.atom(false);
        let (has_more, depth) = (self.chance(40), self.rng.u32(..=1));
        let counted = if kind == Kind::Count {
            Some(atom)
        } else {
            conditions.insert(0, Sentence::Atom { negated: !is_on_loop && self.chance(12), atom });
            None
        };
        let more = has_more.then(|| self.scope(depth));
        let measure = match (counted, kind) {
            (Some(atom), _) => Measure::Count(atom),
            (None, Kind::Extreme(of_type)) => self.extreme(of_type),
            (None, _) if is_on_loop => {
                let is_natural = |of_type: &Type| {
                    !of_type.is_unlisted()
                        && of_type.members.first() >= Some(&Value::Integer(0))
                        && has_integers(of_type)
                };
                Measure::Sum(self.variable(false, &is_natural).unwrap_or_else(|| Term::integer(self.rng.i64(1..=2))))
            }
            (None, _) if self.place.depth == 1 && self.chance(8) => Measure::Sum(self.numeric_total()),
            (None, _) if self.chance(15) => Measure::Sum(Term::integer(self.weight())),
            (None, _) => Measure::Sum(self.numeric(1, false)),
        };
        let locals = std::mem::replace(&mut self.place, outer).locals.unwrap_or_default();
        self.usable = usable;
        self.visible.retain(|variable| !locals.contains(variable));
        Term::Total(Box::new(Total { measure, locals, condition: Self::supplied(conditions, more) }))
    }

    fn extreme(&mut self, of_type: Option<usize>) -> Measure {
        let (word, has_default) = (self.pick(&["min", "max"]), self.chance(40));
        let Some(of_type) = of_type else {
            let mut term = self.variable(false, &is_all_integers).unwrap_or(Term::integer(1));
            if self.chance(30) {
                term = operation(term, self.pick(&['+', '-', '*']), self.numeric(0, false));
            }
            let locals = self.place.locals.iter().flatten();
            let is_outside = |id: &&usize| {
                locals.clone().all(|local| local != *id)
                    && is_all_integers(&self.program.types[self.variables[**id].of_type])
            };
            let outside = self.visible.iter().find(is_outside).map(|&id| Term::Variable(id, false));
            let default = outside.filter(|_| self.chance(40)).unwrap_or_else(|| Term::integer(self.weight()));
            return Measure::Extreme(word, term, has_default.then_some(default));
        };
        let name = self.program.types[of_type].name.clone();
        let term = self.variable(false, &|other| other.name == name).or_else(|| self.member(of_type).map(Term::Value));
        Measure::Extreme(
            word,
            term.unwrap_or(Term::integer(1)),
            self.member(of_type).filter(|_| has_default).map(Term::Value),
        )
    }

    pub(super) fn numeric_total(&mut self) -> Term {
        let kind = self.pick(&[Kind::Count, Kind::Count, Kind::Sum, Kind::Sum, Kind::Extreme(None)]);
        self.total(kind, false)
    }

    /// A type of names that can all be ordered.
    fn ordered_type(&mut self) -> Option<usize> {
        let program = &self.program;
        let suits = |of_type: &Type| !has_integers(of_type) && program.orders.orders_all(of_type.members.iter());
        self.rng.choice(Vec::from_iter((0..program.types.len()).filter(|&id| suits(&program.types[id]))))
    }

    fn computed_total(&mut self) -> Term {
        let total = self.numeric_total();
        match self.rng.u32(..100) {
            0..10 => operation(total, self.pick(&['+', '-', '-', '*']), self.numeric_total()),
            10..20 => operation(self.numeric(0, false), self.pick(&['+', '-', '*']), total),
            20..28 => operation(total, self.pick(&['+', '-', '*', '/', '%']), Term::integer(self.pick(&[2, 3, -1]))),
            28..30 => Term::Minus(Box::new(total)),
            _ => total,
        }
    }

    fn limit(&mut self) -> Term {
        if self.chance(30) { self.numeric(1, false) } else { Term::integer(self.pick(&[0, 1, 1, 2, 2, 3])) }
    }

    /// A comparison with a total.
    pub(super) fn measured(&mut self) -> Sentence {
        if self.below.is_empty() || (self.place.depth == 0 && self.chance(20)) {
            let kind = self.pick(&[Kind::Count, Kind::Count, Kind::Sum]);
            let (total, limit) = (self.total(kind, true), self.limit());
            return match self.pick(&[">=", ">=", ">", "<=", "<"]) {
                relation @ (">=" | ">") => Sentence::compared(total, relation, limit),
                relation => Sentence::compared(limit, relation, total),
            };
        }
        let (negated, relation) = (self.chance(15), self.pick(&RELATIONS[1..]));
        if let Some(of_type) = self.ordered_type().filter(|_| self.chance(35)) {
            let total = self.total(Kind::Extreme(Some(of_type)), false);
            let left = self.perhaps_shifted(total, of_type);
            return Sentence::Comparison { negated, left, relation, right: self.comparand(of_type) };
        }
        let total = self.computed_total();
        let (left, right) = match self.rng.u32(..100) {
            0..12 => {
                return Sentence::Chain(vec![self.limit(), total, self.limit()], vec![self.pick(&["<", "<="]), "<="]);
            }
            12..22 => (total, self.computed_total()),
            22..30 => (total, self.term(true)),
            30..45 => (self.limit(), total),
            _ => (total, self.limit()),
        };
        Sentence::Comparison { negated, left, relation, right }
    }

    /// A head that needs no `require`.
    pub(super) fn bare_count(&mut self) -> Sentence {
        let count = self.total(Kind::Count, false);
        let relation = self.pick(&["=", "!=", "<", "<=", "<=", ">", ">=", ">="]);
        match self.rng.u32(..10) {
            0 => Sentence::Chain(vec![self.limit(), count, Term::integer(3)], vec!["<=", "<"]),
            1 => Sentence::compared(count, relation, self.computed_total()),
            2 | 3 => Sentence::compared(self.limit(), relation, count),
            _ => Sentence::compared(count, relation, self.limit()),
        }
    }

    pub(super) fn atom_with_total(&mut self) -> Atom {
        let (name, arity) = self.predicates[self.usable.start];
        let Some(position) = self.rng.choice(0..arity).filter(|_| !self.below.is_empty()) else {
            return self.atom(false);
        };
        let mut arguments: Vec<_> = (1..arity).map(|_| self.term(false)).collect();
        let total = match self.ordered_type().filter(|_| self.chance(40)) {
            Some(of_type) => self.total(Kind::Extreme(Some(of_type)), false),
            None => self.computed_total(),
        };
        arguments.insert(position, total);
        Atom(name, arguments)
    }

    pub(super) fn add_objective(&mut self) {
        let part = |generator: &mut Self| {
            let kind = generator.pick(&[Kind::Count, Kind::Sum]);
            let total = generator.total(kind, false);
            match generator.rng.u32(..10) {
                0 | 1 => operation(Term::integer(generator.weight()), '*', total),
                2 => operation(total, '*', Term::Constant("k", generator.program.constant)),
                _ => total,
            }
        };
        let term = match self.rng.u32(..10) {
            0 | 1 => self.total(Kind::Extreme(None), false),
            2 | 3 => operation(part(self), self.pick(&['+', '-']), part(self)),
            4 => operation(part(self), self.pick(&['+', '-']), Term::integer(self.weight())),
            _ => part(self),
        };
        let word = self.pick(&["minimize", "minimise", "maximize", "maximise"]);
        self.finish(Head::Objective(word, term), None);
    }
}
