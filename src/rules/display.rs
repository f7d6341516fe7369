//! Writes rules for people, each with the types of its variables.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Element, Function, Head, Literal, Program, Rule, Sign, Summand, Variables};
use crate::diagnostic::words::{joined, recased};
use crate::program::display::Wording;
use crate::program::dump::SKETCHED;
use crate::program::{self, VariableId, Vocabulary};

/// A different name for each variable of a rule.
#[derive(Clone, Default)]
pub struct Names(pub FxHashMap<VariableId, String>);

impl Names {
    /// Names more variables: as the user did where that name is free, and otherwise after their types.
    pub fn with(mut self, mut variables: Variables, vocabulary: &Vocabulary) -> Self {
        variables.sort_by_key(|&variable| vocabulary.variable(variable).name.is_none());
        let mut taken: FxHashSet<_> = self.0.values().cloned().collect();
        let mut numbers = FxHashMap::<String, usize>::default();
        for variable in variables {
            let own = vocabulary.variable(variable).name.as_deref().map(str::to_owned);
            let stem = own.unwrap_or_else(|| recased(vocabulary.type_of(variable).name.as_deref().unwrap_or("value")));
            let mut name = stem.clone();
            while !taken.insert(name.clone()) {
                let number = numbers.entry(stem.clone()).or_insert(1);
                *number += 1;
                name = format!("{stem}{number}");
            }
            self.0.insert(variable, name);
        }
        self
    }
}

impl Sign {
    pub fn prefix(self) -> &'static str {
        match self {
            Self::Positive => "",
            Self::Not => "not ",
            Self::NotNot => "not not ",
        }
    }
}

impl Program {
    /// The rules, under the statements of the checked program that they came from.
    pub fn dump(&self, checked: &program::Program) -> String {
        let (mut out, mut rules) = (String::new(), Vec::from_iter(&self.rules));
        rules.sort_by_key(|rule| rule.origin);
        for group in rules.chunk_by(|one, other| one.origin == other.origin) {
            let _ = writeln!(out, "% {}", checked.citation(group[0].origin));
            out.extend(group.iter().map(|own| rule(own, &self.vocabulary)));
        }
        out
    }
}

fn rule(rule: &Rule, vocabulary: &Vocabulary) -> String {
    let mut variables = rule.variables();
    variables.extend(rule.scopes().flat_map(|scope| scope.0));
    let names = Names::default().with(variables.clone(), vocabulary);
    let words = &Wording { vocabulary, spelling: &|variable| names.0.get(&variable).cloned() };
    let head = match &rule.head {
        Head::Never => String::new(),
        Head::Atom(atom) => words.atom(atom),
        Head::Choice(atom) => format!("{{ {} }}", words.atom(atom)),
        Head::Disjunction(elements) => joined(elements.iter().map(|own| element("some", own, words)), " ; "),
        Head::Domain(atom) => format!("#domain {}", words.atom(atom)),
        Head::Objective(aim) => format!("#{}imize {} + ", if aim.maximizes { "max" } else { "min" }, aim.constant),
    };
    let neck = if rule.body.is_empty() || matches!(rule.head, Head::Objective(_)) { "" } else { " :- " };
    let types =
        variables.iter().map(|variable| format!("{} {}", vocabulary.type_in_words(*variable), names.0[variable]));
    let comment = if variables.is_empty() { "" } else { "  % " };
    format!("{head}{neck}{}.{comment}{}\n", conjunction(&rule.body, words), joined(types, ", ")).trim_start().to_owned()
}

fn conjunction(literals: &[Literal], words: &Wording<'_>) -> String {
    joined(literals.iter().map(|own| literal(own, words)), ", ")
}

fn listed(variables: &[VariableId], words: &Wording<'_>) -> String {
    joined(variables.iter().filter_map(|&variable| (words.spelling)(variable)), ",")
}

fn element(quantifier: &str, Element { atom, locals, condition }: &Element, words: &Wording<'_>) -> String {
    let (atom, comma) = (words.atom(atom), if condition.is_empty() { "" } else { ", " });
    let scope = format!("{}{comma}{}", listed(locals, words), conjunction(condition, words));
    if scope.is_empty() { atom } else { format!("#{quantifier}{{ {scope} : {atom} }}") }
}

fn literal(literal: &Literal, words: &Wording<'_>) -> String {
    match literal {
        Literal::Atom(sign, atom) => format!("{}{}", sign.prefix(), words.atom(atom)),
        Literal::Compare(left, relation, right) => {
            format!("{} {} {}", words.term(left), relation.symbol(), words.term(right))
        }
        Literal::Member(variable, of_type) => {
            let members = &words.vocabulary.types[of_type.index()].members;
            format!("{} in {}", listed(&[*variable], words), members.sketch(SKETCHED))
        }
        Literal::Every(own) => element("every", own, words),
        Literal::Difference(own) => {
            format!("#difference{{ {} : {} }}", listed(&own.locals, words), conjunction(&own.condition, words))
        }
        Literal::Total(total) => {
            let summand = |Summand { factor, weight, key, condition, .. }: &Summand| {
                let factor = if *factor == 1 { String::new() } else { format!("{factor} times ") };
                let tuple = joined([weight].into_iter().chain(key).map(|term| words.term(term)), ",");
                format!("{factor}{tuple} : {}", conjunction(condition, words))
            };
            let word = if let Function::Extreme(extreme, _) = total.function { extreme.word() } else { "sum" };
            let default = total.function.default().map(|term| format!("else {}", words.term(term)));
            let summands = joined(total.summands.iter().map(summand).chain(default), "; ");
            let guards =
                total.guards.iter().map(|(relation, term)| format!(" {} {}", relation.symbol(), words.term(term)));
            let text = format!("#{word}{{ {summands} }}{}", joined(guards, " and"));
            if total.is_negated { format!("not ({text})") } else { text }
        }
    }
}
