//! The plain evaluator: what the checked program's sentences come to in a given model.
//!
//! It shares nothing with translation, grounding or solving, so it can check their models and explain them.

#![warn(clippy::wildcard_enum_match_arm)]

mod bindings;
mod book;
mod evaluator;
mod founding;
mod goal;
mod memory;
mod plan;
mod store;
mod triggers;
mod verify;
mod view;

pub use bindings::Bindings;
pub use book::{Book, Force, Way};
pub use evaluator::Evaluator;
pub use founding::{Founding, Standing, standing};
pub use goal::{Goal, Lens, Shape};
pub use plan::supplies;
pub use store::{AtomId, Store};
pub use verify::Verifier;
pub use view::Truths;
