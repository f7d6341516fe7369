//! The facts that the caller adds and withdraws. Each kind gets a source of its own, so that they have places.

use super::terms::{Place, Within};
use super::{Checked, Checker, Refusal, Role};
use crate::diagnostic::{Code, Problem};
use crate::program::display::applied;
use crate::program::{GroundAtom, Term};
use crate::source::{Source, Span};
use crate::syntax::Parser;
use crate::syntax::ast::{self, Claim, Sentence, Word};
use crate::value::{Name, Value};

impl Checker {
    pub(super) fn given_facts(&mut self) {
        let (without, with) = (std::mem::take(&mut self.settings.without), std::mem::take(&mut self.settings.with));
        let withdrawn: Vec<_> =
            without.iter().filter_map(|text| self.attempt(|checker| checker.spelt_atom("<--without>", text))).collect();
        if !self.has_gaps {
            self.attempt(|checker| Ok(checker.program.withdraw(&withdrawn)?));
        }
        for text in &with {
            self.attempt(|checker| {
                let ((predicate, row), span) = checker.spelt_atom("<--with>", text)?;
                Ok(checker.program.add_fact(predicate, row, span)?)
            });
        }
        self.facts_from_values();
    }

    fn spelt_atom(&mut self, option: &str, text: &str) -> Checked<(GroundAtom, Span)> {
        let (source, file) = (Source::new(option, text), self.program.sources.len() as u32);
        self.program.sources.push(source.clone());
        let Sentence::Literal { negated: false, claim: Claim::Atom(atom), span } = Parser::question(&source, file)?
        else {
            let problem = Problem::new(Code::BadOption, Span::new(file, 0..text.len()), "one atom is needed here");
            return Err(problem
                .help("repeat `--with` for each fact to add, and `--without` for each to withdraw")
                .into());
        };
        Ok((self.ground_atom(&atom)?, span))
    }

    /// An atom of a predicate that the program mentions.
    pub(super) fn ground_atom(&mut self, atom: &ast::Atom) -> Checked<GroundAtom> {
        self.require_known(&atom.predicate, atom.arguments.len())?;
        let atom = self.atom(atom, Role::Use, &mut Place::new(Within::Fact))?;
        Ok((atom.predicate, atom.arguments.iter().filter_map(Term::value).cloned().collect()))
    }

    fn facts_from_values(&mut self) {
        let mut facts = std::mem::take(&mut self.settings.facts);
        for value in facts.iter_mut().flat_map(|(_, row)| row) {
            *value = self.constants.shadow(value);
        }
        let (mut text, mut spans) = (String::new(), Vec::new());
        for (name, row) in &facts {
            let start = text.len();
            text += &crate::source::printable(&applied(name, row));
            spans.push(Span::new(self.program.sources.len() as u32, start..text.len()));
            text += ".\n";
        }
        if !facts.is_empty() {
            self.program.sources.push(Source::new("<facts>", text));
        }
        for ((name, row), span) in facts.into_iter().zip(spans) {
            if self.problems.len() > crate::limits::MAX_DIAGNOSTICS {
                return;
            }
            self.attempt(|checker| {
                let word = Word { name: Name::new(&name), span };
                checker.require_known(&word, row.len())?;
                if row.contains(&Value::Integer(i32::MIN)) {
                    let message = format!("an integer cannot be below -{}", i32::MAX);
                    return Err(Refusal::from(Problem::new(Code::NumberTooLarge, span, message)));
                }
                let predicate = checker.predicate(&word, row.len(), Role::Definition);
                Ok(checker.program.add_fact(predicate, row, span)?)
            });
        }
    }
}
