//! Atoms, comparisons, terms and variables.

use super::{Generator, Place};
use crate::properties::language::{Atom, Binder, Date, Quantifier, Sentence, Term, Type, Value, Variable};

pub const RELATIONS: [&str; 8] = ["=", "=", "=", "!=", "<", "<=", ">", ">="];

pub fn has_integers(of_type: &Type) -> bool {
    of_type.members.first().is_none_or(|first| matches!(first, Value::Integer(_)))
}

impl Generator {
    pub(super) fn comparison(&mut self) -> Sentence {
        if self.chance(self.adding / 2) {
            let relations = vec![self.pick(&["<", "<=", "<="]), self.pick(&["<", "<="])];
            let relations = if self.chance(25) { vec![">=", ">"] } else { relations };
            return Sentence::Chain((0..3).map(|_| self.numeric(1, false)).collect(), relations);
        }
        let (mut relation, of_type) = (self.pick(&RELATIONS), self.rng.usize(..self.program.types.len()));
        let (left, right) = if self.adding > 0 && !has_integers(&self.program.types[of_type]) {
            relation = self.pick(&RELATIONS[2..]);
            let other = if self.chance(80) { of_type } else { self.rng.usize(..self.program.types.len()) };
            (self.comparand(of_type), self.comparand(other))
        } else if self.chance(if relation.contains(['<', '>']) { 70 } else { 40 }) {
            (self.numeric(2, true), self.numeric(2, true))
        } else {
            (self.term(true), self.term(true))
        };
        Sentence::Comparison { negated: self.chance(15), left, relation, right }
    }

    pub(super) fn comparand(&mut self, of_type: usize) -> Term {
        let term = self.term_of_type(of_type, true);
        self.perhaps_shifted(term, of_type)
    }

    pub(super) fn perhaps_shifted(&mut self, term: Term, of_type: usize) -> Term {
        let has_dates = self.program.types[of_type].members.iter().any(|member| Date::of(member).is_some());
        if !self.chance(if has_dates { 50 } else { 2 }) {
            return term;
        }
        let (amount, unit) = self.pick(&[
            (1, "day"),
            (2, "days"),
            (29, "days"),
            (365, "days"),
            (1, "month"),
            (2, "months"),
            (12, "months"),
            (1, "year"),
            (4, "years"),
        ]);
        let amount =
            if self.chance(25) { self.variable(false, &has_integers) } else { None }.unwrap_or(Term::integer(amount));
        let shifted = Term::Shift(Box::new(term), self.pick(&['+', '+', '-']), Box::new(amount), unit);
        if self.chance(15) { self.perhaps_shifted(shifted, of_type) } else { shifted }
    }

    pub(super) fn atom(&mut self, may_quantify: bool) -> Atom {
        let number = self.predicate();
        let (name, arity) = self.predicates[number];
        let mut conditioned = Vec::new();
        let argument = |position: usize| {
            let Some(of_type) = self.signatures.get(number).map(|types| types[position]) else {
                return self.term(may_quantify);
            };
            if may_quantify
                && !self.place.in_head
                && self.place.depth < 2
                && self.variables.len() < 5
                && self.chance(self.adding / 2)
            {
                return self.such(of_type, &mut conditioned);
            }
            match self.rng.u32(..100) {
                0..20 if !conditioned.is_empty() => Term::Variable(self.pick(&conditioned), false),
                0..80 => self.term_of_type(of_type, may_quantify),
                _ => self.term(may_quantify),
            }
        };
        Atom(name, (0..arity).map(argument).collect())
    }

