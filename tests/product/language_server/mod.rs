//! `l2asp lsp`, through its protocol.

mod capabilities;
mod client;
mod one_file;
mod renaming;
mod texts;
