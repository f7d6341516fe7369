//! Hover: what a name stands for, the comment above its definition, and what a total runs over.

use std::fmt::Display;
use std::ops::Range;

use super::analysis::Analysis;
use super::statements::{Extents, quoted};
use super::totals::range_of_total;
use super::view::View;
use crate::analysis::values::{Outlook, Values};
use crate::check::{Entity, Role};
use crate::diagnostic::words::{counted, joined};
use crate::program::display::Wording;
use crate::program::{Phrase, PredicateId, Set};
use crate::source::{Span, printable};
use crate::syntax::lexer::{Lexer, line_breaks};
use crate::value::{Name, Value};

/// Members of a type that are shown.
const MEMBERS_SHOWN: usize = 30;

/// What to show about a place.
pub struct Hover {
    /// What it is about.
    pub range: Range<usize>,
    /// A line of L.
    pub code: Option<String>,
    /// Paragraphs of plain text.
    pub notes: Vec<String>,
}

impl View {
    /// What there is to say about the name or the total at the cursor.
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let (analysis, mention) = (&*self.analysis, self.mention_at(offset));
        let at = mention.map_or(Span::new(self.file, offset..offset), |mention| mention.span);
        let (total, over) = range_of_total(&analysis.program, at).unzip();
        let entity = mention.map(|mention| &mention.entity);
        let code = entity.and_then(|entity| analysis.summary(entity));
        let wording = if let Some(Entity::Predicate(id)) = entity { analysis.wording(*id) } else { None };
        let notes: Vec<_> =
            [entity.and_then(|entity| analysis.comment(entity)), wording, over].into_iter().flatten().collect();
        let range = mention.map(|mention| mention.span).or(total)?.range();
        (code.is_some() || !notes.is_empty()).then_some(Hover { range, code, notes })
    }
}

impl Analysis {
    fn summary(&self, entity: &Entity) -> Option<String> {
        let vocabulary = &self.program.vocabulary;
        Some(match entity {
            Entity::Table(name) => {
                let declared = self.table(name)?.table?;
                let sheet = declared.sheet.map(|sheet| format!(" sheet {}", quoted(&sheet))).unwrap_or_default();
                let columns = printable(&joined(self.columns(name, None), ", "));
                let remark = if columns.is_empty() { "no columns were found" } else { &columns };
                format!("table {name} = {}{sheet}. // {remark}", quoted(&declared.path))
            }
            Entity::Constant(name) => {
                let constant = self.program.constants.iter().find(|constant| constant.name == *name)?;
                format!("const {name} = {}.", constant.value)
            }
            Entity::Type(name) => self.type_summary(name)?,
            Entity::Variable(variable) => {
                let (wording, members) = (Wording::new(vocabulary), self.sketch(vocabulary.values(*variable)));
                format!("{} {} // {members}", wording.type_name(*variable), wording.variable(*variable))
            }
            Entity::Predicate(id) => self.predicate_summary(*id),
            Entity::Symbol(name) => {
                let value = Value::Name(name.clone());
                let types =
                    vocabulary.types.iter().filter(|known| !known.is_unlisted && known.members.contains(&value));
                let names = joined(types.filter_map(|declared| declared.name.as_ref()), ", ");
                if names.is_empty() { value.to_string() } else { format!("{value} // a member of {names}") }
            }
        })
    }

    fn type_summary(&self, name: &Name) -> Option<String> {
        let declared = self.program.vocabulary.types.iter().find(|declared| declared.name.as_ref() == Some(name))?;
        let size = match declared.is_unlisted {
            true => "cannot be listed, so a condition must supply the values".to_owned(),
            false => counted(declared.members.len(), "member"),
        };
        Some(format!("type {name} = {}. // {size}", self.sketch(&declared.members)))
    }

    /// Members of an ordered type stand in their order.
    fn sketch(&self, members: &Set) -> String {
        let ordered = self.program.vocabulary.order.chains().iter().find_map(|chain| {
            let values: Vec<_> = chain.iter().cloned().map(Value::Name).filter(|name| members.contains(name)).collect();
            (values.len() > 1 && values.len() as u64 == members.len()).then_some(values)
        });
        let Some(values) = ordered else { return members.sketch(MEMBERS_SHOWN) };
        let more = if values.len() > MEMBERS_SHOWN { " < ..." } else { "" };
        format!("{{{}{more}}}", joined(values.iter().take(MEMBERS_SHOWN), " < "))
    }

    fn predicate_summary(&self, id: PredicateId) -> String {
        let vocabulary = &self.program.vocabulary;
        let predicate = vocabulary.predicate(id);
        let Some(input) = &predicate.input else {
            let domains = Values::infer(&self.program, Outlook::Open);
            return applied(&predicate.name, (0..predicate.arity).map(|position| domains.describe((id, position))));
        };
        let types = input.types.iter().map(|id| vocabulary.types[id.index()].name.as_deref().unwrap_or("value"));
        let facts = counted(self.program.facts[id.index()].rows.len(), "fact");
        format!("input {}. // {facts}", applied(&predicate.name, types))
    }

    /// The words of a predicate's first `describe`.
    fn wording(&self, id: PredicateId) -> Option<String> {
        let description = self.program.descriptions.iter().find(|description| description.atom.predicate == id)?;
        let wording = Wording::new(&self.program.vocabulary);
        let words = description.words.iter().map(|phrase| match phrase {
            Phrase::Text(text) => text.clone(),
            Phrase::Value(variable) => format!("{{{}}}", wording.variable(*variable)),
        });
        let arguments = description.atom.arguments.iter().map(|argument| wording.term(argument));
        Some(format!("{}: {}", applied(&self.program.vocabulary.predicate(id).name, arguments), joined(words, "")))
    }

    fn comment(&self, entity: &Entity) -> Option<String> {
        let is_definition = |role: Role| role == Role::Definition && !matches!(entity, Entity::Variable(_));
        let mut definitions: Vec<_> = self.mentions_of(entity).filter(|mention| is_definition(mention.role)).collect();
        definitions.sort_by_key(|mention| !self.defines(mention));
        definitions.chunk_by(|one, next| one.span.file == next.span.file).find_map(|in_file| {
            let text = self.program.source(in_file[0].span).text();
            let extents = Extents::of(text);
            in_file.iter().find_map(|mention| comment_above(text, extents.at(mention.span.start as usize).1))
        })
    }
}

fn applied(name: &str, arguments: impl Iterator<Item = impl Display>) -> String {
    let arguments = joined(arguments, ", ");
    if arguments.is_empty() { name.to_owned() } else { format!("{name}({arguments})") }
}

/// The comments at the end of the space before a statement, up to a blank line, without their markers.
fn comment_above(text: &str, space: Range<usize>) -> Option<String> {
    let mut next = space.end;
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
