//! The statements that are neither declarations nor rules: objectives, tests and descriptions.

use super::{Atom, Formula, PredicateId, Total, VariableId};
use crate::source::Span;
use crate::value::Value;

/// An atom without variables.
pub type GroundAtom = (PredicateId, Vec<Value>);

#[derive(Clone, Debug)]
pub struct Objective {
    pub span: Span,
    pub maximizes: bool,
    pub constant: i32,
    /// Counts and sums, each with its factor; or one `min` or `max` of integers, with the factor 1 and a default.
    pub parts: Vec<(i32, Total)>,
}

#[derive(Clone, Debug)]
pub struct Test {
    pub span: Span,
    pub name: String,
    pub with: Vec<GroundAtom>,
    pub without: Vec<GroundAtom>,
    /// A sentence without free variables, or nothing for `no model`.
    pub expected: Option<Formula>,
}

/// The words for the atoms that match `atom`, where the condition holds.
#[derive(Clone, Debug)]
pub struct Description {
    pub span: Span,
    pub variables: Vec<VariableId>,
    pub atom: Atom,
    pub words: Vec<Phrase>,
    pub condition: Formula,
}

#[derive(Clone, Debug)]
pub enum Phrase {
    Text(String),
    Value(VariableId),
}
