//! Random programs that use every construct, and are small enough for brute force.

mod families;
mod rules;
mod terms;
mod totals;
mod types;

use std::ops::Range;

use fastrand::Rng;

use super::language::{Atom, Head, Predicate, Program, Rule, Term, Variable};

const PREDICATES: [Predicate; 8] = [("a", 0), ("b", 0), ("p", 1), ("q", 1), ("r", 1), ("e", 2), ("p", 2), ("w", 3)];

pub struct Generator {
    pub rng: Rng,
    pub program: Program,
    /// The inputs come first.
    predicates: Vec<Predicate>,
    /// The types that each predicate's arguments mostly have. Empty in a program without the additions.
    signatures: Vec<Vec<usize>>,
    /// The predicates that the current literal may use, and those that a total off a loop may.
    usable: Range<usize>,
    below: Range<usize>,
    /// Whether numbers come from the ends of their range.
    extreme: bool,
    /// Out of 100: how often a term computes, how often it quantifies, and how often it uses an addition to the draft.
    arithmetic: u32,
    quantifying: u32,
    adding: u32,
    variables: Vec<Variable>,
    /// The named variables that may be used here, and those of them that the innermost scope quantifies.
    visible: Vec<usize>,
    quantified: Vec<usize>,
    place: Place,
}

/// Where the current term stands.
#[derive(Clone, Default)]
struct Place {
    in_head: bool,
    /// How many totals and conditions of quantifiers it is in.
    depth: u32,
    /// The variables of the innermost total.
    locals: Option<Vec<usize>>,
    /// A quantifier's condition is no scope for named quantifiers.
    in_condition: bool,
    /// A total on a loop has no `not`.
    is_on_loop: bool,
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
            below: 0..0,
            predicates,
            signatures: Vec::new(),
            extreme: rng.u32(..12) == 0,
            arithmetic: [0, 10, 25, 50][rng.usize(..4)],
            quantifying: [0, 15, 30, 50][rng.usize(..4)],
            adding: 0,
            variables: Vec::new(),
            visible: Vec::new(),
            quantified: Vec::new(),
            place: Place::default(),
            rng,
        };
        match seed % 16 {
            0..4 => generator.fill(),
            4..11 => generator.fill_with_additions(),
            11..15 => generator.fill_with_a_family(),
            _ => generator.fill_with_loops(),
        }
        (generator.usable, generator.below) = (0..generator.predicates.len(), 0..generator.predicates.len());
        generator
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    /// The number of a predicate.
    fn predicate(&mut self) -> usize {
        self.rng.usize(self.usable.clone())
    }

    /// One of an input always fits its types.
    pub fn ground_atom(&mut self) -> Atom {
        let number = self.predicate();
        let (name, arity) = self.predicates[number];
        let fits = number < self.program.inputs.len() || (!self.signatures.is_empty() && self.chance(90));
        let argument = |position: usize| {
            let member = if fits { self.member(self.signatures[number][position]) } else { None };
            Term::Value(member.unwrap_or_else(|| self.value()))
        };
        Atom(name, (0..arity).map(argument).collect())
    }

    pub fn fact(&mut self) -> Rule {
        Rule { variables: Vec::new(), head: Head::Sentence(self.ground_atom().holds().scoped()), body: None }
    }

    /// A rule whose body is the question.
    pub fn question(&mut self) -> Rule {
        self.visible.clear();
        let body = Some(self.scope(2));
        Rule { variables: std::mem::take(&mut self.variables), head: Head::Maybe(Atom("unused", Vec::new())), body }
    }
}
