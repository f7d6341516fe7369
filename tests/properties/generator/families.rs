//! Programs of the shapes that solving has special methods for, with variations that just miss them.

use super::Generator;
use crate::properties::language::{Atom, Head, Measure, Rule, Scope, Sentence, Term, Total, Typing, Value, Variable};

const RELATIONS: [&str; 6] = ["<", "<=", ">", ">=", "!=", "="];

fn atom<const N: usize>(name: &'static str, arguments: [&Term; N]) -> Atom {
    Atom(name, arguments.into_iter().cloned().collect())
}

fn holds<const N: usize>(name: &'static str, arguments: [&Term; N]) -> Sentence {
    atom(name, arguments).holds()
}

fn lacks<const N: usize>(name: &'static str, arguments: [&Term; N]) -> Sentence {
    Sentence::Atom { negated: true, atom: atom(name, arguments) }
}

fn operation(left: &Term, operator: char, right: &Term) -> Term {
    Term::Operation(Box::new(left.clone()), operator, Box::new(right.clone()))
}

fn total(measure: Measure, locals: &[&Term], condition: Vec<Sentence>) -> Term {
    let condition = (!condition.is_empty()).then(|| Sentence::And(condition).scoped());
    let locals = locals.iter().flat_map(|local| local.variables()).collect();
    Term::Total(Box::new(Total { measure, locals, condition }))
}

impl Generator {
    /// Wide disjunctions over atoms that derive each other. The engine is at its weakest there.
    pub(super) fn fill_with_loops(&mut self) {
        self.declare_range(1, 3);
        self.predicates = vec![("p", 1), ("q", 1), ("r", 1)];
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

    pub(super) fn fill_with_a_family(&mut self) {
        if self.chance(65) {
            self.fill_with_picks()
        } else {
            self.fill_with_paths()
        }
        self.predicates = self.program.rules.iter().flat_map(Rule::derived).map(Atom::predicate).collect();
        self.predicates.sort_unstable();
        self.predicates.dedup();
        (self.usable, self.extreme) = (0..self.predicates.len(), false);
        if self.chance(20) {
            let fact = self.fact();
            self.program.rules.push(fact);
        }
        if self.chance(20) {
            self.add_rule(false);
        }
        if self.chance(30) {
            self.rng.shuffle(&mut self.program.rules);
        }
    }

    fn fresh<const N: usize>(&mut self, types: [usize; N], is_local: bool) -> [Term; N] {
        types.map(|of_type| {
            let name = Some(format!("X{}", self.variables.len()));
            self.variables.push(Variable { name, of_type, is_local, ..Variable::default() });
            Term::Variable(self.variables.len() - 1, true)
        })
    }

    fn state(&mut self, head: Head, mut body: Vec<Sentence>) {
        self.rng.shuffle(&mut body);
        let body = (!body.is_empty()).then(|| Sentence::And(body).scoped());
        self.program.rules.push(Rule { variables: std::mem::take(&mut self.variables), head, body });
    }

    fn derive(&mut self, head: Sentence, body: Vec<Sentence>) {
        self.state(Head::Sentence(head.scoped()), body);
    }

    fn some_member(&mut self, of_type: usize) -> Term {
        Term::Value(self.member(of_type).unwrap())
    }

    fn small(&mut self) -> Term {
        Term::integer(self.rng.i64(-2..=3))
    }

    /// Tasks that each pick a time.
    fn fill_with_picks(&mut self) {
        let count = self.rng.i64(2..=3);
        let task = self.declare_range(1, count);
        let time = match self.rng.i64(-2..=3) {
            2.. => self.declare_listing(
                &[-1, 1, 2, 5][..6 - count as usize].iter().map(|&n| Value::Integer(n)).collect::<Vec<_>>(),
            ),
            low => self.declare_range(low, low + 5 - count),
        };
        for number in 1..=count {
            let length = self.some_member(task);
            self.derive(holds("takes", [&Term::integer(number), &length]), Vec::new());
        }
        if self.chance(40) {
            self.state(Head::Maybe(atom("a", [])), Vec::new());
        }
        let [x, t] = self.fresh([task, time], false);
        let narrowed = self.chance(25).then(|| Sentence::compared(x.clone(), "!=", t.clone()));
        self.state(Head::Maybe(atom("at", [&x, &t])), Vec::from_iter(narrowed));
        match self.rng.u32(..10) {
            0..2 => self.no_two_alike([task, time]),
            2..9 => {
                let ([x], [t]) = (self.fresh([task], false), self.fresh([time], true));
                self.variables[0].typing = Typing::ForEvery;
                let (relation, most) = self.pick(&[("=", 1), ("=", 1), ("=", 1), ("<=", 1), ("<", 2), ("<=", 2)]);
                let number = total(Measure::Count(atom("at", [&x, &t])), &[&t], Vec::new());
                let condition = if self.chance(10) { vec![holds("a", [])] } else { Vec::new() };
                self.state(
                    Head::Require(Sentence::compared(number, relation, Term::integer(most)).scoped(), false),
                    condition,
                );
            }
            _ => {}
        }
        for _ in 0..self.rng.usize(1..=2) {
            if self.chance(25) { self.no_two_alike([task, time]) } else { self.difference([task, time]) }
        }
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            self.cost([task, time]);
        }
    }

