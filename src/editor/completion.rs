//! The words that may stand at the cursor. The editor picks those that match what is typed.

use std::collections::BTreeSet;
use std::ops::Range;

use super::analysis::Class;
use super::keywords::{self, AFTER_COLUMN, JOINING, OPENING, TOTALS};
use super::statements::{quoted, statements, unquoted};
use super::tables::open_table;
use super::view::View;
use crate::check::Entity;
use crate::syntax::lexer::{Kind, Lexer, RESERVED, Token};
use crate::value::Value;

const BUILT_IN_TYPES: [&str; 3] = ["integer", "text", "date"];
/// Members of one type that are offered, besides those that the text names.
const MOST_MEMBERS: usize = 1000;

/// One offer.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Completion {
    /// What it is.
    pub class: Class,
    /// The word, as L spells it.
    pub text: String,
    /// How many arguments are yet to be typed after it.
    pub arguments: usize,
}

impl Completion {
    fn new(class: Class, text: impl Into<String>) -> Self {
        Self { class, text: text.into(), arguments: 0 }
    }
}

fn offered<'a>(class: Class, words: impl IntoIterator<Item = &'a str>) -> impl Iterator<Item = Completion> {
    words.into_iter().map(move |word| Completion::new(class, word))
}

impl View {
    /// The offers, and the text in quotes that they replace. An editor knows for itself where a word starts.
    pub fn completions(&self, offset: usize) -> (BTreeSet<Completion>, Option<Range<usize>>) {
        let text = self.source().text();
        let statement = statements(text).take_while(|tokens| tokens[0].start < offset).last();
        let is_over = |token: &Token<'_>| token.kind == Kind::FullStop && token.start < offset;
        let statement = statement.filter(|tokens| !tokens.last().is_some_and(is_over)).unwrap_or_default();
        let in_quotes = self.open_quotes(offset);
        let last = Lexer::new(text, 0..text.len()).take_while(|token| token.start < offset).last();
        let is_closed_off = |token: Token<'_>| match token.kind {
            Kind::Comment | Kind::UnclosedComment => {
                offset < token.end() || (offset == token.end() && !token.text.ends_with("*/"))
            }
            _ => token.kind == Kind::Quoted && offset == token.end(),
        };
        if in_quotes.is_none() && last.is_some_and(is_closed_off) {
            return Default::default();
        }
        let is_word = |token: &Token<'_>| matches!(token.kind, Kind::Name | Kind::Variable) && offset <= token.end();
        let typed = in_quotes.clone().or(last.filter(is_word).map(|token| token.range())).unwrap_or(offset..offset);
        let before = &statement[..statement.partition_point(|token| token.start < typed.start)];
        let (opening, previous) =
            (before.first().map_or("", |token| token.text), before.last().map_or("", |token| token.text));
        // The statement that is being typed seldom parses, so its variables come from its tokens.
        let variables = statement.iter().filter(|token| token.kind == Kind::Variable && token.start != typed.start);
        let variables = offered(Class::Variable, variables.map(|token| token.text));
        let of_class = |class| self.known(&typed).filter(move |offer| offer.class == class);
        let offers = match (open_table(before), in_quotes.is_some()) {
            (Some(table), _) if matches!(previous, "[" | ",") => {
                let columns = self.analysis.columns(table, Some((self.file, typed.start)));
                columns.iter().map(|column| Completion::new(Class::Column, quoted(column))).collect()
            }
            (Some(_), false) => offered(Class::Keyword, AFTER_COLUMN).collect(),
            (None, true) if (opening, previous) == ("describe", "as") => {
                let is_in_braces = text[typed.start..offset]
                    .trim_end_matches(|next: char| next.is_alphanumeric() || next == '_')
                    .ends_with('{');
                return (variables.filter(|_| is_in_braces).collect(), None);
            }
            (Some(_), true) => BTreeSet::new(),
            (None, true) if opening == "table" || matches!(previous, "include" | "test") => BTreeSet::new(),
            (None, true) => {
                let in_quotes = |name: String| unquoted(&name).map_or_else(|| quoted(&name), |_| name.clone());
                of_class(Class::Symbol).map(|offer| Completion::new(Class::Symbol, in_quotes(offer.text))).collect()
            }
            (None, false) if opening == "input" && previous == "=" => of_class(Class::Table).collect(),
            (None, false) if wants_type(before) => {
                let built_in = offered(Class::Type, BUILT_IN_TYPES).filter(|_| opening == "input");
                of_class(Class::Type).chain(built_in).collect()
            }
            (None, false) => {
                let words = if before.is_empty() {
                    OPENING.to_vec()
                } else {
                    [&TOTALS[..], &JOINING, keywords::special_to(opening)].concat()
                };
                let verdict = (previous == "expect").then_some("no model");
                let words = offered(Class::Keyword, words.into_iter().chain(RESERVED).chain(verdict));
                self.known(&typed).chain(offered(Class::Type, BUILT_IN_TYPES)).chain(variables).chain(words).collect()
            }
        };
        (offers, in_quotes)
    }

    /// The text in quotes that the cursor is in, up to its closing quote if it has one of its own.
    fn open_quotes(&self, offset: usize) -> Option<Range<usize>> {
        let (source, text) = (self.source(), self.source().text());
        let line = source.line_range(source.line(offset));
        let mut tokens = Lexer::new(text, 0..text.len())
            .skip_while(|token| token.start < line.start)
            .take_while(|token| token.start < offset);
        let is_closed = |token: &Token<'_>| token.kind == Kind::Quoted;
        let token = tokens.find(|token| token.text.starts_with('"') && (offset < token.end() || !is_closed(token)))?;
        let opens_another = text[token.end()..].starts_with(char::is_alphanumeric);
        Some(token.start..if is_closed(&token) && !opens_another { token.end() } else { offset })
    }

    /// The names of the whole program, but for the one being typed.
    fn known(&self, typed: &Range<usize>) -> impl Iterator<Item = Completion> {
        let analysis = &*self.analysis;
        let has_arguments = self.source().text()[typed.end..].starts_with('(');
        let mut seen = rustc_hash::FxHashSet::default();
        let mentions = analysis.mentions.iter().filter(move |mention| {
            (mention.span.file, mention.span.start as usize) != (self.file, typed.start)
                && !matches!(mention.entity, Entity::Variable(_))
                && seen.insert(&mention.entity)
        });
        let named = mentions.map(|mention| analysis.key(mention)).map(move |key| Completion {
            class: key.class,
            arguments: if has_arguments { 0 } else { key.arity },
            text: Value::Name(key.name).to_string(),
        });
        let types = analysis.program.vocabulary.types.iter().filter(|declared| declared.name.is_some());
        let members = types.flat_map(|declared| declared.members.symbols().iter().take(MOST_MEMBERS));
        let names = members.filter(|member| member.as_name().is_some());
        named.chain(names.map(|name| Completion::new(Class::Symbol, name.to_string())))
    }
}

fn wants_type(before: &[Token<'_>]) -> bool {
    let texts: Vec<_> = before.iter().map(|token| token.text).collect();
    let has_for_every = texts.windows(2).any(|pair| pair == ["for", "every"]);
    match texts[..] {
        [.., "every" | "some" | "in"] => true,
        ["input", name, .., "(" | ","] => name != "(",
        [.., ","] => has_for_every,
        _ => false,
    }
}
