//! Writes a checked program for people: its types as sets, and each rule with the types of its variables.

use std::fmt::{self, Display};

use super::display::{Wording, applied};
use super::{Formula, Head, Program, VariableId, Vocabulary};
use crate::diagnostic::words::{cut, joined};
use crate::source::{Span, printable};
use crate::syntax::lexer::on_one_line;

/// Bytes of a statement that are quoted.
const QUOTED: usize = 200;
/// Ranges and names of a type that are shown.
pub const SKETCHED: usize = 20;

impl Program {
    /// `rooms.l:7`.
    pub fn place(&self, span: Span) -> String {
        let source = self.source(span);
        format!("{}:{}", printable(source.name()), source.line(span.start as usize))
    }

    /// A statement's place and its text, on one line.
    pub fn citation(&self, span: Span) -> String {
        format!("{}: {}", self.place(span), printable(&cut(on_one_line(self.text(span), QUOTED), 2 * QUOTED)))
    }
}

impl Vocabulary {
    /// The name of a variable's type, or else its members.
    pub fn type_in_words(&self, variable: VariableId) -> String {
        let of_type = self.type_of(variable);
        of_type.name.as_ref().map_or_else(|| of_type.members.sketch(SKETCHED), ToString::to_string)
    }
}

impl Display for Program {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (vocabulary, wording) = (&self.vocabulary, Wording::new(&self.vocabulary));
        for (name, declared) in vocabulary.types.iter().filter_map(|own| Some((own.name.as_ref()?, own))) {
            if !declared.is_unlisted {
                writeln!(out, "type {name} = {}.", declared.members.sketch(SKETCHED))?;
            }
        }
        for (predicate, facts) in vocabulary.predicates.iter().zip(&self.facts) {
            facts.rows.rows().try_for_each(|row| writeln!(out, "{}.", applied(&predicate.name, row)))?;
        }
        for rule in &self.rules {
            let head = match &rule.head {
                Head::Sentence(sentence) => wording.formula(sentence),
                Head::Maybe(atom, _) => format!("maybe {}", wording.atom(atom)),
                Head::Require(sentence) => format!("require {}", wording.formula(sentence)),
                Head::Count(count) => {
                    let [lower, upper] = [&count.lower, &count.upper].map(|bound| wording.term(bound));
                    format!("{lower} <= |{{{}}}| <= {upper}", wording.atom(&count.atom))
                }
            };
            let has_body = !matches!(&rule.body, Formula::And(parts) if parts.is_empty());
            let body = if has_body { format!(" if {}", wording.formula(&rule.body)) } else { String::new() };
            let typed = |&id: &VariableId| format!(", {} {}", vocabulary.type_in_words(id), wording.variable(id));
            writeln!(
                out,
                "{head}{body}.  // {}{}",
                self.place(rule.span),
                joined(rule.variables.iter().map(typed), "")
            )?;
        }
        for objective in &self.objectives {
            let parts = objective.parts.iter().map(|(factor, total)| format!("{factor} * {} + ", wording.total(total)));
            let (word, place) = (if objective.maximizes { "maximize" } else { "minimize" }, self.place(objective.span));
            writeln!(out, "{word} {}{}.  // {place}", joined(parts, ""), objective.constant)?;
        }
        Ok(())
    }
}
