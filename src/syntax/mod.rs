//! Text to syntax tree. A faulty statement is reported and skipped, and parsing goes on.

pub mod ast;
mod build;
mod habits;
pub mod lexer;
mod mistakes;
mod moving;
mod operators;
mod parse;

pub use habits::with_quotes_offered;
pub use parse::{Known, Parser, Syntax};

#[derive(pest_derive::Parser)]
#[grammar = "l.pest"]
struct Grammar;
