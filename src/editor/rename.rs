//! Renames a name everywhere, or refuses if that could change what the program means.

use std::ops::Range;

use indexmap::IndexSet;

use super::names::class_of;
use super::{Analysis, Class};
use crate::api::Options;
use crate::syntax::lexer::{Kind, Lexer};

impl Analysis {
    /// The places to put the new name in, or else why it cannot be done.
    pub fn rename(&self, offset: usize, new: &str) -> Result<Vec<Range<usize>>, String> {
        let mention = self.mention_at(offset).ok_or("there is no name here that can be renamed")?;
        let (kind, case) = if class_of(&mention.entity) == Class::Variable {
            (Kind::Variable, "an uppercase")
        } else {
            (Kind::Name, "a lowercase")
        };
        if !Lexer::new(new, 0..new.len())
            .next()
            .is_some_and(|token| token.kind == kind && token.text == new && !token.is_reserved())
        {
            return Err(format!("the new name must be one word that starts with {case} letter, and no keyword"));
        }
        let old = self.program.text(mention.span);
        if let Some(unknown) =
            self.tokens().find(|token| [old, new].contains(&token.text) && self.class(token).is_none())
        {
            return Err(format!(
                "line {} has an error, and uses `{}`; mend that first",
                self.source().line(unknown.start),
                unknown.text
            ));
        }
        let places: Vec<_> = self.mentions_of(&mention.entity).map(|mention| mention.span.range()).collect();
        let (mut renamed, mut copied) = (String::new(), 0);
        for place in &places {
            renamed.extend([&self.source().text()[copied..place.start], new]);
            copied = place.end;
        }
        renamed += &self.source().text()[copied..];
        if Self::new(self.source().with_text(renamed), &Options::default()).pattern() != self.pattern() {
            return Err(format!("`{new}` is in use, so this would change what the program means"));
        }
        Ok(places)
    }

    /// Which mentions name the same thing, and what kind of thing.
    fn pattern(&self) -> Vec<(usize, Class)> {
        let mut entities = IndexSet::new();
        self.mentions
            .iter()
            .map(|mention| (entities.insert_full(&mention.entity).0, class_of(&mention.entity)))
            .collect()
    }
}
