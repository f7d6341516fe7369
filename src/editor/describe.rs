//! Hover: what a name stands for, and the comment above its definition.

use std::ops::Range;

use super::Analysis;
use crate::diagnostic::words::{counted, joined};
use crate::program::display::Wording;
use crate::values::{Outlook, Values};

use crate::check::{Entity, Role};
use crate::syntax::lexer::{Lexer, line_breaks};

/// Members of a type that are shown.
const MEMBERS_SHOWN: usize = 30;

impl Analysis {
    /// A line of L about the name at the cursor, and the comment above its definition.
    pub fn hover(&self, offset: usize) -> Option<(String, Option<String>)> {
        let entity = &self.mention_at(offset)?.entity;
        let statements = self.statements();
        let mut definitions = self
            .mentions_of(entity)
            .filter(|mention| mention.role == Role::Definition && !matches!(entity, Entity::Variable(_)));
        let comment = definitions.find_map(|mention| self.comment_above(statements.at(mention.span.start as usize).1));
        Some((self.summary(entity)?, comment))
    }

    fn summary(&self, entity: &Entity) -> Option<String> {
        let vocabulary = &self.program.vocabulary;
        Some(match entity {
            Entity::Constant(name) => {
                format!(
                    "const {name} = {}.",
                    self.program.constants.iter().find(|constant| constant.name == *name)?.value
                )
            }
            Entity::Type(name) => {
                let members = &vocabulary.types.iter().find(|declared| declared.name.as_ref() == Some(name))?.members;
                format!("type {name} = {}. // {}", members.sketch(MEMBERS_SHOWN), counted(members.len(), "member"))
            }
            Entity::Variable(variable) => {
                let wording = Wording::new(vocabulary);
                format!(
                    "{} {} // {}",
                    wording.type_name(*variable),
                    wording.variable(*variable),
                    vocabulary.values(*variable).sketch(MEMBERS_SHOWN)
                )
            }
            Entity::Predicate(id) => {
                let (predicate, domains) = (vocabulary.predicate(*id), Values::infer(&self.program, Outlook::Open));
                let arguments = joined((0..predicate.arity).map(|position| domains.describe((*id, position))), ", ");
                if predicate.arity == 0 {
                    predicate.name.to_string()
                } else {
                    format!("{}({arguments})", predicate.name)
                }
            }
            Entity::Symbol(name) => {
                let value = crate::Value::Name(name.clone());
                let types = vocabulary.types.iter().filter(|declared| declared.members.contains(&value));
                let names = joined(types.filter_map(|declared| declared.name.as_ref()), ", ");
                if names.is_empty() { name.to_string() } else { format!("{name} // a member of {names}") }
            }
        })
    }

    /// The comments at the end of the space before a statement, up to a blank line, without their markers.
    fn comment_above(&self, space: Range<usize>) -> Option<String> {
        let (text, mut next) = (self.source().text(), space.end);
        let mut comments: Vec<_> = Lexer::new(text, space.clone()).collect();
        // One on the line of the statement before is about that statement.
        comments.retain(|comment| space.start == 0 || line_breaks(&text[space.start..comment.start]) > 0);
        let adjoining = comments
            .iter()
            .rev()
            .take_while(|comment| line_breaks(&text[comment.end()..std::mem::replace(&mut next, comment.start)]) < 2);
        let bodies: Vec<_> = adjoining.map(|comment| comment.text.strip_suffix("*/").unwrap_or(comment.text)).collect();
        let lines = bodies.into_iter().rev().flat_map(|body| body.split(['\r', '\n']));
        let words = joined(
            lines.map(|line| line.trim_start().trim_start_matches(['/', '*']).trim()).filter(|line| !line.is_empty()),
            "\n",
        );
        (!words.is_empty()).then_some(words)
    }
}
