//! A body as nested loops.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::asp::{Function, Literal, Sign, Variables};
use crate::program::{Atom, Comparison, Linear, PredicateId, Relation, Term, TypeId, VariableId};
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
    News,
    All,
    /// The number of an index, and the key.
    Hashed(usize, Vec<Term>),
    Sorted(usize, Vec<Term>, Vec<Limit>),
}

/// How the value that a step gives stands to a known one. It only saves work: its comparison is still tested.
pub type Limit = (Relation, Term);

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
    /// The total meets all the guards or, if `is_outside`, fails one.
    Total {
        totalling: Box<Totalling>,
        guards: Vec<Limit>,
        is_outside: bool,
    },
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
