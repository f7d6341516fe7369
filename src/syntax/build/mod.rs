//! Builds the syntax tree from the grammar's pairs, and refuses the shapes that L lacks.

mod facts;
mod sentences;
mod sets;
mod statements;
mod terms;

use pest::iterators::Pair;
use rustc_hash::FxHashMap;

use super::Rule;
use super::ast::{Operator, Text, Word};
use crate::diagnostic::words::shortened;
use crate::diagnostic::{Code, Problem};
use crate::limits::MAX_INTEGER;
use crate::source::Span;
use crate::value::Name;

pub type Built<T> = Result<T, Problem>;
pub type Node<'a> = Pair<'a, Rule>;

/// Keeps one copy of each name.
#[derive(Default)]
pub struct Names(FxHashMap<Box<str>, Name>);

impl Names {
    pub fn intern(&mut self, text: &str) -> Name {
        if let Some(name) = self.0.get(text) {
            return name.clone();
        }
        self.0.entry(text.into()).or_insert_with(|| Name::new(text)).clone()
    }
}

pub struct Builder<'a> {
    file: u32,
    /// Where in the file the parsed text starts.
    offset: usize,
    names: &'a mut Names,
    /// How many chained comparisons have the current term in their middle. Each doubles it.
    chains: usize,
}

impl<'n> Builder<'n> {
    pub fn new(file: u32, offset: usize, names: &'n mut Names) -> Self {
        Self { file, offset, names, chains: 0 }
    }

    fn text(&self, node: &Node<'_>) -> Built<Text> {
        let span = self.closer(node)?;
        Ok(Text { text: unescaped(inside_quotes(node), span)?, span })
    }

    fn word(&mut self, node: Node<'_>) -> Built<Word> {
        match node.as_rule() {
            Rule::name | Rule::variable => Ok(Word { name: self.names.intern(node.as_str()), span: self.span(&node) }),
            _ => Err(self.incomplete()),
        }
    }

    /// The span of a closing bracket or a keyword, unless it is missing.
    fn closer(&self, node: &Node<'_>) -> Built<Span> {
        if node.as_str().is_empty() { Err(self.incomplete()) } else { Ok(self.span(node)) }
    }

    fn next<'a>(&self, parts: &mut impl Iterator<Item = Node<'a>>) -> Built<Node<'a>> {
        parts
            .next()
            .filter(|part| !matches!(part.as_rule(), Rule::missing_equals | Rule::missing_as))
            .ok_or_else(|| self.incomplete())
    }

    fn span(&self, node: &Node<'_>) -> Span {
        let span = node.as_span();
        Span::new(self.file, self.offset + span.start()..self.offset + span.end())
    }

    /// A pair's span may run on over spaces and comments; this one ends with its last token.
    fn tight_span(&self, node: &Node<'_>) -> Span {
        let last = node.clone().into_inner().flatten().last();
        self.span(node).to(self.span(last.as_ref().unwrap_or(node)))
    }

    /// The builder met a `missing_*` pair. `Mistake` finds that pair again and words the error.
    fn incomplete(&self) -> Problem {
        Problem::new(Code::Syntax, Span::new(self.file, self.offset..self.offset), "this statement is incomplete")
    }
}

fn operator_of(node: &Node<'_>) -> Option<Operator> {
    Operator::ALL.into_iter().find(|operator| operator.symbol() == node.as_str())
}

fn only_child<'a>(node: &Node<'a>) -> Option<Node<'a>> {
    let mut children = node.clone().into_inner();
    if children.len() == 1 { children.next() } else { None }
}

fn number(digits: &str, span: Span) -> Built<i32> {
    digits.parse().map_err(|_| {
        Problem::new(Code::NumberTooLarge, span, format!("`{}` is too large", shortened(digits)))
            .help(format!("integers run from -{MAX_INTEGER} to {MAX_INTEGER}; use a larger unit"))
    })
}

fn inside_quotes<'a>(node: &Node<'a>) -> &'a str {
    let quoted = node.as_str();
    &quoted[1..quoted.len() - 1]
}

/// Reads JSON's escapes. Unlike in JSON, a tab may also stand for itself.
fn unescaped(text: &str, span: Span) -> Built<String> {
    if !text.contains('\\') {
        return Ok(text.to_owned());
    }
    serde_json::from_str(&format!("\"{}\"", text.replace('\t', "\\t"))).map_err(|_| {
        Problem::new(Code::MalformedQuote, span, "a `\\` in these quotes starts no escape")
            .help(r#"the escapes are `\"`, `\\`, `\n`, `\t` and `\u00e9`, as in JSON; in a path, write `/`"#)
    })
}