    /// The body rules out a model, or derives an atom.
    fn conclude(&mut self, key: &Term, mut body: Vec<Sentence>) {
        match self.rng.u32(..10) {
            0 => self.derive(holds("b", []), body),
            1 | 2 => self.derive(holds("late", [key]), body),
            3..6 => {
                let last = body.remove(self.rng.usize(..body.len()));
                self.state(Head::Require(Sentence::Not(Box::new(last.scoped())).scoped(), true), body);
            }
            _ => {
                let Sentence::Atom { atom, .. } = body.remove(0) else { unreachable!("an atom comes first") };
                self.derive(Sentence::Atom { negated: true, atom }, body);
            }
        }
    }

    fn no_two_alike(&mut self, [task, time]: [usize; 2]) {
        let is_by_task = self.chance(60);
        let [key, one, other] = self.fresh(if is_by_task { [task, time, time] } else { [time, task, task] }, false);
        let at = |value: &Term| holds("at", if is_by_task { [&key, value] } else { [value, &key] });
        let relation = self.pick(&["!=", "!=", "<", "<", ">", "<="]);
        let mut body = vec![at(&one), at(&other), Sentence::compared(one.clone(), relation, other.clone())];
        let limit = self.small();
        for value in [&one, &other].into_iter().take(self.pick(&[0, 0, 0, 1, 2, 2])) {
            body.push(Sentence::compared(value.clone(), "!=", limit.clone()));
        }
        body.extend(self.chance(15).then(|| lacks("a", [])));
        let key = if self.chance(10) { &one } else { &key };
        self.conclude(key, body);
    }

    fn difference(&mut self, [task, time]: [usize; 2]) {
        let [s, t] = self.fresh([time, time], false);
        let are_named = self.chance(40);
        let [x, y] = if are_named { [(); 2].map(|()| self.some_member(task)) } else { self.fresh([task, task], false) };
        let mut body = vec![holds("at", [&x, &s]), holds("at", [&y, &t])];
        body.extend(
            (!are_named && self.chance(90)).then(|| Sentence::compared(x.clone(), self.pick(&["<", "!="]), y.clone())),
        );
        let gap = if self.chance(40) {
            let [length] = self.fresh([task], false);
            body.push(holds("takes", [&x, &length]));
            length
        } else {
            self.small()
        };
        let apart = |generator: &mut Self, one: &Term, other: &Term| {
            let (left, right) = match generator.rng.u32(..12) {
                0 => (one.clone(), other.clone()),
                1 | 2 => (operation(one, '-', other), gap.clone()),
                3 => (one.clone(), operation(other, '-', &gap)),
                4 => (operation(one, '+', other), gap.clone()),
                _ => (operation(one, '+', &gap), other.clone()),
            };
            Sentence::compared(left, generator.pick(&RELATIONS), right)
        };
        let both = vec![apart(self, &s, &t), apart(self, &t, &s)];
        let test = match self.rng.u32(..10) {
            0..3 => Sentence::Or(both),
            3 => Sentence::And(both),
            _ => both[0].clone(),
        };
        body.extend(self.chance(20).then(|| Sentence::compared(s.clone(), self.pick(&RELATIONS), self.small())));
        body.extend(self.chance(15).then(|| holds("a", [])));
        if self.chance(50) {
            self.state(Head::Require(test.scoped(), true), body);
        } else {
            body.push(test);
            self.conclude(&x, body);
        }
    }

