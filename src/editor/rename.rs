//! Renames a name everywhere, or refuses if that could change what a program means.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::analysis::{Analysis, Class, Key, Unsaved, encloses};
use super::files::{FileId, Place, path_of};
use super::statements::{Extents, code, spells, unquoted};
use super::view::View;
use super::workspace::Workspace;
use crate::date;
use crate::diagnostic::words::joined;
use crate::source::Span;
use crate::syntax::lexer::Kind;
use crate::value::{Name, Value};

/// Other files that a caution names.
const FILES_NAMED: usize = 5;

/// The edits that rename something.
pub struct Renaming {
    /// Each file's places in order, with the text to put there.
    pub edits: BTreeMap<FileId, Vec<(Place, String)>>,
    /// What the user should know about files that were left alone.
    pub caution: Option<String>,
}

impl Workspace {
    /// Renames the name at the cursor, or else says why it cannot be done.
    pub fn rename(&mut self, file: &FileId, offset: usize, typed: &str) -> Result<Renaming, String> {
        let at_cursor = |view: &View| {
            let mention = view.mention_at(offset)?;
            Some((view.analysis.key(mention), view.analysis.place(mention.span)))
        };
        let (old, cursor) =
            self.views(file).iter().find_map(at_cursor).ok_or("there is no name here that can be renamed")?;
        let new = new_name(&old, typed, is_quoted(&cursor))?;
        let found = self.occurrences(file, offset);
        if old.class == Class::Type && !found.places.values().any(|(_, defines)| *defines) {
            return Err(format!("the type `{}` is not declared in this program", old.name));
        }
        let mut edits = BTreeMap::<FileId, Vec<_>>::new();
        for (place, _) in found.places.values() {
            // Quotes that were not needed may be there to keep a constant out.
            let keeps_quotes = (is_quoted(place) && old.name.is_bare()) || typed.starts_with('"');
            let text = match old.class {
                Class::Symbol if keeps_quotes && new.is_bare() => format!("\"{new}\""),
                Class::Symbol => Value::Name(new.clone()).to_string(),
                _ => new.to_string(),
            };
            edits.entry(place.file.clone()).or_default().push((place.clone(), text));
        }
        if new == old.name {
            return Ok(Renaming { edits, caution: None });
        }
        let texts = self.texts_after(&edits);
        for analysis in found.programs.values() {
            check_faults(analysis, &old, &new, &cursor)?;
            check_meaning(analysis, &Analysis::new(&analysis.root, &texts, &self.options, None), &old, &new)?;
        }
        if old.class == Class::Variable {
            return Ok(Renaming { edits, caution: None });
        }
        let namesakes = self.namesakes(&found, &old, &new)?;
        let caution = self.caution(&old, &namesakes);
        Ok(Renaming { edits, caution })
    }

    fn texts_after(&self, edits: &BTreeMap<FileId, Vec<(Place, String)>>) -> Unsaved {
        let mut texts = self.unsaved();
        for (file, edits) in edits {
            let (source, mut text, mut copied) = (&edits[0].0.source, String::new(), 0);
            for (place, new) in edits {
                text.extend([source.text().get(copied..place.range.start).unwrap_or_default(), new]);
                copied = place.range.end;
            }
            let renamed = source.with_text(text + source.text().get(copied..).unwrap_or_default());
            renamed.set_path(path_of(source));
            texts.insert(file.clone(), renamed);
        }
        texts
    }

    fn caution(&self, old: &Key, namesakes: &[Place]) -> Option<String> {
        if namesakes.is_empty() {
            let words = "The workspace is too large to search in full, so a program that includes these files may have been missed.";
            return self.index.is_partial.then(|| words.to_owned());
        }
        let places = joined(namesakes.iter().take(FILES_NAMED).map(Place::cited), ", ");
        let more = if namesakes.len() > FILES_NAMED { ", ..." } else { "" };
        Some(format!("`{}` was left as it is in {places}{more}, which no `include` joins to this program.", old.name))
    }
}

fn is_quoted(place: &Place) -> bool {
    place.source.text()[place.range.clone()].starts_with('"')
}

