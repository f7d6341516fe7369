//! Text to syntax tree. A faulty statement is reported and skipped, and parsing goes on.

pub mod ast;
mod build;
mod build_sets;
mod habits;
pub mod lexer;
mod mistakes;
mod moving;
mod parse;

pub use parse::{Known, Parser, Syntax};

#[derive(pest_derive::Parser)]
#[grammar = "l.pest"]
struct Grammar;
