//! Why an atom is absent: what stops each rule that could make it true.

mod attempts;
mod conditions;
mod near_miss;
mod refutation;
mod rivals;

pub use attempts::{Blame, absence};
pub use refutation::refute;
pub use rivals::Rivals;
