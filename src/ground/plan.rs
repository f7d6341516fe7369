//! A body as nested loops.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::store::Column;
use crate::program::{Atom, Comparison, Linear, PredicateId, Term, TypeId, VariableId};
use crate::rules::{Function, Limit, Literal, Sign, Variables};
use crate::value::Name;

#[derive(Default)]
pub struct Loops {
    pub first_tests: Vec<(Test, Site)>,
    pub steps: Vec<Step>,
    /// From this step on the outcome is known, so one way through that rests on facts alone is enough.
    pub settled: usize,
    /// Whether no two ways through have the same outcome.
    pub is_distinct: bool,
    pub guards: Guards,
}

/// The position of a literal in its body, and how many variables have values when it is worked out.
pub type Site = (usize, usize);

/// What it takes to ask whether the rest of a body may hold. It is empty if nothing in the body can overflow.
#[derive(Default)]
pub struct Guards {
    pub literals: Vec<Literal>,
    /// In the order in which they get their values.
    pub variables: Variables,
    pub listed: Vec<VariableId>,
    pub plans: RefCell<FxHashMap<Site, Rc<Loops>>>,
}

pub struct Step {
    pub source: Source,
    pub site: Site,
    /// What can be tested once this step has given its variables values.
    pub tests: Vec<(Test, Site)>,
}

/// Limits on the value that a step gives only save work: their comparisons are still tested.
pub enum Source {
    /// Where the patterns leave some of the atom out, it is tested in full later and is not `is_condition` here.
    Rows {
        predicate: PredicateId,
        lookup: Lookup,
        patterns: Vec<Pattern>,
        is_condition: bool,
    },
    Members(Pattern, TypeId, Vec<Limit>),
    Equal(Pattern, Term),
    /// Each value that a total can have.
    Total(VariableId, Box<Totalling>),
}

pub enum Lookup {
    /// The rows that are new in this round.
    Delta,
    All,
    /// The number of an index, and the key.
    Hashed(usize, Vec<Term>),
    Sorted(usize, Vec<Term>, Vec<Limit>),
}

pub enum Pattern {
    Anything,
    Known(Term),
    /// With the type to check, unless the value is sure to be in it.
    Bind(VariableId, Option<TypeId>),
    Solve(Linear, Option<TypeId>),
    Function(Name, Vec<Pattern>),
}

pub enum Test {
    Compare(Comparison),
    Member(VariableId, TypeId),
    Atom(Sign, Atom),
    /// The head is not settled yet, so the rest of the work can add something.
    Unsettled(Atom),
    Every(Box<Loops>, Atom),
    /// The total meets all the guards or, if `is_negated`, fails one.
    Total {
        totalling: Box<Totalling>,
        guards: Vec<Limit>,
        is_negated: bool,
    },
    Difference(Box<Difference>),
}

pub struct Difference {
    /// For each integer variable, its column and the terms for the other arguments.
    pub sides: [(Column, Vec<Term>); 2],
    /// On the first, on the second, and on the first minus the second.
    pub limits: [Vec<Limit>; 3],
}

pub struct Totalling {
    pub function: Function,
    pub parts: Vec<Part>,
    /// A number of its own and the variables that it depends on, where it may be asked for again with their values.
    pub memo: Option<(usize, Vec<VariableId>)>,
    pub is_recursive: bool,
}

pub struct Part {
    pub factor: i32,
    pub weight: Term,
    pub key: Vec<Term>,
    pub loops: Loops,
}