    fn cost(&mut self, [task, time]: [usize; 2]) {
        let kind = self.rng.u32(..10);
        let (name, of_type) = if kind < 3 { ("load", self.declare_range(0, 3)) } else { ("at", time) };
        if kind < 3 {
            let ([t], [x]) = (self.fresh([time], false), self.fresh([task], true));
            let number = total(Measure::Count(atom("at", [&x, &t])), &[&x], Vec::new());
            self.derive(holds("load", [&t, &number]), Vec::new());
        }
        let [key, value] = self.fresh([if kind < 3 { time } else { task }, of_type], true);
        let term = match self.rng.u32(..5) {
            0 => operation(&value, '*', &value),
            1 => operation(&value, '*', &key),
            2 => operation(&value, '-', &key),
            _ => value.clone(),
        };
        let measure = match kind {
            0 | 1 | 3..7 => Measure::Sum(term),
            _ => Measure::Extreme(self.pick(&["min", "max"]), term, self.chance(30).then(|| self.small())),
        };
        let word = self.pick(&["minimize", "maximize"]);
        self.state(
            Head::Objective(word, total(measure, &[&key, &value], vec![holds(name, [&key, &value])])),
            Vec::new(),
        );
    }

    /// Paths in a graph, of which only some are asked about.
    fn fill_with_paths(&mut self) {
        let (node, few) = (self.declare_range(1, 4), self.declare_range(1, 3));
        let usual = self.pick(&[node, few, few]);
        let nodes =
            |generator: &mut Self| [(); 3].map(|()| if generator.chance(5) { node + few - usual } else { usual });
        let is_open = self.chance(50);
        for _ in 0..self.rng.usize(2..=5) {
            let edge = atom("e", [&self.some_member(usual), &self.some_member(node)]);
            if is_open && self.chance(60) {
                self.state(Head::Maybe(edge), Vec::new())
            } else {
                self.derive(edge.holds(), Vec::new())
            }
        }
        for _ in 0..self.rng.usize(1..=2) {
            let start = holds("start", [&self.some_member(usual)]);
            self.derive(start, Vec::new());
        }
        let [x, y] = self.fresh([usual, usual], false);
        self.derive(holds("path", [&x, &y]), vec![holds("e", [&x, &y])]);
        for _ in 0..self.pick(&[0, 1, 1, 1, 1, 2]) {
            let types = nodes(self);
            let [x, y, z] = self.fresh(types, false);
            let (first, second) = self.pick(&[("path", "path"), ("path", "path"), ("e", "path"), ("path", "e")]);
            let mut body =
                vec![holds(first, [&x, &y]), holds(second, if self.chance(10) { [&z, &y] } else { [&y, &z] })];
            match self.rng.u32(..12) {
                0 => body.push(Sentence::compared(x.clone(), "!=", z.clone())),
                1 => body.push(lacks("start", [&y])),
                _ => {}
            }
            let head = if self.chance(7) {
                holds("path", [&operation(&x, '+', &Term::integer(1)), &z])
            } else {
                holds("path", [&x, &z])
            };
            self.derive(head, body);
        }
        for _ in 0..self.rng.usize(1..=2) {
            self.ask_for_paths(usual);
        }
    }

    fn ask_for_paths(&mut self, node: usize) {
        let (kind, is_backwards) = (self.rng.u32(..10), self.chance(50));
        let from = if self.chance(40) { self.some_member(node) } else { self.fresh([node], false)[0].clone() };
        let [to] = self.fresh([node], kind < 2);
        let path = atom("path", if is_backwards { [&to, &from] } else { [&from, &to] });
        let mut body = if matches!(from, Term::Value(_)) { Vec::new() } else { vec![holds("start", [&from])] };
        body.push(match kind {
            0 | 1 => Sentence::compared(
                total(Measure::Count(path), &[&to], Vec::new()),
                self.pick(&RELATIONS),
                Term::integer(2),
            ),
            _ => Sentence::Atom { negated: kind < 4, atom: path },
        });
        let head = if kind == 9 { lacks("start", [&to]) } else { holds("found", [if kind < 2 { &from } else { &to }]) };
        self.derive(head, body);
    }
}
