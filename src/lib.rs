//! A compiler from the logic language L to answer set programming, with clingo embedded.

// The build with every feature finds dead code. A smaller one leaves out the users of some shared parts.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

mod analysis;
mod api;
mod check;
mod date;
mod diagnostic;
/// For the language server in the `l2asp` binary only. It is no part of the stable interface.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod editor;
mod encode;
mod error;
mod evaluate;
#[cfg(feature = "solve")]
mod explain;
mod format;
mod ground;
#[cfg(feature = "solve")]
mod json;
mod limits;
mod lint;
mod passes;
#[cfg(feature = "solve")]
mod pipeline;
mod program;
#[cfg(test)]
#[cfg(feature = "solve")]
#[path = "../tests/properties/mod.rs"]
mod properties;
#[cfg(feature = "solve")]
mod query;
mod read;
mod record;
#[cfg(feature = "solve")]
pub mod report;
mod rules;
mod sheet;
#[cfg(feature = "solve")]
mod solve;
mod source;
mod syntax;
#[cfg(feature = "solve")]
mod testing;
mod translate;
mod tuning;
mod value;
mod watch;
#[cfg(feature = "solve")]
mod whatif;
mod write;

pub use api::*;
pub use diagnostic::{Diagnostic, Severity};
pub use error::{Error, ErrorKind};
pub use source::Source;
pub use value::{Function, Name, Value};

#[cfg(all(doctest, feature = "solve"))]
#[doc = include_str!("../docs/library.md")]
struct LibraryManual;

#[cfg(all(doctest, feature = "solve"))]
#[doc = include_str!("../docs/whatif.md")]
struct WhatIfManual;
