//! A compiler from the logic language L to answer set programming, with clingo embedded.

// The build with every feature finds dead code. A smaller one leaves out the users of some shared parts.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod asp;
mod compiler;
#[cfg(feature = "solve")]
mod decide;
mod diagnostic;
/// For the language server in the `l2asp` binary only. It is no part of the stable interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod editor;
mod error;
#[cfg(feature = "solve")]
mod explain;
mod format;
mod limits;
mod lint;
mod program;
#[cfg(test)]
#[cfg(feature = "solve")]
#[path = "../tests/properties/mod.rs"]
mod properties;
#[cfg(feature = "solve")]
mod query;
mod read;
#[cfg(feature = "solve")]
mod solve;
mod source;
mod syntax;
mod translate;
mod value;
#[cfg(feature = "solve")]
mod watch;

pub use compiler::{Options, Program, compile};
pub use diagnostic::{Diagnostic, Severity};
pub use error::{Error, ErrorKind};
#[cfg(feature = "solve")]
pub use explain::{Explanation, Reason, Step};
#[cfg(feature = "solve")]
pub use query::{Answer, Answers, Verdict};
#[cfg(feature = "solve")]
pub use solve::{Atom, Model, Models, Search};
pub use source::Source;
pub use value::{Function, Name, Value};
#[cfg(feature = "solve")]
pub use watch::{Monitor, Phase};

#[cfg(all(doctest, feature = "solve"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;
