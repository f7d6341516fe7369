//! Programs of the shapes that solving has special methods for, with variations that just miss them.

mod colours;
mod gaps;
mod gates;
mod paths;
mod picks;

use super::Generator;
use crate::properties::language::{Atom, Head, Measure, Rule, Scope, Sentence, Term, Total, Value, Variable};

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
        match self.rng.u32(..24) {
            0..9 => self.fill_with_picks(),
            9..14 => self.fill_with_paths(),
            14..17 => self.fill_with_colours(),
            17..20 => self.fill_with_gates(),
            _ => self.fill_with_gaps(),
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
}
