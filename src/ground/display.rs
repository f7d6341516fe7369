//! Writes a ground program for people. An atom that no predicate has is written as `#` and its number.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::program::{Difference, Program, Values};
use super::rules::{Lit, Rule, TRUE};
use crate::diagnostic::words::joined;
use crate::program::display::applied;
use crate::program::{self, Vocabulary};

pub struct Names {
    atoms: FxHashMap<Lit, String>,
    facts: String,
}

impl Names {
    pub fn of(program: &Program, vocabulary: &Vocabulary) -> Self {
        let mut names = Self { atoms: FxHashMap::from_iter([(TRUE, "#true".to_owned())]), facts: String::new() };
        for (predicate, possible) in vocabulary.predicates.iter().zip(&program.atoms) {
            for (row, &literal) in possible.rows.rows().zip(&possible.literals) {
                match applied(&predicate.name, row) {
                    fact if literal == TRUE => names.facts.extend([&fact, ".\n"]),
                    atom => _ = names.atoms.insert(literal, atom),
                }
            }
        }
        names
    }

    pub fn literal(&self, literal: Lit) -> String {
        let not = if literal < 0 { "not " } else { "" };
        self.atoms.get(&literal.abs()).map_or_else(|| format!("{not}#{}", literal.abs()), |atom| format!("{not}{atom}"))
    }

    pub fn terms(&self, terms: impl IntoIterator<Item = (Lit, i64)>) -> String {
        joined(terms.into_iter().map(|(literal, weight)| format!("{weight} : {}", self.literal(literal))), "; ")
    }

    pub fn rule(&self, rule: Rule<'_>) -> String {
        let all =
            |literals: &[Lit], separator| joined(literals.iter().map(|&literal| self.literal(literal)), separator);
        let (head, body) = match rule {
            Rule::Plain { head, body } => (all(head, " ; "), all(body, ", ")),
            Rule::Choice { head, body } => (format!("{{ {} }}", all(head, "; ")), all(body, ", ")),
            Rule::Weighted { head, bound, terms } => {
                (self.literal(head), format!("#sum{{ {} }} >= {bound}", self.terms(terms.iter().copied())))
            }
        };
        let neck = match (head.is_empty(), body.is_empty()) {
            (true, true) => ":- #true",
            (true, false) => ":- ",
            (false, true) => "",
            (false, false) => " :- ",
        };
        format!("{head}{neck}{body}.\n")
    }
}

impl Program {
    /// Each rule stands under the statement of the checked program that it came from.
    pub fn dump(&self, names: &Names, checked: &program::Program) -> String {
        let (mut out, mut origins) = (names.facts.clone(), self.origins.iter().peekable());
        for (position, rule) in self.rules.iter().enumerate() {
            if let Some((_, origin)) = std::iter::from_fn(|| origins.next_if(|origin| origin.0 <= position)).last() {
                let _ = writeln!(out, "% {}", checked.citation(*origin));
            }
            out += &names.rule(rule);
        }
        for (number, integer) in self.integers.iter().enumerate() {
            let _ =
                writeln!(out, "#integer ${number} = {{ {} }}.", names.terms(integer.iter().map(|own| (own.1, own.0))));
        }
        for Difference { atom, integers: [one, other], own, between, origin } in &self.differences {
            let limited =
                [(format!("${one} - ${other}"), between), (format!("${one}"), &own[0]), (format!("${other}"), &own[1])];
            let limits = joined(limited.iter().flat_map(|(term, values)| limits(term, values)), ", ");
            let _ = writeln!(out, "{} :- {limits}.  % {}", names.literal(*atom), checked.place(*origin));
        }
        for objective in &self.objectives {
            let (word, terms) =
                (if objective.maximizes { "max" } else { "min" }, names.terms(objective.terms.iter().copied()));
            let _ = writeln!(
                out,
                "#{word}imize {} + #sum{{ {terms} }}.  % {}",
                objective.constant,
                checked.place(objective.origin)
            );
        }
        out
    }
}

fn limits(term: &str, values: &Values) -> Vec<String> {
    let ends = [(">=", values.low), ("<=", values.high)]
        .into_iter()
        .filter(|end| ![Values::ALL.low, Values::ALL.high].contains(&end.1));
    let limits = ends.chain(values.except.iter().map(|&value| ("!=", value)));
    limits.map(|(relation, value)| format!("{term} {relation} {value}")).collect()
}
