//! Why an atom holds, why it does not, and why there is no model.
//!
//! The engine only says which atoms are true. The reasons are traced in the checked L program,
//! so no helper shows through and no rewrite can alter them.

mod answer;
mod conflict;
mod cost;
mod cycles;
mod draft;
mod explanation;
mod focus;
mod needs;
mod question;
mod reason;
mod recursion;
mod relevance;
mod render;
mod scopes;
mod steps;
mod summary;
mod trace;
mod tracer;
mod trial;
mod why;
mod why_not;

pub use answer::{atom, counterexample, no_model};
pub use draft::Draft;
pub use explanation::{Explanation, Reason, Step};
pub use question::asked_atom;
