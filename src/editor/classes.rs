//! Sorts a file's words into classes, for highlighting and the outline.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::analysis::Class;
use super::keywords;
use super::statements::{Extents, statements, unquoted};
use super::view::View;
use crate::check::{Entity, Role};
use crate::program::display::Wording;
use crate::source::Span;
use crate::syntax::lexer::{Kind, Lexer, Token};

/// An entry of the outline.
pub struct Named {
    /// `p/2` for a predicate.
    pub name: String,
    /// What it is.
    pub class: Class,
    /// The name, where it is first defined.
    pub place: Range<usize>,
    /// The statement around that.
    pub statement: Range<usize>,
}

impl View {
    /// The stretches whose class is known, in order.
    pub fn highlights(&self) -> Vec<(Range<usize>, Class)> {
        let text = self.source().text();
        let comments = Lexer::new(text, 0..text.len()).filter(|token| token.kind == Kind::Comment);
        let mut highlights: Vec<_> = comments.map(|token| (token.range(), Class::Comment)).collect();
        for (token, class) in self.classified() {
            match class {
                Some(Class::Text) => self.highlight_text(token.range(), &mut highlights),
                _ => highlights.extend(class.map(|class| (token.range(), class))),
            }
        }
        highlights.sort_by_key(|(range, _)| range.start);
        highlights
    }

    /// The words of a description have variables in them.
    fn highlight_text(&self, mut rest: Range<usize>, highlights: &mut Vec<(Range<usize>, Class)>) {
        let mentions = &self.analysis.mentions;
        let first = mentions.partition_point(|mention| mention.span < Span::new(self.file, rest.clone()));
        let end = Span::new(self.file, rest.end..rest.end);
        for inside in mentions[first..].iter().take_while(|mention| mention.span < end) {
            let range = inside.span.range();
            highlights.extend([(rest.start..range.start, Class::Text), (range.clone(), Class::of(&inside.entity))]);
            rest.start = range.end;
        }
        highlights.push((rest, Class::Text));
    }

    /// The tokens but for comments. A name in a faulty statement may have no class.
    pub(super) fn classified(&self) -> impl Iterator<Item = (Token<'_>, Option<Class>)> {
        let is_sound = self.analysis.errors().next().is_none();
        statements(self.source().text()).flat_map(move |tokens| {
            let (keywords, mut in_columns) = (keywords::in_statement(&tokens), false);
            let classes: Vec<_> = (0..tokens.len())
                .map(|at| {
                    let (token, before) = (tokens[at], tokens[at.saturating_sub(1)].text);
                    in_columns = token.text == "[" || (in_columns && token.text != "]");
                    match (self.analysis.mention(self.file, token.range()), token.kind) {
                        (Some(mention), _) => Some(Class::of(&mention.entity)),
                        (_, Kind::UnclosedComment) => Some(Class::Comment),
                        (_, Kind::Number) => Some(Class::Number),
                        (_, Kind::Variable) => Some(Class::Variable),
                        (_, Kind::Name) => (keywords[at] || (is_sound && at == 0)).then_some(Class::Keyword),
                        (_, Kind::Quoted) if in_columns && matches!(before, "[" | ",") => Some(Class::Column),
                        (_, Kind::Quoted) => {
                            let is_wording =
                                at > 0 && keywords[at - 1] && matches!(before, "include" | "test" | "as" | "sheet");
                            (is_wording || in_columns || (keywords[0] && tokens[0].text == "table"))
                                .then_some(Class::Text)
                        }
                        _ => None,
                    }
                })
                .collect();
            tokens.into_iter().zip(classes)
        })
    }

    /// The constants, types, tables, predicates and tests, each where this file first defines it.
    pub fn outline(&self) -> Vec<Named> {
        let (program, text) = (&self.analysis.program, self.source().text());
        let (extents, mut seen) = (Extents::of(text), FxHashSet::default());
        let definitions = self
            .mentions()
            .filter(|mention| mention.role == Role::Definition && !matches!(mention.entity, Entity::Variable(_)));
        let entries = definitions.filter(|mention| seen.insert(&mention.entity)).map(|mention| Named {
            name: match mention.entity {
                Entity::Predicate(id) => Wording::new(&program.vocabulary).signature(id),
                _ => program.text(mention.span).to_owned(),
            },
            class: Class::of(&mention.entity),
            place: mention.span.range(),
            statement: extents.at(mention.span.start as usize).0,
        });
        let tests = statements(text).filter_map(|tokens| {
            let [keyword, name, ..] = &tokens[..] else { return None };
            // The protocol allows no blank name.
            let words = unquoted(name.text).filter(|words| keyword.text == "test" && !words.trim().is_empty())?;
            Some(Named { name: words, class: Class::Test, place: name.range(), statement: extents.at(name.start).0 })
        });
        let mut outline: Vec<_> = entries.chain(tests).collect();
        outline.sort_by_key(|entry| entry.place.start);
        outline
    }
}
