//! The plain evaluator: what the checked program's sentences come to in a given model.
//!
//! It imports nothing of translation, grounding or solving, so it can check their models and explain them. It does
//! share two things with them, in which it cannot find a fault: the order in which conditions bind variables
//! (`binding`), and the arithmetic and sets of `program/`.

#![warn(clippy::wildcard_enum_match_arm)]

mod bindings;
mod cache;
mod domain;
mod evaluator;
mod exact;
mod fixpoint;
mod goal;
mod plan;
mod rule_base;
mod store;
mod totals;
mod triggers;
mod verify;
mod view;

pub use bindings::Bindings;
pub use domain::is_wide;
pub use evaluator::Evaluator;
pub use exact::Exact;
pub use fixpoint::{Component, Necessity, necessity};
pub use goal::{Goal, Shape, Valuation};
pub use plan::binders;
pub use rule_base::{HeadKind, RuleBase, Support};
pub use store::{AtomId, Store};
pub use verify::{Verifier, refusal};
pub use view::Interpretation;
