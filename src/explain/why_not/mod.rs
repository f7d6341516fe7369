//! Why an atom is absent: what stops each rule that could make it true.

mod attempts;
mod conditions;
mod contraries;
mod near_miss;
mod refutation;

pub use attempts::{Blame, absence};
pub use contraries::Contraries;
pub use refutation::refute;
