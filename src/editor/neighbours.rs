//! Files that no `include` joins may still be one program on a command line. A renaming must not tear them apart.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Class, Key};
use super::files::{FileId, Place};
use super::navigation::Occurrences;
use super::statements::{code, spells};
use super::workspace::Workspace;
use crate::check::{Entity, Role};
use crate::source::Span;
use crate::syntax::lexer::Token;
use crate::value::Name;

/// What a program has in the files that another lacks.
struct Share<'a> {
    analysis: &'a Analysis,
    is_own: Vec<bool>,
    defined: FxHashSet<Key>,
}

impl<'a> Share<'a> {
    fn new(analysis: &'a Analysis, other: &Analysis) -> Self {
        let is_own: Vec<_> = analysis.files.iter().map(|file| other.number(file).is_none()).collect();
        let definitions = analysis.mentions.iter().filter(|mention| {
            is_own[mention.span.file as usize]
                && mention.role == Role::Definition
                && !matches!(mention.entity, Entity::Variable(_))
        });
        Self { analysis, defined: definitions.map(|mention| analysis.key(mention)).collect(), is_own }
    }

    fn has_rules(&self, own: bool) -> bool {
        let mut rules = self.analysis.program.rules.iter().filter(|rule| self.is_own[rule.span.file as usize] == own);
        rules.any(|rule| !rule.body.parts().is_empty() || rule.body.literal().is_some())
    }

    /// Both declare one name, or each is a case for the same rules.
    fn excludes(&self, other: &Self) -> bool {
        self.has_rules(false)
            || self.defined.iter().any(|key| key.class != Class::Predicate && other.defined.contains(key))
    }

    /// Whether it defines what the other lacks, or is nothing but facts of which the other reads some.
    fn binders(&self, other: &Self) -> bool {
        let (taker, is_data) = (other.analysis, !self.has_rules(true));
        let definitions = taker.mentions.iter().filter(|mention| mention.role == Role::Definition);
        let known: FxHashSet<_> = definitions.map(|mention| &mention.entity).collect();
        let mut uses = taker
            .mentions
            .iter()
            .filter(|mention| other.is_own[mention.span.file as usize] && mention.role == Role::Use);
        uses.any(|mention| {
            let key = taker.key(mention);
            let is_wanted = match mention.entity {
                Entity::Symbol(_) => return self.defined.contains(&Key { class: Class::Constant, ..key }),
                Entity::Predicate(id) => is_data || taker.program.vocabulary.predicate(id).input.is_some(),
                _ => false,
            };
            (is_wanted || !known.contains(&mention.entity)) && self.defined.contains(&key)
        })
    }
}

impl Workspace {
    /// The places where other programs have the same name. Fails if one of them may be run together with ours.
    pub(super) fn namesakes(&mut self, ours: &Occurrences, old: &Key, new: &str) -> Result<Vec<Place>, String> {
        let mut namesakes = Vec::new();
        for root in self.suspects(ours, old, new) {
            let other = self.program(&root);
            let namesake = other.first_use(old);
            let concern = namesake.or_else(|| other.first_use(&Key { name: Name::new(new), ..old.clone() }));
            let concern =
                concern.or_else(|| other.first_token(|_, token| old.class == Class::Symbol && bears_on_names(token)));
            let Some(place) = concern.map(|span| other.place(span)) else { continue };
            let (mut is_apart, mut may_join) = (true, false);
            for own in ours.programs.values() {
                let (one, two) = (Share::new(own, &other), Share::new(&other, own));
                is_apart &= two.is_own.iter().all(|&is_own| is_own);
                let is_in_view = namesake.is_some() && self.index.is_open(&place.file);
                may_join |= !one.excludes(&two) && (is_in_view || one.binders(&two) || two.binders(&one));
            }
            if may_join {
                return Err(format!(
                    "{} may be run together with this file, and this would change what they mean. \
                     Join them with `include`, in one of them or in a new file, and the renaming will reach both",
                    place.cited()
                ));
            }
            if is_apart && namesake.is_some() {
                namesakes.push(place);
            }
        }
        Ok(namesakes)
    }

    /// The other programs whose words show that they may be concerned. Checking every program would take long.
    fn suspects(&self, ours: &Occurrences, old: &Key, new: &str) -> BTreeSet<FileId> {
        let mut words = FxHashSet::default();
        if old.class == Class::Symbol {
            for own in ours.programs.values() {
                let named = own
                    .mentions
                    .iter()
                    .filter(|mention| matches!(mention.entity, Entity::Predicate(_) | Entity::Type(_)));
                words.extend(named.map(|mention| own.program.text(mention.span)));
            }
        }
        let is_suspect = |file: &&FileId| {
            let is_shared =
                |token: Token<'_>| spells(&token, &old.name) || spells(&token, new) || words.contains(token.text);
            self.index.source(file).is_some_and(|source| code(source.text()).any(is_shared))
        };
        let foreign = self.index.files().filter(|file| ours.programs.values().all(|own| own.number(file).is_none()));
        foreign
            .filter(is_suspect)
            .flat_map(|file| self.index.roots(file))
            .filter(|root| !ours.programs.contains_key(root))
            .collect()
    }
}

/// An order may go by spelling, and a table may hold any name.
fn bears_on_names(token: &Token<'_>) -> bool {
    matches!(token.text, "<" | "<=" | ">" | ">=" | "min" | "max" | "[")
}

impl Analysis {
    fn first_token(&self, is_wanted: impl Fn(u32, &Token<'_>) -> bool) -> Option<Span> {
        self.texts().find_map(|(file, source)| {
            code(source.text()).find(|token| is_wanted(file, token)).map(|token| Span::new(file, token.range()))
        })
    }

    /// A word in a faulty statement may be anything, and a plain name may be another file's constant.
    fn first_use(&self, key: &Key) -> Option<Span> {
        let is_term = |class| matches!(class, Class::Symbol | Class::Constant);
        let has_errors = self.errors().next().is_some();
        self.first_token(|file, token| {
            spells(token, &key.name)
                && self
                    .mention(file, token.range())
                    .map(|mention| self.key(mention))
                    .map_or(has_errors, |own| own == *key || (is_term(own.class) && is_term(key.class)))
        })
    }
}
