//! What an editor asks about the files of a workspace. Places are bytes of a file's text.

mod analysis;
mod classes;
mod completion;
mod files;
mod findings;
mod hover;
mod index;
mod keywords;
mod links;
mod meaning;
mod navigation;
mod neighbours;
mod positions;
mod rename;
mod statements;
mod tables;
mod totals;
mod view;
mod workspace;

pub use analysis::Class;
pub use classes::Named;
pub use completion::Completion;
pub use files::{FileId, Place};
pub use findings::Finding;
pub use hover::Hover;
pub use positions::Unit;
pub use rename::Renaming;
pub use view::View;
pub use workspace::Workspace;

use crate::api::Program;
use crate::syntax::lexer::{Kind, RESERVED};

/// Whether the text is more than space and comments.
pub fn has_code(text: &str) -> bool {
    statements::code(text).next().is_some()
}

/// The program's names and L's keywords, sorted.
pub fn words(program: &Program) -> Vec<String> {
    let sources = program.checked.sources.iter().filter(|source| !source.is_table());
    let names = sources.flat_map(|source| statements::code(source.text())).filter(|token| token.kind == Kind::Name);
    let words: std::collections::BTreeSet<_> = names.map(|token| token.text).chain(RESERVED).collect();
    words.into_iter().map(str::to_owned).collect()
}