    /// A quantifier with `where`. Its variable is added to the list, and is known only in its literal.
    fn such(&mut self, of_type: usize, conditioned: &mut Vec<usize>) -> Term {
        let quantifier = Some(self.pick(&[Quantifier::Some, Quantifier::Every, Quantifier::Every]));
        let (depth, in_condition) = (self.place.depth + 1, true);
        let inner = Place { depth, in_condition, ..self.place.clone() };
        let outer = std::mem::replace(&mut self.place, inner);
        let supplier = if self.chance(15) { self.supplier(quantifier) } else { None };
        if supplier.is_none() {
            let of_type = if self.program.types[of_type].is_unlisted() { self.listed_type() } else { of_type };
            self.introduce(Variable { of_type, quantifier, ..Variable::default() });
        }
        let (id, depth) = (self.variables.len() - 1, self.rng.u32(..=1));
        // Makes it the likeliest one to be used.
        self.visible.extend([id; 3]);
        let condition = Sentence::And(supplier.into_iter().chain([self.sentence(depth)]).collect());
        self.visible.retain(|&other| other != id);
        self.place = Place { locals: self.place.locals.take(), ..outer };
        conditioned.push(id);
        Term::Such(id, Box::new(condition))
    }

    /// Conditions that give values to new variables of unlisted types.
    pub(super) fn suppliers(&mut self) -> Vec<Sentence> {
        let mut suppliers = Vec::new();
        while suppliers.len() < 2 && self.chance(self.adding * 2 / 3) {
            suppliers.extend(if self.chance(25) { Some(self.equation()) } else { self.supplier(None) });
        }
        suppliers
    }

    fn supplier(&mut self, quantifier: Option<Quantifier>) -> Option<Sentence> {
        let number = self.predicate();
        let (predicate, types) = (self.predicates[number], self.signatures[number].clone());
        let position = self.rng.choice(0..predicate.1)?;
        let column = &self.program.types[types[position]];
        let name = match column.members.first() {
            _ if column.is_unlisted() => &column.name.clone(),
            Some(Value::Integer(_)) => "integer",
            Some(member) if Date::of(member).is_some() => "date",
            _ => "text",
        };
        let mut arguments: Vec<_> = (0..predicate.1)
            .filter(|&other| other != position)
            .map(|other| self.term_of_type(types[other], false))
            .collect();
        let (of_type, binder) = (self.unlisted(name), Some(Binder::Column(predicate, position)));
        self.introduce(Variable { of_type, quantifier, binder, ..Variable::default() });
        arguments.insert(position, Term::Variable(self.variables.len() - 1, quantifier.is_none()));
        Some(Atom(predicate.0, arguments).holds())
    }

    fn equation(&mut self) -> Sentence {
        let (value, name) = match self.rng.u32(..10) {
            0..5 if self.place.depth == 0 && !self.below.is_empty() => (self.numeric_total(), "integer"),
            0..8 => (self.numeric(1, false), "integer"),
            _ => {
                let of_type = self.unlisted("date");
                let start = self.term_of_type(of_type, false);
                (self.perhaps_shifted(start, of_type), "date")
            }
        };
        let (of_type, binder) = (self.unlisted(name), Some(Binder::Equation(value.clone())));
        let variable = self.introduce(Variable { of_type, binder, ..Variable::default() });
        if self.chance(70) {
            Sentence::compared(variable, "=", value)
        } else {
            Sentence::compared(value, "=", variable)
        }
    }

    pub(super) fn term_of_type(&mut self, of_type: usize, may_quantify: bool) -> Term {
        let wanted = self.program.types[of_type].clone();
        let suits = |other: &Type| {
            other.name == wanted.name
                || (other.is_unlisted() && wanted.members.iter().any(|member| other.admits(member)))
        };
        let variable = if self.chance(80) { self.variable(may_quantify, &suits) } else { None };
        variable.or_else(|| self.member(of_type).map(Term::Value)).unwrap_or(Term::integer(1))
    }

    pub(super) fn term(&mut self, may_quantify: bool) -> Term {
        if self.chance(self.arithmetic) {
            return self.numeric(2, may_quantify);
        }
        match self.rng.u32(..100) {
            0..4 => Term::Function("f", vec![self.term(may_quantify)]),
            4..6 => Term::Function("g", vec![self.term(may_quantify), self.term(may_quantify)]),
            6..9 if self.adding > 0 => Term::Quoted(self.pick(&["c", "d", "low"])),
            6..20 => Term::Value(self.value()),
            _ => self.variable(may_quantify, &|_| true).unwrap_or_else(|| Term::Value(self.value())),
        }
    }

