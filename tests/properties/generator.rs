//! Random programs that use every construct, and are small enough for brute force.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::language::{Atom, Head, Program, Quantifier, Rule, Scope, Sentence, Term, Type, Value, Variable};

const PREDICATES: [(&str, usize); 8] = [("a", 0), ("b", 0), ("p", 1), ("q", 1), ("r", 1), ("e", 2), ("p", 2), ("w", 3)];
const LARGEST: i64 = 2_147_483_647;

pub struct Generator {
    pub rng: Rng,
    pub program: Program,
    predicates: Vec<(&'static str, usize)>,
    /// The predicates that the current literal may use.
    usable: std::ops::Range<usize>,
    /// Whether numbers come from the ends of their range.
    extreme: bool,
    /// Out of 100: how often a term computes, and how often it quantifies.
    arithmetic: u32,
    quantifying: u32,
    variables: Vec<Variable>,
    /// The named variables that may be used here, and those of them that the innermost scope quantifies.
    visible: Vec<usize>,
    quantified: Vec<usize>,
}

fn name(text: &'static str) -> Value {
    Value::Symbol(text, Vec::new())
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut predicates = PREDICATES.to_vec();
        rng.shuffle(&mut predicates);
        predicates.truncate(rng.usize(2..=5));
        let mut generator = Self {
            program: Program { constant: rng.i64(-1..=3), ..Program::default() },
            usable: 0..predicates.len(),
            predicates,
            extreme: rng.u32(..12) == 0,
            arithmetic: [0, 10, 25, 50][rng.usize(..4)],
            quantifying: [0, 15, 30, 50][rng.usize(..4)],
            variables: Vec::new(),
            visible: Vec::new(),
            quantified: Vec::new(),
            rng,
        };
        if seed % 8 == 7 {
            generator.fill_with_loops();
        } else {
            generator.fill();
        }
        generator
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    fn fill(&mut self) {
        for number in 0..self.rng.usize(1..=3) {
            let (expression, members) =
                std::iter::repeat_with(|| self.set(2)).find(|(_, members)| members.len() <= 4).unwrap();
            self.program.types.push(Type { name: format!("t{number}"), expression, members });
        }
        // In a layered program each rule uses only predicates before its own, or its own, as real ones mostly do.
        let is_layered = self.chance(50);
        for _ in 0..self.rng.usize(0..=5) {
            self.usable = 0..if is_layered { 2 } else { self.predicates.len() };
            let fact = self.fact();
            self.program.rules.push(fact);
        }
        for _ in 0..self.rng.usize(1..=5) {
            let rule = self.rule(is_layered);
            self.program.rules.push(rule);
        }
        self.usable = 0..self.predicates.len();
        if self.chance(15) {
            self.add_join();
        }
    }

    /// A predicate over all the variables of its body, with a single use: how strict L writes a join.
    fn add_join(&mut self) {
        let holds = |atom| Scope { quantified: Vec::new(), sentence: Sentence::Atom { negated: false, atom } };
        self.visible.clear();
        let body = Some(self.scope(1, false));
        let joined: Vec<_> = self.visible.drain(..).map(|id| Term::Variable(id, false)).collect();
        let (arity, head) = (joined.len(), Head::Sentence(holds(Atom("j", joined))));
        self.program.rules.push(Rule { variables: std::mem::take(&mut self.variables), head, body });

        let body = Some(holds(Atom("j", (0..arity).map(|_| self.term(false)).collect())));
        let head = Head::Sentence(holds(self.atom(false)));
        self.program.rules.push(Rule { variables: std::mem::take(&mut self.variables), head, body });
    }

    /// Wide disjunctions over atoms that derive each other. The engine is at its weakest there.
    fn fill_with_loops(&mut self) {
        let (expression, members) = ("{1..3}".to_owned(), (1..=3).map(Value::Integer).collect());
        self.program.types.push(Type { name: "t0".to_owned(), expression, members });
        self.predicates = vec![("p", 1), ("q", 1), ("r", 1)];
        self.usable = 0..3;
        let mut atoms: Vec<_> = (0..9)
            .map(|n| Atom(self.predicates[n / 3].0, vec![Term::Value(Value::Integer(n as i64 % 3 + 1))]))
            .collect();
        self.rng.shuffle(&mut atoms);
        let holds = |atom: &Atom| Sentence::Atom { negated: false, atom: atom.clone() };
        let mut rules = Vec::new();
        for pair in atoms.chunks_exact(2) {
            if self.chance(80) {
                rules.extend([(0, 1), (1, 0)].map(|(to, from)| (holds(&pair[to]), Some(holds(&pair[from])))));
            }
        }
        for _ in 0..self.rng.usize(2..=5) {
            let width = self.rng.usize(1..=7);
            let head = Sentence::Or(self.rng.choose_multiple(&atoms, width).into_iter().map(holds).collect());
            let condition = Sentence::Atom { negated: self.chance(30), atom: self.pick(&atoms) };
            rules.push((head, self.chance(50).then_some(condition)));
        }
        self.rng.shuffle(&mut rules);
        let scope = |sentence| Scope { quantified: Vec::new(), sentence };
        let rule = |(head, body): (_, Option<_>)| Rule {
            variables: Vec::new(),
            head: Head::Sentence(scope(head)),
            body: body.map(scope),
        };
        self.program.rules.extend(rules.into_iter().map(rule));
    }

    fn number(&mut self) -> i64 {
        if self.extreme && self.chance(50) {
            self.pick(&[LARGEST, LARGEST - 1, -LARGEST, 1 - LARGEST, 2_000_000_000, -2_000_000_000, 1 << 30, 46_341])
        } else {
            self.pick(&[-2, -1, 0, 0, 1, 1, 1, 2, 2, 2, 3])
        }
    }

    fn any_value(&mut self) -> Value {
        match self.rng.u32(..10) {
            0..6 => Value::Integer(self.number()),
            6..9 => name(self.pick(&["c", "d", "zed"])),
            _ => Value::Symbol("f", vec![Value::Integer(self.number())]),
        }
    }

    fn value(&mut self) -> Value {
        let members: Vec<_> = self.program.types.iter().flat_map(|declared| &declared.members).cloned().collect();
        if members.is_empty() || self.chance(15) { self.any_value() } else { self.pick(&members) }
    }

    fn set(&mut self, depth: u32) -> (String, BTreeSet<Value>) {
        let earlier = (!self.program.types.is_empty()).then(|| self.pick(&self.program.types.clone()));
        match (self.rng.u32(..100), earlier) {
            (0..25, _) if depth > 0 => {
                let ((left, ones), (right, others)) = (self.set(depth - 1), self.set(depth - 1));
                let operator = self.pick(&["+", "+", "+", "*", "\\", "/"]);
                let members = match operator {
                    "+" => &ones | &others,
                    "*" => &ones & &others,
                    _ => &ones - &others,
                };
                (format!("(({left}) {operator} ({right}))"), members)
            }
            (25..35, Some(earlier)) => (earlier.name, earlier.members),
            (35..50, Some(earlier)) => self.builder(&earlier),
            (50..52, _) => (self.pick(&["{}", "{3..1}"]).to_owned(), BTreeSet::new()),
            (52..72, _) => {
                let members: Vec<_> = (0..self.rng.usize(1..=3)).map(|_| self.any_value()).collect();
                (
                    format!("{{{}}}", members.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")),
                    members.into_iter().collect(),
                )
            }
            (72..76, _) => ("{0..k}".to_owned(), (0..=self.program.constant).map(Value::Integer).collect()),
            _ => {
                let low = self.number().min(LARGEST - 1);
                let high = (low + self.pick(&[0, 1, 1, 1, 2, 2, 3])).min(LARGEST);
                (format!("{{{low}..{high}}}"), (low..=high).map(Value::Integer).collect())
            }
        }
    }

    fn builder(&mut self, from: &Type) -> (String, BTreeSet<Value>) {
        let members = || from.members.iter().cloned();
        let integers: Vec<_> = members()
            .filter_map(|member| if let Value::Integer(number) = member { Some(number) } else { None })
            .collect();
        let computed =
            |compute: fn(i64) -> i64| integers.iter().map(|&number| Value::Integer(compute(number))).collect();
        let choices = if integers.is_empty() || self.extreme { 3 } else { 7 };
        let (term, members) = match self.rng.u32(..choices) {
            0 => ("f(V)", members().map(|member| Value::Symbol("f", vec![member])).collect()),
            1 => ("g(V, V)", members().map(|member| Value::Symbol("g", vec![member.clone(), member])).collect()),
            2 => {
                let pairs =
                    members().flat_map(|one| members().map(move |other| Value::Symbol("g", vec![one.clone(), other])));
                return (format!("g(V, W) where V in {0}, W in {0}", from.name), pairs.collect());
            }
            3 => ("1 + V", computed(|number| 1 + number)),
            4 => ("V * 2", computed(|number| number * 2)),
            5 => ("V / 2", computed(|number| number / 2)),
            _ => ("1 - V", computed(|number| 1 - number)),
        };
        (format!("{term} where V in {}", from.name), members)
    }

    fn predicate(&mut self) -> (&'static str, usize) {
        self.predicates[self.rng.usize(self.usable.clone())]
    }

    pub fn ground_atom(&mut self) -> Atom {
        let (name, arity) = self.predicate();
        Atom(name, (0..arity).map(|_| Term::Value(self.value())).collect())
    }

    pub fn fact(&mut self) -> Rule {
        let sentence = Sentence::Atom { negated: false, atom: self.ground_atom() };
        Rule { variables: Vec::new(), head: Head::Sentence(Scope { quantified: Vec::new(), sentence }), body: None }
    }

    /// A rule whose body is the question.
    pub fn question(&mut self) -> Rule {
        self.visible.clear();
        let body = Some(self.scope(2, false));
        Rule { variables: std::mem::take(&mut self.variables), head: Head::Maybe(Atom("unused", Vec::new())), body }
    }

    fn rule(&mut self, is_layered: bool) -> Rule {
        let all = self.predicates.len();
        let own = self.rng.usize(..all);
        let in_body = if is_layered { 0..(own + usize::from(self.chance(35))).max(1) } else { 0..all };
        self.visible.clear();
        let kind = self.rng.u32(..100);
        let has_body = self.chance(if kind < 22 { 30 } else { 85 });
        let mut body = None;
        let make_body = |generator: &mut Self| {
            generator.usable = in_body.clone();
            has_body.then(|| generator.scope(2, false))
        };
        if self.chance(50) {
            body = make_body(self);
        }
        self.usable = if is_layered && self.chance(80) { own..own + 1 } else { 0..all };
        let head = match kind {
            0..22 => Head::Maybe(self.atom(false)),
            22..33 => Head::Count(self.bound(0), self.atom(false), self.bound(1)),
            33..60 => Head::Sentence(self.scope(2, true)),
            _ => Head::Sentence(self.scope(0, true)),
        };
        let body = body.or_else(|| make_body(self));
        Rule { variables: std::mem::take(&mut self.variables), head, body }
    }

    fn bound(&mut self, least: i64) -> Term {
        if self.chance(20) { self.numeric(1, false) } else { Term::Value(Value::Integer(least + self.rng.i64(0..=1))) }
    }

    fn scope(&mut self, depth: u32, in_head: bool) -> Scope {
        let outer = std::mem::take(&mut self.quantified);
        let sentence = self.sentence(depth, in_head);
        let quantified = std::mem::replace(&mut self.quantified, outer);
        self.visible.retain(|variable| !quantified.contains(variable));
        Scope { quantified, sentence }
    }

    fn sentence(&mut self, depth: u32, in_head: bool) -> Sentence {
        let kind = if depth == 0 { 100 } else { self.rng.u32(..100) };
        let mut parts = || (0..self.pick(&[2, 2, 2, 3])).map(|_| self.sentence(depth - 1, in_head)).collect();
        match kind {
            0..20 => Sentence::Or(parts()),
            20..35 if in_head => Sentence::Or(parts()),
            20..55 => Sentence::And(parts()),
            55..63 => {
                let depth = depth - self.rng.u32(0..=1);
                Sentence::Not(Box::new(self.scope(depth, in_head)))
            }
            _ if !in_head && self.chance(25) => self.comparison(),
            _ => Sentence::Atom { negated: self.chance(if in_head { 15 } else { 25 }), atom: self.atom(true) },
        }
    }

    fn comparison(&mut self) -> Sentence {
        let relation = self.pick(&["=", "=", "=", "!=", "<", "<=", ">", ">="]);
        let is_numeric = self.chance(if relation.contains(['<', '>']) { 70 } else { 40 });
        let mut side = || if is_numeric { self.numeric(2, true) } else { self.term(true) };
        let (left, right) = (side(), side());
        Sentence::Comparison { negated: self.chance(15), left, relation, right }
    }

    fn atom(&mut self, may_quantify: bool) -> Atom {
        let (name, arity) = self.predicate();
        Atom(name, (0..arity).map(|_| self.term(may_quantify)).collect())
    }

    fn term(&mut self, may_quantify: bool) -> Term {
        if self.chance(self.arithmetic) {
            return self.numeric(2, may_quantify);
        }
        match self.rng.u32(..100) {
            0..4 => Term::Function("f", vec![self.term(may_quantify)]),
            4..6 => Term::Function("g", vec![self.term(may_quantify), self.term(may_quantify)]),
            6..20 => Term::Value(self.value()),
            _ => self.variable(may_quantify, |_| true).unwrap_or_else(|| Term::Value(self.value())),
        }
    }

    fn numeric(&mut self, depth: u32, may_quantify: bool) -> Term {
        let has_integers =
            |of_type: &Type| of_type.members.first().is_none_or(|first| matches!(first, Value::Integer(_)));
        let computes = depth > 0 && self.chance(self.arithmetic + 15 * depth);
        match self.rng.u32(..100) {
            0..8 if computes => Term::Minus(Box::new(self.numeric(depth - 1, may_quantify))),
            _ if computes => {
                let (left, operator) =
                    (self.numeric(depth - 1, may_quantify), self.pick(&['+', '+', '-', '-', '*', '/', '%']));
                let right = match self.numeric(depth - 1, may_quantify) {
                    Term::Value(Value::Integer(0)) if matches!(operator, '/' | '%') => Term::Value(Value::Integer(2)),
                    right => right,
                };
                Term::Operation(Box::new(left), operator, Box::new(right))
            }
            0..5 => Term::Constant("k", self.program.constant),
            5..35 => Term::Value(Value::Integer(self.number())),
            _ => {
                self.variable(may_quantify, has_integers).unwrap_or_else(|| Term::Value(Value::Integer(self.number())))
            }
        }
    }

    fn variable(&mut self, may_quantify: bool, suits: impl Fn(&Type) -> bool) -> Option<Term> {
        let types: Vec<_> = (0..self.program.types.len()).filter(|&id| suits(&self.program.types[id])).collect();
        let known: Vec<_> =
            self.visible.iter().copied().filter(|&id| types.contains(&self.variables[id].of_type)).collect();
        let quantifies = may_quantify && self.variables.len() < 6 && self.chance(self.quantifying);
        let is_full = self.variables.iter().filter(|variable| variable.quantifier.is_none()).count() >= 3;
        if !quantifies && !known.is_empty() && (is_full || self.chance(55)) {
            let id = self.pick(&known);
            return Some(Term::Variable(id, self.variables[id].quantifier.is_none() && self.chance(10)));
        }
        if types.is_empty() || (is_full && !quantifies) {
            return None;
        }
        let id = self.variables.len();
        let quantifier = quantifies.then(|| self.pick(&[Quantifier::Some, Quantifier::Every]));
        let name = (!quantifies || self.chance(35)).then(|| format!("X{id}"));
        if name.is_some() {
            self.visible.push(id);
            self.quantified.extend(quantifier.map(|_| id));
        }
        let of_type = self.pick(&types);
        self.variables.push(Variable { name, of_type, quantifier });
        Some(Term::Variable(id, true))
    }
}