fn new_name(old: &Key, typed: &str, was_quoted: bool) -> Result<Name, String> {
    let (kind, case) =
        if old.class == Class::Variable { (Kind::Variable, "an uppercase") } else { (Kind::Name, "a lowercase") };
    let is_word =
        code(typed).next().is_some_and(|token| token.kind == kind && token.text == typed && !token.is_reserved());
    let refusal = format!("the new name must be one word that starts with {case} letter, and no keyword");
    if old.class != Class::Symbol {
        return if is_word { Ok(Name::new(typed)) } else { Err(refusal) };
    }
    let may_be_unquoted = is_word || (was_quoted && !typed.is_empty() && !typed.starts_with('"'));
    let text = unquoted(typed).or_else(|| Value::name(typed).as_name().filter(|_| may_be_unquoted).map(str::to_owned));
    let new = Name::new(&text.ok_or(refusal + "; or else stand in double quotes")?);
    let day = [&old.name, &new].into_iter().find(|name| date::parse(name).is_some()).cloned();
    match day {
        Some(day) => Err(format!("`\"{day}\"` is a date, and another one would change what the program means")),
        None => Ok(new),
    }
}

/// Refuses where a faulty statement hides what its words stand for.
fn check_faults(analysis: &Rc<Analysis>, old: &Key, new: &Name, cursor: &Place) -> Result<(), String> {
    let faulty = |span: Span, what: &str| {
        let place = analysis.place(span);
        let of_file = if place.file == cursor.file { String::new() } else { format!(" of {}", place.file.name()) };
        Err(format!("line {}{of_file} {what}; mend the errors first", place.source.line(place.range.start)))
    };
    if old.class == Class::Variable {
        let statement = Extents::of(cursor.source.text()).at(cursor.range.start).0;
        let Some(statement) = analysis.number(&cursor.file).map(|file| Span::new(file, statement)) else {
            return Ok(());
        };
        let has_error = analysis.errors().filter_map(|found| found.span()).any(|span| encloses(statement, span));
        let mut variables = code(analysis.program.text(statement)).filter(|token| token.kind == Kind::Variable);
        let has_unknown = variables
            .any(|token| analysis.mention_at(statement.file, statement.start as usize + token.start).is_none());
        return if has_error || has_unknown { faulty(statement, "could not be checked") } else { Ok(()) };
    }
    for (file, _) in analysis.texts() {
        let view = View { analysis: analysis.clone(), file };
        let mut unknown = view.classified().filter(|(_, class)| class.is_none()).map(|(token, _)| token);
        if let Some(token) = unknown.find(|token| spells(token, &old.name) || spells(token, new)) {
            return faulty(Span::new(file, token.range()), &format!("could not be checked, and uses `{}`", token.text));
        }
    }
    let is_unread = |code: &str| matches!(code, "unreadable-file" | "unclosed-comment" | "source-too-large");
    let hiding = analysis.errors().filter(|found| old.class == Class::Symbol || is_unread(found.code()));
    match hiding.filter_map(|found| found.span()).next() {
        Some(span) => faulty(span, "has an error, which may hide a use of this name"),
        None => Ok(()),
    }
}

fn check_meaning(before: &Analysis, after: &Analysis, old: &Key, new: &Name) -> Result<(), String> {
    let is_name = old.class == Class::Symbol;
    let cited = |span: Span| before.place(span).cited();
    if is_name && !before.has_same_data(after, &old.name, new) {
        let [old, new] = [&old.name, new].map(|name| (before.program.name(name), before.row_with(name)));
        let (name, row) = if old.1.is_none() && new.1.is_some() { new } else { old };
        let place = row.map_or_else(|| "a table".to_owned(), cited);
        if after.pattern() == before.pattern() {
            return Err(format!(
                "`{name}` also stands in {place}, whose cells are not renamed; this would change what the program means"
            ));
        }
    }
    let new_error = after.errors().next().filter(|_| after.errors().count() > before.errors().count());
    if let Some(error) = new_error.filter(|error| error.code() == "syntax") {
        return Err(format!("`{}` cannot stand there: {}", Value::Name(new.clone()), error.message()));
    }
    if after.pattern() != before.pattern() {
        return Err(format!("`{new}` is in use, so this would change what the program means"));
    }
    if let Some(error) = new_error {
        return Err(format!("this would cause an error: {}", error.message()));
    }
    match is_name.then(|| before.reordered(&old.name, new)).flatten() {
        Some((span, passed)) => Err(format!(
            "{} orders names by their spelling, and the new name sorts on the other side of `{passed}`; \
             this would change what the program means. Give the type an order, as in `{{low < high}}`",
            cited(span)
        )),
        None => Ok(()),
    }
}