    pub(super) fn numeric(&mut self, depth: u32, may_quantify: bool) -> Term {
        let computes = depth > 0 && self.chance(self.arithmetic + 15 * depth);
        match self.rng.u32(..100) {
            0..8 if computes => Term::Minus(Box::new(self.numeric(depth - 1, may_quantify))),
            _ if computes => {
                let (left, operator) =
                    (self.numeric(depth - 1, may_quantify), self.pick(&['+', '+', '-', '-', '*', '/', '%']));
                let right = match self.numeric(depth - 1, may_quantify) {
                    Term::Value(Value::Integer(0)) if matches!(operator, '/' | '%') => Term::integer(2),
                    right => right,
                };
                Term::Operation(Box::new(left), operator, Box::new(right))
            }
            0..5 => Term::Constant("k", self.program.constant),
            5..35 => Term::integer(self.number()),
            _ => self.variable(may_quantify, &has_integers).unwrap_or_else(|| Term::integer(self.number())),
        }
    }

    pub(super) fn listed_type(&mut self) -> usize {
        self.rng.usize(..self.program.types.iter().take_while(|known| !known.is_unlisted()).count())
    }

    pub(super) fn variable(&mut self, may_quantify: bool, suits: &dyn Fn(&Type) -> bool) -> Option<Term> {
        let mut types: Vec<_> = (0..self.program.types.len()).filter(|&id| suits(&self.program.types[id])).collect();
        let known: Vec<_> =
            self.visible.iter().copied().filter(|&id| types.contains(&self.variables[id].of_type)).collect();
        types.retain(|&id| !self.program.types[id].is_unlisted());
        let quantifies = may_quantify && self.variables.len() < 6 && self.chance(self.quantifying);
        let fixed =
            self.variables.iter().filter(|variable| variable.quantifier.is_none() && !variable.is_local).count();
        let is_full = match &self.place.locals {
            Some(locals) => locals.len() >= 3 - self.place.depth.min(2) as usize,
            None => fixed >= if self.adding > 0 { 2 } else { 3 },
        };
        let wants_local = self.place.locals.as_ref().is_some_and(Vec::is_empty);
        if !quantifies
            && !known.is_empty()
            && (is_full || types.is_empty() || self.chance(if wants_local { 25 } else { 55 }))
        {
            let id = self.pick(&known);
            return Some(Term::Variable(id, self.variables[id].quantifier.is_none() && self.chance(10)));
        }
        if types.is_empty() || (is_full && !quantifies) {
            return None;
        }
        let (id, of_type) = (self.variables.len(), self.pick(&types));
        let quantifier = quantifies.then(|| self.pick(&[Quantifier::Some, Quantifier::Every]));
        let variable = Variable { of_type, quantifier, ..Variable::default() };
        if quantifies && (self.place.in_condition || self.chance(65)) {
            self.variables.push(variable);
            return Some(Term::Variable(id, true));
        }
        self.quantified.extend(quantifier.map(|_| id));
        Some(self.introduce(variable))
    }

    /// Names the variable and makes it known. The locals of different totals may share a name.
    pub(super) fn introduce(&mut self, mut variable: Variable) -> Term {
        let id = self.variables.len();
        variable.name = Some(format!("X{id}"));
        if let Some(locals) = self.place.locals.as_mut().filter(|_| variable.quantifier.is_none()) {
            if self.place.depth == 1 && !self.place.in_condition {
                variable.name = Some(format!("Y{}", locals.len()));
            }
            variable.is_local = true;
            locals.push(id);
        }
        self.variables.push(variable);
        self.visible.push(id);
        Term::Variable(id, true)
    }
}
