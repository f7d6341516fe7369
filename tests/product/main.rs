//! Tests of the binary and of the library's public surface, as their users meet them.
//!
//! With `L2ASP_BLESS=1`, golden files and the output in the docs are rewritten instead of compared.

#![cfg(test)]
#![cfg(feature = "cli")]

mod additions;
mod building;
mod command_line;
mod docs;
mod escapes;
mod examples;
mod explaining;
mod faults;
mod files;
mod fixtures;
mod formats;
mod formatter;
mod hostile;
mod language_server;
mod layout;
mod library;
mod limits;
mod optimising;
mod projects;
mod read_back;
mod release;
mod report;
mod signals;
mod stages;
mod support;
mod tables;
mod testing;
mod warnings;
mod whatif;
mod written;
