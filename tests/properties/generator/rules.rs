//! Programs, rules and sentences.

use super::Generator;
use crate::properties::language::{Atom, Head, Rule, Scope, Sentence, Term, Typing, Variable};

impl Generator {
    /// Only what the 2016 draft has.
    pub(super) fn fill(&mut self) {
        (0..self.rng.usize(1..=3)).for_each(|_| self.declare_any());
        // In a layered program each rule uses only predicates before its own, or its own, as real ones mostly do.
        let is_layered = self.chance(50);
        self.add_facts(if is_layered { 2 } else { self.predicates.len() });
        (0..self.rng.usize(1..=5)).for_each(|_| self.add_rule(is_layered));
        self.usable = 0..self.predicates.len();
        if self.chance(15) {
            self.add_join();
        }
    }

    pub(super) fn fill_with_additions(&mut self) {
        self.adding = self.pick(&[15, 30, 50]);
        (self.arithmetic, self.quantifying) = (self.arithmetic / 2, self.quantifying * 2 / 3);
        let low = self.rng.i64(-1..=1);
        let high = low + self.rng.i64(1..=2);
        self.declare_range(low, high);
        (0..self.rng.usize(..=1)).for_each(|_| self.declare_any());
        (0..self.rng.usize(..=2)).for_each(|_| self.declare_addition());
        let listed: Vec<_> =
            (0..self.program.types.len()).filter(|&id| !self.program.types[id].members.is_empty()).collect();
        for (name, arity) in [("i", 1), ("m", 2), ("on", 0)] {
            if self.chance(if arity == 0 { 10 } else { 35 }) {
                let column = |_| match self.pick(&["integer", "integer", "text", "date", "", "", "", ""]) {
                    "" => self.pick(&listed),
                    name => self.unlisted(name),
                };
                let types: Vec<_> = (0..arity).map(column).collect();
                self.predicates.insert(self.signatures.len(), (name, arity));
                self.signatures.push(types.clone());
                self.program.inputs.push((name, types));
            }
        }
        let (inputs, all) = (self.program.inputs.len(), self.predicates.len());
        for number in inputs..all {
            let types =
                (0..self.predicates[number].1).map(|_| if self.chance(30) { 0 } else { self.pick(&listed) }).collect();
            self.signatures.push(types);
        }
        self.add_facts(inputs + 2);
        if inputs > 0 {
            self.add_facts(inputs);
        }
        for number in inputs..inputs + 2 {
            if self.chance(60) && self.predicates[number].1 < 3 {
                self.add_choice(number);
            }
        }
        let is_layered = self.chance(85);
        (0..self.rng.usize(1..=4)).for_each(|_| self.add_rule(is_layered));
        (self.usable, self.below) = (0..all, 0..all);
        (0..self.pick(&[0, 0, 0, 0, 1, 1, 2, 3])).for_each(|_| self.add_objective());
    }

    fn add_facts(&mut self, predicates: usize) {
        self.usable = 0..predicates;
        for _ in 0..self.rng.usize(0..=5) {
            let fact = self.fact();
            self.program.rules.push(fact);
        }
    }

    pub(super) fn finish(&mut self, head: Head, body: Option<Scope>) {
        let mut rule = Rule { variables: std::mem::take(&mut self.variables), head, body };
        for id in 0..rule.variables.len() {
            let mut places = Vec::new();
            for atom in rule.atoms() {
                let input = self.program.inputs.iter().filter(|input| (input.0, input.1.len()) == atom.predicate());
                let columns = input.flat_map(|input| input.1.iter().zip(&atom.1));
                places.extend(
                    columns
                        .filter(|column| matches!(column.1, Term::Variable(own, _) if *own == id))
                        .map(|column| *column.0),
                );
            }
            let variable = &mut rule.variables[id];
            let follows = !places.is_empty() && places.iter().all(|&of_type| of_type == variable.of_type);
            if follows && variable.quantifier.is_none() && variable.typing == Typing::InPlace && self.chance(70) {
                variable.typing = Typing::Input;
            }
        }
        self.visible.clear();
        self.program.rules.push(rule);
    }

    /// Gives totals something to add up.
    fn add_choice(&mut self, predicate: usize) {
        let types = self.signatures[predicate].clone();
        let arguments = types.into_iter().map(|of_type| self.introduce(Variable { of_type, ..Variable::default() }));
        let arguments = arguments.collect();
        self.finish(Head::Maybe(Atom(self.predicates[predicate].0, arguments)), None);
    }

    /// A predicate over all the variables of its body, with a single use: how strict L writes a join.
    fn add_join(&mut self) {
        let body = Some(self.scope(1));
        let joined: Vec<_> = self.visible.drain(..).map(|id| Term::Variable(id, false)).collect();
        let arity = joined.len();
        self.finish(Head::Sentence(Atom("j", joined).holds().scoped()), body);

        let body = Some(Atom("j", (0..arity).map(|_| self.term(false)).collect()).holds().scoped());
        let head = Head::Sentence(self.atom(false).holds().scoped());
        self.finish(head, body);
    }

