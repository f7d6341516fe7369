//! `l2asp lsp`, through its protocol.

mod additions;
mod capabilities;
mod client;
mod one_file;
mod projects;
mod renaming;
mod tables;
mod texts;
