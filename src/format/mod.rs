//! The formatter. It works on tokens and changes only the space between them, so it cannot change a program.

mod comments;
mod layout;

use rustc_hash::FxHashSet;

use crate::diagnostic::Diagnostic;
use crate::error::Error;
use crate::limits::with_deep_stack;
use crate::source::Source;
use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::{Known, Parser, Syntax};
use comments::Gap;
use layout::{Page, Word};

impl Source {
    /// The text in L's one style, with the same name, encoding and line ends. A syntax error is refused.
    pub fn formatted(&self) -> Result<Source, Error> {
        with_deep_stack(|| {
            let mut syntax = Syntax::default();
            syntax.keywords = Some(Vec::new());
            Parser::parse(self, 0, &mut syntax, &mut Known::default());
            if !syntax.problems.is_empty() {
                return Err(Error::invalid(Diagnostic::report(syntax.problems, std::slice::from_ref(self))));
            }
            // Without its space, `require (a, b).` would no longer be warned of.
            let warned = syntax.warnings.iter().filter_map(|warning| Some(warning.span()?.start as usize));
            Ok(self.with_text(format(self.text(), &syntax.keywords.into_iter().flatten().chain(warned).collect())))
        })
    }
}

fn format(text: &str, keywords: &FxHashSet<usize>) -> String {
    let mut page = Page::new(line_end(text));
    let (mut statement, mut previous_end) = (Vec::new(), 0);
    for token in Lexer::new(text, 0..text.len()).without_comments() {
        let is_keyword = token.is_reserved() || keywords.contains(&token.start);
        statement.push(Word { token, is_keyword, gap: Gap::read(text, previous_end..token.start) });
        previous_end = token.end();
        if token.kind == Kind::FullStop {
            page.statement(&mut statement);
            statement.clear();
        }
    }
    page.finish(&Gap::read(text, previous_end..text.len()))
}

fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