    pub(super) fn add_rule(&mut self, is_layered: bool) {
        let (inputs, all) = (self.program.inputs.len(), self.predicates.len());
        let own = self.rng.usize(inputs..all).max(if self.adding > 0 { self.rng.usize(inputs..all) } else { 0 });
        let kind =
            if self.chance(self.adding + self.adding.min(15)) { self.rng.u32(100..130) } else { self.rng.u32(..100) };
        let only_checks = (100..120).contains(&kind);
        let in_body = if is_layered && !only_checks { 0..(own + usize::from(self.chance(35))).max(1) } else { 0..all };
        self.below = 0..if only_checks { all } else { own };
        self.usable = in_body.clone();
        if self.chance(self.adding / 2) {
            for _ in 0..self.rng.usize(1..=2) {
                let of_type = self.listed_type();
                self.introduce(Variable { of_type, typing: Typing::ForEvery, ..Variable::default() });
            }
        }
        let suppliers = self.suppliers();
        let has_body = self.chance(if (22..100).contains(&kind) { 85 } else { 30 });
        let make_body = |generator: &mut Self| {
            generator.usable = in_body.clone();
            let depth = if generator.adding > 0 { generator.pick(&[0, 1, 1, 2]) } else { 2 };
            has_body.then(|| generator.scope(depth))
        };
        // A counted variable that a total of the body used too would be local to each.
        let body = if self.adding > 0 && (22..33).contains(&kind) || self.chance(50) { make_body(self) } else { None };
        if !only_checks {
            self.usable = if is_layered && (self.adding > 0 || self.chance(80)) { own..own + 1 } else { inputs..all };
        }
        self.place.in_head = !only_checks;
        let head = match kind {
            0..22 => Head::Maybe(self.atom(false)),
            22..33 => Head::Count(self.bound(0), self.atom(false), self.bound(1)),
            33..60 => Head::Sentence(self.scope(2)),
            60..100 => Head::Sentence(self.scope(0)),
            100..112 => {
                let depth = self.rng.u32(..=2);
                Head::Require(self.scope(depth), true)
            }
            112..120 => Head::Require(self.bare_count().scoped(), self.chance(20)),
            _ => Head::Sentence(self.atom_with_total().holds().scoped()),
        };
        self.place.in_head = false;
        let body = body.or_else(|| make_body(self));
        self.finish(head, Self::supplied(suppliers, body));
    }

    pub(super) fn supplied(mut suppliers: Vec<Sentence>, rest: Option<Scope>) -> Option<Scope> {
        if suppliers.is_empty() {
            return rest;
        }
        let quantified = rest.map(|scope| {
            suppliers.push(scope.sentence);
            scope.quantified
        });
        Some(Scope { quantified: quantified.unwrap_or_default(), sentence: Sentence::And(suppliers) })
    }

    fn bound(&mut self, least: i64) -> Term {
        if self.chance(20) { self.numeric(1, false) } else { Term::integer(least + self.rng.i64(0..=1)) }
    }

    pub(super) fn scope(&mut self, depth: u32) -> Scope {
        let outer = (std::mem::take(&mut self.quantified), std::mem::take(&mut self.place.in_condition));
        let sentence = self.sentence(depth);
        let quantified = std::mem::take(&mut self.quantified);
        (self.quantified, self.place.in_condition) = outer;
        self.visible.retain(|variable| !quantified.contains(variable));
        Scope { quantified, sentence }
    }

    pub(super) fn sentence(&mut self, depth: u32) -> Sentence {
        let (kind, in_head) = (if depth == 0 { 100 } else { self.rng.u32(..100) }, self.place.in_head);
        let mut parts = || (0..self.pick(&[2, 2, 2, 3])).map(|_| self.sentence(depth - 1)).collect();
        match kind {
            0..20 => Sentence::Or(parts()),
            20..35 if in_head => Sentence::Or(parts()),
            20..55 => Sentence::And(parts()),
            55..63 if !self.place.is_on_loop => {
                let depth = depth - self.rng.u32(0..=1);
                Sentence::Not(Box::new(self.scope(depth)))
            }
            _ if !in_head && self.place.depth < 2 && self.chance(self.adding >> (2 * self.place.depth)) => {
                self.measured()
            }
            _ if !in_head && self.chance(25) => self.comparison(),
            _ => {
                let negated = !self.place.is_on_loop && self.chance(if in_head { 15 } else { 25 });
                Sentence::Atom { negated, atom: self.atom(true) }
            }
        }
    }
}
