//! The only part that knows clingo: its boundary, and the strategies for listing, consequences and optimising.

mod engine;
pub mod gringo;
mod load;
mod model;
mod optimum;
mod reading;
mod seen;
mod solver;
pub mod subsets;

pub use engine::internal;
pub(crate) use model::Atoms;
pub use model::{Atom, Model};
pub use reading::Reading;
pub use solver::{Assumption, Purpose, Setup, Solver};
