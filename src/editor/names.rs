//! Sorts a file's words into classes, for highlighting, the outline and completion.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::Analysis;
use crate::program::display::Wording;

use crate::check::{Entity, Role};
use crate::syntax::lexer::{Kind, Lexer, RESERVED, Token};

/// Keywords in a declaration, and ordinary names elsewhere.
const DECLARING: [&str; 4] = ["const", "type", "in", "where"];

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Class {
    Predicate,
    Type,
    Constant,
    Variable,
    Symbol,
    Keyword,
    Number,
    Comment,
}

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

pub(super) fn class_of(entity: &Entity) -> Class {
    match entity {
        Entity::Predicate(_) => Class::Predicate,
        Entity::Type(_) => Class::Type,
        Entity::Constant(_) => Class::Constant,
        Entity::Variable(_) => Class::Variable,
        Entity::Symbol(_) => Class::Symbol,
    }
}

impl Analysis {
    /// The tokens whose class is known, in order.
    pub fn highlights(&self) -> impl Iterator<Item = (Range<usize>, Class)> {
        self.tokens().filter_map(|token| Some((token.range(), self.class(&token)?)))
    }

    pub(super) fn class(&self, token: &Token<'_>) -> Option<Class> {
        match token.kind {
            Kind::Comment | Kind::UnclosedComment => Some(Class::Comment),
            Kind::Number => Some(Class::Number),
            Kind::Variable => Some(Class::Variable),
            Kind::Name => match self.mention_at(token.start).filter(|mention| mention.span.range() == token.range()) {
                Some(mention) => Some(class_of(&mention.entity)),
                None => (token.is_reserved() || DECLARING.contains(&token.text)).then_some(Class::Keyword),
            },
            _ => None,
        }
    }

    /// The constants, types and predicates, each where it is first defined.
    pub fn outline(&self) -> Vec<Named> {
        let (statements, mut seen) = (self.statements(), FxHashSet::default());
        let definitions = self
            .mentions
            .iter()
            .filter(|mention| mention.role == Role::Definition && !matches!(mention.entity, Entity::Variable(_)));
        let entries = definitions.filter(|mention| seen.insert(&mention.entity)).map(|mention| Named {
            name: match mention.entity {
                Entity::Predicate(id) => Wording::new(&self.program.vocabulary).signature(id),
                _ => self.program.text(mention.span).to_owned(),
            },
            class: class_of(&mention.entity),
            place: mention.span.range(),
            statement: statements.at(mention.span.start as usize).0,
        });
        entries.collect()
    }

    /// The words that may stand at the cursor. The editor picks those that match what is typed.
    pub fn completions(&self, offset: usize) -> BTreeSet<(Class, &str)> {
        let is_typed = |place: Range<usize>| place.start < offset && offset <= place.end;
        let before: Vec<_> = self.tokens().take_while(|token| token.start < offset).collect();
        let is_in_comment = |token: &Token<'_>| {
            matches!(token.kind, Kind::Comment | Kind::UnclosedComment)
                && is_typed(token.range())
                && (offset < token.end() || !token.text.ends_with("*/"))
        };
        if before.last().is_some_and(is_in_comment) {
            return BTreeSet::new();
        }
        let known = self
            .mentions
            .iter()
            .filter(|mention| !is_typed(mention.span.range()) && !matches!(mention.entity, Entity::Variable(_)));
        let known = known.map(|mention| (class_of(&mention.entity), self.program.text(mention.span)));
        let previous = before
            .iter()
            .rfind(|token| token.kind != Kind::Comment && !(token.kind == Kind::Name && is_typed(token.range())));
        if previous.is_some_and(|token| matches!(token.text, "every" | "some" | "in")) {
            return known.filter(|(class, _)| *class == Class::Type).collect();
        }
        // The statement that is being typed seldom parses, so its variables come from its tokens.
        let statement = Lexer::new(self.source().text(), self.statements().at(offset).0);
        let is_open = previous.is_some_and(|token| token.kind != Kind::FullStop);
        let variables = statement.filter(|token| is_open && token.kind == Kind::Variable && !is_typed(token.range()));
        let keywords = RESERVED.into_iter().chain(DECLARING).map(|word| (Class::Keyword, word));
        known.chain(variables.map(|token| (Class::Variable, token.text))).chain(keywords).collect()
    }
}
