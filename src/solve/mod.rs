//! Solving: the only place that knows clingo.

mod engine;
mod feed;
mod ground;
mod load;
mod model;
mod optimum;
mod preparing;
mod reading;
mod search;
mod seen;
mod statistics;
mod stream;
pub(crate) mod subsets;
mod worker;

pub(crate) use feed::{Feed, Hand};
pub(crate) use ground::{Assumption, Ground, Purpose};
pub(crate) use model::Atoms;
pub use model::{Atom, Model};
pub(crate) use preparing::instantiate;
pub(crate) use search::Job;
pub use search::Search;
pub use statistics::Statistics;
pub use stream::Models;
pub(crate) use worker::Worker;
